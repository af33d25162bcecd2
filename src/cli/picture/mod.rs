//! Pictures of plans, as SVG.

mod canvas;
mod floor;
mod mask;
mod occupancy;

pub use canvas::Canvas;
pub(super) use canvas::{BLOCKED, FREE, GOAL, PATH, START};

use super::ompl::{Edge, Problem, State};

/// A problem that can show a plan.
pub trait Picture {
    /// A whole SVG document.
    fn draw(&self, plan: &Plan) -> String;
}

/// What a planner found.
pub struct Plan<'a> {
    pub name: &'a str,
    pub problem: &'a Problem,
    /// The waypoints; none if there is no path.
    pub path: &'a [State],
    pub edges: &'a [Edge],
}

impl Plan<'_> {
    /// `count` evenly spaced states from the start to the goal, or just those two if there is no
    /// path between them.
    pub fn along(&self, count: usize) -> Vec<State> {
        let problem = self.problem;
        let mut states = vec![problem.start()];
        let step = problem.length(self.path) / (count.max(2) - 1) as f64;
        let mut passed = 0.0;
        for leg in self.path.windows(2) {
            let length = problem.distance(&leg[0], &leg[1]);
            while states.len() + 1 < count && step * (states.len() as f64) < passed + length {
                let fraction = (step * states.len() as f64 - passed) / length;
                states.push(problem.interpolate(&leg[0], &leg[1], fraction));
            }
            passed += length;
        }
        states.push(problem.goal());
        states
    }
}
