//! The roadmap that the planner keeps: its vertices and edges, their verdicts and their priors.

mod chart;
mod checks;
mod coordinates;
mod directions;
mod embedding;
mod endpoints;
mod generate;
mod memory;
mod neighbour_set;
mod priors;
mod vertices;

pub use chart::Chart;
pub use checks::{Checks, Depth};
pub use coordinates::{Coordinates, apart};
pub use directions::Directions;
pub use endpoints::{Admission, EndVertices, Endpoint, Endpoints, FEW_ENDS};
pub use generate::{Connection, Sampling, generate, optimal_count};
pub use memory::Memory;
pub use neighbour_set::NeighbourSet;
pub use priors::{EdgeInfo, EdgeKind, PriorFn, Priors, count_verdicts};
pub use vertices::Vertices;

use std::sync::Arc;

use crate::error::{Result, require};
use crate::graph::{ArcId, Edge, EdgeId, Graph, Neighbours, VertexId};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::search::{LazyGraph, Verdict};
use crate::space::{Finding, Space};

/// The planner adds at most this many edges for each vertex that `max_vertices` allows.
const EDGES_PER_VERTEX: usize = 10;

/// The parameters `range`, `max_nearest_neighbors` and `max_vertices`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub range: f64,
    pub neighbours: usize,
    pub vertices: usize,
    /// The starts and goals that the query has listed, beyond two. They take no room.
    pub ends: usize,
}

pub struct LazyRoadmap<S: Space> {
    // This holds states, so it is dropped before `vertices`, which holds the space.
    pub coordinates: Coordinates<S::State>,
    pub vertices: Vertices<S>,
    pub graph: LazyGraph,
    pub priors: Priors<S::State>,
    pub checks: Checks,
    pub memory: Memory,
    pub directions: Directions,
    /// Whether edges have been marked as blocked only because this query finds them too dear.
    pub has_cost_verdicts: bool,
    pub limits: Limits,
    /// Whether an edge has been left out because of the parameter `range`.
    pub range_exceeded: bool,
    near: Vec<(VertexId, f32)>,
}

impl<S: Space> LazyRoadmap<S> {
    pub fn new(space: S) -> Self {
        Self {
            coordinates: Coordinates::default(),
            vertices: Vertices::new(space),
            graph: LazyGraph::new(Arc::default()),
            priors: Priors::new(None),
            checks: Checks::default(),
            memory: Memory::default(),
            directions: Directions::default(),
            has_cost_verdicts: false,
            limits: Limits::default(),
            range_exceeded: false,
            near: Vec::new(),
        }
    }

    /// Goes back to the given roadmap, or to none.
    pub fn clear(&mut self) {
        self.coordinates = Coordinates::default();
        self.priors = Priors::new(self.priors.custom.take());
        self.vertices.clear();
        (self.checks, self.directions, self.has_cost_verdicts) = Default::default();
        (self.graph, self.memory) = (self.given_graph(), Memory::default());
    }

    /// The given roadmap's graph, with no verdicts.
    pub fn given_graph(&self) -> LazyGraph {
        let given = self.vertices.given.as_ref();
        LazyGraph::new(given.map(|given| given.graph().clone()).unwrap_or_default())
    }

    /// As [`Self::forget_verdicts`], where only the obstacles may have changed. If the space can
    /// tell how, the verdicts are remembered.
    pub fn change_world(&mut self) {
        let mut memory = std::mem::take(&mut self.memory);
        if let Some(revision) = self
            .vertices
            .properties
            .revision
            .filter(|_| !self.has_cost_verdicts)
        {
            let finding = |verdict| Finding {
                free: verdict == Verdict::Free,
                revision,
            };
            // Most of the planner's own vertices are never used again, and are soon checked if they are.
            let given = (self.vertices.judged().iter())
                .filter(|it| it.index() < self.vertices.given_count());
            let ends = (self.graph.evaluated().iter())
                .flat_map(|&arc| <[_; 2]>::from(self.graph.graph().ends(arc)));
            for vertex in given.copied().chain(ends) {
                if let verdict @ (Verdict::Free | Verdict::Blocked) = self.vertices.verdict(vertex)
                {
                    memory.vertices.insert(vertex, finding(verdict));
                }
            }
            for &arc in self.graph.evaluated() {
                // An edge that is blocked through an end says nothing of the motion.
                let (from, to) = self.graph.graph().ends(arc);
                if [from, to].map(|end| self.vertices.verdict(end)) == [Verdict::Free; 2] {
                    memory.arcs.remove(&arc.reversed());
                    memory.arcs.insert(
                        arc,
                        (finding(self.graph.verdict(arc)), self.checks.get(arc)),
                    );
                }
            }
        }
        self.forget_verdicts();
        self.memory = memory;
    }

