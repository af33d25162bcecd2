//! MoveIt's `Constraints` message, as a goal or for the path.

use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::{ROUNDING, settled};
use crate::format::arm::geometry::{frame_id, point, pose_message};
use crate::format::arm::object::primitive;
use crate::format::arm::yaml::Node;
use crate::format::arm::{Description, Result, Scene};
use crate::format::text::quote;
use crate::robot::Goal;
use crate::robot::{
    Constraints, Coordinate, Group, JointConstraint, OrientationConstraint, Parameterization, Pose,
    PositionConstraint, Posture,
};

/// The most goals in a request.
const MAX_GOALS: usize = 10_000;
/// The most constraints on links in one goal, and the most regions in one of those.
const MAX_PARTS: usize = 100;

/// What the names in a message refer to.
pub struct Reader<'a> {
    pub robot: &'a Description,
    pub scene: &'a Scene,
    pub group: &'a Group,
    /// The whole robot at the start.
    pub posture: &'a Posture,
}

impl Reader<'_> {
    pub fn goals(&self, goals: &Node<'_>) -> Result<Vec<Goal>> {
        match few(goals, MAX_GOALS, "goals")? {
            [] => goals.place.fail("`goal_constraints` is empty"),
            all => all.iter().map(|goal| self.goal(goal)).collect(),
        }
    }

    fn goal(&self, node: &Node<'_>) -> Result<Goal> {
        let (region, group) = (self.read(node, "goal")?, self.group);
        if region.links().next().is_none() {
            let position = |(real, name): (usize, &String)| {
                let joint = region.joints.iter().find(|it| it.real == real);
                let cause = format!("the goal gives no position for the joint {}", quote(name));
                Ok(joint.ok_or_else(|| node.place.error(cause))?.position)
            };
            let state = (group.names().iter().enumerate().map(position)).collect::<Result<_>>()?;
            // A quaternion's parts have no ranges of their own, so its goal is met exactly.
            if region.joints.iter().all(|it| it.above + it.below == 0.0)
                || group.width() > group.dimension()
            {
                let state = settled(group, state, "goal");
                return Ok(Goal::State(state.map_err(|cause| node.place.error(cause))?));
            }
        }
        Ok(Goal::Region(self.checked(region, node, "goal")?))
    }

    /// `role` is what the message is for.
    pub fn constraints(&self, node: &Node<'_>, role: &str) -> Result<Constraints> {
        self.checked(self.read(node, role)?, node, role)
    }

    fn checked(&self, mut all: Constraints, node: &Node<'_>, role: &str) -> Result<Constraints> {
        all.check(self.group)
            .map_err(|cause| node.place.error(cause))?;
        for joint in &mut all.joints {
            let coordinate = self.group.joint_space().coordinates()[joint.real];
            let Coordinate::Linear {
                limits: (lower, upper),
                ..
            } = coordinate
            else {
                continue;
            };
            let JointConstraint {
                position,
                below,
                above,
                ..
            } = *joint;
            let beyond = (lower - (position + above)).max(position - below - upper);
            if beyond > ROUNDING {
                return node.place.fail(format_args!(
                    "the {role} puts the joint {} at {position}, outside its limits of {lower} to {upper}",
                    quote(&self.group.names()[joint.real])
                ));
            } else if beyond > 0.0 {
                joint.position = position.clamp(lower, upper);
            }
        }
        Ok(all)
    }

    fn read(&self, node: &Node<'_>, role: &str) -> Result<Constraints> {
        node.expect("name joint_constraints position_constraints orientation_constraints visibility_constraints")?;
        node.refuse("visibility_constraints", "a constraint on visibility")?;
        let (positions, orientations) = (
            node.get("position_constraints")?,
            node.get("orientation_constraints")?,
        );
        Ok(Constraints {
            joints: self.joints(&node.get("joint_constraints")?, role)?,
            positions: (few(&positions, MAX_PARTS, "constraints")?.iter())
                .map(|it| self.position(it))
                .collect::<Result<_>>()?,
            orientations: (few(&orientations, MAX_PARTS, "constraints")?.iter())
                .map(|it| self.orientation(it))
                .collect::<Result<_>>()?,
        })
    }

    fn joints(&self, list: &Node<'_>, role: &str) -> Result<Vec<JointConstraint>> {
        let (names, robot) = (self.group.names(), self.robot.robot());
        let (mut joints, mut seen) = (Vec::new(), Vec::new());
        for entry in list.items()? {
            entry.expect("joint_name position tolerance_above tolerance_below weight")?;
            let (name, position) = (entry.need("joint_name")?, entry.need("position")?.number()?);
            let (name, fail) = (name.text()?, |cause: String| entry.place.fail(cause));
            let (below, above) = (
                tolerance(entry, "tolerance_below")?,
                tolerance(entry, "tolerance_above")?,
            );
            if seen.iter().any(|other| other == name) {
                return fail(format!("the joint {} appears twice", quote(name)));
            }
            seen.push(name.to_owned());
            if let Some(real) = names.iter().position(|it| it == name) {
                joints.push(JointConstraint {
                    real,
                    position,
                    below,
                    above,
                });
                continue;
            }
            let whole = Group::whole(robot);
            match (
                whole.names().iter().position(|it| it == name),
                robot.joint(name),
            ) {
                (Some(real), _) => {
                    let offset = whole.state(self.posture)[real] - position;
                    if !(-below - ROUNDING..=above + ROUNDING).contains(&offset) {
                        return fail(format!(
                            "the {role} moves the joint {}, which is not in the group",
                            quote(name)
                        ));
                    }
                }
                (None, Some(joint)) if robot.joints()[joint].is_active() => {
                    let name = quote(name);
                    return fail(format!(
                        "the joint {name} has several values; name each, as in `NAME/x` or `NAME/trans_x`"
                    ));
                }
                // A fixed joint has no position, and a mimic's follows from another's.
                (None, Some(_)) => {}
                (None, None) => return fail(format!("the robot has no joint {}", quote(name))),
            }
        }
        Ok(joints)
    }

    fn position(&self, node: &Node<'_>) -> Result<PositionConstraint> {
        node.expect("header link_name target_point_offset constraint_region weight")?;
        let (link, frame) = self.link_and_frame(node)?;
        let (offset, volume) = (
            node.get("target_point_offset")?,
            node.need("constraint_region")?,
        );
        volume.expect("primitives primitive_poses meshes mesh_poses")?;
        volume.refuse("meshes", "a mesh as a region")?;
        few(&volume.get("primitives")?, MAX_PARTS, "regions")?;
        let mut regions = Vec::new();
        for (shape, pose) in volume.pairs("primitives", "primitive_poses")? {
            let kind = shape.need("type")?;
            if kind.is("cone 4 capsule") {
                let name = if kind.is("capsule") {
                    "capsule"
                } else {
                    "cone"
                };
                return kind
                    .place
                    .fail(format_args!("a {name} as a region is not supported"));
            }
            regions.push(primitive(&shape)?.at(frame * pose_message(&pose)?));
        }
        let offset = if offset.is_given() {
            point(offset.place, offset.numbers(["x", "y", "z"])?)?.into()
        } else {
            Vector3::zeros()
        };
        Ok(PositionConstraint {
            link,
            offset,
            regions,
        })
    }

    fn orientation(&self, node: &Node<'_>) -> Result<OrientationConstraint> {
        node.expect(
            "header link_name orientation absolute_x_axis_tolerance absolute_y_axis_tolerance \
             absolute_z_axis_tolerance parameterization weight",
        )?;
        let (link, frame) = self.link_and_frame(node)?;
        let (turn, kind) = (node.need("orientation")?, node.get("parameterization")?);
        let quaternion = Quaternion::from(point(turn.place, turn.numbers(["x", "y", "z", "w"])?)?);
        if (quaternion.norm() - 1.0).abs() > 1e-3 {
            turn.place.warn("the quaternion is not of unit length; it is scaled to that, where MoveIt takes no rotation");
        }
        let turn = UnitQuaternion::try_new(quaternion, 1e-9).unwrap_or_default();
        let parameterization = if kind.is_blank() || kind.is("xyz_euler_angles") {
            Parameterization::EulerAngles
        } else if kind.is("1 1.0 rotation_vector") {
            Parameterization::RotationVector
        } else {
            let kind = quote(kind.text()?);
            return node.place.fail(format_args!(
                "the parameterization {kind} is neither 0 (Euler angles) nor 1 (rotation vector)"
            ));
        };
        let [x, y, z] =
            ["x", "y", "z"].map(|axis| tolerance(node, &format!("absolute_{axis}_axis_tolerance")));
        Ok(OrientationConstraint {
            link,
            orientation: frame.rotation * turn.to_rotation_matrix(),
            tolerances: [x?, y?, z?],
            parameterization,
        })
    }

    /// The link that a constraint is on, and the pose of the frame that it is given in.
    fn link_and_frame(&self, node: &Node<'_>) -> Result<(usize, Pose)> {
        let (name, id) = (node.need("link_name")?, frame_id(node)?);
        let Some(link) = self.robot.robot().link(name.text()?) else {
            return (name.place).fail(format_args!(
                "the robot has no link {}",
                quote(name.text()?)
            ));
        };
        let at = |posture| self.scene.frame(&id, self.robot, posture);
        let frame = at(self.posture).ok_or_else(|| {
            node.place
                .error(format_args!("the frame {} is unknown", quote(&id)))
        })?;
        // Whatever carries the frame, it stands still if it is at one place in two random states.
        let mut random = SmallRng::seed_from_u64(0);
        let [one, other] = [(); 2].map(|()| {
            self.group
                .posture(&self.group.joint_space().sample(&mut random))
        });
        if at(&one) != at(&other) {
            return node.place.fail(format_args!(
                "a constraint in a frame that the group moves ({}) is not supported",
                quote(&id)
            ));
        }
        Ok((link, frame))
    }
}

fn few<'a, 'b>(list: &'a Node<'b>, most: usize, what: &str) -> Result<&'a [Node<'b>]> {
    match list.items()? {
        items if items.len() > most => {
            (list.place).fail(format_args!("there are more than {most} {what}"))
        }
        items => Ok(items),
    }
}

fn tolerance(node: &Node<'_>, key: &str) -> Result<f64> {
    let value = node.get(key)?;
    match value.is_given().then(|| value.number()).transpose()? {
        Some(size) if size < 0.0 => value.place.fail(format_args!("`{key}` is negative")),
        size => Ok(size.unwrap_or(0.0)),
    }
}
