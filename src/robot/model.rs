//! A robot's links and joints.

use std::collections::HashSet;
use std::sync::Arc;

use nalgebra::{Unit, Vector3};

use super::shape::{MAX_MAGNITUDE, check_bounded, check_coordinates, check_pose, check_shapes};
use super::{Placed, Pose};
use crate::error::{Error, Result, require};

/// A rigid part of a robot.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// No other link has it.
    pub name: String,
    /// Its collision geometry, if any.
    pub shapes: Vec<Placed>,
}

impl Link {
    /// A link with these shapes.
    pub fn new(name: &str, shapes: impl IntoIterator<Item = Placed>) -> Self {
        Self {
            name: name.to_owned(),
            shapes: shapes.into_iter().collect(),
        }
    }
}

/// What carries a link on its parent.
#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    /// No other joint has it.
    pub name: String,
    /// The index of the parent link.
    pub parent: usize,
    /// The child's pose on the parent when the joint is at zero.
    pub origin: Pose,
    /// In the child's frame.
    pub axis: Unit<Vector3<f64>>,
    /// How it moves.
    pub motion: Motion,
    /// The joint that this one follows.
    pub mimic: Option<Mimic>,
}

impl Joint {
    /// A joint at its parent's origin, with z as its axis.
    #[must_use]
    pub fn new(name: &str, parent: usize, motion: Motion) -> Self {
        Self {
            name: name.to_owned(),
            parent,
            origin: Pose::identity(),
            axis: Vector3::z_axis(),
            motion,
            mimic: None,
        }
    }

    /// Whether the joint has a position of its own: it is neither fixed nor a mimic.
    #[must_use]
    pub fn is_active(&self) -> bool {
        self.motion != Motion::Fixed && self.mimic.is_none()
    }

    /// The limits of a revolute or prismatic joint.
    #[must_use]
    pub fn limits(&self) -> Option<(f64, f64)> {
        match self.motion {
            Motion::Revolute { lower, upper } | Motion::Prismatic { lower, upper } => {
                Some((lower, upper))
            }
            _ => None,
        }
    }

    /// The limits of the joint's first reals: those that neither wrap nor form a quaternion.
    pub(super) fn ranges(&self) -> Vec<(f64, f64)> {
        match self.motion {
            Motion::Planar { bounds } => bounds.into(),
            Motion::Floating { bounds } => bounds.into(),
            _ => self.limits().into_iter().collect(),
        }
    }

    fn check(&self, index: usize, joints: &[Self]) -> Result<()> {
        let name = &self.name;
        require!(
            self.parent <= index,
            "`{name}`: a joint's parent must come before its child"
        );
        check_pose(name, &self.origin)?;
        require!(
            (self.axis.norm() - 1.0).abs() < 1e-7,
            "`{name}`: the axis is not a unit vector"
        );
        for (lower, upper) in self.ranges() {
            require!(
                lower <= upper && lower <= MAX_MAGNITUDE && upper >= -MAX_MAGNITUDE,
                "`{name}`: no position lies between the limits {lower:?} and {upper:?}"
            );
        }
        if let Some(mimic) = self.mimic {
            let leads = |leader: &Self| leader.mimic.is_none() && leader.motion.width() <= 1;
            require!(
                self.motion.width() <= 1 && joints.get(mimic.leader).is_some_and(leads),
                "`{name}`: a mimic joint and its leader must each have one axis, and the leader \
                 must mimic no other"
            );
            check_coordinates(&[mimic.multiplier, mimic.offset])
                .map_err(|cause| Error::Invalid(format!("`{name}`: {cause}")))?;
        }
        Ok(())
    }
}

/// How a joint moves. Limits may be infinite, or equal, which locks the joint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    /// Not at all.
    Fixed,
    /// About the axis, without end.
    Continuous,
    /// About the axis.
    Revolute {
        /// The least angle.
        lower: f64,
        /// The greatest angle.
        upper: f64,
    },
    /// Along the axis.
    Prismatic {
        /// The least position.
        lower: f64,
        /// The greatest position.
        upper: f64,
    },
    /// In the plane across the axis: `x y yaw`.
    Planar {
        /// The limits of x and y.
        bounds: [(f64, f64); 2],
    },
    /// Freely: `x y z qx qy qz qw`.
    Floating {
        /// The limits of x, y and z.
        bounds: [(f64, f64); 3],
    },
}

