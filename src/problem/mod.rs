//! Problems put together from their files, and the way to solve each.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

mod arm;
mod folder;
mod grid;
mod map;
mod solve;
mod task;
#[cfg(test)]
mod tests;
mod timing;

pub use arm::{Arm, ArmTask, Case};
pub use folder::{free_cases, load_folder};
pub(crate) use grid::Grid;
pub use map::Map;
pub use solve::{Options, Solved, solve};
pub use task::Task;
pub use timing::Timing;
