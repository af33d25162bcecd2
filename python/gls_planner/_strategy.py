"""Events and selectors that are written in Python."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from . import _core
from ._arguments import whole


class Leaf(NamedTuple):
    """What an event sees: the best leaf of the lazy tree, and the subpath to it.

    Attributes:
        vertex: The leaf.
        cost: The cost of the subpath.
        estimate: The heuristic at the leaf.
        least_evaluated_estimate: The least heuristic at the head of an evaluated edge.
        unevaluated: The number of unevaluated edges on the subpath, at least 1.
        probability: The product of their priors.
    """

    vertex: Any
    cost: float
    estimate: float
    least_evaluated_estimate: float
    unevaluated: int
    probability: float


class Step(NamedTuple):
    """An edge of a subpath, in its direction of travel.

    Attributes:
        source: The vertex where it starts.
        target: The vertex where it ends.
        length: Its weight.
        prior: The probability that it is free.
        evaluated: Whether it is known to be free.
    """

    source: Any
    target: Any
    length: float
    prior: float
    evaluated: bool


class Subpath(NamedTuple):
    """What a selector sees: the best subpath, which has an unevaluated edge.

    Attributes:
        steps: Its edges, in order of travel.
        iteration: Which choice of this query is being made, counted from 1.
    """

    steps: list[Step]
    iteration: int

    @property
    def unevaluated(self) -> list[int]:
        """The indices of the unevaluated steps. A selector returns one of them."""
        return [index for index, step in enumerate(self.steps) if not step.evaluated]


Event: TypeAlias = Callable[[Leaf], bool]
Selector: TypeAlias = Callable[[Subpath], int]
# Vertices without labels go by their indices.
INDICES = range(2**32)


def event_callback(event: Event, labels: Sequence[Any] = INDICES) -> _core.Callback:
    """An event as the extension module calls it."""
    return _core.Callback(lambda vertex, *fields: event(Leaf(labels[vertex], *fields)))


def selector_callback(selector: Selector, labels: Sequence[Any] = INDICES) -> _core.Callback:
    """A selector as the extension module calls it."""

    def select(rows: list[tuple[int, int, float, float, bool]], iteration: int) -> int:
        steps = [Step(labels[row[0]], labels[row[1]], *row[2:]) for row in rows]
        return whole("the selector's answer", selector(Subpath(steps, iteration)), 0, len(rows) - 1)

    return _core.Callback(select)
