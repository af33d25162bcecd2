"""The planner."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, shaped, state, whole
from ._checker import Checker
from ._errors import NoPath
from ._goals import Constraint, Goal, constraint_data, goal_data
from ._parameters import Parameters, Settings
from ._path import Path
from ._picture import Picture
from ._roadmap import Roadmap
from ._robot import Robot
from ._scene import Scene
from ._trajectory import Trajectory
from ._world import World

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Planner:
    """Plans for a robot in a scene, or within bounds with your own checker.

    It keeps its roadmap, so later queries gain from earlier ones. It serves one thread at a time.
    Pickling keeps its arguments, and not what it has learned.

    Args:
        robot: A robot, for the built-in checker.
        scene: Its surroundings. Each plan sees the scene as it is then.
        bounds: In place of a robot, `(low, high)` for each coordinate. "angle" is one that wraps.
            "rotation", after three intervals, is a quaternion x, y, z, w.
        is_free: With `bounds`, takes a state of shape (d,) and returns whether it is free.
        batch: Whether `is_free` takes states of shape (n, d), and returns n Booleans.
        resolution: The most that checked states lie apart, as a share of the space's extent, as in
            OMPL. By default 0.005.
        step: The same as a distance, in place of `resolution`.
        margin: How far a robot must keep from obstacles, in metres.
        prove: Whether a robot's paths are proven free, or only checked at the resolution.
        seed: Makes the first path repeat. By default each planner draws its own.
        **parameters: Any of the `Parameters`.
    """

    def __init__(
        self,
        robot: Robot | None = None,
        scene: Scene | None = None,
        *,
        bounds: Iterable[ArrayLike] | None = None,
        is_free: Callable[[Floats], Any] | None = None,
        batch: bool = False,
        resolution: float | None = None,
        step: float | None = None,
        margin: float = 0.0,
        prove: bool | None = None,
        seed: int | None = None,
        **parameters: Unpack[Parameters],
    ) -> None:
        self._arguments: dict[str, Any] = {"resolution": resolution, "step": step, "seed": seed}
        self._checker: Checker | None = None
        if robot is not None:
            if bounds is not None or is_free is not None or batch:
                raise TypeError("give a robot, or else bounds and is_free; try bounds=robot.bounds")
            self._checker = Checker.__new__(Checker)
            checking = (margin, prove is None or bool(prove), (resolution, step))
            self._checker._bind(robot, scene, checking)
            self._world = self._checker._world()
            self._arguments.update(robot=robot, scene=self.scene, margin=margin, prove=prove)
        elif bounds is None or not callable(is_free):
            raise TypeError("give a robot, or else bounds and a function is_free")
        elif scene is not None or margin or prove:
            raise TypeError("a scene, a margin and a proof need a robot")
        else:
            ranges, callback = _ranges(bounds), _core.Callback(is_free)
            space = _core.Space.custom(ranges, callback, bool(batch), (resolution, step))
            self._world = World(space, None, callback, False)
            self._arguments.update(bounds=ranges, is_free=is_free, batch=batch)
        seed = int.from_bytes(os.urandom(8), "little") if seed is None else seed
        self._core = _core.Planner(self._world.space, whole("the seed", seed, 0, 2**64 - 1))
        # What the core's space was made from. With no robot the scene stays empty.
        self._scene = self._checker.scene if self._checker else Scene()
        self._revision = self._scene._revision
        self._constraints: Constraint | None = None
        self._last: Path | Picture | None = None
        self._settings = Settings(self._core)
        self._settings.set(parameters)

    def plan(
        self,
        start: ArrayLike,
        goal: Goal,
        time: float | None = 5.0,
        *,
        improve: bool = False,
        link: str | None = None,
        constraints: Constraint | None = None,
    ) -> Path:
        """Finds a path. Ctrl-C stops it, and the planner stays usable.

        Args:
            start: A state, or the name of one in the SRDF.
            goal: A state; for a robot also a name, a `Pose` or a `Constraint`; or a list of these,
                of which any will do.
            time: The limit in seconds, or None for none.
            improve: Whether to shorten the path until the time is up, or return the first.
            link: The link that is to reach a `Pose`; by default the robot's tip.
            constraints: What a robot must keep to all along the path.

        Raises:
            NoPath: If there is none, or none is found in time.
        """
        # A query may take only microseconds, so the usual one makes as few calls as it can.
        world, scene = self._world, self._scene
        if constraints is not self._constraints or scene._revision != self._revision:
            world = self._enter(constraints)
        outcome = self._core.plan(world.space, (start, goal, None), time, improve)
        if outcome is None:
            if world.robot is not None and isinstance(start, str):
                start = world.robot._named_state(start)
            start, goals = state("the start", start).tolist(), goal_data(goal, world.robot, link)
            outcome = self._core.plan(world.space, (start, None, goals), time, improve)
            assert outcome is not None
        states, cost, checks, counters, failure = outcome
        if failure is None:
            assert states is not None
            self._last = Path(states, cost, world.proves, 0.0, (checks, counters), world)
            return self._last

        (reason, message, distance, end), nearest = failure, None
        if states is not None:
            nearest = Path(states, cost, world.proves, distance, (checks, counters), world)
        self._last = Picture(world, state("the start", start).tolist(), end, states)
        if nearest is not None and self._core.get("approximate") == "1":
            return nearest
        raise NoPath(message, reason, nearest, self._last)

    def trajectory(
        self,
        path: ArrayLike,
        velocity: ArrayLike | None = None,
        acceleration: ArrayLike | None = None,
        *,
        constraints: Constraint | None = None,
    ) -> Trajectory:
        """As `Path.trajectory`, for a pickled path or any states. It checks only the corners."""
        world = self._enter(constraints)
        states = shaped("the path", path, None, world.space.width)
        return world.trajectory(states, velocity, acceleration)

    def set(self, **parameters: Unpack[Parameters]) -> None:
        """Changes some of the `Parameters`."""
        self._settings.set(parameters)

    @property
    def parameters(self) -> dict[str, Any]:
        """A copy of the value of each parameter."""
        return self._settings.get()

    @property
    def checker(self) -> Checker | None:
        """The built-in checker, if the planner has a robot."""
        return self._checker

    @property
    def scene(self) -> Scene | None:
        """The robot's scene, if the planner has a robot."""
        return self._checker.scene if self._checker else None

    @property
    def picture(self) -> Picture:
        """The last query. In a plane it also shows the edges that were found free and blocked."""
        if self._last is None:
            raise ValueError("the planner has had no query to draw")
        last = (self._last.picture if isinstance(self._last, Path) else self._last)._subject
        return Picture(self._world, last.start, last.goal, last.path, self._core.checked_edges())

    def roadmap(self) -> Roadmap:
        """A copy of the roadmap, with the verdicts so far added to its counts."""
        return Roadmap._wrap(self._core.roadmap())

    def generate_roadmap(
        self,
        count: int,
        *,
        radius: float | None = None,
        neighbors: int | None = None,
        seed: int | None = None,
    ) -> Roadmap:
        """Makes a roadmap of this space, to pass as `roadmap`. Nothing is checked.

        Args:
            count: The number of vertices.
            radius: Joins those within this distance; by default the asymptotically optimal one.
            neighbors: In place of a radius, joins each to this many nearest.
            seed: Draws random states, in place of the Halton sequence.
        """
        core = self._world.space.generate(
            whole("the count", count, 1, 10_000_000),
            None if seed is None else whole("the seed", seed, 0, 2**64 - 1),
            radius,
            None if neighbors is None else whole("neighbors", neighbors, 1),
        )
        return Roadmap._wrap(core)

    def clear_validity(self) -> None:
        """Turns all verdicts into priors. Under `static_world`, call it when the world changes."""
        self._core.forget("validity")

    def clear(self) -> None:
        """Forgets all that it has learned, and goes back to the given roadmap or to none."""
        self._core.forget("all")

    def _enter(self, constraints: Constraint | None) -> World:
        """Brings the core up to the scene as it is now, and to these constraints."""
        if self._checker is None:
            if constraints is not None:
                raise TypeError("constraints need a robot")
            return self._world
        revision = self._scene._revision
        if revision != self._revision or constraints is not self._constraints:
            world = self._checker._world()
            if constraints is not None:
                data = constraint_data(constraints, self._checker.robot)
                world = world._replace(space=world.space.constrained(data))
            self._core.set_space(world.space)
            self._world, self._revision, self._constraints = world, revision, constraints
        return self._world

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments | self._settings.given

    def __setstate__(self, arguments: dict[str, Any]) -> None:
        Planner.__init__(self, **arguments)


def _ranges(bounds: Iterable[ArrayLike]) -> list[tuple[float, float] | str]:
    return [
        it if isinstance(it, str) else tuple(shaped(f"bounds[{index}]", it, 2).tolist())
        for index, it in enumerate(bounds)
    ]
