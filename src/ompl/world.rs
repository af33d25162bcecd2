//! The Rust side of an OMPL validity checker.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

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

    /// What can check its motions in batches, and prove them.
    fn prover(&self) -> Option<&collision::Checker> {
        None
    }
}

impl Checker for collision::Checker {
    fn prover(&self) -> Option<&collision::Checker> {
        Some(self)
    }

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
    /// The nanoseconds for which each check sleeps, and for which it spins.
    pub(super) delays: [AtomicU64; 2],
    checks: AtomicU64,
    nanoseconds: AtomicU64,
}

impl World {
    pub(super) fn new(checker: Arc<dyn Checker>) -> Self {
        Self {
            checker: RwLock::new(checker),
            timed: AtomicBool::new(false),
            delays: Default::default(),
            checks: AtomicU64::new(0),
            nanoseconds: AtomicU64::new(0),
        }
    }

    pub(crate) fn is_valid(&self, state: &[f64]) -> bool {
        self.checks.fetch_add(1, Relaxed);
        let began = self.timed.load(Relaxed).then(Instant::now);
        self.linger();
        let valid = self.checker.read().is_valid(state);
        if let Some(began) = began {
            let spent = u64::try_from(began.elapsed().as_nanos()).unwrap_or(u64::MAX);
            self.nanoseconds.fetch_add(spent, Relaxed);
        }
        valid
    }

    fn linger(&self) {
        let [sleep, spin] =
            (self.delays.each_ref()).map(|it| Duration::from_nanos(it.load(Relaxed)));
        if !sleep.is_zero() {
            std::thread::sleep(sleep);
        }
        if !spin.is_zero() {
            let began = Instant::now();
            while began.elapsed() < spin {}
        }
    }

    pub(crate) fn clearance(&self, state: &[f64]) -> f64 {
        self.checker.read().clearance(state)
    }

    /// A prover's answer. With none, no motion passes the validator that asks.
    fn ask(&self, checks: usize, question: impl FnOnce(&collision::Checker) -> bool) -> bool {
        self.checks.fetch_add(checks as u64, Relaxed);
        self.checker.read().prover().is_some_and(question)
    }

    pub(crate) fn batch(&self) -> u32 {
        let batch = self.checker.read().prover().map(collision::Checker::batch);
        batch.and_then(|batch| batch.try_into().ok()).unwrap_or(1)
    }

    pub(crate) fn proves(&self) -> bool {
        self.ask(0, |_| true)
    }

    pub(crate) fn are_free_between(&self, from: &[f64], to: &[f64], fractions: &[f64]) -> bool {
        self.ask(fractions.len(), |it| {
            it.are_free_between(from, to, fractions)
        })
    }

    pub(crate) fn are_samples_free(&self, from: &[f64], to: &[f64], segments: u32) -> bool {
        self.ask(segments as usize, |it| {
            it.are_samples_free(from, to, segments)
        })
    }

    pub(crate) fn prove(&self, from: &[f64], to: &[f64]) -> bool {
        self.ask(0, |it| it.prove(from, to) == collision::Proof::Free)
    }

    pub(crate) fn checks(&self) -> u64 {
        self.checks.load(Relaxed)
    }

    pub(super) fn seconds(&self) -> f64 {
        self.nanoseconds.load(Relaxed) as f64 * 1e-9
    }
}
