//! The course of one query: a path on the given roadmap, or a first path and then better ones.

use std::time::Duration;

use super::ends::{Arrival, Ends};
use super::improve::Improver;
use super::optimal::Scope;
use super::route::Route;
use super::run::{Break, Flow, Run};
use super::strategy::Phase;
use super::{MoreGoals, Objective, Solution, Space, Status, Tools};
use crate::search::Side;

/// States drawn from a goal region before a given roadmap is searched.
const REGION_GOALS: usize = 16;
/// The attempts allowed for that, since few of a region's states may be valid.
const REGION_ATTEMPTS: usize = 100 * REGION_GOALS;
/// How long to sleep between looks for a goal that another thread is computing.
const WAIT: Duration = Duration::from_micros(500);
/// A path is published during a run once it is cheaper by this share. Smaller gains add up, and
/// are published when the run ends.
const LEAST_GAIN: f64 = 1e-5;

/// How far a query has come.
pub(super) struct Course<State> {
    pub(super) ends: Ends,
    arrival: Arrival<State>,
    /// The numbers of vertices and edges when the query began.
    inherited: (usize, usize),
    /// The last path published.
    pub(super) best: Option<Route<State>>,
    improver: Option<Improver<State>>,
    /// Whether the given roadmap has been found to have no path, and is growing.
    is_growing: bool,
}

impl<State> Default for Course<State> {
    fn default() -> Self {
        Self {
            ends: Ends::default(),
            arrival: None,
            inherited: (0, 0),
            best: None,
            improver: None,
            is_growing: false,
        }
    }
}

impl<State> Course<State> {
    pub(super) fn clear_ends(&mut self) {
        self.ends.clear_query();
        self.arrival = None;
    }

    pub(super) fn clear_paths(&mut self) {
        (self.best, self.improver, self.is_growing) = (None, None, false);
    }

    pub(super) fn solve<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> crate::Result<Status> {
        let status = match self.advance(run, tools) {
            Ok(status) => status,
            Err(Break::Failed(error)) => return Err(error),
            Err(Break::Stopped) if self.ends.has_sought_goal && !self.ends.has(Side::Goal) => {
                Status::InvalidGoal
            }
            Err(Break::Stopped) => Status::Stopped,
        };
        if let Err(Break::Failed(error)) = self.publish_improvement(run, 1e-12) {
            return Err(error);
        }
        if self.best.is_none() && tools.atlas.range_bit {
            let range = run.settings.range;
            run.warn(&format!("no path yet, and edges longer than range = {range} were left out; raise it, or set it to 0"));
        }
        Ok(if self.best.is_some() {
            Status::Solved
        } else {
            status
        })
    }

    fn advance<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> Flow<Status> {
        if let Some(best) = &self.best {
            publish(run, best, false)?;
        }
        if self.ends.all.is_empty() {
            self.inherited = (run.vertices.len(), run.graph.graph().edge_count());
        }
        self.ends.take_starts(run, &mut self.arrival)?;
        if !self.ends.has(Side::Start) {
            return Ok(Status::InvalidStart);
        }
        if !self.await_goal(run)? {
            return Ok(Status::InvalidGoal);
        }
        if run.vertices.given.is_some() && !self.is_growing {
            self.search_given(run, tools)?;
            if !run.settings.grow {
                if self.best.is_none() {
                    run.warn("the roadmap has no feasible path from a start to a goal; set grow=1 to let it grow");
                }
                return Ok(Status::NoPath);
            }
            self.is_growing = true;
        }
        if self.best.is_none() {
            self.connect(run, tools)?;
        }
        if run.objective != Objective::FirstPath {
            self.improve(run, tools)?;
        }
        Ok(Status::NoPath)
    }

    /// Returns whether there is a goal, once there is one or none can come.
    fn await_goal<S: Space<State = State>>(&mut self, run: &mut Run<S>) -> Flow<bool> {
        loop {
            let more = self.ends.take_goals(run, &mut self.arrival)?;
            match more {
                _ if self.ends.has(Side::Goal) => return Ok(true),
                MoreGoals::None => return Ok(false),
                MoreGoals::Pending => wait(run)?,
                MoreGoals::Region => drop(self.ends.draw_goal(run, 1, 0)?),
            }
        }
    }

    /// Takes the goals that have arrived, and the region's share of this query's vertices.
    fn refresh_goals<S: Space<State = State>>(&mut self, run: &mut Run<S>) -> Flow<MoreGoals> {
        let more = self.ends.take_goals(run, &mut self.arrival)?;
        if more == MoreGoals::Region && !run.is_full() {
            self.ends
                .draw_goal(run, 1, run.vertices.len() - self.inherited.0)?;
        }
        Ok(more)
    }

