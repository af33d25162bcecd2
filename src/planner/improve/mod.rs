//! Better paths, for as long as there is time.
//!
//! Three tasks take turns, by the work each has done. One shortcuts the best path. One densifies
//! the roadmap and finds its cheapest path, which converges to the optimum. One connects the ends
//! anew, which finds other ways round the obstacles sooner where there are many dimensions. What
//! the last two find is shortcut for as long as it looks promising, and hybridised with the best.

mod contacts;
mod growth_limit;
mod hybridize;
mod informed;
mod moves;
mod shortcut;
mod tighten;

use contacts::{Contacts, Obstacles};
use growth_limit::GrowthLimit;
use hybridize::hybridize;
use rand::rngs::SmallRng;
use shortcut::Shortcutter;
pub use tighten::Tightener;

use crate::graph::VertexId;
use crate::planner::first_path::FirstPath;
use crate::planner::lazy_search::{LazySearch, Phase, Purpose};
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Flow, MoreGoals, Objective, undercut};
use crate::planner::roadmap::{
    EdgeKind, Endpoints, LazyRoadmap, NeighbourSet, Vertices, optimal_count,
};
use crate::planner::shortest::{Scope, ShortestPath};
use crate::planner::trees::Trees;
use crate::space::Space;

/// How much work each task gets.
const SHORTCUT_SHARE: f64 = 1.0;
const TAUT_SHARE: f64 = 0.1;
const DENSIFY_SHARE: f64 = 1.0;
const RECONNECT_SHARE: f64 = 1.0;
/// A batch is this many vertices, and one more for every so many that the query has added.
const BATCH: usize = 50;
const BATCH_SHARE: usize = 4;
/// Searching this many edges takes about as long as one check.
const EDGES_PER_CHECK: f64 = 4.0;
/// A candidate is shortcut while this many more rounds like the last would make it the best.
const PATIENCE: f64 = 6.0;
/// The close look waits until this many times its own work has been done, for the gains to add up.
const FINISH_AFTER: f64 = 2.0;
/// Samples that one turn of reconnecting may use.
const TURN_SAMPLES: usize = 64;
/// Costs this close, relatively, are taken as equal.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Shortcut,
    Densify,
    Reconnect,
}

/// The searches of a roadmap, which outlive a query.
pub struct Searches<State> {
    pub lazy: LazySearch,
    pub shortest: ShortestPath<State>,
    pub first_path: FirstPath,
    pub trees: Trees<State>,
    /// All vertices, and how many have been joined to as many neighbours as optimality needs.
    pub everyone: NeighbourSet,
    pub connected: usize,
    /// For choices among samples. All the randomness that matters comes from the space.
    pub random: SmallRng,
}

impl<State> Searches<State> {
    /// Makes the searches begin anew, on the same roadmap.
    pub fn restart(&mut self) {
        self.lazy.foresight.clear();
        self.first_path.clear_query();
        self.trees = Trees::default();
        self.shortest.restart();
    }

    /// Forgets all that refers to the roadmap's vertices and edges.
    pub fn clear(&mut self) {
        self.lazy.foresight.clear();
        self.shortest = ShortestPath::new(self.shortest.custom.take());
        (self.first_path, self.trees, self.everyone, self.connected) = Default::default();
    }
}

pub struct Improver<State> {
    /// The best path that has had the close look, or else the first.
    best: Path<State>,
    contacts: Contacts<State>,
    /// The best path, with changes that have not had it.
    incumbent: Shortcutter<State>,
    /// A path that is being shortcut to see whether it can beat the best, and who found it.
    candidate: Option<(Shortcutter<State>, Task)>,
    /// The work that each task has done, over its share.
    spent: [f64; 3],
    /// What a path on the roadmap itself must cost less than, to be the cheapest there.
    roadmap_bound: f64,
    /// Whether the incumbent is due for the close look.
    is_finishing: bool,
    /// The work done since the incumbent became the cheaper of the two.
    unfinished: u64,
    /// Samples that the current batch has yet to draw.
    batch_left: usize,
    is_reconnecting: bool,
    /// The vertices and edges that earlier queries left.
    inherited: (usize, usize),
    growth: GrowthLimit,
}

