// The OMPL planner.
