"""What a path was planned in."""

from __future__ import annotations

from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, each
from ._robot import Robot
from ._trajectory import Trajectory


class World(NamedTuple):
    """A space with its obstacles. A robot's stays as it was when its scene changes."""

    space: _core.Space
    robot: Robot | None
    # The space calls this, and relies on it being kept.
    is_free: _core.Callback | None
    proves: bool

    def trajectory(
        self,
        states: Floats,
        velocity: ArrayLike | None = None,
        acceleration: ArrayLike | None = None,
    ) -> Trajectory:
        """Times a path, by default within the robot's limits."""
        if velocity is None:
            velocity = self.robot.velocity_limits if self.robot else 1.0
        if acceleration is None:
            acceleration = self.robot.acceleration_limits if self.robot else 1.0
        velocities = each("the velocity", velocity, self.space.width).tolist()
        accelerations = each("the acceleration", acceleration, self.space.width).tolist()
        limits = list(zip(velocities, accelerations, strict=True))
        names, times, tables = self.space.trajectory(states, limits)
        return Trajectory(tuple(names), times, *tables)
