//! The cheapest feasible path on the roadmap as it stands.

use super::Objective;
use super::Space;
use super::ends::Ends;
use super::run::{Flow, Run, checked_cost};
use super::settings::Guide;
use crate::error::{Result, require};
use crate::graph::{EdgeId, VertexId};
use crate::search::{Shortest, Side, Sweep};

/// Estimates the cost from a state to the nearest goal. Paths are the cheapest on the roadmap if
/// it never overestimates.
pub type HeuristicFn<State> = Box<dyn FnMut(&State) -> Result<f64> + Send>;

/// An automatic heuristic is computed afresh once there have been this many rewires for each
/// vertex: that costs about one rewire each, and takes in all the edges found blocked.
const STALE_REWIRES: f64 = 2.0;

/// How far the heuristic is computed.
enum Stage {
    Stale,
    Listing(Vec<f64>),
    Sweeping(Sweep),
    /// With the rewires that had been made by then.
    Ready(u64),
}

pub(super) struct Optimal<State> {
    pub(super) custom: Option<HeuristicFn<State>>,
    pub(super) tree: Shortest,
    stage: Stage,
    /// The numbers of ends, vertices and edges that the stage is about.
    size: [usize; 3],
}

/// Which vertices a search may use, and how far it may trust the space's distance.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// Whether it is confined to the given vertices and the query's own ends.
    pub(super) given_only: bool,
    /// The factor that makes distances admissible, if there is one.
    pub(super) scale: Option<f64>,
}

impl Scope {
    /// The ends of earlier queries are no part of a given roadmap.
    fn includes<S: Space>(self, run: &Run<S>, ends: &Ends, vertex: VertexId) -> bool {
        !self.given_only || vertex.index() < run.vertices.given_count() || ends.contains(vertex)
    }
}

impl<State> Optimal<State> {
    pub(super) fn new(custom: Option<HeuristicFn<State>>) -> Self {
        Self {
            custom,
            tree: Shortest::default(),
            stage: Stage::Stale,
            size: [0; 3],
        }
    }

    /// Makes the next call begin a new tree.
    pub(super) fn restart(&mut self) {
        self.stage = Stage::Stale;
    }

