//! A ready-made space.

use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::{Axis, Check, Job, Metric, Properties, Space};
use crate::error::{Result, require};

/// A box in R^n whose obstacles a closure knows. Motions are straight, and are checked at evenly
/// spaced states.
#[derive(Clone, Debug)]
pub struct Euclidean<F> {
    bounds: Vec<(f64, f64)>,
    step: f64,
    is_free: F,
    random: SmallRng,
    scratch: Vec<f64>,
    delegate: Option<Delegate<F>>,
}

type Delegate<F> = fn(&Euclidean<F>, &Vec<f64>, &Vec<f64>, Check) -> Job;

impl<F: FnMut(&[f64]) -> bool> Euclidean<F> {
    /// `bounds` has the least and greatest value of each coordinate. Checked states lie at most
    /// `step` apart.
    ///
    /// # Errors
    /// If there are no bounds, a pair is not finite and in order, or `step` is not positive.
    pub fn new(bounds: &[(f64, f64)], step: f64, is_free: F) -> Result<Self> {
        require!(!bounds.is_empty(), "a space needs at least one coordinate");
        for &(low, high) in bounds {
            require!(
                low <= high && (high - low).is_finite(),
                "the bounds {low} and {high} are not finite and in order"
            );
        }
        require!(
            step > 0.0,
            "the step between checked states is {step}; it must be positive"
        );
        Ok(Self {
            bounds: bounds.to_vec(),
            step,
            is_free,
            random: SmallRng::seed_from_u64(0),
            scratch: Vec::new(),
            delegate: None,
        })
    }

    /// Seeds the sampler. The seed is 0 otherwise.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.random = SmallRng::seed_from_u64(seed);
        self
    }

    /// Lets the planner call the closure from as many threads as its parameter `threads` says.
    #[must_use]
    pub fn with_threads(self) -> Euclidean<impl Fn(&[f64]) -> bool + Clone + Send + Sync>
    where
        F: Fn(&[f64]) -> bool + Send + Sync + 'static,
    {
        let is_free = Arc::new(self.is_free);
        Euclidean {
            bounds: self.bounds,
            step: self.step,
            is_free: move |state: &[f64]| is_free(state),
            random: self.random,
            scratch: self.scratch,
            delegate: Some(|space, from, to, check| check.job(space, from, to, 1)),
        }
    }

    fn check_size(&self, state: &[f64]) -> Result<()> {
        let (found, wanted) = (state.len(), self.bounds.len());
        require!(
            found == wanted,
            "a state has {found} values, but the space has {wanted}"
        );
        Ok(())
    }
}

fn between(from: &[f64], to: &[f64], fraction: f64) -> impl Iterator<Item = f64> {
    from.iter()
        .zip(to)
        .map(move |(from, to)| from + (to - from) * fraction)
}

impl<F: FnMut(&[f64]) -> bool> Space for Euclidean<F> {
    type State = Vec<f64>;

    fn properties(&self) -> Result<Properties> {
        let sides = || self.bounds.iter().map(|(low, high)| high - low);
        Ok(Properties {
            measure: sides().product(),
            axes: self
                .bounds
                .iter()
                .map(|&(low, high)| Axis::Interval(low, high))
                .collect(),
            metric: Some(Metric::Euclidean),
            discrete_motions: true,
            straight: true,
            ..Properties::new(self.bounds.len(), sides().fold(0.0, f64::hypot))
        })
    }

    fn distance(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<f64> {
        Ok(Metric::Euclidean.distance(from, to))
    }

    fn interpolate(&self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<Vec<f64>> {
        Ok(between(from, to, fraction).collect())
    }

    fn duplicate(&self, state: &Vec<f64>) -> Result<Vec<f64>> {
        Ok(state.clone())
    }

    fn write_reals(&self, state: &Vec<f64>, reals: &mut Vec<f64>) -> Result<()> {
        reals.extend_from_slice(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<Vec<f64>> {
        self.check_size(reals)?;
        Ok(reals.to_vec())
    }

    fn sample(&mut self) -> Result<Option<Vec<f64>>> {
        Ok(Some(
            self.bounds
                .iter()
                .map(|&(low, high)| low + (high - low) * self.random.random::<f64>())
                .collect(),
        ))
    }

    fn is_valid(&mut self, state: &Vec<f64>) -> Result<bool> {
        self.check_size(state)?;
        let inside = state
            .iter()
            .zip(&self.bounds)
            .all(|(x, &(low, high))| (low..=high).contains(x));
        Ok(inside && (self.is_free)(state))
    }

    fn check_motion(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        super::probe::all_rounds(self, (from, to), self.segments(from, to)?, 1)
    }

    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "a distance is not negative, and the cast saturates"
    )]
    fn segments(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<u32> {
        Ok((self.distance(from, to)? / self.step).ceil() as u32)
    }

    fn is_valid_between(&mut self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<bool> {
        self.scratch.clear();
        self.scratch.extend(between(from, to, fraction));
        Ok((self.is_free)(&self.scratch))
    }

    fn delegate(&self, from: &Vec<f64>, to: &Vec<f64>, check: Check) -> Result<Option<Job>> {
        Ok(self.delegate.map(|make| make(self, from, to, check)))
    }
}
