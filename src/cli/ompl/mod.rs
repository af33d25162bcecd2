//! OMPL's problems and planners, for the program to drive from Rust.

mod planner;
mod problem;
mod world;

use std::num::NonZeroU32;

use parking_lot::Mutex;

use crate::bridge::tool::ffi;
pub use planner::{Clock, Edge, Limit, Outcome, Planner, keywords};
pub(crate) use planner::{Deadline, Observer, RunPath};
pub use problem::{Axis, Problem};
pub use world::Checker;
pub(crate) use world::World;

/// The values of a state, in the order of OMPL's `copyToReals`.
pub type State = Vec<f64>;

static MESSAGES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Fixes the random numbers of every problem and planner that is made from now on.
pub fn seed(seed: u32) {
    // OMPL takes no zero.
    ffi::setSeed(NonZeroU32::new(seed).unwrap_or(NonZeroU32::MAX).get());
}

/// The seed that OMPL started from, which by default it takes from the clock.
pub fn first_seed() -> u32 {
    ffi::firstSeed()
}

/// The memory that C++ and Rust hold on the heap; zero where the C library does not tell.
pub fn heap_bytes() -> usize {
    ffi::heapBytes()
}

/// The distinct warnings and errors that OMPL has logged since the last call.
pub fn take_messages() -> Vec<String> {
    std::mem::take(&mut MESSAGES.lock())
}

pub(crate) fn record_message(text: &[u8]) {
    const MOST: usize = 20;
    let text = String::from_utf8_lossy(text).trim().to_owned();
    let mut messages = MESSAGES.lock();
    if messages.len() < MOST && !messages.contains(&text) {
        messages.push(text);
    }
}

/// Runs one of OMPL's parameter setters, which refuse by throwing, or by logging and returning
/// false.
fn set_parameter(
    key: &str,
    value: &str,
    setter: impl FnOnce(&str) -> Result<bool, cxx::Exception>,
) -> anyhow::Result<()> {
    use crate::format::text::{number, quote};

    let refusal = |cause| anyhow::anyhow!("{} cannot be {}: {cause}", quote(key), quote(value));
    // OMPL reads a whole number up to its first other character: 1e3 as 1, and 2,5 as 2.
    let plain = match number(value) {
        Ok(real) if value.contains(['e', 'E']) => real.to_string(),
        Err(cause) if number(&value.replacen(',', ".", 1)).is_ok() => return Err(refusal(cause)),
        _ => value.to_owned(),
    };
    let earlier = take_messages();
    let result = setter(&plain);
    let logged = std::mem::replace(&mut *MESSAGES.lock(), earlier);
    match result {
        Ok(true) => Ok(()),
        Ok(false) => Err(refusal(logged.first().map_or_else(
            || "OMPL refuses it".to_owned(),
            |line| {
                line.split_once("': ")
                    .map_or(&**line, |split| split.1)
                    .to_owned()
            },
        ))),
        Err(error) => Err(refusal(error.to_string())),
    }
}
