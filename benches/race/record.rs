//! The raw result of each run, and the files that keep them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// What a run measures.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    First,
    Length,
    /// One of the later queries of a planner that is kept.
    Reused,
    /// The same query on a new planner.
    Fresh,
    Short,
    /// Ten times as long as the short one.
    Long,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub kind: Kind,
    pub problem: String,
    pub arm: bool,
    pub planner: String,
    pub ours: bool,
    pub seed: u32,
    pub limit: f64,
    pub seconds: f64,
    pub checks: u64,
    pub evaluations: u64,
    pub rewires: u64,
    /// The share of the time outside the checker; measured for rigid bodies.
    pub outside: Option<f64>,
    /// None if there is no path.
    pub length: Option<f64>,
    /// Whether there is a path, and it fails `check()` or misses the start or the goal.
    pub faulty: bool,
    /// The heap memory that the planner gained.
    pub bytes: usize,
}

impl Run {
    /// `value`, or infinity if the run found no sound path.
    pub fn if_solved(&self, value: f64) -> f64 {
        if self.solved() { value } else { f64::INFINITY }
    }

    pub fn solved(&self) -> bool {
        self.length.is_some() && !self.faulty
    }
}

pub struct Journal {
    file: Option<File>,
    pub runs: Vec<Run>,
}

impl Journal {
    pub fn new(log: Option<&Path>) -> Result<Self> {
        let open = |log: &Path| {
            let file = File::options().create(true).append(true).open(log);
            file.with_context(|| log.display().to_string())
        };
        Ok(Self {
            file: log.map(open).transpose()?,
            runs: Vec::new(),
        })
    }

    pub fn add(&mut self, run: Run) -> Result<()> {
        if let Some(file) = &mut self.file {
            // One write a line, so that several processes can share a file.
            file.write_all((serde_json::to_string(&run)? + "\n").as_bytes())?;
        }
        self.runs.push(run);
        Ok(())
    }
}

/// The runs in `logs`, less those that were repeated later.
pub fn read(logs: &[PathBuf]) -> Result<Vec<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    for log in logs {
        let name = || log.display().to_string();
        for line in fs::read_to_string(log).with_context(name)?.lines() {
            runs.push(serde_json::from_str(line).with_context(name)?);
        }
    }
    let mut seen = HashSet::new();
    runs.reverse();
    runs.retain(|run| seen.insert((run.kind, run.problem.clone(), run.planner.clone(), run.seed)));
    runs.reverse();
    Ok(runs)
}
