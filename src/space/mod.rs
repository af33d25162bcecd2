//! The one trait through which the planner reaches geometry.

mod check;
mod euclidean;
mod metric;
pub(crate) mod probe;
pub(crate) mod workers;

pub use check::{Check, Job};
pub use euclidean::Euclidean;
pub use metric::Metric;

use crate::Result;

/// The range of one or more of a state's reals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Axis {
    /// One real between two bounds. An angle is the interval from -pi to pi.
    Interval(f64, f64),
    /// Four reals: a unit quaternion, scalar last.
    Rotation,
}

/// What the planner needs to know of a space. It asks at the start of every `solve`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "they are independent facts")]
pub struct Properties {
    /// The degrees of freedom.
    pub dimension: usize,
    /// The greatest distance between two states.
    pub extent: f64,
    /// The volume, for the optimal radius of a generated roadmap.
    pub measure: f64,
    /// The ranges of the reals, for Halton samples; empty if the space is no product of these.
    pub axes: Vec<Axis>,
    /// The formula that [`Space::distance`] follows on the reals, if it is one of these and
    /// motions are the shortest ways under it. The planner then computes distances itself.
    pub metric: Option<Metric>,
    /// Whether distances obey the triangle inequality.
    pub triangle_inequality: bool,
    /// Whether the way back is the same curve, of the same length.
    pub symmetric: bool,
    /// Whether the way back is known to have the same verdict.
    pub symmetric_verdicts: bool,
    /// Whether [`Space::check_motion`] tests exactly the end and the states at `j / n` for
    /// `0 < j < n`, where `n` is [`Space::segments`]. The planner may then test those itself,
    /// coarse to fine, and spread that work over time.
    pub discrete_motions: bool,
    /// Whether [`Space::interpolate`] gives new states between those that a motion check tests.
    /// If not, a closer look is no use.
    pub continuous: bool,
    /// Whether a state is its reals and no more, so that one can stand in for another.
    pub plain: bool,
    /// Whether states are [plain](Self::plain), motions are straight lines in the [axes](Self::axes)
    /// or the shortest turns, and the planner may try any state within them, sampled or not.
    pub straight: bool,
    /// Whether motions go unchecked because their step is a share of an infinite range. The
    /// planner then refuses to plan.
    pub unbounded: bool,
    /// How many states [`Space::are_valid_between`] tests for about the price of one.
    pub batch: usize,
    /// Whether a path must pass [`Space::prove`].
    pub proves: bool,
    /// If the space knows of every change to its obstacles: a number for how they stand now. The
    /// planner then notices a change by itself, and asks [`Space::still_holds`] of its old verdicts.
    pub revision: Option<u64>,
    /// Any further numbers on which distances and verdicts depend, such as a resolution. When
    /// one changes, or any property but the revision does, the planner drops what it knew.
    pub conditions: Vec<f64>,
}

impl Properties {
    /// A symmetric metric space about which nothing else is known. Change the fields to suit.
    #[must_use]
    pub fn new(dimension: usize, extent: f64) -> Self {
        Self {
            dimension,
            extent,
            measure: f64::NAN,
            axes: Vec::new(),
            metric: None,
            triangle_inequality: true,
            symmetric: true,
            symmetric_verdicts: true,
            discrete_motions: false,
            continuous: true,
            plain: true,
            straight: false,
            unbounded: false,
            batch: 1,
            proves: false,
            revision: None,
            conditions: Vec::new(),
        }
    }

    /// Whether what was learned under one description holds under the other. Unlike `==`, it
    /// takes an unknown number to equal itself.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        fn numbers(facts: &Properties) -> impl Iterator<Item = u64> {
            let all = [&facts.extent, &facts.measure]
                .into_iter()
                .chain(&facts.conditions);
            all.map(|number| number.to_bits())
        }
        let kind = |facts: &Self| {
            (
                facts.dimension,
                facts.metric,
                facts.symmetric,
                facts.discrete_motions,
                facts.proves,
                facts.straight,
                facts.revision.is_some(),
            )
        };
        kind(self) == kind(other) && self.axes == other.axes && numbers(self).eq(numbers(other))
    }
}

