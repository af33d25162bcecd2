//! What the planner believes about edges that it has not checked yet.

use super::vertices::Vertices;
use super::{Space, probe};
use crate::Result;
use crate::graph::{ArcId, EdgeId, VertexId};
use crate::prior::{self, Count, Counts, Hazards};
use crate::search::{LazyGraph, Step, Verdict};

/// Gives the prior of an edge from the ids and states of its ends, or `None` to leave it to the
/// planner.
pub type PriorFn<State> =
    Box<dyn FnMut([VertexId; 2], &State, &State) -> Result<Option<f64>> + Send>;

/// Why an edge was made. The kinds fail at very different rates, so each is learned apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// From a tree to a state placed near it.
    Branch,
    /// Between the two trees.
    Bridge,
    /// Between neighbours.
    Mesh,
}

/// What is noted of each edge once the roadmap grows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// Its length in the embedding, as a share of the extent.
    pub(super) reach: f32,
    pub(super) segments: u32,
    pub(super) kind: Kind,
}

pub(super) struct Experience<State> {
    pub(super) custom: Option<PriorFn<State>>,
    /// Verdicts from earlier worlds.
    pub(super) history: Counts,
    /// Empty while only a given roadmap is searched.
    pub(super) shapes: Vec<Shape>,
    pub(super) hazards: [Hazards; 3],
}

impl<State> Experience<State> {
    pub(super) fn new(custom: Option<PriorFn<State>>) -> Self {
        Self {
            custom,
            history: Counts::default(),
            shapes: Vec::new(),
            hazards: Default::default(),
        }
    }

    pub(super) fn prior<S: Space<State = State>>(
        &mut self,
        step: &Step,
        graph: &LazyGraph,
        vertices: &Vertices<S>,
    ) -> Result<f64> {
        let edge = step.arc.edge();
        let mut stated = None;
        if let Some(custom) = &mut self.custom {
            let ends = (step.from, step.to);
            stated = vertices.with_states(ends, |from, to| custom(ends.into(), from, to))?;
        }
        let given = vertices.given.as_deref();
        let counts = given.map(crate::graph::Roadmap::counts);
        let count = |edge| {
            self.history.get(edge).plus(
                counts
                    .as_ref()
                    .map_or(Count::default(), |counts| counts.get(edge)),
            )
        };
        let stated = stated.or_else(|| given?.given_prior(edge));

        if let Some(shape) = self.shapes.get(edge.index()) {
            let rounds = if vertices.properties.discrete_motions {
                probe::rounds(shape.segments).end
            } else {
                1
            };
            let learned = self.hazards[shape.kind as usize].prior(shape.reach, step.probes..rounds);
            let prior = count(edge)
                .prior(stated.or(Some(learned)))
                .unwrap_or(learned);
            return Ok(if step.probes > 0 {
                prior.max(learned)
            } else {
                prior
            });
        }
        Ok(count(edge).prior(stated).unwrap_or_else(|| {
            prior::from_neighbours(graph.graph(), edge, |arc| match verdict(graph, arc) {
                Some(free) => Some(f64::from(u8::from(free))),
                None => count(arc.edge()).prior(given?.given_prior(arc.edge())),
            })
        }))
    }
}

/// Whether an edge is free, if that is known in either direction of travel.
fn verdict(graph: &LazyGraph, arc: ArcId) -> Option<bool> {
    let forward = arc.edge().forward();
    match (graph.verdict(forward), graph.verdict(forward.reversed())) {
        (Verdict::Unknown, Verdict::Unknown) => None,
        (Verdict::Unknown, Verdict::Blocked) => {
            (!graph.graph().edge_at(arc.edge()).directed).then_some(false)
        }
        (Verdict::Free, _) | (Verdict::Unknown, Verdict::Free) => Some(true),
        (Verdict::Blocked, _) => Some(false),
    }
}

/// Adds this world's verdicts to `counts`, each edge's once.
pub(super) fn count_verdicts(graph: &LazyGraph, counts: &mut Counts) {
    let mut edges: Vec<EdgeId> = graph
        .evaluated()
        .iter()
        .chain(graph.touched())
        .map(|arc| arc.edge())
        .collect();
    edges.sort_unstable();
    edges.dedup();
    for edge in edges.into_iter().rev() {
        if let Some(free) = verdict(graph, edge.forward()) {
            counts.record(edge, free);
        }
    }
}
