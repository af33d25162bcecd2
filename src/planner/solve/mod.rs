//! The course of one query: a path on the given roadmap, or a first path and then better ones.

mod given;
mod growth;
mod trees;
mod upkeep;

use std::time::Duration;

use crate::planner::goals::{Approximation, Intake, Pairs};
use crate::planner::improve::{Improver, Searches};
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Break, Flow, MoreGoals, Objective, Solution, undercut};
use crate::planner::roadmap::{Endpoints, LazyRoadmap};
use crate::planner::shortest::Joiner;
use crate::search::Side;
use crate::space::Space;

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
    /// The roadmap has no path and may not grow any more, or the space cannot be planned in.
    NoPath,
    /// No start is valid.
    InvalidStart,
    /// No valid goal was given, or could be drawn in time.
    InvalidGoal,
    /// Under the parameter `approximate`: no path reaches the goal, but one leads towards it.
    Approximate,
}

/// How far a query has come.
pub struct Solver<State> {
    pub intake: Intake<State>,
    pub joiner: Joiner,
    /// Set once a path has joined a forbidden pair.
    pairs: Option<Pairs>,
    /// The numbers of vertices and edges when the query began.
    inherited: (usize, usize),
    /// The last path published.
    pub best: Option<Path<State>>,
    /// A path on the given roadmap that is not yet known to be the cheapest.
    unproven: Option<Path<State>>,
    pub approximation: Approximation<State>,
    improver: Option<Improver<State>>,
    /// The paths that have been begun in batches, so that short calls of `solve` get past that.
    tightened: usize,
    /// Whether the given roadmap has been searched, and is growing.
    is_growing: bool,
    /// The queries since the roadmap was last pruned.
    age: usize,
}

impl<State> Default for Solver<State> {
    fn default() -> Self {
        Self {
            intake: Intake::default(),
            joiner: Joiner::default(),
            pairs: None,
            inherited: (0, 0),
            best: None,
            unproven: None,
            approximation: Approximation::default(),
            improver: None,
            tightened: 0,
            is_growing: false,
            age: 0,
        }
    }
}

/// One call of `solve`.
pub struct Attempt<'a, 'b, S: Space> {
    pub solver: &'a mut Solver<S::State>,
    pub roadmap: &'a mut LazyRoadmap<S>,
    pub query: &'a mut ActiveQuery<'b, S::State>,
    pub searches: &'a mut Searches<S::State>,
}

impl<State> Solver<State> {
    pub fn clear_paths(&mut self) {
        (self.best, self.unproven, self.improver, self.pairs) = (None, None, None, None);
        (self.approximation, self.is_growing, self.tightened) = Default::default();
        self.joiner.clear_query();
    }
}

/// The ends that the searches are to join now.
fn active<'a>(pairs: Option<&'a Pairs>, all: &'a Endpoints) -> &'a Endpoints {
    pairs.map_or(all, |pairs| &pairs.ends)
}

impl<S: Space> Attempt<'_, '_, S> {
    pub fn run(&mut self) -> crate::Result<Status> {
        let status = loop {
            match self.advance() {
                Ok(status) => break status,
                Err(Break::Failed(error)) => return Err(error),
                Err(Break::Stale) => self.drop_verdicts(),
                Err(Break::ForbiddenPair) => {
                    self.solver.pairs = Some(Pairs::default());
                    self.searches.restart();
                }
                Err(Break::Unbounded) => {
                    self.query.warn("the space's bounds are not finite, so its motions cannot be checked or its states sampled; give every coordinate finite bounds");
                    break Status::NoPath;
                }
                Err(Break::Stopped) => {
                    let intake = &self.solver.intake;
                    let lacks_goal = intake.has_sought_goal && !intake.ends.has(Side::Goal);
                    break if lacks_goal {
                        Status::InvalidGoal
                    } else {
                        Status::Stopped
                    };
                }
            }
        };
        if let Err(Break::Failed(error)) = self.publish_improvement(1e-12) {
            return Err(error);
        }
        if self.solver.best.is_some() {
            return Ok(Status::Solved);
        }
        if self.roadmap.range_exceeded {
            let range = self.query.settings.range;
            self.query.warn(&format!("no path yet, and edges longer than range = {range} were left out; raise it, or set it to 0"));
        }
        match &self.solver.approximation.best {
            Some((path, distance)) if self.query.settings.approximate => {
                self.query
                    .user
                    .publish_approximate(&path.states, *distance)?;
                Ok(Status::Approximate)
            }
            _ => Ok(status),
        }
    }