impl Motion {
    /// The number of reals in the joint's position.
    #[must_use]
    pub fn width(&self) -> usize {
        match self {
            Self::Fixed => 0,
            Self::Continuous | Self::Revolute { .. } | Self::Prismatic { .. } => 1,
            Self::Planar { .. } => 3,
            Self::Floating { .. } => 7,
        }
    }
}

/// A joint's position as `leader * multiplier + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mimic {
    /// The index of a joint that mimics no other.
    pub leader: usize,
    /// The factor.
    pub multiplier: f64,
    /// The constant.
    pub offset: f64,
}

/// The position of a whole robot.
#[derive(Clone, Debug, PartialEq)]
pub struct Posture {
    /// The pose of the root link.
    pub base: Pose,
    /// For each joint, as many reals as its [`Motion::width`]. A mimic joint's are ignored.
    pub positions: Vec<Vec<f64>>,
}

/// A tree of links. A clone shares them.
#[derive(Clone, Debug)]
pub struct Robot {
    links: Arc<[Link]>,
    joints: Arc<[Joint]>,
}

impl PartialEq for Robot {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.links, &other.links)
            || (self.joints == other.joints && self.links == other.links)
    }
}

impl Robot {
    /// The root comes first, `joints[i]` carries `links[i + 1]`, and parents come before their
    /// children. A mobile robot's root is a link without shapes that stands for the world.
    ///
    /// # Errors
    /// If that does not hold, a name is repeated, or a shape, pose or limit has no meaning.
    pub fn new(links: Vec<Link>, joints: Vec<Joint>) -> Result<Self> {
        require!(
            links.len() == joints.len() + 1,
            "a robot has one link more than joints, not {} and {}",
            links.len(),
            joints.len()
        );
        let mut names = HashSet::new();
        for Link { name, shapes } in &links {
            require!(names.insert(name), "two links are named `{name}`");
            check_shapes(name, shapes)?;
            check_bounded(name, shapes)?;
        }
        names.clear();
        for (index, joint) in joints.iter().enumerate() {
            let name = &joint.name;
            require!(names.insert(name), "two joints are named `{name}`");
            joint.check(index, &joints)?;
        }
        Ok(Self {
            links: links.into(),
            joints: joints.into(),
        })
    }

    /// The links, from the root outwards.
    #[must_use]
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The joints: `joints()[i]` carries `links()[i + 1]`.
    #[must_use]
    pub fn joints(&self) -> &[Joint] {
        &self.joints
    }

    /// The index of a link.
    #[must_use]
    pub fn link(&self, name: &str) -> Option<usize> {
        self.links.iter().position(|link| link.name == name)
    }

    /// The index of a joint.
    #[must_use]
    pub fn joint(&self, name: &str) -> Option<usize> {
        self.joints.iter().position(|joint| joint.name == name)
    }

    /// The robot at the origin, with each joint at zero, or midway between limits that exclude zero.
    #[must_use]
    pub fn posture(&self) -> Posture {
        let rest = |(lower, upper): (f64, f64)| match lower.midpoint(upper) {
            middle if (lower > 0.0 || upper < 0.0) && middle.abs() <= MAX_MAGNITUDE => middle,
            _ => 0.0_f64.clamp(lower, upper),
        };
        let position = |joint: &Joint| {
            let mut reals: Vec<_> = joint.ranges().into_iter().map(rest).collect();
            reals.resize(joint.motion.width(), 0.0);
            if let Some(scalar) = reals.get_mut(6) {
                *scalar = 1.0;
            }
            reals
        };
        Posture {
            base: Pose::identity(),
            positions: self.joints.iter().map(position).collect(),
        }
    }

    pub(super) fn check(&self, posture: &Posture) -> Result<()> {
        let (found, wanted) = (posture.positions.len(), self.joints.len());
        require!(
            found == wanted,
            "a posture has {found} positions, but the robot has {wanted} joints"
        );
        for (Joint { name, motion, .. }, reals) in self.joints.iter().zip(&posture.positions) {
            let (found, wanted) = (reals.len(), motion.width());
            require!(
                found == wanted,
                "`{name}` takes {wanted} values, not {found}"
            );
            check_coordinates(reals)
                .map_err(|cause| Error::Invalid(format!("`{name}`: {cause}")))?;
            require!(
                wanted < 7 || reals[3..].iter().any(|real| real.abs() > 1e-9),
                "`{name}`: the quaternion is zero"
            );
        }
        check_pose(&self.links[0].name, &posture.base)
    }
}
