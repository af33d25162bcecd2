//! Algorithm 1 of the paper.

use std::time::{Duration, Instant};

use super::adaptation::Adaptation;
use super::check_cost::CHEAP_CHECK;
use super::tree::{Measure, Tree};
use super::{Effort, Evaluator, LazyGraph, Leaf, Outcome, Step, Strategy, Subpath};
use crate::error::{Result, require};
use crate::graph::{ArcId, VertexId, single};

/// Vertices expanded or repaired between two questions of whether to stop.
const POLL_INTERVAL: u32 = 256;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The path is known, and all of its edges are free.
    Found,
    /// Every path has an edge that is known to be blocked.
    NoPath,
    /// The evaluator asked to stop. The next run resumes.
    Stopped,
}

/// The work done for one query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Edges evaluated to a verdict.
    pub evaluations: u64,
    /// Vertices that lost their place in the lazy tree because an edge or a vertex failed,
    /// counted each time, leaves included.
    pub rewires: u64,
    /// Vertices expanded, counted each time.
    pub expansions: u64,
    /// Time spent on everything but evaluation.
    pub search_time: Duration,
    /// Time spent on evaluation.
    pub evaluation_time: Duration,
}

/// Why the extension of the lazy tree ended.
pub(crate) enum Halt {
    /// The best leaf completes a path from a start to a goal.
    Goal(VertexId),
    /// The event fired at this leaf.
    Event(VertexId),
    Done(Status),
}

/// A lazy tree as the algorithm sees it.
pub(crate) trait Frontier {
    /// Repairs and extends the tree until the event fires.
    fn extend(
        &mut self,
        gls: &mut Gls,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Halt>;
    /// Appends the arcs of the way through the best leaf, in order of travel, with their priors.
    fn trace(&self, leaf: VertexId, complete: bool, arcs: &mut Vec<(ArcId, f32)>);
    /// Takes note of an evaluation that `graph` has recorded.
    fn update(&mut self, step: &Step, outcome: Outcome, graph: &LazyGraph);
}

/// The state of the algorithm apart from its graph and tree.
pub(crate) struct Gls {
    pub(crate) strategy: Strategy,
    pub(crate) statistics: Statistics,
    /// Rewires of each vertex; empty unless someone asked for them.
    pub(super) rewired: Vec<u32>,
    /// Calls of the selector.
    pub(super) iteration: u64,
    /// Those of `subpath`, with their priors.
    arcs: Vec<(ArcId, f32)>,
    subpath: Vec<Step>,
    /// The leaf at which `subpath` ends, while it is up to date.
    leaf: Option<VertexId>,
    unpolled: u32,
    pub(super) adaptation: Adaptation,
}

impl Gls {
    pub(crate) fn new(strategy: Strategy) -> Self {
        Self {
            strategy,
            statistics: Statistics::default(),
            rewired: Vec::new(),
            iteration: 0,
            arcs: Vec::new(),
            subpath: Vec::new(),
            leaf: None,
            unpolled: 0,
            adaptation: Adaptation::default(),
        }
    }

    /// Starts the counts of a new query.
    pub(crate) fn reset(&mut self) {
        (self.statistics, self.iteration, self.unpolled) = (Statistics::default(), 0, 0);
        self.adaptation.clear_query();
    }

