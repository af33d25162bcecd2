//! What a study runs on: one roadmap, and many worlds that each have a query.

use std::sync::atomic::AtomicU8;

use anyhow::Result;

use crate::draw::Canvas;
use crate::graph::{EdgeId, Roadmap, VertexId};

/// A roadmap with the worlds to search it in.
pub struct Set {
    pub name: String,
    pub roadmap: Roadmap,
    pub worlds: Box<dyn Worlds>,
    pub coverage: Coverage,
    pub guide: Guide,
    /// How far a start or goal reaches into the roadmap.
    pub radius: f64,
    /// Whether a state begins with x and y.
    pub planar: bool,
    /// The evaluations after which a search gives up.
    pub limit: Option<u64>,
}

/// Which edges training checks in a world.
pub enum Coverage {
    /// All of them.
    Every,
    /// Those that a search for the world's query comes to, since checks are dear.
    Searched,
    /// As `Searched`, where all worlds have the same obstacles. It has a byte for each edge, to
    /// remember its verdict in, so that training and tuning check no edge twice.
    Static(Vec<AtomicU8>),
}

/// The heuristic of all algorithms in a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Guide {
    /// None
    None,
    /// The distance in the space
    Distance,
    /// The distance on the unevaluated graph
    Graph,
}

/// Numbered worlds, which are loaded when they are needed, on any thread.
pub trait Worlds: Sync {
    fn count(&self) -> usize;

    fn load(&self, index: usize) -> Result<Box<dyn World + '_>>;
}

/// Obstacles and a query.
pub trait World {
    fn query(&self) -> Query;

    /// Whether an edge is free, both its ends included.
    fn is_free(&self, edge: EdgeId, from: &[f64], to: &[f64]) -> bool;

    /// A lower bound on the length of any path between two states, and that of their edge.
    fn distance(&self, from: &[f64], to: &[f64]) -> f64;

    /// The obstacles as SVG path data, if they can be drawn.
    fn obstacles(&self, _canvas: &Canvas) -> String {
        String::new()
    }
}

/// A start and a goal.
pub enum Query {
    /// They are in the roadmap.
    Vertices([VertexId; 2]),
    /// They have to be joined to it.
    States([Vec<f64>; 2]),
}
