//! Constraints on joints and on the poses of links, with the meaning that MoveIt gives them.

mod joint;
mod link;
mod orientation;
mod position;
mod sweep;

use std::collections::VecDeque;

use nalgebra::Vector3;
use rand::Rng;

pub use joint::JointConstraint;
pub(super) use link::{OnLink, Row};
pub use orientation::{OrientationConstraint, Parameterization};
pub use position::PositionConstraint;
use sweep::Sweep;

use super::{Group, Pose, Shape};
use crate::error::{Result, require};

/// How near a link must come to a pose, in metres and in radians. They are MoveIt's defaults.
const POSITION_TOLERANCE: f64 = 1e-4;
const ORIENTATION_TOLERANCE: f64 = 1e-3;
/// How many times a motion is halved before a proof gives up.
const MAX_DEPTH: u32 = 16;

/// Conditions that must all hold, at a goal or along a path.
///
/// # Panics
/// A method that takes a group may panic unless [`check`](Self::check) passes for that group.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraints {
    /// Ranges for joints.
    pub joints: Vec<JointConstraint>,
    /// Regions for points on links.
    pub positions: Vec<PositionConstraint>,
    /// Orientations for links.
    pub orientations: Vec<OrientationConstraint>,
}

impl Constraints {
    /// The origin of a link within 0.1 mm of a point, turned in any way.
    #[must_use]
    pub fn position(link: usize, point: Vector3<f64>) -> Self {
        let radius = POSITION_TOLERANCE;
        Self {
            positions: vec![PositionConstraint {
                link,
                offset: Vector3::zeros(),
                regions: vec![Shape::Sphere { radius }.at(point.into())],
            }],
            ..Self::default()
        }
    }

    /// A link within 0.1 mm of a pose, and within a milliradian about each axis.
    #[must_use]
    pub fn pose(link: usize, pose: &Pose) -> Self {
        Self {
            orientations: vec![OrientationConstraint {
                link,
                orientation: pose.rotation,
                tolerances: [ORIENTATION_TOLERANCE; 3],
                parameterization: Parameterization::RotationVector,
            }],
            ..Self::position(link, pose.translation.vector)
        }
    }

