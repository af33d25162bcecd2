//! An edge as events, selectors and evaluators see it.

use crate::graph::{ArcId, VertexId};

/// An edge of a subpath, in its direction of travel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Where it starts.
    pub from: VertexId,
    /// Where it ends.
    pub to: VertexId,
    /// The edge and the direction.
    pub arc: ArcId,
    /// The edge's weight.
    pub length: f64,
    /// The probability that it is free. It is 1 once the edge is evaluated, and whenever
    /// neither the event nor the selector uses priors. Under [`Strategy::auto`](super::Strategy::auto)
    /// it follows the verdicts.
    pub prior: f64,
    /// Whether it is known to be free.
    pub evaluated: bool,
    /// How many times its evaluation has ended in [`Outcome::Probed`](super::Outcome::Probed).
    pub probes: u8,
}
