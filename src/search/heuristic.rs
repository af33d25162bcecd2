//! Estimates of the cost that remains at a vertex.

use super::queue::Queue;
use crate::error::{Result, require};
use crate::graph::{ArcId, Graph, VertexId};

/// Guides a [`Search`](super::Search). It is computed for every vertex before the search
/// begins, so that the inner loops only look it up.
#[non_exhaustive]
pub enum Heuristic<'a> {
    /// None: the tree grows as in Dijkstra's algorithm.
    Zero,
    /// The distance to the nearest goal on the unevaluated graph.
    GraphDistance,
    /// Any estimate, such as the distance in the space. The path is the shortest if it never
    /// overestimates; it need not be consistent.
    Custom(&'a dyn Fn(VertexId) -> f64),
}

impl Heuristic<'_> {
    pub(super) fn estimates(&self, graph: &Graph, goals: &[VertexId]) -> Result<Vec<f64>> {
        let mut estimates = match self {
            Self::Zero => vec![0.0; graph.vertex_count()],
            Self::GraphDistance => graph_distance(graph, goals)?,
            Self::Custom(estimate) => (0..graph.vertex_count())
                .map(VertexId::at)
                .map(estimate)
                .collect(),
        };
        for (vertex, estimate) in estimates.iter().enumerate() {
            require!(
                *estimate >= 0.0,
                "the heuristic is {estimate} at vertex {vertex}; it must be 0 or more"
            );
        }
        for goal in goals {
            estimates[goal.index()] = 0.0;
        }
        Ok(estimates)
    }
}

/// For each vertex, the distance to the nearest goal if every edge were free. Compute it once
/// and pass it as [`Heuristic::Custom`] when many worlds share a graph and its goals.
///
/// # Errors
/// If a goal is no vertex of the graph.
pub fn graph_distance(graph: &Graph, goals: &[VertexId]) -> Result<Vec<f64>> {
    goals
        .iter()
        .try_for_each(|&goal| graph.check_vertex(goal))?;
    let mut sweep = Sweep::new(graph, goals.iter().map(|&goal| (goal, 0.0)));
    let cost = |arc: ArcId| {
        let edge = graph.edge_at(arc.edge());
        if edge.directed && !arc.is_forward() {
            f64::INFINITY
        } else {
            edge.weight
        }
    };
    while sweep.advance(graph, cost) {}
    Ok(sweep.distances)
}

/// Dijkstra's algorithm from the goals, one vertex at a time.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub(crate) distances: Vec<f64>,
    open: Queue,
}

impl Sweep {
    pub(crate) fn new(graph: &Graph, goals: impl Iterator<Item = (VertexId, f64)>) -> Self {
        let mut sweep = Self {
            distances: vec![f64::INFINITY; graph.vertex_count()],
            open: Queue::default(),
        };
        sweep.open.fit(graph.vertex_count());
        goals.for_each(|(goal, cost)| sweep.offer(goal, cost));
        sweep
    }

    #[inline]
    fn offer(&mut self, vertex: VertexId, distance: f64) {
        if distance < self.distances[vertex.index()] {
            self.distances[vertex.index()] = distance;
            self.open.lower(vertex, distance);
        }
    }

    /// Whether a vertex's distance is final.
    pub(crate) fn is_settled(&self, vertex: VertexId) -> bool {
        let least_open = self.open.first().map_or(f64::MAX, |first| first.1);
        self.distances[vertex.index()] <= least_open
    }

    /// Settles one more vertex. Returns false when none is left.
    pub(crate) fn advance(&mut self, graph: &Graph, cost: impl Fn(ArcId) -> f64) -> bool {
        let Some((vertex, distance)) = self.open.first() else {
            return false;
        };
        self.open.remove(vertex);
        for (other, arc) in graph.neighbours(vertex) {
            if distance < self.distances[other.index()] {
                self.offer(other, distance + cost(arc.reversed()));
            }
        }
        true
    }
}
