//! The first path on a growing roadmap, and then better ones.

use super::{Attempt, LEAST_GAIN, active, wait};
use crate::planner::improve::Improver;
use crate::planner::lazy_search::Purpose;
use crate::planner::query::{Flow, MoreGoals};
use crate::search::Side;
use crate::space::Space;

/// After this many vertices with no path, the goal's own states may be out of reach, and any state
/// that passes its test will do.
pub(super) const STUCK: usize = 1000;
/// A full roadmap is pruned to a few of the trees' branches. So that a query with no deadline and no
/// path ends, one `solve` does so only this often, or for this many vertices in all if that is more.
const REFILLS: usize = 4;
const REFILLED_VERTICES: usize = 50_000;

impl<S: Space> Attempt<'_, '_, S> {
    /// Grows the roadmap until it has a path.
    pub(super) fn connect(&mut self) -> Flow<()> {
        if let Some(path) = self.connect_trees(usize::MAX)? {
            self.solver.best = Some(path);
            return self.publish(true);
        }
        if self.query.settings.approximate {
            // To take over all that the trees have left unchecked would take as long as they took.
            let ends = &self.solver.intake.ends;
            let arcs = self
                .searches
                .trees
                .bequeath(ends, &self.roadmap.coordinates);
            if !arcs.is_empty() {
                self.searches.first_path.adopt(self.roadmap, &arcs)?;
            }
        }
        let (mut has_changed, mut refills) = (true, 0);
        loop {
            has_changed |= self.take_turns()?;
            let Self {
                solver,
                roadmap,
                query,
                searches,
            } = self;
            let ends = active(solver.pairs.as_ref(), &solver.intake.ends);
            if has_changed
                && let Some(path) = searches.first_path.search(
                    &mut searches.lazy,
                    roadmap,
                    query,
                    ends,
                    Purpose::First,
                )?
            {
                searches
                    .first_path
                    .library
                    .record(searches.lazy.gls.found().0, &roadmap.coordinates);
                solver.best = Some(path);
                return self.publish(true);
            }
            let known = self.solver.intake.ends.all().len();
            self.refresh_goals()?;
            has_changed = self.watch_start_tree()? || self.solver.intake.ends.all().len() > known;
            if has_changed {
                continue;
            }
            self.query.poll()?;
            if self
                .solver
                .pairs
                .as_ref()
                .is_some_and(|pairs| !pairs.ends.has(Side::Goal))
                && self.solver.intake.more == MoreGoals::None
            {
                self.query
                    .warn("the goal allows none of the pairs of a start and a goal");
                return Ok(());
            } else if !self.roadmap.is_full() {
                has_changed = self.grow()?;
            } else if self.searches.first_path.widen() {
                has_changed = true;
            } else if refills < REFILLS.max(REFILLED_VERTICES / self.query.settings.max_vertices) {
                let most = self.query.settings.max_vertices / 2;
                let branches = self.searches.first_path.best_branches(self.roadmap, most);
                self.prune(0, &branches)?;
                (has_changed, refills) = (true, refills + 1);
            } else if self.solver.intake.more == MoreGoals::Pending {
                wait(self.query)?;
            } else {
                let most = self.query.settings.max_vertices;
                self.query.warn(&format!(
                    "there is no path after the roadmap has filled max_vertices = {most} {} times",
                    refills + 1
                ));
                return Ok(());
            }
        }
    }

    /// Where starts have their own goals, moves on to the next when it is due, and says so.
    fn take_turns(&mut self) -> Flow<bool> {
        let Some(pairs) = &mut self.solver.pairs else {
            return Ok(false);
        };
        let known = pairs.ends.all().len();
        let is_new = pairs.rotate(&self.roadmap.vertices, self.query, &self.solver.intake.ends);
        if !matches!(is_new, Ok(false)) {
            self.searches.restart();
            self.solver.approximation.target = None;
        }
        Ok(is_new? || pairs.ends.all().len() > known)
    }

