"""Graphs to search."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import File, Floats, each, existing, indices, instance, shaped, whole

_MOST_VERTICES = 10_000_000


class Roadmap:
    """A graph whose edges have not been checked. It never changes, and can be pickled.

    Args:
        states: Of shape (n, d). For a `Search` the number of vertices will do.
        edges: The indices of each edge's two ends, of shape (m, 2).
        lengths: One for each edge. By default the distances in the planner's space, and
            Euclidean ones elsewhere.
        priors: The probability that each edge is free, with NaN where it is not known.
        directed: Whether the edges, or each one, can be travelled only from its first end.
        labels: A name for each vertex, by which a `Search` then knows it.
    """

    def __init__(
        self,
        states: ArrayLike,
        edges: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        priors: ArrayLike | None = None,
        directed: ArrayLike = False,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        if isinstance(states, int | np.integer):
            states = np.empty((whole("the number of vertices", states, 0, _MOST_VERTICES), 0))
        states = shaped("the states", states, None, None)
        edges = indices("the edges", edges, 2, len(states))
        count = len(edges)
        if lengths is None and count and not states.shape[1]:
            raise ValueError("a roadmap without states needs the lengths of its edges")
        self._labels = None if labels is None else tuple(labels)
        if self._labels is not None and not len(set(self._labels)) == len(self._labels) == len(
            states
        ):
            raise ValueError(f"there must be {len(states)} labels, and no two alike")
        self._core = _core.Roadmap(
            (
                states,
                edges,
                None if lengths is None else each("the lengths", lengths, count),
                each("directed", directed, count) != 0,
                each("the priors", np.nan if priors is None else priors, count),
                np.zeros((count, 2), np.uint32),
            )
        )

    @classmethod
    def load(cls, file: File, *, dimension: int | None = None) -> Roadmap:
        """Reads GraphML. If it leaves lengths out, give the size of a state, for Euclidean ones."""
        dimension = None if dimension is None else whole("the dimension", dimension, 1, 2**16 - 1)
        return cls._wrap(_core.Roadmap.load(existing(file), dimension))

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        state: str | None = None,
        length: str | None = None,
        prior: str = "prior",
    ) -> Roadmap:
        """The roadmap of a NetworkX graph, with its nodes as labels.

        Args:
            graph: Directed or not.
            state: The nodes' attribute with the state; by default "state" or "pos", if any.
            length: The edges' attribute with the length; by default "length" or "weight". With
                neither lengths nor states, each edge has the length 1.
            prior: The edges' attribute with the prior, which some may lack.
        """
        if not hasattr(graph, "is_directed"):
            raise TypeError(f"a roadmap must be a Roadmap, a file or a graph, not {graph!r:.80}")
        labels, edges = list(graph), list(graph.edges(data=True))
        states = _column("node", [graph.nodes[it] for it in labels], state, ("state", "pos"))
        lengths = _column("edge", [it[2] for it in edges], length, ("length", "weight"))
        if states is not None:
            states = [[*map(float, it.split())] if isinstance(it, str) else it for it in states]
        index = {label: at for at, label in enumerate(labels)}
        return cls(
            len(labels) if states is None else states,
            [(index[source], index[target]) for source, target, _ in edges],
            1.0 if lengths is None and states is None else lengths,
            priors=[data.get(prior, np.nan) for _, _, data in edges],
            directed=graph.is_directed(),
            labels=labels,
        )

    def to_networkx(self) -> Any:
        """A NetworkX graph, with the attributes "state", "length" and "prior"."""
        import networkx

        labels, is_directed = self.labels, bool(self.directed.any())
        arcs = []
        rows = (self.edges.tolist(), self.lengths.tolist(), self.priors.tolist(), self.directed)
        for (source, target), length, prior, one_way in zip(*rows, strict=True):
            data = {"length": length} | ({} if np.isnan(prior) else {"prior": prior})
            arcs.append((labels[source], labels[target], data))
            if is_directed and not one_way:
                arcs.append((labels[target], labels[source], data))
        graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
        for label, state in zip(labels, self.states, strict=True):
            graph.add_node(label, **({"state": state} if state.size else {}))
        graph.add_edges_from(arcs)
        simple = networkx.DiGraph(graph) if is_directed else networkx.Graph(graph)
        return simple if simple.number_of_edges() == len(arcs) else graph

    def save(self, file: File) -> None:
        """Writes GraphML, with the priors and counts but not the labels."""
        self._core.save(file)

    def merge(self, other: Roadmap) -> Roadmap:
        """A roadmap with the counts of both, which must have the same states and edges."""
        instance("the other", other, Roadmap)
        return self._wrap(self._core.merged(other._core), self._labels)

    @cached_property
    def states(self) -> Floats:
        """Of shape (n, d)."""
        return _frozen(self._core.states())

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        """The indices of each edge's ends, of shape (m, 2)."""
        return _frozen(self._core.edges())

    @cached_property
    def lengths(self) -> Floats:
        """The length of each edge."""
        return _frozen(self._core.lengths())

    @cached_property
    def directed(self) -> NDArray[np.bool_]:
        """Whether each edge can be travelled only from its first end."""
        return _frozen(self._core.directed())

    @cached_property
    def priors(self) -> Floats:
        """The probability that each edge is free, from what was given and counted; else NaN."""
        return _frozen(self._core.priors())

    @cached_property
    def counts(self) -> NDArray[np.uint32]:
        """How often each edge was found free, and how often blocked, of shape (m, 2)."""
        return _frozen(self._core.counts())

    @property
    def labels(self) -> Sequence[Any]:
        """The name of each vertex; by default its index."""
        return range(self._core.vertex_count) if self._labels is None else self._labels

    @classmethod
    def _wrap(cls, core: _core.Roadmap, labels: tuple[Hashable, ...] | None = None) -> Roadmap:
        roadmap = cls.__new__(cls)
        roadmap._core, roadmap._labels = core, labels
        return roadmap

    @classmethod
    def _of(cls, graph: Any) -> Roadmap:
        if isinstance(graph, str | os.PathLike):
            return cls.load(graph)
        return graph if isinstance(graph, Roadmap) else cls.from_networkx(graph)

    def __getstate__(self) -> tuple[Any, ...]:
        core = self._core
        edges, lengths = (
            core.edges().astype(np.uint32),
            core.lengths() if core.has_lengths else None,
        )
        data = (core.states(), edges, lengths, core.directed(), core.given_priors(), core.counts())
        return data, self._labels

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._core, self._labels = _core.Roadmap(state[0]), state[1]

    def __repr__(self) -> str:
        return f"<Roadmap: {self._core.vertex_count} vertices, {self._core.edge_count} edges>"


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _column(
    owner: str, rows: list[dict[str, Any]], name: str | None, defaults: tuple[str, ...]
) -> list[Any] | None:
    """An attribute that all must have, if it is named or any has one of the defaults."""
    if name is None:
        name = next((it for it in defaults if any(it in row for row in rows)), None)
    if name is None:
        return None
    if missing := sum(name not in row for row in rows):
        raise ValueError(f"{missing} of the graph's {len(rows)} {owner}s have no {name!r}")
    return [row[name] for row in rows]