    /// Takes an arc that was free for free again, with its ends, if no change can have touched it.
    pub fn recollect(&mut self, arc: ArcId) -> Result<()> {
        if self.memory.was_free(arc) {
            let (from, to) = self.graph.graph().ends(arc);
            let (space, start, end) = self.vertices.pair(from, to)?;
            if let Some((_, depth)) = self.memory.arc((arc, false), space, (start, end))? {
                self.vertices.judge(from, true);
                self.vertices.judge(to, true);
                self.pass(arc, depth);
            }
        }
        Ok(())
    }

    /// Turns all verdicts into priors.
    pub fn forget_verdicts(&mut self) {
        self.memory = Memory::default();
        if !std::mem::take(&mut self.has_cost_verdicts) {
            count_verdicts(&self.graph, &mut self.priors.history);
        }
        self.graph.forget();
        self.vertices.forget_verdicts();
        self.coordinates.collisions.clear();
        self.checks.forget();
    }

    /// Shares verdicts between directions, or stops doing so, under the parameter `one_way`.
    /// Returns whether that is a change, which drops the verdicts of the edges.
    pub fn settle_directions(&mut self, one_way: Option<bool>) -> bool {
        let Vertices {
            properties, given, ..
        } = &self.vertices;
        let one_way = self
            .directions
            .are_apart(properties, one_way, given.is_some());
        let is_change = self.graph.is_one_way() != one_way;
        if is_change {
            self.graph.set_one_way(one_way);
            self.checks.forget();
            self.memory = Memory::default();
        }
        is_change
    }

    /// Whether one edge serves both directions.
    pub fn is_symmetric(&self) -> bool {
        self.vertices.properties.symmetric && !self.directions.differ_in_length
    }

    /// The numbers of vertices and edges.
    pub fn size(&self) -> (usize, usize) {
        (self.vertices.len(), self.graph.graph().edge_count())
    }

    /// How much of `max_vertices` the planner's own vertices or edges have used.
    pub fn used_room(&self) -> usize {
        let given = self
            .vertices
            .given
            .as_ref()
            .map_or(0, |given| given.graph().edge_count());
        let (vertices, edges) = self.size();
        (vertices - self.vertices.given_count()).max((edges - given) / EDGES_PER_VERTEX)
    }

    /// Whether the roadmap has reached the size at which it stops growing.
    pub fn is_full(&self) -> bool {
        self.used_room() >= self.limits.vertices + self.limits.ends
    }

    /// Adds a vertex whose state is known to be valid.
    pub fn add_vertex(&mut self, state: S::State) -> Result<VertexId> {
        require!(
            self.vertices.len() < Graph::MAX_VERTICES,
            "the roadmap can hold no more vertices"
        );
        self.vertices.add(state)?;
        self.graph.add_vertex()
    }

    /// Adds an edge that can be travelled from `from` to `to`, and back if the space is
    /// symmetric.
    pub fn add_edge(&mut self, from: VertexId, to: VertexId, weight: f64) -> Result<EdgeId> {
        self.graph.insert(Edge {
            from,
            to,
            weight,
            directed: !self.is_symmetric(),
        })
    }

    /// The arc from `from` to `to`, blocked or not.
    pub fn arc(&self, from: VertexId, to: VertexId) -> Option<ArcId> {
        let graph = self.graph.graph();
        let leads = |&(other, arc): &(VertexId, ArcId)| {
            other == to && (arc.is_forward() || !graph.edge_at(arc.edge()).directed)
        };
        graph.neighbours(from).find(leads).map(|it| it.1)
    }

