"""The objects around a robot and in its hands."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._arguments import File, each, existing, indices, instance, shaped
from ._files import loader
from ._pose import ORIGIN, Pose, PoseLike, as_pose, exact_pose
from ._robot import Robot


def solid(kind: str, sizes: list[float], pose: Pose = ORIGIN) -> _core._Shape:
    """A shape that has no points."""
    return kind, sizes, None, None, pose._rows


class Scene:
    """Named obstacles, what the robot carries, and where its other joints stand.

    A planner or a checker sees each change at its next call. A pose may be a `Pose`, a position
    or a 4 by 4 matrix. Shapes lie about their origin, along z. Adding an object replaces any of
    its name. A pickled scene needs no files.
    """

    def __init__(self) -> None:
        self._core = _core.Scene()
        self._revision = 0
        self._base = ORIGIN
        # The positions from a file, which may be for another variant of the robot, and the user's.
        self._read_joints: dict[str, float] = {}
        self._set_joints: dict[str, float] = {}
        self._has_robot_pairs = False

    @classmethod
    def load(
        cls,
        file: File,
        robot: Robot | None = None,
        *,
        package_paths: File | Iterable[File] = (),
        point_radius: float | None = None,
    ) -> Scene:
        """Reads a MoveIt scene (YAML or `.scene`), an octomap, a mesh or a point cloud.

        Args:
            file: The file.
            robot: Needed if the scene attaches an object, moves the base, or uses a link's frame.
            package_paths: Folders in which to seek `package://` addresses.
            point_radius: The size of a cloud's points.
        """
        scene, described = cls(), None
        if robot is not None:
            instance("the robot", robot, Robot)
            described = robot._described()
        with loader(package_paths, point_radius=point_radius) as files:
            scene._core, joints = files.scene(existing(file), described)
        scene._read_joints, scene._has_robot_pairs = dict(joints), robot is not None
        return scene

    def add_box(self, name: str, size: ArrayLike, pose: PoseLike = ORIGIN) -> None:
        """Adds a box with these whole sides."""
        self._add(name, [solid("box", each("the size", size, 3).tolist())], pose)

    def add_sphere(self, name: str, radius: float, pose: PoseLike = ORIGIN) -> None:
        """Adds a ball."""
        self._add(name, [solid("sphere", [radius])], pose)

    def add_cylinder(
        self, name: str, radius: float, length: float, pose: PoseLike = ORIGIN
    ) -> None:
        """Adds a cylinder."""
        self._add(name, [solid("cylinder", [radius, length])], pose)

    def add_capsule(self, name: str, radius: float, length: float, pose: PoseLike = ORIGIN) -> None:
        """Adds a cylinder with round ends, whose centres are `length` apart."""
        self._add(name, [solid("capsule", [radius, length])], pose)

    def add_plane(self, name: str, pose: PoseLike = ORIGIN) -> None:
        """Adds the endless plane across the z of a pose. It has no thickness."""
        self._add(name, [solid("plane", [0.0, 0.0, 1.0, 0.0])], pose)

    def add_mesh(
        self,
        name: str,
        mesh: File | tuple[ArrayLike, ArrayLike],
        pose: PoseLike = ORIGIN,
        *,
        scale: ArrayLike = 1.0,
    ) -> None:
        """Adds triangles. As an obstacle they are a surface, so a robot can be inside a room.

        Args:
            name: The object's name.
            mesh: An STL, OBJ, DAE, PLY or glTF file, or `(vertices, triangles)` of shapes (n, 3)
                and (m, 3).
            pose: Where it is.
            scale: One factor, or one for each axis.
        """
        arrays: Any = mesh
        if isinstance(mesh, str | os.PathLike):
            with loader() as files:
                [(kind, _, *arrays, _)] = files.shape(existing(mesh))
            if kind != "mesh":
                raise ValueError(f"{mesh} has no triangles; Scene.load reads such a file")
        elif not (isinstance(mesh, tuple | list) and len(mesh) == 2):
            raise TypeError(f"a mesh must be a file or (vertices, triangles), not {mesh!r:.80}")
        vertices = shaped("the vertices", arrays[0], None, 3) * each("the scale", scale, 3)
        triangles = indices("the triangles", arrays[1], 3, len(vertices))
        self._add(name, [("mesh", [], vertices, triangles, ORIGIN._rows)], pose)

    def add_points(
        self, name: str, points: File | ArrayLike, radius: float, pose: PoseLike = ORIGIN
    ) -> None:
        """Adds a ball around each point of an array of shape (n, 3), or of a PLY or PCD file."""
        cloud: Any = points
        if isinstance(points, str | os.PathLike):
            with loader(point_radius=radius) as files:
                [(kind, _, cloud, _, _)] = files.shape(existing(points))
            if kind != "points":
                raise ValueError(f"{points} is no point cloud; Scene.load reads such a file")
        cloud = shaped("the points", cloud, None, 3)
        self._add(name, [("points", [radius], cloud, None, ORIGIN._rows)], pose)

    def move(self, name: str, pose: PoseLike) -> None:
        """Moves an object in the world, or on its link if it is attached."""
        self._changing().move_to(name, as_pose(pose)._rows)

    def remove(self, name: str) -> None:
        """Takes an object out."""
        self._changing().remove(name)

    def pose(self, name: str) -> Pose:
        """Where an object is in the world, or on its link if it is attached."""
        return exact_pose(self._core.pose(name))

    def attach(
        self,
        name: str,
        link: str,
        pose: PoseLike | None = None,
        *,
        link_pose: PoseLike | None = None,
        touch_links: Iterable[str] = (),
    ) -> None:
        """Has a link carry an object that was added.

        Args:
            name: The object.
            link: The link.
            pose: Where the object sits on the link.
            link_pose: In place of `pose`, where the link is now, as `Robot.pose` gives it. The
                object is then taken up where it lies.
            touch_links: Other links that it may touch, such as the fingers.
        """
        if pose is None and link_pose is not None:
            if self._core.attachment(name):
                raise ValueError(f"{name!r} is attached already; detach it, or give its pose")
            pose = as_pose(link_pose).inverse() @ self.pose(name)
        elif pose is None or link_pose is not None:
            raise TypeError("give either the object's pose on the link, or link_pose")
        touch = [touch_links] if isinstance(touch_links, str) else list(touch_links)
        self._changing().attach(name, link, as_pose(pose)._rows, touch)

    def detach(
        self, name: str, pose: PoseLike | None = None, *, link_pose: PoseLike | None = None
    ) -> None:
        """Leaves a carried object at a pose in the world, or where it is held at `link_pose`."""
        if not self._core.attachment(name):
            raise ValueError(f"{name!r} is not attached")
        if pose is None and link_pose is not None:
            pose = as_pose(link_pose) @ self.pose(name)
        elif pose is None or link_pose is not None:
            raise TypeError("give either the object's pose in the world, or link_pose")
        self._changing().detach(name, as_pose(pose)._rows)

    def allow(self, one: str, other: str, allowed: bool = True) -> None:
        """Lets two links or objects touch, or forbids it, whatever the SRDF says."""
        self._changing().allow(([(one, other, allowed)], []))

    def set_padding(self, link: str, padding: float) -> None:
        """Thickens a link, and what it carries, against obstacles."""
        self._changing().set_padding(link, padding)

    def set_joints(self, positions: Mapping[str, float]) -> None:
        """Sets where joints stand that the plan does not move, such as a gripper's."""
        positions = dict(positions)
        values = shaped("the positions", list(positions.values()), len(positions)).tolist()
        self._set_joints.update(zip(positions, values, strict=True))
        self._changing()

    def set_base(self, pose: PoseLike) -> None:
        """Puts the robot's root link at a pose. It is at the origin otherwise."""
        self._base = as_pose(pose)
        self._changing()

    def _add(self, name: str, shapes: list[_core._Shape], pose: PoseLike) -> None:
        self._changing().add(name, shapes, as_pose(pose)._rows)

    def _changing(self) -> _core.Scene:
        self._revision += 1
        return self._core

    def __iter__(self) -> Iterator[str]:
        """The names of the objects."""
        return iter(self._core.names())

    def __len__(self) -> int:
        return len(self._core.names())

    def __getstate__(self) -> dict[str, Any]:
        core = self._core
        objects = [(it, core.shapes(it), core.pose(it), core.attachment(it)) for it in self]
        data = (objects, core.allowed(), core.padded_links())
        return {**vars(self), "_core": data, "_set_joints": dict(self._set_joints)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        (objects, allowed, padded_links), core = state["_core"], _core.Scene()
        for name, shapes, pose, attachment in objects:
            core.add(name, shapes, pose)
            if attachment:
                core.attach(name, attachment[0], pose, attachment[1])
        core.allow(allowed)
        for link, scale, padding in padded_links:
            core.set_scale(link, scale)
            core.set_padding(link, padding)
        vars(self).update(state, _core=core)

    def __repr__(self) -> str:
        return f"<Scene: {', '.join(self) or 'empty'}>"
