//! The vertices that new ones are joined to.

use super::LazyRoadmap;
use crate::graph::{Neighbours, VertexId};
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::Space;

/// All vertices from one on, and chosen earlier ones.
#[derive(Debug, Default)]
pub struct NeighbourSet {
    pub index: Neighbours,
    /// The first vertex that belongs as a matter of solver.
    first: usize,
    /// The first of those that is not in the index yet.
    next: usize,
    /// For each vertex before `first`, whether it belongs.
    is_added: Vec<bool>,
}

impl NeighbourSet {
    pub fn first(&self) -> usize {
        self.first
    }

    pub fn restart(&mut self, first: usize) {
        self.index.clear();
        self.is_added.clear();
        (self.first, self.next) = (first, first);
    }

    /// Takes in the new vertices. The roadmap must be up to date.
    pub fn update<S: Space>(
        &mut self,
        roadmap: &LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        while self.next < roadmap.vertices.len() {
            let vertex = VertexId::at(self.next);
            self.index.insert(vertex, roadmap.coordinates.point(vertex));
            self.next += 1;
            query.tick()?;
        }
        Ok(())
    }

    /// Makes sure that a vertex belongs, however early it is.
    pub fn include(&mut self, vertex: VertexId, point: &[f32]) {
        if vertex.index() < self.first {
            self.is_added.resize(self.first, false);
            if !std::mem::replace(&mut self.is_added[vertex.index()], true) {
                self.index.insert(vertex, point);
            }
        }
    }
}
