//! Links and joints.

use std::f64::consts::{PI, TAU};

use nalgebra::{Unit, Vector3};

use super::shape::{Placed, Pose};

/// A tree of links, in depth-first order.
#[derive(Debug, PartialEq)]
pub struct Robot {
    /// The root comes first.
    pub links: Vec<Link>,
    /// `joints[i]` carries `links[i + 1]`.
    pub joints: Vec<Joint>,
}

/// A rigid part of a robot.
#[derive(Debug, PartialEq)]
pub struct Link {
    /// Unique among the links.
    pub name: String,
    /// The collision geometry, in the link's frame.
    pub shapes: Vec<Placed>,
}

/// What holds a link to its parent.
#[derive(Debug, PartialEq)]
pub struct Joint {
    /// Unique among the joints.
    pub name: String,
    /// The index of the parent link, which comes before the child.
    pub parent: usize,
    /// The child's frame in the parent's, at position zero.
    pub origin: Pose,
    /// What the child turns about or slides along, in its own frame.
    pub axis: Unit<Vector3<f64>>,
    /// How the joint moves.
    pub motion: Motion,
    /// The joint that this one follows, if any.
    pub mimic: Option<Mimic>,
}

/// The kind of a joint, with its limits in radians or metres.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "the names are URDF's")]
pub enum Motion {
    Fixed,
    Continuous,
    Revolute { lower: f64, upper: f64 },
    Prismatic { lower: f64, upper: f64 },
}

/// A joint's position as `leader * multiplier + offset`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mimic {
    /// The index of a joint that mimics no other.
    pub leader: usize,
    /// The factor on the leader's position.
    pub multiplier: f64,
    /// The position when the leader's is zero.
    pub offset: f64,
}

/// The least and the greatest value of a coordinate; `None` for an angle in [-pi, pi), whose ends
/// meet.
pub type Limits = Option<(f64, f64)>;

/// The same direction as `angle`, in [-pi, pi).
#[must_use]
pub fn wrap(angle: f64) -> f64 {
    if (-PI..PI).contains(&angle) {
        return angle;
    }
    let wrapped = (angle + PI).rem_euclid(TAU) - PI;
    if wrapped < PI { wrapped } else { -PI }
}

impl Robot {
    /// The index of the link with this name.
    #[must_use]
    pub fn link(&self, name: &str) -> Option<usize> {
        self.links.iter().position(|link| link.name == name)
    }

    /// The index of the joint with this name.
    #[must_use]
    pub fn joint(&self, name: &str) -> Option<usize> {
        self.joints.iter().position(|joint| joint.name == name)
    }
}

impl Joint {
    /// The least and the greatest position, if there are any.
    #[must_use]
    pub fn limits(&self) -> Limits {
        match self.motion {
            Motion::Revolute { lower, upper } | Motion::Prismatic { lower, upper } => {
                Some((lower, upper))
            }
            Motion::Fixed | Motion::Continuous => None,
        }
    }

    /// Whether the joint has a position of its own.
    #[must_use]
    pub fn is_active(&self) -> bool {
        self.motion != Motion::Fixed && self.mimic.is_none()
    }
}
