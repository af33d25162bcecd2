//! A weighted graph in flat arrays.

use std::sync::Arc;

use super::{ArcId, EdgeId, VertexId, narrow};
use crate::error::{Result, require};

/// An edge as it was added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// One end; the tail of a directed edge.
    pub from: VertexId,
    /// The other end; the head of a directed edge.
    pub to: VertexId,
    /// Finite, and not negative.
    pub weight: f64,
    /// Whether it can be travelled from `from` to `to` only.
    pub directed: bool,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    ends: [VertexId; 2],
    weight: f64,
}

/// An entry in a vertex's list. Every edge is listed at both of its ends, directed or not, so
/// that one list gives both successors and predecessors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) to: VertexId,
    /// The arc from the list's owner to `to`.
    pub(crate) arc: ArcId,
}

/// Where a vertex's list lies in the pool of links.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// A weighted graph whose edges may each be directed or not.
///
/// ```
/// use gls::graph::{Graph, VertexId};
///
/// let mut graph = Graph::with_vertices(2)?;
/// let edge = graph.add_edge(VertexId(0), VertexId(1), 2.5)?;
/// assert_eq!(graph.edge(edge).map(|edge| edge.weight), Some(2.5));
/// # Ok::<(), gls::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// A shared graph, itself without a base, that holds the first `base_edges` edges.
    base: Option<Arc<Graph>>,
    base_edges: usize,
    vertices: usize,
    records: Vec<Record>,
    directed: Vec<bool>,
    /// May be shorter than `vertices`: the rest have no links in this layer.
    spans: Vec<Span>,
    links: Vec<Link>,
}

impl Graph {
    /// The most vertices that a graph holds.
    pub const MAX_VERTICES: usize = 1 << 28;
    /// The most edges that a graph holds. It keeps the pool of links, slack included, within
    /// 32-bit offsets.
    pub const MAX_EDGES: usize = 1 << 28;

    /// A graph of `count` vertices and no edges.
    ///
    /// # Errors
    /// If `count` is above [`Self::MAX_VERTICES`].
    pub fn with_vertices(count: usize) -> Result<Self> {
        let limit = Self::MAX_VERTICES;
        require!(count <= limit, "a graph holds at most {limit} vertices");
        Ok(Self {
            vertices: count,
            ..Self::default()
        })
    }

    /// A graph that starts as `base` and can grow, without copying or changing `base`.
    pub(crate) fn over(base: Arc<Self>) -> Self {
        if base.base.is_some() {
            return Arc::unwrap_or_clone(base);
        }
        Self {
            base_edges: base.edge_count(),
            vertices: base.vertices,
            base: Some(base),
            ..Self::default()
        }
    }

    /// The number of vertices.
    #[must_use]
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges. An undirected edge counts once.
    #[must_use]
    pub fn edge_count(&self) -> usize {
        self.base_edges + self.records.len()
    }

    /// Adds a vertex.
    ///
    /// # Errors
    /// If the graph is full.
    pub fn add_vertex(&mut self) -> Result<VertexId> {
        let limit = Self::MAX_VERTICES;
        require!(
            self.vertices < limit,
            "a graph holds at most {limit} vertices"
        );
        self.vertices += 1;
        Ok(VertexId::at(self.vertices - 1))
    }

    /// Adds an edge that can be travelled both ways.
    ///
    /// # Errors
    /// As [`Self::insert`].
    pub fn add_edge(&mut self, from: VertexId, to: VertexId, weight: f64) -> Result<EdgeId> {
        self.insert(Edge {
            from,
            to,
            weight,
            directed: false,
        })
    }

    /// Adds an edge, directed or not. Loops and parallel edges are allowed.
    ///
    /// # Errors
    /// If an end is no vertex, the weight is negative or not finite, or the graph is full.
    pub fn insert(&mut self, edge: Edge) -> Result<EdgeId> {
        let id = self.insert_unlisted(edge)?;
        self.list(id);
        Ok(id)
    }

    /// Adds an edge that its ends do not list until [`Self::shrink_to_fit`]. Lists that never
    /// grow halve the memory that loading takes.
    pub(crate) fn insert_unlisted(&mut self, edge: Edge) -> Result<EdgeId> {
        let Edge {
            from,
            to,
            weight,
            directed,
        } = edge;
        self.check_vertex(from)?;
        self.check_vertex(to)?;
        require!(
            weight.is_finite() && weight >= 0.0,
            "the edge from vertex {} to {} has length {weight}; it must be finite and not negative",
            from.0,
            to.0
        );
        let limit = Self::MAX_EDGES;
        require!(
            self.edge_count() < limit,
            "a graph holds at most {limit} edges"
        );
        let id = EdgeId::at(self.edge_count());
        self.records.push(Record {
            ends: [from, to],
            weight,
        });
        self.directed.push(directed);
        Ok(id)
    }

