//! The `gls` program. It is public only for the tests and benchmarks of this package.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

pub mod arm;
mod benchmark;
mod chart;
mod check;
pub mod collision;
mod demo;
pub mod map;
mod merge;
pub mod mesh;
pub mod ompl;
pub mod picture;
pub mod plan;
pub mod rigid;
pub mod stats;
pub mod study;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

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
pub fn main() -> ExitCode {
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

/// A whole HTML page that needs no other file.
fn page(title: &str, body: &str) -> String {
    let (title, style) = (crate::format::xml::escape(title), include_str!("style.css"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
<h1>{title}</h1>
{body}</html>
"#
    )
}

/// The name of `file` without its folder and extension.
fn stem(file: &Path) -> String {
    file.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// Parses the value of a `--time` option.
fn seconds(word: &str) -> Result<f64, String> {
    match crate::format::text::number(word)? {
        seconds if seconds > 0.0 => Ok(seconds),
        _ => Err("the time must be above zero".into()),
    }
}

/// Parses the value of a `--set` option.
pub fn setting(word: &str) -> Result<(String, String), String> {
    let pair = word.split_once('=').filter(|_| !word.contains('\n'));
    let (key, value) = pair.ok_or("write it as key=value, on one line")?;
    Ok((key.trim().to_lowercase(), value.trim().to_owned()))
}
