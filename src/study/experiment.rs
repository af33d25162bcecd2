//! The three stages of a study: train, tune, test.

use std::ops::Range;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::priors::Priors;
use super::set::{Coverage, Set};
use super::trial::Trial;
use crate::graph::{Edge, EdgeId};
use crate::prior::tuning::model_cost;
use crate::prior::{Choice, Counts, Training, Tuning, parallel};
use crate::search::{Statistics, Strategy, Verdict};
use crate::stats::median;

/// The paper's events and selectors: the short name, and the parameter's value.
pub const EVENTS: [(&str, &str); 3] = [
    ("SP", "shortest_path"),
    ("CD", "constant_depth"),
    ("SE", "subpath_existence"),
];
pub const SELECTORS: [(&str, &str); 3] =
    [("F", "forward"), ("A", "alternate"), ("FF", "fail_fast")];

/// The name of the row with the tuned choice.
pub const TUNED: &str = "tuned";
/// The name of the row with the automatic strategy, at the table's ratio.
pub const AUTO: &str = "auto";

/// An algorithm, and how it did in each test world.
pub struct Row {
    pub name: String,
    pub choice: Choice,
    pub runs: Vec<Run>,
}

#[derive(Clone, Copy)]
pub struct Run {
    /// The length of the path, if there is one.
    pub length: Option<f64>,
    pub work: Statistics,
}

impl Row {
    pub fn new(name: impl Into<String>, choice: Choice) -> Self {
        Self {
            name: name.into(),
            choice,
            runs: Vec::new(),
        }
    }

    /// The paper's nine pairs, event by event, and then `HeuristicProgress` with `Forward`.
    pub fn of_the_paper(depth: usize, delta: f64) -> Result<Vec<Self>> {
        let nine = EVENTS
            .into_iter()
            .flat_map(|event| SELECTORS.map(|selector| (event, selector)));
        let pairs = nine.chain([(("HP", "heuristic_progress"), SELECTORS[0])]);
        let row = |(event, selector): ((_, &str), (_, &str))| {
            let choice = Choice::new(event.1, selector.1, depth, delta)?;
            Ok(Self::new(format!("{}+{}", event.0, selector.0), choice))
        };
        pairs.map(row).collect()
    }

    /// The row with a name that [`Self::of_the_paper`] gives, or [`AUTO`] or [`TUNED`].
    pub(crate) fn named<'a>(rows: &'a [Self], name: &str) -> &'a Self {
        let row = rows.iter().find(|row| row.name == name);
        row.expect("a study has the paper's rows, the automatic and the tuned one")
    }

    pub fn median(&self, measure: impl Fn(&Statistics) -> f64) -> f64 {
        median(self.runs.iter().map(|run| measure(&run.work)))
    }

    pub fn mean(&self, measure: impl Fn(&Statistics) -> f64) -> f64 {
        self.runs.iter().map(|run| measure(&run.work)).sum::<f64>() / self.runs.len() as f64
    }

    /// The mean time of a search, checks included.
    pub fn mean_seconds(&self) -> f64 {
        self.mean(|work| (work.evaluation_time + work.search_time).as_secs_f64())
    }

    /// The number of worlds in which the search gave up at `limit` evaluations.
    pub fn stopped(&self, limit: Option<u64>) -> usize {
        let unsolved = self.runs.iter().filter(|run| run.length.is_none());
        unsolved
            .filter(|run| limit == Some(run.work.evaluations))
            .count()
    }

    /// The row with the least mean time, among those that `limit` stopped the least often.
    pub fn fastest(rows: &[Self], limit: Option<u64>) -> Option<&Self> {
        rows.iter()
            .filter(|row| !row.runs.is_empty())
            .min_by(|a, b| {
                let by_time = a.mean_seconds().total_cmp(&b.mean_seconds());
                a.stopped(limit).cmp(&b.stopped(limit)).then(by_time)
            })
    }

    /// The median model cost in the worlds where it found a path, if there are any.
    pub fn cost_with_path(&self, ratio: f64) -> Option<f64> {
        let solved = || self.runs.iter().filter(|run| run.length.is_some());
        solved()
            .next()
            .map(|_| median(solved().map(|run| model_cost(&run.work, ratio))))
    }

    /// The median model cost.
    pub fn cost(&self, ratio: f64) -> f64 {
        self.median(|work| model_cost(work, ratio))
    }
}

