//! `gls check`: tests a `.path` file against a problem.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::plan::Source;
use super::{NO_PATH, say};
use crate::format::path;

/// Test whether a path is free of collisions
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  gls check Apartment.cfg --planar --path piano.path

Exit status: 0 if the path is free, 1 if it is not, 2 on bad input.")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// The waypoints, one state a line
    #[arg(long, value_name = "FILE.path")]
    path: PathBuf,
    /// Test the waypoints alone, and not the motions between them
    #[arg(long)]
    waypoints: bool,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    // A path can be free though the start or the goal of its problem is not.
    let problem = args
        .source
        .load(|body| body.problem_in(&body.config.context))?
        .problem;
    let states = path::read(&args.path, problem.layout())?;
    let count = states.len();

    if let Some(index) = states.iter().position(|state| !problem.is_valid(state)) {
        let fault = if problem.in_bounds(&states[index]) {
            "in collision"
        } else {
            "out of bounds"
        };
        say(format_args!("waypoint {} of {count} is {fault}", index + 1))?;
        return Ok(NO_PATH.into());
    }
    let blocked = |leg| !args.waypoints && !problem.check_path(leg);
    if let Some(index) = states.windows(2).position(blocked) {
        say(format_args!(
            "the motion after waypoint {} of {count} collides",
            index + 1
        ))?;
        return Ok(NO_PATH.into());
    }
    say(format_args!(
        "free: {count} waypoints, length {:.4}, from {:.4} off the start to {:.4} off the goal",
        problem.length(&states),
        problem.distance(&problem.start(), &states[0]),
        problem.distance(&states[count - 1], &problem.goal())
    ))?;
    Ok(ExitCode::SUCCESS)
}
