//! The cheapest feasible path on the roadmap as it stands.

mod join;

pub use join::Joiner;

use crate::error::{Result, require};
use crate::graph::{EdgeId, VertexId};
use crate::planner::lazy_search::{Advance, Demand, LazySearch, Purpose};
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Flow, Objective};
use crate::planner::roadmap::{Endpoint, Endpoints, LazyRoadmap};
use crate::planner::settings::Guide;
use crate::search::{PAPER_CHECK_COST, Shortest, Side, Sweep};
use crate::space::Space;

/// Estimates the cost from a state to the nearest goal. Paths are the cheapest on the roadmap if
/// it never overestimates.
pub type HeuristicFn<State> = Box<dyn FnMut(&State) -> Result<f64> + Send>;

/// An automatic heuristic is computed afresh once there have been this many rewires for each
/// vertex: that costs about one rewire each, and takes in all the edges found blocked.
const STALE_REWIRES: f64 = 2.0;

/// With more goals than this, one sweep of the graph is quicker than a distance to each.
const MOST_LISTED_GOALS: usize = 32;

/// How far the heuristic is computed.
enum Stage {
    Stale,
    Listing(Vec<f64>),
    Sweeping(Sweep),
    /// With the rewires that had been made by then.
    Ready(u64),
}

pub struct ShortestPath<State> {
    pub custom: Option<HeuristicFn<State>>,
    pub tree: Shortest,
    stage: Stage,
    /// The numbers of ends, vertices and edges that the stage is about.
    size: (usize, (usize, usize)),
}

/// Which vertices a search may use, and how far it may trust the space's distance.
#[derive(Clone, Copy)]
pub struct Scope {
    /// Whether it is confined to the given vertices and the query's own ends.
    pub given_only: bool,
    /// The factor that makes distances admissible, if there is one.
    pub scale: Option<f64>,
    pub purpose: Purpose,
}

impl Scope {
    /// The ends of earlier queries are no part of a given roadmap.
    fn includes<S: Space>(
        self,
        roadmap: &LazyRoadmap<S>,
        ends: &Endpoints,
        vertex: VertexId,
    ) -> bool {
        !self.given_only || vertex.index() < roadmap.vertices.given_count() || ends.contains(vertex)
    }
}

impl<State> ShortestPath<State> {
    pub fn new(custom: Option<HeuristicFn<State>>) -> Self {
        Self {
            custom,
            tree: Shortest::default(),
            stage: Stage::Stale,
            size: Default::default(),
        }
    }

    /// Makes the next call begin a new tree.
    pub fn restart(&mut self) {
        self.stage = Stage::Stale;
    }

    /// The cheapest path that costs less than `bound`, if there is one. Where costs do not add up,
    /// it is the shortest of those paths.
    pub fn find<S: Space<State = State>>(
        &mut self,
        search: &mut LazySearch,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        scope: Scope,
        bound: f64,
    ) -> Flow<Option<Path<State>>> {
        let size = (ends.all().len(), roadmap.size());
        if std::mem::replace(&mut self.size, size) != size {
            self.restart();
        }
        self.price_arcs(roadmap, query)?;
        let mut demand = Demand::new(scope.purpose, ends);
        self.tree.bound = bound
            - Side::BOTH
                .map(|side| offset(query, ends, side))
                .iter()
                .sum::<f64>();
        if query.objective == Objective::Combined {
            (self.tree.bound, demand.bound) = (
                f64::INFINITY,
                Some(bound).filter(|&bound| bound < f64::INFINITY),
            );
        }
        let strategy = &mut search.gls.strategy;
        // The clock may steer only where the path cannot depend on the order of the checks.
        let is_admissible = scope.scale.is_some() || query.settings.heuristic != Guide::Distance;
        let may_time = scope.given_only && self.custom.is_none() && is_admissible;
        strategy.check_cost = query
            .settings
            .check_cost
            .or((!may_time).then_some(PAPER_CHECK_COST));
        // An automatic strategy keeps the heuristic fresh by itself.
        let is_automatic = self.custom.is_none()
            && query.settings.heuristic == Guide::Auto
            && !strategy.is_automatic();
        loop {
            let rewires = self.prepare(roadmap, query, ends, scope)?;
            match search.run(&mut self.tree, roadmap, query, demand)? {
                Advance::Found(mut path) => {
                    if !query.has_costs() {
                        // A roadmap may state any lengths.
                        let steps = search
                            .gls
                            .found()
                            .1
                            .iter()
                            .filter(|step| !roadmap.graph.is_assumed(step.arc));
                        path.motions
                            .iter_mut()
                            .zip(steps)
                            .for_each(|(motion, step)| motion.cost = step.length);
                        path.update_cost(query)?;
                    }
                    return Ok(Some(path));
                }
                Advance::NoPath => return Ok(None),
                Advance::Paused => {
                    let since = query.statistics.rewires.saturating_sub(rewires);
                    if is_automatic && since as f64 > STALE_REWIRES * roadmap.vertices.len() as f64
                    {
                        self.stage = sweep(roadmap, query, ends);
                    }
                }
            }
        }
    }

