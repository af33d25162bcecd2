//! What a URDF and an SRDF together say of a robot.

use super::source::Source;
use super::srdf::{NamedState, Pair, Srdf};
use super::urdf::Urdf;
use crate::error::{Error, Result, require};
use crate::format::kind;
use crate::format::text::{quote, quote_all};
use crate::robot::{Allowed, Group, Link, Motion, Robot};

/// MoveIt's names for the reals of a planar and of a floating joint.
const PLANAR: [&str; 3] = ["x", "y", "theta"];
const FLOATING: [&str; 7] = [
    "trans_x", "trans_y", "trans_z", "rot_x", "rot_y", "rot_z", "rot_w",
];

/// A robot with its groups of joints, its named states, and the links that may touch.
#[derive(Clone, Debug, PartialEq)]
pub struct Description {
    robot: Robot,
    rates: Vec<[Option<f64>; 2]>,
    pub(super) srdf: Srdf,
    pub(super) has_srdf: bool,
}

impl Description {
    pub(crate) fn parse(urdf_source: &Source, srdf_source: Option<&Source>) -> super::Result<Self> {
        let mut urdf = urdf_source.parse_as(kind::URDF, Urdf::parse)?;
        let srdf = srdf_source.map(|it| it.parse_as(kind::SRDF, |it| Srdf::parse(it, &mut urdf)));
        let place = urdf_source.place();
        let description = Self {
            srdf: srdf.transpose()?.unwrap_or_default(),
            robot: Robot::new(urdf.links, urdf.joints).map_err(|cause| place.error(cause))?,
            rates: urdf.rates,
            has_srdf: srdf_source.is_some(),
        };
        let links = description.robot.links();
        let bare: Vec<_> = (links.iter().zip(description.moving_links()))
            .filter(|(link, moves)| {
                *moves && link.shapes.is_empty() && urdf.visible.contains(&link.name)
            })
            .map(|(link, _)| &link.name)
            .collect();
        if links.iter().all(|link| link.shapes.is_empty()) {
            place.warn("no link has a <collision> shape, so the robot passes through everything");
        } else if !bare.is_empty() {
            place.warn(format_args!(
                "a moving link with a <visual> but no collision shape passes through everything: {}",
                quote_all(bare)
            ));
        }
        Ok(description)
    }

    /// One bare link, for a scene that is read with no robot.
    pub(super) fn stand_in() -> Result<Self> {
        Ok(Self {
            robot: Robot::new(vec![Link::new("", [])], Vec::new())?,
            rates: Vec::new(),
            srdf: Srdf::default(),
            has_srdf: false,
        })
    }

    /// Whether each link hangs on a moving joint of the URDF, or on a virtual one in some group.
    fn moving_links(&self) -> Vec<bool> {
        let is_driven = self.groups().any(|(_, joints)| joints.contains(&0));
        let mut moves = vec![false];
        for (at, joint) in self.robot.joints().iter().enumerate() {
            let own = joint.motion != Motion::Fixed && (is_driven || !self.is_virtual(at));
            moves.push(own || moves[joint.parent]);
        }
        moves
    }

    fn is_virtual(&self, joint: usize) -> bool {
        joint == 0 && self.srdf.virtual_joint.as_ref().is_some_and(|it| it.moves)
    }

    /// The links and joints. A planar or floating virtual joint comes first, and then the first
    /// link stands for the world.
    #[must_use]
    pub fn robot(&self) -> &Robot {
        &self.robot
    }

    /// Adds the pairs of links that may touch.
    pub fn allow(&self, allowed: &mut Allowed) {
        let name = |link: usize| &self.robot.links()[link].name;
        for &link in &self.srdf.allowed_links {
            allowed.allow_by_default(name(link));
        }
        for pair in &self.srdf.pairs {
            allowed.set(name(pair.links[0]), name(pair.links[1]), pair.may_touch);
        }
    }

    /// Lets more links touch.
    pub(crate) fn allow_pairs(&mut self, pairs: &[(usize, usize)]) {
        self.srdf.pairs.extend(pairs.iter().map(|&links| Pair {
            links: links.into(),
            may_touch: true,
            never_meet: false,
        }));
    }

