//! Times an arm's state check beside the same check through FCL.
//!
//! `cargo bench --bench arm_check -- ROBOT.urdf ROBOT.srdf FOLDER`

use std::env;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};
use gls::collision::{Checker, World};
use gls::ompl::{self, State};
use gls::problem::{self, Case};

const STATES: u32 = 200;
/// Each side's time is the least of so many turns, which sheds the machine's other load.
const TURNS: usize = 5;
const KINDS: [&str; 2] = ["uniform", "from start to goal"];

fn main() -> Result<()> {
    let paths: Vec<_> = env::args_os()
        .skip(1)
        .filter(|it| it != "--bench")
        .map(PathBuf::from)
        .collect();
    let [urdf, srdf, folder] = &paths[..] else {
        println!("skipped: give a URDF, an SRDF and a folder of problems");
        return Ok(());
    };
    ompl::seed(1);
    let cases = problem::free_cases(urdf, srdf, folder)?;
    println!("{} problems with a free start and goal\n", cases.len());

    let mut sums = [[0.0; 2]; KINDS.len()];
    for case in &cases {
        for (states, sum) in states(case)?.iter().zip(&mut sums) {
            let [ours, fcl] = race(case, states)?;
            *sum = [sum[0] + ours, sum[1] + fcl];
        }
    }
    println!("| States | gls, ns | Through FCL, ns | Ratio |\n|---|---|---|---|");
    for (kind, sum) in KINDS.iter().zip(sums) {
        let [ours, fcl] = sum.map(|seconds| 1e9 * seconds / cases.len() as f64 / f64::from(STATES));
        println!("| {kind} | {ours:.0} | {fcl:.0} | {:.2} |", ours / fcl);
    }
    Ok(())
}

/// The states of each of the [`KINDS`].
fn states(case: &Case) -> Result<[Vec<State>; 2]> {
    let problem = case.problem()?;
    let along =
        |step| problem.interpolate(&case.start, &case.goal, f64::from(step) / f64::from(STATES));
    Ok([
        (0..STATES).map(|_| problem.sample()).collect(),
        (0..STATES).map(along).collect(),
    ])
}

/// The seconds that our check and FCL's take for the states, on which they must agree.
fn race(case: &Case, states: &[State]) -> Result<[f64; 2]> {
    let (world, peer) = (&case.world, ThroughFcl(&case.world));
    let (mut seconds, mut verdicts) = ([f64::INFINITY; 2], [Vec::new(), Vec::new()]);
    for side in (0..2).cycle().take(2 * TURNS) {
        let checker: &dyn Checker = if side == 0 { &**world } else { &peer };
        let began = Instant::now();
        verdicts[side] = states.iter().map(|state| checker.is_valid(state)).collect();
        seconds[side] = seconds[side].min(began.elapsed().as_secs_f64());
    }
    ensure!(verdicts[0] == verdicts[1], "{}: FCL disagrees", case.name);
    Ok(seconds)
}

/// The check with FCL for the shapes, behind the same upright boxes and balls as ours. That
/// spares it the update of a broad-phase tree for each state.
struct ThroughFcl<'a>(&'a World);

impl Checker for ThroughFcl<'_> {
    fn is_valid(&self, state: &[f64]) -> bool {
        let World {
            bodies,
            obstacles,
            kinematics,
            ..
        } = self.0;
        let frames = kinematics.frames(state);
        let balls: Vec<_> = bodies
            .iter()
            .map(|it| it.bound.moved(&frames[it.frame]))
            .collect();
        !bodies.iter().zip(&balls).rev().any(|(body, ball)| {
            let frame = &frames[body.frame];
            let mut near = body
                .obstacles
                .iter()
                .filter(|&&at| obstacles[at].is_near(ball));
            let mut rivals = body.rivals.iter().filter(|&&at| balls[at].meets(ball));
            near.any(|&at| {
                let other = &obstacles[at].solid;
                body.solids.iter().any(|solid| {
                    obstacles[at].is_near(&solid.bound.moved(frame))
                        && solid.collides_exactly(&(frame * solid.pose), other, &other.pose)
                })
            }) || rivals.any(|&at| {
                let (rival, pose) = (&bodies[at], frames[bodies[at].frame].inv_mul(frame));
                body.solids.iter().any(|solid| {
                    let ball = solid.bound.moved(&pose);
                    let mut near = rival.solids.iter().filter(|other| other.bound.meets(&ball));
                    rival.bound.meets(&ball)
                        && near.any(|other| {
                            solid.collides_exactly(&(pose * solid.pose), other, &other.pose)
                        })
                })
            })
        })
    }
}
