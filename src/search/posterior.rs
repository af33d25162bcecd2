//! Priors that follow what the query has seen.
//!
//! It is logistic regression, learned online. The log-odds that an edge is blocked are those of
//! its prior times a slope, plus an offset for each of its ends. A verdict moves the offsets
//! around its edge by how much it surprised, so a blocked edge makes its neighbours suspect.

use super::Step;
use crate::graph::{Graph, VertexId, single};

/// No prior is taken as more certain than this.
const LEAST_DOUBT: f64 = 1e-4;
/// Priors are believed this far at first: they average over worlds, and this is one of them.
const FIRST_SLOPE: f64 = 0.6;
/// How fast the slope is learned.
const SLOPE_RATE: f64 = 0.05;
/// What a complete surprise adds to the offsets of all the neighbours of an end together.
const EVIDENCE: f64 = 6.0;
/// An end with fewer neighbours than this gives each no more for it.
const LEAST_DEGREE: usize = 14;

#[derive(Clone, Debug)]
pub(super) struct Posterior {
    /// For each vertex; empty before the query's first verdict.
    offsets: Vec<f32>,
    /// How far the priors are believed, from 0 to 1. It lasts from query to query.
    slope: f64,
}

impl Default for Posterior {
    fn default() -> Self {
        Self {
            offsets: Vec::new(),
            slope: FIRST_SLOPE,
        }
    }
}

impl Posterior {
    pub(super) fn clear_query(&mut self) {
        self.offsets = Vec::new();
    }

    /// A prior, drawn towards one half as far as priors have proved wrong.
    pub(super) fn calibrate(&self, prior: f64) -> f64 {
        let prior = prior.clamp(LEAST_DOUBT, 1.0 - LEAST_DOUBT);
        1.0 / (1.0 + f64::from(single((1.0 - prior) / prior).powf(single(self.slope))))
    }

    /// The probability that the edge between two vertices is free, from its calibrated prior.
    #[inline]
    pub(super) fn of(&self, prior: f32, ends: [VertexId; 2]) -> f32 {
        match ends.map(|end| self.offsets.get(end.index())) {
            [Some(a), Some(b)] if a + b != 0.0 => {
                prior / (prior + (1.0 - prior) * (a + b).clamp(-20.0, 20.0).exp())
            }
            _ => prior,
        }
    }

    /// Learns from the verdict on `step`, which holds the posterior. `prior` is calibrated.
    pub(super) fn learn(&mut self, step: &Step, prior: f64, free: bool, graph: &Graph) {
        // Zeroed memory costs nothing until it is touched.
        if self.offsets.is_empty() {
            self.offsets = vec![0.0; graph.vertex_count()];
        }
        self.offsets.resize(graph.vertex_count(), 0.0);
        let surprise = step.prior - f64::from(u8::from(free));
        let log_odds = ((1.0 - prior) / prior).ln().clamp(-2.0, 2.0);
        self.slope = (self.slope * (1.0 + SLOPE_RATE * surprise * log_odds)).clamp(0.05, 1.0);
        for end in [step.from, step.to] {
            let degree = graph.neighbours(end).count().max(LEAST_DEGREE);
            let share = single(EVIDENCE * surprise / degree as f64);
            for (other, _) in graph.neighbours(end) {
                self.offsets[other.index()] += share;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::graph::EdgeId;
    use crate::search::LazyGraph;

    #[test]
    fn a_blocked_edge_casts_doubt_on_its_neighbours_and_on_confident_priors() {
        let mut chain = Graph::with_vertices(6).unwrap();
        for from in 0..5 {
            chain
                .add_edge(VertexId(from), VertexId(from + 1), 1.0)
                .unwrap();
        }
        let graph = LazyGraph::new(Arc::new(chain));
        let mut posterior = Posterior::default();
        let prior = posterior.calibrate(0.99);
        let step = Step {
            prior,
            ..graph.step(EdgeId(0).forward())
        };
        posterior.learn(&step, prior, false, graph.graph());
        let [near, far] = [[1, 2], [4, 5]].map(|ends| posterior.of(0.75, ends.map(VertexId)));
        assert!(near < 0.7 && (far - 0.75).abs() < 1e-6);
        assert!(posterior.calibrate(0.99) < prior);
    }
}
