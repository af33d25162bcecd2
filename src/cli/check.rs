//! `gls check`: tests a `.path` file against a problem.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::source::Source;
use super::{NO_PATH, say};
use crate::collision::Proof;
use crate::format::{option, path};
use crate::space::Axis;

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
    /// Prove each whole motion free, where otherwise it is only sampled
    #[arg(long, conflicts_with = "waypoints")]
    prove: bool,
    /// Ask for this distance from the obstacles, in the problem's unit of length
    #[arg(long, value_name = "METRES", value_parser = option::length, allow_negative_numbers = true)]
    margin: Option<f64>,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let mut task = args.source.load()?;
    task.set_margin(args.margin)?;
    let refusal = "--prove is for arms and rigid bodies; there is no proof for a car or on a map";
    let prover = args
        .prove
        .then(|| task.prover().context(refusal))
        .transpose()?;
    let (mut space, [start, goal]) = (task.space()?, task.ends());
    let states = path::read(&args.path, &task.layout())?;
    let (count, axes) = (states.len(), space.properties()?.axes);
    let fail = |line| say(line).map(|()| NO_PATH.into());

    for (number, state) in (1..).zip(&states) {
        if !space.is_valid(state)? {
            let exceeds = |(axis, x): (&Axis, &f64)| matches!(axis, Axis::Interval(min, max) if x < min || x > max);
            let is_outside = axes.iter().zip(state).any(exceeds);
            let fault = if is_outside {
                "out of bounds"
            } else {
                "in collision"
            };
            return Ok(fail(format!("waypoint {number} of {count} is {fault}"))?);
        }
    }
    let mut length = 0.0;
    for (number, leg) in (1..).zip(states.windows(2)) {
        if !args.waypoints && !space.check_motion(&leg[0], &leg[1])? {
            let line = format!("the motion after waypoint {number} of {count} collides");
            return Ok(fail(line)?);
        }
        if let Some(checker) = prover {
            let fault = match checker.prove(&leg[0], &leg[1]) {
                Proof::Free => None,
                Proof::Undecided => Some("cannot be proven free: it all but touches".to_owned()),
                Proof::Blocked { fraction } => {
                    let contacts =
                        checker.contacts(&space.interpolate(&leg[0], &leg[1], fraction)?);
                    let contacts: Vec<_> = contacts.iter().map(ToString::to_string).collect();
                    Some(format!(
                        "collides {fraction:.4} of the way along: {}",
                        contacts.join("; ")
                    ))
                }
            };
            if let Some(fault) = fault {
                return Ok(fail(format!(
                    "the motion after waypoint {number} of {count} {fault}"
                ))?);
            }
        }
        length += space.distance(&leg[0], &leg[1])?;
    }
    say(format_args!(
        "{}free: {count} waypoints, length {length:.4}, from {:.4} off the start to {:.4} off the goal",
        if args.prove { "proven " } else { "" },
        space.distance(&start, &states[0])?,
        space.distance(&states[count - 1], &goal)?
    ))?;
    Ok(ExitCode::SUCCESS)
}
