//! The work that an automatic search does apart from its tree, when that promises to be cheaper.

use super::adaptation::prior_of;
use super::algorithm::Gls;
use super::check_cost::CHEAP_CHECK;
use super::costs::Costs;
use super::enclosure::{Enclosure, Ends, Need, Work};
use super::tree::Measure;
use super::{Effort, Evaluator, LazyGraph, Status, Sweep};
use crate::Result;
use crate::graph::{ArcId, VertexId};

/// A heuristic that knows the graph already is repaired once checks have cost this many rewires
/// for each vertex. Any other is sharpened at one.
const REPAIR_AFTER: f64 = 10.0;
/// Between two repairs the checks grow by this factor at least, so that repairs stay few.
const REPAIR_GROWTH: f64 = 1.5;
/// The search's own work for a check of a flood, in rewires.
const FLOOD_OVERHEAD: f64 = 4.0;
/// The edges into the goals whose priors are asked for before the first check.
const SAMPLED_EDGES: usize = 4;
/// The goals look enclosed if those edges are, in the mean, this likely to be blocked.
const ENCLOSED: f64 = 0.15;

/// What came of a turn.
pub(super) enum Turn {
    Passed,
    /// The estimates have risen.
    Sharpened,
    /// This arc is to be checked next.
    Check(ArcId),
    Done(Status),
}

#[derive(Clone, Debug, Default)]
pub(super) struct BothEnds {
    starts: Vec<VertexId>,
    /// Of the starts, and of the goals.
    enclosures: [Enclosure; 2],
    /// The search from the goals, while one is under way.
    sweep: Option<Sweep>,
    /// The checks that had been made when the estimates were last distances on the graph.
    swept_at: Option<u64>,
    has_begun: bool,
}

impl BothEnds {
    pub(super) fn new(starts: Vec<VertexId>) -> Self {
        Self {
            starts,
            enclosures: [false, true].map(Enclosure::new),
            ..Self::default()
        }
    }

    pub(super) fn turn(
        &mut self,
        goals: &[VertexId],
        costs: &mut Costs,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Turn> {
        if !self.has_begun {
            gls.adaptation.goal_looks_enclosed = looks_enclosed(goals, graph, world)?;
            let is_sharp = self
                .starts
                .first()
                .is_some_and(|&start| is_tight(start, costs, graph));
            (self.swept_at, self.has_begun) = (is_sharp.then_some(gls.iteration), true);
        }
        let effort = gls.effort(graph);
        if self.sweep.is_some() || self.is_sweep_due(&effort) {
            return self.sharpen(goals, costs, gls, graph, world);
        }
        let searching = (effort.rewires + effort.expansions) as f64;
        let total = effort.checks as f64 + searching / (effort.check_cost + FLOOD_OVERHEAD);
        // The tree grows from the starts, so it is never away from them.
        let sides = [
            (&self.starts[..], goals, 0.0),
            (
                goals,
                &self.starts[..],
                gls.adaptation.checks_short_of_goal as f64,
            ),
        ];
        for (enclosure, (own, other, unseen)) in self.enclosures.iter_mut().zip(sides).rev() {
            let ends = Ends {
                own,
                other,
                estimates: &costs.estimates,
            };
            match enclosure.advance(Work { total, unseen }, ends, graph) {
                Need::Wait => {}
                Need::Check(arc) => return Ok(Turn::Check(arc)),
                Need::Proven => return Ok(Turn::Done(Status::NoPath)),
            }
        }
        Ok(Turn::Passed)
    }

    fn is_sweep_due(&self, effort: &Effort) -> bool {
        let (checks, before) = (effort.checks as f64, self.swept_at.unwrap_or(0) as f64);
        let due = self.swept_at.map_or(1.0, |_| REPAIR_AFTER) * effort.vertices as f64;
        effort.check_cost >= CHEAP_CHECK
            && effort.check_cost * (checks - before) >= due
            && checks >= REPAIR_GROWTH * before
    }

    /// Raises the estimates to the distances over the edges not known to be blocked, by a search
    /// from the goals. Its vertices count as expanded. If the estimates were distances on the graph
    /// before, those whose distance has grown also count as rewired.
    fn sharpen(
        &mut self,
        goals: &[VertexId],
        costs: &mut Costs,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Turn> {
        let roots = goals.iter().map(|&goal| (goal, costs.estimate(goal)));
        let sweep = self
            .sweep
            .get_or_insert_with(|| Sweep::new(graph.graph(), roots));
        let cost = |arc| {
            if graph.is_open(arc) {
                costs.weight(graph, arc)
            } else {
                f64::INFINITY
            }
        };
        while sweep.advance(graph.graph(), cost) {
            gls.statistics.expansions += 1;
            if gls.is_stopped(world)? {
                return Ok(Turn::Done(Status::Stopped));
            }
        }
        let is_repair = self.swept_at.replace(gls.iteration).is_some();
        for (estimate, &distance) in costs.estimates.iter_mut().zip(&sweep.distances) {
            if distance > *estimate {
                *estimate = distance;
                gls.statistics.rewires += u64::from(is_repair);
            }
        }
        self.sweep = None;
        Ok(Turn::Sharpened)
    }
}

/// Whether the estimate at `vertex` is that of a neighbour plus the way there, as a distance on the
/// graph is, and a distance in the space hardly ever.
fn is_tight(vertex: VertexId, costs: &Costs, graph: &LazyGraph) -> bool {
    graph.graph().neighbours(vertex).any(|(other, arc)| {
        let through = costs.weight(graph, arc) + costs.estimate(other);
        graph.is_open(arc) && through <= costs.estimate(vertex)
    })
}

/// Whether the priors doubt the edges into the goals, going by the first few.
fn looks_enclosed(
    goals: &[VertexId],
    graph: &LazyGraph,
    world: &mut impl Evaluator,
) -> Result<bool> {
    let arcs = goals
        .iter()
        .flat_map(|&goal| graph.graph().neighbours(goal));
    let arcs = arcs.map(|(_, outward)| outward.reversed());
    let (mut doubt, mut count) = (0.0, 0.0);
    for arc in arcs.filter(|&arc| graph.is_open(arc)).take(SAMPLED_EDGES) {
        if !graph.is_free(arc) {
            doubt += 1.0 - prior_of(&graph.step(arc), graph, world)?;
        }
        count += 1.0;
    }
    Ok(doubt > ENCLOSED * count)
}
