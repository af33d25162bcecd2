//! Rust calls C++: OMPL's problems, planners and benchmark, Assimp and FCL.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

pub(crate) mod assimp;
mod deadline;
pub mod fcl;
pub(crate) mod ffi;
mod messages;
mod planner;
mod problem;
pub mod rigid;
mod space;
mod world;

use std::num::NonZeroU32;

pub use deadline::{Clock, Limit};
pub use messages::take_messages;
pub(crate) use planner::RunPath;
pub use planner::{Edge, Outcome, Planner, keywords};
pub use problem::Problem;
pub use world::Checker;

/// The values of a state, in the order of OMPL's `copyToReals`.
pub type State = Vec<f64>;

/// Fixes the random numbers of every problem and planner that is made from now on.
pub fn seed(seed: u32) {
    // OMPL takes no zero.
    ffi::setSeed(NonZeroU32::new(seed).unwrap_or(NonZeroU32::MAX).get());
}

/// The seed that OMPL started from, which by default it takes from the clock.
pub fn first_seed() -> u32 {
    ffi::firstSeed()
}

/// The memory that C++ and Rust hold on the heap; zero where the C library does not tell.
pub fn heap_bytes() -> usize {
    ffi::heapBytes()
}
