//! The query during one `solve`: its termination condition, its objective and its counters.

use std::time::{Duration, Instant};

use super::{Level, Objective, Query};
use crate::error::{Error, Result, require};
use crate::planner::progress::Progress;
use crate::planner::settings::Settings;
use crate::search::Statistics;
use crate::space::{Properties, Space};

/// Why `solve` leaves what it is doing. Every part can be left at any `?` and resumed.
pub enum Break {
    /// The stop condition holds, or a path is good enough.
    Stopped,
    Failed(Error),
}

impl From<Error> for Break {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub type Flow<T> = Result<T, Break>;

/// Cheap steps between two questions of whether to stop.
const TICKS: u32 = 256;

pub struct ActiveQuery<'a, State> {
    pub user: &'a mut dyn Query<State>,
    pub objective: Objective,
    /// Those of the space.
    pub properties: &'a Properties,
    pub settings: &'a Settings,
    pub progress: &'a Progress,
    pub statistics: &'a mut Statistics,
    /// Whether the termination condition has held.
    pub stopped: bool,
    pub polls: u64,
    /// State checks and polls: a measure of effort that does not depend on the clock.
    pub work: u64,
    ticks: u32,
    /// When this `solve` began, and how long earlier ones of the query took.
    clock: (Instant, Duration),
}

impl<'a, State> ActiveQuery<'a, State> {
    pub fn new(
        user: &'a mut dyn Query<State>,
        properties: &'a Properties,
        settings: &'a Settings,
        progress: &'a Progress,
        statistics: &'a mut Statistics,
    ) -> Self {
        Self {
            objective: user.objective(),
            user,
            properties,
            settings,
            progress,
            stopped: false,
            polls: progress.iterations(),
            work: 0,
            ticks: 0,
            clock: (
                Instant::now(),
                statistics.search_time + statistics.evaluation_time,
            ),
            statistics,
        }
    }

    #[inline]
    pub fn should_stop(&mut self) -> Result<bool> {
        if !self.stopped {
            self.polls += 1;
            self.work += 1;
            self.stopped = self.user.should_stop()?;
        }
        Ok(self.stopped)
    }

    /// Asks whether to stop.
    #[inline]
    pub fn poll(&mut self) -> Flow<()> {
        if self.polls.is_multiple_of(64) {
            self.report();
        }
        if self.should_stop()? {
            Err(Break::Stopped)
        } else {
            Ok(())
        }
    }

    /// Counts a cheap step, and now and then asks whether to stop.
    #[inline]
    pub fn tick(&mut self) -> Flow<()> {
        self.ticks = (self.ticks + 1) % TICKS;
        if self.ticks == 0 { self.poll() } else { Ok(()) }
    }

    /// Brings the counters that other threads read up to date.
    pub fn report(&mut self) {
        let total = self.clock.1 + self.clock.0.elapsed();
        self.statistics.search_time = total.saturating_sub(self.statistics.evaluation_time);
        self.progress.set_statistics(self.statistics);
        self.progress.set_iterations(self.polls);
    }

    pub fn warn(&mut self, message: &str) {
        self.user.log(Level::Warning, message);
    }

    /// Makes checks outside the search, and counts their time as evaluation.
    #[inline]
    pub fn check<T>(&mut self, check: impl FnOnce() -> Result<T>) -> Result<T> {
        let began = Instant::now();
        let result = check();
        self.statistics.evaluation_time += began.elapsed();
        self.work += 1;
        result
    }

    pub fn is_valid(
        &mut self,
        space: &mut impl Space<State = State>,
        state: &State,
    ) -> Result<bool> {
        self.check(|| space.is_valid(state))
    }

    /// The cost of a motion under the objective.
    pub fn motion_cost(
        &mut self,
        space: &impl Space<State = State>,
        from: &State,
        to: &State,
    ) -> Result<f64> {
        match self.objective {
            Objective::Additive => checked_cost(self.user.motion_cost(from, to)?),
            _ => space.distance(from, to),
        }
    }
}

/// A cost as the search can use it. One that is negative or NaN would break its guarantees.
pub fn checked_cost(cost: f64) -> Result<f64> {
    require!(
        cost >= 0.0,
        "the objective gave the cost {cost}; costs must be 0 or more"
    );
    Ok(cost)
}
