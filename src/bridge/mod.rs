//! The cxx boundary: conversions, no logic.

#![expect(unsafe_code, reason = "calls to and from C++")]

mod ffi;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
pub(crate) mod tool;
