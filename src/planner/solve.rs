//! The course of one query: a path on the given roadmap, or a first path and then better ones.

use std::time::Duration;

use super::improve::{Improver, Searches};
use super::lazy_search::Phase;
use super::path::Path;
use super::query::{ActiveQuery, Break, Flow, MoreGoals, Objective, Solution};
use super::roadmap::{Arrival, Endpoints, LazyRoadmap};
use super::shortest::{Joiner, Scope};
use crate::search::Side;
use crate::space::Space;

/// States drawn from a goal region before a given roadmap is searched.
const REGION_GOALS: usize = 16;
/// The attempts allowed for that, since few of a region's states may be valid.
const REGION_ATTEMPTS: usize = 100 * REGION_GOALS;
/// How long to sleep between looks for a goal that another thread is computing.
const WAIT: Duration = Duration::from_micros(500);
/// A path is published during a run once it is cheaper by this share. Smaller gains add up, and
/// are published when the run ends.
const LEAST_GAIN: f64 = 1e-5;

/// How `solve` ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a path, even if the time ran out while it was being improved.
    Solved,
    /// The query asked to stop before there was a path. The next `solve` resumes.
    Stopped,
    /// The roadmap has no path, and may not grow any more.
    NoPath,
    /// No start is valid.
    InvalidStart,
    /// No valid goal was given, or could be drawn in time.
    InvalidGoal,
}

/// How far a query has come.
pub(super) struct Solver<State> {
    pub(super) ends: Endpoints,
    pub(super) joiner: Joiner,
    arrival: Arrival<State>,
    /// The numbers of vertices and edges when the query began.
    inherited: (usize, usize),
    /// The last path published.
    pub(super) best: Option<Path<State>>,
    improver: Option<Improver<State>>,
    /// Whether the given roadmap has been found to have no path, and is growing.
    is_growing: bool,
}

impl<State> Default for Solver<State> {
    fn default() -> Self {
        Self {
            ends: Endpoints::default(),
            joiner: Joiner::default(),
            arrival: None,
            inherited: (0, 0),
            best: None,
            improver: None,
            is_growing: false,
        }
    }
}

impl<State> Solver<State> {
    pub(super) fn clear_ends(&mut self) {
        self.ends.clear_query();
        self.arrival = None;
    }

    pub(super) fn clear_paths(&mut self) {
        (self.best, self.improver, self.is_growing) = (None, None, false);
    }

