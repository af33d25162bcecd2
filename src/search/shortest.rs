//! The paper's lazy tree: it grows from the starts, and finds the shortest feasible path.

use super::algorithm::{Frontier, Gls, Halt};
use super::tree::{Measure, Tree};
use super::{Evaluator, LazyGraph, Outcome, Status, Step};
use crate::Result;
use crate::graph::{ArcId, VertexId};

#[derive(Clone, Debug, Default)]
struct Costs {
    /// One for each arc, in place of the edges' weights; empty to use those.
    arcs: Vec<f64>,
    estimates: Vec<f64>,
}

impl Measure for Costs {
    const REOPENS: bool = true;

    #[inline]
    fn weight(&self, graph: &LazyGraph, arc: ArcId) -> f64 {
        self.arcs
            .get(arc.index())
            .copied()
            .unwrap_or_else(|| graph.graph().weight(arc.edge()))
    }

    #[inline]
    fn estimate(&self, vertex: VertexId) -> f64 {
        self.estimates[vertex.index()]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    tree: Tree,
    costs: Costs,
    is_goal: Vec<bool>,
    /// The paper's `h_min`: the least estimate at the head of an evaluated edge.
    least_estimate: f64,
    /// Paths that cost this much or more are not looked for.
    pub(crate) bound: f64,
}

impl Default for Shortest {
    fn default() -> Self {
        Self {
            tree: Tree::new(false),
            costs: Costs::default(),
            is_goal: Vec::new(),
            least_estimate: f64::INFINITY,
            bound: f64::INFINITY,
        }
    }
}

impl Shortest {
    /// Begins a search. There is one estimate for each vertex; that of a goal is what it costs
    /// to end there. Each start comes with what it costs to begin there.
    pub(crate) fn restart(
        &mut self,
        starts: &[(VertexId, f64)],
        goals: &[VertexId],
        estimates: Vec<f64>,
    ) {
        self.tree.clear();
        self.tree.fit(estimates.len());
        self.is_goal.clear();
        self.is_goal.resize(estimates.len(), false);
        self.costs.estimates = estimates;
        self.least_estimate = f64::INFINITY;
        for goal in goals {
            self.is_goal[goal.index()] = true;
        }
        for &(start, cost) in starts {
            self.tree.add_root(start, cost, &self.costs);
        }
    }

    /// The costs of the arcs, where they are not the edges' weights. Restart after a change.
    pub(crate) fn arc_costs(&mut self) -> &mut Vec<f64> {
        &mut self.costs.arcs
    }

    pub(crate) fn arc_cost(&self, graph: &LazyGraph, arc: ArcId) -> f64 {
        self.costs.weight(graph, arc)
    }
}

impl Frontier for Shortest {
    fn extend(
        &mut self,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Halt> {
        if !gls.repair(&mut self.tree, graph, &self.costs, world)? {
            return Ok(Halt::Done(Status::Stopped));
        }
        while let Some((leaf, _)) = self.tree.best_leaf().filter(|&(_, key)| key < self.bound) {
            if self.is_goal[leaf.index()] {
                return Ok(Halt::Goal(leaf));
            }
            if gls.expand_unless_fired(
                &mut self.tree,
                (leaf, self.least_estimate),
                graph,
                &self.costs,
                world,
            )? {
                return Ok(Halt::Event(leaf));
            }
            if gls.is_stopped(world)? {
                return Ok(Halt::Done(Status::Stopped));
            }
        }
        Ok(Halt::Done(Status::NoPath))
    }

    fn trace(&self, leaf: VertexId, _complete: bool, arcs: &mut Vec<(ArcId, f32)>) {
        arcs.extend(self.tree.ancestry(leaf));
        arcs.reverse();
    }

    fn update(&mut self, step: &Step, outcome: Outcome, graph: &LazyGraph) {
        if outcome != Outcome::Probed {
            self.least_estimate = self.least_estimate.min(self.costs.estimate(step.to));
        }
        match outcome {
            Outcome::VertexBlocked(vertex) => self.tree.vertex_blocked(vertex),
            _ => self.tree.edge_changed(step.arc.edge(), graph),
        }
    }
}
