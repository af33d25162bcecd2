//! A C++ space, and its states, as the planner's.

use std::ops::Deref;
use std::ptr::NonNull;

use super::ffi;
use super::guard::called;
use crate::planner::{self, Axis, Check, Finding, Job, Metric, Properties};
use crate::space::probe;
use crate::{Error, Result};

pub type Core<'a> = planner::Planner<Space<'a>>;

/// Owns one of OMPL's states.
pub struct State<'a> {
    pointer: NonNull<ffi::State>,
    space: &'a ffi::Space,
}

impl State<'_> {
    /// For C++ to turn back into a pointer.
    pub fn address(&self) -> usize {
        self.pointer.as_ptr().expose_provenance()
    }
}

impl Deref for State<'_> {
    type Target = ffi::State;

    fn deref(&self) -> &ffi::State {
        // SAFETY: the state lives until `self` is dropped.
        unsafe { self.pointer.as_ref() }
    }
}

impl Drop for State<'_> {
    fn drop(&mut self) {
        // SAFETY: the state came from this space, and `self` was its only owner.
        unsafe { self.space.release(self.pointer.as_ptr()) }
    }
}

#[derive(Clone, Copy)]
pub struct Space<'a>(pub &'a ffi::Space);

impl<'a> Space<'a> {
    /// Takes over what a call of C++ has returned, which may be null.
    ///
    /// # Safety
    /// It must be a new state of this space. Every `*mut State` in `ffi` is.
    pub unsafe fn adopt(
        self,
        made: Result<*mut ffi::State, cxx::Exception>,
    ) -> Result<Option<State<'a>>> {
        Ok(NonNull::new(called(made)?).map(|pointer| State {
            pointer,
            space: self.0,
        }))
    }

    /// A copy of the state at an address.
    ///
    /// # Safety
    /// It must be a live state of this space.
    pub unsafe fn copy_from(self, address: usize) -> Result<State<'a>> {
        // SAFETY: the caller's promise.
        let state = unsafe { &*std::ptr::with_exposed_provenance::<ffi::State>(address) };
        self.make(|space| space.duplicate(state))
    }

    fn make(
        self,
        call: impl FnOnce(&ffi::Space) -> Result<*mut ffi::State, cxx::Exception>,
    ) -> Result<State<'a>> {
        // SAFETY: each caller below passes a method of the space.
        let state = unsafe { self.adopt(call(self.0)) }?;
        state.ok_or_else(|| Error::Callback("the space allocated no state".to_owned()))
    }
}

impl<'a> planner::Space for Space<'a> {
    type State = State<'a>;

    fn properties(&self) -> Result<Properties> {
        let facts = called(self.0.properties())?;
        let axis = |axis: &ffi::Axis| {
            if axis.rotation {
                Axis::Rotation
            } else {
                Axis::Interval(axis.low, axis.high)
            }
        };
        let mut properties = Properties::new(facts.dimension, facts.extent);
        properties.measure = facts.measure;
        properties.axes = facts.axes.iter().map(axis).collect();
        properties.metric = match facts.metric {
            ffi::Metric::Euclidean => Some(Metric::Euclidean),
            ffi::Metric::Se2 => Some(Metric::Se2),
            ffi::Metric::Se3 => Some(Metric::Se3),
            _ => None,
        };
        properties.triangle_inequality = facts.triangle_inequality;
        properties.symmetric = facts.symmetric;
        properties.symmetric_verdicts = facts.symmetric_verdicts;
        properties.discrete_motions = facts.discrete_motions;
        (properties.continuous, properties.plain) = (facts.continuous, facts.plain);
        properties.straight = facts.straight;
        properties.revision = Some(facts.revision).filter(|&it| it != 0);
        (properties.batch, properties.proves) = (facts.batch, facts.proves);
        (properties.unbounded, properties.conditions) = (facts.unbounded, facts.conditions);
        Ok(properties)
    }

    fn distance(&self, from: &State, to: &State) -> Result<f64> {
        called(self.0.distance(from, to))
    }

    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State<'a>> {
        self.make(|space| space.interpolate(from, to, fraction))
    }

    fn duplicate(&self, state: &State) -> Result<State<'a>> {
        self.make(|space| space.duplicate(state))
    }

    fn reals(&self) -> Result<usize> {
        called(self.0.realCount())
    }

    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
        // SAFETY: the slice is copied at once.
        reals.extend_from_slice(called(unsafe { self.0.toReals(state) })?);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<State<'a>> {
        self.make(|space| space.fromReals(reals))
    }

    fn sample(&mut self) -> Result<Option<State<'a>>> {
        // SAFETY: the state comes from this space.
        unsafe { self.adopt(self.0.sample()) }
    }

    fn is_valid(&mut self, state: &State) -> Result<bool> {
        called(self.0.isValid(state))
    }

    fn check_motion(&mut self, from: &State<'a>, to: &State<'a>) -> Result<bool> {
        // OMPL's stock validator would test the end again, and leaks a state if the checker throws.
        let batch = called(self.0.probeBatch())?;
        let free = if batch > 0 {
            probe::all_rounds(self, (from, to), self.segments(from, to)?, batch)?
        } else {
            called(self.0.checkMotion(from, to))?
        };
        Ok(free && probe::all_rounds(self, (from, to), self.0.extraSegments(), batch)?)
    }

    fn is_still_valid(&mut self, state: &State) -> Result<bool> {
        called(self.0.isStillValid(state))
    }

    fn are_valid_between(&mut self, from: &State, to: &State, fractions: &[f64]) -> Result<bool> {
        called(self.0.areValidBetween(from, to, fractions))
    }

    fn prove(&mut self, from: &State, to: &State) -> Result<bool> {
        called(self.0.prove(from, to))
    }

    fn still_holds(&mut self, from: &State, to: &State, finding: Finding) -> Result<bool> {
        called(self.0.stillHolds(from, to, finding.free, finding.revision))
    }

    fn delegate(&self, from: &State, to: &State, check: Check) -> Result<Option<Job>> {
        let mut own = Vec::new();
        let (kind, fractions) = match check {
            Check::State => (ffi::Check::State, &[][..]),
            Check::Between(fractions) => (ffi::Check::Between, fractions),
            Check::Proof => (ffi::Check::Proof, &[][..]),
            // The same states as in `check_motion`.
            Check::Motion => {
                let is_probed = called(self.0.probeBatch())? > 0;
                let first = is_probed.then(|| self.segments(from, to)).transpose()?;
                for segments in first.into_iter().chain([self.0.extraSegments()]) {
                    own.extend(probe::fractions(segments, probe::rounds(segments), false));
                }
                let kind = if is_probed {
                    ffi::Check::Between
                } else {
                    ffi::Check::Motion
                };
                (kind, &own[..])
            }
        };
        let job = called(self.0.delegate(from, to, kind, fractions))?;
        Ok(Some(Box::new(move || match job.run() {
            ffi::Verdict::Thrown => Err(Error::Callback("a check threw an exception".to_owned())),
            verdict => Ok(verdict == ffi::Verdict::Free),
        })))
    }

    fn segments(&self, from: &State, to: &State) -> Result<u32> {
        called(self.0.segments(from, to))
    }

    fn is_valid_between(&mut self, from: &State, to: &State, fraction: f64) -> Result<bool> {
        called(self.0.isValidBetween(from, to, fraction))
    }
}
