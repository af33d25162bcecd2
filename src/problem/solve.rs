//! Planning for one problem: by the Rust planner itself, or for a rigid body through OMPL.

use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::map::Map;
use super::task::Task;
use crate::collision::RobotSpace;
use crate::format::{option, text::quote};
use crate::ompl::{self, Edge, Limit, Outcome, Problem, State};
use crate::planner::{Level, Objective, PARAMETERS, Planner, Query, Solution};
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
    sampled: bool,
    /// Keep this far from the obstacles, in the problem's unit of length
    #[arg(long, value_name = "METRES", value_parser = option::length, allow_negative_numbers = true)]
    pub margin: Option<f64>,
    /// Seed the random numbers; with --first, a seed always gives the same path
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Set a parameter of the planner
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = option::setting)]
    settings: Vec<(String, String)>,
    /// Write the roadmap with its counts, for `--set roadmap=FILE` to go on from
    #[arg(long, value_name = "OUT.graphml")]
    pub save_roadmap: Option<PathBuf>,
}

/// Plans, and saves the roadmap if that is asked for. With `edges`, also lists the checked edges.
pub fn solve(task: &Task, options: &Options, edges: bool) -> Result<(Outcome, Vec<Edge>)> {
    if let Some(seed) = options.seed {
        ompl::seed(seed);
    }
    let [start, goal] = task.ends();
    let needs_ompl = options.settings.iter().any(|it| it.0 == ADAPTER_PARAMETER);
    let seed = options
        .seed
        .map_or_else(|| RandomState::new().hash_one(()), u64::from);
    let problem = match task {
        Task::Rigid(body) => body.with_free_ends(body.own_problem()?)?,
        Task::Arm(case) if needs_ompl => case.problem()?,
        Task::Arm(case) => {
            case.validate()?;
            let space = case.space().with_seed(seed);
            let space = if options.sampled {
                space.sampled()
            } else {
                space
            };
            let (mut outcome, edges) =
                directly(space, RobotSpace::checks, [start, goal], options, edges)?;
            outcome.proven = !options.sampled && outcome.path.is_some();
            return Ok((outcome, edges));
        }
        Task::Map(map) if needs_ompl => {
            let ends = [&*start, &goal];
            Problem::vector(&Map::COORDINATES, map.resolution(), map.image.clone(), ends)?
        }
        Task::Map(map) => {
            let checks = Cell::new(0);
            let space = map
                .space(|| checks.update(|count| count + 1))?
                .with_seed(seed);
            return directly(space, |_| checks.get(), [start, goal], options, edges);
        }
    };
    if let Some(checker) = task.prover().filter(|_| !options.sampled) {
        problem.prove_with(checker.clone())?;
    }
    problem.seek(options.first);
    let planner = ompl::Planner::new(&problem, "gls")?;
    for (key, value) in &options.settings {
        planner.set(key, value).context("--set")?;
    }
    let outcome = planner.solve(Limit::wall(options.time))?;
    for message in ompl::take_messages() {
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
    ends: [State; 2],
    options: &Options,
    with_edges: bool,
) -> Result<(Outcome, Vec<Edge>)> {
    let mut planner = Planner::new(space);
    let known = PARAMETERS.iter().map(|it| it.name);
    let known: Vec<_> = known.chain([ADAPTER_PARAMETER]).collect();
    for (key, value) in &options.settings {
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
    let (ends, began) = (ends.map(Some), Instant::now());
    planner.solve(&mut Request(ends, began, options))?;
    let work = planner.progress().statistics();
    let outcome = Outcome {
        seconds: began.elapsed().as_secs_f64(),
        path: planner.path().map(Vec::from),
        cost: planner.progress().best_cost(),
        checks: checks(planner.space()),
        evaluations: work.evaluations,
        rewires: work.rewires,
        ..Outcome::default()
    };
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
    Ok((outcome, edges))
}

/// The start and the goal until they are taken, and when planning began.
struct Request<'a>([Option<State>; 2], Instant, &'a Options);

impl Query<State> for Request<'_> {
    fn next_start(&mut self) -> crate::Result<Option<State>> {
        Ok(self.0[0].take())
    }

    fn next_goal(&mut self) -> crate::Result<Option<State>> {
        Ok(self.0[1].take())
    }

    fn should_stop(&mut self) -> crate::Result<bool> {
        Ok(self.1.elapsed().as_secs_f64() >= self.2.time)
    }

    fn publish(&mut self, _: &Solution<State>) -> crate::Result<bool> {
        Ok(self.2.first)
    }

    fn objective(&self) -> Objective {
        Objective::Length
    }

    fn log(&mut self, level: Level, message: &str) {
        if level == Level::Warning {
            log::warn!("GLS: {message}");
        }
    }
}
