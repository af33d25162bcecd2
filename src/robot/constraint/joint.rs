//! A range for one joint.

use std::f64::consts::TAU;

use crate::error::{Result, require};
use crate::robot::{Coordinate, Group, wrap};

/// What rounding may add to a position.
const ROUNDING: f64 = 1e-12;

/// Keeps one real of a state near a position. An angle without limits may be whole turns away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct JointConstraint {
    /// Its place in a state, as in [`Group::names`].
    pub real: usize,
    /// Where it should be.
    pub position: f64,
    /// How much less it may be.
    pub below: f64,
    /// How much more it may be.
    pub above: f64,
}

impl JointConstraint {
    /// Keeps a real between two values.
    #[must_use]
    pub fn between(real: usize, low: f64, high: f64) -> Self {
        let half = (high - low) / 2.0;
        Self {
            real,
            position: low.midpoint(high),
            below: half,
            above: half,
        }
    }

    pub(super) fn check(&self, group: &Group) -> Result<()> {
        let real = self.real;
        require!(real < group.width(), "a state has no value {real}");
        let name = &group.names()[real];
        require!(
            group.joint_space().coordinates()[real] != Coordinate::Quaternion,
            "a range for `{name}`, which is part of a quaternion, is not supported"
        );
        require!(
            self.position.is_finite() && self.below >= 0.0 && self.above >= 0.0,
            "`{name}` needs a finite position, and tolerances of 0 or more"
        );
        Ok(())
    }

    fn wraps(&self, group: &Group) -> bool {
        group.joint_space().coordinates()[self.real] == Coordinate::Angle
    }

    /// How far the joint is above its position. Of an angle's turns, it takes the one that is
    /// nearest to the range.
    fn offset(&self, group: &Group, state: &[f64]) -> f64 {
        let offset = state[self.real] - self.position;
        if !self.wraps(group) {
            return offset;
        }
        let middle = (self.above.min(TAU) - self.below.min(TAU)) / 2.0;
        middle + wrap(offset - middle)
    }

    fn excess_of(&self, offset: f64) -> f64 {
        (offset - self.above).max(-self.below - offset) - ROUNDING
    }

    /// By how much a state misses the range; zero or less if it is inside.
    pub(super) fn excess(&self, group: &Group, state: &[f64]) -> f64 {
        self.excess_of(self.offset(group, state))
    }

    pub(super) fn holds_between(&self, group: &Group, from: &[f64], to: &[f64]) -> bool {
        let (offset, change) = (self.offset(group, from), to[self.real] - from[self.real]);
        let wraps = self.wraps(group);
        let ends = [offset, offset + if wraps { wrap(change) } else { change }];
        (wraps && self.above + self.below >= TAU)
            || ends.iter().all(|&it| self.excess_of(it) <= 0.0)
    }

    /// Moves the joint to the nearest end of the range, if it is outside.
    pub(in crate::robot) fn clamp(&self, group: &Group, state: &mut [f64]) {
        if self.excess(group, state) > 0.0 {
            let offset = self.offset(group, state).clamp(-self.below, self.above);
            state[self.real] = self.at(group, offset);
        }
    }

    /// The value that is `offset` above the position, or as near as the limits allow.
    pub(super) fn at(&self, group: &Group, offset: f64) -> f64 {
        let value = self.position + offset;
        match group.joint_space().coordinates()[self.real] {
            Coordinate::Linear { limits, .. } => value.clamp(limits.0, limits.1),
            _ => wrap(value),
        }
    }

    /// The value a `share` of the way through what the bounds leave of the range.
    pub(super) fn within(&self, group: &Group, share: f64) -> f64 {
        let (low, high) = match group.joint_space().coordinates()[self.real] {
            Coordinate::Linear { bounds, .. } => {
                (bounds.0 - self.position, bounds.1 - self.position)
            }
            _ => (-TAU, TAU),
        };
        let [low, high] = [low, high].map(|end| end.clamp(-self.below, self.above));
        self.at(group, low + share * (high - low))
    }
}