    /// Takes note that an arc has passed its checks up to a depth. Returns whether that makes it
    /// known to be free.
    pub fn pass(&mut self, arc: ArcId, depth: Depth) -> bool {
        self.checks.set(arc, depth);
        let is_news = depth >= Depth::CHECKED && !self.graph.is_free(arc);
        if is_news {
            self.graph.record(arc, true);
        }
        is_news
    }

    /// Gives coordinates to the vertices, and priors to the edges, that lack them.
    pub fn update(&mut self, query: &mut ActiveQuery<S::State>) -> Flow<()> {
        if self.coordinates.survey(&mut self.vertices, query)? && self.is_symmetric() {
            self.directions.differ_in_length = true;
            return Err(Break::Stale);
        }
        self.coordinates.update(&self.vertices, query)?;
        while self.priors.edges.len() < self.graph.graph().edge_count() {
            let (from, to) = self
                .graph
                .graph()
                .ends(EdgeId::at(self.priors.edges.len()).forward());
            self.priors
                .edges
                .push(self.info(from, to, EdgeKind::Neighbour)?);
            query.tick()?;
        }
        Ok(())
    }

    fn info(&self, from: VertexId, to: VertexId, kind: EdgeKind) -> Result<EdgeInfo> {
        let segments = self.vertices.with_states((from, to), |from, to| {
            self.vertices.space.segments(from, to)
        })?;
        Ok(EdgeInfo {
            reach: self.coordinates.reach(from, to),
            segments,
            kind,
        })
    }

    /// Adds a valid state, with its coordinates. It must be [up to date](Self::update).
    pub fn add(&mut self, state: S::State) -> Result<VertexId> {
        let vertex = self.add_vertex(state)?;
        self.coordinates.place_next(&self.vertices)?;
        Ok(vertex)
    }

    /// Joins two vertices both ways, unless they are joined already or too far apart. It must be
    /// [up to date](Self::update).
    pub fn link(&mut self, a: VertexId, b: VertexId, kind: EdgeKind) -> Result<()> {
        let ways = if self.is_symmetric() { 1 } else { 2 };
        for &(from, to) in &[(a, b), (b, a)][..ways] {
            if from == to || self.arc(from, to).is_some() {
                continue;
            }
            let length = self.vertices.distance(from, to)?;
            if self.limits.range > 0.0 && length > self.limits.range {
                self.range_exceeded = true;
            } else if length.is_finite() {
                self.join_by(from, to, length, kind)?;
            }
        }
        Ok(())
    }

    /// Adds an edge, whatever is there. It must be [up to date](Self::update).
    pub fn join(&mut self, from: VertexId, to: VertexId, kind: EdgeKind) -> Result<ArcId> {
        self.join_by(from, to, self.vertices.distance(from, to)?, kind)
    }

    fn join_by(
        &mut self,
        from: VertexId,
        to: VertexId,
        length: f64,
        kind: EdgeKind,
    ) -> Result<ArcId> {
        let info = self.info(from, to, kind)?;
        let edge = self.add_edge(from, to, length)?;
        self.priors.edges.push(info);
        Ok(edge.forward())
    }

    /// Joins a vertex to the `count` nearest others in `index` that are not known to be blocked.
    pub fn link_nearest(
        &mut self,
        index: &mut Neighbours,
        vertex: VertexId,
        count: usize,
        kind: impl Fn(VertexId) -> EdgeKind,
    ) -> Result<()> {
        let count = match self.limits.neighbours {
            0 => count,
            most => count.min(most),
        };
        let point = self.coordinates.point(vertex);
        let accept = |other| other != vertex && self.vertices.verdict(other) != Verdict::Blocked;
        index.k_nearest(point, count, accept, &mut self.near);
        (0..self.near.len()).try_for_each(|rank| {
            let other = self.near[rank].0;
            self.link(vertex, other, kind(other))
        })
    }
}
