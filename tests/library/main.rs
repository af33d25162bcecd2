//! Tests of the library, through its public interface.

mod graphml;
mod imports;
mod planner;
mod priors;
mod queries;
mod search;