    /// Generalized Lazy Search. It resumes where it was stopped.
    pub(crate) fn search(
        &mut self,
        tree: &mut impl Frontier,
        graph: &mut LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Status> {
        self.leaf = None;
        self.adaptation.resume(&self.strategy, self.handled());
        loop {
            let (leaf, at_goal) = match tree.extend(self, graph, world)? {
                Halt::Goal(leaf) => (leaf, true),
                Halt::Event(leaf) => (leaf, false),
                Halt::Done(status) => return Ok(status),
            };
            self.get_shortest_path_to_leaf(leaf, at_goal, tree, graph, world)?;
            if self.subpath.iter().any(|step| !step.evaluated) {
                if world.should_stop()? {
                    return Ok(Status::Stopped);
                }
                self.evaluate_edge(at_goal, tree, graph, world)?;
            } else if at_goal {
                return Ok(Status::Found);
            }
        }
    }

    /// Runs or resumes the search, and accounts for its time.
    pub(crate) fn run(
        &mut self,
        tree: &mut impl Frontier,
        graph: &mut LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<Status> {
        let (began, evaluating) = (Instant::now(), self.statistics.evaluation_time);
        let status = self.search(tree, graph, world);
        let evaluating = self.statistics.evaluation_time.saturating_sub(evaluating);
        self.statistics.search_time += began.elapsed().saturating_sub(evaluating);
        status
    }

    /// The vertices and steps of the path, after a run that found one.
    pub(crate) fn found(&self) -> (Vec<VertexId>, &[Step]) {
        let first = self.subpath.first().map(|step| step.from).or(self.leaf);
        let rest = self.subpath.iter().map(|step| step.to);
        (first.into_iter().chain(rest).collect(), &self.subpath)
    }

    fn get_shortest_path_to_leaf(
        &mut self,
        leaf: VertexId,
        at_goal: bool,
        tree: &impl Frontier,
        graph: &LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<()> {
        if self.leaf == Some(leaf) {
            return Ok(());
        }
        self.arcs.clear();
        tree.trace(leaf, at_goal, &mut self.arcs);
        self.subpath.clear();
        let uses_priors = self.uses_priors();
        for index in 0..self.arcs.len() {
            let (arc, prior) = self.arcs[index];
            let mut step = graph.step(arc);
            if uses_priors && !step.evaluated {
                step.prior = if prior.is_nan() {
                    self.adaptation.prior(&step, graph, world)?
                } else {
                    prior.into()
                };
                self.arcs[index].1 = single(step.prior);
            }
            self.subpath.push(step);
        }
        self.leaf = Some(leaf);
        self.follow_verdicts();
        Ok(())
    }

    fn evaluate_edge(
        &mut self,
        reaches_goal: bool,
        tree: &mut impl Frontier,
        graph: &mut LazyGraph,
        world: &mut impl Evaluator,
    ) -> Result<()> {
        let subpath = Subpath {
            steps: &self.subpath,
            iteration: self.iteration + 1,
            reaches_goal,
        };
        let mut chosen = self.strategy.selector.select(&subpath)?;
        require!(
            self.subpath.get(chosen).is_some_and(|step| !step.evaluated),
            "the selector chose step {chosen} of {}, which is not an unevaluated edge",
            self.subpath.len()
        );
        if world.looks_ahead() {
            chosen = self.look_ahead(&subpath, chosen, world)?;
        }
        let step = self.subpath[chosen];
        let began = Instant::now();
        let outcome = world.evaluate(&step);
        let ended = Instant::now();
        self.statistics.evaluation_time += ended - began;
        let outcome = outcome?;
        self.adaptation.time(began..ended, self.handled());
        match outcome {
            Outcome::Free | Outcome::Blocked => graph.record(step.arc, outcome == Outcome::Free),
            Outcome::Probed => graph.record_probe(step.arc)?,
            Outcome::VertexBlocked(vertex) => {
                require!(
                    vertex == step.from || vertex == step.to,
                    "vertex {} is no end of the edge",
                    vertex.0
                );
                graph.block_vertex(vertex);
            }
        }
        self.iteration += 1;
        self.statistics.evaluations +=
            u64::from(matches!(outcome, Outcome::Free | Outcome::Blocked));
        tree.update(&step, outcome, graph);
        self.subpath[chosen] = graph.step(step.arc);
        match outcome {
            Outcome::Probed if self.uses_priors() => {
                self.subpath[chosen].prior =
                    self.adaptation.prior(&self.subpath[chosen], graph, world)?;
                self.arcs[chosen].1 = single(self.subpath[chosen].prior);
            }
            Outcome::Free | Outcome::Probed => {}
            Outcome::Blocked | Outcome::VertexBlocked(_) => self.leaf = None,
        }
        if self.adaptation.is_automatic {
            let is_last = self.subpath[chosen + 1..].iter().all(|step| step.evaluated);
            let pays = self.uses_priors() && self.check_cost() >= CHEAP_CHECK;
            let prior = pays.then_some(self.arcs[chosen].1);
            self.adaptation.learn(
                &step,
                prior,
                outcome,
                reaches_goal.then_some(is_last),
                graph,
            );
            // A subpath short of the goal may be only a part of the way to its leaf.
            self.leaf = self.leaf.filter(|_| reaches_goal);
            self.follow_verdicts();
        }
        Ok(())
    }

    /// Tells the evaluator what may follow the chosen step, and returns the step to evaluate now.
    fn look_ahead(
        &self,
        subpath: &Subpath,
        chosen: usize,
        world: &mut impl Evaluator,
    ) -> Result<usize> {
        let others = subpath.unevaluated().filter(|&index| index != chosen);
        let mut others: Vec<_> = (others
            .map(|index| (self.strategy.selector.lateness(subpath, index), index)))
        .collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        let steps: Vec<_> = others.iter().map(|other| subpath.steps[other.1]).collect();
        let blocked = world
            .look_ahead(&steps)?
            .and_then(|place| others.get(place));
        // Where the clock may steer the search, so may the other threads.
        let may_steer = self.adaptation.is_automatic && self.strategy.check_cost.is_none();
        Ok(blocked
            .filter(|_| may_steer)
            .map_or(chosen, |other| other.1))
    }

    /// Gives the steps of the subpath their posteriors.
    fn follow_verdicts(&mut self) {
        if self.adaptation.is_automatic && self.leaf.is_some() && self.uses_priors() {
            for (step, &(_, prior)) in self.subpath.iter_mut().zip(&self.arcs) {
                if !step.evaluated && !prior.is_nan() {
                    step.prior = self
                        .adaptation
                        .posterior
                        .of(prior, [step.from, step.to])
                        .into();
                }
            }
        }
    }

    fn uses_priors(&self) -> bool {
        let Strategy {
            event, selector, ..
        } = &self.strategy;
        event.uses_priors() || (!self.adaptation.is_automatic && selector.uses_priors())
    }

    /// The vertices that have been expanded or rewired.
    fn handled(&self) -> u64 {
        self.statistics.rewires + self.statistics.expansions
    }

    /// Makes the next subpath be traced anew.
    pub(super) fn forget_subpath(&mut self) {
        self.leaf = None;
    }

    fn check_cost(&self) -> f64 {
        let fixed = self.strategy.check_cost;
        fixed.unwrap_or_else(|| self.adaptation.check_cost())
    }

    pub(super) fn effort(&self, graph: &LazyGraph) -> Effort {
        Effort {
            check_cost: self.check_cost(),
            checks: self.iteration,
            rewires: self.statistics.rewires,
            expansions: self.statistics.expansions,
            vertices: graph.graph().vertex_count(),
            goal_looks_enclosed: self.adaptation.goal_looks_enclosed,
        }
    }

    /// Counts one vertex's worth of work, and now and then asks whether to stop.
    #[inline]
    pub(super) fn is_stopped(&mut self, world: &mut impl Evaluator) -> Result<bool> {
        self.unpolled = (self.unpolled + 1) % POLL_INTERVAL;
        Ok(self.unpolled == 0 && world.should_stop()?)
    }

    /// Repairs a tree. Returns false if it was stopped first.
    #[inline]
    pub(super) fn repair(
        &mut self,
        tree: &mut Tree,
        graph: &LazyGraph,
        measure: &impl Measure,
        world: &mut impl Evaluator,
    ) -> Result<bool> {
        while tree.needs_repair() {
            if let Some(vertex) = tree.repair(graph, measure) {
                self.statistics.rewires += 1;
                if let Some(count) = self.rewired.get_mut(vertex.index()) {
                    *count = count.saturating_add(1);
                }
            }
            if self.is_stopped(world)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Expands a leaf unless the event fires there, and says whether it fired. The event is
    /// asked only if the way to the leaf has an unevaluated edge.
    #[inline]
    pub(super) fn expand_unless_fired(
        &mut self,
        tree: &mut Tree,
        (vertex, least_estimate): (VertexId, f64),
        graph: &LazyGraph,
        measure: &impl Measure,
        world: &mut impl Evaluator,
    ) -> Result<bool> {
        if self.strategy.event.fires_before_goal() {
            let uses_priors = self.uses_priors();
            let risk = tree.risk(vertex, graph, &self.adaptation.posterior, |arc| {
                if uses_priors {
                    self.adaptation.prior(&graph.step(arc), graph, world)
                } else {
                    Ok(1.0)
                }
            })?;
            let leaf = Leaf {
                vertex,
                cost: tree.cost(vertex),
                estimate: measure.estimate(vertex),
                least_evaluated_estimate: least_estimate,
                unevaluated: risk.unevaluated as usize,
                probability: risk.probability.into(),
            };
            // Reopening an ancestor can leave the remembered count behind, so it is confirmed.
            let is_unevaluated = |(arc, _)| !graph.is_free(arc);
            if leaf.unevaluated > 0
                && self.strategy.event.fires(&leaf)?
                && if self.adaptation.is_automatic {
                    tree.unevaluated_ancestry(vertex).any(is_unevaluated)
                } else {
                    tree.ancestry(vertex).any(is_unevaluated)
                }
            {
                return Ok(true);
            }
        }
        self.expand(tree, vertex, graph, measure);
        Ok(false)
    }

    #[inline]
    pub(super) fn expand(
        &mut self,
        tree: &mut Tree,
        vertex: VertexId,
        graph: &LazyGraph,
        measure: &impl Measure,
    ) {
        tree.expand(vertex, graph, measure);
        self.statistics.expansions += 1;
        self.leaf = None;
    }
}
