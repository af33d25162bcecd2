//! Evaluates the search's edges in the space.

use std::time::Instant;

use super::foresight::{Foresight, Need};
use crate::Result;
use crate::graph::{VertexId, narrow};
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::{Checks, Coordinates, Depth, Directions, Memory, Priors, Vertices};
use crate::search::{Evaluator, LazyGraph, Outcome, Step, Verdict};
use crate::space::probe::{self, Probe};
use crate::space::{Properties, Space};

pub struct EdgeEvaluator<'a, 'b, S: Space> {
    pub vertices: &'a mut Vertices<S>,
    pub priors: &'a mut Priors<S::State>,
    pub coordinates: &'a mut Coordinates<S::State>,
    pub checks: &'a mut Checks,
    pub memory: &'a mut Memory,
    /// Whether a verdict serves both directions.
    pub is_shared: bool,
    /// Given while verdicts are shared between directions on trust.
    pub directions: Option<&'a mut Directions>,
    pub foresight: &'a mut Foresight,
    pub query: &'a mut ActiveQuery<'b, S::State>,
    /// The count of polls at which the search is to pause.
    pub pause_at: u64,
}

impl<S: Space> EdgeEvaluator<'_, '_, S> {
    fn is_free(&mut self, vertex: VertexId) -> Result<bool> {
        if !self.memory.vertices.is_empty() && self.vertices.verdict(vertex) == Verdict::Unknown {
            let (space, state, _) = self.vertices.pair(vertex, vertex)?;
            if let Some(free) = self.memory.vertex(vertex, space, state)? {
                self.vertices.judge(vertex, free);
            }
        }
        if self.query.workers.appetite() > 0
            && self.query.properties.plain
            && self.vertices.verdict(vertex) == Verdict::Unknown
        {
            let found =
                (self.foresight).meet(&[Need::vertex(vertex)], self.vertices, self.query)?;
            self.vertices.judge(vertex, found.free);
        }
        self.vertices.is_free(vertex)
    }

    /// Checks a motion between free ends, or its next round. Also says whether that was the last.
    fn check_motion(&mut self, step: &Step) -> Result<(Probe, bool)> {
        let (in_rounds, facts) = (
            is_in_rounds(step, self.priors.edges.len(), self.query.properties),
            self.query.properties,
        );
        let (space, from, to) = self.vertices.pair(step.from, step.to)?;
        let is_timed = self.query.workers.may_grow();
        let needs_segments = in_rounds || (is_timed && facts.discrete_motions);
        let segments = if needs_segments {
            space.segments(from, to)?
        } else {
            1
        };
        let is_last = !in_rounds || step.probes + 1 >= probe::rounds(segments).end;
        if self.query.workers.appetite() > 0 {
            let needs = Need::of(step, in_rounds, self.vertices)?;
            return Ok((
                self.foresight.meet(&needs, self.vertices, self.query)?,
                is_last,
            ));
        }
        let began = is_timed.then(Instant::now);
        let found = if in_rounds {
            // Rounds that are shared between the directions must be mirrored to add up.
            let (round, mirrored) = (step.probes, !step.arc.is_forward());
            let fractions = probe::fractions(segments, round..round + 1, mirrored);
            probe::test(space, (from, to), fractions, facts.batch)?
        } else {
            Probe::opaque(space.check_motion(from, to)?, 1)
        };
        if let Some(began) = began {
            // A motion that is blocked has had an unknown part of its checks.
            let states = if in_rounds || !found.free {
                found.checks
            } else {
                segments
            };
            let calls = states.div_ceil(narrow(probe::at_once(facts.batch))).max(1);
            let weighs = in_rounds || found.free || !facts.discrete_motions;
            if weighs {
                self.query.workers.note(began.elapsed(), calls);
            } else {
                self.query.workers.note_wait(began.elapsed());
            }
        }
        Ok((found, is_last))
    }

    /// Counts a round that an edge has passed, if all before it were made this way too.
    fn count(&mut self, step: &Step, is_last: bool) {
        let is_declared =
            self.query.settings.one_way == Some(false) && self.query.properties.symmetric;
        if is_declared || self.checks.get(step.arc) == Depth::rounds(step.probes) {
            let depth = if is_last {
                Depth::CHECKED
            } else {
                Depth::rounds(step.probes + 1)
            };
            self.checks.set(step.arc, depth);
            if is_declared {
                self.checks.set(step.arc.reversed(), depth);
            }
        }
    }
}

impl<S: Space> Evaluator for EdgeEvaluator<'_, '_, S> {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        // A motion check takes its first state on trust, and some take the last one too.
        for end in [step.to, step.from] {
            if !self.is_free(end)? {
                return Ok(if self.query.settings.check_vertices {
                    Outcome::VertexBlocked(end)
                } else {
                    Outcome::Blocked
                });
            }
        }
        if !self.memory.arcs.is_empty() {
            let (space, from, to) = self.vertices.pair(step.from, step.to)?;
            match self
                .memory
                .arc((step.arc, self.is_shared), space, (from, to))?
            {
                Some((true, depth)) => {
                    self.checks.set(step.arc, depth);
                    return Ok(Outcome::Free);
                }
                Some((false, _)) => return Ok(Outcome::Blocked),
                None => {}
            }
        }
        let info = self.priors.edges.get(step.arc.edge().index()).copied();
        let in_rounds = is_in_rounds(step, self.priors.edges.len(), self.query.properties);
        let (found, is_last) = self.check_motion(step)?;
        let (space, from, to) = self.vertices.pair(step.from, step.to)?;
        if let Some(directions) = &mut self.directions
            && !found.free
            && directions.is_test_due()
            && space.check_motion(to, from)?
        {
            (directions.disagree, self.pause_at) = (true, 0);
        }
        if let Some(info) = info {
            self.priors.hazards[info.kind as usize].record(
                info.reach,
                step.probes,
                found.checks,
                found.free,
            );
            self.query.work += u64::from(if in_rounds {
                found.checks
            } else {
                info.segments
            });
        }
        if !found.free {
            if info.is_some() {
                self.coordinates
                    .note_collision(step.from, step.to, found.hit.unwrap_or(0.5));
            }
            return Ok(Outcome::Blocked);
        }
        self.count(step, is_last);
        Ok(if is_last {
            Outcome::Free
        } else {
            Outcome::Probed
        })
    }

    fn prior(&mut self, step: &Step, graph: &LazyGraph) -> Result<f64> {
        self.priors.prior(step, graph, self.vertices)
    }

    fn looks_ahead(&self) -> bool {
        self.query.workers.appetite() > 0
    }

    fn look_ahead(&mut self, likely: &[Step]) -> Result<Option<usize>> {
        let known = self.priors.edges.len();
        let facts = self.query.properties;
        let steps = likely
            .iter()
            .map(|step| (*step, is_in_rounds(step, known, facts)));
        self.foresight.guess(steps, self.vertices, self.query)?;
        Ok(self.foresight.find_blocked(likely))
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.query.polls >= self.pause_at || self.query.should_stop()?)
    }
}

/// Whether a step is checked a round at a time, when so many edges are `known` to the priors.
fn is_in_rounds(step: &Step, known: usize, facts: &Properties) -> bool {
    step.arc.edge().index() < known && facts.discrete_motions
}
