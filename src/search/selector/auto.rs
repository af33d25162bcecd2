//! The `Auto` selector.

use std::collections::BTreeMap;

use super::{Selector, Subpath};
use crate::Result;
use crate::graph::ArcId;

/// An edge counts for less by this share of the doubt in each edge before it. So the blocked edges
/// that are found line up along one side of an obstacle, and make one cut.
const DISCOUNT: f64 = 0.3;
/// How many more paths an edge into the goal is taken to carry than one midway.
const GOAL_PATHS: f64 = 6.0;

/// [`FailFast`](super::FailFast), weighed by how many paths a failure would rule out.
///
/// Paths converge on the goal, so the last unevaluated edge of a whole path counts for more, and
/// for more again each time that it comes back. That ends a few free edges away from the goal.
#[derive(Clone, Debug, Default)]
pub struct Auto {
    /// How often each edge has been the last unevaluated one of a path, in this query.
    seen_last: BTreeMap<ArcId, u32>,
}

impl Selector for Auto {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        if subpath.iteration == 1 {
            self.seen_last.clear();
        }
        let doubt = |index: usize| 1.0 - subpath.steps[index].prior;
        let (mut chosen, mut last, mut best, mut weight) = (0, 0, -1.0, 1.0);
        for index in subpath.unevaluated() {
            if weight * doubt(index) > best {
                (chosen, best) = (index, weight * doubt(index));
            }
            (last, weight) = (index, weight * (1.0 - DISCOUNT * doubt(index)));
        }
        if subpath.reaches_goal && last != chosen {
            let count = self.seen_last.entry(subpath.steps[last].arc).or_default();
            let paths = (GOAL_PATHS + f64::from(*count)) / (subpath.steps.len() - last) as f64;
            *count = count.saturating_add(1);
            if (1.0 + paths) * doubt(last) >= doubt(chosen) {
                chosen = last;
            }
        }
        Ok(chosen)
    }

    fn adapts(&self) -> bool {
        true
    }
}
