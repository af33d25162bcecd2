//! A MoveIt `PlanningSceneWorld`: the obstacles, and the frames that they are given in.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::Result;
use super::description::Description;
use super::geometry::{frame_id, pose_message};
use super::object::{Object, Operation};
use super::resource::counted;
use super::state::RobotState;
use super::yaml::Node;
use crate::format::cloud::octomap::{self, Layout};
use crate::format::text::quote;
use crate::robot::{Pose, Shape};

/// MoveIt's name for a scene's octomap.
const OCTOMAP: &str = "<octomap>";
/// The most bytes that an octomap may unpack to.
const MAX_OCTOMAP: usize = 128 << 20;

#[derive(Clone, Debug, PartialEq)]
pub struct World {
    pub objects: Vec<Object>,
    /// The frames that are neither links nor objects.
    frames: HashMap<String, Pose>,
}

impl World {
    pub fn empty(robot: &Description) -> Self {
        let mount = robot.srdf.virtual_joint.as_ref();
        let names = ["", mount.map_or("world", |joint| &joint.world_frame)];
        Self {
            objects: Vec::new(),
            frames: names.map(|name| (name.to_owned(), Pose::identity())).into(),
        }
    }

    /// Adds a frame, unless there is one of that name.
    pub fn add_frame(&mut self, id: String, pose: Pose) {
        self.frames.entry(id).or_insert(pose);
    }

    /// The pose of a link, an object, a subframe or a fixed frame, in MoveIt's order.
    pub fn frame(&self, id: &str, robot: &Description, state: &RobotState) -> Option<Pose> {
        let id = id.trim_start_matches('/');
        let link = |link: usize| Some(robot.robot().link_poses(&state.posture).ok()?[link]);
        if id.is_empty() {
            return Some(Pose::identity());
        }
        (robot.robot().link(id).and_then(link))
            .or_else(|| {
                state.attached.iter().find_map(|it| {
                    it.object
                        .frame(id)
                        .and_then(|pose| Some(link(it.link)? * pose))
                })
            })
            .or_else(|| self.objects.iter().find_map(|object| object.frame(id)))
            .or_else(|| self.frames.get(id).copied())
    }

    pub fn read(&mut self, node: &Node<'_>, robot: &Description, state: &RobotState) -> Result<()> {
        node.expect("collision_objects octomap")?;
        for node in node.get("collision_objects")?.items()? {
            if Operation::of(node)? != Operation::Add {
                return (node.place)
                    .fail("a scene's file cannot have an `operation` that removes an obstacle");
            }
            let object = Object::parse(node, |id| self.frame(id, robot, state))?;
            self.add(object).map_err(|cause| node.place.error(cause))?;
        }
        let outer = node.get("octomap")?;
        let map = outer.expect("header origin octomap")?.get("octomap")?;
        if let Some(shape) = cells(&map)? {
            let id = frame_id(&outer)?;
            let Some(anchor) = self.frame(&id, robot, state) else {
                return (outer.place).fail(format_args!(
                    "the octomap is in the unknown frame {}",
                    quote(&id)
                ));
            };
            let pose = anchor * pose_message(&outer.get("origin")?)?;
            let object = Object::new(OCTOMAP, counted(map.place, shape)?, pose);
            self.add(object).map_err(|cause| map.place.error(cause))?;
        }
        Ok(())
    }

    pub fn add(&mut self, object: Object) -> std::result::Result<(), String> {
        let name = quote(&object.name);
        if object.shapes.is_empty() {
            return Err(format!("the object {name} has no shape"));
        } else if self.objects.iter().any(|it| it.name == object.name) {
            return Err(format!("there is a second object {name}"));
        }
        self.objects.push(object);
        Ok(())
    }
}

/// The occupied cells of a ROS `Octomap`, unless it has no data.
fn cells(map: &Node<'_>) -> Result<Option<Shape>> {
    let data = map
        .expect("header binary id resolution data")?
        .get("data")?;
    let bytes = if data.is_list() {
        data.items()?.iter().map(byte).collect::<Result<_>>()?
    } else {
        unpack(data.text()?).ok_or_else(|| {
            data.place
                .error("`data` is not a list of bytes, zlib in hex, or base64")
        })?
    };
    if bytes.is_empty() {
        return Ok(None);
    }
    let (id, binary) = (map.need("id")?, map.get("binary")?);
    let layout = Layout {
        id: id.text()?,
        is_binary: binary.is_given() && binary.flag()?,
        resolution: map.need("resolution")?.number()?,
    };
    let voxels = octomap::occupied(&layout, &bytes).map_err(|cause| data.place.error(cause))?;
    if !id.is("OcTree") {
        (id.place).warn("this octomap is an obstacle here, but MoveIt ignores all but an `OcTree`");
    }
    Ok(Some(Shape::Voxels(voxels.into())))
}

/// A byte, with or without a sign.
fn byte(node: &Node<'_>) -> Result<u8> {
    let word = node.text()?;
    (word
        .parse()
        .or_else(|_| word.parse().map(i8::cast_unsigned)))
    .map_err(|_| {
        node.place
            .error(format_args!("{} is not a byte", quote(word)))
    })
}

/// Robowflex writes zlib in hex, and YAML's own `!!binary` is base64.
fn unpack(text: &str) -> Option<Vec<u8>> {
    let digits: String = text.split_whitespace().collect();
    let byte = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    match digits
        .as_bytes()
        .chunks(2)
        .map(byte)
        .collect::<Option<Vec<_>>>()
    {
        Some(packed) if !packed.is_empty() => {
            decompress_to_vec_zlib_with_limit(&packed, MAX_OCTOMAP).ok()
        }
        _ => STANDARD.decode(digits).ok(),
    }
}
