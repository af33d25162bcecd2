//! The lazy tree: A* on the graph as it is believed to be, repaired when that belief fails.
//!
//! The invariant, once repairs are done: for every expanded vertex `u` that is not open again,
//! and every arc from `u` to `v` not known to be blocked, `cost[v] <= cost[u] + weight`.

use super::LazyGraph;
use super::posterior::Posterior;
use super::queue::Queue;
use crate::Result;
use crate::graph::{ArcId, EdgeId, VertexId, single};

/// What a tree minimises. The methods are called in the inner loops, so they only look up.
pub(super) trait Measure {
    /// Whether an expanded vertex is opened again when a cheaper way to it turns up.
    const REOPENS: bool;
    fn weight(&self, graph: &LazyGraph, arc: ArcId) -> f64;
    /// The estimated cost that remains at a vertex; infinite if it leads nowhere.
    fn estimate(&self, vertex: VertexId) -> f64;

    /// Whether, of two equally cheap ways to a vertex, that with the lesser arc is taken.
    #[inline]
    fn breaks_ties(&self) -> bool {
        false
    }

    /// The cost at the head of an arc, from that at its tail.
    #[inline]
    fn cost_after(&self, cost: f64, graph: &LazyGraph, arc: ArcId) -> f64 {
        cost + self.weight(graph, arc)
    }

    /// The place of a leaf in the open list.
    #[inline]
    fn key(&self, vertex: VertexId, cost: f64) -> f64 {
        cost + self.estimate(vertex)
    }
}

#[derive(Clone, Copy, Debug)]
struct Parent {
    vertex: VertexId,
    /// In the direction of travel.
    arc: ArcId,
}

const NO_PARENT: Parent = Parent {
    vertex: VertexId::NONE,
    arc: EdgeId(0).forward(),
};

/// Whether `arc` takes the place of a parent that gives the same cost.
#[inline]
fn wins_tie(arc: ArcId, parent: Parent, measure: &impl Measure) -> bool {
    measure.breaks_ties() && parent.vertex != VertexId::NONE && arc < parent.arc
}

/// The unevaluated edges between a root and a vertex.
#[derive(Clone, Copy, Debug)]
pub(super) struct Risk {
    pub(super) unevaluated: u32,
    pub(super) probability: f32,
    /// The prior of the edge from the parent; NaN until it is asked for.
    prior: f32,
    /// The first two fields hold while this equals the tree's epoch.
    epoch: u32,
}

const UNKNOWN_RISK: Risk = Risk {
    unevaluated: 1,
    probability: 1.0,
    prior: f32::NAN,
    epoch: 0,
};
const NO_RISK: Risk = Risk {
    unevaluated: 0,
    probability: 1.0,
    prior: 1.0,
    epoch: 0,
};

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    /// Whether it grows from the goals, against the direction of travel.
    backward: bool,
    roots: Vec<(VertexId, f64)>,
    cost: Vec<f64>,
    parent: Vec<Parent>,
    /// Whether a vertex has been expanded since it last joined the tree.
    expanded: Vec<bool>,
    size: usize,
    risk: Vec<Risk>,
    epoch: u32,
    open: Queue,
    /// Every vertex reached since the last `clear`, so that clearing costs no more than the
    /// search did.
    reached: Vec<VertexId>,
    was_reached: Vec<bool>,
    /// Vertices that have lost their place, and whose children are yet to follow.
    falling: Vec<VertexId>,
    /// Vertices that have lost their place, and are yet to look for a new parent.
    orphans: Vec<VertexId>,
    trail: Vec<VertexId>,
}

impl Tree {
    pub(super) fn new(backward: bool) -> Self {
        Self {
            backward,
            epoch: 1,
            ..Self::default()
        }
    }

    /// Makes room for `count` vertices, so that relaxing and repairing never allocate.
    pub(super) fn fit(&mut self, count: usize) {
        if count <= self.cost.len() {
            return;
        }
        self.cost.resize(count, f64::INFINITY);
        self.parent.resize(count, NO_PARENT);
        self.expanded.resize(count, false);
        self.risk.resize(count, UNKNOWN_RISK);
        self.was_reached.resize(count, false);
        self.open.fit(count);
        for list in [&mut self.reached, &mut self.falling, &mut self.orphans] {
            list.reserve(count.saturating_sub(list.len()));
        }
    }

