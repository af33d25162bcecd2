//! Events: when to stop searching and evaluate an edge.

mod constant_depth;
mod heuristic_progress;
mod shortest_path;
mod subpath_existence;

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
}

/// Makes an event from the parameters `depth` and `delta`.
type Maker = fn(usize, f64) -> Box<dyn Event>;

/// The events by the names that parameters use.
pub(crate) const EVENTS: &[(&str, Maker)] = &[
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
