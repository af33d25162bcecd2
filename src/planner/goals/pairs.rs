//! Serves a query in which not every start goes with every goal: one start at a time, with the
//! goals that it may reach.

use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Endpoints, Vertices};
use crate::search::Side;
use crate::space::Space;

/// A start's turn lasts this many polls, and a few more for each vertex, since the trees are planted
/// anew.
const TURN: u64 = 256;

#[derive(Debug, Default)]
pub struct Pairs {
    pub ends: Endpoints,
    /// The index of the start whose turn it is.
    start: usize,
    /// How many of the query's goals have been offered to it.
    offered: usize,
    /// The count of polls at which its turn ends.
    until: u64,
}

impl Pairs {
    /// Gives the present start its goals. Returns false if every start has had its turn.
    pub fn update<S: Space>(
        &mut self,
        vertices: &Vertices<S>,
        query: &mut ActiveQuery<S::State>,
        all: &Endpoints,
    ) -> Flow<bool> {
        self.ends.is_paired = true;
        while let Some(&start) = all.on(Side::Start).get(self.start) {
            self.ends.push(start);
            while let Some(&goal) = all.on(Side::Goal).get(self.offered) {
                let ask = |start: &_, goal: &_| query.user.allows_pair(start, goal);
                if vertices.with_states((start.vertex, goal.vertex), ask)? {
                    self.ends.push(goal);
                }
                self.offered += 1;
                query.tick()?;
            }
            if self.ends.has(Side::Goal) {
                return Ok(true);
            }
            self.pass(self.start + 1);
        }
        Ok(false)
    }

    /// Ends the present start's turn.
    pub fn next(&mut self) {
        self.pass(self.start + 1);
    }

    /// Goes back to the first start.
    pub fn rewind(&mut self) {
        self.pass(0);
    }

    fn pass(&mut self, start: usize) {
        self.ends.clear();
        (self.start, self.offered, self.until) = (start, 0, 0);
    }

    /// Lets the starts take turns without end. Returns whether the searches must begin anew. If no
    /// pair is allowed, it leaves no ends.
    pub fn rotate<S: Space>(
        &mut self,
        vertices: &Vertices<S>,
        query: &mut ActiveQuery<S::State>,
        all: &Endpoints,
    ) -> Flow<bool> {
        if self.until != 0 && query.polls >= self.until && all.on(Side::Start).len() > 1 {
            self.next();
        }
        if !self.update(vertices, query, all)? {
            self.rewind();
            if !self.update(vertices, query, all)? {
                return Ok(true);
            }
        }
        let is_new = self.until == 0;
        if is_new {
            self.until = query.polls + TURN + 4 * vertices.len() as u64;
        }
        Ok(is_new)
    }
}
