//! A MoveIt planning scene: the obstacles, and what may touch.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::geometry::{Collision, Geometry, MAX_SHAPES, locate_mesh, point, pose_message, sizes};
use super::state::RobotState;
use super::yaml::Node;
use super::{Result, Source, Srdf, Urdf};
use crate::format::text::{self, quote};
use crate::robot::{Allowed, Mesh, Pose, Shape};

#[derive(Debug, PartialEq)]
pub struct Scene {
    pub objects: Vec<Object>,
    pub allowed: Allowed,
    pub state: RobotState,
}

#[derive(Debug, PartialEq)]
pub struct Object {
    pub name: String,
    /// The link in whose frame, in the scene's state, the shapes are placed; else the world.
    pub link: Option<usize>,
    pub shapes: Vec<Collision>,
}

impl Scene {
    pub fn parse(source: &Source, urdf: &Urdf, srdf: &Srdf) -> Result<Self> {
        let scene = Node::document(source)?;
        scene.expect(
            "name robot_state robot_model_name fixed_frame_transforms allowed_collision_matrix \
             link_padding link_scale object_colors world is_diff",
        )?;
        if !scene.has("world robot_state")? {
            return scene
                .place
                .fail("this is not a planning scene: it has no `world`");
        }
        refuse_change(&scene, "padding", 0.0)?;
        refuse_change(&scene, "scale", 1.0)?;
        let world = scene.get("world")?;
        world
            .expect("collision_objects octomap")?
            .refuse("octomap", "an octomap")?;
        let frames = fixed_frames(&scene.get("fixed_frame_transforms")?, srdf)?;
        let (mut objects, mut names, mut shapes) = (Vec::new(), HashSet::new(), 0);
        for node in world.get("collision_objects")?.items()? {
            let object = object(node, source, urdf, &frames)?;
            shapes += object.shapes.len();
            if shapes > MAX_SHAPES {
                return node
                    .place
                    .fail(format_args!("there are more than {MAX_SHAPES} shapes"));
            } else if !names.insert(object.name.clone()) {
                return node.place.fail(format_args!(
                    "there is a second object {}",
                    quote(&object.name)
                ));
            }
            objects.push(object);
        }
        Ok(Self {
            objects,
            allowed: Allowed::from_matrix(&scene.get("allowed_collision_matrix")?)?,
            state: RobotState::unknown(urdf).updated(&scene.get("robot_state")?, urdf, srdf)?,
        })
    }
}

/// Refuses a padding or a scale that changes a link.
fn refuse_change(scene: &Node<'_>, key: &str, neutral: f64) -> Result<()> {
    for entry in scene.get(&format!("link_{key}"))?.items()? {
        if (entry.need(key)?.number()? - neutral).abs() > f64::EPSILON {
            return entry.place.fail(format_args!(
                "a link's {key} (`link_{key}`) is not supported"
            ));
        }
    }
    Ok(())
}

fn frame_id(message: &Node<'_>) -> Result<String> {
    let header = message.get("header")?;
    let frame = header.expect("frame_id stamp seq")?.get("frame_id")?;
    Ok(frame.text()?.trim_start_matches('/').to_owned())
}

/// The pose in the world of each frame that is not a link.
fn fixed_frames(list: &Node<'_>, srdf: &Srdf) -> Result<HashMap<String, Pose>> {
    let world = srdf
        .virtual_joint
        .as_ref()
        .map_or("world", |joint| &joint.world_frame);
    let mut frames = HashMap::from([(world.trim_start_matches('/').to_owned(), Pose::identity())]);
    for entry in list.items()? {
        // MoveIt names the new frame in the header, and the world as its child.
        entry.expect("header child_frame_id transform")?;
        frames
            .entry(frame_id(entry)?)
            .or_insert(pose_message(&entry.get("transform")?)?);
    }
    frames.insert(String::new(), Pose::identity());
    Ok(frames)
}

