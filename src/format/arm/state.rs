//! A ROS `RobotState`: where the joints stand, and what the robot carries.

use std::collections::HashSet;

use nalgebra::{UnitQuaternion, Vector3};

use super::Result;
use super::description::Description;
use super::geometry::{point, pose_message};
use super::object::Object;
use super::yaml::Node;
use crate::format::text::quote;
use crate::robot::{Joint, Motion, Pose, Posture};

pub const KEYS: &str = "joint_state multi_dof_joint_state attached_collision_objects is_diff";

#[derive(Clone, Debug, PartialEq)]
pub struct RobotState {
    pub posture: Posture,
    /// For each joint, whether its position was given, and is not just the default.
    pub given: Vec<bool>,
    pub attached: Vec<Attached>,
}

/// An object on a link.
#[derive(Clone, Debug, PartialEq)]
pub struct Attached {
    pub object: Object,
    pub link: usize,
    pub touch_links: Vec<String>,
}

impl RobotState {
    /// No joint is given, and nothing is carried.
    pub fn unknown(robot: &Description) -> Self {
        Self {
            posture: robot.robot().posture(),
            given: vec![false; robot.robot().joints().len()],
            attached: Vec::new(),
        }
    }

    /// Lays the positions of a message over these.
    pub(super) fn move_joints(&mut self, node: &Node<'_>, robot: &Description) -> Result<()> {
        let joints = node.expect(KEYS)?.get("joint_state")?;
        joints.expect("header name position velocity effort")?;
        let mut seen = HashSet::new();
        for (name, position) in joints.pairs("name", "position")? {
            let ([position], text) = (point(position.place, [position.number()?])?, name.text()?);
            let width = (robot.robot().joint(text)).map(|at| self.posture.positions[at].len());
            if !seen.insert(text.to_owned()) {
                return (name.place).fail(format_args!("the joint {} appears twice", quote(text)));
            } else if width > Some(1) {
                let text = quote(text);
                return (name.place).fail(format_args!(
                    "the joint {text} belongs in `multi_dof_joint_state`"
                ));
            } else if width != Some(0)
                && let Some((joint, real)) = name.place.or_warn("joint", text, robot.variable(text))
            {
                self.posture.positions[joint][real] = position;
                self.given[joint] = true;
            }
        }
        let bases = node.get("multi_dof_joint_state")?;
        bases.expect("header joint_names transforms twist wrench")?;
        for (name, transform) in bases.pairs("joint_names", "transforms")? {
            let (text, pose) = (name.text()?, pose_message(&transform)?);
            let (joint, is_moved) = (robot.robot().joint(text), pose != Pose::identity());
            match joint.map(|at| (at, &robot.robot().joints()[at])) {
                Some((at, joint)) if joint.motion.width() > 1 => {
                    self.posture.positions[at] = reals(joint, &pose).ok_or_else(|| {
                        let text = quote(text);
                        (transform.place).error(format_args!(
                            "the transform takes the planar joint {text} out of its plane"
                        ))
                    })?;
                    self.given[at] = true;
                }
                Some((_, joint)) if joint.motion != Motion::Fixed => {
                    return (name.place).fail(format_args!(
                        "the joint {} belongs in `joint_state`",
                        quote(text)
                    ));
                }
                _ if !is_moved => {}
                None if !robot.srdf.is_fixed_mount(text) => {
                    return Err(name.place.unknown("virtual joint", text));
                }
                _ => name.place.warn(format_args!(
                    "the joint {} is fixed, so its transform has no effect, as in MoveIt",
                    quote(text)
                )),
            }
        }
        robot
            .robot()
            .link_poses(&self.posture)
            .map_err(|cause| node.place.error(cause))?;
        Ok(())
    }
}

/// The position in which a planar or floating joint makes a transform, if it can.
fn reals(joint: &Joint, pose: &Pose) -> Option<Vec<f64>> {
    let (shift, turn) = (pose.translation.vector, UnitQuaternion::from(pose.rotation));
    if joint.motion.width() == 7 {
        return Some(shift.iter().chain(&turn.coords).copied().collect());
    }
    // Messages come from MoveIt, whose planar joints all move across z.
    let is_level = shift.z.abs() < 1e-6 && (turn * Vector3::z()).z > 1.0 - 1e-9;
    (is_level && joint.axis == Vector3::z_axis())
        .then(|| vec![shift.x, shift.y, turn.euler_angles().2])
}
