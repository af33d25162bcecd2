//! The `Alternate` selector.

use super::{Selector, Subpath};
use crate::Result;

/// Picks the first unevaluated edge in odd iterations, and the last in even ones.
#[derive(Clone, Copy, Debug)]
pub struct Alternate;

impl Selector for Alternate {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        let mut open = subpath.unevaluated();
        Ok(if subpath.iteration % 2 == 1 {
            open.next()
        } else {
            open.next_back()
        }
        .unwrap_or(0))
    }

    fn lateness(&self, subpath: &Subpath, index: usize) -> f64 {
        let before = subpath.unevaluated().filter(|&other| other < index).count();
        before.min(subpath.unevaluated().count() - before) as f64
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
