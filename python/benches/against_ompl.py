"""Times the first path of GLS and of the `ompl` wheel's RRTConnect, with one Python checker."""

import time
from collections import defaultdict

import coal
import numpy as np
import pinocchio as pin
from ompl import base as ob
from ompl import geometric as og
from ompl import util as ou

import gls_planner as gls
import panda
from gls_planner.ompl import GLS

RESOLUTION, LIMIT, JOINTS = 0.005, 60.0, len(panda.ROBOT.joint_names)
SHAPES = {"box": coal.Box, "cylinder": lambda height, radius: coal.Cylinder(radius, height)}


def pinocchio_checker(problem):
    model = pin.buildModelFromUrdf(str(panda.URDF))
    shapes = pin.buildGeomFromUrdf(model, str(panda.URDF), pin.GeometryType.COLLISION)
    shapes.addAllCollisionPairs()
    pin.removeCollisionPairs(model, shapes, str(panda.SRDF))
    moving = [at for at, it in enumerate(shapes.geometryObjects) if it.parentJoint > 0]
    for thing in panda.read(problem.file)["world"]["collision_objects"]:
        for shape, pose in zip(thing["primitives"], thing["primitive_poses"], strict=True):
            place = placement(thing["pose"]) if "pose" in thing else pin.SE3.Identity()
            solid = SHAPES[shape["type"]](*shape["dimensions"])
            added = pin.GeometryObject(thing["id"], 0, place * placement(pose), solid)
            obstacle = shapes.addGeometryObject(added)
            for sphere in moving:
                shapes.addCollisionPair(pin.CollisionPair(sphere, obstacle))
    data, shape_data = model.createData(), shapes.createData()
    return lambda q: not pin.computeCollisions(model, data, shapes, shape_data, q, True)


def placement(pose):
    return pin.SE3(gls.Pose(pose["position"], pose["orientation"]).matrix)


CHECKERS = {
    "pinocchio": pinocchio_checker,
    "built-in": lambda problem: gls.Checker(panda.ROBOT, problem.scene).is_free,
}


def with_gls(problem, is_free):
    planner = gls.Planner(bounds=panda.ROBOT.bounds, is_free=is_free, resolution=RESOLUTION, seed=1)
    began = time.thread_time()
    planner.plan(problem.start, problem.goal, LIMIT)
    return time.thread_time() - began


def with_ompl(make_planner, problem, is_free):
    space, bounds = ob.RealVectorStateSpace(JOINTS), ob.RealVectorBounds(JOINTS)
    for joint, (low, high) in enumerate(panda.ROBOT.bounds):
        bounds.setLow(joint, low)
        bounds.setHigh(joint, high)
    space.setBounds(bounds)
    setup = og.SimpleSetup(space)
    setup.setStateValidityChecker(lambda state: is_free(np.array(state[0:JOINTS])))
    si = setup.getSpaceInformation()
    si.setStateValidityCheckingResolution(RESOLUTION)
    start, goal = si.allocState(), si.allocState()
    start[0:JOINTS], goal[0:JOINTS] = problem.start.tolist(), problem.goal.tolist()
    setup.setStartAndGoalStates(start, goal)
    setup.setPlanner(make_planner(si))
    setup.setup()
    began = time.thread_time()
    setup.solve(LIMIT)
    seconds = time.thread_time() - began
    if not setup.haveExactSolutionPath():
        raise gls.NoPath("no exact solution")
    return seconds


PLANNERS = {
    "RRTConnect": lambda *problem: with_ompl(og.RRTConnect, *problem),
    "gls.Planner": with_gls,
    "gls_planner.ompl.GLS": lambda *problem: with_ompl(GLS, *problem),
}


def run(planner, problem, is_free):
    """The processor's seconds, which are infinite with no path, and the checks."""
    checks = 0

    def counted(state):
        nonlocal checks
        checks += 1
        return is_free(state)

    try:
        return planner(problem, counted), checks
    except gls.NoPath:
        return np.inf, checks


def main():
    options = panda.arguments(__doc__).parse_args()
    ou.setLogLevel(ou.LOG_ERROR)
    ou.RNG.setSeed(1)
    runs = defaultdict(list)
    for problem in panda.problems(options.problems):
        for checker, make in CHECKERS.items():
            is_free = make(problem)
            for name, planner in PLANNERS.items():
                runs[checker, name].append(run(planner, problem, is_free))
    print("| Checker | Planner | Solved | Median checks | Median ms | Mean ms | Shares of those |")
    print("|---|---|---|---|---|---|---|")
    for (checker, name), rows in runs.items():
        (seconds, checks), peer = np.array(rows).T, np.array(runs[checker, "RRTConnect"])[:, 0]
        print(
            f"| {checker} | {name} | {np.isfinite(seconds).sum()} of {len(rows)} "
            f"| {np.median(checks):.0f} "
            f"| {1e3 * np.median(seconds):.2f} | {1e3 * seconds.mean():.2f} "
            f"| {np.median(seconds) / np.median(peer):.2f}, {seconds.mean() / peer.mean():.2f} |"
        )


if __name__ == "__main__":
    main()
