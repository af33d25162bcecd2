//! SRDF: a robot's groups of joints, their named states, its mount, and the links that may touch.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::Result;
use super::geometry::point;
use super::source::Source;
use super::tags::Tag;
use super::urdf::{UNBOUNDED, Urdf};
use crate::format::text::{self, quote};
use crate::robot::{Joint, Motion};

const MAX_GROUPS: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Srdf {
    pub groups: BTreeMap<String, Group>,
    pub states: Vec<NamedState>,
    pub virtual_joint: Option<VirtualJoint>,
    pub passive: Vec<usize>,
    /// The planar joints that cannot move sideways.
    pub differential: Vec<usize>,
    /// The links that may touch anything, but for the `pairs`.
    pub allowed_links: Vec<usize>,
    /// Of two entries for one pair, the later counts.
    pub pairs: Vec<Pair>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub links: [usize; 2],
    pub may_touch: bool,
    /// Whether the entry only saves time, because the links cannot meet.
    pub never_meet: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    /// Those of the group's joints that have a position of their own, in order.
    pub joints: Vec<usize>,
    pub tip: Option<usize>,
}

/// An SRDF's `group_state`.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedState {
    /// Another group may have a state of the same name.
    pub name: String,
    /// The group that it is for.
    pub group: String,
    /// The index of each joint that it gives, with that joint's reals.
    pub positions: Vec<(usize, Vec<f64>)>,
}

/// The joint between the world and the root link. If it moves, it is the robot's first.
#[derive(Clone, Debug, PartialEq)]
pub struct VirtualJoint {
    pub name: String,
    pub world_frame: String,
    pub moves: bool,
}

impl Srdf {
    /// A virtual joint that moves is added to the `urdf`.
    pub fn parse(source: &Source, urdf: &mut Urdf) -> Result<Self> {
        let robot = Tag::robot(source)?;
        if let Some(link) = robot.all("link").next() {
            return link.place.fail("an SRDF has no <link> here");
        } else if let Some(group) = robot.all("group").nth(MAX_GROUPS) {
            return group
                .place
                .fail(format_args!("there are more than {MAX_GROUPS} groups"));
        }
        robot.expect_children(
            "group group_state end_effector virtual_joint passive_joint joint_property \
             link_sphere_approximation disable_collisions disable_default_collisions enable_collisions",
        );
        let mut srdf = Self::default();
        for tag in robot.all("virtual_joint") {
            srdf.mount(tag, urdf)?;
        }
        for tag in robot.all("passive_joint") {
            srdf.passive.extend(srdf.joint(tag, "name", urdf)?);
        }
        for tag in robot.all("joint_property") {
            srdf.property(tag, urdf)?;
        }
        srdf.read_groups(&robot, urdf)?;
        for tag in robot.all("group_state") {
            srdf.states.extend(srdf.state(tag, urdf)?);
        }
        for tag in robot.all("disable_default_collisions") {
            srdf.allowed_links.extend(link(tag, "link", urdf)?);
        }
        for (name, may_touch) in [("enable_collisions", false), ("disable_collisions", true)] {
            for tag in robot.all(name) {
                let pair = link(tag, "link1", urdf)?.zip(link(tag, "link2", urdf)?);
                srdf.pairs.extend(pair.map(|links| {
                    Pair {
                        links: links.into(),
                        may_touch,
                        never_meet: tag
                            .get("reason")
                            .is_some_and(|it| it.eq_ignore_ascii_case("never")),
                    }
                }));
            }
        }
        Ok(srdf)
    }

    /// As in MoveIt, the virtual joint is the first one whose child is the root.
    fn mount(&mut self, tag: &Tag<'_>, urdf: &mut Urdf) -> Result<()> {
        let (name, root) = (tag.text("name")?, &urdf.links[0].name);
        let motion = match tag.text("type")?.to_ascii_lowercase().as_str() {
            "fixed" => Motion::Fixed,
            "planar" => Motion::Planar {
                bounds: [UNBOUNDED; 2],
            },
            "floating" => Motion::Floating {
                bounds: [UNBOUNDED; 3],
            },
            other => {
                let other = quote(other);
                return tag.place.fail(format_args!(
                    "a virtual joint is fixed, planar or floating, not {other}"
                ));
            }
        };
        let moves = motion != Motion::Fixed;
        // A URDF for Gazebo has the world as its root, and this joint as one of its own.
        let is_root =
            tag.get("child_link").is_none_or(|child| child == root) || (root == "world" && !moves);
        let fault = if self.virtual_joint.is_some() {
            "another comes before it".to_owned()
        } else if !is_root {
            format!("its `child_link` is not the root, {}", quote(root))
        } else if moves && urdf.joint(name).is_some() {
            "the URDF has a joint of that name".to_owned()
        } else {
            let world_frame = tag.text("parent_frame")?.trim_start_matches('/');
            if moves {
                let mut world = world_frame.to_owned();
                while urdf.link(&world).is_some() {
                    world.insert(0, '/');
                }
                urdf.mount(&world, Joint::new(name, 0, motion));
            }
            self.virtual_joint = Some(VirtualJoint {
                name: name.to_owned(),
                world_frame: world_frame.to_owned(),
                moves,
            });
            return Ok(());
        };
        let name = quote(name);
        tag.place.warn(format_args!(
            "the virtual joint {name} has no effect: {fault}"
        ));
        Ok(())
    }

    /// Whether this is the name of a virtual joint that is fixed, and so no joint of the robot.
    pub fn is_fixed_mount(&self, name: &str) -> bool {
        (self.virtual_joint.as_ref()).is_some_and(|joint| joint.name == name && !joint.moves)
    }

