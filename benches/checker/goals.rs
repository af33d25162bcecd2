//! Planning to the pose of the hand, and with the hand held upright.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use gls::motion::{ConstrainedSpace, Goal, Goals, MotionQuery, MotionRequest};
use gls::planner::Planner;
use gls::problem::Case;
use gls::robot::{Constraints, Group, Parameterization, Shape};
use gls::stats::{figure, quantile, sorted};

use crate::suite::{Model, scenario};

const LIMIT: Duration = Duration::from_secs(1);
/// The tilts that are allowed, in radians.
const TILTS: [f64; 2] = [0.1, 0.01];
/// An upright hand must come this near to where the problem's goal has it, in metres. The problem
/// is left out if so many attempts find no valid state there.
const NEAR: f64 = 0.1;
const ATTEMPTS: usize = 300;

/// Plans to poses, or `is_upright`, under the constraint.
pub fn race(models: &[Model], is_upright: bool) -> Result<()> {
    println!(
        "\n| Robot | Goal | Solved in 1 s | Median, ms | 95%, ms | Unsolved |\n|---|---|---|---|---|---|"
    );
    for model in models {
        if !is_upright {
            report(model, "the hand's pose", |case| Ok(Some(to_pose(case))))?;
            continue;
        }
        for tilt in TILTS {
            report(model, &format!("upright within {tilt} rad"), |case| {
                upright(case, tilt)
            })?;
        }
    }
    Ok(())
}

fn report(
    model: &Model,
    goal: &str,
    request: impl Fn(&Case) -> Result<Option<MotionRequest>>,
) -> Result<()> {
    let (mut times, mut unsolved) = (Vec::new(), BTreeMap::new());
    for (seed, case) in (1..).zip(&model.cases) {
        if let Some(request) = request(case)? {
            let taken = seconds(case, &request, seed)?;
            times.push(taken);
            if taken.is_infinite() {
                *unsolved.entry(scenario(case)).or_insert(0) += 1;
            }
        }
    }
    let (times, name) = (sorted(times), model.name());
    if !times.is_empty() {
        let (solved, count) = (
            times.iter().filter(|it| it.is_finite()).count(),
            times.len(),
        );
        let [median, late] = [0.5, 0.95].map(|share| figure(1e3 * quantile(&times, share), 2));
        println!("| {name} | {goal} | {solved} of {count} | {median} | {late} | {unsolved:?} |");
    }
    Ok(())
}

/// The link that the group's last joint carries. The hand is fixed to it.
fn hand(group: &Group) -> usize {
    let robot = group.robot();
    robot
        .link("panda_hand")
        .unwrap_or(group.joints()[group.joints().len() - 1] + 1)
}

fn to_pose(case: &Case) -> MotionRequest {
    let (group, link) = (case.world.group(), hand(case.world.group()));
    MotionRequest {
        start: case.start.clone(),
        goals: vec![Goal::Region(Constraints::pose(
            link,
            &group.link_pose(&case.goal, link),
        ))],
        path: Constraints::default(),
    }
}

/// The hand keeps the direction of its z axis from the start, and may turn about it.
fn upright(case: &Case, tilt: f64) -> Result<Option<MotionRequest>> {
    let (group, link) = (case.world.group(), hand(case.world.group()));
    let mut path = Constraints::pose(link, &group.link_pose(&case.start, link));
    path.positions.clear();
    path.orientations[0].tolerances = [tilt, tilt, PI];
    path.orientations[0].parameterization = Parameterization::EulerAngles;
    let mut goal =
        Constraints::position(link, group.link_pose(&case.goal, link).translation.vector);
    goal.positions[0].regions[0].shape = Shape::Sphere { radius: NEAR };
    let request = MotionRequest {
        start: case.start.clone(),
        goals: vec![Goal::Region(goal)],
        path,
    };
    let mut goals = Goals::new(&case.world, &request, 0)?;
    Ok((0..ATTEMPTS)
        .any(|_| goals.sample().is_some())
        .then_some(request))
}

/// The time to the first proven path, which is infinite if that is over the limit.
fn seconds(case: &Case, request: &MotionRequest, seed: u64) -> Result<f64> {
    let (began, group) = (Instant::now(), case.world.group());
    let space = ConstrainedSpace::new(case.space(), request.path.clone())?;
    let mut planner = Planner::new(space.with_seed(seed));
    let goals = Goals::new(&case.world, request, seed)?;
    MotionQuery::new(request.start.clone(), goals)
        .within(LIMIT)
        .solve(&mut planner)?;
    let taken = began.elapsed();
    let Some(path) = planner.path().filter(|_| taken <= LIMIT) else {
        return Ok(f64::INFINITY);
    };
    let holds = |leg: &[Vec<f64>]| {
        let at = |step| {
            group
                .joint_space()
                .interpolate(&leg[0], &leg[1], f64::from(step) / 200.0)
        };
        (0..=200)
            .map(at)
            .all(|state| request.path.are_met(group, &state) && case.world.is_free(&state))
    };
    let left = request.goals[0].distance(group, &path[path.len() - 1]);
    ensure!(
        left <= 0.0 && path.windows(2).all(holds),
        "{}: the path is not valid",
        case.name
    );
    Ok(taken.as_secs_f64())
}
