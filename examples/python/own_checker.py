"""Plans around a wall that only a function knows."""

import gls_planner as gls


def is_free(state):
    x, y = state
    return abs(x - 0.5) > 0.1 or y > 0.8


planner = gls.Planner(bounds=[(0, 1), (0, 1)], is_free=is_free, resolution=0.005, seed=1)
first = planner.plan([0.1, 0.1], [0.9, 0.1], time=1.0)
best = planner.plan([0.1, 0.1], [0.9, 0.1], time=0.2, improve=True)
print(f"Solved: the first path costs {first.cost:.3f}, and the best {best.cost:.3f}")
print(best.states)
