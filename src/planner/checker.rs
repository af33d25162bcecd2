//! Evaluates the search's edges in the space.

use super::experience::Experience;
use super::run::Caller;
use super::settings::Settings;
use super::vertices::Vertices;
use super::{Space, probe};
use crate::Result;
use crate::search::{Evaluator, LazyGraph, Outcome, Step};

/// After this many polls the search pauses, so that the planner can report its progress.
const SLICE: u64 = 512;

pub(super) struct Checker<'a, 'b, S: Space> {
    vertices: &'a mut Vertices<S>,
    experience: &'a mut Experience<S::State>,
    caller: &'a mut Caller<'b, S::State>,
    check_vertices: bool,
    pause_at: u64,
}

impl<'a, 'b, S: Space> Checker<'a, 'b, S> {
    pub(super) fn new(
        vertices: &'a mut Vertices<S>,
        experience: &'a mut Experience<S::State>,
        caller: &'a mut Caller<'b, S::State>,
        settings: &Settings,
    ) -> Self {
        let pause_at = caller.polls + SLICE;
        Self {
            vertices,
            experience,
            caller,
            check_vertices: settings.check_vertices,
            pause_at,
        }
    }
}

impl<S: Space> Evaluator for Checker<'_, '_, S> {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        // A motion check takes its first state on trust, and some take the last one too.
        for end in [step.to, step.from] {
            if !self.vertices.is_free(end)? {
                return Ok(if self.check_vertices {
                    Outcome::VertexBlocked(end)
                } else {
                    Outcome::Blocked
                });
            }
        }
        let shape = self.experience.shapes.get(step.arc.edge().index()).copied();
        let in_rounds = shape.is_some() && self.vertices.properties.discrete_motions;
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
        if let Some(shape) = shape {
            self.experience.hazards[shape.kind as usize].record(
                shape.reach,
                step.probes,
                found.checks,
                found.free,
            );
            self.caller.work += u64::from(if in_rounds {
                found.checks
            } else {
                shape.segments
            });
        }
        Ok(match (found.free, is_last) {
            (false, _) => Outcome::Blocked,
            (true, true) => Outcome::Free,
            (true, false) => Outcome::Probed,
        })
    }

    fn prior(&mut self, step: &Step, graph: &LazyGraph) -> Result<f64> {
        self.experience.prior(step, graph, self.vertices)
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.caller.polls >= self.pause_at || self.caller.should_stop()?)
    }
}
