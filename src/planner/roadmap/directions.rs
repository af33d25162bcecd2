//! Whether a verdict serves both directions of an edge.

use crate::space::Properties;

/// What the planner has seen of the two directions of motions, whatever the space declares.
#[derive(Clone, Copy, Debug, Default)]
pub struct Directions {
    /// Whether a motion has been found free one way and blocked the other.
    pub disagree: bool,
    /// Whether a motion has been found longer one way than the other.
    pub differ_in_length: bool,
    /// The edges found blocked while verdicts were shared on trust.
    blocked: u32,
}

impl Directions {
    /// Whether each direction needs its own verdict. A growing roadmap shares them until two
    /// disagree, since a wrong "blocked" only costs an edge there, and a path is confirmed in its
    /// own direction. On a given roadmap it would cost the shortest path.
    pub fn are_apart(
        self,
        properties: &Properties,
        parameter: Option<bool>,
        is_given: bool,
    ) -> bool {
        let in_doubt = is_given && !properties.symmetric_verdicts;
        !properties.symmetric
            || self.differ_in_length
            || parameter.unwrap_or(self.disagree || in_doubt)
    }

    /// Counts a blocked edge, and says whether to try its other direction: ever more seldom.
    pub fn is_test_due(&mut self) -> bool {
        self.blocked = self.blocked.saturating_add(1);
        self.blocked.is_power_of_two() || self.blocked.is_multiple_of(64)
    }
}
