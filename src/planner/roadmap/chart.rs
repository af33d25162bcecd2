//! Vectors between states, where motions are [straight](crate::space::Properties::straight).
//!
//! A vector has one number for each degree of freedom, and its length is a share of the extent.

use std::f64::consts::{PI, SQRT_2, TAU};

use nalgebra::{Quaternion, UnitQuaternion, Vector3, Vector4};
use rand::Rng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::graph::single;
use crate::space::{Axis, Metric, Properties, Space};

/// A turn by one radian counts as a move by at least this share of the extent, and so does the
/// whole of an interval. The space's own distance often all but ignores rotation, while both the risk
/// of a motion and the effort of checking it depend on it.
pub const TURN: f64 = 0.065;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Line { low: f64, high: f64 },
    Circle,
    Rotation,
}

#[derive(Clone, Copy, Debug)]
struct Part {
    kind: Kind,
    /// The places of its first real in a state, and of its first number in a vector.
    real: usize,
    place: usize,
    /// What a change of the real by one, or a turn by a radian, adds to a vector; 0 if it is locked.
    scale: f64,
    inverse: f64,
    /// Whether it is a turn that the space's distance makes little of.
    is_spin: bool,
}

#[derive(Clone, Debug)]
pub struct Chart {
    parts: Vec<Part>,
    /// The size of a vector.
    pub freedom: usize,
}

impl Chart {
    pub fn suits(facts: &Properties) -> bool {
        let is_bounded = |axis: &Axis| match *axis {
            Axis::Interval(low, high) => low <= high && (high - low).is_finite(),
            Axis::Rotation => true,
        };
        facts.straight
            && facts.extent.is_normal()
            && !facts.axes.is_empty()
            && facts.axes.iter().all(is_bounded)
    }

    /// The chart of a space that it [suits](Self::suits). The space's distance tells what each axis
    /// weighs, and whether its ends meet.
    pub fn new<S: Space>(space: &S, facts: &Properties) -> Result<Self> {
        let mut middle = Vec::with_capacity(facts.axes.len() + 3);
        for axis in &facts.axes {
            match *axis {
                Axis::Interval(low, high) => middle.push(low.midpoint(high)),
                Axis::Rotation => middle.extend([0.0, 0.0, 0.0, 1.0]),
            }
        }
        let apart = |real: usize, ends: [&[f64]; 2]| {
            let ends = ends.map(|values| {
                let mut reals = middle.clone();
                reals[real..real + values.len()].copy_from_slice(values);
                reals
            });
            match facts.metric {
                Some(metric) => Ok(metric.distance(&ends[0], &ends[1])),
                None => space.distance(&space.read_reals(&ends[0])?, &space.read_reals(&ends[1])?),
            }
        };
        let (mut parts, mut real, mut place) = (Vec::with_capacity(facts.axes.len()), 0, 0);
        for axis in &facts.axes {
            let (kind, weight, least) = match *axis {
                Axis::Interval(low, high) if facts.metric == Some(Metric::Euclidean) => {
                    (Kind::Line { low, high }, 1.0, TURN / (high - low))
                }
                Axis::Interval(low, high) => {
                    let at = |share: f64| [low + share * (high - low)];
                    let short = apart(real, [&at(0.1), &at(0.5)])?;
                    let weight = short / (0.4 * (high - low));
                    if apart(real, [&at(0.1), &at(0.9)])? < short {
                        (Kind::Circle, weight, TURN)
                    } else {
                        (Kind::Line { low, high }, weight, TURN / (high - low))
                    }
                }
                Axis::Rotation => {
                    let turned = [0.5_f64.sin(), 0.0, 0.0, 0.5_f64.cos()];
                    (Kind::Rotation, apart(real, [&[], &turned])?, TURN)
                }
            };
            let scale = (weight / facts.extent).max(least);
            let [scale, inverse] =
                [scale, scale.recip()].map(|it| if scale.is_normal() { it } else { 0.0 });
            parts.push(Part {
                kind,
                real,
                place,
                scale,
                inverse,
                is_spin: !matches!(kind, Kind::Line { .. }) && 2.0 * weight < least * facts.extent,
            });
            (real, place) = match kind {
                Kind::Rotation => (real + 4, place + 3),
                _ => (real + 1, place + 1),
            };
        }
        Ok(Self {
            parts,
            freedom: place,
        })
    }

