//! A MoveIt motion plan request: the joints to move, their start and their goal.

use super::source::Place;
use super::state::RobotState;
use super::yaml::Node;
use super::{Description, Result, Scene, Source};
use crate::format::text::quote;
use crate::robot::{Joint, Motion, Posture, wrap};

/// How far, in radians or metres, rounding may have put a position beyond its limit.
const ROUNDING: f64 = 1e-4;

#[derive(Debug, PartialEq)]
pub struct Request {
    /// The joints that the plan moves, in the order of the robot's tree.
    pub joints: Vec<usize>,
    pub start: Vec<f64>,
    pub goal: Vec<f64>,
    /// The whole robot at the start.
    pub state: RobotState,
}

impl Request {
    pub fn parse(source: &Source, robot: &Description, scene: &Scene) -> Result<Self> {
        let request = Node::document(source)?;
        request.expect(
            "workspace_parameters start_state goal_constraints path_constraints trajectory_constraints \
             reference_trajectories pipeline_id planner_id group_name num_planning_attempts \
             allowed_planning_time max_velocity_scaling_factor max_acceleration_scaling_factor \
             cartesian_speed_limited_link cartesian_speed_end_effector_link max_cartesian_speed smoothness_level",
        )?;
        request.refuse("path_constraints", "a constraint on the path")?;
        request.refuse("trajectory_constraints", "a constraint on the trajectory")?;
        request.refuse("reference_trajectories", "a reference trajectory")?;
        let group = request.need("group_name")?;
        let joints =
            (robot.joints(Some(group.text()?))).map_err(|cause| group.place.error(cause))?;
        let (start, goal) = (
            request.get("start_state")?,
            request.need("goal_constraints")?,
        );
        let state = scene.start_state(&start, robot)?;
        let (wanted, is_wanted) = wanted(&goal, &joints, &state, robot)?;
        let pick = |posture: &Posture, given: &[bool], place, end| {
            let joints = joints.iter().map(|&at| {
                let reals = given[at].then_some(&posture.positions[at][..]);
                position(&robot.robot().joints()[at], reals, place, end)
            });
            joints
                .collect::<Result<Vec<_>>>()
                .map(|reals| reals.concat())
        };
        Ok(Self {
            start: pick(&state.posture, &state.given, start.place, "start")?,
            goal: pick(&wanted, &is_wanted, goal.place, "goal")?,
            joints,
            state,
        })
    }
}

/// The posture that the goal asks for, and which joints it names.
fn wanted(
    goals: &Node<'_>,
    group: &[usize],
    start: &RobotState,
    robot: &Description,
) -> Result<(Posture, Vec<bool>)> {
    for goal in goals.items()? {
        goal.expect("name joint_constraints position_constraints orientation_constraints visibility_constraints")?;
        goal.refuse("position_constraints", "a pose goal")?;
        goal.refuse("orientation_constraints", "a pose goal")?;
        goal.refuse("visibility_constraints", "a visibility goal")?;
    }
    let goal = match goals.items()? {
        [goal] => goal,
        [] => return goals.place.fail("`goal_constraints` is empty"),
        [_, second, ..] => {
            return second
                .place
                .fail("a choice of goals (a second entry of `goal_constraints`) is not supported");
        }
    };
    let (mut wanted, mut named) = (start.posture.clone(), std::collections::HashSet::new());
    for entry in goal.get("joint_constraints")?.items()? {
        let name = entry
            .expect("joint_name position tolerance_above tolerance_below weight")?
            .need("joint_name")?;
        let (name, position) = (name.text()?, entry.need("position")?.number()?);
        let Some((joint, real)) = robot.variable(name) else {
            match robot
                .robot()
                .joint(name)
                .map(|at| wanted.positions[at].len())
            {
                Some(0) => continue,
                _ => return Err(entry.place.unknown("joint", name)),
            }
        };
        let held = std::mem::replace(&mut wanted.positions[joint][real], position);
        if !named.insert((joint, real)) {
            return entry
                .place
                .fail(format_args!("the joint {} appears twice", quote(name)));
        } else if robot.robot().joints()[joint].is_active()
            && !group.contains(&joint)
            && (position - held).abs() > ROUNDING
        {
            return entry.place.fail(format_args!(
                "the goal moves the joint {}, which is not in the group",
                quote(name)
            ));
        }
    }
    let is_named =
        |(joint, reals): (_, &Vec<_>)| (0..reals.len()).all(|real| named.contains(&(joint, real)));
    let is_wanted = wanted.positions.iter().enumerate().map(is_named).collect();
    Ok((wanted, is_wanted))
}

/// A joint's position at one end of the plan: wrapped if it is continuous, else within its limits.
fn position(joint: &Joint, given: Option<&[f64]>, place: Place<'_>, end: &str) -> Result<Vec<f64>> {
    let name = quote(&joint.name);
    let Some(reals @ &[value, ..]) = given else {
        return place.fail(format_args!(
            "the {end} gives no position for the joint {name}"
        ));
    };
    match joint.limits() {
        None if joint.motion == Motion::Continuous => Ok(vec![wrap(value)]),
        None if reals.len() == 3 => Ok(vec![value, reals[1], wrap(reals[2])]),
        None => Ok(reals.into()),
        Some((lower, upper)) if (lower - ROUNDING..=upper + ROUNDING).contains(&value) => {
            Ok(vec![value.clamp(lower, upper)])
        }
        Some((lower, upper)) => place.fail(format_args!(
            "the {end} puts the joint {name} at {value}, outside its limits of {lower} to {upper}"
        )),
    }
}
