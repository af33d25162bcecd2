//! Counters that another thread can read while the planner runs.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::search::Statistics;

/// The planner's counts for the current query. Any thread may read them at any time.
#[derive(Debug)]
pub struct Progress {
    has_path: AtomicBool,
    best_cost: AtomicU64,
    vertices: AtomicU64,
    edges: AtomicU64,
    polls: AtomicU64,
    evaluations: AtomicU64,
    rewires: AtomicU64,
    expansions: AtomicU64,
    search_seconds: AtomicU64,
    evaluation_seconds: AtomicU64,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            has_path: false.into(),
            best_cost: f64::INFINITY.to_bits().into(),
            vertices: 0.into(),
            edges: 0.into(),
            polls: 0.into(),
            evaluations: 0.into(),
            rewires: 0.into(),
            expansions: 0.into(),
            search_seconds: 0.into(),
            evaluation_seconds: 0.into(),
        }
    }
}

impl Progress {
    /// Whether a path to the goal has been found.
    pub fn has_path(&self) -> bool {
        self.has_path.load(Relaxed)
    }

    /// The cost of the best path; infinite while there is none.
    pub fn best_cost(&self) -> f64 {
        f64::from_bits(self.best_cost.load(Relaxed))
    }

    /// The vertices of the roadmap, with the starts and goals.
    pub fn vertices(&self) -> u64 {
        self.vertices.load(Relaxed)
    }

    /// The edges of the roadmap. An undirected edge counts once.
    pub fn edges(&self) -> u64 {
        self.edges.load(Relaxed)
    }

    /// How often the stop condition has been asked.
    pub fn iterations(&self) -> u64 {
        self.polls.load(Relaxed)
    }

    /// The work done. Checks of states and of shortcuts count as evaluation time; everything
    /// else in `solve` counts as search time.
    pub fn statistics(&self) -> Statistics {
        let time =
            |seconds: &AtomicU64| Duration::from_secs_f64(f64::from_bits(seconds.load(Relaxed)));
        Statistics {
            evaluations: self.evaluations.load(Relaxed),
            rewires: self.rewires.load(Relaxed),
            expansions: self.expansions.load(Relaxed),
            search_time: time(&self.search_seconds),
            evaluation_time: time(&self.evaluation_seconds),
        }
    }

    pub(super) fn set_best_cost(&self, cost: Option<f64>) {
        self.best_cost
            .store(cost.unwrap_or(f64::INFINITY).to_bits(), Relaxed);
        self.has_path.store(cost.is_some(), Relaxed);
    }

    pub(super) fn set_iterations(&self, polls: u64) {
        self.polls.store(polls, Relaxed);
    }

    pub(super) fn set_size(&self, (vertices, edges): (usize, usize)) {
        self.vertices.store(vertices as u64, Relaxed);
        self.edges.store(edges as u64, Relaxed);
    }

    pub(super) fn set_statistics(&self, statistics: &Statistics) {
        self.evaluations.store(statistics.evaluations, Relaxed);
        self.rewires.store(statistics.rewires, Relaxed);
        self.expansions.store(statistics.expansions, Relaxed);
        self.search_seconds
            .store(statistics.search_time.as_secs_f64().to_bits(), Relaxed);
        self.evaluation_seconds
            .store(statistics.evaluation_time.as_secs_f64().to_bits(), Relaxed);
    }
}
