//! The states of a group: their limits, distances and motions.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::Range;

use nalgebra::{UnitQuaternion, Vector3, Vector4};
use rand::Rng;

use super::chain::rotation;
use super::shape::MAX_MAGNITUDE;
use super::{Joint, Motion};
use crate::error::{Result, require};
use crate::space::{Axis, Metric, Properties};

/// The step at which motions are checked, as a fraction of the extent.
const RESOLUTION: f64 = 0.005;
/// OMPL takes no fraction of 1.
const COARSEST: f64 = 0.99;
/// Two turns, and a little for rounded limits. A wider range does not lengthen the step.
const WIDE: f64 = 2.01 * TAU;

/// What one real of a state is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coordinate {
    /// A position between two limits.
    Linear {
        /// Where it may be.
        limits: (f64, f64),
        /// Where it is sampled. These are the limits, unless those stand for no limit at all: over
        /// two turns of a revolute joint, 1,000 m of a prismatic one, or 2e6 m of any other. Then
        /// they reach half a turn, or 10 m, beyond the states [included](JointSpace::include).
        bounds: (f64, f64),
    },
    /// An angle in [-pi, pi), whose ends meet.
    Angle,
    /// One of the four reals of a unit quaternion, scalar last.
    Quaternion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Line,
    Circle,
    Rotation,
}

/// R^k, SO(2) or SO(3).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subspace {
    pub(crate) kind: Kind,
    reals: Range<usize>,
    pub(crate) weight: f64,
    /// The longest distance in it between two checked states.
    step: f64,
}

/// The product of a group's joints, as OMPL has it. A distance is a sum: over each run of revolute
/// and prismatic joints as R^k, each continuous joint as SO(2), and each planar or floating joint
/// as SE(2) or SE(3).
///
/// # Panics
/// A method that takes a state panics if it has not one real for each coordinate.
#[derive(Clone, Debug, PartialEq)]
pub struct JointSpace {
    coordinates: Vec<Coordinate>,
    /// For each real, how far its bounds reach beyond an included state.
    windows: Vec<f64>,
    pub(crate) subspaces: Vec<Subspace>,
}

