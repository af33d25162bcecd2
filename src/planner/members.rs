//! The vertices that new ones are joined to.

use super::Space;
use super::atlas::Atlas;
use super::run::{Flow, Run};
use crate::graph::{Neighbours, VertexId};

/// All vertices from one on, and chosen earlier ones.
#[derive(Debug, Default)]
pub(super) struct Members {
    pub(super) index: Neighbours,
    /// The first vertex that belongs as a matter of course.
    first: usize,
    /// The first of those that is not in the index yet.
    next: usize,
    /// For each vertex before `first`, whether it belongs.
    is_guest: Vec<bool>,
}

impl Members {
    pub(super) fn first(&self) -> usize {
        self.first
    }

    pub(super) fn restart(&mut self, first: usize) {
        self.index.clear();
        self.is_guest.clear();
        (self.first, self.next) = (first, first);
    }

    /// Takes in the new vertices. The atlas must be up to date.
    pub(super) fn update<S: Space>(
        &mut self,
        run: &mut Run<S>,
        atlas: &Atlas<S::State>,
    ) -> Flow<()> {
        while self.next < run.vertices.len() {
            let vertex = VertexId::at(self.next);
            self.index.insert(vertex, atlas.point(vertex));
            self.next += 1;
            run.tick()?;
        }
        Ok(())
    }

    /// Makes sure that a vertex belongs, however early it is.
    pub(super) fn invite(&mut self, vertex: VertexId, point: &[f32]) {
        if vertex.index() < self.first {
            self.is_guest.resize(self.first, false);
            if !std::mem::replace(&mut self.is_guest[vertex.index()], true) {
                self.index.insert(vertex, point);
            }
        }
    }
}
