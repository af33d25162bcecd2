//! A state space, its checker and a query.

use std::cell::{Cell, RefCell};
use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use cxx::UniquePtr;

use super::State;
use super::deadline::{Deadline, Limit};
use super::ffi::{self, Interval, ObjectiveKind, SamplerKind, SpaceKind};
use super::messages::set_parameter;
use super::world::{Checker, World};
use crate::collision;
use crate::format::cfg::{Objective, Sampler, Space};
use crate::format::path::Layout;
use crate::robot::Coordinate;

/// An OMPL `SimpleSetup` whose validity checker calls a [`Checker`].
///
/// A method that takes a state panics if the state has not [`dimension`](Self::dimension) values.
pub struct Problem {
    pub(super) inner: UniquePtr<ffi::Problem>,
    pub(super) kind: SpaceKind,
    pub(super) bounds: Vec<(f64, f64)>,
    pub(super) layout: Layout,
    /// How near to the goal a path must end.
    tolerance: f64,
    query: RefCell<[State; 2]>,
    pub(super) proves: Cell<bool>,
    objective: Cell<Option<Objective>>,
}

impl Problem {
    /// A problem in R^n, or with angles among the axes, a compound of R^k and SO(2).
    ///
    /// Motions are checked in steps of `resolution` times the extent of the space.
    pub fn vector(
        axes: &[Coordinate],
        resolution: f64,
        checker: Arc<dyn Checker>,
        [start, goal]: [&[f64]; 2],
    ) -> Result<Self> {
        ensure!(!axes.is_empty(), "there is no coordinate to plan for");
        let interval = |axis: &Coordinate| match *axis {
            Coordinate::Linear { bounds, .. } => Ok(interval(Some(bounds))),
            Coordinate::Angle => Ok(interval(None)),
            Coordinate::Quaternion => Err(anyhow!("OMPL's planners take no floating joint here")),
        };
        let intervals: Vec<_> = axes.iter().map(interval).collect::<Result<_>>()?;
        let layout = Layout::joints(axes);
        let problem = Self::new(SpaceKind::Vector, &intervals, 0.0, layout, checker)?;
        problem.set("longest_valid_segment_fraction", &resolution.to_string())?;
        problem.set_query(start, goal)?;
        Ok(problem)
    }

    /// A problem for a rigid body whose position stays in `volume`.
    pub(crate) fn rigid(
        space: Space,
        volume: &[(f64, f64)],
        tolerance: f64,
        checker: Arc<dyn Checker>,
    ) -> Result<Self> {
        let (kind, radius) = match space {
            Space::Se2 => (SpaceKind::Se2, 0.0),
            Space::Se3 => (SpaceKind::Se3, 0.0),
            Space::Dubins(radius) => (SpaceKind::Dubins, radius),
            Space::DubinsSymmetric(radius) => (SpaceKind::DubinsSymmetric, radius),
            Space::ReedsShepp(radius) => (SpaceKind::ReedsShepp, radius),
        };
        let intervals: Vec<_> = volume.iter().map(|&it| interval(Some(it))).collect();
        let (layout, range) = match space {
            Space::Se3 => (Layout::se3(), (-1.0, 1.0)),
            _ => (Layout::se2(), (-PI, PI)),
        };
        let mut problem = Self::new(kind, &intervals, radius, layout, checker)?;
        problem.bounds.resize(problem.layout.width, range);
        problem.tolerance = tolerance;
        Ok(problem)
    }

    fn new(
        kind: SpaceKind,
        intervals: &[Interval],
        turning_radius: f64,
        layout: Layout,
        checker: Arc<dyn Checker>,
    ) -> Result<Self> {
        ffi::captureMessages();
        let world = Box::new(World::new(checker));
        Ok(Self {
            inner: ffi::makeProblem(kind, intervals, turning_radius, world)?,
            kind,
            bounds: intervals.iter().map(|axis| (axis.min, axis.max)).collect(),
            layout,
            tolerance: 1e-6,
            query: RefCell::default(),
            proves: Cell::new(false),
            objective: Cell::new(None),
        })
    }

