"""The paper's algorithm, on any graph."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arguments import File, Floats, each, whole
from ._errors import NoPath
from ._roadmap import Roadmap
from ._strategy import Event, Selector, event_callback, selector_callback


class GraphPath(NamedTuple):
    """The shortest path whose edges are all free, and the work that it took.

    Attributes:
        vertices: From a start to a goal.
        cost: The sum of its edges' lengths.
        evaluations: Edges evaluated in this query.
        rewires: Vertices that lost their place in the lazy tree, counted each time.
        expansions: Vertices expanded, counted each time.
    """

    vertices: list[Any]
    cost: float
    evaluations: int
    rewires: int
    expansions: int


class Search:
    """Generalized Lazy Search: the shortest feasible path on a graph, with few evaluations.

    Every event and selector gives a path of the same cost. Verdicts are kept from one query to the
    next, until `forget`.

        >>> import gls_planner as gls
        >>> graph = gls.Roadmap(3, [(0, 2), (0, 1), (1, 2)], lengths=1)
        >>> search = gls.Search(graph, lambda u, v: {u, v} != {0, 2})
        >>> search.find(0, 2).vertices
        [0, 1, 2]

    Args:
        graph: A `Roadmap`, a NetworkX graph or a GraphML file.
        is_free: `is_free(u, v)` evaluates the edge between two vertices.
        event: A name, or a function of a `Leaf` that returns whether to evaluate an edge now. By
            default "auto", or "subpath_existence" if `delta` is given.
        selector: A name, or a function of a `Subpath` that returns the index of that edge.
        delta: The threshold of "subpath_existence"; by default 0.01.
        depth: The lookahead of "constant_depth".
        check_cost: What an evaluation costs in rewires, for "auto", which otherwise measures it.
        one_way: Whether a verdict on an undirected edge holds only in its own direction.
    """

    def __init__(
        self,
        graph: Roadmap | File | Any,
        is_free: Callable[[Any, Any], Any],
        *,
        event: str | Event | None = None,
        selector: str | Selector = "auto",
        delta: float | None = None,
        depth: int = 4,
        check_cost: float | None = None,
        one_way: bool = False,
    ) -> None:
        if not callable(is_free):
            raise TypeError(f"is_free must be a function of two vertices, not {is_free!r:.80}")
        roadmap = Roadmap._of(graph)
        self._is_free, self._labels = is_free, roadmap.labels
        self._index = {label: index for index, label in enumerate(roadmap._labels or ())}
        if event is None:
            event = "auto" if delta is None else "subpath_existence"
        # The search calls these, and relies on their being kept.
        self._strategy = (
            event_callback(event, self._labels) if callable(event) else str(event),
            selector_callback(selector, self._labels) if callable(selector) else str(selector),
        )
        numbers = (whole("the depth", depth, 1), 0.01 if delta is None else delta, check_cost)
        self._core = _core.Search(roadmap._core, self._strategy, numbers, bool(one_way))

    def find(
        self,
        start: Hashable | list[Any],
        goal: Hashable | list[Any],
        *,
        heuristic: str | Callable[[Any], float] | ArrayLike | None = "graph",
        time: float | None = None,
    ) -> GraphPath:
        """Finds the shortest feasible path.

        Args:
            start: A vertex, or a list of which any will do.
            goal: Likewise.
            heuristic: "graph" for the distance as if all edges were free, "none", a function of a
                vertex, or a value for each. The path is the shortest if it never overestimates.
            time: A limit in seconds.

        Raises:
            NoPath: If there is none, or the time runs out.
        """
        labels, is_free = self._labels, self._is_free
        ends = self._vertices("start", start), self._vertices("goal", goal)
        path, is_late, *work = self._core.find(
            ends,
            (lambda u, v: is_free(labels[u], labels[v])) if self._index else is_free,
            self._estimates(heuristic),
            math.inf if time is None else time,
        )
        if is_late:
            raise NoPath(f"no path was found in {time} s", "timeout")
        if path is None:
            raise NoPath("every path from the start to the goal has a blocked edge", "exhausted")
        return GraphPath([labels[vertex] for vertex in path[0]], path[1], *work)

    @property
    def evaluated(self) -> list[tuple[Any, Any, bool]]:
        """Each edge that was evaluated, in order: its two ends, and whether it is free."""
        return [(self._labels[u], self._labels[v], free) for u, v, free in self._core.evaluated()]

    def forget(self) -> None:
        """Forgets all verdicts, for a new world."""
        self._core.forget()

    def _vertices(self, what: str, given: Any) -> list[int]:
        labels = list(given) if isinstance(given, list | set) else [given]
        if not labels:
            raise ValueError(f"there is no {what}")
        if not self._index:
            return [whole(f"the {what}", it, 0, len(self._labels) - 1) for it in labels]
        for label in labels:
            if label not in self._index:
                raise ValueError(f"the {what} {label!r} is no vertex of the graph")
        return [self._index[label] for label in labels]

    def _estimates(self, heuristic: Any) -> Floats | bool:
        if heuristic is None or isinstance(heuristic, str):
            if heuristic not in (None, "none", "graph"):
                raise ValueError(f"the heuristic {heuristic!r} is neither 'graph' nor 'none'")
            return heuristic == "graph"
        if callable(heuristic):
            heuristic = [heuristic(label) for label in self._labels]
        return each("the heuristic", heuristic, len(self._labels))
