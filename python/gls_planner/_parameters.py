"""The planner's parameters, as keywords."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict

import numpy as np

from . import _core
from ._arguments import File, existing, unknown
from ._roadmap import Roadmap
from ._strategy import Event, Selector, event_callback, selector_callback


class Parameters(TypedDict, total=False):
    """The keywords that a planner takes. The manual's page on parameters explains each.

    None stands for "auto". Besides what that page lists:

    - `event(leaf)` returns whether to evaluate an edge now; see `Leaf`.
    - `selector(subpath)` returns the index of the edge to evaluate; see `Subpath`.
    - `heuristic(state)` returns a lower bound on the cost that remains.
    - `priors(state, other)` returns the probability that an edge is free, or None.
    - `roadmap` may be a `Roadmap` or a NetworkX graph as well as a GraphML file.
    """

    event: str | Event | None
    selector: str | Selector | None
    delta: float | Literal["auto"] | None
    depth: int
    check_cost: float | Literal["auto"] | None
    heuristic: str | Callable[[Any], float] | None
    priors: Callable[[Any, Any], float | None] | None
    roadmap: Roadmap | File | Any | None
    connection_radius: float
    grow: bool
    range: float
    max_nearest_neighbors: int
    max_vertices: int
    check_vertices: bool
    one_way: bool | Literal["auto"] | None
    static_world: bool
    close_look: bool | Literal["auto"] | None
    approximate: bool
    threads: int | Literal["auto"] | None


_NAMES = [name for name, _ in _core.parameters()]
_FLAGS = {name for name, kind in Parameters.__annotations__.items() if "bool" in str(kind)}
_CALLBACKS: dict[str, Callable[[Any], _core.Callback]] = {
    "event": event_callback,
    "selector": selector_callback,
}


class Settings:
    """Sets a planner's parameters, and keeps what was given."""

    def __init__(self, core: _core.Planner | _core.OmplPlanner) -> None:
        self._core = core
        self.given: dict[str, Any] = {}
        # The planner calls these, and relies on their being kept.
        self._callbacks: dict[str, _core._Setting] = {}

    def set(self, parameters: Mapping[str, Any]) -> None:
        """Sets each in turn. One that is refused changes nothing."""
        for name in parameters.keys() - {*_NAMES, "priors"}:
            raise TypeError(unknown("parameter", name, [*_NAMES, "priors"]))
        for name, value in parameters.items():
            setting = _setting(name, value)
            self._core.set(name, setting)
            self.given[name], self._callbacks[name] = value, setting

    def get(self) -> dict[str, Any]:
        """The value of each, in a form that `set` takes."""
        values = {name: _value(name, self._core.get(name)) for name in _NAMES}
        objects = {name: it for name, it in self.given.items() if callable(it)}
        return values | {"roadmap": self.given.get("roadmap"), "priors": None} | objects


def _setting(name: str, value: Any) -> _core._Setting:
    if value is None:
        return "" if name in ("roadmap", "priors") else "auto"
    if name == "roadmap":
        is_file = isinstance(value, str | os.PathLike)
        return (os.fspath(value) and existing(value)) if is_file else Roadmap._of(value)._core
    if callable(value):
        return _CALLBACKS.get(name, _core.Callback)(value)
    if name == "priors":
        raise TypeError(f"priors must be a function of two states, not {value!r:.80}")
    return str(int(value)) if isinstance(value, bool | np.bool_) else str(value)


def _value(name: str, text: str) -> Any:
    if name in _FLAGS and text != "auto":
        return text == "1"
    try:
        return int(text) if text.isdigit() else float(text)
    except ValueError:
        return text
