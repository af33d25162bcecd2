//! `gls plan`: solves one problem.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::source::Source;
use super::{NO_PATH, say};
use crate::draw;
use crate::format::{atomic, path};
use crate::ompl::Outcome;
use crate::problem::{self, Task};
use crate::stats::figure;

/// Find a path for a rigid body, an arm, or a point on a map
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gls plan Apartment.cfg --planar --picture piano.svg
  gls plan cubicles.cfg --first --seed 7 --path cubicles.path --json
  gls plan --urdf arm.urdf --srdf arm.srdf --scene scene.yaml --request request.yaml
  gls plan world.png --start 0.1,0.1 --goal 0.9,0.8 --set roadmap=trained.graphml
  gls plan Maze_planar.cfg --time 1 --set selector=forward --save-roadmap maze.graphml")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    options: Options,
}

/// How to solve a problem, and what to write.
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    planning: problem::Options,
    /// Write the waypoints, one state a line
    #[arg(long, value_name = "OUT.path")]
    path: Option<PathBuf>,
    /// Draw the obstacles, the checked edges and the path
    #[arg(long, value_name = "OUT.svg")]
    picture: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    solve(&args.options, || args.source.load())
}

/// Solves the problem that `load` gives, and writes what `options` ask for.
pub(super) fn solve(options: &Options, load: impl FnOnce() -> Result<Task>) -> Result<ExitCode> {
    let roadmap = &options.planning.save_roadmap;
    let outputs = [&options.path, &options.picture, roadmap];
    for file in outputs.into_iter().flatten() {
        atomic::check(file)?;
    }
    let mut task = load()?;
    task.set_margin(options.planning.margin)?;
    let name = task.name();
    let (outcome, edges) = problem::solve(&task, &options.planning, options.picture.is_some())?;

    if let (Some(file), Some(states)) = (&options.path, &outcome.path) {
        path::write(file, states)?;
    }
    if let Some(file) = &options.picture {
        let svg = draw::task::svg(&task, outcome.path.as_deref().unwrap_or_default(), &edges)?;
        atomic::write(file, |out| out.write_all(svg.as_bytes()))?;
    }
    if options.json {
        say(json(&name, &outcome))?;
    } else {
        say(summary(&name, &outcome))?;
        let path = options.path.as_ref().filter(|_| outcome.path.is_some());
        for file in path.into_iter().chain(&options.picture).chain(roadmap) {
            say(format_args!("wrote {}", file.display()))?;
        }
    }
    Ok(outcome.path.map_or(NO_PATH.into(), |_| ExitCode::SUCCESS))
}

fn json(name: &str, outcome: &Outcome) -> serde_json::Value {
    serde_json::json!({
        "name": name,
        "solved": outcome.path.is_some(),
        "proven": outcome.proven,
        "cost": outcome.path.as_ref().map(|_| outcome.cost),
        "waypoints": outcome.path.as_ref().map_or(0, Vec::len),
        "seconds": outcome.seconds,
        "evaluations": outcome.evaluations,
        "rewires": outcome.rewires,
        "checks": outcome.checks,
    })
}

fn summary(name: &str, outcome: &Outcome) -> String {
    let Outcome {
        cost,
        seconds,
        evaluations,
        rewires,
        checks,
        ..
    } = outcome;
    let result = match &outcome.path {
        Some(path) => format!(
            "solved at cost {} with {} waypoints, {}",
            figure(*cost, 6),
            path.len(),
            if outcome.proven {
                "proven free"
            } else {
                "sampled but not proven"
            }
        ),
        None => "no path".to_owned(),
    };
    format!(
        "{}: {result}, after {seconds:.3} s\n\
         {evaluations} edge evaluations, {checks} state checks, {rewires} rewires",
        name.replace(char::is_control, " ")
    )
}