    pub(super) fn clear(&mut self) {
        for vertex in self.reached.drain(..).map(VertexId::index) {
            self.cost[vertex] = f64::INFINITY;
            self.parent[vertex] = NO_PARENT;
            self.expanded[vertex] = false;
            self.was_reached[vertex] = false;
        }
        self.size = 0;
        self.open.clear();
        self.roots.clear();
        self.falling.clear();
        self.orphans.clear();
    }

    pub(super) fn add_root(&mut self, vertex: VertexId, cost: f64, measure: &impl Measure) {
        self.roots.push((vertex, cost));
        if cost <= self.cost[vertex.index()] {
            self.attach(vertex, NO_PARENT, cost, measure);
        }
    }

    /// Takes note that the estimates have risen.
    pub(super) fn reorder(&mut self, measure: &impl Measure) {
        self.open
            .rekey(|vertex| measure.key(vertex, self.cost[vertex.index()]));
    }

    /// The open vertex with the least estimated total cost, and that cost.
    #[inline]
    pub(super) fn best_leaf(&self) -> Option<(VertexId, f64)> {
        self.open.first()
    }

    #[inline]
    pub(super) fn is_expanded(&self, vertex: VertexId) -> bool {
        self.expanded[vertex.index()]
    }

    /// The number of expanded vertices.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn cost(&self, vertex: VertexId) -> f64 {
        self.cost[vertex.index()]
    }

    /// The arc by which the tree travels along `arc`, which points away from the root.
    #[inline]
    fn travel(&self, arc: ArcId) -> ArcId {
        if self.backward { arc.reversed() } else { arc }
    }

    #[inline]
    fn attach(&mut self, vertex: VertexId, parent: Parent, cost: f64, measure: &impl Measure) {
        let key = measure.key(vertex, cost);
        if key < f64::INFINITY {
            let index = vertex.index();
            self.cost[index] = cost;
            self.parent[index] = parent;
            self.risk[index] = if parent.vertex == VertexId::NONE {
                NO_RISK
            } else {
                UNKNOWN_RISK
            };
            self.open.lower(vertex, key);
            if !std::mem::replace(&mut self.was_reached[index], true) {
                self.reached.push(vertex);
            }
        }
    }

    /// Offers `to` the way through `from`, along the arc `outward` between them.
    #[inline]
    pub(super) fn relax<M: Measure>(
        &mut self,
        (from, to, outward): (VertexId, VertexId, ArcId),
        graph: &LazyGraph,
        measure: &M,
    ) {
        let (here, there) = (self.cost[from.index()], self.cost[to.index()]);
        let arc = self.travel(outward);
        if here < there && (M::REOPENS || !self.is_expanded(to)) && graph.is_open(arc) {
            let cost = measure.cost_after(here, graph, arc);
            if cost <= there && (cost < there || wins_tie(arc, self.parent[to.index()], measure)) {
                self.attach(to, Parent { vertex: from, arc }, cost, measure);
            }
        }
    }

    pub(super) fn expand(&mut self, vertex: VertexId, graph: &LazyGraph, measure: &impl Measure) {
        self.open.remove(vertex);
        self.size += usize::from(!std::mem::replace(&mut self.expanded[vertex.index()], true));
        for (to, arc) in graph.graph().neighbours(vertex) {
            self.relax((vertex, to, arc), graph, measure);
        }
    }

    /// Takes note that an edge was evaluated or probed, in either direction.
    pub(super) fn edge_changed(&mut self, edge: EdgeId, graph: &LazyGraph) {
        self.epoch = self.epoch.checked_add(1).unwrap_or(1);
        let (from, to) = graph.graph().ends(edge.forward());
        for end in [from, to] {
            let parent = self.parent[end.index()];
            if parent.vertex != VertexId::NONE && parent.arc.edge() == edge {
                self.risk[end.index()] = UNKNOWN_RISK;
                if !graph.is_open(parent.arc) {
                    self.detach(end);
                }
            }
        }
    }

    /// Takes note that a vertex is blocked.
    pub(super) fn vertex_blocked(&mut self, vertex: VertexId) {
        self.roots.retain(|root| root.0 != vertex);
        if self.cost[vertex.index()] < f64::INFINITY {
            self.detach(vertex);
        }
    }

    #[inline]
    fn detach(&mut self, vertex: VertexId) {
        self.cost[vertex.index()] = f64::INFINITY;
        self.parent[vertex.index()] = NO_PARENT;
        self.open.remove(vertex);
        if std::mem::replace(&mut self.expanded[vertex.index()], false) {
            self.size -= 1;
            self.falling.push(vertex);
        } else {
            self.orphans.push(vertex);
        }
    }

    pub(super) fn needs_repair(&self) -> bool {
        !(self.falling.is_empty() && self.orphans.is_empty())
    }

    /// Does one vertex's worth of repair, and returns the vertex if it was rewired.
    /// Whole subtrees fall before any orphan looks for a parent, so none adopts its descendant.
    pub(super) fn repair(&mut self, graph: &LazyGraph, measure: &impl Measure) -> Option<VertexId> {
        if let Some(vertex) = self.falling.pop() {
            for (child, _) in graph.graph().neighbours(vertex) {
                if self.parent[child.index()].vertex == vertex {
                    self.detach(child);
                }
            }
            self.orphans.push(vertex);
            return None;
        }
        let vertex = self.orphans.pop()?;
        self.adopt(vertex, graph, measure);
        if self.orphans.is_empty() {
            self.restore_roots(measure);
        }
        Some(vertex)
    }

    fn adopt(&mut self, vertex: VertexId, graph: &LazyGraph, measure: &impl Measure) {
        let (mut best, mut least) = (NO_PARENT, self.cost[vertex.index()]);
        for (other, arc) in graph.graph().neighbours(vertex) {
            let arc = self.travel(arc.reversed());
            if self.is_expanded(other) && self.cost[other.index()] < least && graph.is_open(arc) {
                let cost = measure.cost_after(self.cost[other.index()], graph, arc);
                if cost <= least && (cost < least || wins_tie(arc, best, measure)) {
                    (best, least) = (Parent { vertex: other, arc }, cost);
                }
            }
        }
        if best.vertex != VertexId::NONE {
            self.attach(vertex, best, least, measure);
        }
    }

    /// A root that starts at a cost may have hung below a cheaper one, and fallen with it.
    fn restore_roots(&mut self, measure: &impl Measure) {
        for index in 0..self.roots.len() {
            let (root, cost) = self.roots[index];
            let tied = measure.breaks_ties() && self.parent[root.index()].vertex != VertexId::NONE;
            if cost < self.cost[root.index()] || (tied && cost <= self.cost[root.index()]) {
                self.attach(root, NO_PARENT, cost, measure);
            }
        }
    }

    /// The risk of the way to `vertex`. Results are kept until the next evaluation, so most
    /// calls look at one edge.
    pub(super) fn risk(
        &mut self,
        vertex: VertexId,
        graph: &LazyGraph,
        posterior: &Posterior,
        mut prior: impl FnMut(ArcId) -> Result<f64>,
    ) -> Result<Risk> {
        self.trail.clear();
        let mut known = vertex;
        while self.risk[known.index()].unevaluated > 0
            && self.risk[known.index()].epoch != self.epoch
        {
            self.trail.push(known);
            known = self.parent[known.index()].vertex;
        }
        let mut risk = self.risk[known.index()];
        while let Some(next) = self.trail.pop() {
            let Parent { vertex: above, arc } = self.parent[next.index()];
            risk.epoch = self.epoch;
            risk.prior = self.risk[next.index()].prior;
            if !graph.is_free(arc) {
                if risk.prior.is_nan() {
                    risk.prior = single(prior(arc)?);
                }
                risk.unevaluated += 1;
                risk.probability *= posterior.of(risk.prior, [above, next]);
            }
            self.risk[next.index()] = risk;
        }
        Ok(risk)
    }

    /// As [`Self::ancestry`], but only as far as [`Self::risk`] has found unevaluated edges.
    pub(super) fn unevaluated_ancestry(
        &self,
        vertex: VertexId,
    ) -> impl Iterator<Item = (ArcId, f32)> {
        let mut above = vertex;
        self.ancestry(vertex).take_while(move |_| {
            let below = above;
            above = self.parent[below.index()].vertex;
            self.risk[below.index()].unevaluated > 0
        })
    }

    /// The arcs from `vertex` back to its root, each with its prior, or NaN if none is known.
    pub(super) fn ancestry(&self, mut vertex: VertexId) -> impl Iterator<Item = (ArcId, f32)> {
        std::iter::from_fn(move || {
            let (parent, prior) = (self.parent[vertex.index()], self.risk[vertex.index()].prior);
            (parent.vertex != VertexId::NONE).then(|| {
                vertex = parent.vertex;
                (parent.arc, prior)
            })
        })
    }
}
