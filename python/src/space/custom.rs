//! A space whose obstacles a Python function knows.

use gls::planner::Properties;
use gls::robot::{Coordinate, Group, Joint, JointSpace, Link, Motion, Robot};
use pyo3::prelude::*;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::arrays::matrix;
use crate::callback::{Function, verdict, verdicts};
use crate::engine::Shown;
use crate::error::{call, ensure, invalid};

/// The most states that a function with `batch=True` gets from the planner in one call.
const BATCH: usize = 64;
const RESOLUTION: f64 = 0.005;
const WIDEST: f64 = 1e9;

/// An entry of `bounds`: an interval, `angle` or `rotation`.
#[derive(FromPyObject)]
pub enum Range {
    Interval((f64, f64)),
    Named(String),
}

/// A robot with no shapes whose states are those of the bounds, which lends them its distances,
/// its motions and its timing.
pub fn group_of(bounds: &[Range]) -> gls::Result<Group> {
    use Range::{Interval, Named};
    ensure!(!bounds.is_empty(), "the bounds are empty");
    for (index, range) in bounds.iter().enumerate() {
        if let &Interval((low, high)) = range {
            ensure!(
                -WIDEST <= low && low <= high && high <= WIDEST,
                "bounds[{index}] is ({low:?}, {high:?}); the two must be in order, and within {WIDEST:e} of zero"
            );
        }
    }
    let (mut joints, mut rest) = (Vec::new(), bounds);
    while !rest.is_empty() {
        let (motion, count) = match *rest {
            [Interval(x), Interval(y), Named(ref it)] if it == "angle" && joints.is_empty() => {
                (Motion::Planar { bounds: [x, y] }, 3)
            }
            [Interval(x), Interval(y), Interval(z), Named(ref it), ..] if it == "rotation" => {
                (Motion::Floating { bounds: [x, y, z] }, 4)
            }
            [Interval((lower, upper)), ..] => (Motion::Prismatic { lower, upper }, 1),
            [Named(ref it), ..] if it == "angle" => (Motion::Continuous, 1),
            _ => {
                return Err(invalid(format!(
                    "bounds[{}] must be (low, high), \"angle\", or \"rotation\" after three intervals",
                    bounds.len() - rest.len()
                )));
            }
        };
        joints.push(Joint::new(&format!("q{}", joints.len()), 0, motion));
        rest = &rest[count..];
    }
    let links = (0..=joints.len()).map(|index| Link::new(&index.to_string(), []));
    let mut group = Group::whole(&Robot::new(links.collect(), joints)?);
    // A joint's wide limits stand for none, but these are meant.
    for corner in [-WIDEST, WIDEST] {
        let state = vec![corner; group.width()];
        group.joint_space_mut().include(&state);
    }
    group.joint_space_mut().set_resolution(RESOLUTION)?;
    Ok(group)
}

#[derive(Clone)]
pub struct CustomSpace {
    pub group: Group,
    is_free: Function,
    is_batched: bool,
    random: SmallRng,
    pub checks: u64,
}

impl CustomSpace {
    pub fn new(group: Group, is_free: Function, is_batched: bool) -> Self {
        Self {
            group,
            is_free,
            is_batched,
            random: SmallRng::seed_from_u64(0),
            checks: 0,
        }
    }

    pub fn with_seed(mut self, seed: u64) -> Self {
        self.random = SmallRng::seed_from_u64(seed);
        self
    }

    fn space(&self) -> &JointSpace {
        self.group.joint_space()
    }

    /// Where each coordinate lies.
    pub fn ranges(&self) -> Vec<(f64, f64)> {
        self.space().coordinates().iter().map(limits).collect()
    }

    /// The function's verdict on each state.
    pub fn verdicts(&mut self, states: &[Vec<f64>]) -> gls::Result<Vec<bool>> {
        self.checks += states.len() as u64;
        call(|py| {
            let is_free = self.is_free.bind(py);
            if self.is_batched {
                let batch = matrix(py, self.group.width(), states.iter());
                verdicts("is_free", &is_free.call1((batch,))?, states.len())
            } else {
                let one = |state: &Vec<f64>| verdict("is_free", &is_free.call1((state.show(py),))?);
                states.iter().map(one).collect()
            }
        })
    }