    /// The vector along the motion from one state to another.
    #[inline]
    pub fn difference(&self, from: &[f64], to: &[f64], vector: &mut [f64]) {
        for part in &self.parts {
            let change = to[part.real] - from[part.real];
            match part.kind {
                Kind::Line { .. } => vector[part.place] = change * part.scale,
                Kind::Circle => vector[part.place] = wrap(change) * part.scale,
                Kind::Rotation => {
                    let turn = rotation(&to[part.real..]) * rotation(&from[part.real..]).inverse();
                    let axis = turn.scaled_axis() * part.scale;
                    vector[part.place..][..3].copy_from_slice(axis.as_slice());
                }
            }
        }
    }

    /// Scales the part of a vector that spins a body.
    pub fn damp(&self, vector: &mut [f64], factor: f64) {
        for part in self.parts.iter().filter(|part| part.is_spin) {
            let count = if matches!(part.kind, Kind::Rotation) {
                3
            } else {
                1
            };
            for x in &mut vector[part.place..][..count] {
                *x *= factor;
            }
        }
    }

    /// Moves a state by a vector, but no further out of bounds than it is.
    #[inline]
    pub fn displace(&self, reals: &mut [f64], vector: &[f64]) {
        for part in &self.parts {
            let (was, change) = (reals[part.real], vector[part.place] * part.inverse);
            match part.kind {
                Kind::Line { low, high } => {
                    // A position on a limit would leave no room for rounding.
                    let slack = 1e-6 * (high - low);
                    reals[part.real] = (was + change)
                        .max(was.min(low + slack))
                        .min(was.max(high - slack));
                }
                Kind::Circle => reals[part.real] = wrap(was + change),
                Kind::Rotation => {
                    let axis = Vector3::from_column_slice(&vector[part.place..][..3]);
                    let turn = UnitQuaternion::from_scaled_axis(axis * part.inverse);
                    let turned = (turn * rotation(&reals[part.real..])).coords.normalize();
                    reals[part.real..][..4].copy_from_slice(turned.as_slice());
                }
            }
        }
    }

    /// Appends the reals of a uniformly random state.
    pub fn sample(&self, random: &mut SmallRng, reals: &mut Vec<f64>) {
        for part in &self.parts {
            let share: f64 = random.random();
            match part.kind {
                Kind::Line { low, high } => reals.push(low + share * (high - low)),
                Kind::Circle => reals.push(TAU * share - PI),
                Kind::Rotation => {
                    for radius in [share.sqrt(), (1.0 - share).sqrt()] {
                        let (sin, cos) = (TAU * random.random::<f64>()).sin_cos();
                        reals.extend([radius * sin, radius * cos]);
                    }
                }
            }
        }
    }

    /// Appends a state's point in a Euclidean space, in which short vectors keep about their length.
    #[inline]
    pub fn embed(&self, reals: &[f64], point: &mut Vec<f32>) {
        for part in &self.parts {
            let (real, scaled) = (reals[part.real], |x: f64| single(x * part.scale));
            match part.kind {
                Kind::Line { low, .. } => point.push(scaled(real - low)),
                Kind::Circle => point.extend(<[f64; 2]>::from(real.sin_cos()).map(scaled)),
                Kind::Rotation => {
                    let matrix = rotation(&reals[part.real..]).to_rotation_matrix();
                    let columns = &matrix.matrix().as_slice()[..6];
                    point.extend(columns.iter().map(|x| scaled(x / SQRT_2)));
                }
            }
        }
    }
}

/// An angle may be -pi but not pi.
fn wrap(angle: f64) -> f64 {
    if (-PI..PI).contains(&angle) {
        angle
    } else {
        Some((angle + PI).rem_euclid(TAU) - PI)
            .filter(|&it| it < PI)
            .unwrap_or(-PI)
    }
}

fn rotation(reals: &[f64]) -> UnitQuaternion<f64> {
    UnitQuaternion::new_unchecked(Quaternion::from(Vector4::from_column_slice(&reals[..4])))
}
