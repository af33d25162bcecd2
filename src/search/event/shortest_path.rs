//! The `ShortestPath` event.

use super::{Event, Leaf};
use crate::Result;

/// Searches all the way to the goal before any edge is evaluated. It makes the fewest
/// evaluations and the most rewires.
#[derive(Clone, Copy, Debug)]
pub struct ShortestPath;

impl Event for ShortestPath {
    fn fires(&mut self, _leaf: &Leaf) -> Result<bool> {
        Ok(false)
    }

    fn fires_before_goal(&self) -> bool {
        false
    }

    fn uses_priors(&self) -> bool {
        false
    }
}
