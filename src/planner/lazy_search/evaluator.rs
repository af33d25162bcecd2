//! Evaluates the search's edges in the space.

use crate::Result;
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::{Checks, Coordinates, Depth, Directions, Priors, Vertices};
use crate::search::{Evaluator, LazyGraph, Outcome, Step};
use crate::space::probe::{self, Probe};
use crate::space::{Properties, Space};

pub struct EdgeEvaluator<'a, 'b, S: Space> {
    pub vertices: &'a mut Vertices<S>,
    pub priors: &'a mut Priors<S::State>,
    pub coordinates: &'a mut Coordinates<S::State>,
    pub checks: &'a mut Checks,
    /// Given while verdicts are shared between directions on trust.
    pub directions: Option<&'a mut Directions>,
    pub query: &'a mut ActiveQuery<'b, S::State>,
    /// The count of polls at which the search is to pause.
    pub pause_at: u64,
}

impl<S: Space> EdgeEvaluator<'_, '_, S> {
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
            if !self.vertices.is_free(end)? {
                return Ok(if self.query.settings.check_vertices {
                    Outcome::VertexBlocked(end)
                } else {
                    Outcome::Blocked
                });
            }
        }
        let info = self.priors.edges.get(step.arc.edge().index()).copied();
        let Properties {
            discrete_motions,
            batch,
            ..
        } = *self.query.properties;
        let in_rounds = info.is_some() && discrete_motions;
        let (space, from, to) = self.vertices.pair(step.from, step.to)?;
        let (found, is_last) = if in_rounds {
            let (segments, round) = (space.segments(from, to)?, step.probes);
            // Rounds that are shared between the directions must be mirrored to add up.
            let fractions = probe::fractions(segments, round..round + 1, !step.arc.is_forward());
            (
                probe::test(space, (from, to), fractions, batch)?,
                round + 1 >= probe::rounds(segments).end,
            )
        } else {
            (Probe::opaque(space.check_motion(from, to)?, 1), true)
        };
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

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.query.polls >= self.pause_at || self.query.should_stop()?)
    }
}
