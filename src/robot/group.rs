//! The joints that a plan moves.

use nalgebra::{Matrix6xX, Vector3};

use super::chain::{Action, Chain};
use super::{JointSpace, Motion, Pose, Posture, Robot};
use crate::error::{Error, Result, require};

/// Some joints of a robot, with the others held still. A *state* is the positions of these
/// joints, end to end.
///
/// # Panics
/// A method that takes a state or a link panics if the state has not [`width`](Self::width)
/// reals, or the robot has no such link. [`check`](Self::check) tells beforehand.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    robot: Robot,
    joints: Vec<usize>,
    rest: Posture,
    space: JointSpace,
    pub(crate) chain: Chain,
}

impl Robot {
    /// Where each link is.
    ///
    /// # Errors
    /// If the posture does not fit this robot.
    pub fn link_poses(&self, posture: &Posture) -> Result<Vec<Pose>> {
        Ok(Group::new(self, &[], posture)?.link_poses(&[]))
    }
}

impl Group {
    /// The group of these joints, in this order. `rest` places the base and the other joints.
    ///
    /// # Errors
    /// If a joint is unknown, repeated, fixed or a mimic, or the posture does not fit the robot.
    pub fn new(robot: &Robot, joints: &[usize], rest: &Posture) -> Result<Self> {
        robot.check(rest)?;
        for (place, &index) in joints.iter().enumerate() {
            let joint = (robot.joints().get(index))
                .ok_or_else(|| Error::Invalid(format!("the robot has no joint {index}")))?;
            let name = &joint.name;
            require!(
                joint.is_active(),
                "`{name}` does not move by itself, so it cannot be in a group"
            );
            require!(
                !joints[..place].contains(&index),
                "`{name}` is in the group twice"
            );
        }
        Ok(Self::assemble(robot, joints.to_vec(), rest.clone()))
    }

    /// The group of all joints that are neither fixed nor mimics.
    #[must_use]
    pub fn whole(robot: &Robot) -> Self {
        let joints = robot.joints().iter().enumerate();
        let free = joints.filter(|(_, it)| it.is_active());
        let free = free.map(|(index, _)| index).collect();
        Self::assemble(robot, free, robot.posture())
    }

    fn assemble(robot: &Robot, joints: Vec<usize>, rest: Posture) -> Self {
        let (mut first_real, mut width) = (vec![None; robot.joints().len()], 0);
        for &joint in &joints {
            first_real[joint] = Some(width);
            width += robot.joints()[joint].motion.width();
        }
        let members = (joints.iter()).map(|&at| (&robot.joints()[at], &*rest.positions[at]));
        Self {
            robot: robot.clone(),
            space: JointSpace::new(members),
            chain: Chain::new(robot, &rest, |joint| first_real[joint]),
            joints,
            rest,
        }
    }

    /// The robot.
    #[must_use]
    pub fn robot(&self) -> &Robot {
        &self.robot
    }

    /// The group's joints, as indices of the robot's.
    #[must_use]
    pub fn joints(&self) -> &[usize] {
        &self.joints
    }

    /// The limits, distances and motions of states.
    #[must_use]
    pub fn joint_space(&self) -> &JointSpace {
        &self.space
    }

    /// The same, to change its resolution or widen its bounds.
    pub fn joint_space_mut(&mut self) -> &mut JointSpace {
        &mut self.space
    }

    /// The number of reals in a state.
    #[must_use]
    pub fn width(&self) -> usize {
        self.space.coordinates().len()
    }