impl<State> Improver<State> {
    pub fn new<S: Space<State = State>>(
        space: &S,
        query: &ActiveQuery<State>,
        first: &Path<State>,
        inherited: (usize, usize),
    ) -> crate::Result<Self> {
        let mut improver = Self {
            best: first.duplicate(space)?,
            contacts: Contacts::default(),
            incumbent: Shortcutter::new(first.duplicate(space)?),
            roadmap_bound: first.bound(query, TOLERANCE),
            is_finishing: false,
            unfinished: 0,
            candidate: None,
            spent: [0.0; 3],
            batch_left: 0,
            is_reconnecting: false,
            inherited,
            growth: GrowthLimit::default(),
        };
        improver.charge_for_old_edges();
        Ok(improver)
    }

    /// Counts what the edges of earlier queries add to each search. Otherwise a large old
    /// roadmap would leave the other tasks no time.
    fn charge_for_old_edges(&mut self) {
        self.spent[Task::Densify as usize] += self.inherited.1 as f64 / EDGES_PER_CHECK;
    }

    pub fn best(&self) -> &Path<State> {
        &self.best
    }

    /// Whether no path at all can be cheaper.
    pub fn is_optimal<S: Space<State = State>>(
        &self,
        vertices: &Vertices<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        more: MoreGoals,
    ) -> Flow<bool> {
        // Where costs may be negative, a bound of 0 means only that none is known.
        let has_bound = query.objective != Objective::Combined
            && self.best.motions.iter().all(|motion| motion.cost >= 0.0);
        let least = match more {
            MoreGoals::None | MoreGoals::Retry if has_bound => {
                informed::least_cost(vertices, query, ends)?
            }
            _ if query.has_costs() => f64::NEG_INFINITY,
            _ => 0.0,
        };
        Ok(self.best.motions.is_empty() || undercut(self.best.cost, TOLERANCE) <= least)
    }

