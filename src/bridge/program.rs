//! The entry point of the `gls` program when `CMake` links it.

use std::ffi::c_int;
use std::io::{self, Write};
use std::panic;
use std::process::ExitCode;

/// The exit status of a Rust program that panics.
const PANICKED: u8 = 101;

// SAFETY: no other symbol has this name; `cpp/program/main.cpp` declares the same signature.
#[unsafe(no_mangle)]
extern "C" fn gls_main() -> c_int {
    let status = panic::catch_unwind(crate::cli::main).ok();
    // A C++ `main` does not flush Rust's buffer, and there is nobody left to tell of a failure.
    let _ = io::stdout().flush();
    // `ExitCode` does not tell its number, but it can be compared.
    let number = (0..=u8::MAX).find(|&number| status == Some(ExitCode::from(number)));
    number.unwrap_or(PANICKED).into()
}
