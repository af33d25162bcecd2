//! A robot in a scene, as a space to plan in.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::{Checker, Proof};
use crate::Result;
use crate::robot::JointSpace;
use crate::space::{Check, Finding, Job, Properties, Space};

/// The [`JointSpace`] of a [`Checker`]'s group, in which a state is valid if it is within the
/// limits and free. The planner returns only paths that it has [proven](Checker::prove).
#[derive(Clone, Debug)]
pub struct RobotSpace {
    checker: Arc<Checker>,
    proves: bool,
    random: SmallRng,
    checks: Count,
}

/// A count that `&self` can raise.
#[derive(Debug, Default)]
struct Count(AtomicU64);

impl Clone for Count {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}

impl RobotSpace {
    /// The space of a checker.
    #[must_use]
    pub fn new(checker: Checker) -> Self {
        Self {
            checker: Arc::new(checker),
            proves: true,
            checks: Count::default(),
            random: SmallRng::seed_from_u64(0),
        }
    }

    /// Seeds the samples.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.random = SmallRng::seed_from_u64(seed);
        self
    }

    /// Does without proofs: motions are checked only at the joint space's resolution.
    #[must_use]
    pub fn sampled(mut self) -> Self {
        self.proves = false;
        self
    }

    /// How many states it has been asked about, apart from proofs.
    #[must_use]
    pub fn checks(&self) -> u64 {
        self.checks.0.load(Relaxed)
    }

    /// The checker.
    #[must_use]
    pub fn checker(&self) -> &Checker {
        &self.checker
    }

    /// The checker, to change its scene or margin. The planner notices at its next `solve`, and keeps
    /// the verdicts that a change of obstacles cannot have touched.
    pub fn checker_mut(&mut self) -> &mut Checker {
        Arc::make_mut(&mut self.checker)
    }

    /// Counts the states of a check that another thread is to make.
    pub(crate) fn count(&self, from: &[f64], to: &[f64], check: Check) -> Result<()> {
        let states = match check {
            Check::State => 1,
            Check::Between(fractions) => fractions.len() as u64,
            Check::Motion => self.space_of([from, to])?.segments(from, to).into(),
            Check::Proof => 0,
        };
        self.checks.0.fetch_add(states, Relaxed);
        Ok(())
    }

    /// The joint space, for states that have the right width.
    fn space_of<const N: usize>(&self, states: [&[f64]; N]) -> Result<&JointSpace> {
        let group = self.checker.group();
        states
            .into_iter()
            .try_for_each(|state| group.check(state))?;
        Ok(group.joint_space())
    }
}

impl Space for RobotSpace {
    type State = Vec<f64>;

    fn properties(&self) -> Result<Properties> {
        Ok(Properties {
            batch: self.checker.batch(),
            proves: self.proves,
            revision: Some(self.checker.revision()),
            conditions: vec![self.space_of([])?.resolution()],
            ..self.space_of([])?.properties()
        })
    }

    fn distance(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<f64> {
        Ok(self.space_of([from, to])?.distance(from, to))
    }

    fn interpolate(&self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<Vec<f64>> {
        Ok(self.space_of([from, to])?.interpolate(from, to, fraction))
    }

    fn duplicate(&self, state: &Vec<f64>) -> Result<Vec<f64>> {
        Ok(state.clone())
    }

    fn reals(&self) -> Result<usize> {
        Ok(self.checker.group().width())
    }

    fn write_reals(&self, state: &Vec<f64>, reals: &mut Vec<f64>) -> Result<()> {
        self.space_of([state])?;
        reals.extend_from_slice(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<Vec<f64>> {
        self.space_of([reals])?;
        Ok(reals.to_vec())
    }

    fn sample(&mut self) -> Result<Option<Vec<f64>>> {
        let space = self.checker.group().joint_space();
        Ok(Some(space.sample(&mut self.random)))
    }

    fn is_valid(&mut self, state: &Vec<f64>) -> Result<bool> {
        *self.checks.0.get_mut() += 1;
        Ok(self.space_of([state])?.contains(state) && self.checker.is_free(state))
    }

    fn check_motion(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        let segments = self.segments(from, to)?;
        *self.checks.0.get_mut() += u64::from(segments);
        Ok(self.space_of([])?.contains(to) && self.checker.are_samples_free(from, to, segments))
    }

    fn segments(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<u32> {
        Ok(self.space_of([from, to])?.segments(from, to))
    }

    fn is_valid_between(&mut self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<bool> {
        self.are_valid_between(from, to, &[fraction])
    }

    fn are_valid_between(
        &mut self,
        from: &Vec<f64>,
        to: &Vec<f64>,
        fractions: &[f64],
    ) -> Result<bool> {
        *self.checks.0.get_mut() += fractions.len() as u64;
        let space = self.space_of([from, to])?;
        // The limits are convex, so it is seldom necessary to look between the ends.
        let within = (space.contains(from) && space.contains(to))
            || (fractions.iter()).all(|&at| space.contains(&space.interpolate(from, to, at)));
        Ok(within && self.checker.are_free_between(from, to, fractions))
    }

    fn prove(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        let space = self.space_of([from, to])?;
        let within = space.contains(from) && space.contains(to);
        Ok(within && self.checker.prove(from, to) == Proof::Free)
    }

    fn still_holds(&mut self, from: &Vec<f64>, to: &Vec<f64>, finding: Finding) -> Result<bool> {
        self.space_of([from, to])?;
        Ok(self.checker.still_holds(from, to, finding))
    }

    fn delegate(&self, from: &Vec<f64>, to: &Vec<f64>, check: Check) -> Result<Option<Job>> {
        self.count(from, to, check)?;
        Ok(Some(check.job(self, from, to, self.checker.batch())))
    }
}
