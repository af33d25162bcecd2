//! Edge priors: the probability that an edge is free, before it is checked.

mod choice;
mod closed_form;
mod hazard;
mod neighbourhood;
pub(crate) mod parallel;
mod training;
pub(crate) mod tuning;

pub use crate::graph::{Count, Counts};
pub use choice::Choice;
pub use closed_form::closed_form_delta;
pub(crate) use hazard::Hazards;
pub use neighbourhood::from_neighbours;
pub use training::{Shard, Training};
pub use tuning::{CurvePoint, Tuning, tune};
