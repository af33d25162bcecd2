"""The adapter for the `ompl` wheel."""

import itertools
import math

import pytest
from ompl import base as ob
from ompl import geometric as og
from ompl import tools as ot

import gls_planner as gls
from gls_planner.ompl import GLS
from support import AMPLE, SHORTEST


def bounded(space, size):
    bounds = ob.RealVectorBounds(size)
    bounds.setLow(0)
    bounds.setHigh(1)
    space.setBounds(bounds)
    return space


def compound():
    space = ob.CompoundStateSpace()
    space.addSubspace(bounded(ob.SE2StateSpace(), 2), 1.0)
    space.addSubspace(bounded(ob.RealVectorStateSpace(2), 2), 0.5)
    space.addSubspace(ob.SO3StateSpace(), 0.2)
    space.addSubspace(ob.DiscreteStateSpace(0, 2), 0.1)
    return space


# Each with the values that follow x and y at the start, and at the goal.
SPACES = {
    "vector": (lambda: bounded(ob.RealVectorStateSpace(2), 2), [], []),
    "se2": (lambda: bounded(ob.SE2StateSpace(), 2), [3.0], [-3.0]),
    "se3": (lambda: bounded(ob.SE3StateSpace(), 3), [0, 0, 0, 0, 1], [1, 0, 0.6, 0, 0.8]),
    "compound": (compound, [0, 0, 0, 0, 0, 0, 1], [2, 1, 1, 0.6, 0, 0, 0.8]),
    "dubins": (lambda: bounded(ob.DubinsStateSpace(0.05), 2), [1.5], [-1.5]),
}


class Problem:
    """The wall of the other tests, in a space that begins with x and y."""

    def __init__(self, kind="vector", **parameters):
        make, start, goal = SPACES[kind]
        self.space = space = make()
        self.setup = og.SimpleSetup(space)
        self.si, value = self.setup.getSpaceInformation(), space.getValueAddressAtIndex
        self.setup.setStateValidityChecker(
            lambda it: abs(value(it, 0) - 0.5) > 0.1 or value(it, 1) > 0.8
        )
        self.si.setup()
        self.start, self.goal = self.state(0.1, 0.1, *start), self.state(0.9, 0.1, *goal)
        self.setup.setStartAndGoalStates(self.start, self.goal)
        self.planner = GLS(self.si, **parameters)
        self.setup.setPlanner(self.planner)

    def state(self, *values):
        state = self.si.allocState()
        self.si.allocStateSampler().sampleUniform(state)
        self.space.copyFromReals(state, values)
        return state

    def solve(self, time=AMPLE):
        assert self.setup.solve(time).getStatus() == ob.PlannerStatus.EXACT_SOLUTION
        path = self.setup.getSolutionPath()
        assert path.check()
        return path

    def end(self):
        path = self.solve()
        last = path.getState(path.getStateCount() - 1)
        return [self.space.getValueAddressAtIndex(last, index) for index in range(2)]


@pytest.mark.parametrize("kind", SPACES)
def test_simple_setup_gets_a_path_that_passes_its_own_check(kind):
    problem = Problem(kind)
    path = problem.solve()
    assert problem.si.equalStates(path.getState(0), problem.start)
    assert problem.si.equalStates(path.getState(path.getStateCount() - 1), problem.goal)
    assert path.length() > SHORTEST - 0.05
    assert problem.planner.statistics.checks > 0


@pytest.mark.parametrize("kind", SPACES)
def test_benchmark_runs_it_beside_another_planner(kind, tmp_path):
    problem = Problem(kind)
    benchmark = ot.Benchmark(problem.setup, kind)
    benchmark.addPlanner(GLS(problem.si))
    benchmark.addPlanner(GLS(problem.si, "LazySP", event="shortest_path", selector="forward"))
    benchmark.addPlanner(og.RRT(problem.si))
    benchmark.benchmark(ot.Request(AMPLE, 4096, 2, 0.05, False, False, False))
    assert benchmark.saveResultsToFile(str(tmp_path / "a.log"))
    planners = benchmark.getRecordedExperimentData().planners
    assert [it.name for it in planners[:2]] == ["geometric_GLS", "geometric_LazySP"]
    for run in itertools.chain(*(it.runs for it in planners[:2])):
        assert (run["solved BOOLEAN"], run["correct solution BOOLEAN"]) == ("1", "1")


def test_an_objective_is_met():
    problem = Problem()
    objective = ob.PathLengthOptimizationObjective(problem.si)
    objective.setCostThreshold(ob.Cost(1.01 * SHORTEST))
    problem.setup.setOptimizationObjective(objective)
    assert problem.solve().length() < 1.01 * SHORTEST


