//! `gls study`: trains priors, tunes the planner, and compares the paper's algorithms.

mod args;
pub mod experiment;
mod findings;
pub mod images;
mod priors;
mod problems;
mod ranking;
mod recorded;
mod report;
pub mod sampling;
pub mod set;
mod trial;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::say;
use crate::format::{atomic, graphml};
use crate::prior::{Training, Tuning};
pub(super) use args::Args;
use experiment::Row;
use findings::Findings;
use set::Set;

/// The paper's cost of an edge evaluation, in rewires.
pub const RATIO: f64 = 29.04;
/// More worlds than this hardly change what tuning picks.
const MOST_TUNING_WORLDS: usize = 270;

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    for file in [&args.save, &args.report].into_iter().flatten() {
        atomic::check(file)?;
    }
    let mut rows = Row::of_the_paper(args.depth, args.delta)?;
    let set = args.load()?;
    let count = set.worlds.count();
    let (train, test) = args
        .split(count)
        .with_context(|| args.data.display().to_string())?;

    let tuning = learn(&set, train, args)?;
    if let Some(file) = &args.save {
        graphml::write(file, &set.roadmap)?;
        if args.shard.is_some() {
            say(format_args!("{}: ready for `gls merge`", file.display()))?;
            return Ok(ExitCode::SUCCESS);
        }
    }

    // With nothing to tune on, the paper's own choice stands: SE+FF.
    let best = tuning
        .as_ref()
        .map_or(rows[experiment::pair(2, 2)].choice, |tuning| tuning.best);
    rows.push(Row::new("tuned", best));
    let test = count - test..count;
    set.test(test.clone(), &mut rows)?;
    let findings = Findings {
        parameters: [best.parameters(), args.parameters(&set)].concat(),
        set: &set,
        train,
        test,
        ratio: args.ratio,
        depth: args.depth,
        delta: args.delta,
        tuning,
        rows,
    };
    say(if args.json {
        findings.json().to_string()
    } else {
        findings.text()
    })?;
    if let Some(file) = &args.report {
        let page = report::page(&findings)?;
        atomic::write(file, |out| out.write_all(page.as_bytes()))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Trains the roadmap on the first `train` worlds, and tunes unless this is only a shard.
fn learn(set: &Set, train: usize, args: &Args) -> Result<Option<Tuning>> {
    let trained = !set.roadmap.counts().is_empty();
    let mut training = Training::default();
    if let Some(shard) = args.shard {
        ensure!(
            !trained,
            "--shard: the roadmap has counts, which every shard would repeat"
        );
        training.shard = shard;
    }
    let count = |worlds| {
        if !trained {
            set.roadmap.add_counts(&set.train(worlds, training)?)?;
        }
        anyhow::Ok(())
    };
    if args.shard.is_some() || train == 0 {
        count(0..train)?;
        return Ok(None);
    }
    // Priors flatter the worlds they were counted in, so those that tune are counted afterwards.
    let held_back = train - train.div_ceil(3).min(MOST_TUNING_WORLDS)..train;
    count(0..held_back.start)?;
    let tuning = set.tune(held_back.clone(), args.ratio)?;
    count(held_back)?;
    Ok(Some(tuning))
}

/// The last part of a folder's path, also if it is given as `.`.
fn folder_name(folder: &Path) -> String {
    let whole = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    whole
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}
