"""Bad input raises an error that names its cause."""

import itertools
import math
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import gls_planner as gls
from support import ARM, LEFT, LOW_BAY, RIGHT, outside_wall, square_planner

NAN = math.nan
URDF, SRDF = ARM / "heron.urdf", ARM / "heron.srdf"


def within(bounds):
    return gls.Planner(bounds=bounds, is_free=outside_wall)


def line(is_free=lambda *_: True, **keywords):
    return gls.Search(gls.Roadmap(2, [(0, 1)], 1), is_free, **keywords)


VALUES = {
    "the start has 3 values, but a state has 2": lambda it: it.square.plan([0, 0, 0], RIGHT),
    "the start must be one state": lambda it: it.square.plan([LEFT], RIGHT),
    "the goal has a value that is not finite": lambda it: it.square.plan(LEFT, [NAN, 0]),
    "there is no goal": lambda it: it.square.plan(LEFT, np.empty((0, 2))),
    "the time is -1": lambda it: it.square.plan(LEFT, RIGHT, -1),
    "the time is NaN": lambda it: it.square.plan(LEFT, RIGHT, NAN),
    "needs a finite time": lambda it: it.square.plan(LEFT, RIGHT, None, improve=True),
    "the bounds are empty": lambda it: within([]),
    r"bounds\[1\] is \(1.0, 0.0\)": lambda it: within([(0, 1), (1, 0)]),
    r"bounds\[0\] has a value that is not finite": lambda it: within([(0, math.inf)]),
    r"bounds\[0\] must have the shape \(2\)": lambda it: within([0, 1]),
    "after three intervals": lambda it: within(["rotation"]),
    "the resolution is 0": lambda it: square_planner(resolution=0),
    "less than 1e-9": lambda it: square_planner(step=1e-300),
    "the seed is -1": lambda it: square_planner(seed=-1),
    "parameter delta": lambda it: square_planner(delta=2),
    "is none of auto": lambda it: square_planner(event="never"),
    "returned 2 values in place of 1": lambda it: square_planner(np.isfinite).plan(LEFT, RIGHT),
    "the bounds have 2": lambda it: it.square.set(roadmap=gls.Roadmap([[0]], [])),
    "heron.urdf": lambda it: it.square.set(roadmap=URDF),
    "no index below 1": lambda it: gls.Roadmap([LEFT], [(0, 1)]),
    "edge 0: .*-1": lambda it: gls.Roadmap(2, [(0, 1)], [-1]),
    "edge 0: the prior 2": lambda it: gls.Roadmap(2, [(0, 1)], 1, priors=2),
    "the rows of the states differ": lambda it: gls.Roadmap([[0], [0, 1]], []),
    "have no 'cost'": lambda it: gls.Roadmap.from_networkx(nx.path_graph(2), length="cost"),
    "the goal is 2": lambda it: line().find(0, 2),
    "the heuristic is NaN": lambda it: line().find(0, 1, heuristic=[NAN, 0]),
    "the selector's answer is 5": lambda it: line(selector=lambda _: 5).find(0, 1),
    "no selector named": lambda it: line(selector="sideways"),
    "heron.srdf": lambda it: gls.Robot(SRDF),
    'has no group `?"?leg': lambda it: gls.Robot(URDF, SRDF, "leg"),
    "heron.urdf.*URDF": lambda it: gls.Scene.load(URDF),
    "a size is negative": lambda it: it.scene.add_box("box", [1, -1, 1]),
    "NaN is not a number": lambda it: it.scene.add_sphere("ball", NAN),
    "no index below 3": lambda it: it.scene.add_mesh("mesh", (np.eye(3), [[0, 1, 3]])),
    r"shape \(n, 3\)": lambda it: it.scene.add_points("cloud", np.ones((3, 2)), 0.1),
    "no object `ghost`": lambda it: it.scene.move("ghost", [0, 0, 0]),
    "no rotation": lambda it: gls.Pose(quaternion=[0, 0, 0, 0]),
    "not a rotation": lambda it: gls.Pose.from_matrix(np.diag([1, 1, -1, 1])),
    "did you mean 'palm'": lambda it: it.arm.plan(LOW_BAY, gls.Pose(), link="palms"),
    "does not move": lambda it: it.arm.plan(LOW_BAY, gls.Pose(), link="base"),
    "no named state 'home'": lambda it: it.arm.plan(LOW_BAY, "home"),
    "the margin is -1": lambda it: gls.Checker(it.robot, margin=-1),
    "`claw`": lambda it: (it.scene.attach("tin", "claw", [0, 0, 0]), it.arm.plan(LOW_BAY, LOW_BAY)),
    "did you mean 'grip'": lambda it: (it.scene.set_joints({"grips": 0}), it.arm.plan([], [])),
    "needs limits": lambda it: it.square.trajectory([LEFT, RIGHT], velocity=0),
    "must end in .svg or .html": lambda it: it.arm.checker.picture(LOW_BAY).save("a.png"),
}
TYPES = {
    "did you mean 'selector'": lambda it: square_planner(selecter="forward"),
    "give a robot": lambda it: gls.Planner(),
    "must be a Robot": lambda it: gls.Planner([(0, 1)]),
    "need a robot": lambda it: square_planner(prove=True),
    "without a robot": lambda it: it.square.plan(LEFT, gls.Pose()),
    "the start must be real numbers": lambda it: it.square.plan([1j, 0], RIGHT),
    "but returned None": lambda it: square_planner(lambda _: None).plan(LEFT, RIGHT),
    "but returned -0.5": lambda it: line(lambda *_: -0.5).find(0, 1),
}
FILES = {
    "lost.urdf": lambda it: gls.Robot("lost.urdf"),
    "lost.yaml": lambda it: gls.Scene.load("lost.yaml"),
    "lost.stl": lambda it: it.scene.add_mesh("mesh", "lost.stl"),
    "lost.graphml": lambda it: square_planner(roadmap="lost.graphml"),
    "a.graphml": lambda it: gls.Roadmap(1, []).save("lost/a.graphml"),
}


