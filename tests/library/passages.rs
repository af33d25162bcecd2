//! The first path through tight places, and past obstacles that only a motion's check can see.

use std::cell::Cell;

use gls::Result;
use gls::planner::{Euclidean, Planner, Properties, Space, Status};

use crate::planner::{Counted, State, checked_length, cube};

#[test]
fn the_trees_slide_through_a_bent_tunnel_that_uniform_samples_would_not_find() {
    // In five dimensions, the only way through a thick wall takes up a ten-thousandth of it.
    let is_free = |x: &[f64]| {
        let bend = 0.5 * (x[0] - 0.5).abs();
        let aside: f64 = x[1..].iter().map(|it| (it - 0.4 - bend).powi(2)).sum();
        (x[0] - 0.5).abs() > 0.2 || aside < 0.067_f64.powi(2)
    };
    for seed in 0..3 {
        let mut planner = Planner::new(cube(5, seed, is_free));
        let status = planner.solve(&mut Counted::across(5, 200_000, None));
        assert_eq!(status, Ok(Status::Solved), "seed {seed}");
        checked_length(&mut planner);
    }
}

/// A plane in which every state is valid, and a motion is unless it crosses one of some lines.
struct Lines<'a> {
    plane: Euclidean<fn(&[f64]) -> bool>,
    motions: &'a Cell<u32>,
}

impl Space for Lines<'_> {
    type State = State;

    fn properties(&self) -> Result<Properties> {
        let mut properties = self.plane.properties()?;
        (properties.discrete_motions, properties.symmetric_verdicts) = (false, false);
        Ok(properties)
    }
    fn check_motion(&mut self, from: &State, to: &State) -> Result<bool> {
        self.motions.set(self.motions.get() + 1);
        Ok((1..8).all(|line| {
            let share = (f64::from(line) / 8.0 - from[0]) / (to[0] - from[0]);
            let y = from[1] + share * (to[1] - from[1]);
            !(0.0..=1.0).contains(&share) || if line % 2 == 0 { y < 0.2 } else { y > 0.8 }
        }))
    }
    fn is_valid(&mut self, state: &State) -> Result<bool> {
        self.plane.is_valid(state)
    }
    fn sample(&mut self) -> Result<Option<State>> {
        self.plane.sample()
    }
    fn distance(&self, from: &State, to: &State) -> Result<f64> {
        self.plane.distance(from, to)
    }
    fn read_reals(&self, reals: &[f64]) -> Result<State> {
        self.plane.read_reals(reals)
    }
    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
        self.plane.write_reals(state, reals)
    }
    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State> {
        self.plane.interpolate(from, to, fraction)
    }
    fn duplicate(&self, state: &State) -> Result<State> {
        self.plane.duplicate(state)
    }
}

#[test]
fn a_maze_that_only_the_motion_check_knows_takes_few_of_those() {
    for seed in 0..5 {
        let anywhere: fn(&[f64]) -> bool = |_| true;
        let plane = Euclidean::new(&[(0.0, 1.0); 2], 1.0, anywhere).unwrap();
        let (plane, motions) = (plane.with_seed(seed), &Cell::new(0));
        let mut planner = Planner::new(Lines { plane, motions });
        let status = planner.solve(&mut Counted::across(2, 1 << 20, None));
        assert_eq!(status, Ok(Status::Solved));
        assert!(motions.get() < 10_000, "{}", motions.get());
        assert!(checked_length(&mut planner) > 4.0);
    }
}
