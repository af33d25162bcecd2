//! A graph whose vertices are states, with what is known of its edges.

use std::sync::Arc;

use parking_lot::{RwLock, RwLockReadGuard};

use super::{Counts, Edge, EdgeId, Graph, VertexId};
use crate::error::{Result, require};

/// A graph whose vertices are states, with optional priors and counted verdicts on its edges.
///
/// Put it in an [`Arc`] to share it between planners on several threads. They copy nothing,
/// and each can [add its counts](Self::add_counts) while the others search.
///
/// ```
/// let mut roadmap = gls::graph::Roadmap::new(2);
/// let a = roadmap.add_state(&[0.0, 0.0])?;
/// let b = roadmap.add_state(&[3.0, 4.0])?;
/// let edge = roadmap.add_edge(a, b, 5.0)?;
/// roadmap.set_prior(edge, 0.25)?;
/// assert_eq!(roadmap.prior(edge), Some(0.25));
/// # Ok::<(), gls::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Roadmap {
    dimension: usize,
    reals: Vec<f64>,
    graph: Arc<Graph>,
    /// NaN, or past the end, where none was given.
    priors: Vec<f32>,
    counts: RwLock<Counts>,
}

impl Clone for Roadmap {
    fn clone(&self) -> Self {
        Self {
            dimension: self.dimension,
            reals: self.reals.clone(),
            graph: Arc::clone(&self.graph),
            priors: self.priors.clone(),
            counts: RwLock::new(self.counts().clone()),
        }
    }
}

impl Roadmap {
    /// An empty roadmap whose states have `dimension` reals each. With 0 the states are kept
    /// elsewhere, or there are none.
    #[must_use]
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            ..Self::default()
        }
    }

    /// The number of reals in a state.
    #[must_use]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The vertices and edges.
    #[must_use]
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    /// The reals of a vertex's state; none if there is no such vertex.
    #[must_use]
    pub fn state(&self, vertex: VertexId) -> &[f64] {
        let start = vertex.index() * self.dimension;
        self.reals.get(start..start + self.dimension).unwrap_or(&[])
    }

    /// Adds a vertex.
    ///
    /// # Errors
    /// If the state has the wrong size or a value that is not finite, or the graph is full.
    pub fn add_state(&mut self, reals: &[f64]) -> Result<VertexId> {
        let (found, wanted) = (reals.len(), self.dimension);
        require!(
            found == wanted,
            "the state has {found} values, but {wanted} are needed"
        );
        require!(
            reals.iter().all(|real| real.is_finite()),
            "the state {reals:?} has a value that is not finite"
        );
        let vertex = Arc::make_mut(&mut self.graph).add_vertex()?;
        self.reals.extend_from_slice(reals);
        Ok(vertex)
    }

    /// Adds an edge that can be travelled both ways.
    ///
    /// # Errors
    /// As [`Graph::insert`].
    pub fn add_edge(&mut self, from: VertexId, to: VertexId, length: f64) -> Result<EdgeId> {
        Arc::make_mut(&mut self.graph).add_edge(from, to, length)
    }

    /// Adds an edge, directed or not.
    ///
    /// # Errors
    /// As [`Graph::insert`].
    pub fn insert(&mut self, edge: Edge) -> Result<EdgeId> {
        Arc::make_mut(&mut self.graph).insert(edge)
    }

    /// As [`Graph::insert_unlisted`].
    pub(crate) fn insert_unlisted(&mut self, edge: Edge) -> Result<EdgeId> {
        Arc::make_mut(&mut self.graph).insert_unlisted(edge)
    }

    /// Gives the probability that an edge is free. It is kept in single precision.
    ///
    /// # Errors
    /// If there is no such edge, or `prior` is not between 0 and 1.
    pub fn set_prior(&mut self, edge: EdgeId, prior: f64) -> Result<()> {
        require!(
            edge.index() < self.graph.edge_count(),
            "there is no edge {}",
            edge.0
        );
        require!(
            (0.0..=1.0).contains(&prior),
            "the prior {prior} is not between 0 and 1"
        );
        if self.priors.len() <= edge.index() {
            self.priors.resize(edge.index() + 1, f32::NAN);
        }
        self.priors[edge.index()] = super::single(prior);
        Ok(())
    }

    /// The prior that was [given](Self::set_prior) for an edge, if any.
    #[must_use]
    pub fn given_prior(&self, edge: EdgeId) -> Option<f64> {
        let prior = *self.priors.get(edge.index())?;
        (!prior.is_nan()).then_some(f64::from(prior))
    }

    /// The probability that an edge is free, from its given prior and its counts; `None` if it
    /// has neither.
    #[must_use]
    pub fn prior(&self, edge: EdgeId) -> Option<f64> {
        self.counts().get(edge).prior(self.given_prior(edge))
    }

    /// The counted verdicts. [`Self::add_counts`] waits while this guard lives.
    pub fn counts(&self) -> RwLockReadGuard<'_, Counts> {
        self.counts.read_recursive()
    }

    /// Adds counts that were made on this roadmap.
    ///
    /// # Errors
    /// If they count an edge that the roadmap does not have.
    pub fn add_counts(&self, counts: &Counts) -> Result<()> {
        let (counted, edges) = (counts.len(), self.graph.edge_count());
        require!(
            counted <= edges,
            "the counts cover {counted} edges, but the roadmap has {edges}"
        );
        self.counts.write().merge(counts);
        Ok(())
    }

    /// Adds the counts of another copy of this roadmap.
    ///
    /// # Errors
    /// If the two differ in a state or an edge. The message names the first difference.
    pub fn merge(&self, other: &Self) -> Result<()> {
        let size = |map: &Self| (map.graph.vertex_count(), map.graph.edge_count());
        let ((vertices, edges), (other_vertices, other_edges)) = (size(self), size(other));
        require!(
            size(self) == size(other),
            "the roadmaps differ: one has {vertices} vertices and {edges} edges, \
             the other {other_vertices} and {other_edges}"
        );
        for vertex in (0..vertices).map(VertexId::at) {
            let same = self.state(vertex) == other.state(vertex);
            require!(
                same,
                "the roadmaps differ in the state of vertex {}",
                vertex.0
            );
        }
        for (mine, theirs) in self.graph.edges().zip(other.graph.edges()) {
            require!(mine == theirs, "the roadmaps differ in edge {}", mine.0.0);
        }
        // A copy, so that no lock is held when the two are one.
        let counts = other.counts().clone();
        self.add_counts(&counts)
    }

    /// Frees all slack; see [`Graph::shrink_to_fit`].
    pub fn shrink_to_fit(&mut self) {
        Arc::make_mut(&mut self.graph).shrink_to_fit();
        self.reals.shrink_to_fit();
        self.priors.shrink_to_fit();
    }
}
