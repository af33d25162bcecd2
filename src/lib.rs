//! Generalized Lazy Search.

#[cfg(feature = "bridge")]
mod bridge;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod format;