    pub(super) fn solve<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        searches: &mut Searches<State>,
    ) -> crate::Result<Status> {
        let status = match self.advance(roadmap, query, searches) {
            Ok(status) => status,
            Err(Break::Failed(error)) => return Err(error),
            Err(Break::Stopped) if self.ends.has_sought_goal && !self.ends.has(Side::Goal) => {
                Status::InvalidGoal
            }
            Err(Break::Stopped) => Status::Stopped,
        };
        if let Err(Break::Failed(error)) = self.publish_improvement(roadmap, query, 1e-12) {
            return Err(error);
        }
        if self.best.is_none() && roadmap.range_exceeded {
            let range = query.settings.range;
            query.warn(&format!("no path yet, and edges longer than range = {range} were left out; raise it, or set it to 0"));
        }
        Ok(if self.best.is_some() {
            Status::Solved
        } else {
            status
        })
    }

    fn advance<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        searches: &mut Searches<State>,
    ) -> Flow<Status> {
        if let Some(best) = &self.best {
            publish(roadmap, query, best, false)?;
        }
        if self.ends.all.is_empty() {
            self.inherited = roadmap.size();
        }
        self.ends.take_starts(roadmap, query, &mut self.arrival)?;
        if !self.ends.has(Side::Start) {
            return Ok(Status::InvalidStart);
        }
        if !self.await_goal(roadmap, query)? {
            return Ok(Status::InvalidGoal);
        }
        if roadmap.vertices.given.is_some() && !self.is_growing {
            self.search_given(roadmap, query, searches)?;
            if !query.settings.grow {
                if self.best.is_none() {
                    query.warn("the roadmap has no feasible path from a start to a goal; set grow=1 to let it grow");
                }
                return Ok(Status::NoPath);
            }
            self.is_growing = true;
        }
        if self.best.is_none() {
            self.connect(roadmap, query, searches)?;
        }
        if query.objective != Objective::FirstPath {
            self.improve(roadmap, query, searches)?;
        }
        Ok(Status::NoPath)
    }

    /// Returns whether there is a goal, once there is one or none can come.
    fn await_goal<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<bool> {
        loop {
            let more = self.ends.take_goals(roadmap, query, &mut self.arrival)?;
            match more {
                _ if self.ends.has(Side::Goal) => return Ok(true),
                MoreGoals::None => return Ok(false),
                MoreGoals::Pending => wait(query)?,
                MoreGoals::Region => drop(self.ends.draw_goal(roadmap, query, 1, 0)?),
            }
        }
    }

    /// Takes the goals that have arrived, and the region's share of this query's vertices.
    fn refresh_goals<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<MoreGoals> {
        let more = self.ends.take_goals(roadmap, query, &mut self.arrival)?;
        if more == MoreGoals::Region && !roadmap.is_full() {
            self.ends
                .draw_goal(roadmap, query, 1, roadmap.vertices.len() - self.inherited.0)?;
        }
        Ok(more)
    }

    /// Publishes the cheapest path on the given roadmap, if it has one.
    fn search_given<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        searches.lazy.enter(Phase::Given, query.settings);
        loop {
            let more = self.ends.take_goals(roadmap, query, &mut self.arrival)?;
            for _ in 0..REGION_ATTEMPTS {
                if more != MoreGoals::Region
                    || !self.ends.draw_goal(roadmap, query, REGION_GOALS, 0)?
                {
                    break;
                }
            }
            self.joiner.join(roadmap, query, &self.ends)?;
            let scale = roadmap
                .vertices
                .properties
                .triangle_inequality
                .then(|| self.joiner.scale());
            let scope = Scope {
                given_only: !query.settings.grow,
                scale,
            };
            let bound = self
                .best
                .as_ref()
                .map_or(f64::INFINITY, |best| best.cost() * (1.0 - 1e-12));
            if let Some(path) = searches.shortest.find(
                &mut searches.lazy,
                roadmap,
                query,
                &self.ends,
                scope,
                bound,
            )? {
                return publish(roadmap, query, self.best.insert(path), true);
            }
            match more {
                _ if self.best.is_some() || query.settings.grow => return Ok(()),
                MoreGoals::Pending => wait(query)?,
                MoreGoals::Region
                    if self.ends.draw_goal(
                        roadmap,
                        query,
                        REGION_GOALS,
                        roadmap.vertices.given_count(),
                    )? =>
                {
                    // Each new goal restarts the search, so they come in batches that double.
                    for _ in 0..self.ends.all.len() {
                        self.ends.draw_goal(
                            roadmap,
                            query,
                            REGION_GOALS,
                            roadmap.vertices.given_count(),
                        )?;
                    }
                }
                MoreGoals::None | MoreGoals::Region => return Ok(()),
            }
        }
    }

    /// Grows the roadmap until it has a path, or is full.
    fn connect<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        let mut has_changed = true;
        loop {
            if has_changed
                && searches
                    .first_path
                    .search(&mut searches.lazy, roadmap, query, &self.ends)?
            {
                let path = Path::found(&searches.lazy.gls, roadmap, query, &self.ends, None)?;
                searches
                    .first_path
                    .remember(searches.lazy.gls.found().0, &roadmap.coordinates);
                return publish(roadmap, query, self.best.insert(path), true);
            }
            let ends = self.ends.all.len();
            let more = self.refresh_goals(roadmap, query)?;
            has_changed = self.ends.all.len() > ends;
            if has_changed {
                continue;
            }
            query.poll()?;
            if !roadmap.is_full() {
                if let Some(sample) = roadmap.vertices.space.sample()? {
                    has_changed =
                        searches
                            .first_path
                            .grow(roadmap, query, sample, &mut searches.random)?;
                }
            } else if searches.first_path.widen() {
                has_changed = true;
            } else if more == MoreGoals::Pending {
                wait(query)?;
            } else {
                let most = query.settings.max_vertices;
                query.warn(&format!(
                    "the roadmap has no path and has stopped growing at max_vertices = {most}"
                ));
                return Ok(());
            }
        }
    }

    fn improve<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        let Some(best) = &self.best else {
            return Ok(());
        };
        if self.improver.is_none() {
            self.improver = Some(Improver::new(
                best.duplicate(&roadmap.vertices.space)?,
                self.inherited,
            ));
        }
        loop {
            query.poll()?;
            let more = self.refresh_goals(roadmap, query)?;
            let Some(improver) = &mut self.improver else {
                return Ok(());
            };
            if improver.is_optimal(&roadmap.vertices, query, &self.ends, more)? {
                return Ok(());
            }
            improver.turn(roadmap, query, &self.ends, searches)?;
            self.publish_improvement(roadmap, query, LEAST_GAIN)?;
        }
    }

    fn publish_improvement<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        least_gain: f64,
    ) -> Flow<()> {
        if let (Some(improver), Some(best)) = (&self.improver, &mut self.best)
            && improver.best().cost() < best.cost() * (1.0 - least_gain)
        {
            *best = improver.best().duplicate(&roadmap.vertices.space)?;
            publish(roadmap, query, best, true)?;
        }
        Ok(())
    }
}

/// Hands a path to the query, and stops the run if it is good enough.
fn publish<S: Space>(
    roadmap: &LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    path: &Path<S::State>,
    is_new: bool,
) -> Flow<()> {
    let cost = path.cost();
    query.progress.set_best_cost(cost);
    query.progress.set_size(roadmap.size());
    query.report();
    let is_enough = query.user.publish(&Solution {
        states: &path.states,
        cost,
        is_new,
    })?;
    let is_exact = roadmap.vertices.given.is_some() && !query.settings.grow;
    if is_enough && !is_exact {
        Err(Break::Stopped)
    } else {
        Ok(())
    }
}

fn wait<State>(query: &mut ActiveQuery<State>) -> Flow<()> {
    query.poll()?;
    std::thread::sleep(WAIT);
    Ok(())
}