    /// Does one turn of the task that is furthest behind.
    pub fn turn<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        let added = roadmap.graph.graph().edge_count() - self.inherited.1;
        let may_grow = !roadmap.is_full() && self.growth.allows(added);
        let tasks: &[Task] = if may_grow {
            &[Task::Shortcut, Task::Densify, Task::Reconnect]
        } else {
            &[Task::Shortcut]
        };
        let behind = tasks
            .iter()
            .copied()
            .min_by(|&a, &b| self.spent[a as usize].total_cmp(&self.spent[b as usize]));
        let task = match &self.candidate {
            _ if self.is_finishing => Task::Shortcut,
            Some((_, task)) => *task,
            None => behind.unwrap_or(Task::Shortcut),
        };
        let is_local = self.candidate.is_some();
        let began = (query.work, query.polls);
        roadmap.update(query)?;
        let done = match task {
            Task::Densify if !is_local => self.densify(roadmap, query, ends, searches),
            Task::Reconnect if !is_local => self.reconnect(roadmap, query, ends, searches),
            _ => self.shortcut(roadmap, query, &mut searches.random),
        };
        if !self.is_finishing && self.incumbent.path.cost < self.best.cost {
            self.unfinished += query.work - began.0;
            self.is_finishing =
                self.unfinished as f64 >= FINISH_AFTER * self.incumbent.finishing_work(query);
        }
        let share = match task {
            Task::Shortcut if self.incumbent.is_taut() => TAUT_SHARE,
            Task::Shortcut => SHORTCUT_SHARE,
            Task::Densify => DENSIFY_SHARE,
            Task::Reconnect => RECONNECT_SHARE,
        };
        let (work, steps) = (query.work - began.0, query.polls - began.1);
        self.growth.spend(work - steps, steps);
        // Shortcutting that only fills the time is not held against it later.
        if may_grow || task != Task::Shortcut {
            self.spent[task as usize] += (work + 1) as f64 / share;
        }
        done
    }

    /// Finishes the incumbent if that is due, or else shortcuts the candidate, or the incumbent.
    fn shortcut<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        random: &mut SmallRng,
    ) -> Flow<()> {
        let obstacles = &mut Obstacles {
            space: &mut roadmap.vertices.space,
            coordinates: &mut roadmap.coordinates,
            contacts: &mut self.contacts,
            is_native: query.properties.metric.is_some(),
        };
        if self.is_finishing {
            if !self.incumbent.finish(obstacles, query, random)? {
                self.incumbent
                    .replace(self.best.duplicate(obstacles.space)?);
                self.incumbent.is_eager = true;
            } else if self.incumbent.path.cost < self.best.cost {
                self.best = self.incumbent.path.duplicate(obstacles.space)?;
            }
            (self.is_finishing, self.unfinished) = (false, 0);
            return Ok(());
        }
        let best = self.incumbent.path.charge();
        if let Some((candidate, _)) = &mut self.candidate {
            let gain = candidate.round(obstacles, query, random)?;
            let cost = candidate.path.charge();
            if cost >= best && cost - PATIENCE * gain < best {
                return Ok(());
            }
        } else {
            self.incumbent.round(obstacles, query, random)?;
        }
        let Some((mut other, _)) = self.candidate.take() else {
            return Ok(());
        };
        if other.path.charge() < best {
            std::mem::swap(&mut self.incumbent, &mut other);
        }
        if query.objective != Objective::Combined
            && let Some(hybrid) = hybridize(obstacles, query, [&self.incumbent.path, &other.path])?
            && hybrid.charge() < undercut(self.incumbent.path.charge(), TOLERANCE)
        {
            self.incumbent.replace(hybrid);
        }
        Ok(())
    }

    /// Adds a batch of vertices, joins them as PRM* does, and searches.
    fn densify<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        while self.batch_left > 0 && !roadmap.is_full() {
            query.poll()?;
            self.batch_left -= 1;
            if let Some(state) = informed::sample(
                &mut roadmap.vertices,
                query,
                ends,
                &self.incumbent.path,
                &mut searches.random,
            )? && query.is_valid(&mut roadmap.vertices.space, &state)?
            {
                roadmap.add(state)?;
            }
        }
        let count = optimal_count(
            roadmap.vertices.len(),
            roadmap.vertices.properties.dimension,
        );
        searches.everyone.update(roadmap, query)?;
        searches.connected = searches.connected.max(roadmap.vertices.given_count());
        while searches.connected < roadmap.vertices.len() && !roadmap.is_full() {
            query.poll()?;
            let (index, vertex) = (
                &mut searches.everyone.index,
                VertexId::at(searches.connected),
            );
            roadmap.link_nearest(index, vertex, count, |_| EdgeKind::Neighbour)?;
            self.spent[Task::Densify as usize] += count as f64;
            searches.connected += 1;
        }
        searches.lazy.enter(Phase::Densify, query.settings);
        let scope = Scope {
            given_only: false,
            scale: None,
            purpose: Purpose::Candidate,
        };
        // The search cannot see costs that do not add up, so only a path that beats the best is of use.
        let bound = if query.objective == Objective::Combined {
            self.best.bound(query, TOLERANCE)
        } else {
            self.roadmap_bound
        };
        let found =
            searches
                .shortest
                .find(&mut searches.lazy, roadmap, query, ends, scope, bound)?;
        self.batch_left = BATCH + (roadmap.vertices.len() - self.inherited.0) / BATCH_SHARE;
        self.charge_for_old_edges();
        if let Some(path) = found {
            self.roadmap_bound = path.bound(query, TOLERANCE);
            self.candidate = Some((Shortcutter::new(path), Task::Densify));
        }
        Ok(())
    }

    fn reconnect<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        searches: &mut Searches<State>,
    ) -> Flow<()> {
        if !std::mem::replace(&mut self.is_reconnecting, true) {
            searches.first_path.restart(roadmap.graph.graph());
        }
        searches.shortest.restart();
        let mut has_grown = true;
        for _ in 0..TURN_SAMPLES {
            if has_grown
                && let Some(path) = searches.first_path.search(
                    &mut searches.lazy,
                    roadmap,
                    query,
                    ends,
                    Purpose::Candidate,
                )?
            {
                self.candidate = Some((Shortcutter::new(path), Task::Reconnect));
                self.is_reconnecting = false;
                break;
            }
            query.poll()?;
            has_grown = match informed::sample(
                &mut roadmap.vertices,
                query,
                ends,
                &self.incumbent.path,
                &mut searches.random,
            )? {
                Some(sample) if !roadmap.is_full() => searches.first_path.grow(
                    roadmap,
                    query,
                    (sample, None),
                    &mut searches.random,
                )?,
                _ => false,
            };
        }
        Ok(())
    }
}
