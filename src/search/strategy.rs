//! An event and a selector, and the pairs that have names.

use super::event::{ConstantDepth, ShortestPath};
use super::selector::{Bisection, Forward};
use super::{Event, Selector};

/// An event and a selector: together they make one lazy search algorithm.
pub struct Strategy {
    pub(crate) event: Box<dyn Event>,
    pub(crate) selector: Box<dyn Selector>,
}

impl Strategy {
    /// Any pair.
    pub fn new(event: impl Event + 'static, selector: impl Selector + 'static) -> Self {
        Self {
            event: Box::new(event),
            selector: Box::new(selector),
        }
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

    pub(crate) fn uses_priors(&self) -> bool {
        self.event.uses_priors() || self.selector.uses_priors()
    }
}
