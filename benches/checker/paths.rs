//! Planning for arms: how soon, and how truly.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use gls::collision::{Checker, RobotSpace};
use gls::ompl::fcl::Judge;
use gls::planner::{Planner, Request};
use gls::problem::Case;
use gls::stats::{figure, median};

use crate::peer::Peer;
use crate::suite::{Model, scenario};
use crate::timed;

/// A first path may take so many seconds, and a short one so many times the peer's time.
const LIMIT: f64 = 2.0;
const PATIENCE: f64 = 10.0;

/// A new planner with its first path, or with a `length` the first that is as short. It is returned
/// so that freeing it is not timed, as the peer's is not.
fn plan(
    space: RobotSpace,
    case: &Case,
    length: Option<f64>,
    seconds: f64,
) -> Result<Option<Planner<RobotSpace>>> {
    let mut planner = Planner::new(space);
    // So that a sampled path is checked at the peer's resolution, and no closer.
    planner.set("close_look", "0")?;
    let mut request = Request::new(vec![case.start.clone()], vec![case.goal.clone()])
        .within(Duration::from_secs_f64(seconds));
    if let Some(length) = length {
        request = request.shorter_than(length);
    }
    planner.solve(&mut request)?;
    let is_short = length.is_none_or(|length| planner.progress().best_cost() < length);
    Ok((planner.path().is_some() && is_short).then_some(planner))
}

fn space(case: &Case, seed: usize) -> RobotSpace {
    RobotSpace::new(Checker::clone(&case.world)).with_seed(seed as u64)
}

/// The seconds that [`plan`] takes; infinite if it fails.
fn seconds(space: &RobotSpace, case: &Case, length: Option<f64>, limit: f64) -> Result<f64> {
    if plan(space.clone(), case, length, limit)?.is_none() {
        return Ok(f64::INFINITY);
    }
    let (seconds, planner) = timed(|| plan(space.clone(), case, length, limit));
    Ok(planner?.map_or(f64::INFINITY, |_| seconds))
}

const COLUMNS: [&str; 6] = [
    "Peer",
    "Sampled",
    "Proven",
    "Meshes, proven",
    "Peer, short",
    "Sampled, short",
];
/// Each ratio's numerator and denominator among the columns.
const RATIOS: [(usize, usize); 4] = [(1, 0), (2, 1), (3, 2), (5, 4)];

pub fn race(models: &[Model]) -> Result<()> {
    let mut peer = Peer::start()?;
    println!("\nMedians in µs; each ratio is the geometric mean over the scenarios.\n");
    println!(
        "| Scenario | Problems | {} |\n{}|",
        COLUMNS.join(" | "),
        "|---".repeat(8)
    );
    for model in models.iter().filter(|model| !model.meshes) {
        let meshes = models
            .iter()
            .find(|it| it.meshes && it.robot == model.robot);
        let mut rows: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (seed, case) in model.cases.iter().enumerate() {
            let mut row = [f64::NAN; COLUMNS.len()];
            let sampled = space(case, seed).sampled();
            if let Some(peer) = &mut peer {
                let Some(answer) = peer.solve(&model.robot, case)? else {
                    continue;
                };
                (row[0], row[4]) = (answer.first, answer.short);
                // The peer's length is in single precision.
                let length = Some(answer.length * (1.0 + 1e-6));
                row[5] = seconds(&sampled, case, length, LIMIT.min(PATIENCE * answer.short))?;
            }
            row[1] = seconds(&sampled, case, None, LIMIT)?;
            row[2] = seconds(&space(case, seed), case, None, LIMIT)?;
            if let Some(twin) =
                meshes.and_then(|it| it.cases.iter().find(|it| it.name == case.name))
            {
                row[3] = seconds(&space(twin, seed), twin, None, LIMIT)?;
            }
            rows.entry(scenario(case)).or_default().push(row);
        }
        report(&model.robot, &rows);
    }
    Ok(())
}

fn report(robot: &str, scenarios: &BTreeMap<&str, Vec<[f64; COLUMNS.len()]>>) {
    let mut logarithms = [0.0; RATIOS.len()];
    for (scenario, rows) in scenarios {
        let column = |at: usize| {
            rows.iter()
                .map(move |row| row[at])
                .filter(|it| !it.is_nan())
        };
        let medians: [_; COLUMNS.len()] = std::array::from_fn(|at| median(column(at)));
        for (sum, (over, under)) in logarithms.iter_mut().zip(RATIOS) {
            *sum += (medians[over] / medians[under]).ln() / scenarios.len() as f64;
        }
        let cells = medians.map(|seconds| figure(seconds * 1e6, 2));
        println!("| {scenario} | {} | {} |", rows.len(), cells.join(" | "));
    }
    let rows = || scenarios.values().flatten();
    let solved =
        (0..COLUMNS.len()).map(|at| rows().filter(|row| row[at].is_finite()).count().to_string());
    println!(
        "| {robot}: solved | {} | {} |",
        rows().count(),
        solved.collect::<Vec<_>>().join(" | ")
    );
    let [peer, proof, meshes, short] = logarithms.map(|sum| figure(sum.exp(), 3));
    println!("| {robot}: over the column before | | | {peer} | {proof} | {meshes} | | {short} |");
}

/// Has FCL sample proven paths 100 times as finely as the planner did. Every other path is
/// shortened for a while first, so that it grazes the obstacles.
pub fn judge(models: &[Model], count: usize) -> Result<()> {
    println!("\n| Model | Proven paths | States | Paths that collide |\n|---|---|---|---|");
    let mut failures = 0;
    for model in models {
        let wanted = count.div_ceil(models.len());
        let (mut paths, mut states, mut colliding) = (0, 0_u64, 0);
        for (seed, case) in model.cases.iter().cycle().enumerate().take(2 * wanted) {
            let mut planner = Planner::new(space(case, seed));
            let request = Request::new(vec![case.start.clone()], vec![case.goal.clone()]);
            planner.solve(&mut request.clone().within(Duration::from_secs_f64(LIMIT)))?;
            if seed % 2 == 1 {
                planner.solve(&mut request.within(Duration::from_millis(2)).shorter_than(0.0))?;
            }
            let Some(path) = planner.path() else { continue };
            let (group, mut is_free) = (case.world.group(), true);
            let (judge, space) = (Judge::new(group, case.world.scene())?, group.joint_space());
            for leg in path.windows(2) {
                let segments = 100 * space.segments(&leg[0], &leg[1]);
                let state =
                    |at| space.interpolate(&leg[0], &leg[1], f64::from(at) / f64::from(segments));
                is_free &= judge.are_free((0..=segments).map(state));
                states += u64::from(segments);
            }
            colliding += usize::from(!is_free);
            paths += 1;
            if paths == wanted {
                break;
            }
        }
        println!("| {} | {paths} | {states} | {colliding} |", model.name());
        failures += colliding;
    }
    ensure!(
        failures == 0,
        "FCL finds {failures} proven paths to collide"
    );
    Ok(())
}
