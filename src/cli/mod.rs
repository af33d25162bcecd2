//! The `gls` program.

/// Runs the program and returns its exit status.
#[must_use]
pub fn main() -> std::process::ExitCode {
    eprintln!("gls: no command");
    2.into()
}
