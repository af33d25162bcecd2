//! Tests of the library, through its public interface.

mod graphml;
mod imports;
mod passages;
mod planner;
mod priors;
mod queries;
mod search;
mod threads;
