//! The `ConstantDepth` event.

use super::{Event, Leaf};
use crate::Result;

/// Fires when the best subpath has this many unevaluated edges, or more: a rewire can jump past
/// the exact number.
#[derive(Clone, Copy, Debug)]
pub struct ConstantDepth(pub usize);

impl Event for ConstantDepth {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        Ok(leaf.unevaluated >= self.0)
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
