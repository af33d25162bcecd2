//! Selectors: which edge of the best subpath to evaluate.

mod alternate;
mod auto;
mod backward;
mod bisection;
mod fail_fast;
mod forward;

pub use alternate::Alternate;
pub use auto::Auto;
pub use backward::Backward;
pub use bisection::Bisection;
pub use fail_fast::FailFast;
pub use forward::Forward;

use super::Step;
use crate::Result;

/// The best subpath of the lazy tree. It has at least one unevaluated edge.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Subpath<'a> {
    /// Its edges, in order of travel.
    pub steps: &'a [Step],
    /// Which choice of this query is being made, counted from 1.
    pub iteration: u64,
    /// Whether it is a whole path, from a start to a goal.
    pub reaches_goal: bool,
}

impl Subpath<'_> {
    /// The indices of the unevaluated steps, in order.
    #[must_use]
    pub fn unevaluated(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.steps.len()).filter(|&index| !self.steps[index].evaluated)
    }
}

/// Decides which edge is evaluated when the event has fired.
pub trait Selector: Send {
    /// The index of an unevaluated step. Any other index ends the run with an error.
    ///
    /// # Errors
    /// An error ends the run. The next run resumes.
    fn select(&mut self, subpath: &Subpath) -> Result<usize>;

    /// How late an unevaluated step is likely to be selected, compared with the others. Threads
    /// check the earliest ahead of the search. A wrong guess costs only time.
    fn lateness(&self, subpath: &Subpath, index: usize) -> f64 {
        subpath.steps[index].prior
    }

    /// Return false if [`Step::prior`] is not read, to save computing priors.
    fn uses_priors(&self) -> bool {
        true
    }

    /// Return true if, beside an event that [adapts](super::Event::adapts), the search may do all
    /// that [`Strategy::auto`](super::Strategy::auto) lists. A subpath then need not begin at a
    /// start, and its priors follow the verdicts.
    fn adapts(&self) -> bool {
        false
    }
}

impl Selector for Box<dyn Selector> {
    fn select(&mut self, subpath: &Subpath) -> Result<usize> {
        self.as_mut().select(subpath)
    }

    fn lateness(&self, subpath: &Subpath, index: usize) -> f64 {
        self.as_ref().lateness(subpath, index)
    }

    fn uses_priors(&self) -> bool {
        self.as_ref().uses_priors()
    }

    fn adapts(&self) -> bool {
        self.as_ref().adapts()
    }
}

type Maker = fn() -> Box<dyn Selector>;

/// The selectors by the names that parameters use.
pub(crate) const SELECTORS: &[(&str, Maker)] = &[
    ("auto", || Box::new(Auto::default())),
    ("forward", || Box::new(Forward)),
    ("backward", || Box::new(Backward)),
    ("alternate", || Box::new(Alternate)),
    ("bisection", || Box::new(Bisection)),
    ("fail_fast", || Box::new(FailFast)),
];

/// The selector with this parameter name, such as `fail_fast`.
#[must_use]
pub fn named(name: &str) -> Option<Box<dyn Selector>> {
    SELECTORS
        .iter()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1())
}
