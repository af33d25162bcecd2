//! Bounds on how a link moves during a motion.

use crate::robot::chain::{Action, rotation};
use crate::robot::{Group, wrap};

/// With the motion taking one unit of time, the link's angular speed is at most `turn`, and its
/// angular acceleration at most `turn² / 2`.
pub struct Sweep {
    /// The sum of the angles through which the joints that carry the link turn.
    pub turn: f64,
    /// The sum of the distances that they slide.
    slide: f64,
    /// The link's origin is never further than this from a joint that turns.
    reach: f64,
}

impl Sweep {
    pub fn new(group: &Group, link: usize, from: &[f64], to: &[f64]) -> Self {
        let mount = &group.chain.mounts[link];
        let (mut turn, mut slide, mut reach) = (0.0, 0.0, 0.0);
        let mut length = mount.pose.translation.vector.norm();
        for index in group.chain.ancestry(mount.frame) {
            let step = &group.chain.steps[index];
            let (from, to) = (&from[step.real..], &to[step.real..]);
            let change = to[0] - from[0];
            let change = (if step.wraps { wrap(change) } else { change } * step.multiplier).abs();
            match step.action {
                Action::Slide(_) => {
                    slide += change;
                    length += step.amount(from[0]).abs() + change;
                }
                Action::Turn => (turn, reach) = (turn + change, length),
                Action::Rotate => {
                    (turn, reach) = (turn + rotation(from).angle_to(&rotation(to)), length);
                }
            }
            length += step.mount.pose.translation.vector.norm();
        }
        Self { turn, slide, reach }
    }

    /// The sweep of a piece that is this `share` of the motion.
    pub fn part(&self, share: f64) -> Self {
        Self {
            turn: self.turn * share,
            slide: self.slide * share,
            reach: self.reach,
        }
    }

    /// How far a point at a distance from the link's origin can stray from its chord: an eighth
    /// of its greatest acceleration.
    pub fn deviation(&self, offset: f64) -> f64 {
        self.turn * (self.turn * (self.reach + offset) + 2.0 * self.slide) / 8.0
    }
}
