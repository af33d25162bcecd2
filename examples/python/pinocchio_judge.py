"""Pinocchio, which shares no code with gls, tests a proven path a milliradian at a time."""

from pathlib import Path

import coal
import numpy as np
import pinocchio as pin

import gls_planner as gls

FILES = Path(__file__).parent.parent / "arm"
URDF, SRDF = FILES / "heron.urdf", FILES / "heron.srdf"
# The sides and the centre of each. The pane is thin enough to slip between sampled states.
BOXES = {
    "table": ([0.5, 1.2, 0.04], [0.6, 0, 0.2]),
    "pane": ([0.5, 0.002, 0.6], [0.6, 0, 0.52]),
    "roof": ([0.8, 1.2, 0.04], [0.45, 0, 1.05]),
}
START, GOAL = [-0.6, 0.8, 1.0, 0.05, 0.2, 0], [0.6, 0.8, 1.0, 0.05, 0.2, 0]


class Judge:
    def __init__(self, joint_names):
        xml = URDF.read_text().replace("package://heron", str(FILES))
        self.model = pin.buildModelFromXML(xml)
        self.shapes = pin.buildGeomFromUrdfString(self.model, xml, pin.GeometryType.COLLISION)
        self.shapes.addAllCollisionPairs()
        pin.removeCollisionPairs(self.model, self.shapes, str(SRDF))
        # The fingers stand still, so a plan for the arm does not test one against the other.
        fingers = [self.shapes.getGeometryId(f"{side}_finger_0") for side in ("left", "right")]
        self.shapes.removeCollisionPair(pin.CollisionPair(*fingers))
        links = range(self.shapes.ngeoms)
        for name, (size, centre) in BOXES.items():
            place = pin.SE3(np.eye(3), np.array(centre, float))
            box = self.shapes.addGeometryObject(pin.GeometryObject(name, 0, place, coal.Box(*size)))
            for link in links:
                self.shapes.addCollisionPair(pin.CollisionPair(link, box))
        self.data, self.shape_data = self.model.createData(), self.shapes.createData()
        self.columns = [self.model.joints[self.model.getJointId(it)].idx_v for it in joint_names]

    def collides(self, state):
        # Pinocchio keeps a continuous joint as a cosine and a sine, so move there from zero.
        offset = np.zeros(self.model.nv)
        offset[self.columns] = state
        q = pin.integrate(self.model, pin.neutral(self.model), offset)
        return pin.computeCollisions(self.model, self.data, self.shapes, self.shape_data, q, True)


def problem():
    scene = gls.Scene()
    for name, (size, centre) in BOXES.items():
        scene.add_box(name, size, centre)
    return gls.Robot(URDF, SRDF, "arm"), scene


if __name__ == "__main__":
    robot, scene = problem()
    path = gls.Planner(robot, scene).plan(START, GOAL, time=0.5, improve=True)
    states = path.interpolate(int(path.cost / 1e-3))
    hits = sum(map(Judge(robot.joint_names).collides, states))
    print(f"{path}: Pinocchio finds {hits} of {len(states)} states in collision")