def test_an_objective_in_python_may_prefer_a_longer_path():
    class KeepHigh(ob.OptimizationObjective):
        def stateCost(self, state):
            return ob.Cost(1.01 - state[1])

        def motionCost(self, start, end):
            mean = (self.stateCost(start).value() + self.stateCost(end).value()) / 2
            return ob.Cost(mean * math.dist(start[0:2], end[0:2]))

    problem = Problem()
    objective = KeepHigh(problem.si)
    objective.setCostThreshold(ob.Cost(0.88))
    problem.setup.setOptimizationObjective(objective)
    path = problem.solve()
    assert path.cost(objective).value() < 0.88
    assert path.length() > 1.02 * SHORTEST


def test_goals_of_every_kind_are_reached_by_one_planner():
    class Corner(ob.GoalRegion):
        def distanceGoal(self, state):
            return max(0.0, 0.8 - state[0], 0.8 - state[1])

    class Side(ob.GoalSampleableRegion):
        def distanceGoal(self, state):
            return abs(state[0] - 0.95)

        def sampleGoal(self, state):
            state[0], state[1] = 0.95, 0.5

        def maxSampleCount(self):
            return 1000

    problem = Problem()
    assert problem.end() == [0.9, 0.1]
    listed = ob.GoalStates(problem.si)
    listed.addState(problem.state(0.5, 0.5))
    listed.addState(problem.state(0.7, 0.2))
    for goal, holds in [
        (listed, lambda end: end == [0.7, 0.2]),
        (Corner(problem.si), lambda end: min(end) >= 0.8),
        (Side(problem.si), lambda end: end == [0.95, 0.5]),
    ]:
        problem.setup.getProblemDefinition().clearSolutionPaths()
        problem.setup.setGoal(goal)
        assert holds(problem.end())
    problem.setup.setStartAndGoalStates(problem.start, problem.state(0.59, 0.5), 0.05)
    assert 0.6 < problem.end()[0] <= 0.64


def test_a_motion_validator_in_python_rules():
    class OnlyShort(ob.MotionValidator):
        def checkMotion(self, start, end):
            return abs(start[0] - end[0]) < 0.15 and abs(start[1] - end[1]) < 0.3

    problem = Problem()
    problem.si.setMotionValidator(OnlyShort(problem.si))
    problem.setup.setStateValidityChecker(lambda _: True)
    assert problem.solve().getStateCount() > 6


@pytest.mark.parametrize("kind", ["vector", "compound"])
def test_a_roadmap_goes_out_and_comes_back(kind):
    first = Problem(kind)
    first.solve()
    second = Problem(kind, roadmap=first.planner.roadmap())
    second.setup.setStartAndGoalStates(first.start, first.goal)
    assert second.solve().length() > SHORTEST - 0.05


def test_a_second_solve_resumes_and_a_new_checker_is_noticed():
    problem = Problem(
        roadmap=gls.Roadmap([[0.1, 0.9], [0.9, 0.9]], [(0, 1)]), connection_radius=0.9
    )
    problem.solve()
    checks = problem.planner.statistics.checks
    problem.solve()
    assert problem.planner.statistics.checks < 1.1 * checks
    assert problem.setup.getProblemDefinition().getSolutionCount() == 1
    problem.setup.getProblemDefinition().clearSolutionPaths()
    problem.setup.setStateValidityChecker(lambda state: abs(state[0] - 0.5) > 0.1)
    assert problem.setup.solve(AMPLE).getStatus() == ob.PlannerStatus.ABORT


def test_statuses_and_a_direct_solve():
    problem = Problem(roadmap=gls.Roadmap([[0.1, 0.2], [0.9, 0.2]], [(0, 1)]))
    problem.setup.setup()
    assert problem.planner.solve(lambda: True).getStatus() == ob.PlannerStatus.TIMEOUT
    assert problem.planner.solve(AMPLE).getStatus() == ob.PlannerStatus.ABORT
    for ends, status in [
        ((problem.state(0.5, 0.5), problem.goal), ob.PlannerStatus.INVALID_START),
        ((problem.start, problem.state(0.5, 0.5)), ob.PlannerStatus.INVALID_GOAL),
        ((problem.start, problem.state(float("nan"), 0.5)), ob.PlannerStatus.INVALID_GOAL),
    ]:
        problem.setup.setStartAndGoalStates(*ends)
        assert problem.setup.solve(AMPLE).getStatus() == status


def test_an_exception_comes_through_simple_setup_as_itself():
    problem, calls = Problem(), itertools.count()
    problem.setup.setStateValidityChecker(lambda _: 1 / (next(calls) - 9) != 0)
    with pytest.raises(ZeroDivisionError):
        problem.setup.solve(AMPLE)
    assert problem.end() == [0.9, 0.1]
