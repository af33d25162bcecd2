//! Sums and ratios over the runs.

use gls::stats::median;

use crate::record::{Kind, Run};
use crate::suite;

/// Some runs, to be narrowed down and summed up.
#[derive(Clone)]
pub struct Runs<'a>(pub Vec<&'a Run>);

impl<'a> Runs<'a> {
    pub fn keep(&self, wanted: impl Fn(&Run) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|run| wanted(run)).collect())
    }

    pub fn of(&self, kind: Kind) -> Self {
        self.keep(|run| run.kind == kind)
    }

    /// The runs for length. Each of an arm's is a problem of its own, so one on which a peer's
    /// path is unsound is left out for all: as a failure it would shift that peer's median.
    pub fn lengths(&self) -> Self {
        let all = self.of(Kind::Length);
        let unsound = all.keep(|run| run.arm && run.faulty && !run.ours).0;
        all.keep(|run| {
            let is_same = |other: &&Run| other.problem == run.problem && other.seed == run.seed;
            !unsound.iter().any(is_same)
        })
    }

    pub fn by(&self, planner: &str) -> Self {
        self.keep(|run| run.planner == planner)
    }

    /// The runs of each problem.
    pub fn problems(&self) -> Vec<(&'a str, Self)> {
        let mut names: Vec<_> = self.0.iter().map(|run| run.problem.as_str()).collect();
        names.sort_by_key(|&name| (suite::rank(name), name));
        names.dedup();
        let runs = |name| (name, self.keep(|run| run.problem == name));
        names.into_iter().map(runs).collect()
    }

    /// The labels of our planners, or of the peers, in the order of their first runs.
    pub fn planners(&self, ours: bool) -> Vec<&'a str> {
        let mut labels = Vec::new();
        for run in self.0.iter().filter(|run| run.ours == ours) {
            if !labels.contains(&run.planner.as_str()) {
                labels.push(&run.planner);
            }
        }
        labels
    }

    pub fn median(&self, value: impl Fn(&Run) -> f64) -> f64 {
        median(self.0.iter().map(|run| value(run)))
    }

    pub fn total(&self, value: impl Fn(&Run) -> f64) -> f64 {
        self.0.iter().map(|run| value(run)).sum()
    }

    pub fn solved(&self) -> f64 {
        self.total(|run| f64::from(u8::from(run.solved()))) / self.0.len() as f64
    }

    /// The percentage of the returned paths that are clean; NaN if there are none.
    pub fn clean(&self) -> f64 {
        let count = |wanted: fn(&Run) -> bool| self.keep(wanted).0.len() as f64;
        100.0 * count(|run| run.clean == Some(true)) / count(|run| run.clean.is_some())
    }

    /// The runs on rigid bodies, and those on arms.
    pub fn families(&self) -> [(&'static str, Self); 2] {
        [("rigid bodies", false), ("arms", true)]
            .map(|(name, arm)| (name, self.keep(|run| run.arm == arm)))
    }

    /// The median of `planner` over the least median of a peer. None if no peer has a finite one.
    pub fn ratio(&self, planner: &str, value: fn(&Run) -> f64) -> Option<f64> {
        let peers = self
            .planners(false)
            .into_iter()
            .map(|peer| self.by(peer).median(value));
        let best = peers.fold(f64::INFINITY, f64::min);
        let ratio = self.by(planner).median(value) / best;
        (best.is_finite() && !ratio.is_nan()).then_some(ratio)
    }

    pub fn ratios(&self, planner: &str, value: fn(&Run) -> f64) -> Vec<(&'a str, f64)> {
        let ratio = |(name, runs): (_, Self)| Some((name, runs.ratio(planner, value)?));
        self.problems().into_iter().filter_map(ratio).collect()
    }
}

pub fn milliseconds(run: &Run) -> f64 {
    run.if_solved(1e3 * run.seconds)
}

pub fn checks(run: &Run) -> f64 {
    run.if_solved(run.checks as f64)
}

pub fn length(run: &Run) -> f64 {
    run.if_solved(run.length.unwrap_or_default())
}

pub fn outside(run: &Run) -> f64 {
    100.0 * run.outside.unwrap_or(f64::NAN)
}

pub fn geometric_mean(ratios: &[(&str, f64)]) -> f64 {
    (ratios.iter().map(|ratio| ratio.1.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

/// The total time of the kept planner over that of the new ones. A failure takes the whole limit.
pub fn reuse(runs: &Runs) -> f64 {
    let seconds = |run: &Run| if run.solved() { run.seconds } else { run.limit };
    let [kept, fresh] = [Kind::Reused, Kind::Fresh].map(|kind| runs.of(kind).total(seconds));
    kept / fresh
}

pub fn growth(runs: &Runs) -> f64 {
    let [short, long] =
        [Kind::Short, Kind::Long].map(|kind| runs.of(kind).median(|run| run.bytes as f64));
    long / short
}

/// The milliseconds by which the latest run missed its deadline.
pub fn lateness(runs: &Runs) -> f64 {
    let late = runs.0.iter().map(|run| 1e3 * (run.seconds - run.limit));
    late.map(|late| late.max(0.0)).fold(f64::NAN, f64::max)
}
