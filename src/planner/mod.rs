//! Motion planning with the search: queries, a roadmap that grows, and paths that improve.

mod export;
mod first_path;
mod goals;
mod improve;
mod lazy_search;
mod lifecycle;
mod path;
mod progress;
mod query;
mod reuse;
mod roadmap;
mod settings;
mod shortest;
mod solve;
mod trees;

pub use export::read_roadmap;
pub use lifecycle::Planner;
pub use progress::Progress;
pub use query::{GoalTest, Level, MoreGoals, Objective, Query, Request, Solution};
pub use roadmap::{Connection, PriorFn, Sampling, generate};
pub use settings::{PARAMETERS, Parameter};
pub use shortest::HeuristicFn;
pub use solve::Status;

pub use crate::space::{Axis, Check, Euclidean, Finding, Job, Metric, Properties, Space};
