//! A MoveIt planning scene: the obstacles, the robot's state, and what may touch.

use super::description::Description;
use super::geometry::{frame_id, point, pose_message, sizes};
use super::object::Object;
use super::source::Source;
use super::state::{self, RobotState};
use super::world::World;
use super::yaml::Node;
use super::{Result, allowed, attached, resource, scene_text};
use crate::format::text::quote_all;
use crate::format::{kind, shape};
use crate::robot::{Allowed, Pose, Posture};

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    world: World,
    pub allowed: Allowed,
    pub state: RobotState,
    /// The names of the links that are padded, each with its padding, and those that are scaled.
    pub padding: Vec<(String, f64)>,
    pub scale: Vec<(String, f64)>,
    /// With no robot to lay them on: the positions that the scene gives, by their joints' names.
    pub positions: Vec<(String, f64)>,
}

impl Scene {
    pub fn empty(robot: &Description) -> Self {
        let mut allowed = Allowed::default();
        robot.allow(&mut allowed);
        Self {
            world: World::empty(robot),
            allowed,
            state: RobotState::unknown(robot),
            padding: Vec::new(),
            scale: Vec::new(),
            positions: Vec::new(),
        }
    }

    /// A scene in YAML or as text, or the one shape of a file [named so](shape::is_shape). With no
    /// robot, the first frame that is not known is taken for the world.
    pub fn parse(source: &Source, robot: Option<&Description>) -> Result<Self> {
        let stand_in = Description::stand_in().map_err(|cause| source.place().error(cause))?;
        let mut scene = Self::empty(robot.unwrap_or(&stand_in));
        if shape::is_shape(&source.file) {
            let (name, shape) = (
                crate::format::stem(&source.file),
                resource::whole_file(source)?,
            );
            // An obstacle with a link's name would share what the link may touch.
            let is_taken = robot.is_some_and(|robot| robot.robot().link(&name).is_some());
            let name = if is_taken {
                source.file.display().to_string()
            } else {
                name
            };
            scene
                .world
                .objects
                .push(Object::new(&name, shape, Pose::identity()));
        } else if scene_text::is_one(&source.text) {
            scene_text::read(source, &mut scene.world)?;
        } else {
            source.parse_as(kind::SCENE, |source| {
                scene.read(
                    &Node::document(source)?,
                    robot.unwrap_or(&stand_in),
                    robot.is_some(),
                )
            })?;
        }
        Ok(scene)
    }

    fn read(&mut self, node: &Node<'_>, robot: &Description, has_robot: bool) -> Result<()> {
        node.expect(
            "name robot_state robot_model_name fixed_frame_transforms allowed_collision_matrix \
             link_padding link_scale object_colors world is_diff",
        )?;
        if !node.has("world robot_state allowed_collision_matrix link_padding link_scale")? {
            return (node.place).fail("this is not a planning scene: it has no `world`");
        }
        for entry in node.get("fixed_frame_transforms")?.items()? {
            // MoveIt names the new frame in the header, and the world as its child.
            entry.expect("header child_frame_id transform")?;
            (self.world).add_frame(frame_id(entry)?, pose_message(&entry.get("transform")?)?);
        }
        let (world, state) = (node.get("world")?, node.get("robot_state")?);
        if has_robot {
            self.state.move_joints(&state, robot)?;
        } else {
            self.do_without_robot(&world, &state, robot)?;
        }
        self.world.read(&world, robot, &self.state)?;
        attached::read(&state, &self.world, robot, &mut self.state)?;
        let is_held = |object: &Object| {
            self.state
                .attached
                .iter()
                .any(|it| it.object.name == object.name)
        };
        self.world.objects.retain(|object| !is_held(object));
        self.allowed = allowed::read(&node.get("allowed_collision_matrix")?, robot)?;
        self.padding = link_values(node, ("padding", 0.0), has_robot.then_some(robot))?;
        self.scale = link_values(node, ("scale", 1.0), has_robot.then_some(robot))?;
        Ok(())
    }

    /// Refuses what has no meaning without the robot, and names the world after the first frame.
    fn do_without_robot(
        &mut self,
        world: &Node<'_>,
        state: &Node<'_>,
        stand_in: &Description,
    ) -> Result<()> {
        let transforms = state
            .expect(state::KEYS)?
            .get("multi_dof_joint_state")?
            .get("transforms")?;
        let is_moved = |it: &Node<'_>| pose_message(it) != Ok(Pose::identity());
        if transforms.items()?.iter().any(is_moved)
            || !state.get("attached_collision_objects")?.is_blank()
        {
            return (state.place).fail("this scene moves the robot's base or attaches an object, so it must be read with its robot");
        }
        for (name, position) in state.get("joint_state")?.pairs("name", "position")? {
            let [position] = point(position.place, [position.number()?])?;
            self.positions.push((name.text()?.to_owned(), position));
        }
        for object in world
            .get("collision_objects")?
            .items()?
            .iter()
            .chain([&world.get("octomap")?])
        {
            let id = frame_id(object)?;
            if self.world.frame(&id, stand_in, &self.state).is_none() {
                self.world.add_frame(id, Pose::identity());
                break;
            }
        }
        Ok(())
    }

    /// The obstacles, each in the world's frame.
    pub fn objects(&self) -> &[Object] {
        &self.world.objects
    }

    /// A request's `start_state`, laid over the scene's. As in MoveIt, one that gives joints and
    /// is no `is_diff` drops what the scene has attached.
    pub fn start_state(&self, node: &Node<'_>, robot: &Description) -> Result<RobotState> {
        let (mut state, is_diff) = (self.state.clone(), node.get("is_diff")?);
        state.move_joints(node, robot)?;
        let is_diff = is_diff.is_given() && is_diff.flag()?;
        let is_empty =
            node.get("joint_state")?.is_blank() && node.get("multi_dof_joint_state")?.is_blank();
        let is_whole = !is_diff && !is_empty;
        if is_whole {
            state.attached.clear();
        }
        attached::read(node, &self.world, robot, &mut state)?;
        let names = self.state.attached.iter().map(|it| &it.object.name);
        let dropped: Vec<_> = names
            .filter(|&name| state.attached.iter().all(|it| &it.object.name != name))
            .collect();
        if is_whole && !dropped.is_empty() {
            node.place.warn(format_args!(
                "as in MoveIt, a start state without `is_diff: true` drops what the scene has attached: {}",
                quote_all(dropped)
            ));
        }
        Ok(state)
    }

    /// The pose in the world of a fixed frame, an object, a subframe, or a link at `posture`.
    pub fn frame(&self, id: &str, robot: &Description, posture: &Posture) -> Option<Pose> {
        let state = RobotState {
            posture: posture.clone(),
            ..self.state.clone()
        };
        self.world.frame(id, robot, &state)
    }
}

/// The entries of `link_padding` or `link_scale` that change a link.
fn link_values(
    scene: &Node<'_>,
    (key, neutral): (&str, f64),
    robot: Option<&Description>,
) -> Result<Vec<(String, f64)>> {
    let mut values = Vec::new();
    for entry in scene.get(&format!("link_{key}"))?.items()? {
        let given = entry.expect(&format!("link_name {key}"))?.need(key)?;
        let [value] = sizes(given.place, [given.number()?])?;
        if (value - neutral).abs() > f64::EPSILON {
            let name = entry.need("link_name")?.text()?.to_owned();
            let is_known = |robot: &Description| {
                entry
                    .place
                    .or_warn("link", &name, robot.robot().link(&name))
                    .is_some()
            };
            if robot.is_none_or(is_known) {
                values.push((name, value));
            }
        }
    }
    Ok(values)
}
