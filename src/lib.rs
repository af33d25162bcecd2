//! Generalized Lazy Search (Mandalika, Choudhury, Salzman and Srinivasa, ICAPS 2019): the shortest
//! collision-free path on a roadmap, with few collision checks and little search.
//!
//! - [`planner`] plans motions in a [`Space`](space::Space). Begin at [`planner::Planner`].
//! - [`search`] is the algorithm, on any graph. Begin at [`search::Search`].
//! - [`graph`] stores graphs and roadmaps.
//! - [`prior`] learns which edges tend to be free, and tunes the search to that.
//! - [`robot`] describes a robot and moves its links.
//! - `collision`, with the feature of that name, checks a robot in a scene, and offers the two as a
//!   space to plan in.
//! - `load`, with the feature of that name, reads robots, scenes, meshes and point clouds.
//! - `motion` and `draw`, with that feature too, plan to poses and under constraints, and draw the path.
//! - [`format`](mod@format) reads and writes roadmaps.
//!
//! With `default-features = false` the crate needs no OMPL and no C++ compiler.

#[cfg(feature = "bridge")]
mod bridge;
#[cfg(feature = "collision")]
pub mod collision;
#[cfg(feature = "collision")]
pub mod draw;
mod error;
pub mod format;
pub mod graph;
#[cfg(feature = "load")]
pub mod load;
#[cfg(feature = "collision")]
pub mod motion;
pub mod planner;
pub mod prior;
pub mod robot;
pub mod search;
pub mod space;

// The parts of the `gls` program. Those that are public are so for this package's tests and benchmarks.
#[cfg(feature = "cli")]
mod benchmark;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod ompl;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod problem;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod stats;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod study;

pub use error::{Error, Result};

/// Makes the manual's samples doctests.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
