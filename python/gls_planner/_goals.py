"""Goals that are not states, and constraints along a path."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, each, instance, numbers, shaped, unknown
from ._pose import Pose
from ._robot import Robot
from ._scene import solid


class Constraint:
    """A condition on a robot, for a goal or along a path. `a & b` asks for both.

    Make one as a `Position`, an `Orientation` or a `JointRange`. Frames are the world's.
    """

    _parts: tuple[Constraint, ...] = ()

    def __and__(self, other: Constraint) -> Constraint:
        if not isinstance(other, Constraint):
            return NotImplemented
        both = Constraint()
        both._parts = (self, other)
        return both

    def _write(self, robot: Robot, data: _core._Constraints) -> None:
        for part in self._parts:
            part._write(robot, data)


class Position(Constraint):
    """Keeps a point of a link near a position, however the link is turned.

    Args:
        position: x, y, z.
        link: By default the robot's tip.
        tolerance: A radius, or how far it may be along each of x, y and z.
        offset: The point, in the link's frame.
    """

    def __init__(
        self,
        position: ArrayLike,
        link: str | None = None,
        *,
        tolerance: ArrayLike = 1e-4,
        offset: ArrayLike = (0, 0, 0),
    ) -> None:
        self._link, self._offset = link, shaped("the offset", offset, 3).tolist()
        reach = each("the tolerance", tolerance, 3).tolist()
        sides = [2 * it for it in reach]
        kind, sizes = ("box", sides) if np.ndim(tolerance) else ("sphere", reach[:1])
        self._region = solid(kind, sizes, Pose(position))

    def _write(self, robot: Robot, data: _core._Constraints) -> None:
        data[2].append((robot._link(self._link), self._offset, self._region))


class Orientation(Constraint):
    """Keeps a link near an orientation.

    Args:
        orientation: A quaternion x, y, z, w, or a `Pose` that has it.
        link: By default the robot's tip.
        tolerance: How far the link may turn about that orientation's x, y and z, or about each, in
            radians. Pi leaves an axis free.
    """

    def __init__(
        self, orientation: Pose | ArrayLike, link: str | None = None, *, tolerance: ArrayLike = 1e-3
    ) -> None:
        self._pose = orientation if isinstance(orientation, Pose) else Pose(quaternion=orientation)
        self._link, self._tolerance = link, each("the tolerance", tolerance, 3).tolist()

    def _write(self, robot: Robot, data: _core._Constraints) -> None:
        data[3].append((robot._link(self._link), self._pose._rows, self._tolerance))


class JointRange(Constraint):
    """Keeps a joint between two positions."""

    def __init__(self, joint: str, low: float, high: float) -> None:
        self._joint, (self._low, self._high) = joint, shaped("the range", (low, high), 2).tolist()
        if low > high:
            raise ValueError(f"the range of {joint!r} is ({low}, {high}), which is not in order")

    def _write(self, robot: Robot, data: _core._Constraints) -> None:
        if self._joint not in robot.joint_names:
            raise ValueError(unknown("moving joint", self._joint, robot.joint_names))
        data[0].append((robot.joint_names.index(self._joint), self._low, self._high))


OneGoal: TypeAlias = ArrayLike | Pose | Constraint
Goal: TypeAlias = OneGoal | Sequence[OneGoal]
_SPECIAL = (str, Pose, Constraint)
_LISTS = (list, tuple)
_NUMBERS = (float, int, np.number)


def constraint_data(constraint: Constraint, robot: Robot) -> _core._Constraints:
    """A constraint as the extension module takes it."""
    instance("the constraint", constraint, Constraint)
    data: _core._Constraints = ([], [], [], [])
    constraint._write(robot, data)
    return data


def goal_data(
    goal: Any, robot: Robot | None, link: str | None
) -> list[Floats | _core._Constraints]:
    """Each of the goals as the extension module takes it."""
    if isinstance(goal, _SPECIAL):
        if robot is None:
            raise TypeError(f"without a robot the goal must be a state, not {goal!r:.80}")
        if isinstance(goal, Pose):
            return [([], [(robot._link(link), goal._rows)], [], [])]
        if isinstance(goal, str):
            return [robot._named_state(goal)]
        return [constraint_data(goal, robot)]
    if isinstance(goal, _LISTS) and goal and not isinstance(goal[0], _NUMBERS):
        return [data for it in goal for data in goal_data(it, robot, link)]
    states = numbers("the goal", goal)
    if states.ndim not in (1, 2):
        raise ValueError(f"the goal must be a state or several, not of shape {states.shape}")
    return [states] if states.ndim == 1 else list(states)
