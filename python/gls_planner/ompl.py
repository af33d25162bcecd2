"""GLS as a planner for programs that use the `ompl` wheel.

from gls_planner.ompl import GLS
setup.setPlanner(GLS(setup.getSpaceInformation()))
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

try:
    from ompl import base as ob
except ImportError as error:
    raise ImportError("gls_planner.ompl needs the ompl wheel: pip install ompl") from error

from . import _core
from ._arguments import instance
from ._ompl_query import Query
from ._ompl_space import Space
from ._parameters import Parameters, Settings
from ._path import Statistics
from ._roadmap import Roadmap

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["GLS"]


class GLS(ob.Planner):  # type: ignore[misc]
    """Generalized Lazy Search, under `SimpleSetup`, under `Benchmark`, or by itself.

    Without an optimization objective it returns its first path. With one, it improves the path
    until the objective is satisfied or the time is up. Another `solve` of the same problem goes on
    from there.

    Args:
        si: The space information.
        name: The planner's name, which tells two of them apart in a benchmark.
        **parameters: Any of the `gls_planner.Parameters`. A function gets OMPL's states.
    """

    # It must not override getPlannerData: the wheel aborts when Benchmark calls such an override.

    def __init__(self, si: Any, name: str = "GLS", **parameters: Unpack[Parameters]) -> None:
        instance("si", si, ob.SpaceInformation)
        super().__init__(si, name)
        self._space = Space(si)
        # The core calls this, and relies on its being kept.
        self._callback = _core.Callback(self._space)
        self._core = _core.OmplPlanner(self._callback)
        self._settings = Settings(self._core)
        self._query: Query | None = None
        self.set(**parameters)

    def set(self, **parameters: Unpack[Parameters]) -> None:
        """Changes some parameters. It stands in for `params()`, which raises in the wheel."""
        if parameters.get("roadmap") is not None:
            self._space.prepare()
        self._settings.set(parameters)

    @property
    def parameters(self) -> dict[str, Any]:
        """A copy of the value of each parameter."""
        return self._settings.get()

    @property
    def statistics(self) -> Statistics:
        """The work done for this query."""
        return Statistics(self._space.checks, *self._core.counters())

    def roadmap(self) -> Roadmap:
        """A copy of the roadmap with its counts. It stands in for `getPlannerData`."""
        self._space.prepare()
        return Roadmap._wrap(self._core.roadmap())

    def solve(self, condition: Any, interval: float = 0.0) -> Any:
        """Plans for so many seconds, or until a termination condition or a function says stop.

        A function is asked at every step, whatever the interval.
        """
        if not callable(condition):
            condition = ob.timedPlannerTerminationCondition(min(float(condition), 1e9))
        problem, si = self.getProblemDefinition(), self.getSpaceInformation()
        if problem is None:
            raise RuntimeError("the planner has no problem definition")
        if not si.isSetup():
            si.setup()
        if problem.getGoal() is None:
            return ob.PlannerStatus(ob.PlannerStatus.INVALID_GOAL)
        self._space.prepare()
        query = Query(self, self._space, condition)
        if outdated := query.follow(self._query) if self._query else "problem":
            self._core.forget(outdated)
            self._space.checks = 0
        self._query = query
        try:
            return ob.PlannerStatus(getattr(ob.PlannerStatus, self._core.solve(query)))
        finally:
            query.release()

    def clear(self) -> None:
        """Forgets all that it has learned."""
        super().clear()
        self._forget("all")

    def clearQuery(self) -> None:
        """Forgets the starts, the goals and the path, and keeps the roadmap."""
        self._forget("query")

    def clearValidity(self) -> None:
        """Turns all verdicts into priors, for a world that has changed."""
        self._forget("validity")

    def _forget(self, what: str) -> None:
        self._core.forget(what)
        if self._query:
            self._query.is_cleared = True
