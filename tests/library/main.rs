//! Tests of the library, through its public interface.

mod graphml;
mod planner;
mod priors;
mod queries;
mod search;