    /// Sets a parameter of the space information, such as `longest_valid_segment_fraction`.
    pub fn set(&self, key: &str, value: &str) -> Result<()> {
        set_parameter(key, value, |value| self.inner.setParameter(key, value))
    }

    /// Picks the sampler of valid states. It ignores the settings that it does not have.
    pub(crate) fn set_sampler(&self, sampler: Sampler, settings: &[ffi::Setting]) -> Result<()> {
        let kind = match sampler {
            Sampler::Uniform => SamplerKind::Uniform,
            Sampler::Gaussian => SamplerKind::Gaussian,
            Sampler::ObstacleBased => SamplerKind::ObstacleBased,
            Sampler::MaxClearance => SamplerKind::MaxClearance,
            Sampler::BridgeTest => SamplerKind::BridgeTest,
        };
        Ok(self.inner.setSampler(kind, settings)?)
    }

    /// Makes planners improve their path until its cost is better than `threshold`.
    pub(crate) fn set_objective(&self, objective: Objective, threshold: f64) {
        let kind = match objective {
            Objective::Length => ObjectiveKind::Length,
            Objective::Clearance => ObjectiveKind::Clearance,
            Objective::Work => ObjectiveKind::Work,
        };
        self.inner.setObjective(kind, threshold);
        self.objective.set(Some(objective));
    }

    /// Makes planners stop at their `first` path, or else improve it: under the problem's own
    /// objective, or in length if it has none.
    pub fn seek(&self, first: bool) {
        match (self.objective.get(), first) {
            (Some(_), false) => {}
            (None, false) => self.minimize_length(0.0),
            (Some(Objective::Clearance), true) => {
                self.set_objective(Objective::Clearance, f64::MIN);
            }
            (objective, true) => {
                self.set_objective(objective.unwrap_or(Objective::Length), f64::INFINITY);
            }
        }
    }

    /// Makes planners shorten their path until it is shorter than `threshold`: zero uses all
    /// their time, and infinity stops them at the first path.
    pub fn minimize_length(&self, threshold: f64) {
        self.set_objective(Objective::Length, threshold);
    }

    /// Replaces the start and the goal, and drops the solutions of the old ones.
    pub fn set_query(&self, start: &[f64], goal: &[f64]) -> Result<()> {
        for (name, state) in [("start", start), ("goal", goal)] {
            let (has, needs) = (state.len(), self.dimension());
            ensure!(has == needs, "the {name} has {has} values, not {needs}");
        }
        let query = [start, goal].map(|state| self.layout.wrapped(state.to_vec()));
        self.inner.setQuery(&query[0], &query[1], self.tolerance);
        self.query.replace(query);
        Ok(())
    }

    /// Puts another scene behind the same space information.
    pub fn set_checker(&self, checker: Arc<dyn Checker>) {
        *self.inner.world().checker.write() = checker;
    }

    /// Makes this the checker, and has motions pass only if it proves them.
    pub fn prove_with(&self, checker: Arc<collision::Checker>) -> Result<()> {
        let (has, needs) = (checker.group().width(), self.dimension());
        ensure!(has == needs, "the checker takes {has} values, not {needs}");
        self.set_checker(checker);
        self.inner.useProvingValidator();
        self.proves.set(true);
        Ok(())
    }

    /// Hides the checks of a motion in a validator that no planner knows. If they are `batched`,
    /// the checker must be gls's own, or no motion passes.
    pub fn hide_validator(&self, batched: bool) {
        self.inner.useOpaqueValidator(batched);
    }

