//! Keeps the search's event and selector in step with the parameters.

use crate::planner::settings::Settings;
use crate::search::{Strategy, event, selector};

/// The automatic threshold of `subpath_existence` in each phase.
const GIVEN_DELTA: f64 = 0.01;
const CONNECT_DELTA: f64 = 0.3;
const DENSIFY_DELTA: f64 = 0.1;

/// What the search is being used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Given,
    Connect,
    Densify,
}

/// Installs the named event and selector. The user's own have no name, and stay.
pub fn install(strategy: &mut Strategy, settings: &Settings, phase: Phase) {
    let delta = settings.delta.unwrap_or(match phase {
        Phase::Given => GIVEN_DELTA,
        Phase::Connect => CONNECT_DELTA,
        Phase::Densify => DENSIFY_DELTA,
    });
    if let Some(event) = event::named(settings.event, settings.depth, delta) {
        strategy.event = event;
    }
    if let Some(selector) = selector::named(settings.selector) {
        strategy.selector = selector;
    }
}
