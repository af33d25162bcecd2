"""Threads, signals, exceptions, the garbage collector and other processes."""

import gc
import multiprocessing
import pickle
import signal
import threading
import weakref

import numpy as np
import pytest

import gls_planner as gls
from support import (
    AMPLE,
    ARM,
    HIGH_BAY,
    LEFT,
    LOW_BAY,
    RIGHT,
    assert_goes_over_the_wall,
    outside_wall,
    square_planner,
)


@pytest.fixture(params=["robot", "function"])
def problem(request, robot, shelf):
    if request.param == "robot":
        return gls.Planner(robot, shelf), LOW_BAY, HIGH_BAY
    # A function with no bytecode gives the interpreter no chance of its own to switch threads.
    return gls.Planner(bounds=[(0, 1)] * 3, is_free=np.ndarray.argmax), [0.9, 1, 0], [0.9, 0, 1]


def test_another_thread_runs_during_a_plan_and_ctrl_c_ends_it(problem):
    planner, start, goal = problem
    refusals, is_over = [], threading.Event()

    def interrupt():
        # Only a planner that is running refuses a call.
        while not refusals and not is_over.wait(0.01):
            try:
                planner.parameters  # noqa: B018
            except RuntimeError as refusal:
                refusals.append(str(refusal))
                signal.raise_signal(signal.SIGINT)

    thread, handler = threading.Thread(target=interrupt), signal.default_int_handler
    handler = signal.signal(signal.SIGINT, handler)
    thread.start()
    try:
        with pytest.raises(KeyboardInterrupt) as raised:
            planner.plan(start, goal, time=AMPLE, improve=True)
    finally:
        is_over.set()
        thread.join()
        signal.signal(signal.SIGINT, handler)
    assert "one call at a time" in refusals[0]
    assert raised.traceback[-1].name == "plan"
    assert planner.plan(start, goal, AMPLE)[-1].tolist() == goal


class Trouble(Exception):
    pass


@pytest.mark.parametrize("culprit", ["is_free", "event", "selector", "heuristic", "priors"])
@pytest.mark.parametrize("failing_call", [1, 4])
def test_an_exception_comes_out_as_itself_and_the_planner_goes_on(culprit, failing_call):
    functions = {
        "is_free": outside_wall,
        "event": lambda leaf: leaf.probability < 0.3,
        "selector": lambda subpath: subpath.unevaluated[0],
        "heuristic": lambda _: 0.0,
        "priors": lambda *_: 0.5,
    }
    error, calls, sound = Trouble(), [], functions[culprit]

    def failing(*arguments):
        calls.append(None)
        if len(calls) == failing_call:
            raise error
        return sound(*arguments)

    roadmap = square_planner().generate_roadmap(60)
    planner = square_planner(roadmap=roadmap, **functions | {culprit: failing})
    with pytest.raises(Trouble) as raised:
        planner.plan(LEFT, RIGHT, AMPLE)
    assert raised.value is error
    assert_goes_over_the_wall(planner.plan(LEFT, RIGHT, AMPLE))


def test_a_search_goes_on_after_an_exception():
    answers = [True, Trouble(), True]

    def is_free(*_):
        if isinstance(answer := answers.pop(), Exception):
            raise answer
        return answer

    search = gls.Search(gls.Roadmap(3, [(0, 1), (1, 2)], 1), is_free)
    with pytest.raises(Trouble):
        search.find(0, 2)
    assert search.find(0, 2).cost == 2


def test_a_callback_may_use_another_planner_but_not_its_own():
    inner = square_planner(lambda _: True)
    assert square_planner(lambda it: inner.plan(it, it).cost == 0).plan(LEFT, RIGHT, AMPLE).cost
    own = square_planner(lambda it: own.plan(it, it))
    with pytest.raises(RuntimeError, match="one call at a time"):
        own.plan(LEFT, RIGHT)


def test_an_object_that_owns_its_planner_is_collected():
    class Owner:
        def __init__(self):
            self.planner = square_planner(self.agree, event=self.agree)
            self.path = self.planner.plan(LEFT, RIGHT, AMPLE)
            self.search = gls.Search(gls.Roadmap(1, []), self.agree, event=self.agree)

        def agree(self, *_):
            return True

    owner = Owner()
    path, reference = owner.path, weakref.ref(owner)
    del owner
    gc.collect()
    assert path.trajectory().duration > 0
    assert reference() is not None
    del path
    gc.collect()
    assert reference() is None


def copied(value):
    return pickle.loads(pickle.dumps(value))


def test_a_pickled_robot_and_scene_need_no_files(tmp_path, shelf):
    for name in "heron.urdf", "heron.srdf", "meshes/palm.obj":
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes((ARM / name).read_bytes())
    robot = gls.Robot(tmp_path / "heron.urdf", tmp_path / "heron.srdf", "arm")
    shelf.attach("ball", "palm", [0, 0, 0.2], touch_links=["left_finger"])
    shelf.add_points("cloud", [[0, 0.5, 0.5]], 0.1)
    shelf.set_padding("forearm", 0.03)
    shelf.allow("floor", "palm")
    assert list(gls.Scene.load(ARM / "shelf" / "scene2.yaml", copied(robot)))
    checker = gls.Checker(robot, shelf, margin=0.0005)
    data = pickle.dumps(checker)
    for file in [*tmp_path.rglob("*.*")]:
        file.unlink()
    states, copy = np.random.default_rng(1).uniform(*robot.bounds.T, (100, 6)), pickle.loads(data)
    contacts = [checker.contacts(state) for state in states]
    assert 10 < sum(map(bool, contacts)) < 90
    assert [copy.contacts(state) for state in states] == contacts


def test_a_pickled_roadmap_is_whole():
    planner = square_planner()
    planner.plan(LEFT, RIGHT, AMPLE)
    given = gls.Roadmap(2, [(0, 1)] * 2, [1, 2], priors=[0.5, np.nan], directed=[0, 1], labels="ab")
    for roadmap in planner.roadmap(), given:
        for field in "states", "edges", "lengths", "directed", "priors", "counts", "labels":
            np.testing.assert_equal(getattr(copied(roadmap), field), getattr(roadmap, field))


def plan(planner, start, goal):
    return planner.plan(start, goal, AMPLE)


def test_queries_run_in_spawned_processes(robot, shelf):
    arm, square = gls.Planner(robot, shelf, seed=1), square_planner()
    square.set(roadmap=square.generate_roadmap(60))
    queries = [(arm, LOW_BAY, HIGH_BAY), (square, LEFT, RIGHT)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        paths = pool.starmap(plan, queries)
        with pytest.raises(gls.NoPath, match="not free") as raised:
            pool.apply(plan, (square, [0.5, 0.5], RIGHT))
    assert raised.value.reason == "invalid_start"
    for path, query in zip(paths, queries, strict=True):
        assert np.array_equal(path, plan(*query))
    assert paths[0].proven
    trajectory = arm.trajectory(paths[0])
    assert np.array_equal(copied(trajectory).positions, trajectory.positions)
