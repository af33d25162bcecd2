//! Runs the paper's search on the planner's roadmap, for whichever phase needs it.

mod evaluator;
mod strategy;

use evaluator::EdgeEvaluator;
pub use strategy::Phase;

use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::planner::roadmap::LazyRoadmap;
use crate::planner::settings::Settings;
use crate::search::{Frontier, Gls, Status, Strategy};
use crate::space::Space;

/// After this many polls the search pauses, so that the planner can report its progress.
const SLICE: u64 = 512;

pub struct LazySearch {
    pub gls: Gls,
    /// The phase whose event and selector are installed. `None` has the parameters read again.
    pub phase: Option<Phase>,
}

impl LazySearch {
    pub fn new() -> Self {
        Self {
            gls: Gls::new(Strategy::lazy_sp()),
            phase: None,
        }
    }

    pub fn enter(&mut self, phase: Phase, settings: &Settings) {
        if self.phase.replace(phase) != Some(phase) {
            strategy::install(&mut self.gls.strategy, settings, phase);
        }
    }

    /// Searches for a while, and says whether there is a path. `None` means that it has more to do.
    pub fn run<S: Space>(
        &mut self,
        tree: &mut impl Frontier,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<Option<bool>> {
        query.progress.set_size(roadmap.size());
        self.gls.statistics = *query.statistics;
        let mut evaluator = EdgeEvaluator {
            vertices: &mut roadmap.vertices,
            priors: &mut roadmap.priors,
            pause_at: query.polls + SLICE,
            query,
        };
        let status = self.gls.search(tree, &mut roadmap.graph, &mut evaluator);
        *query.statistics = self.gls.statistics;
        match status? {
            Status::Found => Ok(Some(true)),
            Status::NoPath => Ok(Some(false)),
            Status::Stopped if query.stopped => Err(Break::Stopped),
            Status::Stopped => {
                query.report();
                Ok(None)
            }
        }
    }
}
