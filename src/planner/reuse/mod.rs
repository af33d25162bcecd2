//! What later queries take from earlier ones.

mod path_library;

pub use path_library::PathLibrary;
