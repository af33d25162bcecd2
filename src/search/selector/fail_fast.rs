//! The `FailFast` selector.

use super::{Selector, Subpath};
use crate::Result;

/// Picks the unevaluated edge that is least likely to be free; among equals, the first.
#[derive(Clone, Copy, Debug)]
pub struct FailFast;

impl Selector for FailFast {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        let prior = |index: &usize| subpath.steps[*index].prior;
        Ok(subpath
            .unevaluated()
            .min_by(|a, b| prior(a).total_cmp(&prior(b)))
            .unwrap_or(0))
    }
}
