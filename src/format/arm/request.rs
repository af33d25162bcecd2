//! A MoveIt motion plan request: the joints to move, their start and their goal.

use super::source::Place;
use super::state::RobotState;
use super::urdf::unknown;
use super::yaml::Node;
use super::{Result, Scene, Source, Srdf, Urdf};
use crate::format::text::quote;
use crate::robot::{Joint, Motion, wrap};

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
    pub fn parse(source: &Source, urdf: &Urdf, srdf: &Srdf, scene: &Scene) -> Result<Self> {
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
        let joints = group(&request.need("group_name")?, urdf, srdf)?;
        let (start, goal) = (
            request.get("start_state")?,
            request.need("goal_constraints")?,
        );
        let state = scene.state.clone().updated(&start, urdf, srdf)?;
        let wanted = wanted(&goal, &joints, &state, urdf)?;
        let pick = |given: &[Option<f64>], place, end| {
            joints
                .iter()
                .map(|&at| position(&urdf.joints[at], given[at], place, end))
                .collect::<Result<_>>()
        };
        Ok(Self {
            start: pick(&state.given, start.place, "start")?,
            goal: pick(&wanted, goal.place, "goal")?,
            joints,
            state,
        })
    }
}

fn group(node: &Node<'_>, urdf: &Urdf, srdf: &Srdf) -> Result<Vec<usize>> {
    let name = quote(node.text()?);
    let Some(group) = srdf.groups.get(node.text()?) else {
        let known: Vec<_> = srdf.groups.keys().map(|name| quote(name)).collect();
        return node.place.fail(format_args!(
            "the SRDF has no group {name}; it has [{}]",
            known.join(", ")
        ));
    };
    if group.moves_base {
        return node.place.fail(format_args!(
            "the group {name} moves a planar or floating virtual joint, which is not supported"
        ));
    } else if group.joints.is_empty() {
        return node
            .place
            .fail(format_args!("the group {name} has no joint that moves"));
    }
    for joint in &urdf.joints {
        if let Some(mimic) = joint
            .mimic
            .filter(|mimic| group.joints.contains(&mimic.leader))
            && urdf.joints[mimic.leader].motion == Motion::Continuous
            && (mimic.multiplier.fract() != 0.0 || matches!(joint.motion, Motion::Prismatic { .. }))
        {
            return node.place.fail(format_args!(
                "the joint {} mimics a continuous joint but does not repeat with its turns, which is not supported",
                quote(&joint.name)
            ));
        }
    }
    Ok(group.joints.iter().copied().collect())
}

/// The position that the goal asks of each joint of the robot.
fn wanted(
    goals: &Node<'_>,
    group: &[usize],
    start: &RobotState,
    urdf: &Urdf,
) -> Result<Vec<Option<f64>>> {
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
    let (mut wanted, held) = (vec![None; urdf.joints.len()], start.positions(urdf));
    for entry in goal.get("joint_constraints")?.items()? {
        let name = entry
            .expect("joint_name position tolerance_above tolerance_below weight")?
            .need("joint_name")?;
        let (name, position) = (name.text()?, entry.need("position")?.number()?);
        let joint = urdf
            .joint(name)
            .ok_or_else(|| unknown(entry.place, "joint", name))?;
        if wanted[joint].replace(position).is_some() {
            return entry
                .place
                .fail(format_args!("the joint {} appears twice", quote(name)));
        } else if urdf.joints[joint].is_active()
            && !group.contains(&joint)
            && (position - held[joint]).abs() > ROUNDING
        {
            return entry.place.fail(format_args!(
                "the goal moves the joint {}, which is not in the group",
                quote(name)
            ));
        }
    }
    Ok(wanted)
}

/// A joint's position at one end of the plan: wrapped if it is continuous, else within its limits.
fn position(joint: &Joint, given: Option<f64>, place: Place<'_>, end: &str) -> Result<f64> {
    let name = quote(&joint.name);
    let Some(value) = given else {
        return place.fail(format_args!(
            "the {end} gives no position for the joint {name}"
        ));
    };
    match joint.limits() {
        None => Ok(wrap(value)),
        Some((lower, upper)) if (lower - ROUNDING..=upper + ROUNDING).contains(&value) => {
            Ok(value.clamp(lower, upper))
        }
        Some((lower, upper)) => place.fail(format_args!(
            "the {end} puts the joint {name} at {value}, outside its limits of {lower} to {upper}"
        )),
    }
}