fn object(
    node: &Node<'_>,
    source: &Source,
    urdf: &Urdf,
    frames: &HashMap<String, Pose>,
) -> Result<Object> {
    node.expect(
        "header id type pose primitives primitive_poses meshes mesh_poses planes plane_poses \
         subframe_names subframe_poses operation",
    )?;
    node.refuse("planes", "a plane")?;
    let operation = node.get("operation")?;
    // ROS writes the operation as a byte, which is zero for adding.
    if !operation.is_blank() && !operation.is("add \0") {
        return operation
            .place
            .fail("an `operation` other than adding an object is not supported");
    }
    let (name, frame) = (node.need("id")?.text()?.to_owned(), frame_id(node)?);
    let link = urdf.link(&frame);
    let Some(anchor) = link
        .map(|_| Pose::identity())
        .or_else(|| frames.get(&frame).copied())
    else {
        return node.place.fail(format_args!(
            "the object {} is in the unknown frame {}",
            quote(&name),
            quote(&frame)
        ));
    };
    let origin = anchor * pose_message(&node.get("pose")?)?;
    let mut shapes = Vec::new();
    for (shape, pose) in posed(node, "primitives", "primitive_poses")? {
        shapes.push(Collision {
            geometry: Geometry::Shape(primitive(&shape)?),
            pose: origin * pose,
        });
    }
    for (shape, pose) in posed(node, "meshes", "mesh_poses")? {
        shapes.push(Collision {
            geometry: mesh(&shape, source)?,
            pose: origin * pose,
        });
    }
    if shapes.is_empty() {
        return node
            .place
            .fail(format_args!("the object {} has no shape", quote(&name)));
    }
    Ok(Object { name, link, shapes })
}

/// An object's shapes of one kind, with their poses. A lone shape may leave that to its object.
fn posed<'a>(object: &Node<'a>, shapes: &str, poses: &str) -> Result<Vec<(Node<'a>, Pose)>> {
    if let [shape] = object.get(shapes)?.items()?
        && object.get(poses)?.items()?.is_empty()
        && object.has("pose")?
    {
        return Ok(vec![(shape.clone(), Pose::identity())]);
    }
    let pairs = object.pairs(shapes, poses)?;
    pairs
        .into_iter()
        .map(|(shape, pose)| Ok((shape, pose_message(&pose)?)))
        .collect()
}

/// A ROS `SolidPrimitive`, whose type is a word or the message's number for it.
fn primitive(node: &Node<'_>) -> Result<Shape> {
    let (kind, size) = (
        node.expect("type dimensions polygon")?.need("type")?,
        node.need("dimensions")?,
    );
    if kind.is("box 1") {
        Ok(Shape::Box {
            size: sizes(size.place, size.numbers(["x", "y", "z"])?)?.into(),
        })
    } else if kind.is("sphere 2") {
        let [radius] = sizes(size.place, size.numbers(["radius"])?)?;
        Ok(Shape::Sphere { radius })
    } else if kind.is("cylinder 3") {
        let [length, radius] = sizes(size.place, size.numbers(["height", "radius"])?)?;
        Ok(Shape::Cylinder { radius, length })
    } else {
        let name = match kind.text()? {
            "4" => "cone",
            "5" => "prism",
            other => other,
        };
        kind.place.fail(format_args!(
            "the primitive {} is not supported; use a box, sphere, cylinder or mesh",
            quote(name)
        ))
    }
}

/// A ROS `Mesh`, or a mesh file with a scale, as Robowflex writes it.
fn mesh(node: &Node<'_>, source: &Source) -> Result<Geometry> {
    node.expect("vertices triangles resource dimensions")?;
    let xyz = |node: &Node<'_>| point(node.place, node.numbers(["x", "y", "z"])?);
    let (resource, scale) = (node.get("resource")?, node.get("dimensions")?);
    if resource.is_given() {
        return Ok(Geometry::MeshFile {
            scale: if scale.is_given() {
                xyz(&scale)?
            } else {
                [1.0; 3]
            }
            .into(),
            path: locate_mesh(resource.place, &source.file, resource.text()?)?,
        });
    }
    let vertices = node
        .need("vertices")?
        .items()?
        .iter()
        .map(xyz)
        .collect::<Result<Vec<_>>>()?;
    let triangles = node.need("triangles")?;
    let triangles = triangles
        .items()?
        .iter()
        .map(|it| triangle(it, vertices.len()))
        .collect::<Result<Vec<_>>>()?;
    if triangles.is_empty() {
        return node.place.fail("the mesh has no triangles");
    }
    let mesh = Mesh {
        vertices,
        triangles,
    };
    Ok(Geometry::Shape(Shape::Mesh(Arc::new(mesh))))
}

fn triangle(node: &Node<'_>, vertices: usize) -> Result<[u32; 3]> {
    let corners = if node.is_list() {
        node.clone()
    } else {
        node.need("vertex_indices")?
    };
    let index = |corner: &Node<'_>| match text::whole(corner.text()?) {
        Ok(index) if (index as usize) < vertices => Ok(index),
        _ => corner.place.fail(format_args!(
            "{} is not the index of one of the {vertices} vertices",
            quote(corner.text()?)
        )),
    };
    match corners.items()? {
        [a, b, c] => Ok([index(a)?, index(b)?, index(c)?]),
        _ => corners.place.fail("a triangle should have 3 corners"),
    }
}
