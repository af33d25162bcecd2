//! What is asked of the planner, and where its answers go.

mod active;
mod request;

pub use active::{ActiveQuery, Break, Flow, checked_cost};
pub use request::Request;

use crate::Result;

/// What a query minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Nothing: the first path will do. A given roadmap still yields its shortest.
    FirstPath,
    /// The length.
    Length,
    /// The sum of [`Query::motion_cost`], with the costs of the two ends.
    Additive,
}

/// Whether there are goals beyond those that [`Query::next_goal`] has given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MoreGoals {
    /// There are none.
    None,
    /// `next_goal` may give more later. The planner waits if it has nothing else to do.
    Pending,
    /// [`Query::sample_goal`] gives as many as are wanted.
    Region,
}

/// How much a log line matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The course of a run.
    Info,
    /// Something that the user should look into.
    Warning,
}

/// A path that has been checked from end to end.
#[derive(Debug)]
#[non_exhaustive]
pub struct Solution<'a, State> {
    /// From a start to a goal: two states at least.
    pub states: &'a [State],
    /// Its cost under the objective.
    pub cost: f64,
    /// False if an earlier `solve` of this query has published it already.
    pub is_new: bool,
}

/// Starts, goals, an objective and a stop condition. [`Request`] is a
/// ready-made one.
///
/// Starts and goals add up over calls of `solve`, until `clear_query`. The planner validates
/// them, and ignores repeats. An error from any method ends `solve` and is returned from it.
#[expect(clippy::missing_errors_doc, reason = "said once, above")]
pub trait Query<State> {
    /// A start that has not been given yet.
    fn next_start(&mut self) -> Result<Option<State>>;

    /// A goal that has not been given yet. Asked often, so it must not wait.
    fn next_goal(&mut self) -> Result<Option<State>>;

    /// Whether more goals can be had. Asked before `next_goal`, so that none is missed.
    fn more_goals(&mut self) -> Result<MoreGoals> {
        Ok(MoreGoals::None)
    }

    /// One attempt to draw a state from the goal region.
    fn sample_goal(&mut self) -> Result<Option<State>> {
        Ok(None)
    }

    /// Whether to stop. Asked before every check of an edge or a sample, and every 256 steps of
    /// any other work, until it first says yes.
    fn should_stop(&mut self) -> Result<bool>;

    /// Receives each better path at once, and the best known one at the start of a repeated
    /// `solve`. Returns whether it is good enough to stop.
    fn publish(&mut self, _solution: &Solution<State>) -> Result<bool> {
        Ok(false)
    }

    /// What to minimise.
    fn objective(&self) -> Objective;

    /// The cost of a motion under [`Objective::Additive`]: not negative, but perhaps infinite. A
    /// first path on a growing roadmap is found without regard to cost.
    fn motion_cost(&mut self, _from: &State, _to: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// A lower bound on the cost of any path between two states, under [`Objective::Additive`].
    fn cost_bound(&mut self, _from: &State, _to: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// What it costs to begin at a start, under [`Objective::Additive`].
    fn initial_cost(&mut self, _start: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// What it costs to end at a goal, under [`Objective::Additive`].
    fn terminal_cost(&mut self, _goal: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// Receives a log line.
    fn log(&mut self, _level: Level, _message: &str) {}
}
