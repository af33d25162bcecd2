//! URDF: a robot's links, their collision geometry, and its joints.

use std::collections::{HashMap, HashSet};

use nalgebra::{Rotation3, Unit, Vector3};

use super::Result;
use super::geometry::{self, Collision, Geometry, MAX_SHAPES, point, sizes};
use super::source::{Place, Source};
use super::tags::Tag;
use crate::format::text::quote;
use crate::robot::{Joint, Mimic, Motion, Pose, Shape};

const MAX_LINKS: usize = 1000;

/// A robot whose meshes are yet to be read. The root comes first, and `joints[i]` carries
/// `links[i + 1]`; both are in depth-first order, siblings as in the file.
#[derive(Debug, PartialEq)]
pub struct Urdf {
    pub links: Vec<Link>,
    pub joints: Vec<Joint>,
}

#[derive(Debug, PartialEq)]
pub struct Link {
    pub name: String,
    pub shapes: Vec<Collision>,
}

impl Urdf {
    pub fn parse(source: &Source) -> Result<Self> {
        let robot = Tag::robot(source)?;
        robot.expect_children("link joint material transmission gazebo ros2_control sensor mujoco");
        if let Some(link) = robot.all("link").nth(MAX_LINKS) {
            return link
                .place
                .fail(format_args!("there are more than {MAX_LINKS} links"));
        }
        let mut shapes = robot.all("link").flat_map(|link| link.all("collision"));
        if let Some(shape) = shapes.nth(MAX_SHAPES) {
            return shape
                .place
                .fail(format_args!("there are more than {MAX_SHAPES} shapes"));
        }
        let links = by_name(&robot, "link")?;
        by_name(&robot, "joint")?;
        let (base, mut branches) = branches(&robot, &links)?;
        let mut urdf = Self {
            links: vec![link(links[base], source)?],
            joints: Vec::new(),
        };
        let mut tags = Vec::new();
        let mut below = |name, index| {
            branches
                .remove(name)
                .into_iter()
                .flatten()
                .rev()
                .map(move |it| (index, it))
        };
        let mut stack: Vec<_> = below(base, 0).collect();
        while let Some((parent, (tag, child))) = stack.pop() {
            stack.extend(below(child, urdf.links.len()));
            urdf.links.push(link(links[child], source)?);
            urdf.joints.push(joint(tag, parent)?);
            tags.push(tag);
        }
        if let Some((tag, _)) = branches.values().flatten().min_by_key(|it| it.1) {
            return tag
                .place
                .fail("the joints form a loop; a robot must be a tree");
        }
        for index in 0..tags.len() {
            urdf.joints[index].mimic = urdf.mimic(index, &tags)?;
        }
        Ok(urdf)
    }

    pub fn link(&self, name: &str) -> Option<usize> {
        self.links.iter().position(|link| link.name == name)
    }

    pub fn joint(&self, name: &str) -> Option<usize> {
        self.joints.iter().position(|joint| joint.name == name)
    }

    /// Follows a joint's `<mimic>` to a joint that has none.
    fn mimic(&self, index: usize, tags: &[&Tag<'_>]) -> Result<Option<Mimic>> {
        let moves = |joint: usize| self.joints[joint].motion != Motion::Fixed;
        let mut mimic = Mimic {
            leader: index,
            multiplier: 1.0,
            offset: 0.0,
        };
        let mut passed = HashSet::new();
        while let Some(tag) = tags[mimic.leader]
            .optional("mimic")?
            .filter(|_| moves(mimic.leader))
        {
            if !passed.insert(mimic.leader) {
                return tag.place.fail("joints mimic each other in a loop");
            }
            let name = tag.expect("joint multiplier offset", "").text("joint")?;
            mimic.leader = self
                .joint(name)
                .ok_or_else(|| unknown(tag.place, "joint", name))?;
            mimic.offset += mimic.multiplier * tag.numbers_or("offset", [0.0])?[0];
            mimic.multiplier *= tag.numbers_or("multiplier", [1.0])?[0];
            point(tag.place, [mimic.offset, mimic.multiplier])?;
        }
        Ok(Some(mimic).filter(|mimic| mimic.leader != index))
    }
}

pub(super) fn unknown(place: Place<'_>, kind: &str, name: &str) -> crate::format::Error {
    place.error(format_args!("the robot has no {kind} {}", quote(name)))
}

type Named<'a> = HashMap<&'a str, &'a Tag<'a>>;

pub(super) fn by_name<'a>(robot: &'a Tag<'a>, kind: &'static str) -> Result<Named<'a>> {
    let mut named = HashMap::new();
    for tag in robot.all(kind) {
        let name = tag.text("name")?;
        if named.insert(name, tag).is_some() {
            return tag
                .place
                .fail(format_args!("there is a second {kind} {}", quote(name)));
        }
    }
    Ok(named)
}