    /// The cheapest path that costs less than `bound`, if there is one.
    pub(super) fn find<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        ends: &Ends,
        scope: Scope,
        bound: f64,
    ) -> Flow<Option<super::route::Route<State>>> {
        let size = [
            ends.all.len(),
            run.vertices.len(),
            run.graph.graph().edge_count(),
        ];
        if std::mem::replace(&mut self.size, size) != size {
            self.restart();
        }
        self.price_arcs(run)?;
        self.tree.bound = bound;
        let is_automatic = self.custom.is_none() && run.settings.heuristic == Guide::Auto;
        loop {
            let rewires = self.prepare(run, ends, scope)?;
            match run.search(&mut self.tree)? {
                Some(true) => {
                    let cost = |graph: &_, arc| self.tree.arc_cost(graph, arc);
                    return Ok(Some(super::route::Route::found(run, ends, Some(&cost))?));
                }
                Some(false) => return Ok(None),
                None => {
                    let since = run.gls.statistics.rewires.saturating_sub(rewires);
                    if is_automatic && since as f64 > STALE_REWIRES * run.vertices.len() as f64 {
                        self.stage = sweep(run, ends);
                    }
                }
            }
        }
    }

    /// Asks an objective other than length for the cost of each new edge, in both directions.
    fn price_arcs<S: Space<State = State>>(&mut self, run: &mut Run<S>) -> Flow<()> {
        let costs = self.tree.arc_costs();
        while run.objective == Objective::Additive
            && costs.len() < 2 * run.graph.graph().edge_count()
        {
            let edge = run.graph.graph().edge_at(EdgeId::at(costs.len() / 2));
            let query = &mut *run.caller.query;
            costs.extend(run.vertices.with_states((edge.from, edge.to), |from, to| {
                let back = if edge.directed {
                    f64::INFINITY
                } else {
                    query.motion_cost(to, from)?
                };
                Ok([
                    checked_cost(query.motion_cost(from, to)?)?,
                    checked_cost(back)?,
                ])
            })?);
            // A cost can be as dear as a check.
            run.poll()?;
        }
        Ok(())
    }

    /// Computes the heuristic and plants the tree, unless that is done.
    fn prepare<S: Space<State = State>>(
        &mut self,
        run: &mut Run<S>,
        ends: &Ends,
        scope: Scope,
    ) -> Flow<u64> {
        let mut estimates = loop {
            match &mut self.stage {
                Stage::Ready(rewires) => return Ok(*rewires),
                Stage::Stale => {
                    let by_distance = scope.scale.is_some()
                        && run.objective != Objective::Additive
                        && scope.given_only;
                    self.stage = match (self.custom.is_some(), run.settings.heuristic, by_distance)
                    {
                        (false, Guide::Graph, _) | (false, Guide::Auto, false) => sweep(run, ends),
                        _ => Stage::Listing(Vec::with_capacity(run.vertices.len())),
                    };
                }
                Stage::Listing(list) => {
                    let goals: Vec<_> = ends
                        .on(Side::Goal)
                        .map(|goal| (goal.vertex, goal.cost))
                        .collect();
                    while list.len() < run.vertices.len() {
                        let vertex = VertexId::at(list.len());
                        list.push(if scope.includes(run, ends, vertex) {
                            estimate(run, self.custom.as_mut(), vertex, &goals, scope)?
                        } else {
                            f64::INFINITY
                        });
                        run.tick()?;
                    }
                    break std::mem::take(list);
                }
                Stage::Sweeping(sweep) => {
                    loop {
                        let graph = &*run.graph;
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
                        run.tick()?;
                    }
                    for (index, distance) in sweep.distances.iter_mut().enumerate() {
                        if !scope.includes(run, ends, VertexId::at(index)) {
                            *distance = f64::INFINITY;
                        }
                    }
                    break std::mem::take(&mut sweep.distances);
                }
            }
        };
        ends.on(Side::Goal)
            .for_each(|goal| estimates[goal.vertex.index()] = goal.cost);
        let starts: Vec<_> = ends
            .on(Side::Start)
            .map(|start| (start.vertex, start.cost))
            .collect();
        let goals: Vec<_> = ends.on(Side::Goal).map(|goal| goal.vertex).collect();
        self.tree.restart(&starts, &goals, estimates);
        self.stage = Stage::Ready(run.gls.statistics.rewires);
        Ok(run.gls.statistics.rewires)
    }
}

fn sweep<S: Space>(run: &Run<S>, ends: &Ends) -> Stage {
    Stage::Sweeping(Sweep::new(
        run.graph.graph(),
        ends.on(Side::Goal).map(|goal| (goal.vertex, goal.cost)),
    ))
}

fn estimate<S: Space>(
    run: &mut Run<S>,
    custom: Option<&mut HeuristicFn<S::State>>,
    vertex: VertexId,
    goals: &[(VertexId, f64)],
    scope: Scope,
) -> Result<f64> {
    if let Some(custom) = custom {
        let estimate = run.vertices.with_state(vertex, custom)?;
        require!(
            estimate >= 0.0,
            "the heuristic gave {estimate}; it must be 0 or more"
        );
        return Ok(estimate);
    }
    if run.settings.heuristic == Guide::None {
        return Ok(0.0);
    }
    goals
        .iter()
        .try_fold(f64::INFINITY, |least, &(goal, cost)| {
            let bound = if run.objective == Objective::Additive {
                checked_cost(run.vertices.with_states((vertex, goal), |from, to| {
                    run.caller.query.cost_bound(from, to)
                })?)?
            } else {
                scope.scale.unwrap_or(1.0) * run.vertices.distance(vertex, goal)?
            };
            Ok(least.min(bound + cost))
        })
}
