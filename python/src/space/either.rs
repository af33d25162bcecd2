//! One type for both kinds of space, so that the planner is compiled once for the two.

use gls::Result;
use gls::collision::Checker;
use gls::motion::ConstrainedSpace;
use gls::planner::{Check, Finding, Job, Properties, Space};
use gls::robot::{Coordinate, Group, wrap};

use super::custom::CustomSpace;
use crate::error::{ensure, invalid};

#[derive(Clone)]
pub enum Either {
    Robot(ConstrainedSpace),
    Custom(Box<CustomSpace>),
}

impl Either {
    pub fn with_seed(self, seed: u64) -> Self {
        match self {
            Self::Robot(space) => Self::Robot(space.with_seed(seed)),
            Self::Custom(space) => Self::Custom(Box::new(space.with_seed(seed))),
        }
    }

    pub fn group(&self) -> &Group {
        match self {
            Self::Robot(space) => space.robot_space().checker().group(),
            Self::Custom(space) => &space.group,
        }
    }

    pub fn checker(&self) -> Result<&Checker> {
        match self {
            Self::Robot(space) => Ok(space.robot_space().checker()),
            Self::Custom(_) => Err(invalid("that needs a robot and the built-in checker")),
        }
    }

    /// How many states have been tested.
    pub fn checks(&self) -> u64 {
        match self {
            Self::Robot(space) => space.robot_space().checks(),
            Self::Custom(space) => space.checks,
        }
    }

    /// Passes a state of the right size, with its angles wrapped and its quaternions made units.
    pub fn admit(&self, what: &str, mut state: Vec<f64>) -> Result<Vec<f64>> {
        let coordinates = self.group().joint_space().coordinates();
        let (found, wanted) = (state.len(), coordinates.len());
        ensure!(
            found == wanted,
            "{what} has {found} values, but a state has {wanted}"
        );
        ensure!(
            state.iter().all(|value| value.is_finite()),
            "{what} has a value that is not finite: {state:?}"
        );
        let mut real = 0;
        while let Some(coordinate) = coordinates.get(real) {
            if *coordinate == Coordinate::Angle {
                state[real] = wrap(state[real]);
            } else if *coordinate == Coordinate::Quaternion {
                let quaternion = &mut state[real..real + 4];
                let norm = quaternion.iter().copied().fold(0.0, f64::hypot);
                ensure!(
                    (norm - 1.0).abs() < 0.01,
                    "{what} has a quaternion of length {norm}, which is no rotation"
                );
                if (norm - 1.0).abs() > 1e-12 {
                    for part in quaternion {
                        *part /= norm;
                    }
                }
                real += 3;
            }
            real += 1;
        }
        Ok(state)
    }
}

macro_rules! forward {
    ($(fn $name:ident([$($borrow:tt)+] $(, $argument:ident: $kind:ty)*) -> $result:ty;)+) => {$(
        #[inline]
        fn $name(self: $($borrow)+ Self $(, $argument: $kind)*) -> Result<$result> {
            match self {
                Self::Robot(space) => space.$name($($argument),*),
                Self::Custom(space) => space.$name($($argument),*),
            }
        }
    )+};
}

type State = Vec<f64>;

impl Space for Either {
    type State = State;

    forward! {
        fn properties([&]) -> Properties;
        fn distance([&], from: &State, to: &State) -> f64;
        fn interpolate([&], from: &State, to: &State, fraction: f64) -> State;
        fn duplicate([&], state: &State) -> State;
        fn reals([&]) -> usize;
        fn write_reals([&], state: &State, reals: &mut Vec<f64>) -> ();
        fn read_reals([&], reals: &[f64]) -> State;
        fn delegate([&], from: &State, to: &State, check: Check) -> Option<Job>;
        fn still_holds([&mut], from: &State, to: &State, finding: Finding) -> bool;
        fn sample([&mut]) -> Option<State>;
        fn is_valid([&mut], state: &State) -> bool;
        fn check_motion([&mut], from: &State, to: &State) -> bool;
        fn segments([&], from: &State, to: &State) -> u32;
        fn is_valid_between([&mut], from: &State, to: &State, fraction: f64) -> bool;
        fn are_valid_between([&mut], from: &State, to: &State, fractions: &[f64]) -> bool;
        fn prove([&mut], from: &State, to: &State) -> bool;
    }
}
