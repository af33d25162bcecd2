"""Robots from their files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import File, Floats, existing, shaped, unknown
from ._errors import GlsWarning
from ._files import folders, loader
from ._pose import Pose, exact_pose


class Robot:
    """A robot, and the joints of it that a plan moves. A pickled one needs no files.

    Args:
        urdf: A URDF or xacro file.
        srdf: Its groups, named states and the links that may touch. Without one, those may touch
            that are adjacent or always do, and a warning says which.
        group: One of the SRDF's groups. By default every joint moves.
        joint_limits: MoveIt's `joint_limits.yaml`, which overrides the URDF's limits.
        package_paths: Folders in which to seek `package://` addresses, before ROS's own.
        xacro_arguments: Values for a xacro file's arguments.

    Attributes:
        joint_names: A name for each value of a state, in order.
        link_names: The links, from the root outwards.
        bounds: The least and the greatest of each value, of shape (d, 2).
        tip: The link that a goal is for unless it names another.
        named_states: The SRDF's states, which serve as starts and goals by name.
        velocity_limits: Those of the files, or 1 where they give none, as in MoveIt.
        acceleration_limits: Likewise.
    """

    def __init__(
        self,
        urdf: File,
        srdf: File | None = None,
        group: str | None = None,
        *,
        joint_limits: File | None = None,
        package_paths: File | Iterable[File] = (),
        xacro_arguments: Mapping[str, object] | None = None,
    ) -> None:
        urdf, srdf = existing(urdf), None if srdf is None else existing(srdf)
        self._options = (folders(package_paths), dict(xacro_arguments or {}))
        limits = None if joint_limits is None else existing(joint_limits)
        with loader(*self._options) as files:
            self._core, facts = files.robot(urdf, srdf, group, limits)
        for warning in facts["warnings"]:
            warnings.warn(warning, GlsWarning, stacklevel=2)
        self._source = (os.path.abspath(urdf), srdf and os.path.abspath(srdf), group)
        self._has_description = True
        self._rest = dict(self._core.rest())
        self._joints = frozenset(self._core.joints())
        self.joint_names: tuple[str, ...] = tuple(self._core.names())
        self.link_names: tuple[str, ...] = tuple(self._core.links())
        self.bounds: Floats = np.array(self._core.limits())
        self._ranges = facts["ranges"]
        for index, low, high in self._ranges:
            self.bounds[index] = np.clip((low, high), *self.bounds[index])
        self.tip: str = self.link_names[facts["tip"]]
        self.named_states: dict[str, Floats] = {
            name: np.array(values) for name, values in facts["named_states"]
        }
        self.velocity_limits: Floats = np.array(facts["rates"])[:, 0]
        self.acceleration_limits: Floats = np.array(facts["rates"])[:, 1]

    def pose(self, state: ArrayLike, link: str | None = None) -> Pose:
        """Where a link, by default the tip, is in a state.

        The base is at the origin and other joints are at their defaults. `Checker.pose` takes
        both from a scene.
        """
        values = shaped("the state", state, len(self.joint_names)).tolist()
        return exact_pose(self._core.link_pose(values, self._link(link)))

    def _link(self, name: str | None) -> int:
        name = self.tip if name is None else name
        if name not in self.link_names:
            raise ValueError(unknown("link", name, self.link_names))
        return self.link_names.index(name)

    def _named_state(self, name: str) -> Floats:
        if name not in self.named_states:
            raise ValueError(unknown("named state", name, self.named_states))
        return self.named_states[name]

    def _described(self) -> _core.Robot:
        """The robot with all that its files say, which are read again after pickling."""
        if self._has_description:
            return self._core
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", GlsWarning)
            with loader(*self._options) as files:
                return files.robot(*self._source, None)[0]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_core": self._core.data(), "_has_description": False}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _core=_core.Robot(state["_core"]))

    def __repr__(self) -> str:
        return f"<Robot {os.path.basename(self._source[0])}: {', '.join(self.joint_names)}>"
