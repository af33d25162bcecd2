//! A robot's space, less the states that break a path constraint.

use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::Result;
use crate::collision::RobotSpace;
use crate::robot::{Constraints, Group, RateLimit, Trajectory};
use crate::space::{Check, Finding, Job, Properties, Space};

/// A state that is moved onto the constraints lands within this share of their tolerances, which
/// leaves room for the motions from it to bulge.
const SHARE: f64 = 0.3;
/// How often a step that leaves the constraints is halved.
const HALVINGS: usize = 4;

/// A [`RobotSpace`] in which states must meet some constraints, and motions must be
/// [proven](Constraints::hold_between) to. With no constraints it is just that space.
///
/// Motions stay straight, so a path needs no other interpolation than the joint space's. The states
/// that meet tight constraints are too few to hit by chance, so samples are projected onto them.
/// So is a state that [`Space::interpolate`] gives, if the straight motion has left them there:
/// that lets the planner's trees grow along the constraints.
#[derive(Clone, Debug)]
pub struct ConstrainedSpace {
    space: RobotSpace,
    constraints: Arc<Constraints>,
    random: SmallRng,
}

impl ConstrainedSpace {
    /// The part of a space that meets the constraints.
    ///
    /// # Errors
    /// As [`Constraints::check`].
    pub fn new(space: RobotSpace, constraints: Constraints) -> Result<Self> {
        constraints.check(space.checker().group())?;
        Ok(Self {
            space,
            constraints: Arc::new(constraints),
            random: SmallRng::seed_from_u64(1),
        })
    }

    /// Seeds the samples.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self {
            space: self.space.with_seed(seed),
            random: SmallRng::seed_from_u64(seed.wrapping_add(1)),
            ..self
        }
    }

    /// The space without the constraints.
    #[must_use]
    pub fn robot_space(&self) -> &RobotSpace {
        &self.space
    }

    /// The same, to change its scene or margin. Its robot and joints must stay the same.
    pub fn robot_space_mut(&mut self) -> &mut RobotSpace {
        &mut self.space
    }

    /// Times a path. Where a corner is rounded off, the motion from each point to the next is held
    /// to what the path's are: the constraints, the checks, and the proof if there is one.
    ///
    /// # Errors
    /// As [`Trajectory::new`].
    pub fn trajectory(&mut self, path: &[Vec<f64>], limits: &[RateLimit]) -> Result<Trajectory> {
        let (group, proves) = (self.group().clone(), self.properties()?.proves);
        Trajectory::new(&group, path, limits, |from, to| {
            Ok(self.check_motion(from, to)? && (!proves || self.prove(from, to)?))
        })
    }

    fn group(&self) -> &Group {
        self.space.checker().group()
    }

    fn is_met_between(&self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<bool> {
        Ok(self.constraints.is_empty()
            || (self.constraints)
                .are_met(self.group(), &self.space.interpolate(from, to, fraction)?))
    }
}

impl Space for ConstrainedSpace {
    type State = Vec<f64>;

    fn properties(&self) -> Result<Properties> {
        let mut properties = self.space.properties()?;
        // The proof of a constraint takes fewer states than sampling it would.
        properties.discrete_motions &= self.constraints.is_empty();
        properties.straight &= self.constraints.is_empty();
        // The checker's revision says nothing of the constraints.
        let revision = properties
            .revision
            .take_if(|_| !self.constraints.is_empty());
        properties.conditions.extend(revision.map(|it| it as f64));
        Ok(properties)
    }

    fn distance(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<f64> {
        self.space.distance(from, to)
    }

    fn interpolate(&self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<Vec<f64>> {
        let (group, constraints) = (self.group(), &self.constraints);
        let straight = self.space.interpolate(from, to, fraction)?;
        if constraints.are_met(group, &straight) {
            return Ok(straight);
        }
        let (near, far, mut step) = if fraction <= 0.5 {
            (from, to, fraction)
        } else {
            (to, from, 1.0 - fraction)
        };
        for _ in 0..=HALVINGS {
            let mut state = self.space.interpolate(near, far, step)?;
            if constraints.project(group, &mut state, SHARE)
                && constraints.hold_between(group, near, &state)
            {
                return Ok(state);
            }
            step /= 2.0;
        }
        Ok(straight)
    }

    fn duplicate(&self, state: &Vec<f64>) -> Result<Vec<f64>> {
        self.space.duplicate(state)
    }

    fn reals(&self) -> Result<usize> {
        self.space.reals()
    }

    fn write_reals(&self, state: &Vec<f64>, reals: &mut Vec<f64>) -> Result<()> {
        self.space.write_reals(state, reals)
    }

    fn read_reals(&self, reals: &[f64]) -> Result<Vec<f64>> {
        self.space.read_reals(reals)
    }

    fn sample(&mut self) -> Result<Option<Vec<f64>>> {
        let Some(mut state) = self.space.sample()? else {
            return Ok(None);
        };
        let (group, constraints) = (self.space.checker().group(), &self.constraints);
        if constraints.are_met(group, &state) {
            return Ok(Some(state));
        }
        constraints.scatter(group, &mut state, &mut self.random);
        let is_met = constraints.project(group, &mut state, self.random.random());
        Ok(is_met.then_some(state))
    }

    fn is_valid(&mut self, state: &Vec<f64>) -> Result<bool> {
        Ok(self.space.is_valid(state)? && self.constraints.are_met(self.group(), state))
    }

    fn check_motion(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        let group = self.group();
        group.check(from).and_then(|()| group.check(to))?;
        Ok(self.constraints.hold_between(group, from, to) && self.space.check_motion(from, to)?)
    }

    fn segments(&self, from: &Vec<f64>, to: &Vec<f64>) -> Result<u32> {
        self.space.segments(from, to)
    }

    fn is_valid_between(&mut self, from: &Vec<f64>, to: &Vec<f64>, fraction: f64) -> Result<bool> {
        Ok(self.is_met_between(from, to, fraction)?
            && self.space.is_valid_between(from, to, fraction)?)
    }

    fn are_valid_between(
        &mut self,
        from: &Vec<f64>,
        to: &Vec<f64>,
        fractions: &[f64],
    ) -> Result<bool> {
        for &fraction in fractions {
            if !self.is_met_between(from, to, fraction)? {
                return Ok(false);
            }
        }
        self.space.are_valid_between(from, to, fractions)
    }

    fn prove(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> Result<bool> {
        Ok(self.space.prove(from, to)? && self.constraints.hold_between(self.group(), from, to))
    }

    fn still_holds(&mut self, from: &Vec<f64>, to: &Vec<f64>, finding: Finding) -> Result<bool> {
        Ok(self.constraints.is_empty() && self.space.still_holds(from, to, finding)?)
    }

    fn delegate(&self, from: &Vec<f64>, to: &Vec<f64>, check: Check) -> Result<Option<Job>> {
        self.space.count(from, to, check)?;
        Ok(Some(check.job(
            self,
            from,
            to,
            self.space.checker().batch(),
        )))
    }
}
