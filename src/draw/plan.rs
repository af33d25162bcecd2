//! What the pictures of a plan show.

use crate::space::Space;

type State = Vec<f64>;

/// What a planner found.
pub struct Plan<'a> {
    pub name: &'a str,
    pub space: &'a dyn Space<State = State>,
    /// The start and the goal.
    pub ends: [State; 2],
    /// The waypoints; none if there is no path.
    pub path: &'a [State],
}

impl Plan<'_> {
    pub fn distance(&self, leg: &[State]) -> f64 {
        self.space.distance(&leg[0], &leg[1]).unwrap_or(f64::NAN)
    }

    pub fn length(&self) -> f64 {
        self.path.windows(2).map(|leg| self.distance(leg)).sum()
    }

    pub fn between(&self, from: &State, to: &State, fraction: f64) -> State {
        let state = self.space.interpolate(from, to, fraction);
        state.unwrap_or_else(|_| from.clone())
    }

    /// `count` evenly spaced states from the start to the goal, or just those two if there is no
    /// path between them.
    pub fn along(&self, count: usize) -> Vec<State> {
        let mut states = vec![self.ends[0].clone()];
        let step = self.length() / (count.max(2) - 1) as f64;
        let mut passed = 0.0;
        for leg in self.path.windows(2) {
            let length = self.distance(leg);
            while states.len() + 1 < count && step * (states.len() as f64) < passed + length {
                let fraction = (step * states.len() as f64 - passed) / length;
                states.push(self.between(&leg[0], &leg[1], fraction));
            }
            passed += length;
        }
        states.push(self.ends[1].clone());
        states
    }
}