    fn joint(&self, tag: &Tag<'_>, key: &str, urdf: &Urdf) -> Result<Option<usize>> {
        let name = tag.text(key)?;
        Ok(match urdf.joint(name) {
            None if self.is_fixed_mount(name) => None,
            found => tag.place.or_warn("joint", name, found),
        })
    }

    fn property(&mut self, tag: &Tag<'_>, urdf: &Urdf) -> Result<()> {
        let joint = self.joint(tag, "joint_name", urdf)?;
        match (tag.text("property_name")?, tag.text("value")?) {
            ("motion_model", "holonomic") => {}
            ("motion_model", "diff_drive") => self.differential.extend(joint),
            (name, _) => (tag.place).warn(format_args!(
                "the joint property {} has no effect",
                quote(name)
            )),
        }
        Ok(())
    }

    fn read_groups(&mut self, robot: &Tag<'_>, urdf: &Urdf) -> Result<()> {
        let mut own = BTreeMap::new();
        for tag in robot.all("group") {
            let name = tag.text("name")?;
            if own.contains_key(name) {
                (tag.place).warn(format_args!("a second group {} has no effect", quote(name)));
            } else {
                own.insert(name, (tag, self.own_joints(tag, urdf)?));
            }
        }
        for (&name, (tag, _)) in &own {
            if let Some(joints) = with_subgroups(name, &own)? {
                let is_planned = |joint: &usize| {
                    urdf.joints[*joint].is_active() && !self.passive.contains(joint)
                };
                let effector =
                    (robot.all("end_effector")).find(|it| it.get("parent_group") == Some(name));
                let tip = effector.and_then(|it| it.get("parent_link"));
                let tip = tip.or_else(|| tag.all("chain").last()?.get("tip_link"));
                let group = Group {
                    joints: joints.into_iter().filter(is_planned).collect(),
                    tip: tip.and_then(|name| urdf.link(name)),
                };
                self.groups.insert(name.to_owned(), group);
            }
        }
        Ok(())
    }

    /// The joints that a group names itself, or through a link or a chain.
    fn own_joints(&self, tag: &Tag<'_>, urdf: &Urdf) -> Result<Vec<usize>> {
        let mut joints = Vec::new();
        for member in &tag
            .expect_children("joint link chain group passive_joint")
            .children
        {
            match member.name.as_str() {
                "chain" => joints.extend(chain(member, urdf)?),
                "link" => {
                    joints.extend(link(member, "name", urdf)?.and_then(|it| it.checked_sub(1)));
                }
                "joint" => joints.extend(self.joint(member, "name", urdf)?),
                _ => {}
            }
        }
        joints.sort_unstable();
        joints.dedup();
        Ok(joints)
    }

    /// A state that cannot be read spoils no other, so it is left out with a warning.
    fn state(&self, tag: &Tag<'_>, urdf: &Urdf) -> Result<Option<NamedState>> {
        let name = tag.expect_children("joint").text("name")?;
        let mut positions = Vec::new();
        for entry in tag.all("joint") {
            let Some(joint) = self.joint(entry, "name", urdf)? else {
                continue;
            };
            let width = urdf.joints[joint].motion.width();
            let fault = match text::numbers(entry.text("value")?) {
                Ok(_) if width == 0 => continue,
                Ok(reals) if reals.len() == width => {
                    reals
                        .iter()
                        .try_for_each(|&real| point(entry.place, [real]).map(drop))?;
                    positions.push((joint, reals));
                    continue;
                }
                Ok(reals) => format!("a joint has {} values, not {width}", reals.len()),
                Err(cause) => cause,
            };
            (entry.place).warn(format_args!(
                "the state {} is left out: {fault}",
                quote(name)
            ));
            return Ok(None);
        }
        Ok(Some(NamedState {
            name: name.to_owned(),
            group: tag.get("group").unwrap_or_default().to_owned(),
            positions,
        }))
    }
}

fn link(tag: &Tag<'_>, key: &str, urdf: &Urdf) -> Result<Option<usize>> {
    let name = tag.text(key)?;
    Ok(tag.place.or_warn("link", name, urdf.link(name)))
}

/// The joints on the way from one link to another. As in MoveIt, a way that first leads up to a
/// common ancestor also takes the joint that carries that ancestor.
fn chain(tag: &Tag<'_>, urdf: &Urdf) -> Result<Vec<usize>> {
    let (Some(base), Some(tip)) = (link(tag, "base_link", urdf)?, link(tag, "tip_link", urdf)?)
    else {
        return Ok(Vec::new());
    };
    let (mut one, mut other, mut joints) = (base, tip, Vec::new());
    while one != other {
        let joint = one.max(other) - 1;
        joints.push(joint);
        (one, other) = (one.min(other), urdf.joints[joint].parent);
    }
    joints.extend(one.checked_sub(1).filter(|_| one != base));
    Ok(joints)
}

/// The joints of a group and its subgroups, unless one of those is missing.
fn with_subgroups(
    name: &str,
    own: &BTreeMap<&str, (&Tag<'_>, Vec<usize>)>,
) -> Result<Option<BTreeSet<usize>>> {
    let (mut joints, mut stack, mut seen) = (BTreeSet::new(), vec![name], HashSet::from([name]));
    while let Some((tag, members)) = stack.pop().map(|name| &own[name]) {
        joints.extend(members);
        for member in tag.all("group") {
            let part = member.text("name")?;
            if !own.contains_key(part) {
                let (name, part) = (quote(name), quote(part));
                (member.place).warn(format_args!(
                    "the group {name} is left out: the robot has no group {part}"
                ));
                return Ok(None);
            }
            stack.extend(seen.insert(part).then_some(part));
        }
    }
    Ok(Some(joints))
}
