"""The examples, the docstrings and the manual do what they say."""

import doctest
import re
import subprocess
import sys

import numpy as np
import pytest

import gls_planner as gls
from support import AMPLE, EXAMPLES


@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("own_checker", "Solved"),
        ("arm", r"Solved.*proven.*\nSolved.*proven"),
        ("ompl_setup", "Solved"),
        ("graph_search", r"(.*: cost 49, .*\n){3}"),
        ("mujoco_playback", ": 0 contacts"),
        ("pinocchio_judge", r"proven>: Pinocchio finds 0 of \d{4}"),
    ],
)
def test_an_example_runs(name, output):
    command = [sys.executable, EXAMPLES / "python" / f"{name}.py"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert re.search(output, done.stdout)


def test_mujoco_plays_a_plan_without_a_contact_but_not_the_straight_motion():
    from mujoco_playback import GOAL, START, WORLD, planner_for, play

    planner = planner_for(WORLD, seed=1)
    contacts, end = play(WORLD, planner.plan(START, GOAL, AMPLE).trajectory(1.5, 3.0))
    assert contacts == 0
    assert end == pytest.approx(GOAL, abs=1e-3)
    assert play(WORLD, planner.trajectory([START, GOAL]))[0] > 0


def test_pinocchio_agrees_with_the_checker_and_passes_a_proven_trajectory():
    from pinocchio_judge import GOAL, START, Judge, problem

    robot, scene = problem()
    planner, judge = gls.Planner(robot, scene, seed=1), Judge(robot.joint_names)
    states = np.random.default_rng(1).uniform(*robot.bounds.T, (300, 6))
    collisions = np.array([judge.collides(state) for state in states])
    assert 30 < collisions.sum() < 270
    assert np.array_equal(collisions, ~planner.checker.are_free(states))
    assert not any(map(judge.collides, planner.plan(START, GOAL, AMPLE).trajectory().positions))


@pytest.mark.parametrize("documented", [gls, gls.Search])
def test_the_sample_of_a_docstring_holds(documented):
    sample = doctest.DocTestParser().get_doctest(documented.__doc__, {}, "sample", None, 0)
    result = doctest.DocTestRunner().run(sample)
    assert result.attempted > 0
    assert result.failed == 0


def test_the_samples_of_the_manual_run(monkeypatch):
    monkeypatch.chdir(EXAMPLES.parent)
    manual = (EXAMPLES.parent / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    assert {"path", "trajectory", "search"} <= names.keys()