    /// The degrees of freedom: one fewer than the width for each floating joint.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.space.freedom(self.width())
    }

    /// A name for each real of a state: its joint's, or one such as `base/x` or `base/rot_w`.
    #[must_use]
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for joint in self.joints.iter().map(|&at| &self.robot.joints()[at]) {
            let endings = match joint.motion {
                Motion::Planar { .. } => "/x /y /theta",
                Motion::Floating { .. } => "/trans_x /trans_y /trans_z /rot_x /rot_y /rot_z /rot_w",
                _ => "",
            };
            names.extend(endings.split(' ').map(|it| joint.name.clone() + it));
        }
        names
    }

    /// Passes a state of the right width.
    ///
    /// # Errors
    /// If it has another.
    pub fn check(&self, state: &[f64]) -> Result<()> {
        let (found, wanted) = (state.len(), self.width());
        require!(
            found == wanted,
            "a state has {found} values, but the group has {wanted}"
        );
        Ok(())
    }

    /// The group's part of a posture of its robot.
    #[must_use]
    pub fn state(&self, posture: &Posture) -> Vec<f64> {
        let positions = self.joints.iter().flat_map(|&at| &posture.positions[at]);
        positions.copied().collect()
    }

    /// The whole robot in a state, mimic joints included.
    #[must_use]
    pub fn posture(&self, state: &[f64]) -> Posture {
        let (mut posture, mut reals) = (self.rest.clone(), self.space.whole(state));
        for &joint in &self.joints {
            let position = &mut posture.positions[joint];
            let (own, others) = reals.split_at(position.len());
            position.copy_from_slice(own);
            reals = others;
        }
        for (index, joint) in self.robot.joints().iter().enumerate() {
            if let Some(mimic) = joint.mimic {
                let leader = posture.positions[mimic.leader].first().unwrap_or(&0.0);
                let position = leader * mimic.multiplier + mimic.offset;
                posture.positions[index].fill(position);
            }
        }
        posture
    }

    /// Whether the group moves a link.
    #[must_use]
    pub fn moves(&self, link: usize) -> bool {
        self.chain.mounts[link].frame != 0
    }

    /// Where a link is in a state.
    #[must_use]
    pub fn link_pose(&self, state: &[f64], link: usize) -> Pose {
        let mount = &self.chain.mounts[link];
        self.frames(state)[mount.frame] * mount.pose
    }

    /// Where each link is in a state.
    #[must_use]
    pub fn link_poses(&self, state: &[f64]) -> Vec<Pose> {
        let (frames, mounts) = (self.frames(state), self.chain.mounts.iter());
        mounts.map(|it| frames[it.frame] * it.pose).collect()
    }

    /// A link's pose and its Jacobian. For each degree of freedom a column holds the velocity of
    /// the link's origin and then its angular velocity, both in the world's frame.
    #[must_use]
    pub fn jacobian(&self, state: &[f64], link: usize) -> (Pose, Matrix6xX<f64>) {
        let (frames, mount) = (self.frames(state), &self.chain.mounts[link]);
        let pose = frames[mount.frame] * mount.pose;
        let mut jacobian = Matrix6xX::zeros(self.dimension());
        for index in self.chain.ancestry(mount.frame) {
            let (step, frame) = (&self.chain.steps[index], &frames[index + 1]);
            let lever = pose.translation.vector - frame.translation.vector;
            let directions = match step.action {
                Action::Slide(axis) => axis..axis + 1,
                Action::Turn => 2..3,
                Action::Rotate => 0..3,
            };
            for (column, axis) in (self.space.freedom(step.real)..).zip(directions) {
                let axis: Vector3<f64> = frame.rotation.matrix().column(axis) * step.multiplier;
                let (linear, angular) = match step.action {
                    Action::Slide(_) => (axis, Vector3::zeros()),
                    Action::Turn | Action::Rotate => (axis.cross(&lever), axis),
                };
                for (row, rate) in linear.iter().chain(&angular).enumerate() {
                    jacobian[(row, column)] += rate;
                }
            }
        }
        (pose, jacobian)
    }

    /// Moves a state by an amount for each column of the Jacobian, as far as the limits allow.
    pub fn displace(&self, state: &mut [f64], by: &[f64]) {
        self.space.displace(state, by);
    }

    pub(crate) fn frames(&self, state: &[f64]) -> Vec<Pose> {
        let mut frames = Vec::new();
        self.chain.place(self.space.whole(state), &mut frames);
        frames
    }
}
