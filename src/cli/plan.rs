//! `gls plan`: solves one problem.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail};

use super::source::Source;
use super::{NO_PATH, note, say};
use crate::draw::{self, Picture};
use crate::format::{atomic, extension, path, trajectory};
use crate::ompl::Outcome;
use crate::problem::{self, Task, Timing};
use crate::robot::Trajectory;
use crate::stats::figure;

/// Find a path for a robot, a rigid body, or a disc on a map
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gls plan --urdf arm.urdf --from 0,0.5 --to 1,0.5 --picture arm.html
  gls plan --urdf arm.urdf --srdf arm.srdf --scene scene.yaml --request request.yaml
  gls plan --urdf arm.urdf --srdf arm.srdf --from home --to-pose 0.4,0,0.3,1,0,0,0 --trajectory out.csv
  gls plan Apartment.cfg --planar --picture piano.svg
  gls plan cubicles.cfg --first --seed 7 --path cubicles.path --json
  gls plan map.yaml --from -3,3 --to 5,3 --radius 0.2
  gls plan world.png --from 0.1,0.1 --to 0.9,0.8 --set roadmap=trained.graphml
  gls plan Maze_planar.cfg --time 1 --set selector=forward --save-roadmap maze.graphml")]
pub struct Args {
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    timed: Timed,
}

/// How to solve a problem, and what to write.
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    planning: problem::Options,
    /// Write the waypoints, one state a line
    #[arg(long, value_name = "OUT.path")]
    path: Option<PathBuf>,
    /// Draw the obstacles and the path: as SVG, or as a page that plays it in 3-D
    #[arg(long, value_name = "OUT.svg|OUT.html")]
    picture: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

/// The trajectory that is asked for.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "For a robot")]
pub struct Timed {
    /// Write the path with times, within the joints' limits on velocity and acceleration
    #[arg(long, value_name = "OUT.csv|OUT.yaml")]
    trajectory: Option<PathBuf>,
    /// MoveIt's file of those limits [default: the one beside the SRDF or the URDF]
    #[arg(long, value_name = "LIMITS.yaml", requires = "trajectory")]
    joint_limits: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    solve(&args.options, &args.timed, || args.source.load())
}

/// Solves the problem that `load` gives, and writes what `options` ask for.
pub(super) fn solve(
    options: &Options,
    timed: &Timed,
    load: impl FnOnce() -> Result<Task>,
) -> Result<ExitCode> {
    let (planning, roadmap) = (&options.planning, &options.planning.save_roadmap);
    let outputs = [&options.path, &timed.trajectory, &options.picture, roadmap];
    for file in outputs.into_iter().flatten() {
        atomic::check(file)?;
    }
    timed
        .trajectory
        .as_deref()
        .map(trajectory::writer)
        .transpose()?;
    let mut task = load()?;
    task.set_margin(planning.margin)?;
    let timing = match (&timed.trajectory, &mut task) {
        (None, _) => None,
        (Some(_), Task::Arm(arm)) => Some(Timing::new(arm, timed.joint_limits.as_deref())?),
        (Some(_), _) => bail!("--trajectory is for a robot from a URDF, whose joints have limits"),
    };
    let solved = problem::solve(&task, planning, options.picture.is_some());
    if let (Err(_), Some(file)) = (&solved, &options.picture) {
        show_refusal(&task, file)?;
    }
    let solved = solved?;
    let outcome = &solved.outcome;

    if let (Some(file), Some(states)) = (&options.path, &outcome.path) {
        path::write(file, states)?;
    }
    let mut timeline = None;
    if let (Some(file), Some(timing), Task::Arm(arm), Some(states)) =
        (&timed.trajectory, &timing, &task, &outcome.path)
    {
        trajectory::write(
            file,
            timeline.insert(timing.time(arm, states, planning.sampled)?),
        )?;
    }
    match &options.picture {
        Some(file) if is_page(file) => {
            write(file, &draw::task::html(&task, &solved, timeline.as_ref())?)?;
        }
        Some(file) => write(file, &draw::task::svg(&task, &solved)?)?,
        None => {}
    }
    if options.json {
        say(json(&task, outcome, timeline.as_ref()))?;
    } else {
        say(summary(&task, outcome))?;
        if let Some((it, Timing { origin, .. })) = timeline.as_ref().zip(timing) {
            let (seconds, count) = (it.duration(), it.points.len());
            say(format_args!(
                "trajectory: {seconds:.3} s in {count} points, within the limits of {origin}"
            ))?;
        }
        let skipped = if outcome.path.is_some() { 0 } else { 2 };
        for file in outputs.into_iter().skip(skipped).flatten() {
            say(format_args!("wrote {}", file.display()))?;
        }
    }
    Ok(if outcome.path.is_some() {
        ExitCode::SUCCESS
    } else {
        NO_PATH.into()
    })
}

fn is_page(file: &Path) -> bool {
    matches!(&*extension(file), "html" | "htm")
}

fn write(file: &Path, text: &str) -> Result<()> {
    Ok(atomic::write(file, |out| out.write_all(text.as_bytes()))?)
}

/// Writes a page of the start or the goal, if one is refused and a page is asked for.
fn show_refusal(task: &Task, file: &Path) -> Result<()> {
    if is_page(file)
        && task.start().is_some()
        && let Some((checker, refusal)) = task.checker().zip(task.refusal())
    {
        let name = task.name();
        let picture = Picture::new(&name, checker, &refusal.state).with_refusal(&refusal);
        write(file, &picture.html()?)?;
        note(format_args!(
            "wrote {}, which shows the {}",
            file.display(),
            refusal.end
        ));
    }
    Ok(())
}

fn json(task: &Task, outcome: &Outcome, trajectory: Option<&Trajectory>) -> serde_json::Value {
    serde_json::json!({
        "name": task.name(),
        "joints": task.joints(),
        "solved": outcome.path.is_some(),
        "proven": outcome.proven,
        "cost": outcome.path.as_ref().map(|_| outcome.cost),
        "goal_distance": outcome.path.as_ref().map_or(outcome.remaining, |_| Some(0.0)),
        "waypoints": outcome.path.as_ref().map_or(0, Vec::len),
        "duration": trajectory.map(Trajectory::duration),
        "seconds": outcome.seconds,
        "evaluations": outcome.evaluations,
        "rewires": outcome.rewires,
        "checks": outcome.checks,
    })
}

fn summary(task: &Task, outcome: &Outcome) -> String {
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
    let nearest = outcome.remaining.map(|left| {
        format!(
            "\nthe nearest that it came is {} from the goal",
            figure(left, 4)
        )
    });
    let [name, joints] =
        [task.name(), task.joints().join(", ")].map(|it| it.replace(char::is_control, " "));
    format!(
        "{name}: {result}, after {seconds:.3} s\n\
         {evaluations} edge evaluations, {checks} state checks, {rewires} rewires\n\
         joints: {joints}{}",
        nearest.unwrap_or_default()
    )
}
