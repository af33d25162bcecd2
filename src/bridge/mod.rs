//! C++ calls Rust: conversions, no logic.

#![expect(unsafe_code, reason = "calls to and from C++")]
#![expect(
    clippy::unnecessary_box_returns,
    reason = "C++ can hold a Rust value only in a box"
)]

mod ffi;
mod guard;
mod planner;
#[cfg(feature = "cli")]
mod program;
mod query;
mod roadmap;
#[cfg(feature = "load")]
mod robot;
mod snapshot;
mod space;
mod strategy;
