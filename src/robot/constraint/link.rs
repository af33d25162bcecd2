//! What constraints on the pose of a link have in common.

use nalgebra::Vector6;

use super::sweep::Sweep;
use crate::robot::Pose;

/// No tolerance is tighter than this, in metres or radians, so that one of zero can be met.
pub const LEAST_TOLERANCE: f64 = 1e-6;
/// Inverse kinematics aims no deeper than this inside a wide tolerance.
const DEPTH: f64 = 0.1;

/// A quantity that inverse kinematics must change.
pub struct Row {
    /// Its rate for each of the link's linear and angular velocities.
    pub gradient: Vector6<f64>,
    /// The change that is wanted.
    pub error: f64,
    /// Whether that is too small to matter.
    pub is_settled: bool,
}

impl Row {
    /// The row that brings `value` within the [`band`] of a tolerance, unless it is there.
    pub fn new(gradient: Vector6<f64>, value: f64, tolerance: f64, share: f64) -> Option<Self> {
        let band = band(tolerance, share);
        let error = value.clamp(-band, band) - value;
        (value.abs() >= band).then_some(Self {
            gradient,
            error,
            is_settled: error.abs() <= 0.1 * (tolerance - band),
        })
    }
}

/// The part of a tolerance that is aimed at: a share of it, or all but the rim of a wide one.
fn band(tolerance: f64, share: f64) -> f64 {
    (share * tolerance).max(tolerance - DEPTH)
}

pub trait OnLink {
    fn link(&self) -> usize;

    /// By how much a pose of the link misses the constraint; zero or less if it meets it.
    fn excess(&self, pose: &Pose) -> f64;

    /// Whether the constraint surely holds between two poses that meet it.
    fn holds_within(&self, ends: &[Pose; 2], sweep: &Sweep) -> bool;

    /// What must change for a pose to come within a `share` of each tolerance.
    fn rows(&self, pose: &Pose, share: f64) -> [Option<Row>; 3];
}
