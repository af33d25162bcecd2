//! The raw result of each run, and the files that keep them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// What a run measures.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    #[default]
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

#[derive(Default, Serialize, Deserialize)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent facts")]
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
    /// Whether the path is sound, and free at ten times the resolution. None if there is no path.
    pub clean: Option<bool>,
    /// Whether the planner took its process down.
    #[serde(default)]
    pub crashed: bool,
    /// The heap memory that the planner gained.
    pub bytes: usize,
}

impl Run {
    fn key(&self) -> (Kind, String, String, u32) {
        (
            self.kind,
            self.problem.clone(),
            self.planner.clone(),
            self.seed,
        )
    }

    /// `value`, or infinity if the run found no sound path.
    pub fn if_solved(&self, value: f64) -> f64 {
        if self.solved() { value } else { f64::INFINITY }
    }

    pub fn solved(&self) -> bool {
        self.length.is_some() && !self.faulty
    }
}

/// The files to which the racing process writes its runs.
pub struct Journal {
    /// Holds a peer's run as crashed until its result follows, so a new process can go on.
    progress: File,
    log: Option<File>,
    /// The runs of the processes before this one.
    earlier: Vec<Run>,
}

impl Journal {
    pub fn resume(progress: &Path, log: Option<&Path>) -> Result<Self> {
        let open = |log: &Path| {
            let file = File::options().create(true).append(true).open(log);
            file.with_context(|| log.display().to_string())
        };
        let mut journal = Self {
            progress: open(progress)?,
            log: log.map(open).transpose()?,
            earlier: read(&[progress.to_owned()])?,
        };
        if let (Some(log), Some(crashed)) = (&mut journal.log, journal.earlier.last()) {
            write(log, crashed)?;
        }
        Ok(journal)
    }

    pub fn has(&self, wanted: impl Fn(&Run) -> bool) -> bool {
        self.earlier.iter().any(wanted)
    }

    /// Announces a run. False if an earlier process has made it.
    pub fn begin(&mut self, mut run: Run) -> Result<bool> {
        let key = run.key();
        let is_new = !self.has(|earlier| earlier.key() == key);
        if is_new && !run.ours {
            run.crashed = true;
            write(&mut self.progress, &run)?;
        }
        Ok(is_new)
    }

    pub fn add(&mut self, run: &Run) -> Result<()> {
        write(&mut self.progress, run)?;
        self.log.as_mut().map_or(Ok(()), |log| write(log, run))
    }
}

fn write(file: &mut File, run: &Run) -> Result<()> {
    Ok(file.write_all((serde_json::to_string(run)? + "\n").as_bytes())?)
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
    runs.retain(|run| seen.insert(run.key()));
    runs.reverse();
    Ok(runs)
}
