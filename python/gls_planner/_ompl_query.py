"""A problem definition of the `ompl` wheel, as the extension module calls it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ompl import base as ob
from ompl import geometric as og
from ompl import util as ou

from ._ompl_space import Space

# A goal that offers more samples than this is a region, of which the planner takes what it needs.
_MOST_GOALS_AT_ONCE = 32
# The attempts to find a state within the threshold of listed goals that are of no use themselves.
_MOST_NEAR_SAMPLES = 500


class Query:
    """One call of `solve`."""

    def __init__(self, planner: Any, space: Space, should_stop: Callable[[], Any]) -> None:
        self._space, self._name = space, planner.getName()
        self._si, self._problem = planner.getSpaceInformation(), planner.getProblemDefinition()
        self.should_stop: Callable[[], Any] | None = lambda: bool(should_stop())
        self._goal = goal = self._problem.getGoal()
        self.allows_pair = goal.isStartGoalPairValid
        self._is_listed = isinstance(goal, ob.GoalState | ob.GoalStates)
        self._is_sampled = isinstance(goal, ob.GoalSampleableRegion)
        self._drawn = self._near_samples = 0
        self._goals: list[Any] = []
        self._has_published = self.is_cleared = False

        # getStartState crashes the interpreter: Python frees what it returns.
        inputs, self._starts = planner.getPlannerInputStates(), []
        inputs.restart()
        while (start := inputs.nextStart()) is not None:
            self._starts.append(space.copy(start))

        self._objective = objective = self._problem.getOptimizationObjective()
        self.kind, self.maximises = "first_path", False
        if type(objective) is ob.PathLengthOptimizationObjective:
            self.kind = "length"
        elif objective is not None:
            # An objective does not say whether its costs add up, so try it on two numbers.
            self.maximises = objective.isCostBetterThan(ob.Cost(2.25), ob.Cost(1.5))
            adds = objective.identityCost().value() == 0 and self.combine_costs(1.5, 2.25) == 3.75
            self.kind = "additive" if adds and not self.maximises else "combined"

        checkers = self._si.getStateValidityChecker(), self._si.getMotionValidator()
        self._world = (self._problem, objective, *checkers)
        self._start_values = [space.to_reals(start) for start in self._starts]
        while self._is_listed and self._drawn < goal.maxSampleCount():
            self._goals.append(self._draw())
        self._goal_values = sorted(space.to_reals(state) for state in self._goals)
        self._offered = 0

    def follow(self, earlier: Query) -> str | None:
        """What of an earlier query no longer holds: the "problem", the "query", or nothing."""
        if any(new is not old for new, old in zip(self._world, earlier._world, strict=True)):
            return "problem"
        if (
            earlier.is_cleared
            or self._goal is not earlier._goal
            or any(it not in self._start_values for it in earlier._start_values)
            or any(it not in self._goal_values for it in earlier._goal_values)
        ):
            return "query"
        self._has_published = earlier._has_published
        return None

    def release(self) -> None:
        """Lets go of the termination condition, which may run a thread or be a reference."""
        self.should_stop = None

    def next_start(self) -> Any:
        while self._starts:
            if (start := self._admit(self._starts.pop(0), "start")) is not None:
                return start
        return None

    def next_goal(self) -> Any:
        while self._is_sampled:
            if self._offered == len(self._goals):
                if self._is_region() or self._drawn >= self._goal.maxSampleCount():
                    break
                # A list that has grown is drawn from wherever its cursor stands, so take all of it.
                count = self._goal.maxSampleCount() if self._is_listed else 1
                drawn, self._goals = self._drawn, self._goals + [self._draw() for _ in range(count)]
                self._drawn = count if self._is_listed else drawn + 1
            self._offered += 1
            if (goal := self._admit(self._goals[self._offered - 1], "goal")) is not None:
                return goal
        return None

    def more_goals(self) -> str:
        goal = self._goal
        if not self._is_sampled:
            return "implicit"
        if isinstance(goal, ob.GoalLazySamples) and goal.isSampling():
            return "pending"
        if self._is_listed:
            step = self._si.getStateSpace().getLongestValidSegmentLength()
            is_wide = goal.getThreshold() > 1e-3 * step and self._goals
            return "retry" if is_wide and self._near_samples < _MOST_NEAR_SAMPLES else "none"
        if self._is_region() and self._drawn < goal.maxSampleCount():
            return "region"
        return "retry" if goal.maxSampleCount() else "pending" if goal.couldSample() else "none"

    def sample_goal(self) -> Any:
        if not self._is_listed:
            return self._admit(self._draw(), None)
        state, (turn, index) = self._space.allocate(), divmod(self._near_samples, len(self._goals))
        self._near_samples += 1
        # A sampler draws from a box, most of which lies beyond the threshold in many dimensions.
        radius = self._goal.getThreshold() / (1 + turn % 3)
        self._si.allocStateSampler().sampleUniformNear(state, self._goals[index], radius)
        return state if self._goal.isSatisfied(state) else None

    def test_goal(self, state: Any) -> tuple[bool, float | None]:
        is_measured = isinstance(self._goal, ob.GoalRegion)
        distance = self._goal.distanceGoal(state) if is_measured else None
        return bool(self._goal.isSatisfied(state)), distance

    def motion_cost(self, start: Any, end: Any) -> Any:
        return self._objective.motionCost(start, end).value()

    def combine_costs(self, first: float, second: float) -> Any:
        return self._objective.combineCosts(ob.Cost(first), ob.Cost(second)).value()

    def cost_bound(self, start: Any, end: Any) -> Any:
        return self._objective.motionCostHeuristic(start, end).value()

    def initial_cost(self, state: Any) -> Any:
        return self._objective.initialCost(state).value()

    def terminal_cost(self, state: Any) -> Any:
        return self._objective.terminalCost(state).value()

    def publish(self, states: list[Any], cost: float) -> bool:
        self._add_path(states, False, 0.0)
        return self._objective is not None and bool(self._objective.isSatisfied(ob.Cost(cost)))

    def publish_approximate(self, states: list[Any], distance: float) -> None:
        self._add_path(states, True, distance)

    def log(self, is_warning: bool, message: str) -> None:
        (ou.OMPL_WARN if is_warning else ou.OMPL_INFORM)(f"{self._name}: {message}")

    def _add_path(self, states: list[Any], is_approximate: bool, distance: float) -> None:
        path = og.PathGeometric(self._si)
        for state in states:
            path.append(state)
        # The wheel can rank paths only by length, so a better one takes the place of the last.
        if self._has_published and self._problem.getSolutionCount() == 1:
            self._problem.clearSolutionPaths()
        self._problem.addSolutionPath(path, is_approximate, distance, self._name)
        self._has_published = True

    def _is_region(self) -> bool:
        return not self._is_listed and self._goal.maxSampleCount() > _MOST_GOALS_AT_ONCE

    def _draw(self) -> Any:
        state = self._space.allocate()
        self._goal.sampleGoal(state)
        self._drawn += 1
        return state

    def _admit(self, state: Any, name: str | None) -> Any:
        """The state, unless it is out of bounds. OMPL takes NaN to be within any."""
        if self._si.satisfiesBounds(state) and all(map(math.isfinite, self._space.to_reals(state))):
            return state
        if name:
            self.log(True, f"Skipping a {name} that is out of bounds, or not finite")
        return None