    fn are_free(&mut self, states: &[Vec<f64>]) -> gls::Result<bool> {
        Ok(states.is_empty() || !self.verdicts(states)?.contains(&false))
    }

    fn batch(&self) -> usize {
        if self.is_batched { BATCH } else { 1 }
    }
}

pub fn limits(coordinate: &Coordinate) -> (f64, f64) {
    match *coordinate {
        Coordinate::Linear { limits, .. } => limits,
        Coordinate::Angle => (-std::f64::consts::PI, std::f64::consts::PI),
        Coordinate::Quaternion => (-1.0, 1.0),
    }
}

/// Tests the inner states of a motion of so many segments, coarse to fine.
pub fn check_inner_states<S: gls::planner::Space>(
    space: &mut S,
    (from, to): (&S::State, &S::State),
    batch: usize,
) -> gls::Result<bool> {
    let segments = space.segments(from, to)?;
    let strides = (0..u32::BITS).rev().map(|power| 1_u32 << power);
    let points = strides.flat_map(|stride| (stride..segments).step_by(2 * stride as usize));
    let mut fractions = points.map(|point| f64::from(point) / f64::from(segments));
    loop {
        let some: Vec<_> = fractions.by_ref().take(batch).collect();
        if some.is_empty() || !space.are_valid_between(from, to, &some)? {
            return Ok(some.is_empty());
        }
    }
}

impl gls::planner::Space for CustomSpace {
    type State = Vec<f64>;

    fn properties(&self) -> gls::Result<Properties> {
        let mut properties = self.space().properties();
        properties.batch = self.batch();
        Ok(properties)
    }

    fn distance(&self, from: &Vec<f64>, to: &Vec<f64>) -> gls::Result<f64> {
        Ok(self.space().distance(from, to))
    }

    fn interpolate(&self, from: &Vec<f64>, to: &Vec<f64>, at: f64) -> gls::Result<Vec<f64>> {
        Ok(self.space().interpolate(from, to, at))
    }

    fn duplicate(&self, state: &Vec<f64>) -> gls::Result<Vec<f64>> {
        Ok(state.clone())
    }

    fn reals(&self) -> gls::Result<usize> {
        Ok(self.group.width())
    }

    fn write_reals(&self, state: &Vec<f64>, reals: &mut Vec<f64>) -> gls::Result<()> {
        reals.extend_from_slice(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> gls::Result<Vec<f64>> {
        let (found, wanted) = (reals.len(), self.group.width());
        ensure!(
            found == wanted,
            "a state has {found} values, but the bounds have {wanted}"
        );
        Ok(reals.to_vec())
    }

    fn sample(&mut self) -> gls::Result<Option<Vec<f64>>> {
        Ok(Some(self.group.joint_space().sample(&mut self.random)))
    }

    fn is_valid(&mut self, state: &Vec<f64>) -> gls::Result<bool> {
        Ok(self.space().contains(state) && self.are_free(std::slice::from_ref(state))?)
    }

    fn check_motion(&mut self, from: &Vec<f64>, to: &Vec<f64>) -> gls::Result<bool> {
        check_inner_states(self, (from, to), self.batch())
    }

    fn segments(&self, from: &Vec<f64>, to: &Vec<f64>) -> gls::Result<u32> {
        Ok(self.space().segments(from, to))
    }

    fn are_valid_between(
        &mut self,
        from: &Vec<f64>,
        to: &Vec<f64>,
        fractions: &[f64],
    ) -> gls::Result<bool> {
        let states = (fractions.iter()).map(|&at| self.space().interpolate(from, to, at));
        let states: Vec<_> = states.collect();
        Ok(states.iter().all(|it| self.space().contains(it)) && self.are_free(&states)?)
    }
}
