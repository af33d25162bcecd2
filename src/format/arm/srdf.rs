//! SRDF: a robot's groups of joints, and the links that may touch.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::Result;
use super::Urdf;
use super::source::Source;
use super::tags::Tag;
use super::urdf::{by_name, unknown};
use crate::format::text::quote;
use crate::robot::Allowed;

const MAX_GROUPS: usize = 1000;

#[derive(Debug, PartialEq)]
pub struct Srdf {
    pub groups: BTreeMap<String, Group>,
    pub allowed: Allowed,
    pub virtual_joint: Option<VirtualJoint>,
}

#[derive(Debug, Default, Clone, PartialEq)]
pub struct Group {
    /// Those of the group's joints that have a position of their own.
    pub joints: BTreeSet<usize>,
    /// Whether the group also moves the root link through the world.
    pub moves_base: bool,
}

/// The joint between the world and the root link.
#[derive(Debug, PartialEq)]
pub struct VirtualJoint {
    pub name: String,
    pub world_frame: String,
    is_fixed: bool,
}

impl Srdf {
    pub fn parse(source: &Source, urdf: &Urdf) -> Result<Self> {
        let robot = Tag::robot(source)?;
        if let Some(link) = robot.all("link").next() {
            return link
                .place
                .fail("an SRDF has no <link> here; is this the URDF?");
        } else if let Some(group) = robot.all("group").nth(MAX_GROUPS) {
            return group
                .place
                .fail(format_args!("there are more than {MAX_GROUPS} groups"));
        }
        robot.expect_children(
            "group group_state end_effector virtual_joint passive_joint joint_property \
             link_sphere_approximation disable_collisions disable_default_collisions enable_collisions",
        );
        let mut srdf = Self {
            groups: BTreeMap::new(),
            allowed: allowed(&robot, urdf)?,
            virtual_joint: robot
                .optional("virtual_joint")?
                .map(virtual_joint)
                .transpose()?,
        };
        let tags = by_name(&robot, "group")?;
        let passive: Vec<_> = robot
            .all("passive_joint")
            .filter_map(|tag| urdf.joint(tag.get("name")?))
            .collect();
        let mut own = HashMap::new();
        for tag in robot.all("group") {
            let mut group = srdf.own_members(tag, urdf)?;
            group
                .joints
                .retain(|&joint| urdf.joints[joint].is_active() && !passive.contains(&joint));
            own.insert(tag.text("name")?, group);
        }
        for tag in robot.all("group") {
            let name = tag.text("name")?;
            srdf.groups
                .insert(name.to_owned(), with_subgroups(name, &tags, &own)?);
        }
        Ok(srdf)
    }

    /// The joints that a group names itself, or through a link or a chain.
    fn own_members(&self, tag: &Tag<'_>, urdf: &Urdf) -> Result<Group> {
        let mut group = Group::default();
        for member in &tag
            .expect_children("joint link chain group passive_joint")
            .children
        {
            match member.name.as_str() {
                "chain" => group.joints.extend(chain(member, urdf)?),
                "link" => group
                    .joints
                    .extend(link(member, "name", urdf)?.and_then(|link| link.checked_sub(1))),
                "joint" => {
                    let name = member.text("name")?;
                    match self
                        .virtual_joint
                        .as_ref()
                        .filter(|joint| joint.name == name)
                    {
                        Some(joint) => group.moves_base = !joint.is_fixed,
                        None => {
                            group
                                .joints
                                .extend(or_warn(member, "joint", name, urdf.joint(name)));
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(group)
    }
}

fn virtual_joint(tag: &Tag<'_>) -> Result<VirtualJoint> {
    Ok(VirtualJoint {
        name: tag.text("name")?.to_owned(),
        world_frame: tag.text("parent_frame")?.to_owned(),
        is_fixed: tag.text("type")?.eq_ignore_ascii_case("fixed"),
    })
}

/// One SRDF often serves several variants of a robot, so a name that this one lacks only warns.
fn or_warn(tag: &Tag<'_>, kind: &str, name: &str, found: Option<usize>) -> Option<usize> {
    if found.is_none() {
        tag.place
            .warn(format_args!("the robot has no {kind} {}", quote(name)));
    }
    found
}

fn link(tag: &Tag<'_>, key: &str, urdf: &Urdf) -> Result<Option<usize>> {
    let name = tag.text(key)?;
    Ok(or_warn(tag, "link", name, urdf.link(name)))
}

/// The joints on the way from one link to another, which may lead through a common ancestor.
fn chain(tag: &Tag<'_>, urdf: &Urdf) -> Result<Vec<usize>> {
    let (Some(mut one), Some(mut other)) =
        (link(tag, "base_link", urdf)?, link(tag, "tip_link", urdf)?)
    else {
        return Ok(Vec::new());
    };
    let mut joints = Vec::new();
    while one != other {
        let joint = one.max(other) - 1;
        joints.push(joint);
        (one, other) = (one.min(other), urdf.joints[joint].parent);
    }
    Ok(joints)
}

fn with_subgroups(
    name: &str,
    tags: &HashMap<&str, &Tag<'_>>,
    own: &HashMap<&str, Group>,
) -> Result<Group> {
    let (mut group, mut stack, mut seen) = (Group::default(), vec![name], HashSet::from([name]));
    while let Some(name) = stack.pop() {
        group.joints.extend(&own[name].joints);
        group.moves_base |= own[name].moves_base;
        for member in tags[name].all("group") {
            let name = member.text("name")?;
            if !tags.contains_key(name) {
                return Err(unknown(member.place, "group", name));
            }
            stack.extend(seen.insert(name).then_some(name));
        }
    }
    Ok(group)
}

fn allowed(robot: &Tag<'_>, urdf: &Urdf) -> Result<Allowed> {
    let mut allowed = Allowed::default();
    for tag in robot.all("disable_default_collisions") {
        link(tag, "link", urdf)?;
        allowed.allow_by_default(tag.text("link")?);
    }
    for (name, verdict) in [("enable_collisions", false), ("disable_collisions", true)] {
        for tag in robot.all(name) {
            if link(tag, "link1", urdf)?
                .and(link(tag, "link2", urdf)?)
                .is_some()
            {
                allowed.set(tag.text("link1")?, tag.text("link2")?, verdict);
            }
        }
    }
    Ok(allowed)
}
