//! Time limits.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::ffi;

/// What a time limit is measured by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    Wall,
    /// The processor time of the calling thread, which other load on the machine does not stretch.
    Thread,
}

/// How long a planner may run.
#[derive(Debug, Clone, Copy)]
pub struct Limit {
    pub seconds: f64,
    pub clock: Clock,
    /// Whether to stop as soon as the problem has an exact solution. What a planner does to that
    /// solution afterwards is neither timed nor returned.
    pub first: bool,
}

impl Limit {
    pub fn wall(seconds: f64) -> Self {
        Self {
            seconds,
            clock: Clock::Wall,
            first: false,
        }
    }
}

/// A termination condition that reads the clock at every call.
pub(crate) struct Deadline {
    limit: Limit,
    pub(super) began: Instant,
    thread_began: f64,
    /// The bits of the wall time before which the limit cannot have been reached. The thread's
    /// clock takes a system call, and never runs faster than the wall's.
    earliest: AtomicU64,
    /// The seconds and the count of checks at which the result was taken.
    pub(super) stopped: OnceLock<(f64, u64)>,
}

impl Deadline {
    pub(super) fn new(limit: Limit) -> Self {
        Self {
            limit,
            earliest: AtomicU64::new(limit.seconds.to_bits()),
            stopped: OnceLock::new(),
            thread_began: ffi::threadSeconds(),
            began: Instant::now(),
        }
    }

    pub(super) fn elapsed(&self) -> f64 {
        match self.limit.clock {
            Clock::Wall => self.began.elapsed().as_secs_f64(),
            Clock::Thread => ffi::threadSeconds() - self.thread_began,
        }
    }

    pub(crate) fn stop(&self, checks: u64) {
        self.stopped.get_or_init(|| (self.elapsed(), checks));
    }

    pub(crate) fn passed(&self) -> bool {
        let wall = self.began.elapsed().as_secs_f64();
        if wall < f64::from_bits(self.earliest.load(Relaxed)) {
            return false;
        }
        let left = self.limit.seconds - self.elapsed();
        self.earliest.store((wall + left).to_bits(), Relaxed);
        left <= 0.0
    }
}
