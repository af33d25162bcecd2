//! Where the trees are led.

use rand::Rng;
use rand::rngs::SmallRng;

use super::slide::scale;
use crate::planner::roadmap::Chart;

/// The first targets lie this share of the way from a uniform state to the line between the ends,
/// which gives shorter paths sooner. After so many steps it is half as much.
const FOCUS: f64 = 0.85;
const FOCUSED_STEPS: f64 = 400.0;

#[derive(Default)]
pub struct Targets {
    centre: Vec<f64>,
    vector: Vec<f64>,
}

impl Targets {
    /// Appends the reals of a target, for a query between two ends that has tried so many steps.
    pub fn draw(
        &mut self,
        chart: &Chart,
        [start, goal]: [&[f64]; 2],
        steps: usize,
        random: &mut SmallRng,
        target: &mut Vec<f64>,
    ) {
        chart.sample(random, target);
        self.vector.resize(chart.freedom, 0.0);
        start.clone_into(&mut self.centre);
        let mut approach = |state: &mut [f64], other: &[f64], share: f64| {
            chart.difference(state, other, &mut self.vector);
            scale(&mut self.vector, share);
            chart.displace(state, &self.vector);
        };
        approach(&mut self.centre, goal, random.random());
        approach(
            target,
            &self.centre,
            FOCUS / (1.0 + steps as f64 / FOCUSED_STEPS),
        );
    }
}
