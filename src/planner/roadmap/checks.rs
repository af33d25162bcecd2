//! How closely each edge has been checked, in each direction, in the present query.
//!
//! A verdict of the graph may come from the way back, or from an earlier query. It guides the
//! search, but only what is counted here lets a path be returned.

use std::collections::HashMap;

use crate::graph::ArcId;

/// How far up the ladder of checks a motion has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Depth(u8);

impl Depth {
    /// It has passed the space's own check. Below this, the rounds that it has passed are counted.
    pub const CHECKED: Self = Self(64);
    /// It has been looked at between the checked states, where a contact was known to be near.
    pub const GLANCED: Self = Self(65);
    pub const PROVEN: Self = Self(u8::MAX);

    pub fn rounds(count: u8) -> Self {
        Self(count.min(Self::CHECKED.0 - 1))
    }

    /// It has passed so many of `all` its rounds.
    pub fn after(rounds: u8, all: u8) -> Self {
        if rounds < all {
            Self::rounds(rounds)
        } else {
            Self::CHECKED
        }
    }

    /// The rounds that it has passed, unless that is all.
    pub fn passed_rounds(self) -> Option<u8> {
        (self < Self::CHECKED).then_some(self.0)
    }

    /// It has passed so many passes between the checked states too.
    pub fn looked(passes: u8) -> Self {
        Self(Self::GLANCED.0 + passes)
    }

    pub fn passes(self) -> u8 {
        self.0.saturating_sub(Self::GLANCED.0)
    }
}

#[derive(Debug, Default)]
pub struct Checks {
    depths: Vec<Depth>,
    touched: Vec<ArcId>,
    /// The costs that have been asked for, where they do not add up.
    pub costs: HashMap<ArcId, f64>,
}

impl Checks {
    pub fn get(&self, arc: ArcId) -> Depth {
        self.depths.get(arc.index()).copied().unwrap_or_default()
    }

    pub fn set(&mut self, arc: ArcId, depth: Depth) {
        if self.depths.len() <= arc.index() {
            self.depths.resize(arc.index() + 1, Depth::default());
        }
        if std::mem::replace(&mut self.depths[arc.index()], depth) == Depth::default() {
            self.touched.push(arc);
        }
    }

    pub fn forget(&mut self) {
        for arc in self.touched.drain(..) {
            self.depths[arc.index()] = Depth::default();
        }
    }
}
