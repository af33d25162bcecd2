//! Two lazy trees, from the starts and from the goals, that look for any feasible path.
//!
//! They weigh an edge by the effort it will take to check, and never move a vertex that has been
//! expanded, since that would discard the checks made on the way to it. When they run
//! out of leaves each holds exactly the vertices that its roots may reach, which tells the planner
//! where the roadmap must grow.

use super::algorithm::{Frontier, Gls, Halt};
use super::tree::{Measure, Tree};
use super::{Evaluator, LazyGraph, Outcome, Status, Step};
use crate::Result;
use crate::graph::{ArcId, EdgeId, VertexId};

/// One of the two trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Start = 0,
    Goal = 1,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Start, Self::Goal];

    pub(crate) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// For each edge, the effort expected before its verdict is in.
#[derive(Clone, Debug, Default)]
struct Efforts {
    edges: Vec<f32>,
    /// Edges before this one are not used, unless they have been admitted.
    first: usize,
    is_admitted: Vec<bool>,
    /// The edges before this one take all their checks again, even if they are known to be free.
    doubted: usize,
}

/// What is left of an edge's effort once it is known to be free. Above zero, so that the shorter
/// of two known ways is taken.
const KNOWN_SHARE: f64 = 0.01;

impl Measure for Efforts {
    const REOPENS: bool = false;

    #[inline]
    fn weight(&self, graph: &LazyGraph, arc: ArcId) -> f64 {
        let effort = f64::from(self.edges[arc.edge().index()]);
        let edge = arc.edge().index();
        if edge < self.first && self.is_admitted.get(edge) != Some(&true) {
            return f64::INFINITY;
        }
        if edge >= self.doubted && graph.is_free(arc) {
            KNOWN_SHARE * effort
        } else {
            effort
        }
    }

