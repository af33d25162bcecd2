//! A graph with the verdicts found so far.

use std::sync::Arc;

use super::Step;
use crate::error::{Result, require};
use crate::graph::{ArcId, Edge, EdgeId, Graph, VertexId};

// One byte an arc. Values up to `MOST_PROBES` are unevaluated, and count the probes made.
const MOST_PROBES: u8 = 250;
/// Free with no need of a check.
const ASSUMED: u8 = 252;
const FREE: u8 = 253;
const BLOCKED: u8 = 254;
/// The arc that runs against a directed edge.
const ABSENT: u8 = 255;

/// What is known of an edge in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Not evaluated, or only in part.
    Unknown,
    /// It can be travelled.
    Free,
    /// It cannot: it or one of its ends is blocked, or the edge is directed the other way.
    Blocked,
}

/// A graph with the verdicts found so far in one world.
#[derive(Clone, Debug)]
pub struct LazyGraph {
    graph: Graph,
    marks: Vec<u8>,
    one_way: bool,
    evaluated: Vec<ArcId>,
    /// Arcs that were marked without being evaluated to the end.
    touched: Vec<ArcId>,
}

impl LazyGraph {
    pub(crate) fn new(base: Arc<Graph>) -> Self {
        let graph = Graph::over(base);
        let mut marks = Vec::with_capacity(2 * graph.edge_count());
        marks.extend(graph.edges().flat_map(|(_, edge)| fresh_marks(edge)));
        Self {
            graph,
            marks,
            one_way: false,
            evaluated: Vec::new(),
            touched: Vec::new(),
        }
    }

    /// The vertices and edges.
    #[must_use]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// What is known of an arc.
    #[must_use]
    pub fn verdict(&self, arc: ArcId) -> Verdict {
        match self.marks.get(arc.index()) {
            Some(&(FREE | ASSUMED)) => Verdict::Free,
            Some(&(BLOCKED | ABSENT)) | None => Verdict::Blocked,
            Some(_) => Verdict::Unknown,
        }
    }

    /// The arcs that have been evaluated, in order.
    #[must_use]
    pub fn evaluated(&self) -> &[ArcId] {
        &self.evaluated
    }

    /// Arcs that were probed, or blocked through a vertex. Some may be evaluated too.
    pub(crate) fn touched(&self) -> &[ArcId] {
        &self.touched
    }

    pub(crate) fn is_one_way(&self) -> bool {
        self.one_way
    }

    /// Makes a verdict hold only for the direction in which it was found. A change forgets all
    /// verdicts.
    pub(crate) fn set_one_way(&mut self, one_way: bool) {
        if self.one_way != one_way {
            self.one_way = one_way;
            self.forget();
        }
    }

    pub(crate) fn add_vertex(&mut self) -> Result<VertexId> {
        self.graph.add_vertex()
    }

    pub(crate) fn insert(&mut self, edge: Edge) -> Result<EdgeId> {
        let id = self.graph.insert(edge)?;
        self.marks.extend(fresh_marks(edge));
        Ok(id)
    }

    /// Whether an arc may be free.
    #[inline]
    pub(crate) fn is_open(&self, arc: ArcId) -> bool {
        self.marks[arc.index()] <= FREE
    }

    #[inline]
    pub(crate) fn is_free(&self, arc: ArcId) -> bool {
        matches!(self.marks[arc.index()], FREE | ASSUMED)
    }

    #[inline]
    pub(crate) fn step(&self, arc: ArcId) -> Step {
        let (from, to) = self.graph.ends(arc);
        let mark = self.marks[arc.index()];
        Step {
            from,
            to,
            arc,
            length: self.graph.weight(arc.edge()),
            prior: 1.0,
            evaluated: self.is_free(arc),
            probes: if mark <= MOST_PROBES { mark } else { 0 },
        }
    }

    pub(crate) fn record(&mut self, arc: ArcId, free: bool) {
        self.evaluated.push(arc);
        self.mark(arc, if free { FREE } else { BLOCKED });
    }

    pub(crate) fn record_probe(&mut self, arc: ArcId) -> Result<()> {
        let probes = self.marks[arc.index()];
        require!(
            probes < MOST_PROBES,
            "edge {} was probed {probes} times with no verdict",
            arc.edge().0
        );
        if probes == 0 {
            self.touched.push(arc);
        }
        self.mark(arc, probes + 1);
        Ok(())
    }

    /// Marks an edge whose two ends are one valid state.
    pub(crate) fn assume_free(&mut self, edge: EdgeId) {
        self.touched.push(edge.forward());
        for arc in [edge.forward(), edge.forward().reversed()] {
            let mark = &mut self.marks[arc.index()];
            *mark = if *mark == ABSENT { ABSENT } else { ASSUMED };
        }
    }

    pub(crate) fn is_assumed(&self, arc: ArcId) -> bool {
        self.marks[arc.index()] == ASSUMED
    }

    fn mark(&mut self, arc: ArcId, mark: u8) {
        self.marks[arc.index()] = mark;
        if !self.one_way && self.marks[arc.reversed().index()] != ABSENT {
            self.marks[arc.reversed().index()] = mark;
        }
    }

    pub(crate) fn block_vertex(&mut self, vertex: VertexId) {
        for (_, arc) in self.graph.neighbours(vertex) {
            self.touched.push(arc);
            for arc in [arc, arc.reversed()] {
                let mark = &mut self.marks[arc.index()];
                *mark = BLOCKED.max(*mark);
            }
        }
    }

    /// Forgets every verdict, in time proportional to their number.
    pub(crate) fn forget(&mut self) {
        for arc in self.evaluated.drain(..).chain(self.touched.drain(..)) {
            for arc in [arc, arc.reversed()] {
                if self.marks[arc.index()] != ABSENT {
                    self.marks[arc.index()] = 0;
                }
            }
        }
    }
}

fn fresh_marks(edge: Edge) -> [u8; 2] {
    [0, if edge.directed { ABSENT } else { 0 }]
}
