//! The `Bisection` selector.

use super::{Selector, Subpath};
use crate::Result;

/// Picks the middle of the longest run of unevaluated edges.
#[derive(Clone, Copy, Debug)]
pub struct Bisection;

impl Selector for Bisection {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        let (mut run, mut longest, mut middle) = (0, 0, 0);
        for (index, step) in subpath.steps.iter().enumerate() {
            run = if step.evaluated { 0 } else { run + 1 };
            if run > longest {
                (longest, middle) = (run, index - run / 2);
            }
        }
        Ok(middle)
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
