//! Points, poses and shapes in single precision, with a SIMD lane for each of eight states.
#![expect(
    clippy::inline_always,
    reason = "code gets the chosen instruction set only by being inlined into `vectorize`"
)]

mod kinematics;
pub(super) mod lanes;
mod shapes;

pub use kinematics::Program;
pub use shapes::{Boxes, Sphere, Target, facet_squared};

/// The states in a batch.
pub const LANES: usize = 8;
/// More than the relative error that one step of the kinematics, or one change of frame, can add.
pub const ROUNDING: f64 = 1e-6;
