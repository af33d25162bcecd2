//! A query from one start to some goals.

use std::time::{Duration, Instant};

use super::goals::Goals;
use crate::Result;
use crate::planner::{GoalTest, Level, MoreGoals, Objective, Planner, Query, Solution, Status};
use crate::space::Space;

/// The share of the time after which a query with no path seeks to come near the goal. That costs
/// checks, which most queries need not pay for.
pub(crate) const EXACT_SHARE: f64 = 0.9;

/// Asks for a path from a start to any of some [`Goals`].
pub struct MotionQuery<'a> {
    start: Option<Vec<f64>>,
    goals: Goals,
    began: Instant,
    limit: Option<Duration>,
    /// When to stop if there is still no path.
    patience: Option<Duration>,
    improves: bool,
    /// Whether the planner has found no valid goal state, and can only draw near to the goal.
    is_implicit: bool,
    interrupt: Option<Box<dyn FnMut() -> Result<bool> + Send + 'a>>,
    warnings: Vec<String>,
}

impl<'a> MotionQuery<'a> {
    /// Asks for the first path, however long that takes.
    #[must_use]
    pub fn new(start: Vec<f64>, goals: Goals) -> Self {
        Self {
            start: Some(start),
            goals,
            began: Instant::now(),
            limit: None,
            patience: None,
            improves: false,
            is_implicit: false,
            interrupt: None,
            warnings: Vec::new(),
        }
    }

    /// Stops once this much time has passed, counted from now.
    #[must_use]
    pub fn within(mut self, limit: Duration) -> Self {
        (self.began, self.limit) = (Instant::now(), Some(limit));
        self
    }

    /// Whether to go on shortening the path until the time is up.
    #[must_use]
    pub fn improving(mut self, improves: bool) -> Self {
        self.improves = improves;
        self
    }

    /// Also stops when `interrupt` says so. It is asked very often.
    #[must_use]
    pub fn until(mut self, interrupt: impl FnMut() -> Result<bool> + Send + 'a) -> Self {
        self.interrupt = Some(Box::new(interrupt));
        self
    }

    /// Runs a planner on it. If there is no path by the last tenth of the time, that is spent with
    /// the parameter `approximate` on, so that [`Planner::approximation`] tells how near it came.
    ///
    /// # Errors
    /// As [`Planner::solve`].
    pub fn solve<S>(&mut self, planner: &mut Planner<S>) -> Result<Status>
    where
        S: Space<State = Vec<f64>>,
    {
        let approximate = planner.get("approximate")?;
        self.patience = self.limit.map(|limit| limit.mul_f64(EXACT_SHARE));
        let mut status = planner.solve(self);
        let is_late = (self.patience.take()).is_some_and(|it| self.began.elapsed() >= it);
        if is_late
            && matches!(
                status,
                Ok(Status::Stopped | Status::InvalidGoal | Status::Approximate)
            )
        {
            self.is_implicit = self.goals.has_regions() && status == Ok(Status::InvalidGoal);
            planner.set("approximate", "1")?;
            status = planner.solve(self);
            planner.set("approximate", &approximate)?;
        }
        if planner.path().is_none() {
            self.warnings.extend(self.goals.failure());
        }
        status
    }

    /// The goals, with what sampling has found out about them.
    #[must_use]
    pub fn goals(&self) -> &Goals {
        &self.goals
    }

    /// The planner's warnings, and why a goal region gave no state if that left no path.
    #[must_use]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Query<Vec<f64>> for MotionQuery<'_> {
    fn next_start(&mut self) -> Result<Option<Vec<f64>>> {
        Ok(self.start.take())
    }

    fn next_goal(&mut self) -> Result<Option<Vec<f64>>> {
        Ok(self.goals.next_listed())
    }

    fn more_goals(&mut self) -> Result<MoreGoals> {
        Ok(if self.is_implicit {
            MoreGoals::Implicit
        } else if self.goals.has_regions() {
            MoreGoals::Region
        } else {
            MoreGoals::None
        })
    }

    fn sample_goal(&mut self) -> Result<Option<Vec<f64>>> {
        Ok(self.goals.sample())
    }

    fn test_goal(&mut self, state: &Vec<f64>) -> Result<GoalTest> {
        let distance = self.goals.distance(state);
        Ok(GoalTest::new(
            distance.is_some_and(|it| it <= 0.0),
            distance,
        ))
    }

    fn should_stop(&mut self) -> Result<bool> {
        if (self.patience.or(self.limit)).is_some_and(|limit| self.began.elapsed() >= limit) {
            return Ok(true);
        }
        self.interrupt
            .as_mut()
            .map_or(Ok(false), |interrupt| interrupt())
    }

    fn publish(&mut self, _: &Solution<Vec<f64>>) -> Result<bool> {
        self.patience = None;
        Ok(!self.improves)
    }

    fn objective(&self) -> Objective {
        Objective::Length
    }

    fn log(&mut self, level: Level, message: &str) {
        let message = || format!("GLS: {message}");
        if level == Level::Warning && !self.warnings.contains(&message()) {
            self.warnings.push(message());
        }
    }
}