    fn grow(&mut self) -> Flow<bool> {
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        let (vertices, random) = (&mut roadmap.vertices, &mut searches.random);
        let sample =
            match solver
                .approximation
                .sample(vertices, query, &solver.intake.ends, random)?
            {
                Some(nearer) => Some((nearer, Some(Side::Start))),
                None => vertices.space.sample()?.map(|sample| (sample, None)),
            };
        sample.map_or(Ok(false), |sample| {
            searches.first_path.grow(roadmap, query, sample, random)
        })
    }

    /// The vertices that this query has added.
    pub(super) fn grown(&self) -> usize {
        self.roadmap
            .vertices
            .len()
            .saturating_sub(self.solver.inherited.0 + self.roadmap.limits.ends)
    }

    /// Takes the goals that have arrived, and the region's share of this query's vertices.
    pub(super) fn refresh_goals(&mut self) -> Flow<()> {
        let (grown, intake) = (self.grown(), &mut self.solver.intake);
        intake.take(self.roadmap, self.query, Side::Goal)?;
        // Goals that go with no start do not count against the share.
        let is_unpaired = self
            .solver
            .pairs
            .as_ref()
            .is_some_and(|pairs| !pairs.ends.has(Side::Goal));
        let least = if is_unpaired { usize::MAX / 2 } else { 1 };
        let lacks_goal = is_unpaired || !intake.ends.has(Side::Goal);
        let is_stuck = self.solver.best.is_none() && (grown >= STUCK || lacks_goal);
        if (intake.more != MoreGoals::Retry || is_stuck) && !self.roadmap.is_full() {
            intake.draw(
                self.roadmap,
                self.query,
                (least, grown),
                &mut self.searches.random,
            )?;
        }
        Ok(())
    }

    /// Tests the start tree's new vertices against the goal, and checks the way to the nearest.
    /// Returns whether the trees need searching.
    fn watch_start_tree(&mut self) -> Flow<bool> {
        let is_stuck = self.grown() >= STUCK || !self.solver.intake.ends.has(Side::Goal);
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        let (tests, approximates) = (
            is_stuck || solver.intake.more == MoreGoals::Implicit,
            query.settings.approximate,
        );
        while (tests || approximates)
            && let Some(&vertex) = searches.first_path.reached().last()
        {
            let known = solver.intake.ends.all().len();
            solver.intake.test(roadmap, query, vertex)?;
            if approximates {
                solver.approximation.offer(
                    &roadmap.vertices,
                    query,
                    &solver.intake.ends,
                    vertex,
                )?;
            }
            searches.first_path.reached().pop();
            if solver.intake.ends.all().len() > known {
                return Ok(true);
            }
            query.tick()?;
        }
        let Some((target, _)) = solver.approximation.target else {
            return Ok(false);
        };
        let path = searches
            .first_path
            .approach(&mut searches.lazy, roadmap, query, target)?;
        solver.approximation.settle(path);
        Ok(true)
    }

    /// Improves the path until it is the best there can be.
    pub(super) fn improve(&mut self) -> Flow<()> {
        if self.solver.improver.is_none() {
            self.improve_in_batches()?;
        }
        let Some(best) = &self.solver.best else {
            return Ok(());
        };
        if self.solver.improver.is_none() {
            self.solver.improver = Some(Improver::new(
                &self.roadmap.vertices.space,
                self.query,
                best,
                self.solver.inherited,
            )?);
        }
        loop {
            self.query.poll()?;
            self.refresh_goals()?;
            self.take_turns()?;
            let Self {
                solver,
                roadmap,
                query,
                searches,
            } = self;
            let Some(improver) = &mut solver.improver else {
                return Ok(());
            };
            if improver.is_optimal(
                &roadmap.vertices,
                query,
                &solver.intake.ends,
                solver.intake.more,
            )? {
                return Ok(());
            }
            improver.turn(
                roadmap,
                query,
                active(solver.pairs.as_ref(), &solver.intake.ends),
                searches,
            )?;
            self.publish_improvement(LEAST_GAIN)?;
        }
    }
}
