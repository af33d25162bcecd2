//! The paper's lazy tree: it grows from the starts, and finds the shortest feasible path.

use super::algorithm::{Frontier, Gls, Halt};
use super::both_ends::{BothEnds, Turn};
use super::costs::{Costs, ROUNDING};
use super::tree::{Measure, Tree};
use super::{Evaluator, LazyGraph, Outcome, Status, Step, Verdict};
use crate::Result;
use crate::graph::{ArcId, VertexId};

/// Vertices expanded between two reviews of the query's effort.
const REVIEW_INTERVAL: u64 = 64;

#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    tree: Tree,
    costs: Costs,
    goals: Vec<VertexId>,
    both_ends: BothEnds,
    /// The checks and the expansions that had been made at the last review.
    reviewed: Option<(u64, u64)>,
    /// The edge that is to be checked apart from the tree, if one is.
    aside: Option<ArcId>,
    /// Whether a subpath may leave out its first edges, if they are known to be free.
    is_brief: bool,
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
            goals: Vec::new(),
            both_ends: BothEnds::default(),
            reviewed: None,
            aside: None,
            is_brief: false,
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
        self.costs.is_goal.clear();
        self.costs.is_goal.resize(estimates.len(), false);
        self.costs.estimates = estimates;
        self.least_estimate = f64::INFINITY;
        for goal in goals {
            self.costs.is_goal[goal.index()] = true;
        }
        goals.clone_into(&mut self.goals);
        self.both_ends = BothEnds::new(starts.iter().map(|start| start.0).collect());
        (self.reviewed, self.aside) = (None, None);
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

    /// Tells an event that adapts what the query has cost, and gives the other end its turn.
    fn review(
        &mut self,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Option<Halt>> {
        if gls.adaptation.is_automatic {
            match self
                .both_ends
                .turn(&self.goals, &mut self.costs, gls, graph, world)?
            {
                Turn::Passed => {}
                Turn::Sharpened => self.tree.reorder(&self.costs),
                Turn::Done(status) => return Ok(Some(Halt::Done(status))),
                Turn::Check(arc) => self.aside = Some(arc),
            }
        }
        let effort = gls.effort(graph);
        gls.strategy.event.observe(&effort);
        self.reviewed = Some((effort.checks, effort.expansions));
        Ok(None)
    }

    fn needs_review(&self, gls: &Gls) -> bool {
        self.reviewed.is_none_or(|(checks, expansions)| {
            checks != gls.iteration || gls.statistics.expansions >= expansions + REVIEW_INTERVAL
        })
    }

    fn total(&self, goal: VertexId) -> f64 {
        self.tree.cost(goal) + self.costs.estimate(goal)
    }

    /// Whether a leaf with this key is expanded only to settle a tie, which needs no check.
    fn ties_with_a_goal(&self, key: f64) -> bool {
        let first = self.goals.first();
        first.is_some_and(|&goal| self.total(goal) <= key + key * ROUNDING)
    }

    /// Of the goals that are as cheap as `leaf`, the one with the least id.
    fn first_goal(&self, leaf: VertexId) -> VertexId {
        let order =
            |a: &VertexId, b: &VertexId| self.total(*a).total_cmp(&self.total(*b)).then(a.cmp(b));
        self.goals.iter().copied().min_by(order).unwrap_or(leaf)
    }
}

impl Frontier for Shortest {
    fn extend(
        &mut self,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Halt> {
        let adapts = gls.strategy.event.adapts();
        if std::mem::replace(&mut self.costs.breaks_ties, adapts) != adapts {
            self.tree.reorder(&self.costs);
        }
        self.is_brief = gls.adaptation.is_automatic;
        self.aside = self
            .aside
            .filter(|&arc| self.is_brief && graph.verdict(arc) == Verdict::Unknown);
        if !gls.repair(&mut self.tree, graph, &self.costs, world)? {
            return Ok(Halt::Done(Status::Stopped));
        }
        while let Some((leaf, key)) = self.tree.best_leaf().filter(|&(_, key)| key < self.bound) {
            if adapts && self.needs_review(gls) {
                match self.review(gls, graph, world)? {
                    Some(halt) => return Ok(halt),
                    None => continue,
                }
            }
            if self.aside.is_some() {
                gls.forget_subpath();
                return Ok(Halt::Event(leaf));
            }
            if self.costs.is_goal[leaf.index()] {
                return Ok(Halt::Goal(if adapts {
                    self.first_goal(leaf)
                } else {
                    leaf
                }));
            }
            if adapts && self.ties_with_a_goal(key) {
                gls.expand(&mut self.tree, leaf, graph, &self.costs);
            } else if gls.expand_unless_fired(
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

    fn trace(&self, leaf: VertexId, complete: bool, arcs: &mut Vec<(ArcId, f32)>) {
        if let Some(arc) = self.aside {
            arcs.push((arc, f32::NAN));
        } else if self.is_brief && !complete {
            arcs.extend(self.tree.unevaluated_ancestry(leaf));
        } else {
            arcs.extend(self.tree.ancestry(leaf));
        }
        arcs.reverse();
    }

    fn update(&mut self, step: &Step, outcome: Outcome, graph: &LazyGraph) {
        self.aside = None;
        if outcome != Outcome::Probed {
            self.least_estimate = self.least_estimate.min(self.costs.estimate(step.to));
        }
        match outcome {
            Outcome::VertexBlocked(vertex) => self.tree.vertex_blocked(vertex),
            _ => self.tree.edge_changed(step.arc.edge(), graph),
        }
    }
}
