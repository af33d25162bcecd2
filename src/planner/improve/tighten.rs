//! Takes the slack out of a first path quickly, where a space checks states in batches.
//!
//! It tries the changes that gain most for the length that must be checked, and each gets all its
//! checks at once, so the path can be returned at any moment.

use rand::Rng;
use rand::rngs::SmallRng;

use super::shortcut::wanted;
use crate::Result;
use crate::planner::path::{Motion, Path, Probes};
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::{Axis, Space, share};

/// What a change must gain, as a share of the length that it replaces: at first, and in the end.
const FIRST_GAIN: f64 = 0.05;
const LAST_GAIN: f64 = 0.001;
/// A change counts as replacing at least this share of the path, for what any check costs.
const LEAST_SPAN: f64 = 0.3;
/// The gain that is asked is halved after so many tries in vain for each motion.
const TRIES: usize = 4;
/// The shares of changes that cut a corner, and that drop waypoints. The rest pull them.
const CUT_SHARE: f64 = 0.2;
const DROP_SHARE: f64 = 0.05;
/// The chance that a change takes in one more waypoint, at either end.
const WIDEN: f64 = 0.55;
/// The shares of pulls that move one coordinate, and a random half of them.
const SINGLE_SHARE: f64 = 0.35;
const HALF_SHARE: f64 = 0.5;

pub struct Tightener<State> {
    pub path: Path<State>,
    /// What a change must gain, as a share of the length that it replaces.
    least_gain: f64,
    /// The tries since the last change.
    misses: usize,
    /// During the first pass, the waypoint from which to skip ahead next.
    skipping: Option<usize>,
    reals: [Vec<f64>; 2],
}

impl<State> Tightener<State> {
    pub fn new(path: Path<State>) -> Self {
        Self {
            path,
            least_gain: FIRST_GAIN,
            misses: 0,
            skipping: Some(0),
            reals: Default::default(),
        }
    }

    pub fn is_done(&self) -> bool {
        self.path.motions.len() < 2 || self.least_gain < LAST_GAIN
    }

    /// Whether the path may yet become shorter than `cost`, to judge by the gains that are left.
    pub fn may_beat(&self, cost: f64) -> bool {
        self.path.cost * (1.0 - 16.0 * self.least_gain) < cost
    }

    /// Tries a change, or in the first pass all that skip waypoints after one.
    pub fn step<S: Space<State = State>>(
        &mut self,
        space: &mut S,
        query: &mut ActiveQuery<State>,
        random: &mut SmallRng,
    ) -> Flow<()> {
        let count = self.path.motions.len();
        self.skipping = self.skipping.filter(|first| first + 2 <= count);
        if let Some(first) = self.skipping {
            for last in (first + 2..=count).rev() {
                query.poll()?;
                if self.replace(space, query, (first, last), Vec::new())? {
                    break;
                }
            }
            self.skipping = Some(first + 1);
            return Ok(());
        }
        let corner = random.random_range(1..count);
        let choice: f64 = random.random();
        let (span, states) = if choice < CUT_SHARE {
            ((corner - 1, corner + 1), self.cut(space, corner, random)?)
        } else {
            let (mut first, mut last) = (corner - 1, corner + 1);
            while first > 0 && random.random_bool(WIDEN) {
                first -= 1;
            }
            while last < count && random.random_bool(WIDEN) {
                last += 1;
            }
            let states = if choice < CUT_SHARE + DROP_SHARE {
                Vec::new()
            } else {
                self.pull(space, query, (first, last), random)?
            };
            ((first, last), states)
        };
        if self.replace(space, query, span, states)? {
            self.misses = 0;
        } else {
            self.misses += 1;
        }
        if self.misses >= TRIES * count {
            (self.least_gain, self.misses) = (self.least_gain / 2.0, 0);
        }
        Ok(())
    }

    /// Two points in place of a corner.
    fn cut<S: Space<State = State>>(
        &self,
        space: &S,
        corner: usize,
        random: &mut SmallRng,
    ) -> Result<Vec<State>> {
        let states = &self.path.states;
        let point = |at: usize| {
            space.interpolate(&states[corner], &states[at], random.random_range(0.1..0.7))
        };
        [corner - 1, corner + 1].into_iter().map(point).collect()
    }

    /// The waypoints between two others, drawn towards the straight way in some coordinates.
    fn pull<S: Space<State = State>>(
        &mut self,
        space: &S,
        query: &ActiveQuery<State>,
        (first, last): (usize, usize),
        random: &mut SmallRng,
    ) -> Result<Vec<State>> {
        let Path {
            states, motions, ..
        } = &self.path;
        let whole: f64 = motions[first..last].iter().map(|it| it.length).sum();
        let axes = &query.properties.axes;
        // A bit for each coordinate that stays. Those of a quaternion cannot go their own ways.
        let held: u64 = match random.random::<f64>() {
            _ if axes.is_empty() || axes.contains(&Axis::Rotation) => 0,
            choice if choice < SINGLE_SHARE => !(1 << random.random_range(0..axes.len().min(64))),
            choice if choice < SINGLE_SHARE + HALF_SHARE => random.random(),
            _ => 0,
        };
        let amount = random.random_range(0.1..1.2_f64).min(1.0);
        let mut passed = 0.0;
        let pulled = |at: usize| {
            passed += motions[at - 1].length;
            let straight =
                space.interpolate(&states[first], &states[last], share(passed, whole))?;
            let moved = space.interpolate(&states[at], &straight, amount)?;
            if held == 0 {
                return Ok(moved);
            }
            let [old, new] = &mut self.reals;
            old.clear();
            new.clear();
            space.write_reals(&states[at], old)?;
            space.write_reals(&moved, new)?;
            for (axis, (new, old)) in new.iter_mut().zip(old).enumerate() {
                if held >> (axis % 64) & 1 == 1 {
                    *new = *old;
                }
            }
            space.read_reals(new)
        };
        (first + 1..last).map(pulled).collect()
    }

    /// Puts other waypoints between two, if that gains enough and is free.
    fn replace<S: Space<State = State>>(
        &mut self,
        space: &mut S,
        query: &mut ActiveQuery<State>,
        (first, last): (usize, usize),
        states: Vec<State>,
    ) -> Flow<bool> {
        let path = &mut self.path;
        let chain = [&path.states[first]]
            .into_iter()
            .chain(&states)
            .chain([&path.states[last]]);
        let legs = chain.clone().zip(chain.skip(1));
        let before: f64 = path.motions[first..last].iter().map(|it| it.length).sum();
        let after = legs
            .clone()
            .map(|(from, to)| space.distance(from, to))
            .sum::<Result<f64>>()?;
        // Fewer waypoints are a gain too.
        let needed = if states.is_empty() { 0.2 } else { 1.0 }
            * self.least_gain
            * before.max(LEAST_SPAN * path.cost);
        if (before - after).is_nan() || before - after < needed {
            return Ok(false);
        }
        let mut motions = Vec::with_capacity(states.len() + 1);
        for (from, to) in legs.clone() {
            let motion = Motion::unpriced(space, from, to)?;
            if !Probes::new(motion.segments, query, true).first(space, query, (from, to))? {
                return Ok(false);
            }
            motions.push(motion);
        }
        let wanted = wanted(query);
        for (leg, motion) in legs.zip(&mut motions) {
            if !Probes::new(motion.segments, query, true)
                .finish(space, query, leg, motion, wanted)?
            {
                return Ok(false);
            }
        }
        path.states.splice(first + 1..last, states);
        path.motions.splice(first..last, motions);
        path.update_cost(query)?;
        Ok(true)
    }
}
