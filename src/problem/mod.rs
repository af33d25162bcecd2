//! Problems put together from their files, and the way to solve each.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

mod arm;
mod folder;
mod map;
mod solve;
mod task;
#[cfg(test)]
mod tests;

pub use arm::{Arm, Case};
pub use folder::{free_cases, load_folder};
pub use map::Map;
pub use solve::{Options, solve};
pub use task::Task;
