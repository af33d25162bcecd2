//! The answer on a given roadmap.

use super::{Attempt, active, wait};
use crate::graph::VertexId;
use crate::planner::lazy_search::{Phase, Purpose};
use crate::planner::query::{Flow, MoreGoals, Objective};
use crate::planner::roadmap::{Endpoint, Endpoints};
use crate::planner::shortest::Scope;
use crate::search::Side;
use crate::space::Space;

/// States drawn from a goal region before a given roadmap is searched.
const REGION_GOALS: usize = 16;
/// The attempts allowed for that, since few of a region's states may be valid.
const REGION_ATTEMPTS: usize = 100 * REGION_GOALS;

impl<S: Space> Attempt<'_, '_, S> {
    /// Publishes the cheapest path on the given roadmap, if it has one.
    pub(super) fn search_given(&mut self) -> Flow<()> {
        self.searches.lazy.enter(Phase::Given, self.query.settings);
        loop {
            self.solver
                .intake
                .take(self.roadmap, self.query, Side::Goal)?;
            if self.solver.intake.more != MoreGoals::Retry {
                self.draw_goals(REGION_ATTEMPTS, 0)?;
            }
            self.solver
                .joiner
                .join(self.roadmap, self.query, &self.solver.intake.ends)?;
            self.find_cheapest()?;
            if let Some(path) = self.solver.unproven.take() {
                self.solver.best = Some(path);
                return self.publish(true);
            }
            let (ends, given) = (
                self.solver.intake.ends.all().len(),
                self.roadmap.vertices.given_count(),
            );
            match self.solver.intake.more {
                _ if self.solver.best.is_some() || self.query.settings.grow => return Ok(()),
                MoreGoals::Pending => wait(self.query)?,
                // Each new goal restarts the search, so they come in batches that double.
                MoreGoals::Region | MoreGoals::Implicit => {
                    if !self.draw_goals(ends + 1, given)? {
                        return Ok(());
                    }
                }
                _ => return Ok(()),
            }
        }
    }

    /// Makes up to so many attempts to draw a goal, and says whether it made any.
    fn draw_goals(&mut self, attempts: usize, vertices: usize) -> Flow<bool> {
        let (intake, random) = (&mut self.solver.intake, &mut self.searches.random);
        for attempt in 0..attempts {
            if !intake.draw(self.roadmap, self.query, (REGION_GOALS, vertices), random)? {
                return Ok(attempt > 0);
            }
        }
        Ok(true)
    }

    fn scope(&self) -> Scope {
        let is_metric = self.query.properties.triangle_inequality;
        Scope {
            given_only: !self.query.settings.grow,
            scale: is_metric.then(|| self.solver.joiner.scale()),
            purpose: Purpose::Exact,
        }
    }

    /// Leaves in `unproven` the cheapest path of all, if it beats the published one. That takes one
    /// search, unless the starts have their own goals, or the costs do not add up.
    fn find_cheapest(&mut self) -> Flow<()> {
        let scope = self.scope();
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        loop {
            if let Some(pairs) = &mut solver.pairs
                && !pairs.update(&roadmap.vertices, query, &solver.intake.ends)?
            {
                pairs.rewind();
                return Ok(());
            }
            let ends = active(solver.pairs.as_ref(), &solver.intake.ends);
            let rival = solver.unproven.as_ref().or(solver.best.as_ref());
            let bound = rival.map_or(f64::INFINITY, |path| path.bound(query, 1e-12));
            let found =
                searches
                    .shortest
                    .find(&mut searches.lazy, roadmap, query, ends, scope, bound)?;
            if let Some(path) =
                found.filter(|path| rival.is_none_or(|rival| path.cost < rival.cost))
            {
                solver.unproven = Some(path);
                if query.objective == Objective::Combined {
                    continue;
                }
            }
            let Some(pairs) = &mut solver.pairs else {
                return Ok(());
            };
            pairs.next();
            searches.shortest.restart();
        }
    }

    /// Finds the way to the vertex that is nearest to the goal, of those that can be reached.
    pub(super) fn approximate_on_given(&mut self) -> Flow<()> {
        let scope = self.scope();
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        let (all, given) = (&solver.intake.ends, roadmap.vertices.given_count());
        let mut seen = usize::MAX;
        while query.settings.approximate {
            solver.approximation.target = None;
            let includes = |vertex: VertexId| vertex.index() < given || all.contains(vertex);
            solver.approximation.aim(roadmap, query, all, includes)?;
            let Some((vertex, _)) = solver.approximation.target else {
                break;
            };
            let mut ends = Endpoints::default();
            for start in all.on(Side::Start) {
                ends.push(Endpoint {
                    cost: 0.0,
                    ..*start
                });
            }
            ends.push(Endpoint {
                vertex,
                side: Side::Goal,
                cost: 0.0,
            });
            ends.is_paired = true;
            // The user's heuristic is about the true goal.
            let custom = searches.shortest.custom.take();
            searches.shortest.restart();
            let found = searches.shortest.find(
                &mut searches.lazy,
                roadmap,
                query,
                &ends,
                scope,
                f64::INFINITY,
            );
            searches.shortest.restart();
            searches.shortest.custom = custom;
            let (found, evaluated) = (
                found?,
                roadmap.graph.evaluated().len() + roadmap.graph.touched().len(),
            );
            solver.approximation.settle(found);
            // An infinite cost can bar the way with no edge blocked.
            if std::mem::replace(&mut seen, evaluated) == evaluated {
                break;
            }
        }
        Ok(())
    }
}
