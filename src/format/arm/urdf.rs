//! URDF: a robot's links, their collision geometry, and its joints.

use std::collections::{HashMap, HashSet};

use nalgebra::{Rotation3, Unit, Vector3};

use super::Result;
use super::geometry::{self, point, sizes};
use super::resource::{self, MAX_SHAPES, Root, counted};
use super::source::Source;
use super::tags::Tag;
use crate::format::text::quote;
use crate::robot::{Joint, Link, Mimic, Motion, Pose, Shape};

const MAX_LINKS: usize = 1000;
/// The limits of a planar or floating joint.
pub const UNBOUNDED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// The root comes first, and `joints[i]` carries `links[i + 1]`; both are in depth-first order,
/// siblings as in the file.
pub struct Urdf {
    pub links: Vec<Link>,
    pub joints: Vec<Joint>,
    /// The greatest velocity and acceleration of each joint.
    pub rates: Vec<[Option<f64>; 2]>,
    /// The names of the links that have a `<visual>`.
    pub visible: HashSet<String>,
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
            links: vec![link(links[base])?],
            joints: Vec::new(),
            rates: Vec::new(),
            visible: (links.iter())
                .filter(|(_, tag)| tag.all("visual").any(|it| it.all("geometry").count() > 0))
                .map(|(name, _)| (*name).to_owned())
                .collect(),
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
            urdf.links.push(link(links[child])?);
            urdf.rates.push(rates(tag));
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

    /// Puts a new root, with no shapes, above the old one.
    pub fn mount(&mut self, root: &str, joint: Joint) {
        for joint in &mut self.joints {
            joint.parent += 1;
            joint.mimic.iter_mut().for_each(|mimic| mimic.leader += 1);
        }
        self.links.insert(0, Link::new(root, []));
        self.joints.insert(0, joint);
        self.rates.insert(0, [None; 2]);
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
            .optional("mimic")
            .filter(|_| moves(mimic.leader))
        {
            if !passed.insert(mimic.leader) {
                return tag.place.fail("joints mimic each other in a loop");
            }
            let name = tag.expect("joint multiplier offset", "").text("joint")?;
            let Some(leader) = tag.place.or_warn("joint", name, self.joint(name)) else {
                break;
            };
            if [leader, mimic.leader]
                .iter()
                .any(|&it| self.joints[it].motion.width() > 1)
            {
                return tag
                    .place
                    .fail("a planar or floating joint can neither mimic nor be mimicked");
            }
            mimic.leader = leader;
            mimic.offset += mimic.multiplier * tag.numbers_or("offset", [0.0])?[0];
            mimic.multiplier *= tag.numbers_or("multiplier", [1.0])?[0];
            point(tag.place, [mimic.offset, mimic.multiplier])?;
        }
        Ok(Some(mimic).filter(|mimic| mimic.leader != index))
    }
}

type Named<'a> = HashMap<&'a str, &'a Tag<'a>>;

fn by_name<'a>(robot: &'a Tag<'a>, kind: &'static str) -> Result<Named<'a>> {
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
                .ok_or_else(|| tag.place.unknown("link", name))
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
            .fail(match (links.is_empty(), robot.children.is_empty()) {
                (true, true) => {
                    "the robot has no link; if this is xacro, it may only define macros"
                }
                (true, false) => "the robot has no link",
                (false, _) => "the joints form a loop; a robot must be a tree",
            }),
    }
}

fn link(tag: &Tag<'_>) -> Result<Link> {
    tag.expect(
        "name type",
        "collision visual inertial contact self_collision_checking",
    );
    let placed = |collision: &Tag<'_>| {
        collision.expect_children("origin geometry material");
        let shape = shape(collision.child("geometry")?)?;
        Ok(counted(collision.place, shape)?.at(origin(collision)?))
    };
    let is_filled = |collision: &&Tag<'_>| {
        let is_empty = collision
            .children
            .iter()
            .all(|it| it.name == "origin" || it.name == "geometry" && it.children.is_empty());
        if is_empty {
            collision
                .place
                .warn("a <collision> has no shape, and so no effect");
        }
        !is_empty
    };
    Ok(Link {
        name: tag.text("name")?.to_owned(),
        shapes: tag
            .all("collision")
            .filter(is_filled)
            .map(placed)
            .collect::<Result<_>>()?,
    })
}

