//! The priors that a study's searches read.

use crate::graph::{ArcId, EdgeId, Roadmap, single};
use crate::prior::from_neighbours;
use crate::search::{LazyGraph, Verdict};

/// A roadmap's priors at one moment, which threads read without taking its lock.
#[derive(Default)]
pub struct Priors(Vec<Option<f32>>);

impl Priors {
    pub fn new(roadmap: &Roadmap) -> Self {
        let edges = roadmap.graph().edges();
        Self(edges.map(|(id, _)| roadmap.prior(id).map(single)).collect())
    }

    /// As in the planner, an edge with no history takes after its neighbours.
    pub fn of(&self, edge: EdgeId, found: &LazyGraph) -> f64 {
        let counted = |edge: EdgeId| self.0.get(edge.index())?.map(f64::from);
        let known = |arc: ArcId| match found.verdict(arc.edge().forward()) {
            Verdict::Free => Some(1.0),
            Verdict::Blocked => Some(0.0),
            Verdict::Unknown => counted(arc.edge()),
        };
        counted(edge).unwrap_or_else(|| from_neighbours(found.graph(), edge, known))
    }
}
