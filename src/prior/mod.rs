//! Edge priors: the probability that an edge is free, before it is checked.

mod counts;

pub use counts::{Count, Counts};
