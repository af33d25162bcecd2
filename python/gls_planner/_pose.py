"""Poses in space."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, numbers, shaped

Rows: TypeAlias = list[list[float]]


class Pose:
    """A position and an orientation, in metres. `a @ b` is `b` placed in the frame of `a`.

    Args:
        position: x, y, z.
        quaternion: x, y, z, w, as in ROS and SciPy. MuJoCo puts w first.
        rpy: Roll, pitch and yaw in radians, as in a URDF, in place of a quaternion.
    """

    __slots__ = ("_rows",)

    def __init__(
        self,
        position: ArrayLike = (0, 0, 0),
        quaternion: ArrayLike | None = None,
        *,
        rpy: ArrayLike | None = None,
    ) -> None:
        if rpy is not None:
            if quaternion is not None:
                raise TypeError("give a quaternion or rpy, not both")
            quaternion = _core.rpy_quaternion(shaped("rpy", rpy, 3).tolist())
        turn = shaped("the quaternion", (0, 0, 0, 1) if quaternion is None else quaternion, 4)
        self._rows = _core.pose_matrix(shaped("the position", position, 3).tolist(), turn.tolist())

    @classmethod
    def from_matrix(cls, matrix: ArrayLike) -> Pose:
        """The pose of a homogeneous matrix of shape (4, 4)."""
        matrix = shaped("the matrix", matrix, 4, 4)
        return cls(matrix[:3, 3], _core.pose_quaternion(matrix.tolist()))

    @property
    def position(self) -> Floats:
        """x, y, z."""
        return self.matrix[:3, 3]

    @property
    def quaternion(self) -> Floats:
        """x, y, z, w."""
        return np.array(_core.pose_quaternion(self._rows))

    @property
    def matrix(self) -> Floats:
        """The homogeneous matrix, of shape (4, 4)."""
        return np.array(self._rows)

    def inverse(self) -> Pose:
        """The pose that undoes this one."""
        return Pose.from_matrix(np.linalg.inv(self.matrix))

    def __matmul__(self, other: Pose) -> Pose:
        if not isinstance(other, Pose):
            return NotImplemented
        return Pose.from_matrix(self.matrix @ other.matrix)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pose) and self._rows == other._rows

    def __hash__(self) -> int:
        return hash(str(self.matrix + 0.0))

    def __reduce__(self) -> tuple[Any, ...]:
        return exact_pose, (self._rows,)

    def __repr__(self) -> str:
        position, turn = ((it.round(6) + 0.0).tolist() for it in (self.position, self.quaternion))
        return f"Pose({position}, {turn})"


PoseLike: TypeAlias = Pose | ArrayLike


def exact_pose(rows: Rows) -> Pose:
    """The pose of a matrix that is known to be one."""
    pose = Pose.__new__(Pose)
    pose._rows = rows
    return pose


def as_pose(pose: PoseLike) -> Pose:
    """A pose, for which a position or a matrix may stand."""
    if isinstance(pose, Pose):
        return pose
    array = numbers("the pose", pose)
    if array.shape not in ((3,), (4, 4)):
        raise ValueError(
            f"a pose must be a Pose, a position or a 4 by 4 matrix, not of shape {array.shape}"
        )
    return Pose(array) if array.ndim == 1 else Pose.from_matrix(array)


ORIGIN = Pose()
