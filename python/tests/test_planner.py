"""Planning with the user's own checker."""

import math

import numpy as np
import pytest

import gls_planner as gls
from support import (
    AMPLE,
    LEFT,
    RIGHT,
    SHORTEST,
    assert_goes_over_the_wall,
    outside_closed_wall,
    outside_wall,
    square_planner,
)


def test_a_seed_repeats_the_first_path():
    one, same, other = (square_planner(seed=it).plan(LEFT, RIGHT, AMPLE) for it in (1, 1, 2))
    assert_goes_over_the_wall(one)
    assert not one.proven
    assert np.array_equal(one, same)
    assert one.cost != other.cost


def test_improving_nears_the_shortest_path():
    path = square_planner().plan(LEFT, RIGHT, time=1.5, improve=True)
    assert_goes_over_the_wall(path)
    assert SHORTEST - 0.01 < path.cost < square_planner().plan(LEFT, RIGHT, AMPLE).cost


def test_a_batch_checker_gets_whole_batches():
    shapes = []

    def are_free(states):
        shapes.append(states.shape)
        return outside_wall(states)

    path = square_planner(are_free, batch=True).plan(LEFT, RIGHT, AMPLE)
    assert_goes_over_the_wall(path)
    assert {shape[1:] for shape in shapes} == {(2,)}
    assert path.statistics.checks == sum(shape[0] for shape in shapes) > 4 * len(shapes)


@pytest.mark.parametrize("answer", [bool, int, np.bool_, np.uint8, lambda it: np.array([it])])
def test_any_boolean_or_integer_is_a_verdict(answer):
    planner = square_planner(lambda state: answer(outside_wall(state)))
    assert_goes_over_the_wall(planner.plan(LEFT, RIGHT, AMPLE))


@pytest.mark.parametrize(("spacing", "gap"), [({"resolution": 0.01}, 0.05), ({"step": 0.2}, 0.2)])
def test_checked_states_lie_as_far_apart_as_asked(spacing, gap):
    seen = []
    planner = gls.Planner(
        bounds=[(0, 5)], is_free=lambda x: not seen.append(x[0]), close_look=False, **spacing
    )
    planner.plan([0], [5], AMPLE)
    assert gap / 2 < np.diff(sorted(seen)).max() <= gap + 1e-9


def test_each_plan_sees_the_world_as_it_is_now():
    walls = []
    planner = square_planner(lambda state: all(wall(state) for wall in walls))
    assert planner.plan(LEFT, RIGHT, AMPLE).cost == pytest.approx(0.8)
    walls.append(outside_wall)
    assert_goes_over_the_wall(planner.plan(LEFT, RIGHT, AMPLE))


def test_any_of_several_goals_will_do():
    path = square_planner(outside_closed_wall).plan(LEFT, [RIGHT, [0.5, 0.5], [0.2, 0.9]], AMPLE)
    assert path[-1].tolist() == [0.2, 0.9]


def test_an_angle_wraps_and_a_trajectory_begins_where_the_robot_is():
    planner = gls.Planner(bounds=["angle"], is_free=lambda state: abs(state[0]) > 1)
    path = planner.plan([3 + math.tau], [-3], AMPLE)
    assert path.cost == pytest.approx(math.tau - 6)
    assert path.trajectory().positions[[0, -1], 0] == pytest.approx(
        [3 + math.tau, 2 * math.tau - 3]
    )


def test_a_rigid_body_turns_and_wide_bounds_are_sampled_whole():
    def is_free(state):
        assert np.linalg.norm(state[3:]) == pytest.approx(1)
        return outside_wall(state / 1e7)

    planner = gls.Planner(bounds=[(0, 1e7)] * 3 + ["rotation"], is_free=is_free, seed=1)
    path = planner.plan([1e6, 1e6, 0, 0, 0, 0, 1], [9e6, 1e6, 0, 0, 0, 0.707, 0.707], AMPLE)
    assert path.states[:, 1].max() > 7.9e6


@pytest.mark.parametrize(
    ("start", "goal", "reason", "words"),
    [
        ([0.5, 0.5], RIGHT, "invalid_start", "is not free"),
        ([2, 0], RIGHT, "invalid_start", "outside the bounds"),
        (LEFT, [0.5, 0.5], "invalid_goal", "is not free"),
    ],
)
def test_no_path_says_which_end_is_at_fault(start, goal, reason, words):
    with pytest.raises(gls.NoPath, match=words) as raised:
        square_planner().plan(start, goal, AMPLE)
    assert raised.value.reason == reason


def test_a_timeout_raises_unless_the_nearest_path_will_do():
    planner = square_planner(outside_closed_wall)
    with pytest.raises(gls.NoPath, match=r"in 0\.1 s") as raised:
        planner.plan(LEFT, RIGHT, time=0.1)
    assert raised.value.reason == "timeout"
    planner.set(approximate=True, max_vertices=60)
    nearest = planner.plan(LEFT, RIGHT, AMPLE)
    assert nearest.distance_to_goal == pytest.approx(np.linalg.norm(nearest[-1] - RIGHT))
    assert 0.5 <= nearest.distance_to_goal < 0.8


def test_every_parameter_is_a_keyword_and_reads_back():
    defaults = square_planner().parameters
    assert defaults.keys() == gls.Parameters.__annotations__.keys()
    assert square_planner(**defaults).parameters == defaults
    given = {"delta": 0.25, "depth": 2, "grow": True, "one_way": False, "selector": "forward"}
    assert square_planner(**given).parameters.items() >= given.items()


def test_python_events_selectors_heuristics_and_priors_steer_the_planner():
    calls = set()

    def logged(name, function):
        return lambda *arguments: calls.add(name) or function(*arguments)

    plain = square_planner()
    plain.set(roadmap=plain.generate_roadmap(100))
    steered = square_planner(
        roadmap=plain.parameters["roadmap"],
        event=logged("event", lambda leaf: leaf.probability < 0.3),
        selector=logged("selector", lambda subpath: subpath.unevaluated[-1]),
        heuristic=logged("heuristic", lambda state: np.linalg.norm(state - RIGHT)),
        priors=logged("priors", lambda a, b: 0.9 if outside_wall((a + b) / 2) else 0.1),
    )
    assert steered.plan(LEFT, RIGHT, AMPLE).cost == plain.plan(LEFT, RIGHT, AMPLE).cost
    assert calls == {"event", "selector", "heuristic", "priors"}


def test_a_trajectory_keeps_its_limits_and_is_sampled_at_any_time(tmp_path):
    trajectory = square_planner().plan(LEFT, RIGHT, AMPLE).trajectory([0.5, 0.25], 2)
    times = np.linspace(-1, trajectory.duration + 1, 20_000)
    positions, velocities, accelerations = trajectory.at(times)
    assert positions[[0, -1]] == pytest.approx(np.array([LEFT, RIGHT]))
    assert (np.abs(velocities) <= np.array([0.5, 0.25]) + 1e-5).all()
    assert np.abs(velocities[:, 1]).max() == pytest.approx(0.25, abs=1e-5)
    assert np.abs(accelerations).max() <= 2 + 1e-9
    assert np.gradient(positions, times, axis=0) == pytest.approx(velocities, abs=5e-3)

    trajectory.save(tmp_path / "motion.csv")
    table = np.loadtxt(tmp_path / "motion.csv", delimiter=",", skiprows=1)
    assert np.array_equal(table[:, 1:3], trajectory.positions)
