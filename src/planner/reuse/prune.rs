//! Drops the vertices that old queries have left, so that a planner can run for ever.

use crate::Result;
use crate::graph::{Edge, EdgeId, VertexId};
use crate::planner::roadmap::{LazyRoadmap, Memory};
use crate::search::Verdict;
use crate::space::Space;

/// Which of the planner's own vertices stay. The given ones always do.
pub struct Pruning {
    given: usize,
    kept: Vec<VertexId>,
}

impl Pruning {
    pub fn keep<S: Space>(
        roadmap: &LazyRoadmap<S>,
        vertices: impl Iterator<Item = VertexId>,
    ) -> Self {
        let given = roadmap.vertices.given_count();
        let mut kept: Vec<_> = vertices.filter(|vertex| vertex.index() >= given).collect();
        kept.sort_unstable();
        kept.dedup();
        Self { given, kept }
    }

    /// The new id of a vertex that stays.
    pub fn renumber(&self, vertex: VertexId) -> Option<VertexId> {
        if vertex.index() < self.given {
            return Some(vertex);
        }
        self.kept
            .binary_search(&vertex)
            .ok()
            .map(|rank| VertexId::at(self.given + rank))
    }

    /// Drops the other vertices. The edges that stay keep their verdicts and their history.
    pub fn apply<S: Space>(&self, roadmap: &mut LazyRoadmap<S>) -> Result<()> {
        let mut graph = roadmap.given_graph();
        graph.set_one_way(roadmap.graph.is_one_way());
        let given_edges = graph.graph().edge_count();
        for _ in &self.kept {
            graph.add_vertex()?;
        }
        // The old id of each of the planner's own edges that stays.
        let mut edges = Vec::new();
        for id in (given_edges..roadmap.size().1).map(EdgeId::at) {
            let edge = roadmap.graph.graph().edge_at(id);
            if let (Some(from), Some(to)) = (self.renumber(edge.from), self.renumber(edge.to)) {
                graph.insert(Edge { from, to, ..edge })?;
                edges.push(id);
            }
        }
        let old_checks = std::mem::take(&mut roadmap.checks);
        for &arc in roadmap.graph.evaluated() {
            let edge = match edges.binary_search(&arc.edge()) {
                Ok(rank) => EdgeId::at(given_edges + rank),
                Err(_) if arc.edge().index() < given_edges => arc.edge(),
                Err(_) => continue,
            };
            let new = if arc.is_forward() {
                edge.forward()
            } else {
                edge.forward().reversed()
            };
            graph.record(new, roadmap.graph.verdict(arc) == Verdict::Free);
            roadmap.checks.set(new, old_checks.get(arc));
            roadmap
                .checks
                .set(new.reversed(), old_checks.get(arc.reversed()));
        }
        roadmap.graph = graph;
        let Memory { vertices, arcs } = &mut roadmap.memory;
        vertices.retain(|vertex, _| vertex.index() < self.given);
        arcs.retain(|arc, _| arc.edge().index() < given_edges);
        roadmap.priors.retain(given_edges, &edges);
        roadmap.coordinates.retain(self.given, &self.kept);
        roadmap.vertices.retain(&self.kept);
        Ok(())
    }
}
