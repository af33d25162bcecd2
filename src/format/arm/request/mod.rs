//! A query for a robot: a MoveIt motion plan request, with the command line's words over it.

mod constraints;
mod words;

use constraints::Reader;
#[cfg(feature = "cli")]
pub use words::Target;
pub use words::Words;

use super::yaml::Node;
use super::{Description, Result, RobotState, Scene, Source};
use crate::format::text::quote;
use crate::robot::{Constraints, Coordinate, Group, JointConstraint, wrap};
use crate::robot::{Goal, MotionRequest};

/// How far, in radians or metres, rounding may have put a position beyond its limit.
const ROUNDING: f64 = 1e-4;

#[derive(Debug, PartialEq)]
pub struct Request {
    /// The joints that the plan moves, in the order of the robot's tree.
    pub group: Group,
    /// The whole robot at the start.
    pub state: RobotState,
    /// It has no goal if none was given.
    pub motion: MotionRequest,
    /// Whether the start was given, and is not just the robot at rest.
    pub has_start: bool,
    /// The shares of the limits on velocity and acceleration that a trajectory may use.
    pub scaling: [Option<f64>; 2],
}

impl Request {
    /// Reads a request, if there is one. Whatever `words` give takes the place of its own.
    pub fn parse(
        source: Option<&Source>,
        robot: &Description,
        scene: &Scene,
        words: &Words,
    ) -> Result<Self> {
        let message = source.map(document).transpose()?;
        let part = |key| message.as_ref().map(|it| it.get(key)).transpose();
        let (start, mut state) = (part("start_state")?, scene.state.clone());
        if let Some(start) = &start {
            state = scene.start_state(start, robot)?;
        }
        let joints = match part("group_name")? {
            Some(name) if words.group.is_none() && !name.is_blank() => {
                (robot.joints(Some(name.text()?))).map_err(|cause| name.place.error(cause))?
            }
            _ => words.joints(robot)?,
        };

        let is_missing = |&&joint: &&usize| {
            !state.given[joint] && robot.robot().joints()[joint].motion.width() == 1
        };
        let missing = joints
            .iter()
            .find(is_missing)
            .filter(|_| words.from.is_none());
        if let (Some(&joint), Some(start)) = (missing, &start) {
            let name = quote(&robot.robot().joints()[joint].name);
            return (start.place).fail(format_args!(
                "the start gives no position for the joint {name}"
            ));
        }
        let group = words.place(robot, &joints, &mut state.posture)?;
        let blame = |cause| match &start {
            Some(start) if words.from.is_none() => start.place.error(cause),
            _ => words::error("--from", cause),
        };
        let start = settled(&group, group.state(&state.posture), "start").map_err(blame)?;

        let mut scene = scene.clone();
        scene.state.clone_from(&state);
        let reader = Reader {
            robot,
            scene: &scene,
            group: &group,
            posture: &state.posture,
        };
        let goals = match (words.goal(robot, &group, &state.posture)?, &message) {
            (Some(goal), _) => vec![goal],
            (None, Some(message)) => reader.goals(&message.need("goal_constraints")?)?,
            (None, None) => Vec::new(),
        };
        let mut motion = MotionRequest {
            start,
            goals,
            path: Constraints::default(),
        };
        let mut scaling = [None; 2];
        if let Some(message) = &message {
            motion.path =
                reader.constraints(&message.get("path_constraints")?, "path constraint")?;
            confine(&mut motion, &group, &message.get("workspace_parameters")?)?;
            scaling = [
                factor(&message.get("max_velocity_scaling_factor")?)?,
                factor(&message.get("max_acceleration_scaling_factor")?)?,
            ];
        }
        Ok(Self {
            has_start: missing.is_none(),
            group,
            state,
            motion,
            scaling,
        })
    }
}

fn document(source: &Source) -> Result<Node<'_>> {
    let request = Node::document(source)?;
    request.expect(
        "workspace_parameters start_state goal_constraints path_constraints trajectory_constraints \
         reference_trajectories pipeline_id planner_id group_name num_planning_attempts \
         allowed_planning_time max_velocity_scaling_factor max_acceleration_scaling_factor \
         cartesian_speed_limited_link cartesian_speed_end_effector_link max_cartesian_speed smoothness_level",
    )?;
    request.refuse("trajectory_constraints", "a constraint on the trajectory")?;
    request.refuse("reference_trajectories", "a reference trajectory")?;
    let speed = request.get("max_cartesian_speed")?;
    if !speed.is_blank() {
        (speed.place).warn("`max_cartesian_speed` is not supported: no trajectory is held to it");
    }
    Ok(request)
}

/// A scaling factor. As in MoveIt, zero stands for none.
pub(super) fn factor(node: &Node<'_>) -> Result<Option<f64>> {
    if node.is_blank() {
        return Ok(None);
    }
    let factor = node.number()?;
    if !(0.0..=1.0).contains(&factor) {
        (node.place).warn(format_args!(
            "the scaling factor {factor} is not between 0 and 1, and has no effect"
        ));
        return Ok(None);
    }
    Ok(Some(factor))
}

/// Keeps a mobile base within the request's workspace, as MoveIt does.
fn confine(motion: &mut MotionRequest, group: &Group, workspace: &Node<'_>) -> Result<()> {
    let mut inside = Constraints::default();
    for (real, name) in group.names().iter().enumerate() {
        let axis = match name
            .rsplit_once('/')
            .filter(|_| group.robot().joint(name).is_none())
        {
            Some((_, "x" | "trans_x")) => 0,
            Some((_, "y" | "trans_y")) => 1,
            Some((_, "trans_z")) => 2,
            _ => continue,
        };
        if workspace.is_blank() {
            break;
        }
        let corner = |key| workspace.need(key)?.numbers(["x", "y", "z"]);
        let (low, high) = (corner("min_corner")?, corner("max_corner")?);
        inside
            .joints
            .push(JointConstraint::between(real, low[axis], high[axis]));
    }
    let states = motion.goals.iter().filter_map(|goal| match goal {
        Goal::State(state) => Some(state),
        Goal::Region(_) => None,
    });
    if states
        .chain([&motion.start])
        .all(|state| inside.are_met(group, state))
    {
        motion.path.joints.append(&mut inside.joints);
    } else {
        (workspace.place)
            .warn("the start or the goal is outside the workspace, which has no effect");
    }
    Ok(())
}

/// A state with its angles wrapped and its rotations of unit length, unless it is beyond a limit.
fn settled(group: &Group, mut state: Vec<f64>, end: &str) -> std::result::Result<Vec<f64>, String> {
    let (names, mut real) = (group.names(), 0);
    while let Some(coordinate) = group.joint_space().coordinates().get(real) {
        let (name, value) = (quote(&names[real]), state[real]);
        match *coordinate {
            Coordinate::Angle => state[real] = wrap(value),
            Coordinate::Linear {
                limits: (lower, upper),
                ..
            } => {
                if !(lower - ROUNDING..=upper + ROUNDING).contains(&value) {
                    return Err(format!(
                        "the {end} puts the joint {name} at {value}, outside its limits of {lower} to {upper}"
                    ));
                }
                state[real] = value.clamp(lower, upper);
            }
            Coordinate::Quaternion => {
                let parts = &mut state[real..real + 4];
                let norm = parts.iter().fold(0.0, |norm, &part| f64::hypot(norm, part));
                if !norm.is_normal() {
                    return Err(format!(
                        "the {end}'s {name} and the next three are not a rotation"
                    ));
                }
                for part in parts {
                    *part /= norm;
                }
                real += 3;
            }
        }
        real += 1;
    }
    Ok(state)
}
