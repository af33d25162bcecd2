//! `gls check`: tests a `.path` file against a problem.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};

use super::source::Source;
use super::{NO_PATH, say};
use crate::collision::Proof;
use crate::format::{option, path};
use crate::motion::Goal;
use crate::ompl::State;
use crate::problem::{ArmTask, Task};
use crate::space::{Axis, Space};

/// Test whether a path is free of collisions
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gls check Apartment.cfg --planar --path piano.path
  gls check --urdf arm.urdf --scene scene.yaml --path arm.path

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
    let refusal =
        "--prove is for arms and rigid bodies; there is no proof for a car or on a bare image";
    // On a ROS map every check is exact.
    let is_exact = matches!(&task, Task::Map(map) if map.grid.is_some());
    let prover = (args.prove && !is_exact)
        .then(|| task.prover().context(refusal))
        .transpose()?;
    let mut space = task.space()?;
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
    if let Task::Arm(arm) = &task
        && let Some(line) = broken_constraint(arm, &states, args.waypoints)
    {
        return Ok(fail(line)?);
    }
    let prefix = if args.prove { "proven " } else { "" };
    let ends = ends(&task, &*space, &states)?;
    say(format_args!(
        "{prefix}free: {count} waypoints, length {length:.4}{ends}"
    ))?;
    Ok(ExitCode::SUCCESS)
}

/// Says where a path first breaks the request's constraint on it.
fn broken_constraint(arm: &ArmTask, states: &[State], only_waypoints: bool) -> Option<String> {
    let (group, path, count) = (arm.world.group(), &arm.request.path, states.len());
    for (number, state) in (1..).zip(states) {
        if let Some(cause) = path.violation(group, state) {
            return Some(format!(
                "waypoint {number} of {count} breaks the path constraint: {cause}"
            ));
        }
    }
    let mut legs = (1..).zip(states.windows(2)).filter(|_| !only_waypoints);
    let (number, _) = legs.find(|(_, leg)| !path.hold_between(group, &leg[0], &leg[1]))?;
    Some(format!(
        "the motion after waypoint {number} of {count} does not keep within the path constraint"
    ))
}

/// Says how far a path's ends lie from the start and the nearest goal, of those that were given.
fn ends(task: &Task, space: &dyn Space<State = State>, states: &[State]) -> Result<String> {
    let (mut words, end, mut least) = (String::new(), &states[states.len() - 1], f64::INFINITY);
    if let Some(start) = task.start() {
        words = format!(
            " from {:.4} off the start",
            space.distance(&start, &states[0])?
        );
    }
    for goal in task.goals() {
        least = least.min(match (&goal, task.checker()) {
            (Goal::State(goal), _) => space.distance(end, goal)?,
            (Goal::Region(_), checker) => {
                checker.map_or(least, |it| goal.distance(it.group(), end))
            }
        });
    }
    if least.is_finite() {
        words = format!("{words} to {least:.4} off the goal");
    }
    Ok(if words.is_empty() {
        words
    } else {
        format!(",{words}")
    })
}
