//! The checks that were put off, on a way through both trees: the likeliest to fail first.

use super::forest::{Forest, Leg};
use super::toggle::{Toggle, all_rounds, batched_rounds};
use crate::graph::VertexId;
use crate::planner::lazy_search::{Demand, validate};
use crate::planner::path::{Checklist, Path};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::planner::roadmap::{Depth, Directions, LazyRoadmap};
use crate::search::Verdict;
use crate::space::{Check, Space};

/// Each failure at the ends of an edge, up to so many, adds this share to its risk.
const FAILURE_RISK: f32 = 0.7;
const MOST_FAILURES: u32 = 4;

/// An edge that has checks left.
#[derive(Clone, Copy)]
struct Suspect {
    leg: Leg,
    ends: [VertexId; 2],
    segments: u32,
    /// The rounds that it has passed.
    round: u8,
    /// It grows with the gaps between the states that have been checked.
    risk: f32,
}

#[derive(Default)]
pub struct Judge {
    pub toggle: Toggle,
    /// The way that was judged last.
    pub legs: Vec<Leg>,
    suspects: Vec<Suspect>,
    /// A suspect, and the depth that the check takes it to.
    list: Checklist<(usize, Depth)>,
}

impl Judge {
    /// The path over a bridge, or else a link of it that is blocked. [`Self::legs`] must list it.
    pub fn judge<S: Space>(
        &mut self,
        (forest, bridge): (&Forest, usize),
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        demand: Demand,
    ) -> Flow<Result<Path<S::State>, usize>> {
        let blocked = if let Some(leg) = self.check_edges((forest, bridge), roadmap, query)? {
            leg
        } else {
            let steps: Vec<_> = (self.legs.iter().map(|leg| roadmap.graph.step(leg.arc))).collect();
            let ends = [steps[0].from, steps[steps.len() - 1].to];
            match validate(ends, &steps, roadmap, query, demand)? {
                Ok(path) => return Ok(Ok(path)),
                Err(step) => self.legs[steps.iter().take_while(|it| it.arc != step.arc).count()],
            }
        };
        roadmap.graph.record(blocked.arc, false);
        query.statistics.evaluations += 1;
        Ok(Err(blocked.link))
    }

    /// Takes every edge through the space's own check, unless it finds one blocked.
    fn check_edges<S: Space>(
        &mut self,
        (forest, bridge): (&Forest, usize),
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<Option<Leg>> {
        self.suspects.clear();
        for &leg in &self.legs {
            if roadmap.graph.verdict(leg.arc) == Verdict::Blocked {
                return Ok(Some(leg));
            }
            let Some(round) = roadmap.checks.get(leg.arc).passed_rounds() else {
                continue;
            };
            let nodes = leg.nodes.map(|at| &forest.nodes[at]);
            let failures = nodes[0].failures.saturating_add(nodes[1].failures);
            let edge = roadmap.priors.edges[leg.arc.edge().index()];
            let gap = edge.reach / (1_u64 << round) as f32;
            self.suspects.push(Suspect {
                leg,
                ends: nodes.map(|node| node.vertex),
                segments: edge.segments,
                round,
                risk: gap * (1.0 + FAILURE_RISK * failures.min(MOST_FAILURES) as f32),
            });
        }
        while !self.suspects.is_empty() {
            self.list_riskiest(query);
            let ((space, states), suspects) = (roadmap.vertices.lend(), &self.suspects);
            let motion =
                |(at, _): (usize, Depth)| suspects[at].ends.map(|end| states.get(end)).into();
            let failure = self.list.run(space, query, motion);
            for (at, depth) in self.list.passed() {
                let it = &mut self.suspects[at];
                if it.leg.link != bridge {
                    self.toggle.record(it.round, true);
                }
                query.statistics.evaluations += u64::from(roadmap.pass(it.leg.arc, depth));
                it.round = depth.passed_rounds().unwrap_or(u8::MAX);
                it.risk /= 2.0;
            }
            if let Some(((at, _), found)) = failure? {
                let it = self.suspects[at];
                if it.leg.link != bridge {
                    self.toggle.record(it.round, false);
                }
                let hit = found.hit.unwrap_or(0.5);
                (roadmap.coordinates).note_collision(it.ends[0], it.ends[1], hit);
                let (space, from, to) = roadmap.vertices.pair(it.ends[0], it.ends[1])?;
                compare_directions(space, (from, to), &mut roadmap.directions, query)?;
                return Ok(Some(it.leg));
            }
            self.suspects.retain(|it| it.round < u8::MAX);
        }
        Ok(None)
    }

    /// Lists the next round of each edge whose risk is at least half the greatest.
    fn list_riskiest<State>(&mut self, query: &ActiveQuery<State>) {
        let facts = query.properties;
        self.suspects.sort_by(|a, b| b.risk.total_cmp(&a.risk));
        self.list.clear();
        let (least, batched) = (self.suspects[0].risk / 2.0, batched_rounds(facts));
        for (at, it) in self.suspects.iter().enumerate() {
            let all = all_rounds(facts, it.segments);
            let end = match it.round {
                _ if at > 0 && it.risk < least => break,
                round if round < batched => batched,
                round if batched == 0 => round + 1,
                _ => all,
            };
            if !facts.discrete_motions {
                self.list.push((at, Depth::CHECKED), Check::Motion);
            } else if batched > 0 && it.round >= batched && facts.proves {
                // A proof takes little longer than the rest of the samples, and needs none.
                self.list.push((at, Depth::PROVEN), Check::Proof);
            } else {
                let (tag, mirrored) = ((at, Depth::after(end, all)), !it.leg.arc.is_forward());
                (self.list).push_rounds(tag, it.segments, it.round..end.min(all), mirrored);
            }
        }
    }
}

/// Now and then tries a blocked motion the other way, where verdicts are shared on trust.
pub fn compare_directions<S: Space>(
    space: &mut S,
    (from, to): (&S::State, &S::State),
    directions: &mut Directions,
    query: &mut ActiveQuery<S::State>,
) -> Flow<()> {
    let is_on_trust = !query.properties.symmetric_verdicts && query.settings.one_way.is_none();
    if is_on_trust && directions.is_test_due() && query.make(space, (to, from), Check::Motion)?.free
    {
        directions.disagree = true;
        return Err(Break::Stale);
    }
    Ok(())
}
