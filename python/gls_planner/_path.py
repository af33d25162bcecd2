"""What a planner returns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arguments import Floats, shaped, whole
from ._picture import Picture
from ._trajectory import Trajectory
from ._world import World


class Statistics(NamedTuple):
    """The work that a query took.

    Attributes:
        checks: States tested, apart from proofs.
        evaluations: Edges and shortcuts checked to a verdict.
        rewires: Vertices that lost their place in the lazy tree.
        expansions: Vertices expanded.
        vertices: The size of the roadmap at the end.
        edges: Likewise.
        search_time: Seconds spent on everything but checks.
        evaluation_time: Seconds spent on checks.
    """

    checks: int
    evaluations: int
    rewires: int
    expansions: int
    vertices: int
    edges: int
    search_time: float
    evaluation_time: float


class Path:
    """Waypoints, with straight motions between them. It draws itself in a notebook.

    A pickled path leaves its scene or checker behind. `Planner.trajectory` can still time it.

    Attributes:
        states: Of shape (n, d), from the start to the goal.
        cost: Its length.
        proven: Whether all of it is proven free, and not only the states that were checked.
        distance_to_goal: 0, unless this is only the nearest that the planner came.
    """

    __slots__ = ("_work", "_world", "cost", "distance_to_goal", "proven", "states")

    def __init__(
        self,
        states: Floats,
        cost: float,
        proven: bool,
        distance_to_goal: float,
        work: tuple[int, _core._Counters],
        world: World | None = None,
    ) -> None:
        self.states, self.cost, self.proven = states, cost, proven
        self.distance_to_goal, self._work, self._world = distance_to_goal, work, world

    @property
    def statistics(self) -> Statistics:
        """The work that it took."""
        return Statistics(self._work[0], *self._work[1])

    def interpolate(self, count: int) -> Floats:
        """`count` states at even distances along it. The motion through them cuts its corners."""
        world, states = self._placed()
        return world.space.interpolate(states, whole("the count", count))

    def trajectory(
        self, velocity: ArrayLike | None = None, acceleration: ArrayLike | None = None
    ) -> Trajectory:
        """Times the path. Corners are rounded as far as they pass the checks that it has passed.

        Args:
            velocity: The greatest speed of each joint, or of all. By default the robot's, or 1.
            acceleration: Likewise.
        """
        world, states = self._placed()
        return world.trajectory(states, velocity, acceleration)

    @property
    def picture(self) -> Picture:
        """The path among its obstacles."""
        world, states = self._placed()
        return Picture(world, states[0].tolist(), states[-1].tolist(), states)

    def _placed(self) -> tuple[World, Floats]:
        if self._world is None:
            raise ValueError("a pickled path has no space; pass it to Planner.trajectory")
        return self._world, shaped("the states", self.states, None, self._world.space.width)

    def __len__(self) -> int:
        return len(self.states)

    def __iter__(self) -> Iterator[Floats]:
        return iter(self.states)

    def __getitem__(self, index: Any) -> Any:
        return self.states[index]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Any:
        return (np.array if copy else np.asarray)(self.states, dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return Path, (self.states, self.cost, self.proven, self.distance_to_goal, self._work)

    def __repr__(self) -> str:
        return f"<Path: {len(self)} states, cost {self.cost:.6g}{', proven' * self.proven}>"

    def _repr_svg_(self) -> str | None:
        return self.picture._repr_svg_() if self._world else None

    def _repr_html_(self) -> str | None:
        return self.picture._repr_html_() if self._world else None
