//! The picture of a robot among its obstacles.

use super::plan::Plan;
use super::{arm, viewer};
use crate::Result;
use crate::collision::{Checker, RobotSpace};
use crate::motion::Refusal;
use crate::robot::Trajectory;

/// A robot in its scene, and the path that it takes or the reason why it takes none.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    name: &'a str,
    checker: &'a Checker,
    start: &'a [f64],
    goal: Option<&'a [f64]>,
    path: &'a [Vec<f64>],
    trajectory: Option<&'a Trajectory>,
    refusal: Option<&'a Refusal>,
}

impl<'a> Picture<'a> {
    /// The robot of a checker at its start.
    #[must_use]
    pub fn new(name: &'a str, checker: &'a Checker, start: &'a [f64]) -> Self {
        Self {
            name,
            checker,
            start,
            goal: None,
            path: &[],
            trajectory: None,
            refusal: None,
        }
    }

    /// Adds a goal, which shows if there is no path.
    #[must_use]
    pub fn with_goal(mut self, goal: &'a [f64]) -> Self {
        self.goal = Some(goal);
        self
    }

    /// Adds the waypoints.
    #[must_use]
    pub fn with_path(mut self, path: &'a [Vec<f64>]) -> Self {
        self.path = path;
        self
    }

    /// Has the page play this trajectory of the path, in real time.
    #[must_use]
    pub fn with_trajectory(mut self, trajectory: &'a Trajectory) -> Self {
        self.trajectory = Some(trajectory);
        self
    }

    /// Has the page show the state that was refused, with what collides in red.
    #[must_use]
    pub fn with_refusal(mut self, refusal: &'a Refusal) -> Self {
        self.refusal = Some(refusal);
        self
    }

    /// A page that plays the path in 3-D, and needs no other file and no network.
    ///
    /// # Errors
    /// If a state is not one of the checker's group.
    pub fn html(&self) -> Result<String> {
        let space = RobotSpace::new(self.checker.clone());
        let plan = self.plan(&space)?;
        Ok(viewer::page(
            self.checker,
            &plan,
            self.trajectory,
            self.refusal,
        ))
    }

    /// The robot along its path, from the side and from above.
    ///
    /// # Errors
    /// As [`html`](Self::html).
    pub fn svg(&self) -> Result<String> {
        let space = RobotSpace::new(self.checker.clone());
        Ok(arm::draw(self.checker, &self.plan(&space)?))
    }

    fn plan<'b>(&'b self, space: &'b RobotSpace) -> Result<Plan<'b>> {
        let goal = self.path.last().map(Vec::as_slice).or(self.goal);
        let ends = [self.start, goal.unwrap_or(self.start)].map(Vec::from);
        let points = self.trajectory.iter().flat_map(|it| &it.points);
        (ends.iter().chain(self.path))
            .chain(points.map(|point| &point.positions))
            .chain(self.refusal.map(|it| &it.state))
            .try_for_each(|state| self.checker.group().check(state))?;
        Ok(Plan {
            name: self.name,
            space,
            ends,
            path: self.path,
        })
    }
}