    /// Publishes the cheapest path on the given roadmap, if it has one.
    fn search_given<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        tools.strategy.enter(Phase::Given, run);
        loop {
            let more = self.ends.take_goals(run, &mut self.arrival)?;
            for _ in 0..REGION_ATTEMPTS {
                if more != MoreGoals::Region || !self.ends.draw_goal(run, REGION_GOALS, 0)? {
                    break;
                }
            }
            tools.joiner.join(run, &self.ends)?;
            let scale = run
                .vertices
                .properties
                .triangle_inequality
                .then(|| tools.joiner.scale());
            let scope = Scope {
                given_only: !run.settings.grow,
                scale,
            };
            let bound = self
                .best
                .as_ref()
                .map_or(f64::INFINITY, |best| best.cost() * (1.0 - 1e-12));
            if let Some(route) = tools.optimal.find(run, &self.ends, scope, bound)? {
                return publish(run, self.best.insert(route), true);
            }
            match more {
                _ if self.best.is_some() || run.settings.grow => return Ok(()),
                MoreGoals::Pending => wait(run)?,
                MoreGoals::Region
                    if self
                        .ends
                        .draw_goal(run, REGION_GOALS, run.vertices.given_count())? =>
                {
                    // Each new goal restarts the search, so they come in batches that double.
                    for _ in 0..self.ends.all.len() {
                        self.ends
                            .draw_goal(run, REGION_GOALS, run.vertices.given_count())?;
                    }
                }
                MoreGoals::None | MoreGoals::Region => return Ok(()),
            }
        }
    }

    /// Grows the roadmap until it has a path, or is full.
    fn connect<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        tools.strategy.enter(Phase::Connect, run);
        let mut has_changed = true;
        loop {
            if has_changed && tools.connector.search(run, &mut tools.atlas, &self.ends)? {
                let route = Route::found(run, &self.ends, None)?;
                tools.connector.remember(run, &tools.atlas);
                return publish(run, self.best.insert(route), true);
            }
            let ends = self.ends.all.len();
            let more = self.refresh_goals(run)?;
            has_changed = self.ends.all.len() > ends;
            if has_changed {
                continue;
            }
            run.poll()?;
            if !run.is_full() {
                if let Some(sample) = run.vertices.space.sample()? {
                    has_changed =
                        tools
                            .connector
                            .grow(run, &mut tools.atlas, sample, &mut tools.random)?;
                }
            } else if tools.connector.widen() {
                has_changed = true;
            } else if more == MoreGoals::Pending {
                wait(run)?;
            } else {
                let most = run.settings.max_vertices;
                run.warn(&format!(
                    "the roadmap has no path and has stopped growing at max_vertices = {most}"
                ));
                return Ok(());
            }
        }
    }

    fn improve<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        let Some(best) = &self.best else {
            return Ok(());
        };
        if self.improver.is_none() {
            self.improver = Some(Improver::new(
                best.duplicate(&run.vertices.space)?,
                self.inherited,
            ));
        }
        loop {
            run.poll()?;
            let more = self.refresh_goals(run)?;
            let Some(improver) = &mut self.improver else {
                return Ok(());
            };
            if improver.is_optimal(run, &self.ends, more)? {
                return Ok(());
            }
            improver.turn(run, &self.ends, tools)?;
            self.publish_improvement(run, LEAST_GAIN)?;
        }
    }

    fn publish_improvement<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        least_gain: f64,
    ) -> Flow<()> {
        if let (Some(improver), Some(best)) = (&self.improver, &mut self.best)
            && improver.best().cost() < best.cost() * (1.0 - least_gain)
        {
            *best = improver.best().duplicate(&run.vertices.space)?;
            publish(run, best, true)?;
        }
        Ok(())
    }
}

/// Hands a path to the query, and stops the run if it is good enough.
fn publish<S: Space>(run: &mut Run<S>, route: &Route<S::State>, is_new: bool) -> Flow<()> {
    let cost = route.cost();
    run.progress.set_best_cost(cost);
    run.report();
    let is_enough = run.caller.query.publish(&Solution {
        states: &route.states,
        cost,
        is_new,
    })?;
    let is_exact = run.vertices.given.is_some() && !run.settings.grow;
    if is_enough && !is_exact {
        Err(Break::Stopped)
    } else {
        Ok(())
    }
}

fn wait<S: Space>(run: &mut Run<S>) -> Flow<()> {
    run.poll()?;
    std::thread::sleep(WAIT);
    Ok(())
}
