//! Generalized Lazy Search on a graph: Mandalika, Choudhury, Salzman and Srinivasa, ICAPS 2019.
//!
//! This module knows ids, weights and an [`Evaluator`], and nothing of geometry.

mod adaptation;
mod algorithm;
mod both_ends;
mod check_cost;
mod costs;
mod enclosure;
mod evaluator;
pub mod event;
mod heuristic;
mod lazy_graph;
mod meeting;
mod posterior;
mod queue;
pub mod selector;
mod shortest;
mod solver;
mod step;
mod strategy;
mod tree;

pub(crate) use algorithm::{Frontier, Gls};
pub use algorithm::{Statistics, Status};
pub use check_cost::PAPER_CHECK_COST;
pub use evaluator::{Evaluator, Outcome};
pub use event::{Effort, Event, Leaf};
pub(crate) use heuristic::Sweep;
pub use heuristic::{Heuristic, graph_distance};
pub use lazy_graph::{LazyGraph, Verdict};
pub(crate) use meeting::{Meeting, Side};
pub use selector::{Selector, Subpath};
pub(crate) use shortest::Shortest;
pub use solver::{Path, Search};
pub use step::Step;
pub use strategy::Strategy;
