//! A ROS `RobotState`: where the joints and the base stand.

use super::geometry::{point, pose_message};
use super::urdf::unknown;
use super::yaml::Node;
use super::{Result, Srdf, Urdf};
use crate::format::text::quote;
use crate::robot::{Pose, Posture};

/// The pose of a whole robot.
#[derive(Debug, Clone, PartialEq)]
pub struct RobotState {
    /// The position of each joint of the robot, where one was given.
    pub given: Vec<Option<f64>>,
    /// The pose of the root link in the world.
    pub base: Pose,
}

impl RobotState {
    /// The base at the origin, and no joint given.
    pub fn unknown(robot: &Urdf) -> Self {
        Self {
            given: vec![None; robot.joints.len()],
            base: Pose::identity(),
        }
    }

    /// The position of every joint. As in MoveIt, one that was not given stands at zero or, if
    /// its limits forbid that, midway between them.
    pub fn positions(&self, robot: &Urdf) -> Vec<f64> {
        let joints = robot.joints.iter().zip(&self.given);
        joints
            .map(|(joint, given)| match (given, joint.limits()) {
                (Some(position), _) => *position,
                (None, Some((lower, upper))) if lower > 0.0 || upper < 0.0 => lower.midpoint(upper),
                (None, _) => 0.0,
            })
            .collect()
    }

    /// The same, for the robot's kinematics.
    pub fn posture(&self, robot: &Urdf) -> Posture {
        let positions = self.positions(robot).into_iter().zip(&robot.joints);
        let positions = positions.map(|(position, joint)| vec![position; joint.motion.width()]);
        Posture {
            base: self.base,
            positions: positions.collect(),
        }
    }

    /// This state, with what a message says laid over it.
    pub(super) fn updated(mut self, node: &Node<'_>, urdf: &Urdf, srdf: &Srdf) -> Result<Self> {
        node.expect("joint_state multi_dof_joint_state attached_collision_objects is_diff")?;
        node.refuse("attached_collision_objects", "an attached object")?;
        let joints = node.get("joint_state")?;
        joints.expect("header name position velocity effort")?;
        let mut seen = vec![false; urdf.joints.len()];
        for (name, position) in joints.pairs("name", "position")? {
            let ([position], text) = (point(position.place, [position.number()?])?, name.text()?);
            let Some(joint) = urdf.joint(text) else {
                name.place
                    .warn(format_args!("the robot has no joint {}", quote(text)));
                continue;
            };
            if std::mem::replace(&mut seen[joint], true) {
                return name
                    .place
                    .fail(format_args!("the joint {} appears twice", quote(text)));
            }
            self.given[joint] = Some(position);
        }
        let bases = node.get("multi_dof_joint_state")?;
        bases.expect("header joint_names transforms twist wrench")?;
        for (name, transform) in bases.pairs("joint_names", "transforms")? {
            self.base = pose_message(&transform)?;
            let is_known = srdf
                .virtual_joint
                .as_ref()
                .is_some_and(|joint| name.text() == Ok(&joint.name));
            if !is_known && self.base != Pose::identity() {
                return Err(unknown(name.place, "virtual joint", name.text()?));
            }
        }
        Ok(self)
    }
}
