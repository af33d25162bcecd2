//! The goal states of a request: those that it lists, and as many of its regions' as are wanted.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::refusal::Refusal;
use crate::Result;
use crate::collision::Checker;
use crate::robot::{Constraints, Goal, MotionRequest};

/// Joint tolerances up to this allow for a controller's error, and are no region to end in.
const NARROW: f64 = 0.01;
/// The share of attempts that aim at the middle of the tolerances.
const CENTRED: f64 = 0.5;
/// The others aim within a random share of them, up to this.
const WIDEST: f64 = 0.98;

/// A source of goal states.
#[derive(Clone, Debug)]
pub struct Goals {
    listed: std::vec::IntoIter<Vec<f64>>,
    regions: Option<Regions>,
}

#[derive(Clone, Debug)]
struct Regions {
    checker: Checker,
    request: MotionRequest,
    /// Those of the request's goals that are sampled.
    sampled: Vec<Constraints>,
    random: SmallRng,
    attempts: usize,
    /// The attempt that came nearest to being a goal.
    best: Attempt,
}

#[derive(Clone, Debug)]
enum Attempt {
    None,
    /// By how much it missed which region.
    Missed(f64, usize, Vec<f64>),
    Refused(Vec<f64>),
    Valid(Vec<f64>),
}

impl Goals {
    /// Just these states.
    #[must_use]
    pub fn listed(states: Vec<Vec<f64>>) -> Self {
        Self {
            listed: states.into_iter(),
            regions: None,
        }
    }

    /// The goals of a request. A region that gives every joint a position within 0.01 is just that
    /// state, unless the state is not valid.
    ///
    /// # Errors
    /// As [`MotionRequest::check`].
    pub fn new(checker: &Checker, request: &MotionRequest, seed: u64) -> Result<Self> {
        let group = checker.group();
        request.check(group)?;
        let (mut listed, mut sampled) = (Vec::new(), Vec::new());
        for goal in &request.goals {
            match goal {
                Goal::State(state) => listed.push(state.clone()),
                Goal::Region(region) => {
                    let middle = region.middle(group).filter(|state| {
                        Refusal::of("goal", state, checker, &request.path).is_none()
                    });
                    let is_narrow =
                        (region.joints.iter()).all(|it| it.above.max(it.below) <= NARROW);
                    if middle.is_none() || !is_narrow {
                        sampled.push(region.clone());
                    }
                    listed.extend(middle);
                }
            }
        }
        let regions = (!sampled.is_empty()).then(|| Regions {
            checker: checker.clone(),
            request: request.clone(),
            sampled,
            // Not the numbers that a space draws under the same seed.
            random: SmallRng::seed_from_u64(!seed),
            attempts: 0,
            best: Attempt::None,
        });
        Ok(Self {
            regions,
            ..Self::listed(listed)
        })
    }

    /// A listed state that has not been given yet.
    pub fn next_listed(&mut self) -> Option<Vec<f64>> {
        self.listed.next()
    }

    /// Whether [`sample`](Self::sample) can give anything.
    #[must_use]
    pub fn has_regions(&self) -> bool {
        self.regions.is_some()
    }

    /// One attempt at a valid state in a region, by inverse kinematics: from the start at first,
    /// and then from random states. The regions take turns.
    pub fn sample(&mut self) -> Option<Vec<f64>> {
        self.regions.as_mut()?.sample()
    }

    /// How far a state is from the nearest goal, if there are regions.
    #[must_use]
    pub fn distance(&self, state: &[f64]) -> Option<f64> {
        let Regions {
            checker, request, ..
        } = self.regions.as_ref()?;
        let goals = request.goals.iter();
        goals
            .map(|goal| goal.distance(checker.group(), state))
            .reduce(f64::min)
    }

    /// The first valid state that was sampled, or else the one that came nearest to that.
    #[must_use]
    pub fn example(&self) -> Option<&[f64]> {
        match &self.regions.as_ref()?.best {
            Attempt::None => None,
            Attempt::Missed(.., state) | Attempt::Refused(state) | Attempt::Valid(state) => {
                Some(state)
            }
        }
    }

    /// Why sampling has given no state, if it was tried and has not.
    #[must_use]
    pub fn failure(&self) -> Option<String> {
        let regions = self.regions.as_ref()?;
        let (checker, attempts) = (&regions.checker, regions.attempts);
        match &regions.best {
            Attempt::None | Attempt::Valid(_) => None,
            Attempt::Missed(_, region, state) => Some(format!(
                "the goal seems out of reach: in the best of {attempts} attempts, {}",
                regions.sampled[*region].violation(checker.group(), state)?
            )),
            Attempt::Refused(state) => Some(format!(
                "{attempts} attempts found no valid state in the goal; the first that met it {}",
                Refusal::of("goal", state, checker, &regions.request.path)?.cause()
            )),
        }
    }
}

impl Regions {
    fn sample(&mut self) -> Option<Vec<f64>> {
        let (group, path) = (self.checker.group(), &self.request.path);
        let (round, index) = (
            self.attempts / self.sampled.len(),
            self.attempts % self.sampled.len(),
        );
        let region = &self.sampled[index];
        self.attempts += 1;

        let (mut state, mut share) = (self.request.start.clone(), 0.0);
        if round > 0 {
            state = group.joint_space().sample(&mut self.random);
            region.scatter(group, &mut state, &mut self.random);
            if !self.random.random_bool(CENTRED) {
                share = self.random.random_range(0.0..WIDEST);
            }
        }
        if !region.project(group, &mut state, share) {
            let distance = region.distance(group, &state);
            match self.best {
                Attempt::Missed(least, ..) if least <= distance => {}
                Attempt::Refused(_) | Attempt::Valid(_) => {}
                _ => self.best = Attempt::Missed(distance, index, state),
            }
            return None;
        }
        let mut is_valid = path.are_met(group, &state);
        if !is_valid {
            let mut moved = state.clone();
            if region.clone().and(path).project(group, &mut moved, share) {
                (state, is_valid) = (moved, true);
            }
        }
        is_valid = is_valid && self.checker.is_free(&state);
        match self.best {
            Attempt::Valid(_) => {}
            _ if is_valid => self.best = Attempt::Valid(state.clone()),
            Attempt::Refused(_) => {}
            _ => self.best = Attempt::Refused(state.clone()),
        }
        is_valid.then_some(state)
    }
}
