//! Times an arm's state check beside the same check with FCL deciding every pair of shapes.
//!
//! `cargo bench --bench arm_check -- ROBOT.urdf ROBOT.srdf FOLDER`
//!
//! Both sides share the forward kinematics and the bounding volumes, which favours FCL.

use std::env;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use gls::cli::arm::{self, Case, SphereTests};
use gls::cli::ompl::{self, Checker, State};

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
    let mut cases = arm::load_folder(urdf, srdf, folder)?;
    let loaded = cases.len();
    cases.retain(|case| {
        case.validate()
            .inspect_err(|fault| println!("{fault}"))
            .is_ok()
    });
    println!(
        "{loaded} problems, {} with a valid start and goal\n",
        cases.len()
    );

    let mut sums = [[0.0; 2]; KINDS.len()];
    for case in &mut cases {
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
fn race(case: &mut Case, states: &[State]) -> Result<[f64; 2]> {
    let world = Arc::get_mut(&mut case.world).context("the world is in use")?;
    let (mut seconds, mut verdicts) = ([f64::INFINITY; 2], [Vec::new(), Vec::new()]);
    for side in (0..2).cycle().take(2 * TURNS) {
        world.sphere_tests = [SphereTests::Native, SphereTests::Fcl][side];
        let began = Instant::now();
        verdicts[side] = states.iter().map(|state| world.is_valid(state)).collect();
        seconds[side] = seconds[side].min(began.elapsed().as_secs_f64());
    }
    ensure!(verdicts[0] == verdicts[1], "{}: FCL disagrees", case.name);
    Ok(seconds)
}
