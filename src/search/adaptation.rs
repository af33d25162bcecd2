//! What a search learns for a strategy that adapts.

use std::ops::Range;
use std::time::Instant;

use super::check_cost::CheckTimer;
use super::posterior::Posterior;
use super::{Evaluator, LazyGraph, Outcome, Step, Strategy};
use crate::error::{Result, require};

#[derive(Clone, Debug, Default)]
pub(super) struct Adaptation {
    /// Whether both the event and the selector adapt.
    pub(super) is_automatic: bool,
    /// See [`Effort::goal_looks_enclosed`](super::Effort::goal_looks_enclosed).
    pub(super) goal_looks_enclosed: bool,
    /// The checks since the last one on a whole path.
    pub(super) checks_short_of_goal: u64,
    pub(super) posterior: Posterior,
    timer: CheckTimer,
}

impl Adaptation {
    pub(super) fn clear_query(&mut self) {
        self.posterior.clear_query();
        (self.goal_looks_enclosed, self.checks_short_of_goal) = (false, 0);
    }

    /// Begins a run, with `vertices` expanded or rewired so far. The strategy may be a new one.
    pub(super) fn resume(&mut self, strategy: &Strategy, vertices: u64) {
        self.is_automatic = strategy.is_automatic();
        if strategy.event.adapts() && strategy.check_cost.is_none() {
            self.timer.resume(Instant::now(), vertices);
        } else {
            self.timer.pause();
        }
        if !self.is_automatic {
            self.posterior.clear_query();
        } else if vertices == 0 && strategy.check_cost.is_some() {
            // Counts are to repeat, so no earlier query has a say.
            self.posterior = Posterior::default();
        }
    }

    /// Takes note of when a check ran.
    pub(super) fn time(&mut self, check: Range<Instant>, vertices: u64) {
        self.timer.record(check, vertices);
    }

    /// The measured cost of a check, in rewires.
    pub(super) fn check_cost(&self) -> f64 {
        self.timer.check_cost()
    }

    /// The prior of a step; calibrated, if the search is automatic.
    pub(super) fn prior(
        &self,
        step: &Step,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<f64> {
        let prior = prior_of(step, graph, world)?;
        Ok(if self.is_automatic {
            self.posterior.calibrate(prior)
        } else {
            prior
        })
    }

    /// Takes in what a check says of other edges. `is_last` is there if the subpath was a whole
    /// path, and says whether the step was its last unevaluated one.
    pub(super) fn learn(
        &mut self,
        step: &Step,
        prior: Option<f32>,
        outcome: Outcome,
        is_last: Option<bool>,
        graph: &LazyGraph,
    ) {
        let is_blocked = matches!(outcome, Outcome::Blocked | Outcome::VertexBlocked(_));
        self.goal_looks_enclosed = is_last == Some(true) && is_blocked;
        self.checks_short_of_goal = is_last.map_or(self.checks_short_of_goal + 1, |_| 0);
        if let Some(prior) = prior.filter(|prior| !prior.is_nan() && outcome != Outcome::Probed) {
            self.posterior
                .learn(step, prior.into(), !is_blocked, graph.graph());
        }
    }
}

/// The prior of a step, as the evaluator gives it.
pub(super) fn prior_of(step: &Step, graph: &LazyGraph, world: &mut impl Evaluator) -> Result<f64> {
    let prior = world.prior(step, graph)?;
    require!(
        (0.0..=1.0).contains(&prior),
        "the prior of the edge from vertex {} to {} is {prior}, which is not between 0 and 1",
        step.from.0,
        step.to.0
    );
    Ok(prior)
}
