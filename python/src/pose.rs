//! Poses as matrices of four by four, and their rotations in other forms.

use gls::robot::Pose;
use nalgebra::{Matrix3, Quaternion, Rotation3, UnitQuaternion, Vector4};
use pyo3::prelude::*;

use crate::error::{ensure, guard};

pub type Rows = [[f64; 4]; 4];

/// Whoever takes the pose checks that it is one.
pub fn from_rows(rows: &Rows) -> Pose {
    let rotation = Rotation3::from_matrix_unchecked(Matrix3::from_fn(|at, by| rows[at][by]));
    Pose::from_parts([rows[0][3], rows[1][3], rows[2][3]].into(), rotation)
}

pub fn to_rows(pose: &Pose) -> Rows {
    pose.to_homogeneous().transpose().into()
}

/// The matrix of a position and a quaternion, whose scalar is last.
#[pyfunction]
pub fn pose_matrix(position: [f64; 3], quaternion: [f64; 4]) -> PyResult<Rows> {
    guard(|| {
        let quaternion = Quaternion::from(Vector4::from(quaternion));
        ensure!(
            (1e-9..1e9).contains(&quaternion.norm()),
            "the quaternion has a length of {}, and so is no rotation",
            quaternion.norm()
        );
        let rotation = UnitQuaternion::from_quaternion(quaternion).to_rotation_matrix();
        Ok(to_rows(&Pose::from_parts(position.into(), rotation)))
    })
}

/// The quaternion of a matrix, which may have been rounded to a few digits.
#[pyfunction]
pub fn pose_quaternion(rows: Rows) -> PyResult<[f64; 4]> {
    guard(|| {
        let pose = from_rows(&rows);
        let axes = pose.rotation.matrix();
        let last = Vector4::from(rows[3]) - Vector4::w();
        ensure!(
            (axes.tr_mul(axes) - Matrix3::identity()).norm() + last.norm() < 1e-2
                && axes.determinant() > 0.0,
            "the matrix is not a rotation followed by a translation"
        );
        let turn = UnitQuaternion::from_rotation_matrix(&pose.rotation).coords;
        Ok((turn.normalize() * turn.w.signum()).into())
    })
}

/// The quaternion of turns about the fixed x, y and z, as in a URDF.
#[pyfunction]
pub fn rpy_quaternion(angles: [f64; 3]) -> [f64; 4] {
    let [roll, pitch, yaw] = angles;
    (UnitQuaternion::from_euler_angles(roll, pitch, yaw).coords).into()
}