    #[inline]
    fn estimate(&self, _vertex: VertexId) -> f64 {
        0.0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Meeting {
    trees: [Tree; 2],
    efforts: Efforts,
    /// The tree whose leaf was looked at last.
    active: Side,
    /// How many of the graph's evaluations the trees know of, once they have been planted.
    heard: Option<usize>,
    /// Vertices that have been expanded since the planner last took this list.
    pub(crate) joined: Vec<(VertexId, Side)>,
    /// While this is set, the search looks only for the way that the start tree has to this vertex.
    pub(crate) target: Option<VertexId>,
}

impl Default for Meeting {
    fn default() -> Self {
        Self {
            trees: [Tree::new(false), Tree::new(true)],
            efforts: Efforts::default(),
            active: Side::Start,
            heard: None,
            joined: Vec::new(),
            target: None,
        }
    }
}

impl Meeting {
    /// Empties both trees.
    pub(crate) fn clear(&mut self) {
        self.trees.iter_mut().for_each(Tree::clear);
        self.joined.clear();
        self.heard = None;
    }

    /// Confines the trees, which must be empty, to the edges from this one on.
    pub(crate) fn ignore_edges_before(&mut self, count: usize) {
        self.efforts.first = count;
        self.efforts.is_admitted.clear();
    }

    /// Tells the trees, which must be empty, that so many of the first edges need confirming.
    pub(crate) fn doubt_edges_before(&mut self, count: usize) {
        self.efforts.doubted = count;
    }

    /// Lets the trees, which must be empty, use an earlier edge after all.
    pub(crate) fn admit(&mut self, edge: EdgeId) {
        let Efforts {
            first, is_admitted, ..
        } = &mut self.efforts;
        if edge.index() < *first {
            is_admitted.resize(*first, false);
            is_admitted[edge.index()] = true;
        }
    }

    /// Takes note of the edges that another search has evaluated since this one last did. That
    /// search must have found no vertex of these trees blocked.
    pub(crate) fn catch_up(&mut self, graph: &LazyGraph) {
        let evaluated = graph.evaluated();
        for arc in &evaluated[self.heard.unwrap_or(evaluated.len())..] {
            self.trees
                .iter_mut()
                .for_each(|tree| tree.edge_changed(arc.edge(), graph));
        }
        self.heard = Some(evaluated.len());
    }

    pub(crate) fn fit(&mut self, vertices: usize) {
        self.trees.iter_mut().for_each(|tree| tree.fit(vertices));
    }

    pub(crate) fn add_root(&mut self, side: Side, vertex: VertexId) {
        self.trees[side as usize].add_root(vertex, 0.0, &self.efforts);
    }

    /// The number of edges that have an effort. Every edge needs one before a run.
    pub(crate) fn edge_count(&self) -> usize {
        self.efforts.edges.len()
    }

    /// Takes in the next edge of the graph.
    pub(crate) fn add_edge(&mut self, effort: f32, graph: &LazyGraph) {
        let arc = EdgeId::at(self.edge_count()).forward();
        self.efforts.edges.push(effort);
        let (a, b) = graph.graph().ends(arc);
        for tree in &mut self.trees {
            for link in [(a, b, arc), (b, a, arc.reversed())] {
                if tree.is_expanded(link.0) {
                    tree.relax(link, graph, &self.efforts);
                }
            }
        }
    }

    pub(crate) fn holds(&self, side: Side, vertex: VertexId) -> bool {
        self.trees[side as usize].is_expanded(vertex)
    }

    /// The arcs between a vertex and its root, in whichever tree holds it.
    pub(crate) fn branch(&self, vertex: VertexId) -> impl Iterator<Item = ArcId> {
        let tree = self.trees.iter().find(|tree| tree.is_expanded(vertex));
        tree.into_iter()
            .flat_map(move |tree| tree.ancestry(vertex).map(|link| link.0))
    }

    pub(crate) fn size(&self, side: Side) -> usize {
        self.trees[side as usize].size()
    }

    /// The tree to extend, and its best leaf: the smaller one, until it has run out of leaves.
    fn next_leaf(&self) -> Option<(Side, VertexId)> {
        let leaf = |side| Some((side, self.trees[side as usize].best_leaf()?.0));
        let leaves = Side::BOTH.into_iter().filter_map(leaf);
        leaves.min_by_key(|&(side, _)| self.size(side))
    }
}

impl Frontier for Meeting {
    fn extend(
        &mut self,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Halt> {
        for tree in &mut self.trees {
            if !gls.repair(tree, graph, &self.efforts, world)? {
                return Ok(Halt::Done(Status::Stopped));
            }
        }
        if let Some(target) = self.target {
            self.active = Side::Start;
            let is_held = self.holds(Side::Start, target);
            return Ok(if is_held {
                Halt::Goal(target)
            } else {
                Halt::Done(Status::NoPath)
            });
        }
        while let Some((side, leaf)) = self.next_leaf() {
            self.active = side;
            if self.holds(side.other(), leaf) {
                return Ok(Halt::Goal(leaf));
            }
            let tree = &mut self.trees[side as usize];
            if gls.expand_unless_fired(tree, (leaf, f64::INFINITY), graph, &self.efforts, world)? {
                return Ok(Halt::Event(leaf));
            }
            self.joined.push((leaf, side));
            if gls.is_stopped(world)? {
                return Ok(Halt::Done(Status::Stopped));
            }
        }
        Ok(Halt::Done(Status::NoPath))
    }

    fn trace(&self, leaf: VertexId, complete: bool, arcs: &mut Vec<(ArcId, f32)>) {
        let complete = complete && self.target.is_none();
        if complete || self.active == Side::Start {
            arcs.extend(self.trees[0].ancestry(leaf));
            arcs.reverse();
        }
        if complete || self.active == Side::Goal {
            arcs.extend(self.trees[1].ancestry(leaf));
        }
    }

    fn update(&mut self, step: &Step, outcome: Outcome, graph: &LazyGraph) {
        self.heard = Some(graph.evaluated().len());
        for tree in &mut self.trees {
            match outcome {
                Outcome::VertexBlocked(vertex) => tree.vertex_blocked(vertex),
                _ => tree.edge_changed(step.arc.edge(), graph),
            }
        }
    }
}