@pytest.fixture
def things(robot, shelf):
    arm = gls.Planner(robot, shelf)
    return SimpleNamespace(robot=robot, scene=shelf, arm=arm, square=square_planner())


@pytest.mark.parametrize(
    ("kind", "words", "misuse"),
    [
        pytest.param(kind, words, misuse, id=words)
        for kind, table in [(ValueError, VALUES), (TypeError, TYPES), (OSError, FILES)]
        for words, misuse in table.items()
    ],
)
def test_the_error_names_the_cause(things, kind, words, misuse):
    with pytest.raises(kind, match=words):
        misuse(things)


NUMBERS = [0, -1, NAN, math.inf, 1e308, 1e-320, 10**30]
ODD = [None, "", "\0", b"x", object(), [], [[]], {}, np.ones((2, 2, 2)), np.empty((0, 6)), *NUMBERS]
ODD += [[number] * size for number in NUMBERS for size in (2, 3, 6)]


def test_no_odd_argument_reaches_a_panic(things, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scene, checker, square = things.scene, things.arm.checker, things.square
    path = square.plan(LEFT, LEFT)

    def arm_in(scene_change):
        return lambda *arguments: scene_change(*arguments) or checker.is_free(LOW_BAY)

    calls = [
        (square.plan, [LEFT, [0.2, 0.1], 0.01]),
        (things.arm.plan, [LOW_BAY, LOW_BAY, 0.001]),
        (lambda it: things.arm.plan(LOW_BAY, gls.Position([0, 0, 1], tolerance=it), 0.001), [1]),
        (lambda it: things.arm.plan(LOW_BAY, gls.Position(it), 0.001), [1]),
        (lambda it: within([it, it]).plan([0, 0], [0, 0]).picture, [1]),
        (lambda it: square.generate_roadmap(5, radius=it), [1]),
        (square.trajectory, [[LEFT, RIGHT], 1, 1]),
        (path.interpolate, [5]),
        (gls.Roadmap, [[LEFT, RIGHT], [(0, 1)], [1]]),
        (gls.Pose, [[0, 0, 0], [0, 0, 0, 1]]),
        (gls.Robot, [URDF, SRDF, "leg"]),
        (line().find, [0, 1]),
        (arm_in(scene.add_box), ["box", 1, [9, 9, 9]]),
        (arm_in(scene.add_points), ["box", [[9, 9, 9]], 1]),
        (lambda it: checker.prove([LOW_BAY, it]), [1]),
        *[(it, [1]) for it in (checker.is_free, checker.contacts, checker.clearance, checker.pose)],
        *[(lambda it, key=key: square_planner(**{key: it}), [1]) for key in square.parameters],
    ]
    refused = 0
    for (function, sound), odd in itertools.product(calls, ODD):
        for index in range(len(sound)):
            if function is gls.Robot and odd is None:
                continue
            try:
                function(*sound[:index], odd, *sound[index + 1 :])
            except (ValueError, TypeError, OSError, gls.NoPath):
                refused += 1
    assert refused > len(calls) * len(ODD)
