//! Planning for one problem: by the Rust planner itself, or for a rigid body through OMPL.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::task::Task;
use crate::format::{option, text::quote};
use crate::motion::{ConstrainedSpace, EXACT_SHARE, Goal, Goals, MotionQuery};
use crate::ompl::{self, Edge, Limit, Outcome, Problem, State};
use crate::planner::{PARAMETERS, Planner};
use crate::search::Verdict;
use crate::space::Space;

/// The one parameter that belongs to the C++ planner's adapter, and so needs OMPL.
const ADAPTER_PARAMETER: &str = "collision_check_resolution";

/// How to plan.
#[derive(clap::Args)]
#[group(id = "planning")]
pub struct Options {
    /// How long to search for a path and improve it
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = option::seconds)]
    time: f64,
    /// Stop at the first path
    #[arg(long)]
    first: bool,
    /// Check motions only at the problem's resolution, and prove nothing
    #[arg(long)]
    pub sampled: bool,
    /// Keep this far from the obstacles, in the problem's unit of length
    #[arg(long, value_name = "METRES", value_parser = option::length, allow_negative_numbers = true)]
    pub margin: Option<f64>,
    /// Seed the random numbers; with --first, a seed gives the same path on any number of threads
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Check on up to so many threads, where that pays [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Set a parameter of the planner
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = option::setting)]
    settings: Vec<(String, String)>,
    /// Write the roadmap with its counts, for `--set roadmap=FILE` to go on from
    #[arg(long, value_name = "OUT.graphml")]
    pub save_roadmap: Option<PathBuf>,
}

impl Options {
    /// The planner's parameters, in the order in which to set them.
    fn settings(&self) -> Vec<(String, String)> {
        let threads = self.threads.map_or("auto".to_owned(), |it| it.to_string());
        [&[("threads".to_owned(), threads)], &self.settings[..]].concat()
    }
}

/// What planning gave.
pub struct Solved {
    pub outcome: Outcome,
    /// The edges that were checked, if they were asked for.
    pub edges: Vec<Edge>,
    /// The start, and the goal: where the path ends, or else a state that stands for the goal.
    pub ends: [State; 2],
}

/// Plans, and saves the roadmap if that is asked for. With `edges`, also lists the checked edges.
pub fn solve(task: &Task, options: &Options, edges: bool) -> Result<Solved> {
    if let Some(seed) = options.seed {
        ompl::seed(seed);
    }
    let start = task
        .start()
        .context("there is no start; give one with --from")?;
    let goal = match task.goals().first() {
        None => bail!("there is no goal; give one with --to"),
        Some(Goal::State(goal)) => goal.clone(),
        Some(Goal::Region(_)) => start.clone(),
    };
    let needs_ompl = options.settings.iter().any(|it| it.0 == ADAPTER_PARAMETER);
    let seed = (options.seed).map_or_else(|| RandomState::new().hash_one(()), u64::from);
    let (listed, ends) = (Goals::listed(vec![goal.clone()]), [start, goal]);
    let problem = match task {
        Task::Rigid(body) => body.with_free_ends(body.own_problem()?)?,
        Task::Arm(arm) if needs_ompl => arm.case().context(ADAPTER_PARAMETER)?.problem()?,
        Task::Arm(arm) => {
            arm.validate()?;
            let goals = Goals::new(&arm.world, &arm.request, seed)?;
            let space = arm.constrained_space(options.sampled)?.with_seed(seed);
            let checks = |space: &ConstrainedSpace| space.robot_space().checks();
            let mut solved = directly(space, checks, ends, goals, options, edges)?;
            solved.outcome.proven = !options.sampled && solved.outcome.path.is_some();
            return Ok(solved);
        }
        Task::Map(map) if needs_ompl => {
            ensure!(
                map.grid.is_none(),
                "--set: motions on a ROS map are checked exactly, so it takes no {ADAPTER_PARAMETER}"
            );
            let ends = [&*ends[0], &ends[1]];
            Problem::vector(
                &map.coordinates(),
                map.resolution(),
                map.image.clone(),
                ends,
            )?
        }
        Task::Map(map) => {
            let checks = Cell::new(0);
            let count = || checks.update(|count| count + 1);
            let Some(grid) = &map.grid else {
                let space = map.space(count)?.with_seed(seed);
                return directly(space, |_| checks.get(), ends, listed, options, edges);
            };
            let space = grid.space(count)?.with_seed(seed);
            return directly(space, |_| checks.get(), ends, listed, options, edges);
        }
    };
    if let Some(checker) = task.prover().filter(|_| !options.sampled) {
        problem.prove_with(checker.clone())?;
    }
    let (outcome, edges) = through_ompl(&problem, options, edges)?;
    Ok(Solved {
        outcome,
        edges,
        ends,
    })
}

