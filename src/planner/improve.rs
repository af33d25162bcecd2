//! Better paths, for as long as there is time.
//!
//! Three tasks take turns, by the work each has done. One polishes the best path. One densifies
//! the roadmap and finds its cheapest path, which converges to the optimum. One connects the ends
//! anew, which finds other ways round the obstacles sooner where there are many dimensions. What
//! the last two find is polished for as long as it looks promising, and spliced with the best.

use super::ends::Ends;
use super::experience::Kind;
use super::optimal::Scope;
use super::pace::Pace;
use super::polish::Polisher;
use super::route::Route;
use super::run::{Flow, Run};
use super::strategy::Phase;
use super::{MoreGoals, Space, Tools, informed, splice};
use crate::graph::VertexId;

/// How much work each task gets.
const POLISH_SHARE: f64 = 1.0;
const TAUT_SHARE: f64 = 0.1;
const DENSIFY_SHARE: f64 = 1.0;
const RECONNECT_SHARE: f64 = 1.0;
/// A batch is this many vertices, and one more for every so many that the query has added.
const BATCH: usize = 50;
const BATCH_SHARE: usize = 4;
/// Searching this many edges takes about as long as one check.
const EDGES_PER_CHECK: f64 = 4.0;
/// A rival is polished while this many more rounds like the last would make it the best.
const PATIENCE: f64 = 6.0;
/// Samples that one turn of reconnecting may use.
const TURN_SAMPLES: usize = 64;
/// Costs this close, relatively, are taken as equal.
const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Polish,
    Densify,
    Reconnect,
}

pub(super) struct Improver<State> {
    /// The best path, with changes that may not have been published yet.
    champion: Polisher<State>,
    /// A path that is being polished to see whether it can beat the best, and who found it.
    rival: Option<(Polisher<State>, Task)>,
    /// The work that each task has done, over its share.
    spent: [f64; 3],
    /// The cost of the cheapest path on the roadmap itself.
    roadmap_cost: f64,
    /// Samples that the current batch has yet to draw.
    batch_left: usize,
    is_reconnecting: bool,
    /// The vertices and edges that earlier queries left.
    inherited: (usize, usize),
    pace: Pace,
}

impl<State> Improver<State> {
    pub(super) fn new(first: Route<State>, inherited: (usize, usize)) -> Self {
        let mut improver = Self {
            roadmap_cost: first.cost(),
            champion: Polisher::new(first),
            rival: None,
            spent: [0.0; 3],
            batch_left: 0,
            is_reconnecting: false,
            inherited,
            pace: Pace::default(),
        };
        improver.charge_for_old_edges();
        improver
    }

    /// Counts what the edges of earlier queries add to each search. Otherwise a large old
    /// roadmap would leave the other tasks no time.
    fn charge_for_old_edges(&mut self) {
        self.spent[Task::Densify as usize] += self.inherited.1 as f64 / EDGES_PER_CHECK;
    }

    pub(super) fn best(&self) -> &Route<State> {
        &self.champion.route
    }

    /// Whether no path at all can be cheaper.
    pub(super) fn is_optimal<S: Space<State = State>>(
        &self,
        run: &mut Run<S>,
        ends: &Ends,
        more: MoreGoals,
    ) -> Flow<bool> {
        let least = if more == MoreGoals::None {
            informed::least_cost(run, ends)?
        } else {
            0.0
        };
        Ok(self.best().cost() <= least * (1.0 + TOLERANCE))
    }

