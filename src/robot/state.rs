//! Where the joints and the base stand.

use super::model::Robot;
use super::shape::Pose;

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
    #[must_use]
    pub fn unknown(robot: &Robot) -> Self {
        Self {
            given: vec![None; robot.joints.len()],
            base: Pose::identity(),
        }
    }

    /// The position of every joint. As in MoveIt, one that was not given stands at zero or, if
    /// its limits forbid that, midway between them.
    #[must_use]
    pub fn positions(&self, robot: &Robot) -> Vec<f64> {
        let joints = robot.joints.iter().zip(&self.given);
        joints
            .map(|(joint, given)| match (given, joint.limits()) {
                (Some(position), _) => *position,
                (None, Some((lower, upper))) if lower > 0.0 || upper < 0.0 => lower.midpoint(upper),
                (None, _) => 0.0,
            })
            .collect()
    }
}