impl JointSpace {
    /// The space of these joints, each with its position at rest.
    pub(super) fn new<'a>(joints: impl Iterator<Item = (&'a Joint, &'a [f64])>) -> Self {
        let mut space = Self {
            coordinates: Vec::new(),
            windows: Vec::new(),
            subspaces: Vec::new(),
        };
        let (mut in_run, mut rest) = (false, Vec::new());
        for (joint, position) in joints {
            let (widest, window) = match joint.motion {
                Motion::Revolute { .. } => (WIDE, PI),
                Motion::Prismatic { .. } => (1e3, 10.0),
                _ => (2e6, 10.0),
            };
            let linear = |(limits @ (lower, upper), rest): ((f64, f64), &f64)| {
                let rest = rest.clamp(lower, upper);
                let absurd = upper - lower > widest;
                let bounds = if absurd { (rest, rest) } else { limits };
                Coordinate::Linear { limits, bounds }
            };
            let line: Vec<_> = (joint.ranges().into_iter().zip(position))
                .map(linear)
                .collect();
            let continues = std::mem::replace(&mut in_run, joint.limits().is_some()) && in_run;
            match space.subspaces.last_mut() {
                Some(run) if continues => {
                    run.reals.end += 1;
                    space.coordinates.extend(line);
                }
                _ if line.is_empty() => {}
                _ => space.push(Kind::Line, &line, 1.0),
            }
            match joint.motion {
                Motion::Continuous => space.push(Kind::Circle, &[Coordinate::Angle], 1.0),
                Motion::Planar { .. } => space.push(Kind::Circle, &[Coordinate::Angle], 0.5),
                Motion::Floating { .. } => {
                    space.push(Kind::Rotation, &[Coordinate::Quaternion; 4], 1.0);
                }
                _ => {}
            }
            space.windows.resize(space.coordinates.len(), window);
            rest.extend_from_slice(position);
        }
        space.include(&rest);
        space.set_steps(|space, subspace| RESOLUTION * space.diagonal(subspace, WIDE));
        space
    }

    fn push(&mut self, kind: Kind, coordinates: &[Coordinate], weight: f64) {
        let first = self.coordinates.len();
        self.coordinates.extend_from_slice(coordinates);
        self.subspaces.push(Subspace {
            kind,
            reals: first..self.coordinates.len(),
            weight,
            step: 0.0,
        });
    }

    /// What each real of a state is.
    #[must_use]
    pub fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    /// Whether a state is within the limits. An angle of pi counts as one of -pi.
    #[must_use]
    pub fn contains(&self, state: &[f64]) -> bool {
        let within = |(coordinate, value): (&Coordinate, &f64)| match *coordinate {
            Coordinate::Linear { limits, .. } => {
                // Interpolation may round a position on a limit to just beyond it.
                (limits.0 - 1e-12..=limits.1 + 1e-12).contains(value)
            }
            Coordinate::Angle => value.abs() <= PI,
            Coordinate::Quaternion => true,
        };
        let is_unit = |subspace: &Subspace| {
            subspace.kind != Kind::Rotation
                || (Vector4::from_row_slice(&state[subspace.reals.clone()]).norm() - 1.0).abs()
                    < 1e-6
        };
        (self.coordinates.iter().zip(self.whole(state))).all(within)
            && self.subspaces.iter().all(is_unit)
    }

    /// Widens the bounds to sample around a state, as far as the limits allow. Starts and goals
    /// need this where limits are [too wide to sample](Coordinate::Linear).
    pub fn include(&mut self, state: &[f64]) {
        let values = self.whole(state).iter().zip(&self.windows);
        for (coordinate, (value, window)) in self.coordinates.iter_mut().zip(values) {
            if let Coordinate::Linear { limits, bounds } = coordinate
                && value.abs() <= MAX_MAGNITUDE
            {
                let value = value.clamp(limits.0, limits.1);
                bounds.0 = bounds.0.min(value - window).max(limits.0);
                bounds.1 = bounds.1.max(value + window).min(limits.1);
            }
        }
    }

    /// The length of the motion between two states.
    #[must_use]
    pub fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let (from, to) = (self.whole(from), self.whole(to));
        let lengths = self.subspaces.iter();
        lengths.map(|it| it.weight * it.distance(from, to)).sum()
    }

    /// The greatest distance between two states within the bounds.
    #[must_use]
    pub fn extent(&self) -> f64 {
        let extents = self.subspaces.iter();
        (extents.map(|it| it.weight * self.diagonal(it, f64::INFINITY))).sum()
    }

    /// The state a `fraction` of the way from one to another. Angles take the short way round.
    #[must_use]
    pub fn interpolate(&self, from: &[f64], to: &[f64], fraction: f64) -> Vec<f64> {
        let mut state = vec![[0.0]; from.len()];
        self.interpolate_many(from, to, [fraction], &mut state);
        state.into_flattened()
    }

    /// Writes, for each real, its values at several fractions of a motion.
    #[inline]
    pub(crate) fn interpolate_many<const N: usize>(
        &self,
        from: &[f64],
        to: &[f64],
        fractions: [f64; N],
        reals: &mut [[f64; N]],
    ) {
        let (from, to) = (self.whole(from), self.whole(to));
        for subspace in &self.subspaces {
            let range = subspace.reals.clone();
            let (from, to) = (&from[range.clone()], &to[range.clone()]);
            let reals = &mut reals[range];
            match subspace.kind {
                Kind::Line => {
                    for ((values, from), to) in reals.iter_mut().zip(from).zip(to) {
                        for (value, fraction) in values.iter_mut().zip(fractions) {
                            *value = from + (to - from) * fraction;
                        }
                    }
                }
                Kind::Circle => {
                    let turn = short_turn(from[0], to[0]);
                    reals[0] = fractions.map(|fraction| wrap(from[0] + turn * fraction));
                }
                Kind::Rotation => {
                    let (from, to, angle) = arc(from, to);
                    for (index, fraction) in fractions.into_iter().enumerate() {
                        let weight = |part: f64| (part * angle.max(1e-100)).sin();
                        let between = from * weight(1.0 - fraction) + to * weight(fraction);
                        for (values, value) in reals.iter_mut().zip(&between.normalize()) {
                            values[index] = *value;
                        }
                    }
                }
            }
        }
    }

    /// How far a real moves in a motion, with its sign. For the first of a quaternion, it is the
    /// angle of rotation.
    #[cfg(feature = "collision")]
    pub(crate) fn change(&self, from: &[f64], to: &[f64], real: usize) -> f64 {
        match self.coordinates[real] {
            Coordinate::Linear { .. } => to[real] - from[real],
            Coordinate::Angle => short_turn(from[real], to[real]),
            Coordinate::Quaternion => 2.0 * arc(&from[real..], &to[real..]).2,
        }
    }

    /// A uniformly random state within the bounds.
    pub fn sample(&self, random: &mut impl Rng) -> Vec<f64> {
        let mut state = Vec::with_capacity(self.coordinates.len());
        let mut between = |(low, high): (f64, f64)| low + (high - low) * random.random::<f64>();
        while let Some(coordinate) = self.coordinates.get(state.len()) {
            match *coordinate {
                Coordinate::Linear { bounds, .. } => state.push(between(bounds)),
                Coordinate::Angle => state.push(between((-PI, PI))),
                // Shoemake's method.
                Coordinate::Quaternion => {
                    let share = between((0.0, 1.0));
                    for radius in [share.sqrt(), (1.0 - share).sqrt()] {
                        let (sin, cos) = between((0.0, TAU)).sin_cos();
                        state.extend([radius * sin, radius * cos]);
                    }
                }
            }
        }
        state
    }

    /// Into how many pieces a motion is cut to check it by samples.
    #[must_use]
    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "it saturates"
    )]
    pub fn segments(&self, from: &[f64], to: &[f64]) -> u32 {
        let (from, to) = (self.whole(from), self.whole(to));
        let moving = self.subspaces.iter().filter(|it| it.step > 0.0);
        let counts = moving.map(|it| it.distance(from, to) / it.step);
        counts.fold(1.0, f64::max).ceil() as u32
    }

    /// The `longest_valid_segment_fraction` with which OMPL checks motions at least as finely as
    /// this space. By default it is 0.005, and less where bounds are wider than two turns.
    #[must_use]
    pub fn resolution(&self) -> f64 {
        let fractions = self.subspaces.iter().map(|it| self.resolution_of(it));
        fractions.fold(COARSEST, f64::min)
    }

    pub(crate) fn resolution_of(&self, subspace: &Subspace) -> f64 {
        // This is NaN if its joints are locked.
        (subspace.step / self.diagonal(subspace, f64::INFINITY)).min(COARSEST)
    }

    /// Has motions checked at this fraction of the extent, as OMPL would.
    ///
    /// # Errors
    /// Unless it is between 0 and 1.
    pub fn set_resolution(&mut self, fraction: f64) -> Result<()> {
        require!(
            fraction > 0.0 && fraction <= 1.0,
            "the resolution is {fraction}; it must be above 0 and at most 1"
        );
        self.set_steps(|space, subspace| fraction * space.diagonal(subspace, f64::INFINITY));
        Ok(())
    }

    /// Has motions checked so often that no term of the distance exceeds `distance` between checks.
    ///
    /// # Errors
    /// Unless it is positive.
    pub fn set_step(&mut self, distance: f64) -> Result<()> {
        require!(
            distance > 0.0,
            "the step between checked states is {distance}; it must be positive"
        );
        self.set_steps(|_, subspace| distance / subspace.weight);
        Ok(())
    }

    fn set_steps(&mut self, step: impl Fn(&Self, &Subspace) -> f64) {
        for index in 0..self.subspaces.len() {
            self.subspaces[index].step = step(self, &self.subspaces[index]);
        }
    }

    /// What a planner needs to know, for a [`Space`](crate::space::Space) of these states.
    #[must_use]
    pub fn properties(&self) -> Properties {
        let (mut axes, mut measure) = (Vec::new(), 1.0);
        for subspace in &self.subspaces {
            measure *= subspace.weight;
            if subspace.kind == Kind::Rotation {
                axes.push(Axis::Rotation);
                measure *= PI * PI;
            }
            for (low, high) in self.intervals(subspace) {
                axes.push(Axis::Interval(low, high));
                measure *= if high > low { high - low } else { 1.0 };
            }
        }
        let outline = |it: &Subspace| (it.kind, it.reals.len(), it.weight < 1.0);
        let metric = match self.subspaces.iter().map(outline).collect::<Vec<_>>()[..] {
            [(Kind::Line, ..)] => Some(Metric::Euclidean),
            [(Kind::Line, 2, _), (Kind::Circle, _, true)] => Some(Metric::Se2),
            [(Kind::Line, 3, _), (Kind::Rotation, ..)] => Some(Metric::Se3),
            _ => None,
        };
        Properties {
            measure,
            axes,
            metric,
            discrete_motions: true,
            straight: true,
            ..Properties::new(self.freedom(self.coordinates.len()), self.extent())
        }
    }

    pub(super) fn displace(&self, state: &mut [f64], by: &[f64]) {
        let dimension = self.freedom(self.whole(state).len());
        assert_eq!(by.len(), dimension, "one amount a degree of freedom");
        for subspace in &self.subspaces {
            let (reals, by) = (
                subspace.reals.clone(),
                &by[self.freedom(subspace.reals.start)..],
            );
            if subspace.kind == Kind::Rotation {
                let turn = UnitQuaternion::from_scaled_axis(Vector3::from_row_slice(&by[..3]));
                let turned = rotation(&state[reals.clone()]) * turn;
                state[reals].copy_from_slice(turned.coords.as_slice());
                continue;
            }
            for (real, by) in reals.zip(by) {
                let value = state[real] + by;
                state[real] = match self.coordinates[real] {
                    Coordinate::Linear { limits, .. } => value.clamp(limits.0, limits.1),
                    _ => wrap(value),
                };
            }
        }
    }

    /// The degrees of freedom that come before a real.
    pub(super) fn freedom(&self, real: usize) -> usize {
        let is_earlier = |it: &&Subspace| it.kind == Kind::Rotation && it.reals.end <= real;
        real - self.subspaces.iter().filter(is_earlier).count()
    }

    #[inline]
    pub(crate) fn whole<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        assert_eq!(
            state.len(),
            self.coordinates.len(),
            "a state of another group"
        );
        state
    }

    pub(crate) fn intervals(&self, subspace: &Subspace) -> impl Iterator<Item = (f64, f64)> {
        let coordinates = self.coordinates[subspace.reals.clone()].iter();
        coordinates.filter_map(|coordinate| match *coordinate {
            Coordinate::Linear { bounds, .. } => Some(bounds),
            Coordinate::Angle => Some((-PI, PI)),
            Coordinate::Quaternion => None,
        })
    }

    /// The extent of a subspace, with no side longer than `longest`.
    fn diagonal(&self, subspace: &Subspace, longest: f64) -> f64 {
        let side = |(low, high): (f64, f64)| (high - low).min(longest);
        match subspace.kind {
            Kind::Line => self.intervals(subspace).map(side).fold(0.0, f64::hypot),
            Kind::Circle => PI,
            Kind::Rotation => FRAC_PI_2,
        }
    }
}

