//! The `Forward` selector.

use super::{Selector, Subpath};
use crate::Result;

/// Picks the unevaluated edge nearest to the start.
#[derive(Clone, Copy, Debug)]
pub struct Forward;

impl Selector for Forward {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        Ok(subpath.unevaluated().next().unwrap_or(0))
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