    /// Has each state's check first sleep and spin so long, to stand for a dearer checker.
    pub fn delay_checks(&self, sleep: Duration, spin: Duration) {
        for (delay, time) in self.inner.world().delays.iter().zip([sleep, spin]) {
            delay.store(time.as_nanos().try_into().unwrap_or(u64::MAX), Relaxed);
        }
    }

    /// Has each check timed from now on, which costs two readings of the clock.
    pub fn time_checks(&self, timed: bool) {
        self.inner.world().timed.store(timed, Relaxed);
    }

    pub fn start(&self) -> State {
        self.query.borrow()[0].clone()
    }

    pub fn goal(&self) -> State {
        self.query.borrow()[1].clone()
    }

    /// The number of values in a state.
    pub fn dimension(&self) -> usize {
        self.layout.width
    }

    /// Whether `state` is within the bounds and free.
    pub fn is_valid(&self, state: &[f64]) -> bool {
        self.inner.isValid(self.whole(state))
    }

    /// OMPL's `checkMotion`, which takes `from` to be valid.
    pub fn check_motion(&self, from: &[f64], to: &[f64]) -> bool {
        self.inner.checkMotion(self.whole(from), self.whole(to))
    }

    /// OMPL's `PathGeometric::check`.
    pub fn check_path(&self, path: &[State]) -> bool {
        self.inner.checkPath(&self.reals(path))
    }

    /// The number of steps in which OMPL checks a motion.
    pub fn segments(&self, from: &[f64], to: &[f64]) -> u32 {
        self.inner.segments(self.whole(from), self.whole(to))
    }

    /// Runs OMPL's simplifier on `path`, and again while that gains 1% and time is left. Returns the
    /// shortest path that passed `check`, or else `path`, and the seconds taken.
    pub fn simplify(&self, mut path: Vec<State>, limit: Limit) -> Result<(Vec<State>, f64)> {
        let deadline = Deadline::new(limit);
        let mut refusals = 0;
        while refusals < 3 && !deadline.passed() {
            let next = self.states(&self.inner.simplify(&self.reals(&path), &deadline)?);
            if !self.check_path(&next) {
                refusals += 1;
                continue;
            }
            let (before, after) = (self.length(&path), self.length(&next));
            if after < before || !self.check_path(&path) {
                path = next;
            }
            if after >= 0.99 * before {
                break;
            }
        }
        Ok((path, deadline.elapsed()))
    }

    pub fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        self.inner.distance(self.whole(from), self.whole(to))
    }

    pub fn length(&self, path: &[State]) -> f64 {
        let legs = path.windows(2).map(|leg| self.distance(&leg[0], &leg[1]));
        legs.fold(0.0, |sum, leg| sum + leg)
    }

    pub fn interpolate(&self, from: &[f64], to: &[f64], fraction: f64) -> State {
        self.inner
            .interpolate(self.whole(from), self.whole(to), fraction)
    }

    /// A uniformly random state.
    pub fn sample(&self) -> State {
        self.inner.sample()
    }

    /// A uniformly random valid state, unless a hundred thousand tries find none.
    pub fn sample_valid(&self) -> Option<State> {
        let tries = (0..100_000).map(|_| self.sample());
        tries.into_iter().find(|state| self.is_valid(state))
    }

    /// Splits states that lie end to end.
    pub(super) fn states(&self, reals: &[f64]) -> Vec<State> {
        reals.chunks(self.dimension()).map(Vec::from).collect()
    }

    /// Lays states end to end.
    fn reals(&self, path: &[State]) -> Vec<f64> {
        let reals = path.iter().flat_map(|state| self.whole(state));
        reals.copied().collect()
    }

    /// C++ reads as many values as the space has, so a state must have them all.
    fn whole<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        assert_eq!(state.len(), self.dimension(), "a state of another space");
        state
    }
}

fn interval(limits: Option<(f64, f64)>) -> Interval {
    let ((min, max), wraps) = (limits.unwrap_or((-PI, PI)), limits.is_none());
    Interval { min, max, wraps }
}
