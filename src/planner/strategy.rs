//! Keeps the search's event and selector in step with the parameters.

use super::Space;
use super::run::Run;
use crate::search::{event, selector};

/// The automatic threshold of `subpath_existence` in each phase.
const GIVEN_DELTA: f64 = 0.01;
const CONNECT_DELTA: f64 = 0.3;
const DENSIFY_DELTA: f64 = 0.1;

/// What the search is being used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Given,
    Connect,
    Densify,
}

#[derive(Debug, Default)]
pub(super) struct Switch {
    phase: Option<Phase>,
}

impl Switch {
    /// Makes the next phase read the parameters again.
    pub(super) fn reset(&mut self) {
        self.phase = None;
    }

    /// Installs the named event and selector. The user's own have no name, and stay.
    pub(super) fn enter<S: Space>(&mut self, phase: Phase, run: &mut Run<S>) {
        if self.phase.replace(phase) == Some(phase) {
            return;
        }
        let delta = run.settings.delta.unwrap_or(match phase {
            Phase::Given => GIVEN_DELTA,
            Phase::Connect => CONNECT_DELTA,
            Phase::Densify => DENSIFY_DELTA,
        });
        if let Some(event) = event::named(run.settings.event, run.settings.depth, delta) {
            run.gls.strategy.event = event;
        }
        if let Some(selector) = selector::named(run.settings.selector) {
            run.gls.strategy.selector = selector;
        }
    }
}
