"""Problems that the tests share."""

import math
from pathlib import Path

import numpy as np

import gls_planner as gls

EXAMPLES = Path(__file__).parents[2] / "examples"
ARM = EXAMPLES / "arm"
LOW_BAY, HIGH_BAY = [-0.25, 0.89, 1.2, 0.05, -0.52, 0], [0.25, 0.6, 0.9, 0.07, 0.07, 0]
# A limit that a solvable problem never reaches, however busy the machine.
AMPLE = 30.0

SQUARE, LEFT, RIGHT = [(0, 1), (0, 1)], [0.1, 0.1], [0.9, 0.1]
SHORTEST = 0.2 + 2 * math.hypot(0.3, 0.7)


def outside_wall(states):
    """For one state or a batch."""
    return (np.abs(states[..., 0] - 0.5) > 0.1) | (states[..., 1] > 0.8)


def outside_closed_wall(states):
    return np.abs(states[..., 0] - 0.5) > 0.1


def square_planner(is_free=outside_wall, **keywords):
    return gls.Planner(bounds=SQUARE, is_free=is_free, **({"seed": 1} | keywords))


def assert_goes_over_the_wall(path):
    assert path.states[[0, -1]].tolist() == [LEFT, RIGHT]
    assert math.isclose(path.cost, np.linalg.norm(np.diff(path.states, axis=0), axis=1).sum())
    x, y = path.interpolate(2000).T
    # A path may cut a corner between two checked states.
    assert ((np.abs(x - 0.5) > 0.095) | (y > 0.795)).all()
