//! An event and a selector, and the pairs that have names.

use super::event::{ConstantDepth, ShortestPath};
use super::selector::{Bisection, Forward};
use super::{Event, Selector, event, selector};
use crate::error::{Result, require};

/// An event and a selector: together they make one lazy search algorithm.
pub struct Strategy {
    pub(crate) event: Box<dyn Event>,
    pub(crate) selector: Box<dyn Selector>,
    /// In rewires; `None` to measure it.
    pub(crate) check_cost: Option<f64>,
}

impl Strategy {
    /// Any pair.
    pub fn new(event: impl Event + 'static, selector: impl Selector + 'static) -> Self {
        Self {
            event: Box::new(event),
            selector: Box::new(selector),
            check_cost: None,
        }
    }

    /// The pair that needs no tuning: [`event::Auto`] with [`selector::Auto`]. The search
    ///
    /// - measures what a check and a rewire cost, and toggles between them to suit;
    /// - lets the priors follow its verdicts, and believes them as far as they have proved right;
    /// - sharpens the heuristic by a search from the goals, once checks have cost as much;
    /// - proves a start or a goal walled in from that end, if that is the cheaper proof.
    ///
    /// With an admissible heuristic the path does not depend on the clock, but the counts of the
    /// work do; see [`Self::with_check_cost`].
    #[must_use]
    pub fn auto() -> Self {
        Self::new(event::Auto::default(), selector::Auto::default())
    }

    /// Fixes what a check costs, in rewires, so that counts repeat: then neither the clock nor what
    /// earlier queries showed of the priors steers the search.
    ///
    /// # Errors
    /// If `cost` is not finite and above 0.
    pub fn with_check_cost(mut self, cost: f64) -> Result<Self> {
        require!(
            cost > 0.0 && cost.is_finite(),
            "the cost of a check must be above 0, not {cost}"
        );
        self.check_cost = Some(cost);
        Ok(self)
    }

    /// Whether both the event and the selector adapt.
    pub(crate) fn is_automatic(&self) -> bool {
        self.event.adapts() && self.selector.adapts()
    }

    /// `LazySP` (Dellin and Srinivasa, 2016) with its forward selector.
    #[must_use]
    pub fn lazy_sp() -> Self {
        Self::new(ShortestPath, Forward)
    }

    /// Lazy PRM (Bohlin and Kavraki, 2000): whole paths, checked from the middle outwards.
    #[must_use]
    pub fn lazy_prm() -> Self {
        Self::new(ShortestPath, Bisection)
    }

    /// Lazy Weighted A* (Cohen, Phillips and Likhachev, 2014): one edge of lookahead.
    #[must_use]
    pub fn lwa_star() -> Self {
        Self::lra_star(1)
    }

    /// Lazy Receding-Horizon A* (Mandalika, Salzman and Srinivasa, 2018).
    #[must_use]
    pub fn lra_star(lookahead: usize) -> Self {
        Self::new(ConstantDepth(lookahead), Forward)
    }
}