fn through_ompl(problem: &Problem, options: &Options, edges: bool) -> Result<(Outcome, Vec<Edge>)> {
    problem.seek(options.first);
    let planner = ompl::Planner::new(problem, "gls")?;
    for (key, value) in &options.settings() {
        planner.set(key, value).context("--set")?;
    }
    // As in a `MotionQuery`, the last of the time goes to coming near, if there is still no path.
    let share = EXACT_SHARE * options.time;
    let mut outcome = planner.solve(Limit::wall(share))?;
    if outcome.seconds >= share && !(options.first && outcome.path.is_some()) {
        if outcome.path.is_none() {
            planner.set("approximate", "1")?;
        }
        let rest = planner.solve(Limit::wall((options.time - outcome.seconds).max(0.0)))?;
        outcome = Outcome {
            seconds: outcome.seconds + rest.seconds,
            checks: outcome.checks + rest.checks,
            ..rest
        };
    }
    let mut messages = ompl::take_messages();
    messages.dedup();
    for message in messages {
        log::warn!("{message}");
    }
    if let Some(file) = &options.save_roadmap {
        planner.save_roadmap(file)?;
    }
    let edges = edges.then(|| planner.checked_edges()).transpose()?;
    Ok((outcome, edges.unwrap_or_default()))
}

fn directly<S: Space<State = State>>(
    space: S,
    checks: impl Fn(&S) -> u64,
    [start, goal]: [State; 2],
    goals: Goals,
    options: &Options,
    with_edges: bool,
) -> Result<Solved> {
    let mut planner = Planner::new(space);
    let known = PARAMETERS.iter().map(|it| it.name);
    let known: Vec<_> = known.chain([ADAPTER_PARAMETER]).collect();
    for (key, value) in &options.settings() {
        let (name, known) = (quote(key), known.join(", "));
        ensure!(
            planner.get(key).is_ok(),
            "--set: GLS has no parameter {name}; it has {known}"
        );
        let refusal = || format!("--set: {name} cannot be {}", quote(value));
        let plain = option::plain(value).map_err(anyhow::Error::msg);
        plain
            .and_then(|value| Ok(planner.set(key, &value)?))
            .with_context(refusal)?;
    }
    let (began, limit) = (Instant::now(), Duration::try_from_secs_f64(options.time));
    let mut query = MotionQuery::new(start.clone(), goals)
        .within(limit.unwrap_or(Duration::MAX))
        .improving(!options.first);
    query.solve(&mut planner)?;
    let work = planner.progress().statistics();
    let outcome = Outcome {
        seconds: began.elapsed().as_secs_f64(),
        path: planner.path().map(Vec::from),
        cost: planner.progress().best_cost(),
        remaining: planner.approximation().map(|it| it.1),
        checks: checks(planner.space()),
        evaluations: work.evaluations,
        rewires: work.rewires,
        ..Outcome::default()
    };
    for warning in query.warnings() {
        log::warn!("{warning}");
    }
    if let Some(file) = &options.save_roadmap {
        planner.save_roadmap(file)?;
    }
    let mut edges = Vec::new();
    let arcs = with_edges.then(|| planner.lazy_graph().evaluated().to_vec());
    for arc in arcs.unwrap_or_default() {
        let edge = planner.lazy_graph().graph().edge_at(arc.edge());
        edges.push(Edge {
            from: planner.state(edge.from)?.clone(),
            to: planner.state(edge.to)?.clone(),
            free: planner.lazy_graph().verdict(arc) == Verdict::Free,
        });
    }
    let end = planner.path().and_then(<[_]>::last).map(Vec::as_slice);
    let goal = end.or(query.goals().example()).map_or(goal, Vec::from);
    Ok(Solved {
        outcome,
        edges,
        ends: [start, goal],
    })
}