impl Set {
    /// Counts verdicts in `worlds`, or in the shard of them that `training` names.
    pub fn train(&self, worlds: Range<usize>, training: Training<'_>) -> Result<Counts> {
        let own = worlds
            .clone()
            .filter(|&world| training.shard.contains(world));
        let bar = progress("training", own.count());
        let tick = |_, _| bar.inc(1);
        let training = Training {
            progress: Some(&tick),
            ..training
        };
        let roadmap = &self.roadmap;
        if matches!(self.coverage, Coverage::Every) {
            return training.run(roadmap.graph(), worlds, |index| {
                let world = self.worlds.load(index)?;
                Ok(move |id: EdgeId, edge: Edge| {
                    Ok(world.is_free(id, roadmap.state(edge.from), roadmap.state(edge.to)))
                })
            });
        }
        let unused = Priors::default();
        training.count(worlds, |counts, index| {
            // An algorithm that reads no priors, so that no world's counts depend on another's.
            let search = Trial::new(self, &unused, index)?
                .untimed()
                .solve(Strategy::lra_star(4))?;
            let found = search.lazy_graph();
            for &arc in found.evaluated() {
                if arc.edge().index() < roadmap.graph().edge_count() {
                    counts.record(arc.edge(), found.verdict(arc) == Verdict::Free);
                }
            }
            Ok(())
        })
    }

    /// Tunes on `worlds`, with the priors that the roadmap has now.
    pub fn tune(&self, worlds: Range<usize>, ratio: f64) -> Result<Tuning> {
        let bar = progress("tuning", worlds.len());
        let priors = Priors::new(&self.roadmap);
        crate::prior::tune(worlds, ratio, |index| {
            let mut trial = Trial::new(self, &priors, index)?.untimed();
            bar.inc(1);
            Ok(move |strategy| Ok(trial.solve(strategy)?.statistics()))
        })
    }

    /// Runs every row in each of `worlds`. They take turns, so that load slows all alike.
    pub fn test(&self, worlds: Range<usize>, rows: &mut [Row]) -> Result<()> {
        let bar = progress("testing", worlds.len());
        let priors = Priors::new(&self.roadmap);
        let worlds: Vec<_> = worlds.collect();
        let parts = parallel::fold(&worlds, 0, |part: &mut Vec<_>, index| {
            let mut trial = Trial::new(self, &priors, index)?;
            for (place, row) in rows.iter().enumerate() {
                let search = trial.solve(row.choice.strategy())?;
                let (length, work) = (search.path().map(|path| path.cost), search.statistics());
                part.push((index, place, Run { length, work }));
            }
            bar.inc(1);
            anyhow::Ok(())
        })?;
        let mut runs = parts.concat();
        runs.sort_by_key(|&(index, ..)| index);
        for (_, place, run) in runs {
            rows[place].runs.push(run);
        }
        Ok(())
    }
}

/// A bar on the standard error stream, if that is a terminal.
fn progress(stage: &'static str, worlds: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:8} {wide_bar} {pos}/{len} worlds, {eta} left");
    ProgressBar::new(worlds as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(stage)
        .with_finish(ProgressFinish::AndClear)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_fastest_row_goes_by_the_clock_unless_the_limit_stopped_it() {
        let row = |name, evaluations, millis, length| {
            let work = Statistics {
                evaluations,
                evaluation_time: Duration::from_millis(millis),
                ..Statistics::default()
            };
            Row {
                runs: vec![Run { length, work }],
                ..Row::new(name, Choice::auto(None).unwrap())
            }
        };
        let rows = [
            row("fewest", 1, 9, Some(1.0)),
            row("quick", 5, 3, Some(1.0)),
            row("cut", 7, 1, None),
        ];
        assert_eq!(Row::fastest(&rows, Some(7)).unwrap().name, "quick");
        assert_eq!(Row::fastest(&rows, None).unwrap().name, "cut");
    }
}
