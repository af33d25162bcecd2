//! The proof that the starts, or the goals, are walled in.
//!
//! It floods outwards over edges that are found free, and succeeds when no edge is left to try.
//! In the open it gains untried edges faster than it uses them up, so it soon looks too dear to
//! go on with, at the price of very few checks.

use std::collections::BinaryHeap;

use super::LazyGraph;
use crate::graph::{ArcId, VertexId, single};

/// Each free edge makes an enclosure less likely, so it is charged as this many further checks.
const FREE_EDGE_CHARGE: usize = 4;
/// A flood that looks too large is still tried once the tree has been away from its end for this
/// many checks. It goes on, with half of those at most, while it finds this many exits blocked
/// for each free one.
const FIRST_TRY: f64 = 48.0;
const BLOCKED_PER_FREE: f64 = 6.0;
/// A wall with more edges than this must wait until it looks small beside the query.
const MOST_BLOCKED: f64 = 1000.0;

/// What the flood needs next.
pub(super) enum Need {
    /// A verdict on this arc.
    Check(ArcId),
    /// More checks than it may have, or nothing more because the two ends are connected.
    Wait,
    /// Nothing: there is no path.
    Proven,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Enclosure {
    /// Whether it floods from the goals, against the direction of travel.
    backward: bool,
    /// A bit for each vertex; empty until the flood begins.
    inside: Vec<u64>,
    /// Arcs in the direction of travel, with their outer ends. The furthest out comes first.
    exits: BinaryHeap<(u32, ArcId, VertexId)>,
    /// The fewest checks that the whole proof can take, those made and the charges included.
    least_checks: usize,
    /// The exits that have turned out free, and blocked.
    found: [usize; 2],
    /// Whether it has reached the other end.
    is_connected: bool,
}

/// What the query has cost, in checks.
#[derive(Clone, Copy)]
pub(super) struct Work {
    /// All of it, searching included.
    pub(super) total: f64,
    /// The checks since the tree last came near this end.
    pub(super) unseen: f64,
}

/// The query as a flood sees it.
#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    pub(super) own: &'a [VertexId],
    pub(super) other: &'a [VertexId],
    /// The heuristic. No path has a vertex at which it is infinite.
    pub(super) estimates: &'a [f64],
}

impl Enclosure {
    pub(super) fn new(backward: bool) -> Self {
        Self {
            backward,
            ..Self::default()
        }
    }

    fn is_promising(&self, work: Work) -> bool {
        let [free, blocked] = self.found.map(|count| count as f64);
        // As the 0.75th power, so that a long query wastes an ever smaller share.
        let is_small = (self.least_checks as f64) < (work.total * work.total.sqrt()).sqrt() / 2.0;
        let keeps_failing = work.unseen >= FIRST_TRY
            && blocked < MOST_BLOCKED.min(work.unseen / 2.0)
            && BLOCKED_PER_FREE * free <= blocked + work.unseen / FIRST_TRY;
        !self.is_connected && (is_small || keeps_failing)
    }

    /// Floods on over known verdicts, while that is promising.
    pub(super) fn advance(&mut self, work: Work, ends: Ends, graph: &LazyGraph) -> Need {
        if self.inside.is_empty() {
            let degree = |&end: &VertexId| graph.graph().neighbours(end).count();
            if self.least_checks == 0 {
                self.least_checks = ends.own.iter().map(degree).sum();
            }
            if !self.is_promising(work) {
                return Need::Wait;
            }
            (self.inside, self.least_checks) = (vec![0; ends.estimates.len() / 64 + 1], 0);
            for &end in ends.own {
                self.enter(end, ends, graph);
            }
        }
        while self.is_promising(work) {
            let Some(&(_, arc, outer)) = self.exits.peek() else {
                if ends.other.iter().any(|&end| self.holds(end)) {
                    self.is_connected = true;
                    break;
                }
                return Need::Proven;
            };
            if !self.holds(outer) && graph.is_open(arc) && !graph.is_free(arc) {
                return Need::Check(arc);
            }
            self.exits.pop();
            self.found[1] += usize::from(!graph.is_open(arc));
            if graph.is_free(arc) && !self.holds(outer) {
                self.found[0] += 1;
                self.least_checks += FREE_EDGE_CHARGE;
                self.enter(outer, ends, graph);
            }
        }
        Need::Wait
    }

    fn holds(&self, vertex: VertexId) -> bool {
        self.inside[vertex.index() / 64] >> (vertex.index() % 64) & 1 == 1
    }

    fn enter(&mut self, vertex: VertexId, ends: Ends, graph: &LazyGraph) {
        if self.holds(vertex) {
            return;
        }
        self.inside[vertex.index() / 64] |= 1 << (vertex.index() % 64);
        for (other, outward) in graph.graph().neighbours(vertex) {
            let arc = if self.backward {
                outward.reversed()
            } else {
                outward
            };
            let estimate = ends.estimates[other.index()];
            if self.holds(other) {
                // The edge was an exit, and now needs no check.
                let is_untried = graph.is_open(arc.reversed()) && !graph.is_free(arc.reversed());
                self.least_checks = self.least_checks.saturating_sub(is_untried.into());
            } else if graph.is_open(arc) && estimate < f64::INFINITY {
                let rank = single(estimate).to_bits();
                self.exits
                    .push((if self.backward { rank } else { !rank }, arc, other));
                self.least_checks += 1;
            }
        }
    }
}
