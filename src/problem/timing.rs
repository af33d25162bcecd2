//! The limits within which an arm's path is timed.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::arm::ArmTask;
use crate::load::JointLimits;
use crate::ompl::State;
use crate::robot::{RateLimit, Trajectory};

/// What MoveIt calls its file of limits.
const FILE: &str = "joint_limits.yaml";

pub struct Timing {
    rates: Vec<RateLimit>,
    /// Where the limits come from, in words.
    pub origin: String,
}

impl Timing {
    /// Takes the limits from `file`, or else from one of MoveIt's name in the arm's folders, and
    /// keeps the arm's path within any that it puts on positions.
    pub fn new(arm: &mut ArmTask, file: Option<&Path>) -> Result<Self> {
        let group = arm.world.group();
        ensure!(
            group.width() == group.dimension(),
            "--trajectory: a floating joint is not supported"
        );
        let beside = || {
            arm.folders
                .iter()
                .map(|it| it.join(FILE))
                .find(|it| it.is_file())
        };
        let file = file.map(PathBuf::from).or_else(beside);
        let limits = match &file {
            Some(file) => JointLimits::read(file, &arm.description)?,
            None => JointLimits::new(&arm.description),
        };
        for warning in limits.warnings() {
            log::warn!("{warning}");
        }
        let RateLimit {
            velocity,
            acceleration,
        } = RateLimit::DEFAULT;
        let defaults = [
            ("velocity", velocity, "s"),
            ("acceleration", acceleration, "s^2"),
        ];
        for (names, (kind, value, unit)) in limits.missing(group).iter().zip(defaults) {
            if !names.is_empty() {
                log::warn!(
                    "no limit on {kind} is given for {}, so the default of {value} rad/{unit} or m/{unit} holds; see --joint-limits",
                    names.join(", ").escape_debug()
                );
            }
        }
        arm.request.path.joints.extend(limits.ranges(group).joints);
        let mut origin = file.map_or("the URDF".into(), |file| file.display().to_string());
        let [velocity, acceleration] = limits.scaling(arm.scaling);
        if velocity.min(acceleration) < 1.0 {
            origin = format!(
                "{origin}, scaled by {velocity} in velocity and {acceleration} in acceleration"
            );
        }
        let rates = limits.rates(group, arm.scaling);
        Ok(Self { rates, origin })
    }

    /// What is rounded off is proven free, unless the path was only `sampled`.
    pub fn time(&self, arm: &ArmTask, path: &[State], sampled: bool) -> Result<Trajectory> {
        Ok(arm
            .constrained_space(sampled)?
            .trajectory(path, &self.rates)?)
    }
}
