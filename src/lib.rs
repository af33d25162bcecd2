//! Generalized Lazy Search.

pub mod format;
