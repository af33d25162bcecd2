//! One world's query on the roadmap, ready for any algorithm to solve.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::Result;

use super::priors::Priors;
use super::set::{Coverage, Guide, Query, Set, World};
use crate::graph::{Edge, Graph, VertexId};
use crate::search::{
    Evaluator, Heuristic, LazyGraph, Outcome, Search, Step, Strategy, graph_distance,
};

/// Verdicts as they are remembered.
const UNKNOWN: u8 = 0;
const FREE: u8 = 1;
const BLOCKED: u8 = 2;

pub struct Trial<'a> {
    set: &'a Set,
    priors: &'a Priors,
    pub world: Box<dyn World + 'a>,
    /// The roadmap's graph, with the start and the goal if it lacks them.
    pub graph: Arc<Graph>,
    pub ends: [VertexId; 2],
    /// The states of the vertices that were added.
    added: Vec<Vec<f64>>,
    estimates: Vec<f64>,
    /// The verdicts of earlier searches; empty if every search checks for itself.
    known: Vec<u8>,
    /// Those of the search in progress.
    evaluations: u64,
    /// How long each check sleeps, to stand for a slower checker.
    pub delay: Duration,
}

impl<'a> Trial<'a> {
    /// Loads a world. Each search pays for all its checks, so it can be timed.
    pub fn new(set: &'a Set, priors: &'a Priors, index: usize) -> Result<Self> {
        let mut trial = Self {
            set,
            priors,
            world: set.worlds.load(index)?,
            graph: Arc::clone(set.roadmap.graph()),
            ends: [VertexId(0); 2],
            added: Vec::new(),
            estimates: Vec::new(),
            known: Vec::new(),
            evaluations: 0,
            delay: Duration::ZERO,
        };
        trial.ends = match trial.world.query() {
            Query::Vertices(ends) => ends,
            Query::States(states) => trial.join(states)?,
        };
        let goal = trial.ends[1];
        let vertices = (0..trial.graph.vertex_count()).map(VertexId::at);
        let to_goal = |vertex| trial.world.distance(trial.state(vertex), trial.state(goal));
        trial.estimates = match set.guide {
            Guide::None => vertices.map(|_| 0.0).collect(),
            Guide::Distance => vertices.map(to_goal).collect(),
            Guide::Graph => graph_distance(&trial.graph, &[goal])?,
        };
        Ok(trial)
    }

    /// Makes searches share their verdicts, for when only the counts of their work matter.
    #[must_use]
    pub fn untimed(mut self) -> Self {
        self.known = vec![UNKNOWN; self.graph.edge_count()];
        self
    }

    /// Adds the start with edges out of it, and the goal with edges into it. Each reaches the
    /// set's radius, or its nearest few vertices if that is further.
    fn join(&mut self, states: [Vec<f64>; 2]) -> Result<[VertexId; 2]> {
        const LEAST: usize = 3;
        let mut graph = Graph::over(Arc::clone(&self.graph));
        let [start, goal] = [graph.add_vertex()?, graph.add_vertex()?];
        self.added = states.into();
        let others = || (0..start.index()).map(VertexId::at);
        let out = others().map(|other| (start, other)).collect::<Vec<_>>();
        let into = others().chain([start]).map(|other| (other, goal)).collect();
        for pairs in [out, into] {
            let edges = pairs.into_iter().map(|(from, to)| {
                let weight = self.world.distance(self.state(from), self.state(to));
                Edge {
                    from,
                    to,
                    weight,
                    directed: true,
                }
            });
            let mut edges: Vec<_> = edges.collect();
            let within = edges
                .iter()
                .filter(|edge| edge.weight <= self.set.radius)
                .count();
            edges.sort_by(|a, b| a.weight.total_cmp(&b.weight));
            for edge in edges.into_iter().take(within.max(LEAST)) {
                graph.insert(edge)?;
            }
        }
        self.graph = Arc::new(graph);
        Ok([start, goal])
    }

    pub fn state(&self, vertex: VertexId) -> &[f64] {
        let own = vertex
            .index()
            .checked_sub(self.set.roadmap.graph().vertex_count());
        own.map_or_else(|| self.set.roadmap.state(vertex), |own| &self.added[own])
    }

    /// Solves the query from scratch, checking edges only, as the paper does.
    pub fn solve(&mut self, strategy: Strategy) -> Result<Search> {
        let mut search = Search::new(Arc::clone(&self.graph), strategy);
        let estimate = |vertex: VertexId| self.estimates[vertex.index()];
        search.set_query(
            &self.ends[..1],
            &self.ends[1..],
            &Heuristic::Custom(&estimate),
        )?;
        search.record_rewires();
        self.evaluations = 0;
        search.run(self)?;
        Ok(search)
    }

    fn check(&self, step: &Step) -> u8 {
        // In the edge's own direction, so that rounding cannot give it two verdicts.
        let id = step.arc.edge();
        let (from, to) = self.graph.ends(id.forward());
        if self.world.is_free(id, self.state(from), self.state(to)) {
            FREE
        } else {
            BLOCKED
        }
    }

    fn recall(&self, step: &Step) -> u8 {
        let edge = step.arc.edge().index();
        match &self.set.coverage {
            Coverage::Static(shared) if edge < shared.len() => {
                if shared[edge].load(Relaxed) == UNKNOWN {
                    shared[edge].store(self.check(step), Relaxed);
                }
                shared[edge].load(Relaxed)
            }
            _ => self.check(step),
        }
    }
}

impl Evaluator for Trial<'_> {
    fn evaluate(&mut self, step: &Step) -> crate::Result<Outcome> {
        self.evaluations += 1;
        if !self.delay.is_zero() {
            std::thread::sleep(self.delay);
        }
        let edge = step.arc.edge().index();
        if self.known.get(edge) == Some(&UNKNOWN) {
            self.known[edge] = self.recall(step);
        }
        let verdict = self
            .known
            .get(edge)
            .copied()
            .unwrap_or_else(|| self.check(step));
        Ok(if verdict == FREE {
            Outcome::Free
        } else {
            Outcome::Blocked
        })
    }

    fn should_stop(&mut self) -> crate::Result<bool> {
        Ok(self.set.limit == Some(self.evaluations))
    }

    fn prior(&mut self, step: &Step, found: &LazyGraph) -> crate::Result<f64> {
        Ok(self.priors.of(step.arc.edge(), found))
    }
}