fn shape(geometry: &Tag<'_>) -> Result<Shape> {
    let [tag] = &geometry.children[..] else {
        return geometry.place.fail("<geometry> should hold one shape");
    };
    let size = |key| Ok(sizes::<1>(tag.place, tag.numbers(key)?)?[0]);
    let round = || Ok([size("radius")?, size("length")?]);
    match tag.name.as_str() {
        "sphere" => size("radius").map(|radius| Shape::Sphere { radius }),
        "box" => Ok(Shape::Box {
            size: sizes(tag.place, tag.numbers("size")?)?.into(),
        }),
        "cylinder" => round().map(|[radius, length]| Shape::Cylinder { radius, length }),
        "capsule" | "drake:capsule" => {
            round().map(|[radius, length]| Shape::Capsule { radius, length })
        }
        "cone" => round().map(|[radius, length]| Shape::Cone { radius, length }),
        "mesh" => {
            let scale = tag
                .expect("filename scale", "")
                .numbers_or("scale", [1.0; 3])?;
            resource::named(
                tag.place,
                tag.text("filename")?,
                point(tag.place, scale)?,
                Root::Applied,
            )
        }
        other => tag.place.fail(format_args!(
            "the shape {} is not supported; use a sphere, box, cylinder, capsule, cone or mesh",
            quote(other)
        )),
    }
}

fn origin(owner: &Tag<'_>) -> Result<Pose> {
    let Some(tag) = owner.optional("origin") else {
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
        "planar" => Motion::Planar {
            bounds: [UNBOUNDED; 2],
        },
        "floating" => Motion::Floating {
            bounds: [UNBOUNDED; 3],
        },
        other => {
            let (name, other) = (quote(name), quote(other));
            return tag.place.fail(format_args!(
                "the joint {name} has the type {other}, which is not supported"
            ));
        }
    };
    Ok(Joint {
        name: name.to_owned(),
        parent,
        origin: origin(tag)?,
        axis: axis(tag, motion)?,
        motion,
        mimic: None,
    })
}

fn axis(joint: &Tag<'_>, motion: Motion) -> Result<Unit<Vector3<f64>>> {
    if matches!(motion, Motion::Fixed | Motion::Floating { .. }) {
        return Ok(Vector3::x_axis());
    }
    let direction = |tag: &Tag<'_>| {
        Unit::try_new(point(tag.place, tag.numbers("xyz")?)?.into(), 1e-9)
            .ok_or_else(|| tag.place.error("the axis has no direction"))
    };
    let given = joint.optional("axis").map(direction).transpose()?;
    if motion.width() == 1 {
        return Ok(given.unwrap_or(Vector3::x_axis()));
    }
    let name = quote(joint.text("name")?);
    if given.is_none() {
        joint.place.warn(format_args!("the planar joint {name} has no <axis>, so it moves across z, as in MoveIt; URDF's default is x"));
    } else if given != Some(Vector3::z_axis()) {
        joint.place.warn(format_args!(
            "the planar joint {name} moves across its <axis>, as URDF says; MoveIt would take z"
        ));
    }
    if joint
        .all("limit")
        .any(|it| it.get("lower").or(it.get("upper")).is_some())
    {
        joint.place.warn(format_args!(
            "the limits of the planar joint {name} have no effect, as in MoveIt"
        ));
    }
    Ok(given.unwrap_or(Vector3::z_axis()))
}

/// Limits may be equal, which locks the joint, or as wide as one likes.
fn limits(joint: &Tag<'_>) -> Result<[f64; 2]> {
    let tag = joint.child("limit")?.expect(
        "lower upper effort velocity acceleration deceleration jerk",
        "",
    );
    let [lower, upper] = ["lower", "upper"].map(|key| limit(tag, key));
    let (lower, upper) = (lower?, upper?);
    if lower.or(upper).is_none() {
        let name = quote(joint.text("name")?);
        tag.place.warn(format_args!(
            "the joint {name} has no `lower` or `upper` limit, which holds it at 0"
        ));
    }
    let (lower, upper) = (lower.unwrap_or(0.0), upper.unwrap_or(0.0));
    if lower > upper {
        return tag.place.fail(format_args!(
            "the lower limit {lower} is above the upper, {upper}"
        ));
    }
    point(tag.place, [0.0_f64.clamp(lower, upper)])?;
    Ok([lower, upper])
}

/// A number that may be infinite.
fn limit(tag: &Tag<'_>, key: &str) -> Result<Option<f64>> {
    let read = |word: &str| match word.parse::<f64>() {
        Ok(value) if value.is_infinite() => Ok(value),
        _ => tag.numbers(key).map(|[value]| value),
    };
    tag.get(key).map(read).transpose()
}

/// A joint's greatest velocity and acceleration. Zero stands for none.
fn rates(joint: &Tag<'_>) -> [Option<f64>; 2] {
    let rate = |key| match joint.all("limit").next().map(|tag| limit(tag, key)) {
        Some(Ok(rate)) => rate.map(f64::abs).filter(|rate| rate.is_normal()),
        Some(Err(error)) => {
            joint
                .place
                .warn(format_args!("{}, so it has no effect", error.cause));
            None
        }
        None => None,
    };
    [rate("velocity"), rate("acceleration")]
}
