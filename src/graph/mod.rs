//! Flat storage for graphs and roadmaps.

mod adjacency;
mod counts;
mod ids;
mod neighbours;
mod roadmap;

pub use adjacency::{Edge, Graph};
pub use counts::{Count, Counts};
pub(crate) use ids::narrow;
pub use ids::{ArcId, EdgeId, VertexId};
pub(crate) use neighbours::Neighbours;
pub use roadmap::Roadmap;

/// Rounds to single precision, for values that steer a search but never enter a path's cost.
#[expect(clippy::cast_possible_truncation, reason = "rounding is the purpose")]
pub(crate) fn single(value: f64) -> f32 {
    value as f32
}
