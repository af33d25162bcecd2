//! What every part of one `solve` works with: the roadmap, the query and the stop condition.

use std::time::{Duration, Instant};

use super::checker::Checker;
use super::experience::Experience;
use super::settings::Settings;
use super::vertices::Vertices;
use super::{Level, Objective, Progress, Query, Space};
use crate::error::{Error, Result, require};
use crate::graph::{Edge, EdgeId, VertexId};
use crate::search::{Frontier, Gls, LazyGraph, Status};

/// Why `solve` leaves what it is doing. Every part can be left at any `?` and resumed.
pub(super) enum Break {
    /// The stop condition holds, or a path is good enough.
    Stopped,
    Failed(Error),
}

impl From<Error> for Break {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Flow<T> = Result<T, Break>;

/// Cheap steps between two questions of whether to stop.
const TICKS: u32 = 256;
/// The planner adds at most this many edges for each vertex that `max_vertices` allows.
const EDGES_PER_VERTEX: usize = 10;

/// The query, with its stop condition latched and its polls counted.
pub(super) struct Caller<'a, State> {
    pub(super) query: &'a mut dyn Query<State>,
    pub(super) stopped: bool,
    pub(super) polls: u64,
    /// State checks and polls: a measure of effort that does not depend on the clock.
    pub(super) work: u64,
    ticks: u32,
}

impl<'a, State> Caller<'a, State> {
    pub(super) fn new(query: &'a mut dyn Query<State>, polls: u64) -> Self {
        Self {
            query,
            stopped: false,
            polls,
            work: 0,
            ticks: 0,
        }
    }

    #[inline]
    pub(super) fn should_stop(&mut self) -> Result<bool> {
        if !self.stopped {
            self.polls += 1;
            self.work += 1;
            self.stopped = self.query.should_stop()?;
        }
        Ok(self.stopped)
    }
}

pub(super) struct Run<'a, S: Space> {
    pub(super) vertices: &'a mut Vertices<S>,
    pub(super) graph: &'a mut LazyGraph,
    pub(super) experience: &'a mut Experience<S::State>,
    pub(super) gls: &'a mut Gls,
    pub(super) settings: &'a Settings,
    pub(super) progress: &'a Progress,
    pub(super) objective: Objective,
    pub(super) caller: Caller<'a, S::State>,
    /// When this `solve` began, and how long earlier ones of the query took.
    pub(super) clock: (Instant, Duration),
}

impl<S: Space> Run<'_, S> {
    /// Asks whether to stop.
    #[inline]
    pub(super) fn poll(&mut self) -> Flow<()> {
        if self.caller.polls.is_multiple_of(64) {
            self.report();
        }
        if self.caller.should_stop()? {
            Err(Break::Stopped)
        } else {
            Ok(())
        }
    }

    /// Counts a cheap step, and now and then asks whether to stop.
    #[inline]
    pub(super) fn tick(&mut self) -> Flow<()> {
        self.caller.ticks = (self.caller.ticks + 1) % TICKS;
        if self.caller.ticks == 0 {
            self.poll()
        } else {
            Ok(())
        }
    }

    /// Brings the counters that other threads read up to date.
    pub(super) fn report(&mut self) {
        let statistics = &mut self.gls.statistics;
        let total = self.clock.1 + self.clock.0.elapsed();
        statistics.search_time = total.saturating_sub(statistics.evaluation_time);
        self.progress.set_statistics(statistics);
        self.progress.set_iterations(self.caller.polls);
        self.progress
            .set_size(self.vertices.len(), self.graph.graph().edge_count());
    }

    pub(super) fn warn(&mut self, message: &str) {
        self.caller.query.log(Level::Warning, message);
    }

    /// Runs the search for a while. `None` means that it has more to do.
    pub(super) fn search(&mut self, tree: &mut impl Frontier) -> Flow<Option<bool>> {
        let mut checker = Checker::new(
            self.vertices,
            self.experience,
            &mut self.caller,
            self.settings,
        );
        match self.gls.search(tree, self.graph, &mut checker)? {
            Status::Found => Ok(Some(true)),
            Status::NoPath => Ok(Some(false)),
            Status::Stopped if self.caller.stopped => Err(Break::Stopped),
            Status::Stopped => {
                self.report();
                Ok(None)
            }
        }
    }

    /// Makes checks outside the search, and counts their time as evaluation.
    #[inline]
    pub(super) fn check<T>(&mut self, check: impl FnOnce(&mut S) -> Result<T>) -> Result<T> {
        let began = Instant::now();
        let result = check(&mut self.vertices.space);
        self.gls.statistics.evaluation_time += began.elapsed();
        self.caller.work += 1;
        result
    }

    pub(super) fn is_valid(&mut self, state: &S::State) -> Result<bool> {
        self.check(|space| space.is_valid(state))
    }

    /// Whether the roadmap has reached the size at which it stops growing.
    pub(super) fn is_full(&self) -> bool {
        used_room(self.vertices, self.graph) >= self.settings.max_vertices
    }

    /// Adds a vertex whose state is known to be valid.
    pub(super) fn add_vertex(&mut self, state: S::State) -> Result<VertexId> {
        require!(
            self.vertices.len() < crate::graph::Graph::MAX_VERTICES,
            "the roadmap can hold no more vertices"
        );
        self.vertices.add(state)?;
        self.graph.add_vertex()
    }

    /// Adds an edge that can be travelled from `from` to `to`, and back if the space is
    /// symmetric.
    pub(super) fn add_edge(&mut self, from: VertexId, to: VertexId, weight: f64) -> Result<EdgeId> {
        self.graph.insert(Edge {
            from,
            to,
            weight,
            directed: !self.vertices.properties.symmetric,
        })
    }

    /// Whether an edge leads from `from` to `to`, blocked or not.
    pub(super) fn has_edge(&self, from: VertexId, to: VertexId) -> bool {
        let graph = self.graph.graph();
        graph.neighbours(from).any(|(other, arc)| {
            other == to && (arc.is_forward() || !graph.edge_at(arc.edge()).directed)
        })
    }

    /// The cost of a motion under the objective.
    pub(super) fn motion_cost(&mut self, from: &S::State, to: &S::State) -> Result<f64> {
        match self.objective {
            Objective::Additive => checked_cost(self.caller.query.motion_cost(from, to)?),
            _ => self.vertices.space.distance(from, to),
        }
    }
}

/// How much of `max_vertices` the planner's own vertices or edges have used.
pub(super) fn used_room<S: Space>(vertices: &Vertices<S>, graph: &LazyGraph) -> usize {
    let given = vertices
        .given
        .as_ref()
        .map_or(0, |given| given.graph().edge_count());
    let edges = graph.graph().edge_count() - given;
    (vertices.len() - vertices.given_count()).max(edges / EDGES_PER_VERTEX)
}

/// A cost as the search can use it. One that is negative or NaN would break its guarantees.
pub(super) fn checked_cost(cost: f64) -> Result<f64> {
    require!(
        cost >= 0.0,
        "the objective gave the cost {cost}; costs must be 0 or more"
    );
    Ok(cost)
}
