//! The search's view of the world.

use super::{LazyGraph, Step};
use crate::Result;
use crate::graph::VertexId;

/// What one evaluation found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The edge is free.
    Free,
    /// The edge is blocked.
    Blocked,
    /// This end of the edge is blocked, and so is every edge that touches it.
    VertexBlocked(VertexId),
    /// Part of the edge was checked and is free. The evaluation goes on when the edge is next
    /// selected; it must end within 250 rounds.
    Probed,
}

/// Tells the search what is in the world. A closure from [`Step`] to "is it free?" is one.
///
/// An error from any method ends the run at once and leaves the edge as it was. The next run
/// resumes.
pub trait Evaluator {
    /// Checks an edge.
    ///
    /// # Errors
    /// Whatever the implementation chooses.
    fn evaluate(&mut self, step: &Step) -> Result<Outcome>;

    /// The probability that an unevaluated edge is free. `graph` has the verdicts so far.
    ///
    /// # Errors
    /// Whatever the implementation chooses.
    fn prior(&mut self, _step: &Step, _graph: &LazyGraph) -> Result<f64> {
        Ok(0.5)
    }

    /// Whether it wants [`Self::look_ahead`] to be called.
    fn looks_ahead(&self) -> bool {
        false
    }

    /// Hears, before an evaluation, of the subpath's other unevaluated edges, with those that the
    /// selector is likeliest to want next first. It may begin to check them on other threads, and
    /// return the place of one that it knows to be blocked. The search then takes that one
    /// instead, if the path cannot depend on it.
    ///
    /// # Errors
    /// Whatever the implementation chooses.
    fn look_ahead(&mut self, _likely: &[Step]) -> Result<Option<usize>> {
        Ok(None)
    }

    /// Whether to stop. Asked before every evaluation, and after every 256 vertices that are
    /// expanded or repaired.
    ///
    /// # Errors
    /// Whatever the implementation chooses.
    fn should_stop(&mut self) -> Result<bool> {
        Ok(false)
    }
}

impl<F: FnMut(&Step) -> bool> Evaluator for F {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        Ok(if self(step) {
            Outcome::Free
        } else {
            Outcome::Blocked
        })
    }
}
