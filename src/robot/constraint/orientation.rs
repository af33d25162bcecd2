//! An orientation for a link.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3, Vector6};

use super::link::{LEAST_TOLERANCE, OnLink, Row};
use super::sweep::Sweep;
use crate::error::{Result, require};
use crate::robot::shape::check_pose;
use crate::robot::{Group, Pose};

/// A tolerance this near to an angle's whole range leaves it free: people write 3.14 for pi.
const NEARLY: f64 = 0.9994;

/// How the rotation from the wanted orientation to the link's becomes three numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parameterization {
    /// Angles about x, the new y and the new z.
    #[default]
    EulerAngles,
    /// The axis times the angle.
    RotationVector,
}

/// Keeps a link near an orientation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrientationConstraint {
    /// An index of the robot's links.
    pub link: usize,
    /// The orientation, in the world's frame.
    pub orientation: Rotation3<f64>,
    /// How far the link may turn either way about that orientation's x, y and z. From 3.14 on, an
    /// axis is free.
    pub tolerances: [f64; 3],
    /// What the tolerances are compared with.
    pub parameterization: Parameterization,
}

impl OrientationConstraint {
    pub(super) fn check(&self, group: &Group) -> Result<()> {
        let name = &group.robot().links()[self.link].name;
        require!(
            self.tolerances.iter().all(|&it| it >= 0.0),
            "the orientation of `{name}` needs tolerances of 0 or more"
        );
        check_pose(name, &Pose::from_parts([0.0; 3].into(), self.orientation))
    }

    /// The axes that are not free, with their tolerances.
    fn limited(&self) -> impl Iterator<Item = (usize, f64)> {
        let range = |axis| match (self.parameterization, axis) {
            (Parameterization::EulerAngles, 1) => FRAC_PI_2,
            _ => PI,
        };
        (self.tolerances.into_iter().enumerate())
            .filter(move |&(axis, tolerance)| tolerance < NEARLY * range(axis))
            .map(|(axis, tolerance)| (axis, tolerance.max(LEAST_TOLERANCE)))
    }

    fn angles(&self, pose: &Pose) -> Vector3<f64> {
        let turn = self.orientation.inverse() * pose.rotation;
        if self.parameterization == Parameterization::RotationVector {
            return UnitQuaternion::from_rotation_matrix(&turn).scaled_axis();
        }
        let cosine = (turn[(0, 0)].powi(2) + turn[(0, 1)].powi(2)).sqrt();
        let pitch = turn[(0, 2)].atan2(cosine);
        if cosine > 1e-12 {
            let roll = (-turn[(1, 2)]).atan2(turn[(2, 2)]);
            return Vector3::new(roll, pitch, (-turn[(0, 1)]).atan2(turn[(0, 0)]));
        }
        // The first and the last axis coincide. As in MoveIt, the turn about them counts as the
        // last angle if it is too large for that, and else as the first.
        match turn[(2, 1)].atan2(turn[(1, 1)]) {
            both if both.abs() > self.tolerances[2] => Vector3::new(0.0, pitch, both),
            both => Vector3::new(both, pitch, 0.0),
        }
    }

    /// The rates of the angles, a row each, for an angular velocity in the orientation's frame.
    fn rates(&self, angles: &Vector3<f64>) -> Matrix3<f64> {
        if self.parameterization == Parameterization::RotationVector {
            let (cross, half) = (angles.cross_matrix(), (angles.norm() / 2.0).max(1e-4));
            let weight = (1.0 - half / half.tan()) / (4.0 * half * half);
            return Matrix3::identity() - cross / 2.0 + cross * cross * weight;
        }
        let (sin, cos) = angles.x.sin_cos();
        let yaw = Vector3::new(0.0, -sin, cos) / angles.y.cos().max(0.05);
        let roll = Vector3::x() - yaw * angles.y.sin();
        Matrix3::from_columns(&[roll, Vector3::new(0.0, cos, sin), yaw]).transpose()
    }

    /// How far an angle can pass the larger of its sizes at the ends of a piece: by half its
    /// greatest rate, or where it is smooth, by an eighth of its greatest acceleration.
    fn overshoot(&self, axis: usize, [one, other]: &[Vector3<f64>; 2], turn: f64) -> f64 {
        if self.parameterization == Parameterization::RotationVector {
            // Its rate is at most pi/2 turn, and its acceleration under 3 turn², until it flips
            // at half a turn. The sizes of its parts do not jump there.
            let may_flip = one.norm() + other.norm() + turn >= TAU;
            let smooth = if may_flip {
                f64::INFINITY
            } else {
                0.375 * turn * turn
            };
            return smooth.min(turn * PI / 4.0);
        }
        // With c = 1 / cos(pitch), no angle's rate is over c turn, and no acceleration over
        // 2 (c turn)². The pitch's rate is at most turn.
        let pitch = one.y.abs().max(other.y.abs()) + turn / 2.0;
        let rate = turn / pitch.min(FRAC_PI_2).cos();
        let may_wrap = rate >= PI || (one[axis] - other[axis]).abs() > PI;
        match (axis, may_wrap) {
            (1, true) => turn / 2.0,
            (1, false) => (turn / 2.0).min(rate * rate / 4.0),
            (_, true) => rate / 2.0,
            (_, false) => rate * rate / 4.0,
        }
    }
}

impl OnLink for OrientationConstraint {
    fn link(&self) -> usize {
        self.link
    }

    fn excess(&self, pose: &Pose) -> f64 {
        let angles = self.angles(pose);
        let beyond = |(axis, tolerance): (usize, f64)| angles[axis].abs() - tolerance;
        self.limited().map(beyond).fold(f64::NEG_INFINITY, f64::max)
    }

    fn holds_within(&self, ends: &[Pose; 2], sweep: &Sweep) -> bool {
        let ends = ends.each_ref().map(|end| self.angles(end));
        self.limited().all(|(axis, tolerance)| {
            let size = ends[0][axis].abs().max(ends[1][axis].abs());
            size + self.overshoot(axis, &ends, sweep.turn) <= tolerance
        })
    }

    fn rows(&self, pose: &Pose, share: f64) -> [Option<Row>; 3] {
        let angles = self.angles(pose);
        let rates = self.rates(&angles) * self.orientation.inverse();
        let mut rows = [None, None, None];
        for (axis, tolerance) in self.limited() {
            let rate = rates.row(axis);
            let gradient = Vector6::new(0.0, 0.0, 0.0, rate[0], rate[1], rate[2]);
            rows[axis] = Row::new(gradient, angles[axis], tolerance, share);
        }
        rows
    }
}
