//! `gls plan`: solves one problem.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::arm;
use super::ompl::{self, Limit, Outcome, Planner, Problem};
use super::picture::{Picture, Plan};
use super::rigid::RigidBody;
use super::stats::figure;
use super::{NO_PATH, map, say, warn};
use crate::format::{atomic, image, path};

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

/// Where a problem comes from.
#[derive(clap::Args)]
pub struct Source {
    /// A problem in OMPL.app's .cfg format, or an occupancy image as PNG or PGM
    #[arg(value_name = "PROBLEM", conflicts_with = "urdf")]
    file: Option<PathBuf>,
    /// Plan an upright SE(3) problem in SE(2)
    #[arg(long, conflicts_with = "urdf")]
    planar: bool,
    #[command(flatten)]
    arm: arm::Files,
    #[command(flatten)]
    ends: map::Ends,
}

/// How to solve a problem, and what to write.
#[derive(clap::Args)]
pub struct Options {
    /// How long to search for a path and improve it
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = super::seconds)]
    time: f64,
    /// Stop at the first path
    #[arg(long)]
    first: bool,
    /// Seed the random numbers; with --first, a seed always gives the same path
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Set a parameter of the planner
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = super::setting)]
    settings: Vec<(String, String)>,
    /// Write the waypoints, one state a line
    #[arg(long, value_name = "OUT.path")]
    path: Option<PathBuf>,
    /// Draw the obstacles, the checked edges and the path
    #[arg(long, value_name = "OUT.svg")]
    picture: Option<PathBuf>,
    /// Write the roadmap with its counts, for `--set roadmap=FILE` to go on from
    #[arg(long, value_name = "OUT.graphml")]
    save_roadmap: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

/// A problem that is ready to be solved and drawn.
pub struct Task {
    pub name: String,
    /// With a start and a goal that are known to be valid.
    pub problem: Problem,
    pub picture: Box<dyn Picture>,
}

impl Task {
    pub(super) fn rigid(problem: Problem, body: RigidBody) -> Self {
        Self {
            name: body.name(),
            problem,
            picture: Box::new(body),
        }
    }
}

impl Source {
    /// `pose` makes the problem of a rigid body.
    pub(super) fn load(&self, pose: fn(&RigidBody) -> Result<Problem>) -> Result<Task> {
        if let Some(file) = self.file.as_ref().filter(|file| image::is_image(file)) {
            return map::task(file, &self.ends);
        }
        ensure!(!self.ends.is_given(), "--start and --goal are for images");
        if let Some(task) = self.arm.load()? {
            return Ok(task);
        }
        let file = self.file.as_ref().context("name a problem; see --help")?;
        let body = RigidBody::load(file, self.planar)?;
        Ok(Task::rigid(pose(&body)?, body))
    }
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    solve(&args.options, || args.source.load(RigidBody::problem))
}

/// Solves the problem that `load` gives, and writes what `options` ask for.
pub(super) fn solve(options: &Options, load: impl FnOnce() -> Result<Task>) -> Result<ExitCode> {
    let outputs = [&options.path, &options.picture, &options.save_roadmap];
    for file in outputs.into_iter().flatten() {
        atomic::check(file)?;
    }
    if let Some(seed) = options.seed {
        ompl::seed(seed);
    }
    let Task {
        name,
        problem,
        picture,
    } = load()?;
    problem.seek(options.first);
    let planner = Planner::new(&problem, "gls")?;
    for (key, value) in &options.settings {
        planner.set(key, value).context("--set")?;
    }
    let outcome = planner.solve(Limit::wall(options.time))?;
    ompl::take_messages().iter().for_each(warn);

    if let (Some(file), Some(states)) = (&options.path, &outcome.path) {
        path::write(file, states)?;
    }
    if let Some(file) = &options.save_roadmap {
        planner.save_roadmap(file)?;
    }
    if let Some(file) = &options.picture {
        let svg = picture.draw(&Plan {
            name: &name,
            problem: &problem,
            path: outcome.path.as_deref().unwrap_or_default(),
            edges: &planner.checked_edges()?,
        });
        atomic::write(file, |out| out.write_all(svg.as_bytes()))?;
    }
    if options.json {
        say(json(&name, &outcome))?;
    } else {
        say(summary(&name, &outcome))?;
        let path = options.path.as_ref().filter(|_| outcome.path.is_some());
        for file in path
            .into_iter()
            .chain(&options.picture)
            .chain(&options.save_roadmap)
        {
            say(format_args!("wrote {}", file.display()))?;
        }
    }
    Ok(outcome.path.map_or(NO_PATH.into(), |_| ExitCode::SUCCESS))
}

fn json(name: &str, outcome: &Outcome) -> serde_json::Value {
    serde_json::json!({
        "name": name,
        "solved": outcome.path.is_some(),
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
            "solved at cost {} with {} waypoints",
            figure(*cost, 6),
            path.len()
        ),
        None => "no path".to_owned(),
    };
    format!(
        "{}: {result}, after {seconds:.3} s\n\
         {evaluations} edge evaluations, {checks} state checks, {rewires} rewires",
        name.replace(char::is_control, " ")
    )
}
