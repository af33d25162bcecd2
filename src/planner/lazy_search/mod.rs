//! Runs the paper's search on the planner's roadmap, for whichever phase needs it.

mod evaluator;
mod foresight;
mod glance;
mod strategy;
mod validate;

use evaluator::EdgeEvaluator;
use foresight::Foresight;
pub use strategy::Phase;
pub use validate::{Demand, Purpose, validate};

use crate::planner::path::Path;

use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::planner::roadmap::LazyRoadmap;
use crate::planner::settings::Settings;
use crate::search::{Frontier, Gls, Outcome, Status, Step, Strategy};
use crate::space::Space;

/// After this many polls the search pauses, so that the planner can report its progress.
const SLICE: u64 = 512;

pub struct LazySearch {
    pub gls: Gls,
    /// The phase whose event and selector are installed. `None` has the parameters read again.
    pub phase: Option<Phase>,
    pub foresight: Foresight,
}

impl LazySearch {
    pub fn new() -> Self {
        Self {
            gls: Gls::new(Strategy::lazy_sp()),
            phase: None,
            foresight: Foresight::default(),
        }
    }

    pub fn enter(&mut self, phase: Phase, settings: &Settings) {
        if self.phase.replace(phase) != Some(phase) {
            strategy::install(&mut self.gls.strategy, settings, phase);
        }
    }

    /// Searches for a while. A path that it finds has passed every check that `demand` asks for.
    pub fn run<S: Space>(
        &mut self,
        tree: &mut impl Frontier,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        demand: Demand,
    ) -> Flow<Advance<S::State>> {
        match self.search(tree, roadmap, query)? {
            Status::NoPath => Ok(Advance::NoPath),
            Status::Stopped if query.stopped => Err(Break::Stopped),
            Status::Stopped => {
                query.report();
                Ok(Advance::Paused)
            }
            Status::Found => match self.validate(roadmap, query, demand)? {
                Ok(path) => Ok(Advance::Found(path)),
                Err(step) => {
                    roadmap.graph.record(step.arc, false);
                    query.statistics.evaluations += 1;
                    tree.update(&step, Outcome::Blocked, &roadmap.graph);
                    Ok(Advance::Paused)
                }
            },
        }
    }

    fn validate<S: Space>(
        &self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        demand: Demand,
    ) -> Flow<Result<Path<S::State>, Step>> {
        let (vertices, steps) = self.gls.found();
        let ends = [vertices[0], vertices[vertices.len() - 1]];
        validate(ends, steps, roadmap, query, demand)
    }

    fn search<S: Space>(
        &mut self,
        tree: &mut impl Frontier,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<Status> {
        query.progress.set_size(roadmap.size());
        self.gls.statistics = *query.statistics;
        let is_on_trust = !roadmap.graph.is_one_way()
            && !query.properties.symmetric_verdicts
            && query.settings.one_way.is_none();
        let mut evaluator = EdgeEvaluator {
            vertices: &mut roadmap.vertices,
            priors: &mut roadmap.priors,
            coordinates: &mut roadmap.coordinates,
            checks: &mut roadmap.checks,
            memory: &mut roadmap.memory,
            is_shared: !roadmap.graph.is_one_way(),
            directions: is_on_trust.then_some(&mut roadmap.directions),
            foresight: &mut self.foresight,
            pause_at: query.polls + SLICE,
            query,
        };
        let status = self.gls.search(tree, &mut roadmap.graph, &mut evaluator);
        *query.statistics = self.gls.statistics;
        let status = status?;
        if is_on_trust && roadmap.directions.disagree {
            return Err(Break::Stale);
        }
        Ok(status)
    }
}

/// How far a search has come.
pub enum Advance<State> {
    Found(Path<State>),
    NoPath,
    /// It has more to do.
    Paused,
}
