//! What the search for the shortest path minimises, and how it settles ties.

use super::LazyGraph;
use super::tree::Measure;
use crate::graph::{ArcId, VertexId};

/// Rounding may make the estimated cost of a shortest path exceed its cost by this share.
pub(super) const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub(super) struct Costs {
    /// One for each arc, in place of the edges' weights; empty to use those.
    pub(super) arcs: Vec<f64>,
    pub(super) estimates: Vec<f64>,
    pub(super) is_goal: Vec<bool>,
    /// Whether the path must not depend on the order of the checks.
    pub(super) breaks_ties: bool,
}

impl Measure for Costs {
    const REOPENS: bool = true;

    #[inline]
    fn weight(&self, graph: &LazyGraph, arc: ArcId) -> f64 {
        self.arcs
            .get(arc.index())
            .copied()
            .unwrap_or_else(|| graph.graph().weight(arc.edge()))
    }

    #[inline]
    fn estimate(&self, vertex: VertexId) -> f64 {
        self.estimates[vertex.index()]
    }

    #[inline]
    fn breaks_ties(&self) -> bool {
        self.breaks_ties
    }

    /// Where ties go by id every arc costs something, or they could close a cycle of parents.
    #[inline]
    fn cost_after(&self, cost: f64, graph: &LazyGraph, arc: ArcId) -> f64 {
        let sum = cost + self.weight(graph, arc);
        if sum <= cost && self.breaks_ties {
            cost.next_up()
        } else {
            sum
        }
    }

    /// Where ties go by id a goal comes after every leaf that could tie with it.
    #[inline]
    fn key(&self, vertex: VertexId, cost: f64) -> f64 {
        let key = cost + self.estimate(vertex);
        if self.breaks_ties && self.is_goal[vertex.index()] {
            key + key * ROUNDING + f64::MIN_POSITIVE
        } else {
            key
        }
    }
}