    /// Asks an objective other than length for the cost of each new edge, in both directions.
    fn price_arcs<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        let costs = self.tree.arc_costs();
        while query.objective == Objective::Additive
            && costs.len() < 2 * roadmap.graph.graph().edge_count()
        {
            let edge = roadmap.graph.graph().edge_at(EdgeId::at(costs.len() / 2));
            let user = &mut *query.user;
            costs.extend(
                roadmap
                    .vertices
                    .with_states((edge.from, edge.to), |from, to| {
                        let back = if edge.directed {
                            f64::INFINITY
                        } else {
                            user.motion_cost(to, from)?
                        };
                        Ok([user.motion_cost(from, to)?, back].map(weight))
                    })?,
            );
            // A cost can be as dear as a check.
            query.poll()?;
        }
        Ok(())
    }

    /// Computes the heuristic and plants the tree, unless that is done.
    fn prepare<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
        scope: Scope,
    ) -> Flow<u64> {
        let mut estimates = loop {
            match &mut self.stage {
                Stage::Ready(rewires) => return Ok(*rewires),
                Stage::Stale => {
                    let by_distance = scope.scale.is_some()
                        && query.objective != Objective::Additive
                        && scope.given_only
                        && ends.on(Side::Goal).len() <= MOST_LISTED_GOALS;
                    self.stage =
                        match (self.custom.is_some(), query.settings.heuristic, by_distance) {
                            (false, Guide::Graph, _) | (false, Guide::Auto, false) => {
                                sweep(roadmap, query, ends)
                            }
                            _ => Stage::Listing(Vec::with_capacity(roadmap.vertices.len())),
                        };
                }
                Stage::Listing(list) => {
                    let goals = roots(query, ends, Side::Goal);
                    while list.len() < roadmap.vertices.len() {
                        let vertex = VertexId::at(list.len());
                        list.push(if scope.includes(roadmap, ends, vertex) {
                            estimate(roadmap, query, self.custom.as_mut(), vertex, &goals, scope)?
                        } else {
                            f64::INFINITY
                        });
                        query.tick()?;
                    }
                    break std::mem::take(list);
                }
                Stage::Sweeping(sweep) => {
                    loop {
                        let graph = &roadmap.graph;
                        let cost = |arc| {
                            if graph.is_open(arc) {
                                self.tree.arc_cost(graph, arc)
                            } else {
                                f64::INFINITY
                            }
                        };
                        if !sweep.advance(graph.graph(), cost) {
                            break;
                        }
                        query.tick()?;
                    }
                    for (index, distance) in sweep.distances.iter_mut().enumerate() {
                        if !scope.includes(roadmap, ends, VertexId::at(index)) {
                            *distance = f64::INFINITY;
                        }
                    }
                    break std::mem::take(&mut sweep.distances);
                }
            }
        };
        let (goals, costs): (Vec<_>, Vec<_>) = roots(query, ends, Side::Goal).into_iter().unzip();
        for (goal, cost) in goals.iter().zip(costs) {
            estimates[goal.index()] = cost;
        }
        self.tree
            .restart(&roots(query, ends, Side::Start), &goals, estimates);
        self.stage = Stage::Ready(query.statistics.rewires);
        Ok(query.statistics.rewires)
    }
}

/// A cost as the search can use it. One that is negative would break its guarantees.
fn weight(cost: f64) -> f64 {
    if cost.is_nan() {
        f64::INFINITY
    } else {
        cost.max(0.0)
    }
}

/// What is taken off the costs of one side's ends, so that none is negative.
fn offset<State>(query: &ActiveQuery<State>, ends: &Endpoints, side: Side) -> f64 {
    let costs = ends.on(side).iter().map(|end| end.cost);
    costs
        .filter(|cost| query.objective == Objective::Additive && cost.is_finite())
        .fold(0.0, f64::min)
}

/// One side's ends, with what the search charges for each.
fn roots<State>(query: &ActiveQuery<State>, ends: &Endpoints, side: Side) -> Vec<(VertexId, f64)> {
    let (offset, adds) = (
        offset(query, ends, side),
        query.objective == Objective::Additive,
    );
    let root = |end: &Endpoint| {
        (
            end.vertex,
            if adds { weight(end.cost - offset) } else { 0.0 },
        )
    };
    ends.on(side).iter().map(root).collect()
}

fn sweep<S: Space>(
    roadmap: &LazyRoadmap<S>,
    query: &ActiveQuery<S::State>,
    ends: &Endpoints,
) -> Stage {
    Stage::Sweeping(Sweep::new(
        roadmap.graph.graph(),
        roots(query, ends, Side::Goal).into_iter(),
    ))
}

fn estimate<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    custom: Option<&mut HeuristicFn<S::State>>,
    vertex: VertexId,
    goals: &[(VertexId, f64)],
    scope: Scope,
) -> Result<f64> {
    if let Some(custom) = custom {
        let estimate = roadmap.vertices.with_state(vertex, custom)?;
        require!(
            estimate >= 0.0,
            "the heuristic gave {estimate}; it must be 0 or more"
        );
        return Ok(estimate);
    }
    if query.settings.heuristic == Guide::None {
        return Ok(0.0);
    }
    goals
        .iter()
        .try_fold(f64::INFINITY, |least, &(goal, cost)| {
            let bound = if query.objective == Objective::Additive {
                let bound = roadmap
                    .vertices
                    .with_states((vertex, goal), |from, to| query.user.cost_bound(from, to))?;
                bound.max(0.0)
            } else {
                scope.scale.unwrap_or(1.0) * roadmap.vertices.distance(vertex, goal)?
            };
            Ok(least.min(bound + cost))
        })
}
