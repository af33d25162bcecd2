"""The built-in collision checker."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import instance, numbers, shaped, unknown
from ._arguments import state as as_state
from ._errors import GlsWarning
from ._picture import Picture
from ._pose import Pose, exact_pose
from ._robot import Robot
from ._scene import Scene
from ._world import World


class Checker:
    """Tests a robot in a scene for collisions, and follows the scene as it changes.

    Args:
        robot: The robot.
        scene: Its surroundings; none by default.
        margin: How far it must keep from obstacles, in metres.
    """

    def __init__(self, robot: Robot, scene: Scene | None = None, *, margin: float = 0.0) -> None:
        self._bind(robot, scene, (margin, True, (None, None)))

    def _bind(self, robot: Robot, scene: Scene | None, checking: _core._Checking) -> None:
        scene = Scene() if scene is None else scene
        instance("the robot", robot, Robot)
        instance("the scene", scene, Scene)
        self._robot, self._scene, self._checking = robot, scene, checking
        if foreign := sorted(scene._read_joints.keys() - robot._rest.keys() - robot._joints):
            message = f"the scene gives positions for joints that the robot lacks: {foreign}"
            warnings.warn(message, GlsWarning, stacklevel=3)
        self._seen = self._look(None)

    @property
    def robot(self) -> Robot:
        """The robot."""
        return self._robot

    @property
    def scene(self) -> Scene:
        """The scene."""
        return self._scene

    def is_free(self, state: ArrayLike) -> bool:
        """Whether a state is within the limits, and nothing collides there."""
        return self._world().space.is_free(as_state("the state", state))

    def are_free(self, states: ArrayLike) -> NDArray[np.bool_]:
        """`is_free` for each row of an array of shape (n, d)."""
        space = self._world().space
        return space.are_free(shaped("the states", states, None, space.width))

    def contacts(self, state: ArrayLike) -> list[tuple[str, str]]:
        """The names of each pair that collides in a state."""
        return self._world().space.contacts(as_state("the state", state))

    def clearance(self, state: ArrayLike) -> float:
        """The least distance from the robot to an obstacle: 0 in contact, infinite with none."""
        return self._world().space.clearance(as_state("the state", state))

    def prove(self, path: ArrayLike) -> bool:
        """Whether the whole of a path, or of the motion through any states, is proven free."""
        space = self._world().space
        return space.prove(shaped("the path", path, None, space.width))

    def pose(self, state: ArrayLike, link: str | None = None) -> Pose:
        """Where a link, by default the robot's tip, is in a state."""
        space = self._world().space
        values = shaped("the state", state, space.width).tolist()
        return exact_pose(space.link_pose(values, self._robot._link(link)))

    def picture(self, state: ArrayLike) -> Picture:
        """The robot in a state, with what collides in red."""
        return Picture(self._world(), numbers("the state", state).tolist())

    def _world(self) -> World:
        revision, world = self._seen
        if revision != self._scene._revision:
            _, world = self._seen = self._look(world.space)
        return world

    def _look(self, earlier: _core.Space | None) -> tuple[int, World]:
        robot, scene, revision = self._robot, self._scene, self._scene._revision
        for name in scene._set_joints.keys() - robot._rest.keys():
            raise ValueError(unknown("joint with a position of its own", name, robot._rest))
        positions = scene._read_joints | scene._set_joints
        rest = [positions.get(name, default) for name, default in robot._rest.items()]
        placing = (rest, scene._base._rows, not scene._has_robot_pairs)
        space = _core.Space.robot(robot._core, scene._core, placing, self._checking, earlier)
        if robot._ranges:
            space = space.constrained((robot._ranges, [], [], []))
        return revision, World(space, robot, None, self._checking[1])

    def __getstate__(self) -> tuple[Any, ...]:
        return self._robot, self._scene, self._checking

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._robot, self._scene, self._checking = state
        self._seen = self._look(None)
