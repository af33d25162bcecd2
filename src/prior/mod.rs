//! Edge priors: the probability that an edge is free, before it is checked.

mod counts;
pub(crate) mod parallel;
mod training;
pub(crate) mod tuning;

pub use counts::{Count, Counts};
pub use training::{Shard, Training};
pub use tuning::{Choice, CurvePoint, Tuning, closed_form_delta, tune};
mod hazard;
mod neighbourhood;

pub(crate) use hazard::Hazards;
pub use neighbourhood::from_neighbours;
