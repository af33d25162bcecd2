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
///
/// `auto` adapts on a given roadmap. On a growing one it is `subpath_existence`, and beside any
/// event that does not adapt the selector `auto` is `fail_fast`.
pub fn install(strategy: &mut Strategy, settings: &Settings, phase: Phase) {
    let delta = settings.delta.unwrap_or(match phase {
        Phase::Given => GIVEN_DELTA,
        Phase::Connect => CONNECT_DELTA,
        Phase::Densify => DENSIFY_DELTA,
    });
    let event = match settings.event() {
        "auto" if phase != Phase::Given => "subpath_existence",
        name => name,
    };
    let selector = match settings.selector {
        "auto" if event != "auto" => "fail_fast",
        name => name,
    };
    if let Some(event) = event::named(event, settings.depth, delta) {
        strategy.event = event;
    }
    if let Some(selector) = selector::named(selector) {
        strategy.selector = selector;
    }
}
