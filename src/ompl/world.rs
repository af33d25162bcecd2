//! The Rust side of an OMPL validity checker.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

use parking_lot::RwLock;

use crate::collision;

/// Tells free states from blocked ones. Some planners call it from several threads.
pub trait Checker: Send + Sync {
    /// Whether `state`, which is within the bounds, is free.
    fn is_valid(&self, state: &[f64]) -> bool;

    /// The distance to the nearest obstacle, or zero if that is not known.
    fn clearance(&self, _state: &[f64]) -> f64 {
        0.0
    }
}

impl Checker for collision::Checker {
    fn is_valid(&self, state: &[f64]) -> bool {
        self.is_free(state)
    }

    fn clearance(&self, state: &[f64]) -> f64 {
        // A benchmark's log has no way to write infinity.
        Some(self.clearance(state))
            .filter(|it| it.is_finite())
            .unwrap_or(0.0)
    }
}

/// A checker that can be replaced, with the count and the time of its calls.
pub(crate) struct World {
    pub(super) checker: RwLock<Arc<dyn Checker>>,
    pub(super) timed: AtomicBool,
    checks: AtomicU64,
    nanoseconds: AtomicU64,
}

impl World {
    pub(super) fn new(checker: Arc<dyn Checker>) -> Self {
        Self {
            checker: RwLock::new(checker),
            timed: AtomicBool::new(false),
            checks: AtomicU64::new(0),
            nanoseconds: AtomicU64::new(0),
        }
    }

    pub(crate) fn is_valid(&self, state: &[f64]) -> bool {
        self.checks.fetch_add(1, Relaxed);
        let began = self.timed.load(Relaxed).then(Instant::now);
        let valid = self.checker.read().is_valid(state);
        if let Some(began) = began {
            let spent = u64::try_from(began.elapsed().as_nanos()).unwrap_or(u64::MAX);
            self.nanoseconds.fetch_add(spent, Relaxed);
        }
        valid
    }

    pub(crate) fn clearance(&self, state: &[f64]) -> f64 {
        self.checker.read().clearance(state)
    }

    pub(crate) fn checks(&self) -> u64 {
        self.checks.load(Relaxed)
    }

    pub(super) fn seconds(&self) -> f64 {
        self.nanoseconds.load(Relaxed) as f64 * 1e-9
    }
}
