"""Paths in time."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import File, Floats, numbers, shaped


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """A motion from rest to rest, within limits on velocity and acceleration.

    Attributes:
        joint_names: A name for each column.
        times: Seconds from the start, of shape (n,): at least one every 10 ms.
        positions: Of shape (n, d). An angle without limits runs on past pi, and never jumps.
        velocities: Of shape (n, d).
        accelerations: Of shape (n, d). Each holds until the next time.
    """

    joint_names: tuple[str, ...]
    times: Floats
    positions: Floats
    velocities: Floats
    accelerations: Floats

    @property
    def duration(self) -> float:
        """The seconds from the first point to the last."""
        return float(self.times[-1])

    def at(self, time: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The positions, velocities and accelerations at a time, or at each of several.

        Before the start and after the end, the robot stands still.
        """
        time = numbers("the time", time)
        if np.isnan(time).any():
            raise ValueError("the time is not a number")
        within = np.clip(time, 0.0, self.duration)
        row = np.searchsorted(self.times, within, side="right") - 1
        since = (within - self.times[row])[..., None]
        velocity, rate = self.velocities[row], self.accelerations[row] * (time >= 0)[..., None]
        position = self.positions[row] + (velocity + rate * since / 2) * since
        return position, velocity + rate * since, rate

    def save(self, file: File) -> None:
        """Writes a `.csv` table, or a ROS `JointTrajectory` as `.yaml`."""
        if not os.fspath(file).lower().endswith((".csv", ".yaml", ".yml")):
            raise ValueError(f"{file}: a trajectory's name must end in .csv or .yaml")
        _core.write_trajectory(file, self._data())

    def _data(self) -> _core._Trajectory:
        times, names = shaped("the times", self.times, None), list(self.joint_names)
        tables = (self.positions, self.velocities, self.accelerations)
        return names, times, [shaped("a table", it, len(times), len(names)) for it in tables]

    def __repr__(self) -> str:
        return f"<Trajectory: {len(self.times)} points in {self.duration:.3g} s>"
