//! What the runs of each planner come to.

use std::fmt::Write;

use super::log::Record;
use super::suite::Suite;
use crate::format::cfg::Objective;
use crate::stats::{figure, median};

pub const HEADS: [&str; 6] = [
    "planner",
    "solved",
    "time, s",
    "length",
    "simplified",
    "checks",
];
pub const CAPTION: &str =
    "Medians: time and state checks over all runs, lengths over the solved ones.";

pub struct Run {
    pub solved: bool,
    pub seconds: f64,
    /// The times at which the run was seen to have a path, with its cost where that is known.
    pub costs: Vec<(f64, f64)>,
    length: f64,
    simplified: f64,
    checks: f64,
}

pub struct Summary {
    pub label: String,
    pub parameters: Vec<String>,
    /// None if the planner crashed.
    pub runs: Vec<Run>,
}

impl Summary {
    pub fn new(label: String, record: Option<&Record>, suite: &Suite) -> Self {
        let runs = record.into_iter().flat_map(|record| {
            (0..record.runs.len()).map(|index| Run::new(record, index, suite.objective))
        });
        let parameters = record
            .map(|record| record.common.clone())
            .unwrap_or_default();
        Self {
            label,
            parameters,
            runs: runs.collect(),
        }
    }

    /// The cells under [`HEADS`].
    pub fn cells(&self) -> [String; 6] {
        let (all, solved) = (
            || self.runs.iter(),
            || self.runs.iter().filter(|run| run.solved),
        );
        [
            self.label.clone(),
            match self.runs.len() {
                0 => "crashed".to_owned(),
                runs => format!("{}/{runs}", solved().count()),
            },
            figure(median(all().map(|run| run.seconds)), 3),
            figure(median(solved().map(|run| run.length)), 4),
            figure(median(solved().map(|run| run.simplified)), 4),
            figure(median(all().map(|run| run.checks)), 1),
        ]
    }
}

impl Run {
    fn new(record: &Record, index: usize, objective: Option<Objective>) -> Self {
        let value = |column| {
            let value = record.runs[index].get(column);
            value
                .and_then(|value| value.parse().ok())
                .unwrap_or(f64::NAN)
        };
        let (solved, seconds) = (value("solved BOOLEAN") > 0.0, value("time REAL"));
        let length = value("solution length REAL");
        // BIT* and its kin name the type differently.
        let mut costs = ["best cost REAL", "best cost DOUBLE"]
            .map(|column| record.samples(index, column))
            .concat();
        costs.retain(|&(time, cost)| solved && cost.is_finite() && time < seconds);
        if solved {
            let last = match objective {
                None | Some(Objective::Length) => length,
                _ => value("best cost REAL"),
            };
            costs.push((seconds, last));
        }
        let simplified = value("simplified solution length REAL");
        Self {
            solved,
            seconds,
            costs,
            length,
            simplified,
            checks: value("state checks INTEGER"),
        }
    }
}

/// The table for a terminal.
pub fn table(summaries: &[Summary]) -> String {
    let mut rows = vec![HEADS.map(String::from)];
    rows.extend(summaries.iter().map(Summary::cells));
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
            .min(60)
    };
    let mut text = String::new();
    for row in &rows {
        let _ = write!(text, "{:1$}", row[0], width(0));
        for (column, cell) in row.iter().enumerate().skip(1) {
            let _ = write!(text, "  {cell:>0$}", width(column));
        }
        text.push('\n');
    }
    text + CAPTION
}
