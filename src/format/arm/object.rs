//! A MoveIt `CollisionObject`: some shapes with a name.

use std::sync::Arc;

use super::Result;
use super::geometry::{frame_id, point, pose_message, sizes};
use super::resource::{self, Root, counted};
use super::source::Place;
use super::yaml::Node;
use crate::format::text::{self, quote};
use crate::robot::{Mesh, Placed, Pose, Shape};

const KEYS: &str = "header id type pose primitives primitive_poses meshes mesh_poses planes \
                    plane_poses subframe_names subframe_poses operation";

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub name: String,
    /// In the world, or on the link that carries it.
    pub pose: Pose,
    pub shapes: Vec<Placed>,
    /// Named poses on the object.
    pub subframes: Vec<(String, Pose)>,
}

/// What a message asks to be done with its object.
#[derive(PartialEq, Eq)]
pub enum Operation {
    Add,
    Remove,
}

impl Operation {
    pub fn of(object: &Node<'_>) -> Result<Self> {
        let operation = object.expect(KEYS)?.get("operation")?;
        // ROS writes a byte: as a number, as a character, or in base64.
        if operation.is_blank() || operation.is("add \0 AA==") {
            Ok(Self::Add)
        } else if operation.is("remove 1 \u{1} AQ==") {
            Ok(Self::Remove)
        } else {
            (operation.place)
                .fail("an `operation` that appends to an object or moves it is not supported")
        }
    }
}

impl Object {
    /// One shape, with no subframes.
    pub fn new(name: &str, shape: Shape, pose: Pose) -> Self {
        Self {
            name: name.to_owned(),
            pose,
            shapes: vec![shape.into()],
            subframes: Vec::new(),
        }
    }

    /// The object of a message, which may have no shapes. `frame` places the frame of its header.
    pub(super) fn parse(node: &Node<'_>, frame: impl Fn(&str) -> Option<Pose>) -> Result<Self> {
        let (name, id) = (node.need("id")?.text()?.to_owned(), frame_id(node)?);
        let Some(anchor) = frame(&id) else {
            let (name, id) = (quote(&name), quote(&id));
            return (node.place).fail(format_args!(
                "the object {name} is in the unknown frame {id}"
            ));
        };
        let mut shapes = Vec::new();
        for (list, poses, parse) in [
            (
                "primitives",
                "primitive_poses",
                primitive as fn(&Node<'_>) -> _,
            ),
            ("meshes", "mesh_poses", mesh),
            ("planes", "plane_poses", plane_message),
        ] {
            for (shape, pose) in posed(node, list, poses)? {
                shapes.push(counted(shape.place, parse(&shape)?)?.at(pose));
            }
        }
        let (given, mut subframes) = (pose_message(&node.get("pose")?)?, Vec::new());
        let mut pose = anchor * given;
        // In MoveIt an object with one shape and no pose takes the shape's.
        if let [only] = &mut shapes[..]
            && given == Pose::identity()
        {
            pose *= std::mem::replace(&mut only.pose, Pose::identity());
        }
        for (name, pose) in node.pairs("subframe_names", "subframe_poses")? {
            subframes.push((name.text()?.to_owned(), pose_message(&pose)?));
        }
        Ok(Self {
            name,
            pose,
            shapes,
            subframes,
        })
    }

    /// The pose of the frame `OBJECT` or `OBJECT/SUBFRAME`, if it is this object's.
    pub(super) fn frame(&self, id: &str) -> Option<Pose> {
        let rest = id.strip_prefix(&self.name)?;
        let mut subframes = self.subframes.iter();
        let subframe = subframes.find(|(name, _)| rest.strip_prefix('/') == Some(name));
        (subframe.map(|(_, pose)| self.pose * pose)).or(rest.is_empty().then_some(self.pose))
    }
}

/// An object's shapes of one kind, with their poses. A lone shape may leave that to its object.
fn posed<'a>(object: &Node<'a>, shapes: &str, poses: &str) -> Result<Vec<(Node<'a>, Pose)>> {
    if let [shape] = object.get(shapes)?.items()?
        && object.get(poses)?.items()?.is_empty()
        && (object.has("pose")? || shapes == "planes")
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
pub fn primitive(node: &Node<'_>) -> Result<Shape> {
    let (kind, size) = (
        node.expect("type dimensions polygon")?.need("type")?,
        node.need("dimensions")?,
    );
    let round = || sizes(size.place, size.numbers(["height", "radius"])?);
    if kind.is("box 1") {
        Ok(Shape::Box {
            size: sizes(size.place, size.numbers(["x", "y", "z"])?)?.into(),
        })
    } else if kind.is("sphere 2") {
        let [radius] = sizes(size.place, size.numbers(["radius"])?)?;
        Ok(Shape::Sphere { radius })
    } else if kind.is("cylinder 3") {
        round().map(|[length, radius]| Shape::Cylinder { radius, length })
    } else if kind.is("cone 4") {
        round().map(|[length, radius]| Shape::Cone { radius, length })
    } else if kind.is("capsule") {
        round().map(|[length, radius]| Shape::Capsule { radius, length })
    } else {
        let name = if kind.is("5") { "prism" } else { kind.text()? };
        kind.place.fail(format_args!(
            "the primitive {} is not supported; use a box, sphere, cylinder, cone, capsule or mesh",
            quote(name)
        ))
    }
}

fn plane_message(node: &Node<'_>) -> Result<Shape> {
    let coefficients = node.expect("coef")?.need("coef")?;
    plane(
        coefficients.place,
        coefficients.numbers(["a", "b", "c", "d"])?,
    )
}

/// The plane `ax + by + cz + d = 0`.
pub fn plane(place: Place<'_>, coefficients: [f64; 4]) -> Result<Shape> {
    let [normal @ .., offset] = point(place, coefficients)?;
    if normal.iter().all(|value| value.abs() < 1e-9) {
        return place.fail("the plane has no normal");
    } else if offset != 0.0 {
        place.warn("a plane is ax + by + cz + d = 0, as ROS defines it; MoveIt's FCL checker would give d the other sign");
    }
    let normal = normal.into();
    Ok(Shape::Plane { normal, offset })
}

/// A ROS `Mesh`, or a file with a scale, as Robowflex writes it.
fn mesh(node: &Node<'_>) -> Result<Shape> {
    let xyz = |node: &Node<'_>| point(node.place, node.numbers(["x", "y", "z"])?);
    let (file, scale) = (node.get("resource")?, node.get("dimensions")?);
    if file.is_given() {
        node.expect("resource dimensions")?;
        let scale = if scale.is_given() {
            xyz(&scale)?
        } else {
            [1.0; 3]
        };
        return resource::named(file.place, file.text()?, scale, Root::Dropped);
    }
    node.expect("vertices triangles resource")?;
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
    Ok(Shape::Mesh(Arc::new(mesh)))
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
