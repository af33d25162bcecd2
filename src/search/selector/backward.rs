//! The `Backward` selector.

use super::{Selector, Subpath};
use crate::Result;

/// Picks the unevaluated edge nearest to the goal.
#[derive(Clone, Copy, Debug)]
pub struct Backward;

impl Selector for Backward {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        Ok(subpath.unevaluated().next_back().unwrap_or(0))
    }

    fn lateness(&self, _subpath: &Subpath, index: usize) -> f64 {
        -(index as f64)
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
