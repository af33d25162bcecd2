//! An OMPL problem as a space of ours: to build a roadmap in, to check a path and to draw it.

use super::ffi::SpaceKind;
use super::{Problem, State};
use crate::Result;
use crate::space::{Axis, Metric, Properties, Space};

impl Space for Problem {
    type State = State;

    fn properties(&self) -> Result<Properties> {
        let (bounds, quaternion) = (&self.bounds, self.layout.quaternion);
        let intervals = &bounds[..quaternion.unwrap_or(bounds.len())];
        let extent = intervals
            .iter()
            .map(|(min, max)| max - min)
            .fold(0.0, f64::hypot);
        let axes = intervals.iter().map(|&(min, max)| Axis::Interval(min, max));
        Ok(Properties {
            axes: axes.chain(quaternion.map(|_| Axis::Rotation)).collect(),
            metric: match self.kind {
                SpaceKind::Vector if self.layout.angles.is_empty() => Some(Metric::Euclidean),
                SpaceKind::Se2 => Some(Metric::Se2),
                SpaceKind::Se3 => Some(Metric::Se3),
                _ => None,
            },
            symmetric: self.kind != SpaceKind::Dubins,
            ..Properties::new(bounds.len() - usize::from(quaternion.is_some()), extent)
        })
    }

    fn reals(&self) -> Result<usize> {
        Ok(Self::dimension(self))
    }

    fn distance(&self, from: &State, to: &State) -> Result<f64> {
        Ok(Self::distance(self, from, to))
    }

    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State> {
        Ok(Self::interpolate(self, from, to, fraction))
    }

    fn duplicate(&self, state: &State) -> Result<State> {
        Ok(state.clone())
    }

    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
        reals.extend(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<State> {
        Ok(reals.to_vec())
    }

    fn sample(&mut self) -> Result<Option<State>> {
        Ok(Some(Self::sample(self)))
    }

    fn is_valid(&mut self, state: &State) -> Result<bool> {
        Ok(Self::is_valid(self, state))
    }

    fn check_motion(&mut self, from: &State, to: &State) -> Result<bool> {
        Ok(Self::check_motion(self, from, to))
    }
}