/// A verdict, with the [revision](Properties::revision) at which it was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Finding {
    /// Whether the state or the motion was free.
    pub free: bool,
    /// That of the space at the time.
    pub revision: u64,
}

/// A state space with its obstacles. [`Euclidean`] is a ready-made one.
///
/// An error from any method ends the planner's call at once and is returned from it. Nothing is
/// concluded from the failed call, and the planner stays usable.
#[expect(clippy::missing_errors_doc, reason = "said once, above")]
pub trait Space {
    /// A point of the space.
    type State;

    /// Describes the space.
    fn properties(&self) -> Result<Properties>;

    /// The length of the motion from one state to another.
    fn distance(&self, from: &Self::State, to: &Self::State) -> Result<f64>;

    /// The state a `fraction` of the way along that motion.
    fn interpolate(
        &self,
        from: &Self::State,
        to: &Self::State,
        fraction: f64,
    ) -> Result<Self::State>;

    /// A copy of a state.
    fn duplicate(&self, state: &Self::State) -> Result<Self::State>;

    /// The number of reals that [`Self::write_reals`] gives.
    fn reals(&self) -> Result<usize> {
        Ok(self.properties()?.dimension)
    }

    /// Appends the reals by which a [`Roadmap`](crate::graph::Roadmap) stores a state.
    fn write_reals(&self, state: &Self::State, reals: &mut Vec<f64>) -> Result<()>;

    /// The state with these reals.
    fn read_reals(&self, reals: &[f64]) -> Result<Self::State>;

    /// A random state, valid or not; `None` if this attempt gave none.
    fn sample(&mut self) -> Result<Option<Self::State>>;

    /// Whether a state is within bounds and free.
    fn is_valid(&mut self, state: &Self::State) -> Result<bool>;

    /// As [`Self::is_valid`], for a state that may remember its verdict in an earlier world.
    fn is_still_valid(&mut self, state: &Self::State) -> Result<bool> {
        self.is_valid(state)
    }

    /// Whether the motion between two valid states is free.
    fn check_motion(&mut self, from: &Self::State, to: &Self::State) -> Result<bool>;

    /// Into how many pieces a motion is cut to check it. Unless
    /// [`Properties::discrete_motions`] holds, it only estimates the effort.
    fn segments(&self, _from: &Self::State, _to: &Self::State) -> Result<u32> {
        Ok(1)
    }

    /// Whether the state a `fraction` of the way along a motion is free.
    fn is_valid_between(
        &mut self,
        from: &Self::State,
        to: &Self::State,
        fraction: f64,
    ) -> Result<bool> {
        let state = self.interpolate(from, to, fraction)?;
        self.is_valid(&state)
    }

    /// Whether the states at all these fractions of a motion are free. The planner calls it if
    /// [`Properties::batch`] is above 1. The fractions 0 and 1 stand for the ends, which may not
    /// have been tested yet, and may be out of bounds.
    fn are_valid_between(
        &mut self,
        from: &Self::State,
        to: &Self::State,
        fractions: &[f64],
    ) -> Result<bool> {
        fractions.iter().try_fold(true, |free, &fraction| {
            Ok(free && self.is_valid_between(from, to, fraction)?)
        })
    }

    /// Whether a motion is certain to be free all along. Under [`Properties::proves`] the planner
    /// asks this last, and only of a path that it would otherwise return.
    fn prove(&mut self, _from: &Self::State, _to: &Self::State) -> Result<bool> {
        Ok(false)
    }

    /// Whether no change since a finding can have touched its motion, or its state if the two are one.
    fn still_holds(
        &mut self,
        _from: &Self::State,
        _to: &Self::State,
        _finding: Finding,
    ) -> Result<bool> {
        Ok(false)
    }

    /// A check of a motion that any thread can make, at the same time as others. The planner asks
    /// for these if its parameter `threads` is above 1, and keeps to one thread if it gets none.
    /// [`Check::job`] makes one.
    fn delegate(
        &self,
        _from: &Self::State,
        _to: &Self::State,
        _check: Check,
    ) -> Result<Option<Job>> {
        Ok(None)
    }
}

/// `part / whole`, kept between 0 and 1 whatever they are.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if part < whole {
        (part / whole).max(0.0)
    } else {
        1.0
    }
}
