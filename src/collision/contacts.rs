//! What touches what in one state, and how far the robot is from the obstacles.

use std::collections::HashSet;
use std::fmt;

use super::Checker;
use super::geometry::convex::place;
use super::geometry::distance::{distance, encloses, within};
use super::geometry::gjk::Interest;
use super::screen::{Other, Suspect};
use crate::robot::Pose;

/// Two links or objects that collide.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contact {
    /// A link or a carried object.
    pub one: String,
    /// An obstacle, or another of those.
    pub other: String,
    /// How they collide.
    pub kind: ContactKind,
}

/// How two things collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ContactKind {
    /// Their shapes meet.
    Touching,
    /// The second is inside a closed mesh of the first and meets none of its triangles. A checker
    /// that takes meshes as surfaces, as MoveIt's does, sees no collision.
    Enclosed,
    /// They are apart, but by no more than the margin.
    WithinMargin,
}

impl fmt::Display for Contact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (one, other) = (self.one.escape_debug(), self.other.escape_debug());
        match self.kind {
            ContactKind::Touching => write!(f, "`{one}` touches `{other}`"),
            ContactKind::Enclosed => write!(
                f,
                "`{other}` is wholly inside the mesh of `{one}` (MoveIt would miss this)"
            ),
            ContactKind::WithinMargin => write!(f, "`{one}` is within the margin of `{other}`"),
        }
    }
}

impl Checker {
    /// Every pair that collides in a state, once. An [unfit](Self) state has none.
    #[must_use]
    pub fn contacts(&self, state: &[f64]) -> Vec<Contact> {
        let Some(tolerance) = self.tolerance(state, state) else {
            return Vec::new();
        };
        let frames = self.group().frames(state);
        let mut contacts = Vec::new();
        for suspect in self.obstacle_suspects(&frames).chain(self.pair_suspects()) {
            let it = self.encounter(suspect, tolerance);
            let pose = it.pose(&frames);
            let (own, other) = self.names(suspect);
            let (kind, one, other) = if within(it.one, &pose, it.other, it.contact) {
                // Links are named from the root outwards.
                let is_later =
                    matches!(suspect.other, Other::Part { part, .. } if part < suspect.part);
                let (one, other) = if is_later { (other, own) } else { (own, other) };
                (ContactKind::Touching, one, other)
            } else if encloses(it.one, &pose, it.other) {
                (ContactKind::Enclosed, own, other)
            } else if it.internal && encloses(it.other, &pose.inverse(), it.one) {
                (ContactKind::Enclosed, other, own)
            } else if it.margin > 0.0 && it.collides(&frames) {
                (ContactKind::WithinMargin, own, other)
            } else {
                continue;
            };
            contacts.push((kind, one, other));
        }
        contacts.sort_by_key(|&(kind, ..)| kind);
        let mut seen = HashSet::new();
        contacts.retain(|&(_, one, other)| seen.insert((one.min(other), one.max(other))));
        let contact = |(kind, one, other): (_, &str, &str)| Contact {
            one: one.to_owned(),
            other: other.to_owned(),
            kind,
        };
        contacts.into_iter().map(contact).collect()
    }

    /// The least distance between the robot and an obstacle that it must not touch, whatever the
    /// margin. It is zero if they collide, and infinite if there is no such obstacle.
    #[must_use]
    pub fn clearance(&self, state: &[f64]) -> f64 {
        let Some(tolerance) = self.tolerance(state, state) else {
            return 0.0;
        };
        let frames = self.group().frames(state);
        let mut gaps: Vec<_> = self.body_gaps(&frames).collect();
        gaps.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut high = f64::INFINITY;
        for (gap, body, obstacle) in gaps {
            if gap >= high {
                break;
            }
            for suspect in self.suspects_of(body, obstacle) {
                let it = self.encounter(suspect, tolerance);
                let (pose, low) = (it.pose(&frames), it.contact);
                high = high.min(distance(it.one, &pose, it.other, Interest { low, high }));
                if high <= low || encloses(it.one, &pose, it.other) {
                    return 0.0;
                }
            }
        }
        high
    }

    /// A lower bound on the distance of each body from each obstacle that it must not touch.
    fn body_gaps(&self, frames: &[Pose]) -> impl Iterator<Item = (f64, usize, usize)> {
        let obstacles = &self.surroundings.obstacles;
        (self.bodies.all.iter().enumerate()).flat_map(move |(index, body)| {
            let centre = place(&frames[body.frame], &body.centre);
            obstacles.of(index).map(move |at| {
                let obstacle = &obstacles.all[at];
                let centre = place(&obstacle.inverse, &centre);
                let gap = obstacle.solid.nodes[0].distance_squared(&centre).sqrt();
                (gap - body.radius - obstacle.solid.rounding, index, at)
            })
        })
    }

    fn suspects_of(&self, body: usize, obstacle: usize) -> impl Iterator<Item = Suspect> {
        let other = Other::Obstacle(obstacle);
        (self.bodies.all[body].parts.clone()).map(move |part| Suspect { part, other })
    }

    fn obstacle_suspects(&self, frames: &[Pose]) -> impl Iterator<Item = Suspect> {
        let reach = self.margin() + self.bodies.reach;
        let near = self.body_gaps(frames).filter(move |it| it.0 <= reach);
        near.flat_map(|(_, body, obstacle)| self.suspects_of(body, obstacle))
    }

    fn pair_suspects(&self) -> impl Iterator<Item = Suspect> {
        (self.surroundings.pairs.iter().enumerate().rev()).flat_map(|(pair, it)| {
            let [own, others] = it.bodies.map(|body| self.bodies.all[body].parts.clone());
            let others = others.map(move |part| Other::Part { pair, part });
            own.flat_map(move |part| others.clone().map(move |other| Suspect { part, other }))
        })
    }

    fn names(&self, suspect: Suspect) -> (&str, &str) {
        let name = |part: usize| &*self.bodies.all[self.bodies.parts[part].body].name;
        let other = match suspect.other {
            Other::Obstacle(at) => {
                &self.scene().objects()[self.surroundings.obstacles.all[at].object].name
            }
            Other::Part { part, .. } => name(part),
        };
        (name(suspect.part), other)
    }
}