    /// The SRDF's groups by name, each with the joints that it plans for, from the root outwards.
    pub fn groups(&self) -> impl Iterator<Item = (&str, &[usize])> {
        let groups = self.srdf.groups.iter();
        groups.map(|(name, group)| (name.as_str(), &group.joints[..]))
    }

    /// The joints of a group or, with no name, each joint of the URDF that is neither fixed,
    /// passive nor a mimic.
    ///
    /// # Errors
    /// If there is no such group, if nothing in it moves, or if its motion is not supported.
    pub fn joints(&self, group: Option<&str>) -> Result<Vec<usize>> {
        let all = self.robot.joints();
        let joints: Vec<_> = match group.map(|name| (quote(name), self.srdf.groups.get(name))) {
            None => (0..all.len())
                .filter(|at| {
                    all[*at].is_active() && !self.is_virtual(*at) && !self.srdf.passive.contains(at)
                })
                .collect(),
            Some((_, Some(group))) => group.joints.clone(),
            Some((name, None)) => {
                require!(self.has_srdf, "there is no SRDF to define the group {name}");
                let known = quote_all(self.srdf.groups.keys());
                return Err(Error::Invalid(format!(
                    "the SRDF has no group {name}; it has [{known}]"
                )));
            }
        };
        let owner = group.map_or("the robot".into(), |name| {
            format!("the group {}", quote(name))
        });
        require!(!joints.is_empty(), "{owner} has no joint that moves");
        for (at, joint) in all.iter().enumerate() {
            let name = quote(&joint.name);
            require!(
                !(joints.contains(&at) && self.srdf.differential.contains(&at)),
                "{owner} moves the joint {name}, whose motion model `diff_drive` is not supported"
            );
            if let Some(mimic) = joint.mimic.filter(|mimic| joints.contains(&mimic.leader)) {
                let repeats = mimic.multiplier.fract() == 0.0
                    && !matches!(joint.motion, Motion::Prismatic { .. });
                require!(
                    repeats || all[mimic.leader].motion != Motion::Continuous,
                    "the joint {name} mimics a continuous joint but does not repeat with its turns, which is not supported"
                );
            }
        }
        Ok(joints)
    }

    /// The [joints](Self::joints) of a group, with the others held at their defaults.
    ///
    /// # Errors
    /// As [`joints`](Self::joints).
    pub fn group(&self, name: Option<&str>) -> Result<Group> {
        Group::new(&self.robot, &self.joints(name)?, &self.robot.posture())
    }

    /// The joint, and which of its reals, that a name such as `elbow` or `base/theta` stands for.
    #[must_use]
    pub fn variable(&self, name: &str) -> Option<(usize, usize)> {
        let width = |joint: usize| self.robot.joints()[joint].motion.width();
        if let Some(joint) = self.robot.joint(name) {
            return (width(joint) == 1).then_some((joint, 0));
        }
        let (joint, real) = name.rsplit_once('/')?;
        let joint = self.robot.joint(joint)?;
        let names = [&PLANAR[..], &FLOATING]
            .into_iter()
            .find(|it| it.len() == width(joint))?;
        Some((joint, names.iter().position(|&it| it == real)?))
    }

    /// The SRDF's `group_state`s.
    #[must_use]
    pub fn states(&self) -> &[NamedState] {
        &self.srdf.states
    }

    /// The link that carries a group's end effector, or else the tip of its chain.
    #[must_use]
    pub fn tip(&self, group: &str) -> Option<usize> {
        self.srdf.groups.get(group)?.tip
    }

    /// A joint's greatest speed, if the URDF gives one.
    #[must_use]
    pub fn velocity_limit(&self, joint: usize) -> Option<f64> {
        self.rates.get(joint)?[0]
    }

    /// A joint's greatest acceleration, if the URDF gives one.
    #[must_use]
    pub fn acceleration_limit(&self, joint: usize) -> Option<f64> {
        self.rates.get(joint)?[1]
    }
}