    /// Does one turn of the task that is furthest behind.
    pub(super) fn turn<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        ends: &Ends,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        let added = run.graph.graph().edge_count() - self.inherited.1;
        let may_grow = !run.is_full() && self.pace.allows(added);
        let tasks: &[Task] = if may_grow {
            &[Task::Polish, Task::Densify, Task::Reconnect]
        } else {
            &[Task::Polish]
        };
        let behind = tasks
            .iter()
            .copied()
            .min_by(|&a, &b| self.spent[a as usize].total_cmp(&self.spent[b as usize]));
        let task = self
            .rival
            .as_ref()
            .map(|rival| rival.1)
            .or(behind)
            .unwrap_or(Task::Polish);
        let began = (run.caller.work, run.caller.polls);
        let done = match task {
            _ if self.rival.is_some() => self.try_rival(run, tools),
            Task::Polish => self.champion.round(run, &mut tools.random).map(drop),
            Task::Densify => self.densify(run, ends, tools),
            Task::Reconnect => self.reconnect(run, ends, tools),
        };
        let share = match task {
            Task::Polish if self.champion.is_taut() => TAUT_SHARE,
            Task::Polish => POLISH_SHARE,
            Task::Densify => DENSIFY_SHARE,
            Task::Reconnect => RECONNECT_SHARE,
        };
        let (work, steps) = (run.caller.work - began.0, run.caller.polls - began.1);
        self.pace.spend(work - steps, steps);
        // Polishing that only fills the time is not held against it later.
        if may_grow || task != Task::Polish {
            self.spent[task as usize] += (work + 1) as f64 / share;
        }
        done
    }

    fn try_rival<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        let best = self.best().cost();
        let Some((rival, _)) = &mut self.rival else {
            return Ok(());
        };
        let gain = rival.round(run, &mut tools.random)?;
        let cost = rival.route.cost();
        if cost >= best && cost - PATIENCE * gain < best {
            return Ok(());
        }
        let Some((rival, _)) = self.rival.take() else {
            return Ok(());
        };
        let other = if cost < best {
            std::mem::replace(&mut self.champion, rival)
        } else {
            rival
        };
        let spliced = splice::splice(run, [&self.champion.route, &other.route])?;
        if let Some(route) =
            spliced.filter(|route| route.cost() < cost.min(best) * (1.0 - TOLERANCE))
        {
            self.champion.replace(route);
        }
        Ok(())
    }

    /// Adds a batch of vertices, joins them as PRM* does, and searches.
    fn densify<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        ends: &Ends,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        tools.atlas.update(run)?;
        while self.batch_left > 0 && !run.is_full() {
            run.poll()?;
            self.batch_left -= 1;
            if let Some(state) =
                informed::sample(run, ends, &self.champion.route, &mut tools.random)?
                && run.is_valid(&state)?
            {
                tools.atlas.add(run, state)?;
            }
        }
        let count =
            super::generate::optimal_count(run.vertices.len(), run.vertices.properties.dimension);
        tools.everyone.update(run, &tools.atlas)?;
        tools.meshed = tools.meshed.max(run.vertices.given_count());
        while tools.meshed < run.vertices.len() && !run.is_full() {
            run.poll()?;
            let (index, vertex) = (&mut tools.everyone.index, VertexId::at(tools.meshed));
            tools
                .atlas
                .link_nearest(run, index, vertex, count, |_| Kind::Mesh)?;
            self.spent[Task::Densify as usize] += count as f64;
            tools.meshed += 1;
        }
        tools.strategy.enter(Phase::Densify, run);
        let scope = Scope {
            given_only: false,
            scale: None,
        };
        let found = tools
            .optimal
            .find(run, ends, scope, self.roadmap_cost * (1.0 - TOLERANCE))?;
        self.batch_left = BATCH + (run.vertices.len() - self.inherited.0) / BATCH_SHARE;
        self.charge_for_old_edges();
        if let Some(route) = found {
            self.roadmap_cost = route.cost();
            self.rival = Some((Polisher::new(route), Task::Densify));
        }
        Ok(())
    }

    fn reconnect<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        ends: &Ends,
        tools: &mut Tools<State>,
    ) -> Flow<()> {
        if !std::mem::replace(&mut self.is_reconnecting, true) {
            tools.connector.restart(run.graph.graph());
        }
        tools.optimal.restart();
        tools.strategy.enter(Phase::Connect, run);
        let mut has_grown = true;
        for _ in 0..TURN_SAMPLES {
            if has_grown && tools.connector.search(run, &mut tools.atlas, ends)? {
                self.rival = Some((
                    Polisher::new(Route::found(run, ends, None)?),
                    Task::Reconnect,
                ));
                self.is_reconnecting = false;
                break;
            }
            run.poll()?;
            has_grown = match informed::sample(run, ends, &self.champion.route, &mut tools.random)?
            {
                Some(sample) if !run.is_full() => {
                    tools
                        .connector
                        .grow(run, &mut tools.atlas, sample, &mut tools.random)?
                }
                _ => false,
            };
        }
        Ok(())
    }
}
