//! A C++ query as the planner's.

use std::pin::Pin;

use super::ffi;
use super::guard::called;
use super::space::{Space, State};
use crate::Result;
use crate::planner::{self, GoalTest, Level, MoreGoals, Objective, Solution};

/// `host` makes its states in `space`.
pub struct Query<'a, 'b> {
    pub space: Space<'a>,
    pub host: Pin<&'b mut ffi::Query>,
}

impl<'a> planner::Query<State<'a>> for Query<'a, '_> {
    fn next_start(&mut self) -> Result<Option<State<'a>>> {
        // SAFETY: the host makes its states in this space.
        unsafe { self.space.adopt(self.host.as_mut().nextStart()) }
    }

    fn next_goal(&mut self) -> Result<Option<State<'a>>> {
        // SAFETY: as above.
        unsafe { self.space.adopt(self.host.as_mut().nextGoal()) }
    }

    fn sample_goal(&mut self) -> Result<Option<State<'a>>> {
        // SAFETY: as above.
        unsafe { self.space.adopt(self.host.as_mut().sampleGoal()) }
    }

    fn more_goals(&mut self) -> Result<MoreGoals> {
        Ok(match called(self.host.moreGoals())? {
            ffi::MoreGoals::Pending => MoreGoals::Pending,
            ffi::MoreGoals::Region => MoreGoals::Region,
            ffi::MoreGoals::Retry => MoreGoals::Retry,
            ffi::MoreGoals::Implicit => MoreGoals::Implicit,
            _ => MoreGoals::None,
        })
    }

    fn test_goal(&mut self, state: &State) -> Result<GoalTest> {
        let mut distance = f64::INFINITY;
        let reached = called(self.host.isGoal(state, &mut distance))?;
        Ok(GoalTest::new(reached, Some(distance)))
    }

    fn allows_pair(&mut self, start: &State, goal: &State) -> Result<bool> {
        called(self.host.allowsPair(start, goal))
    }

    fn should_stop(&mut self) -> Result<bool> {
        called(self.host.shouldStop())
    }

    fn publish(&mut self, solution: &Solution<State<'a>>) -> Result<bool> {
        let states: Vec<_> = solution.states.iter().map(State::address).collect();
        // SAFETY: `solution` keeps the states alive.
        called(unsafe { self.host.as_mut().publish(&states, solution.is_new) })
    }

    fn publish_approximate(&mut self, states: &[State<'a>], distance: f64) -> Result<()> {
        let addresses: Vec<_> = states.iter().map(State::address).collect();
        // SAFETY: `states` keeps them alive.
        called(unsafe { self.host.as_mut().publishApproximate(&addresses, distance) })
    }

    fn maximises(&self) -> bool {
        self.host.maximises()
    }

    fn combine_costs(&mut self, first: f64, second: f64) -> Result<f64> {
        called(self.host.combineCosts(first, second))
    }

    fn objective(&self) -> Objective {
        match self.host.objective() {
            ffi::Objective::Length => Objective::Length,
            ffi::Objective::Additive => Objective::Additive,
            ffi::Objective::Combined => Objective::Combined,
            _ => Objective::FirstPath,
        }
    }

    fn motion_cost(&mut self, from: &State, to: &State) -> Result<f64> {
        called(self.host.motionCost(from, to))
    }

    fn cost_bound(&mut self, from: &State, to: &State) -> Result<f64> {
        called(self.host.costBound(from, to))
    }

    fn initial_cost(&mut self, start: &State) -> Result<f64> {
        called(self.host.initialCost(start))
    }

    fn terminal_cost(&mut self, goal: &State) -> Result<f64> {
        called(self.host.terminalCost(goal))
    }

    fn log(&mut self, level: Level, message: &str) {
        // If the log's handler throws, C++ throws that again when `solve` returns.
        drop(self.host.log(level == Level::Warning, message));
    }
}
