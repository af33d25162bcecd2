//! Any planner, by its keyword.

use std::path::Path;

use anyhow::{Result, ensure};
use cxx::UniquePtr;

use super::deadline::{Deadline, Limit};
pub use super::ffi::CheckedEdge as Edge;
use super::messages::set_parameter;
use super::{Problem, State, ffi};
use crate::format::text::quote;

/// Earlier algorithms that are GLS with other settings. The name in lower case is the keyword.
const PRESETS: [(&str, &[(&str, &str)]); 3] = [
    (
        "LazySP",
        &[("event", "shortest_path"), ("selector", "forward")],
    ),
    (
        "LWAstar",
        &[
            ("event", "constant_depth"),
            ("selector", "forward"),
            ("depth", "1"),
        ],
    ),
    (
        "LRAstar",
        &[("event", "constant_depth"), ("selector", "forward")],
    ),
];

/// The keywords of all the planners at hand, which depend on the version of OMPL.
pub fn keywords() -> Vec<String> {
    let mut keywords = ffi::plannerKeywords();
    keywords.extend(PRESETS.map(|preset| preset.0.to_lowercase()));
    keywords.sort();
    keywords
}

/// What one call of [`Planner::solve`] gave and took.
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// The waypoints of an exact solution.
    pub path: Option<Vec<State>>,
    /// The cost of that path under the problem's objective; infinite if there is no path.
    pub cost: f64,
    /// Whether there is a path, and the whole of its motion is proven free.
    pub proven: bool,
    /// With no exact path, how far from the goal an approximate one ends.
    pub remaining: Option<f64>,
    /// The time on the clock of the limit, the planner's `setup` included.
    pub seconds: f64,
    /// The share of the time inside the checker, if [`Problem::time_checks`] is on.
    pub checker_share: f64,
    pub checks: u64,
    /// GLS's edge evaluations so far.
    pub evaluations: u64,
    /// GLS's rewires so far.
    pub rewires: u64,
}

/// The path of one run of a benchmark, filled in to the checking resolution.
pub(crate) struct RunPath {
    pub states: Vec<State>,
    pub exact: bool,
    pub cost: f64,
}

/// Hears of each finished run of a benchmark.
pub(crate) struct Observer<'a> {
    problem: &'a Problem,
    listener: &'a mut dyn FnMut(RunPath),
}

impl Observer<'_> {
    pub(crate) fn run_finished(&mut self, solution: &ffi::Solution) {
        (self.listener)(RunPath {
            states: self.problem.states(&solution.reals),
            exact: solution.exact,
            cost: solution.cost,
        });
    }
}

/// An OMPL planner at work on a problem.
pub struct Planner<'a> {
    inner: UniquePtr<ffi::Planner>,
    problem: &'a Problem,
}

impl<'a> Planner<'a> {
    /// Makes the planner that has one of the [`keywords`].
    pub fn new(problem: &'a Problem, keyword: &str) -> Result<Self> {
        let known = keywords();
        ensure!(
            known.iter().any(|known| known == keyword),
            "there is no planner {}; the planners are {}",
            quote(keyword),
            known.join(", ")
        );
        let preset = PRESETS
            .iter()
            .find(|preset| preset.0.eq_ignore_ascii_case(keyword));
        let inner = ffi::makePlanner(&problem.inner, preset.map_or(keyword, |_| "gls"))?;
        let planner = Self { inner, problem };
        if let Some((name, settings)) = preset {
            planner.rename(name);
            for (key, value) in *settings {
                planner.set(key, value)?;
            }
        }
        Ok(planner)
    }

    pub fn name(&self) -> String {
        self.inner.name()
    }

    pub fn rename(&self, name: &str) {
        self.inner.rename(name);
    }

    pub fn has(&self, key: &str) -> bool {
        self.inner.parameters().iter().any(|known| known == key)
    }

    /// Sets one of the planner's parameters.
    pub fn set(&self, key: &str, value: &str) -> Result<()> {
        ensure!(
            self.has(key),
            "{} has no parameter {}; it has {}",
            self.name(),
            quote(key),
            self.inner.parameters().join(", ")
        );
        set_parameter(key, value, |value| self.inner.setParameter(key, value))
    }

    /// Tells the planner that the query is new and the world the same.
    pub fn clear_query(&self) -> Result<()> {
        Ok(self.inner.clearQuery()?)
    }

    /// Tells the planner that the query is new and the world may be.
    pub fn set_problem_definition(&self) -> Result<()> {
        Ok(self.inner.setProblemDefinition()?)
    }

    /// Drops the problem's solutions and plans.
    pub fn solve(&self, limit: Limit) -> Result<Outcome> {
        self.solve_after(|_| Ok(()), limit)
    }

    /// As [`solve`](Self::solve), with a step before it that counts against the limit.
    pub fn solve_after(
        &self,
        step: impl FnOnce(&Self) -> Result<()>,
        limit: Limit,
    ) -> Result<Outcome> {
        let world = self.problem.inner.world();
        let (checks, checking) = (world.checks(), world.seconds());
        let deadline = Deadline::new(limit);
        step(self)?;
        let solution = self.inner.solve(&deadline, limit.first)?;
        let (wall, effort) = (deadline.began.elapsed(), self.inner.effort());
        let (seconds, checks_by_then) = deadline.stopped.into_inner().unwrap_or_default();
        let solved = solution.exact;
        Ok(Outcome {
            path: solved.then(|| self.problem.states(&solution.reals)),
            cost: if solved { solution.cost } else { f64::INFINITY },
            proven: solved && self.problem.proves.get(),
            remaining: (self.problem.states(&solution.reals).last())
                .filter(|_| !solved)
                .map(|end| self.problem.distance(end, &self.problem.goal())),
            seconds,
            checker_share: (world.seconds() - checking) / wall.as_secs_f64(),
            checks: checks_by_then - checks,
            evaluations: effort.evaluations,
            rewires: effort.rewires,
        })
    }

    /// The edges that GLS has checked; none for any other planner.
    pub fn checked_edges(&self) -> Result<Vec<Edge>> {
        Ok(self.inner.checkedEdges()?)
    }

    /// Writes GLS's roadmap and its counts.
    pub fn save_roadmap(&self, file: &Path) -> Result<()> {
        let bytes = file.as_os_str().as_encoded_bytes();
        Ok(self.inner.saveRoadmap(bytes)?)
    }

    /// Runs OMPL's `tools::Benchmark` on this planner alone, and returns its log.
    pub(crate) fn benchmark(
        &self,
        request: &ffi::BenchmarkRequest,
        listener: &mut dyn FnMut(RunPath),
    ) -> Result<String> {
        let problem = self.problem;
        let mut observer = Observer { problem, listener };
        Ok(self.inner.benchmark(request, &mut observer)?)
    }
}