    /// Whether there are none.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.joints.is_empty() && self.links().next().is_none()
    }

    /// These and some others.
    #[must_use]
    pub fn and(mut self, others: &Self) -> Self {
        self.joints.extend_from_slice(&others.joints);
        self.positions.extend_from_slice(&others.positions);
        self.orientations.extend_from_slice(&others.orientations);
        self
    }

    /// The link of each position and each orientation.
    pub fn links(&self) -> impl Iterator<Item = usize> {
        let positions = self.positions.iter().map(|it| it.link);
        positions.chain(self.orientations.iter().map(|it| it.link))
    }

    /// Passes constraints that have a meaning for a group.
    ///
    /// # Errors
    /// If one names a link or a real that the group lacks, has a negative tolerance or a value
    /// that is no number, or has a region that is no sphere, box or cylinder.
    pub fn check(&self, group: &Group) -> Result<()> {
        for link in self.links() {
            let count = group.robot().links().len();
            require!(link < count, "the robot has no link {link}");
        }
        self.joints.iter().try_for_each(|it| it.check(group))?;
        self.positions.iter().try_for_each(|it| it.check(group))?;
        self.orientations.iter().try_for_each(|it| it.check(group))
    }

    /// The state at which each joint has its position, if that says all: if they give every real
    /// one, and that state meets them.
    #[must_use]
    pub fn middle(&self, group: &Group) -> Option<Vec<f64>> {
        let value = |real| {
            Some(
                self.joints
                    .iter()
                    .find(|it| it.real == real)?
                    .at(group, 0.0),
            )
        };
        let state: Vec<_> = (0..group.width()).map(value).collect::<Option<_>>()?;
        self.are_met(group, &state).then_some(state)
    }

    /// Moves each joint that is outside its range to a random place in it.
    pub fn scatter(&self, group: &Group, state: &mut [f64], random: &mut impl Rng) {
        for joint in &self.joints {
            if joint.excess(group, state) > 0.0 {
                state[joint.real] = joint.within(group, random.random());
            }
        }
    }

    /// Whether a state meets them all.
    #[must_use]
    pub fn are_met(&self, group: &Group, state: &[f64]) -> bool {
        let pose = |link| group.link_pose(state, link);
        self.joints.iter().all(|it| it.excess(group, state) <= 0.0)
            && (self.orientations.iter()).all(|it| it.excess(&pose(it.link)) <= 0.0)
            && (self.positions.iter()).all(|it| it.excess(&pose(it.link)) <= 0.0)
    }

    /// The sum of the metres and radians by which a state misses them; zero if it meets them all.
    #[must_use]
    pub fn distance(&self, group: &Group, state: &[f64]) -> f64 {
        let pose = |link| group.link_pose(state, link);
        (self.joints.iter().map(|it| it.excess(group, state)))
            .chain(self.positions.iter().map(|it| it.excess(&pose(it.link))))
            .chain(self.orientations.iter().map(|it| it.excess(&pose(it.link))))
            .fold(0.0, |sum, excess| sum + excess.max(0.0))
    }

    /// Says which of them a state misses and by how much, unless it meets them all.
    #[must_use]
    pub fn violation(&self, group: &Group, state: &[f64]) -> Option<String> {
        let (poses, names) = (group.link_poses(state), group.names());
        let link = |link: usize| &group.robot().links()[link].name;
        let joints = (self.joints.iter()).map(|it| {
            (
                &names[it.real],
                it.excess(group, state),
                "outside its range",
            )
        });
        let positions = self.positions.iter().map(|it| {
            let excess = it.excess(&poses[it.link]);
            (link(it.link), excess, "m outside its region")
        });
        let orientations = self.orientations.iter().map(|it| {
            let excess = it.excess(&poses[it.link]);
            (
                link(it.link),
                excess,
                "rad beyond its orientation's tolerance",
            )
        });
        let faults: Vec<_> = (joints.chain(positions).chain(orientations))
            .filter(|&(_, excess, _)| excess > 0.0)
            .map(|(name, excess, fault)| {
                let digits = if excess < 1e-3 { 7 } else { 4 };
                format!("`{}` is {excess:.digits$} {fault}", name.escape_debug())
            })
            .collect();
        (!faults.is_empty()).then(|| faults.join("; "))
    }

    /// Whether they are proven to hold at every state of a motion, its ends included.
    ///
    /// The motion is halved until a bound on how far a link can stray between two states shows
    /// that each piece stays inside.
    #[must_use]
    pub fn hold_between(&self, group: &Group, from: &[f64], to: &[f64]) -> bool {
        let sweep = |link| Sweep::new(group, link, from, to);
        (self.joints.iter()).all(|it| it.holds_between(group, from, to))
            && (self.orientations.iter()).all(|it| prove(it, group, &sweep(it.link), from, to))
            && (self.positions.iter()).all(|it| prove(it, group, &sweep(it.link), from, to))
    }
}

/// Whether a constraint holds all along a motion, in which its link makes this sweep.
fn prove(it: &impl OnLink, group: &Group, sweep: &Sweep, from: &[f64], to: &[f64]) -> bool {
    let inside = |state: &[f64]| {
        Some(group.link_pose(state, it.link())).filter(|pose| it.excess(pose) <= 0.0)
    };
    let (Some(first), Some(last)) = (inside(from), inside(to)) else {
        return false;
    };
    // Breadth first, so that a motion that strays fails early.
    let mut pieces = VecDeque::from([(0.0, 0, [first, last])]);
    while let Some((begin, depth, ends)) = pieces.pop_front() {
        let length = 1.0 / f64::from(1_u32 << depth);
        if it.holds_within(&ends, &sweep.part(length)) {
            continue;
        }
        let half = begin + length / 2.0;
        let middle = inside(&group.joint_space().interpolate(from, to, half));
        let Some(middle) = middle.filter(|_| depth < MAX_DEPTH) else {
            return false;
        };
        pieces.push_back((begin, depth + 1, [ends[0], middle]));
        pieces.push_back((half, depth + 1, [middle, ends[1]]));
    }
    true
}
