//! The automatic strategy against the tuned one by model cost, and against the paper's three by
//! the clock.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use gls::prior::Choice;
use gls::problem::Map;
use gls::search::{Statistics, Strategy};
use gls::study::experiment::{Row, Run};
use gls::study::priors::Priors;
use gls::study::sampling::Sampling;
use gls::study::set::Set;
use gls::study::trial::Trial;
use gls::study::{RATIO, images, learn, problems, recorded};

/// What the slow checker takes.
const SLOW: Duration = Duration::from_millis(1);
/// A search shorter than this is run three times, and the least time counts.
const SHORT: f64 = 0.01;

#[derive(clap::Args)]
pub struct Args {
    /// Folders of images, of a recorded graph or of arm problems, or planar .cfg problems
    #[arg(required = true)]
    sets: Vec<PathBuf>,
    /// The arm's URDF and SRDF
    #[arg(long, num_args = 2)]
    arm: Vec<PathBuf>,
    #[arg(long, default_value_t = 900)]
    train: usize,
    #[arg(long, default_value_t = 100)]
    test: usize,
    /// Stop each search after this many evaluations
    #[arg(long)]
    limit: Option<u64>,
    /// Skip tuning, and with it the comparison by model cost
    #[arg(long)]
    no_tuning: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut ratios = Vec::new();
    for data in &args.sets {
        let mut set = load(data, args)?;
        set.limit = args.limit;
        let shard = args.no_tuning.then(Default::default);
        let tuning = learn(&set, args.train, shard, RATIO)?;
        println!("{}", set.name);
        if let Some(tuning) = tuning {
            ratios.push(by_model_cost(&set, tuning.best, args.test)?);
        }
        by_the_clock(&set, args.test)?;
    }
    if !ratios.is_empty() {
        let logs = |index: usize| ratios.iter().map(move |pair: &[f64; 2]| pair[index].ln());
        let [tuned, lazy] =
            [0, 1].map(|index| (logs(index).sum::<f64>() / ratios.len() as f64).exp());
        println!("geometric means: auto / tuned {tuned:.2}, SP+F / auto {lazy:.2}");
    }
    Ok(())
}

fn load(data: &Path, args: &Args) -> Result<Set> {
    let sampling = Sampling::default();
    match &args.arm[..] {
        [urdf, srdf] => problems::arm(urdf, srdf, data, &sampling),
        _ if data.is_file() => problems::rigid(data, true, &sampling, args.train + args.test, 1),
        _ if data.join("graph.txt").exists() => recorded::load(data, &sampling),
        _ => images::load(data, &sampling, Map::ENDS),
    }
}

fn last(set: &Set, worlds: usize) -> std::ops::Range<usize> {
    set.worlds.count().saturating_sub(worlds)..set.worlds.count()
}

/// Returns auto / tuned and SP+F / auto.
fn by_model_cost(set: &Set, tuned: Choice, worlds: usize) -> Result<[f64; 2]> {
    let mut rows = [
        Row::new("auto", Choice::auto(Some(RATIO))?),
        Row::new(format!("tuned, {tuned}"), tuned),
        Row::new("SP+F", Choice::new("shortest_path", "forward", 1, 0.0)?),
    ];
    set.test(last(set, worlds), &mut rows)?;
    for row in &rows {
        let evaluations = row.median(|work| work.evaluations as f64);
        let rewires = row.median(|work| work.rewires as f64);
        println!(
            "  {:.0} ({evaluations:.0}; {rewires:.0}): {}",
            row.cost(RATIO),
            row.name
        );
    }
    let [auto, tuned, lazy] = rows.map(|row| row.cost(RATIO));
    println!(
        "  auto / tuned {:.2}, SP+F / auto {:.2}",
        auto / tuned,
        lazy / auto
    );
    Ok([auto / tuned, lazy / auto])
}

/// Under the slow checker only `auto` really waits: the others do the same work at any speed. All
/// are then charged [`SLOW`] for each evaluation.
fn by_the_clock(set: &Set, worlds: usize) -> Result<()> {
    let rival = |name, event| anyhow::Ok(Row::new(name, Choice::new(event, "fail_fast", 4, 0.01)?));
    let rows = || {
        anyhow::Ok([
            Row::new("auto", Choice::auto(None)?),
            rival("LazySP", "shortest_path")?,
            rival("LRA*", "constant_depth")?,
            rival("SE+FF", "subpath_existence")?,
        ])
    };
    let [mut own, mut free, mut slow] = [rows()?, rows()?, rows()?];
    let priors = Priors::new(&set.roadmap);
    for world in last(set, worlds) {
        let mut trial = Trial::new(set, &priors, world)?;
        for row in &mut own {
            row.runs.push(fastest(&mut trial, row.choice)?);
        }
        let mut trial = trial.untimed();
        for row in &mut free {
            trial.solve(row.choice.strategy())?;
            row.runs.push(fastest(&mut trial, row.choice)?);
        }
        trial.delay = SLOW;
        let mut runs = free.each_ref().map(|row| row.runs[row.runs.len() - 1]);
        runs[0] = once(&mut trial, Strategy::auto())?;
        for (row, mut run) in slow.iter_mut().zip(runs) {
            run.work.evaluation_time = SLOW.mul_f64(run.work.evaluations as f64);
            row.runs.push(run);
        }
    }
    for (checker, rows) in [("remembered", free), ("own", own), ("1 ms", slow)] {
        let means = rows.each_ref().map(Row::mean_seconds);
        let medians = rows.each_ref().map(|row| row.median(seconds));
        let ratio = |times: [f64; 4]| times[0] / times[1].min(times[2]).min(times[3]);
        print!(
            "  {checker} checks: auto / best {:.2} in the mean, {:.2} in the median; mean ms",
            ratio(means),
            ratio(medians)
        );
        for (row, mean) in rows.iter().zip(means) {
            print!(
                " {} {:.3} ({} stopped)",
                row.name,
                1e3 * mean,
                row.stopped(set.limit)
            );
        }
        println!();
    }
    Ok(())
}

fn seconds(work: &Statistics) -> f64 {
    (work.evaluation_time + work.search_time).as_secs_f64()
}

fn once(trial: &mut Trial, strategy: Strategy) -> Result<Run> {
    let search = trial.solve(strategy)?;
    let (length, work) = (search.path().map(|path| path.cost), search.statistics());
    Ok(Run { length, work })
}

fn fastest(trial: &mut Trial, choice: Choice) -> Result<Run> {
    let mut best = once(trial, choice.strategy())?;
    for _ in 0..if seconds(&best.work) < SHORT { 2 } else { 0 } {
        let run = once(trial, choice.strategy())?;
        if seconds(&run.work) < seconds(&best.work) {
            best = run;
        }
    }
    Ok(best)
}
