"""A program for the `ompl` wheel, in which one line picks GLS."""

from ompl import base as ob
from ompl import geometric as og

from gls_planner.ompl import GLS

space, bounds = ob.SE2StateSpace(), ob.RealVectorBounds(2)
bounds.setLow(0)
bounds.setHigh(1)
space.setBounds(bounds)
setup = og.SimpleSetup(space)
setup.setStateValidityChecker(lambda state: abs(state.getX() - 0.5) > 0.1 or state.getY() > 0.8)

start, goal = space.allocState(), space.allocState()
for state, x, yaw in (start, 0.1, 0.0), (goal, 0.9, 1.5):
    state.setXY(x, 0.1)
    state.setYaw(yaw)
setup.setStartAndGoalStates(start, goal)

setup.setPlanner(GLS(setup.getSpaceInformation()))
if setup.solve(1.0) and setup.haveExactSolutionPath():
    print(f"Solved: a path of length {setup.getSolutionPath().length():.3f}")
