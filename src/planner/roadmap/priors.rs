//! What the planner believes about edges that it has not checked yet.

use super::vertices::Vertices;
use crate::Result;
use crate::graph::{ArcId, EdgeId, VertexId};
use crate::prior::{self, Count, Counts, Hazards};
use crate::search::{LazyGraph, Step, Verdict};
use crate::space::{Space, probe};

/// Gives the prior of an edge from the ids and states of its ends, or `None` to leave it to the
/// planner.
pub type PriorFn<State> =
    Box<dyn FnMut([VertexId; 2], &State, &State) -> Result<Option<f64>> + Send>;

/// Why an edge was made. The kinds fail at very different rates, so each is learned apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeKind {
    /// From a tree to a state placed near it.
    Extension,
    /// Between the two trees.
    Connect,
    /// Between neighbours.
    Neighbour,
}

/// What is noted of each edge once the roadmap grows.
#[derive(Clone, Copy, Debug)]
pub struct EdgeInfo {
    /// Its length in the embedding, as a share of the extent.
    pub reach: f32,
    pub segments: u32,
    pub kind: EdgeKind,
}

pub struct Priors<State> {
    pub custom: Option<PriorFn<State>>,
    /// Verdicts from earlier worlds.
    pub history: Counts,
    /// Empty while only a given roadmap is searched.
    pub edges: Vec<EdgeInfo>,
    pub hazards: [Hazards; 3],
}

impl<State> Priors<State> {
    pub fn new(custom: Option<PriorFn<State>>) -> Self {
        Self {
            custom,
            history: Counts::default(),
            edges: Vec::new(),
            hazards: Default::default(),
        }
    }

    /// Keeps what is known of the first `given` edges, and of the others that `kept` lists in order.
    pub fn retain(&mut self, given: usize, kept: &[EdgeId]) {
        let infos: Vec<_> = kept
            .iter()
            .map_while(|edge| self.edges.get(edge.index()).copied())
            .collect();
        let counts: Vec<_> = kept.iter().map(|&edge| self.history.get(edge)).collect();
        self.edges.truncate(given);
        self.edges.extend(infos);
        self.history.truncate(given);
        for (rank, count) in counts.into_iter().enumerate() {
            self.history.add(EdgeId::at(given + rank), count);
        }
        self.hazards = Default::default();
    }

    pub fn prior<S: Space<State = State>>(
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

        if let Some(info) = self.edges.get(edge.index()) {
            let rounds = if vertices.properties.discrete_motions {
                probe::rounds(info.segments).end
            } else {
                1
            };
            let learned = self.hazards[info.kind as usize].prior(info.reach, step.probes..rounds);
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
pub fn count_verdicts(graph: &LazyGraph, counts: &mut Counts) {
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
