//! The query during one `solve`: its termination condition, its objective and its counters.

use std::time::{Duration, Instant};

use super::{Level, Objective, Query};
use crate::error::{Error, Result};
use crate::graph::narrow;
use crate::planner::progress::Progress;
use crate::planner::settings::Settings;
use crate::search::{Side, Statistics};
use crate::space::probe::Probe;
use crate::space::workers::{Ticket, Turn, Workers};
use crate::space::{Check, Properties, Space};

/// Why `solve` leaves what it is doing. Every part can be left at any `?` and resumed.
pub enum Break {
    /// The stop condition holds, or a path is good enough.
    Stopped,
    /// A verdict has turned out wrong, so all are in doubt.
    Stale,
    /// The path that was found joins a start and a goal that must not be joined.
    ForbiddenPair,
    /// The space has a range with no end, in which nothing can be checked or sampled.
    Unbounded,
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
/// Reading the clock would slow checks that are as quick as this, so one in so many of them is timed.
const QUICK: Duration = Duration::from_micros(2);
const TIMED: u32 = 8;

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
    pub workers: Workers,
    ticks: u32,
    /// How many checks the next one that is timed stands for, and how many of them have been made.
    untimed: (u32, u32),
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
            workers: Workers::new(settings.threads()),
            ticks: 0,
            untimed: (1, 0),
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
            self.workers.watch()?;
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

    /// Makes a check on this thread, and counts its time as evaluation.
    #[inline]
    pub fn make<S: Space<State = State>>(
        &mut self,
        space: &mut S,
        motion: (&State, &State),
        check: Check,
    ) -> Result<Probe> {
        let batch = self.properties.batch;
        self.untimed.1 += 1;
        if self.untimed.1 < self.untimed.0 {
            return check.make(space, motion, batch);
        }
        let began = Instant::now();
        let found = check.make(space, motion, batch)?;
        let (time, weight) = (began.elapsed(), self.untimed.0);
        let calls = found
            .checks
            .div_ceil(narrow(batch.clamp(1, 1 << 16)))
            .max(1);
        self.untimed = (if time < QUICK * calls { TIMED } else { 1 }, 0);
        // One that is slow among quick ones may only have been interrupted.
        let time = time + (weight - 1) * time.min(QUICK * calls);
        self.statistics.evaluation_time += time;
        if self.workers.may_grow() {
            self.workers.note(time, weight * calls);
        }
        Ok(found)
    }

    /// Hands a check to the other threads, if there are any.
    #[inline]
    pub fn submit<S: Space<State = State>>(
        &mut self,
        space: &S,
        (from, to): (&State, &State),
        check: Check,
        turn: Turn,
    ) -> Result<Option<Ticket>> {
        if self.workers.appetite() == 0 {
            return Ok(None);
        }
        match space.delegate(from, to, check)? {
            Some(job) => Ok(Some(self.workers.submit(job, turn))),
            None => self.workers.dismiss().map(|()| None),
        }
    }

    /// The verdict of a check that may have been [submitted](Self::submit).
    #[inline]
    pub fn redeem<S: Space<State = State>>(
        &mut self,
        ticket: Option<&Ticket>,
        space: &mut S,
        motion: (&State, &State),
        check: Check,
    ) -> Result<Probe> {
        if let Some(ticket) = ticket {
            let began = Instant::now();
            let verdict = self.workers.wait(ticket)?;
            let time = began.elapsed();
            self.statistics.evaluation_time += time;
            self.workers.note_wait(time);
            if let Some(free) = verdict {
                return Ok(check.outcome(free, self.properties.batch));
            }
        }
        self.make(space, motion, check)
    }

    pub fn is_valid(
        &mut self,
        space: &mut impl Space<State = State>,
        state: &State,
    ) -> Result<bool> {
        self.check(|| space.is_valid(state))
    }

    /// Whether the user's code prices motions.
    pub fn has_costs(&self) -> bool {
        matches!(self.objective, Objective::Additive | Objective::Combined)
    }

    /// Turns the user's cost into the planner's, which is always minimised, and back.
    pub fn signed(&self, cost: f64) -> f64 {
        match cost {
            _ if cost.is_nan() => f64::INFINITY,
            _ if self.objective == Objective::Combined && self.user.maximises() => -cost,
            _ => cost,
        }
    }

    /// What it costs to begin or end at a state.
    pub fn end_cost(&mut self, state: &State, side: Side) -> Result<f64> {
        let cost = match side {
            _ if !self.has_costs() => 0.0,
            Side::Start => self.user.initial_cost(state)?,
            Side::Goal => self.user.terminal_cost(state)?,
        };
        Ok(self.signed(cost))
    }

    /// The cost of stretches with these costs, one after the other. There must be one at least.
    pub fn total(&mut self, costs: impl IntoIterator<Item = f64>) -> Result<f64> {
        let mut costs = costs.into_iter();
        let first = costs.next().unwrap_or_default();
        costs.try_fold(first, |sum, cost| {
            if self.objective != Objective::Combined {
                return Ok(sum + cost);
            }
            let (first, second) = (self.signed(sum), self.signed(cost));
            let combined = self.user.combine_costs(first, second)?;
            Ok(self.signed(combined))
        })
    }
}

/// The cost that is better than `cost` by a share of its size.
pub fn undercut(cost: f64, share: f64) -> f64 {
    if cost.is_finite() {
        cost - share * cost.abs()
    } else {
        cost
    }
}
