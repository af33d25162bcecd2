//! The `HeuristicProgress` event.

use super::{Event, Leaf};
use crate::Result;

/// Fires when the best leaf looks nearer to the goal than the head of any evaluated edge. With
/// the forward selector and the graph distance it evaluates the same edges as `LazySP`, with no
/// more rewires.
#[derive(Clone, Copy, Debug)]
pub struct HeuristicProgress;

impl Event for HeuristicProgress {
    fn fires(&mut self, leaf: &Leaf) -> Result<bool> {
        Ok(leaf.estimate < leaf.least_evaluated_estimate)
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
