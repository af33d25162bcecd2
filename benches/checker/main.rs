//! Measures the collision checker, and planning with it. docs/collision.md has the results.

mod bodies;
mod goals;
mod paths;
mod peer;
mod reuse;
mod states;
mod suite;

use anyhow::Result;
use clap::{Parser, ValueEnum};

/// Measure the collision checker, and planning with it
#[derive(Parser)]
#[command(after_help = "\
GLS_DATA names a folder with a folder for each robot R, which holds R_spherized.urdf, R.srdf,
problems.tar.xz, and perhaps R.urdf with meshes. GLS_PEER names a program to race; peer.rs says
what it is asked. For `bodies`, GLS_OMPLAPP names the `resources` folder of OMPL.app, and
GLS_BASELINE another build of the gls program.")]
struct Options {
    #[arg(long, value_delimiter = ',', default_value = "states,load,race")]
    parts: Vec<Part>,
    #[arg(long, value_delimiter = ',', default_value = "panda,ur5,fetch")]
    robots: Vec<String>,
    /// The problems of each scenario, and the seeds of each rigid body
    #[arg(long, default_value_t = 50)]
    problems: usize,
    /// The states that `agree` puts to FCL
    #[arg(long, default_value_t = 10_000_000)]
    states: usize,
    /// The paths that `proofs` puts to FCL
    #[arg(long, default_value_t = 10_000)]
    paths: usize,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// The time of a state check, beside FCL's
    States,
    /// The time to load a robot, and to change its scene
    Load,
    /// The time to a first and to a short path, beside the peer's
    Race,
    /// The time to a rigid body's first path, beside the baseline's
    Bodies,
    /// The time of a planner that is kept while the scene changes, beside a new one's
    Reuse,
    /// The time to reach the hand's pose
    Poses,
    /// The time to carry the hand upright
    Upright,
    /// Whether FCL gives the same verdicts
    Agree,
    /// Whether FCL finds proven paths free
    Proofs,
}

fn main() -> Result<()> {
    let options = Options::parse();
    let models = suite::load(&options)?;
    for part in &options.parts {
        match part {
            Part::Bodies => bodies::race(options.problems)?,
            _ if models.is_empty() => println!("skipped: GLS_DATA is not set"),
            Part::States => states::speed(&models)?,
            Part::Load => states::load(&models)?,
            Part::Race => paths::race(&models)?,
            Part::Reuse => reuse::race(&models)?,
            Part::Poses => goals::race(&models, false)?,
            Part::Upright => goals::race(&models, true)?,
            Part::Agree => states::agree(&models, options.states)?,
            Part::Proofs => paths::judge(&models, options.paths)?,
        }
    }
    Ok(())
}

/// The least time of three runs, which sheds the machine's other load, and the last one's result.
fn timed<T>(mut run: impl FnMut() -> T) -> (f64, T) {
    let mut once = || {
        let began = std::time::Instant::now();
        let result = std::hint::black_box(run());
        (began.elapsed().as_secs_f64(), result)
    };
    let (earlier, (seconds, result)) = (once().0.min(once().0), once());
    (seconds.min(earlier), result)
}
