//! The automatic strategy against the tuned one by model cost, and against the paper's three by
//! the clock.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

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

use crate::meter::waited;

/// What the slow checker takes.
const SLOW: Duration = Duration::from_millis(1);
/// A search shorter than this many seconds is repeated.
const SHORT: f64 = 0.002;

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
    /// Time only the last N test worlds
    #[arg(long)]
    timed: Option<usize>,
    /// Stop each search after this many evaluations
    #[arg(long)]
    limit: Option<u64>,
    /// Skip tuning, which takes most of the time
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
        ratios.push(by_model_cost(
            &set,
            tuning.map(|tuning| tuning.best),
            args.test,
        )?);
        by_the_clock(&set, args.timed.unwrap_or(args.test))?;
    }
    for (index, name) in ["auto / tuned", "SP+F / auto"].into_iter().enumerate() {
        let logs: Option<f64> = ratios.iter().map(|pair| pair[index].map(f64::ln)).sum();
        if let Some(logs) = logs {
            println!(
                "{name} in the geometric mean: {:.2}",
                (logs / ratios.len() as f64).exp()
            );
        }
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
fn by_model_cost(set: &Set, tuned: Option<Choice>, worlds: usize) -> Result<[Option<f64>; 2]> {
    let mut rows = vec![
        Row::new("auto", Choice::auto(Some(RATIO))?),
        Row::new("SP+F", Choice::new("shortest_path", "forward", 1, 0.0)?),
    ];
    rows.extend(tuned.map(|tuned| Row::new(format!("tuned, {tuned}"), tuned)));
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
    let auto = rows[0].cost(RATIO);
    let to_tuned = rows.get(2).map(|tuned| auto / tuned.cost(RATIO));
    Ok([to_tuned, Some(rows[1].cost(RATIO) / auto)])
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
            // To fill the memory. What `auto` checks changes once checks are cheap.
            for _ in 0..if row.name == "auto" { 4 } else { 0 } {
                once(&mut trial, row.choice.strategy())?;
            }
            row.runs.push(fastest(&mut trial, row.choice)?);
        }
        trial.delay = SLOW;
        let mut runs = free.each_ref().map(|row| row.runs[row.runs.len() - 1]);
        runs[0] = once(&mut trial, Strategy::auto())?;
        // A search time that matters may be a wait for a core, so it is measured again.
        for _ in 0..3 {
            if runs[0].work.search_time > SLOW.mul_f64(0.05 * runs[0].work.evaluations as f64) {
                let again = once(&mut trial, Strategy::auto())?;
                runs[0] = std::cmp::min_by_key(runs[0], again, |run| run.work.search_time);
            }
        }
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

/// The least time of a few runs in which the thread never had to wait for a core. A search too
/// long for that has its share of the waiting taken off.
fn fastest(trial: &mut Trial, choice: Choice) -> Result<Run> {
    let mut runs = Vec::new();
    loop {
        let (began, before) = (Instant::now(), waited()?);
        let mut run = once(trial, choice.strategy())?;
        let share = ((waited()? - before) / began.elapsed().as_secs_f64()).min(1.0);
        let is_long = seconds(&run.work) * (1.0 - share) > SHORT;
        for time in [&mut run.work.evaluation_time, &mut run.work.search_time] {
            *time = time.mul_f64(1.0 - share);
        }
        runs.push((share > 0.0, run));
        // The first run finds the caches cold.
        if (is_long && runs.len() > 1)
            || runs.iter().filter(|run| !run.0).count() == 5
            || runs.len() == 10
        {
            runs.sort_by(|a, b| {
                a.0.cmp(&b.0)
                    .then(seconds(&a.1.work).total_cmp(&seconds(&b.1.work)))
            });
            return Ok(runs[0].1);
        }
    }
}
