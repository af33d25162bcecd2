//! What later queries take from earlier ones.

mod path_library;
mod prune;

pub use path_library::PathLibrary;
pub use prune::Pruning;
