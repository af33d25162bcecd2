//! The paper's experiments: trains priors, tunes the planner, and compares the algorithms.
#![expect(clippy::must_use_candidate, reason = "no other package calls these")]

pub mod experiment;
pub(crate) mod findings;
pub mod images;
pub mod priors;
pub mod problems;
mod ranking;
pub mod recorded;
pub(crate) mod report;
pub mod sampling;
pub mod set;
pub mod trial;

use std::path::Path;

use anyhow::{Result, ensure};

use crate::prior::{Shard, Training, Tuning};
use set::Set;

/// The paper's cost of an edge evaluation, in rewires.
pub const RATIO: f64 = crate::search::PAPER_CHECK_COST;
/// More worlds than this hardly change what tuning picks.
const MOST_TUNING_WORLDS: usize = 270;

/// Trains the roadmap on the first `train` worlds, and tunes unless this is only a shard.
pub fn learn(set: &Set, train: usize, shard: Option<Shard>, ratio: f64) -> Result<Option<Tuning>> {
    let trained = !set.roadmap.counts().is_empty();
    let mut training = Training::default();
    if let Some(shard) = shard {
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
    if shard.is_some() || train == 0 {
        count(0..train)?;
        return Ok(None);
    }
    // Priors flatter the worlds they were counted in, so those that tune are counted afterwards.
    let held_back = train - train.div_ceil(3).min(MOST_TUNING_WORLDS)..train;
    count(0..held_back.start)?;
    let tuning = set.tune(held_back.clone(), ratio)?;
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
