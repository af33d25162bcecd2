//! Generalized Lazy Search.

#[cfg(feature = "bridge")]
mod bridge;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
pub mod format;
pub mod graph;
pub mod planner;
pub mod prior;
pub mod search;

pub use error::{Error, Result};
