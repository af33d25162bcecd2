//! The `Auto` event.

use super::{Effort, Event, Leaf};
use crate::Result;
use crate::search::check_cost::{CHEAP_CHECK, PAPER_CHECK_COST};

/// The rewires that searching past a blocked edge is taken to waste, against one check.
const WASTED_REWIRES: f64 = 4.0;
/// It waits for the goal while rewiring costs less than this share of checking.
const NEGLIGIBLE_SHARE: f64 = 0.02;
/// It fires on every edge while rewiring has cost more than this share of checking, and this many
/// rewires for each vertex. That bounds the time of a query with no path.
const MOST_SHARE: f64 = 0.5;
const MOST_REWIRES_PER_VERTEX: f64 = 0.25;
/// Expanding a vertex wastes nothing yet, so it is held against the wait as this part of a rewire.
const EXPANSION: f64 = 1.0 / 64.0;

/// [`SubpathExistence`](super::SubpathExistence), with a threshold that follows what checks and
/// rewires have cost.
///
/// It waits for the goal, as `LazySP` does, while rewires are negligible beside checks, and while
/// the checks at the goal's end keep failing. It fires on every edge, as LWA* does, where checks
/// are cheap or rewires have got out of hand. In between, the threshold falls as checks get dearer.
#[derive(Clone, Copy, Debug)]
pub struct Auto {
    /// At 0 it waits for the goal, and at 1 it fires on every edge.
    delta: f64,
    /// Whether a check costs less than its prior would.
    is_cheap: bool,
    /// The rewires up to which it waits for the goal because that looks enclosed.
    allowance: f64,
    /// The checks and the rewires when it last observed.
    seen: (u64, f64),
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            delta: delta(PAPER_CHECK_COST),
            is_cheap: false,
            allowance: 0.0,
            seen: (0, 0.0),
        }
    }
}

/// The probability at which a check wasted on a free subpath balances rewires wasted on a blocked one.
fn delta(check_cost: f64) -> f64 {
    if check_cost < CHEAP_CHECK {
        1.0
    } else {
        WASTED_REWIRES / (WASTED_REWIRES + check_cost)
    }
}

impl Event for Auto {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        Ok(leaf.probability <= self.delta)
    }

    fn fires_before_goal(&self) -> bool {
        self.delta > 0.0
    }

    fn uses_priors(&self) -> bool {
        self.delta < 1.0 && !self.is_cheap
    }

    fn adapts(&self) -> bool {
        true
    }

    fn observe(&mut self, effort: &Effort) {
        let (cost, checks) = (effort.check_cost, effort.checks as f64);
        let rewires = effort.rewires as f64 + EXPANSION * effort.expansions as f64;
        if effort.checks == 0 {
            self.allowance = if effort.goal_looks_enclosed {
                cost
            } else {
                0.0
            };
        } else if effort.checks != self.seen.0 && effort.goal_looks_enclosed {
            self.allowance = self.allowance.max(self.seen.1) + cost;
        }
        self.seen = (effort.checks, rewires);
        self.is_cheap = cost < CHEAP_CHECK;

        let most = MOST_SHARE * cost * checks + MOST_REWIRES_PER_VERTEX * effort.vertices as f64;
        // A blocked edge costs one rewire whatever the event.
        let negligible = (NEGLIGIBLE_SHARE * cost - 1.0) * checks;
        self.delta = if effort.rewires as f64 > most {
            1.0
        } else if rewires < self.allowance.max(negligible) {
            0.0
        } else {
            delta(cost)
        };
    }
}
