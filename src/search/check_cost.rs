//! What a check costs, in rewires, as measured by the clock.

use std::ops::Range;
use std::time::Instant;

/// The paper's cost of an edge evaluation, in rewires. It stands until there is a measurement.
pub const PAPER_CHECK_COST: f64 = 29.04;
/// A check that costs fewer rewires than this is cheaper than the reasoning that could save it.
pub(super) const CHEAP_CHECK: f64 = 12.0;

/// The share of its weight that a measurement keeps each time another is made.
const MEMORY: f64 = 0.98;
/// A measurement counts for at most this many times the mean, so that a thread that was put to
/// sleep does not take that for the cost of its work.
const MOST_EXCESS: f64 = 8.0;
/// The search's own work for a check, in rewires: tracing the subpath, and choosing from it.
const OVERHEAD: f64 = 2.0;

/// The mean time of a unit of work. Recent units count the most.
#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    seconds: f64,
    units: f64,
}

impl Mean {
    fn add(&mut self, seconds: f64, units: f64) {
        let most = self
            .get()
            .map_or(seconds, |mean| MOST_EXCESS * mean * units);
        self.seconds = MEMORY * self.seconds + seconds.min(most);
        self.units = MEMORY * self.units + units;
    }

    fn get(self) -> Option<f64> {
        (self.seconds > 0.0).then(|| self.seconds / self.units)
    }
}

/// Times checks, and the search between them. It lasts from query to query.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CheckTimer {
    check: Mean,
    vertex: Mean,
    /// When the search last took over, and how many vertices it had handled by then.
    resumed: Option<(Instant, u64)>,
}

impl CheckTimer {
    /// Takes note that the search goes on from here, having expanded or rewired `vertices`.
    pub(super) fn resume(&mut self, now: Instant, vertices: u64) {
        self.resumed = Some((now, vertices));
    }

    /// Measures nothing until it is resumed.
    pub(super) fn pause(&mut self) {
        self.resumed = None;
    }

    /// Takes note of a check, and of the search that led to it.
    pub(super) fn record(&mut self, check: Range<Instant>, vertices: u64) {
        if let Some((since, before)) = self.resumed {
            let units = vertices.saturating_sub(before) as f64 + OVERHEAD;
            self.vertex.add((check.start - since).as_secs_f64(), units);
            self.check.add((check.end - check.start).as_secs_f64(), 1.0);
            self.resume(check.end, vertices);
        }
    }

    pub(super) fn check_cost(&self) -> f64 {
        let means = self.check.get().zip(self.vertex.get());
        means.map_or(PAPER_CHECK_COST, |(check, vertex)| check / vertex)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_cost_follows_the_times_and_shrugs_off_one_long_pause() {
        let (mut timer, mut now, mut vertices) = (CheckTimer::default(), Instant::now(), 0);
        timer.resume(now, 0);
        // Ten units of search take a microsecond.
        let mut cost_after = |checks, micros| {
            for _ in 0..checks {
                let began = now + Duration::from_micros(1);
                (now, vertices) = (began + Duration::from_micros(micros), vertices + 8);
                timer.record(began..now, vertices);
            }
            timer.check_cost()
        };
        assert!((cost_after(100, 5) - 50.0).abs() < 1e-6);
        assert!(cost_after(1, 100_000) < 60.0);
        assert!(cost_after(200, 500) > 4500.0);
    }
}
