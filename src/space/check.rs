//! One question about a motion, which this thread or another may answer.

use super::Space;
use super::probe::{self, Probe};
use crate::Result;

/// What is asked of a motion. Each stands for a method of [`Space`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check<'a> {
    /// [`Space::is_valid`], of its last state.
    State,
    /// [`Space::are_valid_between`], or [`Space::is_valid_between`] for each of the fractions.
    Between(&'a [f64]),
    /// [`Space::check_motion`].
    Motion,
    /// [`Space::prove`].
    Proof,
}

/// A [`Check`] that any thread can make. It owns all that it needs.
pub type Job = Box<dyn Fn() -> Result<bool> + Send + Sync>;

impl<'a> Check<'a> {
    /// Itself, or else its fractions.
    fn split(self) -> (Option<Check<'static>>, &'a [f64]) {
        match self {
            Self::State => (Some(Check::State), &[]),
            Self::Between(fractions) => (None, fractions),
            Self::Motion => (Some(Check::Motion), &[]),
            Self::Proof => (Some(Check::Proof), &[]),
        }
    }

    /// A job that makes this check in a clone of the space, for [`Space::delegate`]. The clone should
    /// be cheap. `batch` is that of the space's properties.
    pub fn job<S>(self, space: &S, from: &S::State, to: &S::State, batch: usize) -> Job
    where
        S: Space<State: Clone + Send + Sync> + Clone + Send + Sync + 'static,
    {
        let (space, from, to) = (space.clone(), from.clone(), to.clone());
        let (whole, fractions) = self.split();
        let fractions = fractions.to_vec();
        Box::new(move || {
            let check = whole.unwrap_or(Check::Between(&fractions));
            Ok(check.make(&mut space.clone(), (&from, &to), batch)?.free)
        })
    }

    /// Makes it on this thread, with so many states at once.
    #[inline]
    pub(crate) fn make<S: Space>(
        self,
        space: &mut S,
        (from, to): (&S::State, &S::State),
        batch: usize,
    ) -> Result<Probe> {
        let free = match self {
            Self::State => space.is_valid(to)?,
            Self::Between(fractions) => {
                let mut checks = 0;
                for piece in fractions.chunks(piece_size(batch)) {
                    let free = match *piece {
                        [fraction] if batch <= 1 => space.is_valid_between(from, to, fraction)?,
                        _ => space.are_valid_between(from, to, piece)?,
                    };
                    let found = Check::Between(piece).outcome(free, batch);
                    checks += found.checks;
                    if !free {
                        return Ok(Probe { checks, ..found });
                    }
                }
                return Ok(Probe::opaque(true, checks));
            }
            Self::Motion => space.check_motion(from, to)?,
            Self::Proof => space.prove(from, to)?,
        };
        Ok(Probe::opaque(free, 1))
    }

    /// The parts into which it can be split, in the order in which [`Self::make`] goes.
    pub(crate) fn pieces(self, batch: usize) -> impl Iterator<Item = Self> {
        let (whole, fractions) = self.split();
        let pieces = fractions.chunks(piece_size(batch)).map(Self::Between);
        whole.into_iter().chain(pieces)
    }

    /// What [`Self::make`] gives for a piece with this verdict.
    pub(crate) fn outcome(self, free: bool, batch: usize) -> Probe {
        match self {
            Self::Between(fractions) => Probe {
                free,
                checks: u32::try_from(fractions.len()).unwrap_or(u32::MAX),
                hit: fractions.first().copied().filter(|_| !free && batch <= 1),
            },
            _ => Probe::opaque(free, 1),
        }
    }
}

/// A space that takes batches gets several in one call, which spares it the work of each call.
fn piece_size(batch: usize) -> usize {
    if batch > 1 { probe::MOST_AT_ONCE } else { 1 }
}
