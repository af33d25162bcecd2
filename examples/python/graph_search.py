"""The paper's search on a NetworkX grid, with an event and a selector written in Python."""

import networkx

import gls_planner as gls

grid = networkx.grid_2d_graph(20, 20)


def is_free(u, v):
    return not any(x == 10 and y < 15 for x, y in (u, v))


def three_ahead(leaf):
    return leaf.unevaluated >= 3


def middle(subpath):
    return subpath.unevaluated[len(subpath.unevaluated) // 2]


for name, event, selector in [
    ("LazySP", "shortest_path", "forward"),
    ("mine", three_ahead, middle),
    ("auto", "auto", "auto"),
]:
    path = gls.Search(grid, is_free, event=event, selector=selector).find((0, 0), (19, 0))
    print(f"{name}: cost {path.cost:g}, {path.evaluations} evaluations, {path.rewires} rewires")