impl Subspace {
    #[inline]
    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let (from, to) = (&from[self.reals.clone()], &to[self.reals.clone()]);
        match self.kind {
            Kind::Line => Metric::Euclidean.distance(from, to),
            Kind::Circle => short_turn(from[0], to[0]).abs(),
            Kind::Rotation => arc(from, to).2,
        }
    }
}

/// The same angle in [-pi, pi).
#[inline]
#[must_use]
pub fn wrap(angle: f64) -> f64 {
    if (-PI..PI).contains(&angle) {
        return angle;
    }
    let turned = angle.rem_euclid(TAU);
    if turned < PI { turned } else { turned - TAU }
}

/// The short way from one angle to another. Half a turn goes the same way as its reverse came.
#[inline]
fn short_turn(from: f64, to: f64) -> f64 {
    let turn = to - from;
    if turn.abs() <= PI { turn } else { wrap(turn) }
}

/// The ends of the short arc between two quaternions, and its length.
fn arc(from: &[f64], to: &[f64]) -> (Vector4<f64>, Vector4<f64>, f64) {
    let (from, to) = (rotation(from).coords, rotation(to).coords);
    let to = if from.dot(&to) < 0.0 { -to } else { to };
    (from, to, 2.0 * (from - to).norm().atan2((from + to).norm()))
}
