"""Roadmaps, and the search by itself."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import gls_planner as gls
from support import AMPLE, LEFT, RIGHT, outside_closed_wall, square_planner

STATES = [LEFT, RIGHT, [0.1, 0.9], [0.9, 0.9]]
EDGES = [(0, 1), (0, 2), (2, 3), (3, 1)]


def as_networkx(_):
    graph = nx.Graph(EDGES)
    nx.set_node_attributes(graph, dict(enumerate(STATES)), "pos")
    return graph


def as_graphml(folder):
    gls.Roadmap(STATES, EDGES).save(folder / "map.graphml")
    return folder / "map.graphml"


@pytest.mark.parametrize(
    "make",
    [
        lambda _: gls.Roadmap(STATES, EDGES),
        as_networkx,
        as_graphml,
        lambda folder: gls.Roadmap.load(as_graphml(folder)),
        lambda folder: nx.read_graphml(as_graphml(folder)),
    ],
)
def test_a_roadmap_in_any_form_gives_its_shortest_free_path(make, tmp_path):
    planner = square_planner(roadmap=make(tmp_path), connection_radius=0.01)
    assert planner.plan(LEFT, RIGHT, AMPLE).states.tolist() == [STATES[it] for it in (0, 2, 3, 1)]


def test_a_roadmap_with_no_path_is_exhausted_and_keeps_its_verdicts():
    planner = square_planner(outside_closed_wall, roadmap=gls.Roadmap(STATES, EDGES))
    planner.set(connection_radius=0.01)
    with pytest.raises(gls.NoPath, match="grow") as raised:
        planner.plan(LEFT, RIGHT, AMPLE)
    assert raised.value.reason == "exhausted"
    learned = planner.roadmap()
    assert learned.counts[:, 1].tolist() == [1, 0, 1, 0]
    assert learned.merge(learned).priors[0] < learned.priors[0] < 0.5


def test_missing_lengths_are_the_distances_of_the_space():
    ring = gls.Roadmap([[3], [-3]], [(0, 1)])
    planner = gls.Planner(bounds=["angle"], is_free=lambda _: True, roadmap=ring)
    assert planner.roadmap().lengths == pytest.approx([math.tau - 6])


def test_networkx_gets_back_what_it_gave():
    graph = nx.DiGraph()
    graph.add_edge("a", "b", length=2.0, prior=0.25)
    graph.add_edge("b", "a", length=3.0)
    assert nx.utils.graphs_equal(gls.Roadmap.from_networkx(graph).to_networkx(), graph)


EVENTS = ["auto", "shortest_path", "heuristic_progress", lambda leaf: leaf.unevaluated >= 2]
SELECTORS = ["auto", "fail_fast", lambda subpath: subpath.unevaluated[-1]]


@pytest.mark.parametrize(("event", "selector"), list(itertools.product(EVENTS, SELECTORS)))
@pytest.mark.parametrize("directed", [False, True])
def test_every_strategy_agrees_with_dijkstra(event, selector, directed):
    draw, graph = random.Random(1), nx.gnm_random_graph(60, 400, seed=1, directed=directed)
    graph = nx.relabel_nodes(graph, lambda node: f"v{node}")
    for _, _, data in graph.edges(data=True):
        data.update(weight=draw.random(), free=draw.random() < 0.5)

    def is_free(u, v):
        return graph.edges[u, v]["free"]

    search = gls.Search(graph, is_free, event=event, selector=selector)
    path, feasible = search.find("v0", "v1"), nx.subgraph_view(graph, filter_edge=is_free)
    assert path.vertices == nx.dijkstra_path(feasible, "v0", "v1")
    assert path.cost == pytest.approx(nx.dijkstra_path_length(feasible, "v0", "v1"))
    assert path.evaluations == len(search.evaluated) < 200
    assert all(free == is_free(u, v) for u, v, free in search.evaluated)


def test_a_python_strategy_evaluates_the_same_edges_as_the_built_in_one():
    grid, orders = nx.grid_2d_graph(8, 8), []
    for strategy in (
        {"event": "constant_depth", "depth": 3, "selector": "forward"},
        {"event": lambda leaf: leaf.unevaluated >= 3, "selector": lambda it: it.unevaluated[0]},
    ):
        search = gls.Search(grid, lambda u, v: v[0] != 4 or v[1] == 7, one_way=True, **strategy)
        search.find((0, 0), (7, 0), heuristic=lambda vertex: 7 - vertex[0])
        orders.append(search.evaluated)
    assert orders[0] == orders[1]


def test_verdicts_are_kept_until_they_are_forgotten():
    world = np.ones(2, bool)
    search = gls.Search(gls.Roadmap(3, [(0, 1), (1, 2)], 1), lambda u, v: world[min(u, v)])
    assert [search.find(0, 2).evaluations, search.find(2, 0).evaluations] == [2, 0]
    world[1] = False
    search.forget()
    with pytest.raises(gls.NoPath, match="blocked"):
        search.find(0, 2)
    assert search.find(0, [2, 1]).vertices == [0, 1]
    search.forget()
    with pytest.raises(gls.NoPath, match="in 0 s"):
        search.find(0, 1, time=0)