/// For the name of each link, the joints below it with the names of their children.
type Branches<'a> = HashMap<&'a str, Vec<(&'a Tag<'a>, &'a str)>>;

/// The name of the root, and the branches.
fn branches<'a>(robot: &'a Tag<'a>, links: &Named<'a>) -> Result<(&'a str, Branches<'a>)> {
    let (mut branches, mut carried) = (Branches::new(), HashSet::new());
    for joint in robot.all("joint") {
        let [parent, child] = ["parent", "child"].map(|end| {
            let tag = joint.child(end)?;
            let name = tag.text("link")?;
            links
                .get(name)
                .map(|_| name)
                .ok_or_else(|| unknown(tag.place, "link", name))
        });
        let child = child?;
        if !carried.insert(child) {
            return joint.place.fail(format_args!(
                "the link {} has a second parent; a robot must be a tree",
                quote(child)
            ));
        }
        branches.entry(parent?).or_default().push((joint, child));
    }
    let mut roots = robot
        .all("link")
        .filter(|link| link.get("name").is_some_and(|name| !carried.contains(name)));
    match (roots.next(), roots.next()) {
        (Some(base), None) => Ok((base.text("name")?, branches)),
        (Some(base), Some(other)) => {
            let (base, name) = (quote(base.text("name")?), quote(other.text("name")?));
            other.place.fail(format_args!(
                "no joints lead from the link {base} to {name}"
            ))
        }
        (None, _) => robot
            .place
            .fail("the robot has no root link; is this a URDF?"),
    }
}

fn link(tag: &Tag<'_>, source: &Source) -> Result<Link> {
    tag.expect(
        "name type",
        "collision visual inertial contact self_collision_checking",
    );
    let placed = |collision: &Tag<'_>| {
        collision.expect_children("origin geometry material");
        Ok(Collision {
            geometry: shape(collision.child("geometry")?, source)?,
            pose: origin(collision)?,
        })
    };
    Ok(Link {
        name: tag.text("name")?.to_owned(),
        shapes: tag.all("collision").map(placed).collect::<Result<_>>()?,
    })
}

fn shape(geometry: &Tag<'_>, source: &Source) -> Result<Geometry> {
    let [tag] = &geometry.children[..] else {
        return geometry.place.fail("<geometry> should hold one shape");
    };
    let size = |key| Ok(sizes::<1>(tag.place, tag.numbers(key)?)?[0]);
    Ok(Geometry::Shape(match tag.name.as_str() {
        "sphere" => Shape::Sphere {
            radius: size("radius")?,
        },
        "box" => Shape::Box {
            size: sizes(tag.place, tag.numbers("size")?)?.into(),
        },
        "cylinder" => Shape::Cylinder {
            radius: size("radius")?,
            length: size("length")?,
        },
        "mesh" => {
            return Ok(Geometry::MeshFile {
                scale: point(
                    tag.place,
                    tag.expect("filename scale", "")
                        .numbers_or("scale", [1.0; 3])?,
                )?
                .into(),
                path: geometry::locate_mesh(tag.place, &source.file, tag.text("filename")?)?,
            });
        }
        other => {
            return tag.place.fail(format_args!(
                "the shape {} is not supported; use a sphere, box, cylinder or mesh",
                quote(other)
            ));
        }
    }))
}

fn origin(owner: &Tag<'_>) -> Result<Pose> {
    let Some(tag) = owner.optional("origin")? else {
        return Ok(Pose::identity());
    };
    tag.expect("xyz rpy quat_xyzw", "");
    if tag.get("rpy").and(tag.get("quat_xyzw")).is_some() {
        return tag.place.fail("<origin> has both `rpy` and `quat_xyzw`");
    }
    let [roll, pitch, yaw] = tag.numbers_or("rpy", [0.0; 3])?;
    let pose = geometry::pose(
        tag.place,
        tag.numbers_or("xyz", [0.0; 3])?,
        tag.numbers_or("quat_xyzw", [0.0; 4])?,
    )?;
    Ok(pose * Rotation3::from_euler_angles(roll, pitch, yaw))
}

fn joint(tag: &Tag<'_>, parent: usize) -> Result<Joint> {
    tag.expect_children(
        "parent child origin axis limit mimic dynamics calibration safety_controller",
    );
    let name = tag.text("name")?;
    let motion = match tag.text("type")?.to_ascii_lowercase().as_str() {
        "fixed" => Motion::Fixed,
        "continuous" => Motion::Continuous,
        "revolute" => limits(tag).map(|[lower, upper]| Motion::Revolute { lower, upper })?,
        "prismatic" => limits(tag).map(|[lower, upper]| Motion::Prismatic { lower, upper })?,
        other => {
            let (name, other) = (quote(name), quote(other));
            return tag.place.fail(format_args!(
                "the joint {name} has the type {other}, which is not supported"
            ));
        }
    };
    let axis = match tag.optional("axis")?.filter(|_| motion != Motion::Fixed) {
        Some(axis) => Unit::try_new(point(axis.place, axis.numbers("xyz")?)?.into(), 1e-9)
            .ok_or_else(|| axis.place.error("the axis has no direction"))?,
        None => Vector3::x_axis(),
    };
    Ok(Joint {
        name: name.to_owned(),
        parent,
        origin: origin(tag)?,
        axis,
        motion,
        mimic: None,
    })
}

fn limits(joint: &Tag<'_>) -> Result<[f64; 2]> {
    let tag = joint.child("limit")?.expect(
        "lower upper effort velocity acceleration deceleration jerk",
        "",
    );
    let ([lower], [upper]) = (
        tag.numbers_or("lower", [0.0])?,
        tag.numbers_or("upper", [0.0])?,
    );
    if lower > upper {
        return tag.place.fail(format_args!(
            "the lower limit {lower} is above the upper, {upper}"
        ));
    }
    point(tag.place, [lower, upper])
}
