//! Motion planning with the search: queries, a roadmap that grows, and paths that improve.

mod atlas;
mod checker;
mod connect;
mod embedding;
mod ends;
mod experience;
mod export;
mod generate;
mod grow;
mod improve;
mod informed;
mod join;
mod lifecycle;
mod members;
mod optimal;
mod pace;
mod polish;
mod progress;
mod query;
mod request;
mod route;
mod run;
mod settings;
mod solve;
mod splice;
mod strategy;
mod trails;
mod vertices;

pub use experience::PriorFn;
pub use export::read_roadmap;
pub use generate::{Connection, Sampling, generate};
use lifecycle::Tools;
pub use lifecycle::{Planner, Status};
pub use optimal::HeuristicFn;
pub use progress::Progress;
pub use query::{Level, MoreGoals, Objective, Query, Solution};
pub use request::Request;
pub use settings::{PARAMETERS, Parameter};

use crate::space::probe;
pub use crate::space::{Axis, Euclidean, Metric, Properties, Space};
