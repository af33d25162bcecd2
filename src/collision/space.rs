//! A robot in a scene, as a space to plan in.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::error::{Result, require};
use crate::robot::{Limits, wrap};
use crate::space::{Axis, Metric, Properties, Space};

/// Tells free states from blocked ones. Some planners call it from several threads.
pub trait Checker: Send + Sync {
    /// Whether `state`, which is within the bounds, is free.
    fn is_valid(&self, state: &[f64]) -> bool;

    /// The distance to the nearest obstacle, or zero if that is not known.
    fn clearance(&self, _state: &[f64]) -> f64 {
        0.0
    }
}

/// The positions of some joints, with a [`Checker`] for their obstacles.
///
/// Distances and steps are those of OMPL's compound space: each run of limited joints is one
/// Euclidean part, each continuous joint is a part of its own, and the parts' distances add up.
pub struct JointSpace {
    limits: Vec<Limits>,
    /// The coordinates of each part, and its extent.
    parts: Vec<(Range<usize>, f64)>,
    resolution: f64,
    checker: Arc<dyn Checker>,
    random: SmallRng,
    scratch: Vec<f64>,
    /// How many states the checker has been asked about.
    pub checks: u64,
}

impl JointSpace {
    /// Motions are checked in steps of at most `resolution` times the extent of each part.
    ///
    /// # Errors
    /// If there is no joint, limits are not finite and in order, or `resolution` is not positive.
    pub fn new(
        limits: &[Limits],
        resolution: f64,
        checker: Arc<dyn Checker>,
        seed: u64,
    ) -> Result<Self> {
        let is_sound = |&(min, max): &(f64, f64)| min <= max && (max - min).is_finite();
        require!(!limits.is_empty(), "there is no coordinate to plan for");
        require!(
            limits.iter().flatten().all(is_sound),
            "a joint has unsound limits"
        );
        require!(resolution > 0.0, "the resolution must be positive");
        let (mut parts, mut first) = (Vec::new(), 0);
        for part in limits.chunk_by(|one, other| one.and(*other).is_some()) {
            let sides = part.iter().map(|it| it.map_or(PI, |(min, max)| max - min));
            parts.push((first..first + part.len(), sides.fold(0.0, f64::hypot)));
            first += part.len();
        }
        Ok(Self {
            limits: limits.to_vec(),
            parts,
            resolution,
            checker,
            random: SmallRng::seed_from_u64(seed),
            scratch: Vec::new(),
            checks: 0,
        })
    }

    /// The length of a motion in each part, and the extent of that part.
    fn lengths(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        self.parts.iter().map(|(part, extent)| {
            let square = |at: usize| change(self.limits[at], from[at], to[at]).powi(2);
            (part.clone().map(square).sum::<f64>().sqrt(), *extent)
        })
    }
}

/// The shorter way from one position of a joint to another.
fn change(limits: Limits, from: f64, to: f64) -> f64 {
    match to - from {
        change if limits.is_none() && change.abs() > PI => change - TAU.copysign(change),
        change => change,
    }
}

fn between(limits: &[Limits], from: &[f64], to: &[f64], share: f64) -> impl Iterator<Item = f64> {
    let joints = limits.iter().zip(from).zip(to);
    joints.map(move |((&it, &from), &to)| change(it, 0.0, from + share * change(it, from, to)))
}

impl Space for JointSpace {
    type State = Vec<f64>;

    fn properties(&self) -> Result<Properties> {
        let bounds = || self.limits.iter().map(|it| it.unwrap_or((-PI, PI)));
        let extent = self.parts.iter().map(|part| part.1).sum();
        Ok(Properties {
            measure: bounds().map(|(min, max)| max - min).product(),
            axes: bounds().map(|it| Axis::Interval(it.0, it.1)).collect(),
            metric: (!self.limits.contains(&None)).then_some(Metric::Euclidean),
            discrete_motions: true,
            ..Properties::new(self.limits.len(), extent)
        })
    }

    fn distance(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<f64> {
        Ok(self.lengths(from, to).map(|part| part.0).sum())
    }

    fn interpolate(&self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<Vec<f64>> {
        Ok(between(&self.limits, from, to, fraction).collect())
    }

    fn duplicate(&self, state: &Vec<f64>) -> Result<Vec<f64>> {
        Ok(state.clone())
    }

    fn write_reals(&self, state: &Vec<f64>, reals: &mut Vec<f64>) -> Result<()> {
        reals.extend(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<Vec<f64>> {
        let (has, needs) = (reals.len(), self.limits.len());
        require!(has == needs, "a state has {has} values, not {needs}");
        let joints = self.limits.iter().zip(reals);
        Ok(joints.map(|(it, &x)| it.map_or(wrap(x), |_| x)).collect())
    }

    fn sample(&mut self) -> Result<Option<Vec<f64>>> {
        let bounds = self.limits.iter().map(|it| it.unwrap_or((-PI, PI)));
        let values = bounds.map(|(min, max)| self.random.random_range(min..=max));
        Ok(Some(values.collect()))
    }

    fn is_valid(&mut self, state: &Vec<f64>) -> Result<bool> {
        let (has, needs) = (state.len(), self.limits.len());
        require!(has == needs, "a state has {has} values, not {needs}");
        let holds = |(it, x): (&Limits, &f64)| {
            let (min, max) = it.unwrap_or((-PI, PI));
            (min - f64::EPSILON..=max + f64::EPSILON).contains(x)
        };
        let is_inside = self.limits.iter().zip(state).all(holds);
        self.checks += u64::from(is_inside);
        Ok(is_inside && self.checker.is_valid(state))
    }

    fn check_motion(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        let segments = self.segments(from, to)?;
        crate::space::probe::rounds(segments).try_fold(true, |free, round| {
            Ok(free && crate::space::probe::probe(self, (from, to), segments, round, false)?.free)
        })
    }

    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "a length is not negative, and the cast saturates"
    )]
    fn segments(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<u32> {
        let steps = |(length, extent): (f64, f64)| length / (self.resolution * extent);
        Ok(self.lengths(from, to).map(steps).fold(0.0, f64::max).ceil() as u32)
    }

    fn is_valid_between(&mut self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<bool> {
        self.scratch.clear();
        (self.scratch).extend(between(&self.limits, from, to, fraction));
        self.checks += 1;
        Ok(self.checker.is_valid(&self.scratch))
    }
}
