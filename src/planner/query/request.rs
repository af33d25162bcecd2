//! A ready-made query.

use std::time::{Duration, Instant};

use super::{Objective, Query, Solution};
use crate::Result;

/// A query with listed starts and goals and a time limit.
#[derive(Clone, Debug)]
pub struct Request<State> {
    starts: std::vec::IntoIter<State>,
    goals: std::vec::IntoIter<State>,
    deadline: Option<Instant>,
    threshold: Option<f64>,
}

impl<State> Request<State> {
    /// Asks for the first path from any start to any goal, however long that takes.
    #[must_use]
    pub fn new(starts: Vec<State>, goals: Vec<State>) -> Self {
        Self {
            starts: starts.into_iter(),
            goals: goals.into_iter(),
            deadline: None,
            threshold: None,
        }
    }

    /// Stops once this much time has passed, counted from now.
    #[must_use]
    pub fn within(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
        self
    }

    /// Goes on shortening the path until it is shorter than `threshold`; with 0, until the time
    /// is up.
    #[must_use]
    pub fn shorter_than(mut self, threshold: f64) -> Self {
        self.threshold = Some(threshold);
        self
    }
}

impl<State> Query<State> for Request<State> {
    fn next_start(&mut self) -> Result<Option<State>> {
        Ok(self.starts.next())
    }

    fn next_goal(&mut self) -> Result<Option<State>> {
        Ok(self.goals.next())
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline))
    }

    fn publish(&mut self, solution: &Solution<State>) -> Result<bool> {
        Ok(self
            .threshold
            .is_some_and(|threshold| solution.cost < threshold))
    }

    fn objective(&self) -> Objective {
        if self.threshold.is_some() {
            Objective::Length
        } else {
            Objective::FirstPath
        }
    }
}
