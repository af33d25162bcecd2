//! What is asked of the planner, and where its answers go.

mod active;
mod request;

pub use active::{ActiveQuery, Break, Flow, undercut};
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
    /// The costs of the motions and the two ends, joined by [`Query::combine_costs`]: the least
    /// clearance along the path, say.
    Combined,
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
    /// `sample_goal` has given what it promised, but may give others if it is asked again. The
    /// planner asks while it has no path.
    Retry,
    /// The goal cannot be sampled. The planner seeks states that pass [`Query::test_goal`].
    Implicit,
}

/// How a state stands to the goal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GoalTest {
    /// Whether a path may end there.
    pub reached: bool,
    /// How far it is from the goal, if that can be measured.
    pub distance: Option<f64>,
}

impl GoalTest {
    /// A distance that is not finite counts as unknown.
    #[must_use]
    pub fn new(reached: bool, distance: Option<f64>) -> Self {
        Self {
            reached,
            distance: distance.filter(|distance| distance.abs() < f64::MAX),
        }
    }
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
    /// From a start to a goal: two states at least, unless they are one and standing still is
    /// forbidden.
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

    /// Whether a state lies in the goal, and how far from it. With no distance, that to the nearest
    /// given goal counts.
    fn test_goal(&mut self, _state: &State) -> Result<GoalTest> {
        Ok(GoalTest::default())
    }

    /// Whether a path may join this start to this goal.
    fn allows_pair(&mut self, _start: &State, _goal: &State) -> Result<bool> {
        Ok(true)
    }

    /// Whether to stop. Asked before every check of an edge or a sample, and every 256 steps of
    /// any other work, until it first says yes.
    fn should_stop(&mut self) -> Result<bool>;

    /// Receives each better path at once, and the best known one at the start of a repeated
    /// `solve`. Returns whether it is good enough to stop.
    fn publish(&mut self, _solution: &Solution<State>) -> Result<bool> {
        Ok(false)
    }

    /// Under the parameter `approximate`, receives the path that came nearest to the goal, with
    /// the distance that is left, when `solve` ends with no better.
    fn publish_approximate(&mut self, _states: &[State], _distance: f64) -> Result<()> {
        Ok(())
    }

    /// What to minimise.
    fn objective(&self) -> Objective;

    /// The cost of a motion under [`Objective::Additive`] or [`Objective::Combined`]. It may be
    /// asked of a motion that collides. An infinite cost, or NaN, forbids the motion; a negative one
    /// counts in full in a path, but as 0 in the search of a roadmap. A first path on a growing
    /// roadmap is found without regard to cost.
    fn motion_cost(&mut self, _from: &State, _to: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// The cost of one stretch followed by another, under [`Objective::Combined`]. It must be no
    /// better than either.
    fn combine_costs(&mut self, first: f64, second: f64) -> Result<f64> {
        Ok(first.max(second))
    }

    /// Whether a greater cost is better, under [`Objective::Combined`].
    fn maximises(&self) -> bool {
        false
    }

    /// A lower bound on the cost of any path between two states, under [`Objective::Additive`].
    fn cost_bound(&mut self, _from: &State, _to: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// What it costs to begin at a start, where motions have costs.
    fn initial_cost(&mut self, _start: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// What it costs to end at a goal, where motions have costs.
    fn terminal_cost(&mut self, _goal: &State) -> Result<f64> {
        Ok(0.0)
    }

    /// Receives a log line.
    fn log(&mut self, _level: Level, _message: &str) {}
}
