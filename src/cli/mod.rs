//! The arguments and the messages of the `gls` program.

mod benchmark;
mod check;
mod demo;
mod merge;
mod plan;
mod source;
mod study;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

pub use crate::format::option::setting;
use clap::{Parser, Subcommand};

/// The exit status when there is no path.
const NO_PATH: u8 = 1;
/// The exit status when the input is at fault.
const BAD_INPUT: u8 = 2;

/// Generalized Lazy Search: plan motions, benchmark planners, and learn edge priors.
#[derive(Parser)]
#[command(
    name = "gls",
    version,
    after_help = "\
Examples:
  gls demo
  gls plan Apartment.cfg --planar --picture piano.svg
  gls benchmark Apartment.cfg --planar --planners gls,rrtconnect --time 2 --runs 10
  gls study forest --save forest.graphml --report forest.html

Exit status: 0 on success, 1 when no path was found, 2 on bad input."
)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Plan(plan::Args),
    Check(check::Args),
    Benchmark(benchmark::Args),
    Demo(demo::Args),
    Study(study::Args),
    Merge(merge::Args),
}

/// Runs the program and returns its exit status.
#[must_use]
pub fn main() -> ExitCode {
    print_warnings();
    let result = match Program::parse().command {
        Command::Plan(args) => plan::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Benchmark(args) => benchmark::run(&args),
        Command::Demo(args) => demo::run(&args),
        Command::Study(args) => study::run(&args),
        Command::Merge(args) => merge::run(&args),
    };
    result.unwrap_or_else(|error| {
        note(format_args!("{error:#}"));
        BAD_INPUT.into()
    })
}

/// Prints a line of results. Unlike `println!`, it does not mind a reader that has gone away.
fn say(line: impl Display) -> io::Result<()> {
    match writeln!(io::stdout(), "{line}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// Prints a line to the standard error stream, beyond which there is nowhere to complain.
fn note(line: impl Display) {
    drop(writeln!(io::stderr(), "gls: {line}"));
}

fn warn(line: impl Display) {
    note(format_args!("warning: {line}"));
}

/// Sends the library's warnings to the standard error stream.
pub fn print_warnings() {
    if log::set_logger(&Warnings).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

struct Warnings;

impl log::Log for Warnings {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        warn(record.args());
    }

    fn flush(&self) {}
}
