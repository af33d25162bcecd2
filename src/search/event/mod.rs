//! Events: when to stop searching and evaluate an edge.

mod auto;
mod constant_depth;
mod heuristic_progress;
mod shortest_path;
mod subpath_existence;

pub use auto::Auto;
pub use constant_depth::ConstantDepth;
pub use heuristic_progress::HeuristicProgress;
pub use shortest_path::ShortestPath;
pub use subpath_existence::SubpathExistence;

use crate::Result;
use crate::graph::VertexId;

/// The leaf of the lazy tree with the least estimated total cost, and the subpath to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leaf {
    /// The vertex.
    pub vertex: VertexId,
    /// The cost of the subpath.
    pub cost: f64,
    /// The heuristic at the vertex.
    pub estimate: f64,
    /// The least heuristic at the head of an evaluated edge; infinite before the first.
    pub least_evaluated_estimate: f64,
    /// The number of unevaluated edges on the subpath, at least 1.
    pub unevaluated: usize,
    /// The product of their priors.
    pub probability: f64,
}

/// What the query has cost so far.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Effort {
    /// What a check costs, in rewires: as [fixed](super::Strategy::with_check_cost), or as measured.
    pub check_cost: f64,
    /// Calls of the evaluator.
    pub checks: u64,
    /// As in [`Statistics`](super::Statistics).
    pub rewires: u64,
    /// As in [`Statistics`](super::Statistics).
    pub expansions: u64,
    /// The size of the graph.
    pub vertices: usize,
    /// Whether the last check found the last unevaluated edge of a whole path blocked; before the
    /// first check, whether the priors doubt the edges into the goal.
    pub goal_looks_enclosed: bool,
}

/// Decides when the search pauses so that an edge is evaluated.
///
/// The search always pauses at the goal, and never asks about a subpath that is known to be
/// free. So no event can cost it its completeness or its optimality.
pub trait Event: Send {
    /// Whether to evaluate an edge before `leaf` is expanded.
    ///
    /// # Errors
    /// An error ends the run. The next run resumes.
    fn fires(&mut self, leaf: &Leaf) -> Result<bool>;

    /// Return false if [`Self::fires`] never returns true, and the search will not ask.
    fn fires_before_goal(&self) -> bool {
        true
    }

    /// Return false if [`Leaf::probability`] is not read, to save computing priors.
    fn uses_priors(&self) -> bool {
        true
    }

    /// Return true to have [`Self::observe`] called. As the order of the checks may then depend on
    /// the clock, the search settles ties between paths by id.
    fn adapts(&self) -> bool {
        false
    }

    /// Told what the query has cost, when it begins, after each check, and now and then between.
    fn observe(&mut self, _effort: &Effort) {}
}

impl Event for Box<dyn Event> {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        self.as_mut().fires(leaf)
    }

    fn fires_before_goal(&self) -> bool {
        self.as_ref().fires_before_goal()
    }

    fn uses_priors(&self) -> bool {
        self.as_ref().uses_priors()
    }

    fn adapts(&self) -> bool {
        self.as_ref().adapts()
    }

    fn observe(&mut self, effort: &Effort) {
        self.as_mut().observe(effort);
    }
}

/// Makes an event from the parameters `depth` and `delta`.
type Maker = fn(usize, f64) -> Box<dyn Event>;

/// The events by the names that parameters use.
pub(crate) const EVENTS: &[(&str, Maker)] = &[
    ("auto", |_, _| Box::new(Auto::default())),
    ("shortest_path", |_, _| Box::new(ShortestPath)),
    ("constant_depth", |depth, _| Box::new(ConstantDepth(depth))),
    ("heuristic_progress", |_, _| Box::new(HeuristicProgress)),
    ("subpath_existence", |_, delta| {
        Box::new(SubpathExistence(delta))
    }),
];

/// The event with this parameter name, such as `constant_depth`.
#[must_use]
pub fn named(name: &str, depth: usize, delta: f64) -> Option<Box<dyn Event>> {
    EVENTS
        .iter()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1(depth, delta))
}
