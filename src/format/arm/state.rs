//! A ROS `RobotState`: where the joints and the base stand.

use super::geometry::{point, pose_message};
use super::urdf::unknown;
use super::yaml::Node;
use super::{Result, Srdf};
use crate::format::text::quote;
use crate::robot::{Pose, Robot, RobotState};

impl RobotState {
    /// This state, with what a message says laid over it.
    pub(super) fn updated(mut self, node: &Node<'_>, urdf: &Robot, srdf: &Srdf) -> Result<Self> {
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