    fn advance(&mut self) -> Flow<Status> {
        if self.query.properties.unbounded {
            return Err(Break::Unbounded);
        }
        if self.solver.best.is_some() {
            self.publish(false)?;
        }
        if self.solver.intake.ends.all().is_empty() {
            self.make_room()?;
            self.solver.inherited = self.roadmap.size();
        }
        self.solver
            .intake
            .take(self.roadmap, self.query, Side::Start)?;
        if !self.solver.intake.ends.has(Side::Start) {
            return Ok(Status::InvalidStart);
        }
        if !self.await_goal()? {
            return Ok(Status::InvalidGoal);
        }
        if self.roadmap.vertices.given.is_some() && !self.solver.is_growing {
            self.search_given()?;
            if !self.query.settings.grow {
                if self.solver.best.is_none() {
                    self.query.warn("the roadmap has no feasible path from a start to a goal; set grow=1 to let it grow");
                    self.approximate_on_given()?;
                }
                return Ok(Status::NoPath);
            }
            self.solver.is_growing = true;
            self.rewind_pairs();
        }
        if self.solver.best.is_none() {
            self.connect()?;
        }
        if self.query.objective != Objective::FirstPath {
            self.improve()?;
        }
        Ok(Status::NoPath)
    }

    /// Returns whether there is something to plan for, once there is or nothing can come.
    fn await_goal(&mut self) -> Flow<bool> {
        let intake = &mut self.solver.intake;
        loop {
            intake.take(self.roadmap, self.query, Side::Goal)?;
            intake.test_given(self.roadmap, self.query)?;
            if intake.ends.has(Side::Goal) || intake.more == MoreGoals::Implicit {
                return Ok(true);
            }
            // A goal that no valid state reaches can still be approached.
            let start = intake.ends.on(Side::Start)[0].vertex;
            if self.query.settings.approximate
                && intake.test(self.roadmap, self.query, start)?.is_some()
            {
                return Ok(true);
            }
            match intake.more {
                MoreGoals::None => return Ok(false),
                MoreGoals::Pending => wait(self.query)?,
                _ => drop(intake.draw(
                    self.roadmap,
                    self.query,
                    (1, 0),
                    &mut self.searches.random,
                )?),
            }
        }
    }

    fn rewind_pairs(&mut self) {
        if let Some(pairs) = &mut self.solver.pairs {
            pairs.rewind();
            self.searches.restart();
        }
    }

    /// Publishes the improver's best path if it is cheaper by this share.
    fn publish_improvement(&mut self, least_gain: f64) -> Flow<()> {
        if let (Some(improver), Some(best)) = (&self.solver.improver, &mut self.solver.best)
            && improver.best().cost < undercut(best.cost, least_gain)
        {
            *best = improver.best().duplicate(&self.roadmap.vertices.space)?;
            self.publish(true)?;
        }
        Ok(())
    }

    /// Hands the best path to the query, and stops the run if it is good enough.
    fn publish(&mut self, is_new: bool) -> Flow<()> {
        let Some(path) = &self.solver.best else {
            return Ok(());
        };
        let cost = self.query.signed(path.cost);
        self.query.progress.set_best_cost(Some(cost));
        self.query.progress.set_size(self.roadmap.size());
        self.query.report();
        let is_enough = self.query.user.publish(&Solution {
            states: &path.states,
            cost,
            is_new,
        })?;
        let is_exact = self.roadmap.vertices.given.is_some() && !self.query.settings.grow;
        if is_enough && !is_exact {
            Err(Break::Stopped)
        } else {
            Ok(())
        }
    }
}

fn wait<State>(query: &mut ActiveQuery<State>) -> Flow<()> {
    query.poll()?;
    std::thread::sleep(WAIT);
    Ok(())
}
