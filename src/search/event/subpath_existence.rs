//! The `SubpathExistence` event.

use super::{Event, Leaf};
use crate::Result;

/// Fires when the probability that the best subpath is free drops to this threshold, the
/// paper's delta.
#[derive(Clone, Copy, Debug)]
pub struct SubpathExistence(pub f64);

impl Event for SubpathExistence {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        Ok(leaf.probability <= self.0)
    }
}
