//! The distances that the planner computes without asking the space.

use std::f64::consts::{PI, TAU};

use nalgebra::{Quaternion, UnitQuaternion, Vector4};

/// A distance on a state's reals. Each is the same as OMPL's space of that name with its default
/// weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line in R^n.
    Euclidean,
    /// `x y yaw`: the distance in the plane plus half the difference in yaw.
    Se2,
    /// `x y z qx qy qz qw`: the distance in space plus half the angle of rotation.
    Se3,
}

impl Metric {
    /// The distance between two states of the right size.
    #[inline]
    pub(crate) fn distance(self, a: &[f64], b: &[f64]) -> f64 {
        match self {
            Self::Euclidean => straight(a, b),
            Self::Se2 => {
                let turn = (a[2] - b[2]).abs();
                straight(&a[..2], &b[..2]) + 0.5 * if turn > PI { (TAU - turn).abs() } else { turn }
            }
            Self::Se3 => {
                let cosine = quaternion(a).dot(&quaternion(b)).abs();
                // OMPL takes rotations this close together as equal.
                straight(&a[..3], &b[..3])
                    + if cosine > 1.0 - 1e-9 {
                        0.0
                    } else {
                        cosine.acos()
                    }
            }
        }
    }

    /// How many of a state's `count` reals are a position; the rest are a rotation.
    pub(crate) fn position_reals(self, count: usize) -> usize {
        match self {
            Self::Euclidean => count,
            Self::Se2 => 2,
            Self::Se3 => 3,
        }
    }

    /// Appends a point of a Euclidean space, in which a small turn by one radian moves the point
    /// by at most `radius`. With a radius of one half, no distance grows.
    pub(crate) fn embed(self, reals: &[f64], radius: f64, point: &mut Vec<f64>) {
        point.extend_from_slice(&reals[..self.position_reals(reals.len())]);
        match self {
            Self::Euclidean => {}
            Self::Se2 => point.extend(<[f64; 2]>::from(reals[2].sin_cos()).map(|x| x * radius)),
            Self::Se3 => {
                let rotation = UnitQuaternion::new_unchecked(Quaternion::from(quaternion(reals)));
                let matrix = rotation.to_rotation_matrix().into_inner() * (radius / 2f64.sqrt());
                point.extend_from_slice(&matrix.as_slice()[..6]);
            }
        }
    }
}

#[inline]
fn straight(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f64>()
        .sqrt()
}

fn quaternion(reals: &[f64]) -> Vector4<f64> {
    Vector4::from_column_slice(&reals[3..7])
}