    fn list(&mut self, id: EdgeId) {
        let [from, to] = self.records[id.index() - self.base_edges].ends;
        self.link(from, to, id.forward());
        self.link(to, from, id.forward().reversed());
    }

    pub(crate) fn check_vertex(&self, vertex: VertexId) -> Result<()> {
        let count = self.vertices;
        require!(
            vertex.index() < count,
            "there is no vertex {}: the graph has {count}",
            vertex.0
        );
        Ok(())
    }

    fn link(&mut self, owner: VertexId, to: VertexId, arc: ArcId) {
        if self.spans.len() <= owner.index() {
            self.spans.resize(owner.index() + 1, Span::default());
        }
        let link = Link { to, arc };
        let span = &mut self.spans[owner.index()];
        if span.len == span.capacity {
            let (old, new) = (span.start as usize, self.links.len());
            span.start = narrow(new);
            span.capacity = (2 * span.len).max(8);
            self.links.extend_from_within(old..old + span.len as usize);
            self.links.resize(new + span.capacity as usize, link);
        }
        self.links[(span.start + span.len) as usize] = link;
        span.len += 1;
    }

    /// Packs the lists in vertex order and frees all slack. Call it after building a large
    /// graph: it saves memory and speeds up the search.
    pub fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
        self.directed.shrink_to_fit();
        (self.spans, self.links) = (vec![Span::default(); self.vertices], Vec::new());
        for end in self.records.iter().flat_map(|record| record.ends) {
            self.spans[end.index()].capacity += 1;
        }
        let mut total = 0;
        for span in &mut self.spans {
            span.start = total;
            total += span.capacity;
        }
        let (to, arc) = (VertexId::NONE, EdgeId(0).forward());
        self.links = vec![Link { to, arc }; total as usize];
        for index in self.base_edges..self.edge_count() {
            self.list(EdgeId::at(index));
        }
    }

    /// The edge with this id, if there is one.
    #[must_use]
    pub fn edge(&self, id: EdgeId) -> Option<Edge> {
        (id.index() < self.edge_count()).then(|| self.edge_at(id))
    }

    /// Every edge, in the order of their ids.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (EdgeId, Edge)> + '_ {
        (0..self.edge_count())
            .map(EdgeId::at)
            .map(|id| (id, self.edge_at(id)))
    }

    /// Every edge that touches `vertex`, as the other end and the arc that leads there. That
    /// arc runs against the edge's direction if `vertex` is the head of a directed edge.
    #[inline]
    pub fn neighbours(&self, vertex: VertexId) -> impl Iterator<Item = (VertexId, ArcId)> + '_ {
        let shared = self
            .base
            .as_ref()
            .map_or(&[][..], |base| base.own_links(vertex));
        shared
            .iter()
            .chain(self.own_links(vertex))
            .map(|link| (link.to, link.arc))
    }

    #[inline]
    fn layer_of(&self, id: EdgeId) -> (&Self, usize) {
        match &self.base {
            Some(base) if id.index() < self.base_edges => (base, id.index()),
            _ => (self, id.index() - self.base_edges),
        }
    }

    #[inline]
    pub(crate) fn edge_at(&self, id: EdgeId) -> Edge {
        let (layer, index) = self.layer_of(id);
        let Record {
            ends: [from, to],
            weight,
        } = layer.records[index];
        Edge {
            from,
            to,
            weight,
            directed: layer.directed[index],
        }
    }

    #[inline]
    pub(crate) fn weight(&self, id: EdgeId) -> f64 {
        let (layer, index) = self.layer_of(id);
        layer.records[index].weight
    }

    /// The tail and the head of an arc.
    #[inline]
    pub(crate) fn ends(&self, arc: ArcId) -> (VertexId, VertexId) {
        let (layer, index) = self.layer_of(arc.edge());
        let [from, to] = layer.records[index].ends;
        if arc.is_forward() {
            (from, to)
        } else {
            (to, from)
        }
    }

    #[inline]
    fn own_links(&self, vertex: VertexId) -> &[Link] {
        self.spans.get(vertex.index()).map_or(&[], |span| {
            &self.links[span.start as usize..][..span.len as usize]
        })
    }
}
