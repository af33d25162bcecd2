//! Evaluates the search's edges in the space.

use crate::Result;
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::{Priors, Vertices};
use crate::search::{Evaluator, LazyGraph, Outcome, Step};
use crate::space::{Space, probe};

pub struct EdgeEvaluator<'a, 'b, S: Space> {
    pub vertices: &'a mut Vertices<S>,
    pub priors: &'a mut Priors<S::State>,
    pub query: &'a mut ActiveQuery<'b, S::State>,
    /// The count of polls at which the search is to pause.
    pub pause_at: u64,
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
        let in_rounds = info.is_some() && self.vertices.properties.discrete_motions;
        let (space, from, to) = self.vertices.pair(step.from, step.to)?;
        let (found, is_last) = if in_rounds {
            let segments = space.segments(from, to)?;
            let found = probe::probe(
                space,
                (from, to),
                segments,
                step.probes,
                !step.arc.is_forward(),
            )?;
            (found, step.probes + 1 >= probe::rounds(segments).end)
        } else {
            (
                probe::Probe {
                    free: space.check_motion(from, to)?,
                    checks: 1,
                },
                true,
            )
        };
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
        Ok(match (found.free, is_last) {
            (false, _) => Outcome::Blocked,
            (true, true) => Outcome::Free,
            (true, false) => Outcome::Probed,
        })
    }

    fn prior(&mut self, step: &Step, graph: &LazyGraph) -> Result<f64> {
        self.priors.prior(step, graph, self.vertices)
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.query.polls >= self.pause_at || self.query.should_stop()?)
    }
}
