//! Places the states of any space in a Euclidean one, where neighbours are found fast.

use crate::Result;
use crate::graph::single;
use crate::space::{Metric, Space};

/// A space with no native metric places each state by its distances from a few fixed states.
pub fn landmark_count(dimension: usize) -> usize {
    (2 * dimension + 2).min(32)
}

pub struct Embedding<State> {
    pub metric: Option<Metric>,
    pub landmarks: Vec<State>,
    /// Under a native metric: the length that a turn by one radian counts as.
    pub turn: f64,
    /// Every coordinate is multiplied by this.
    pub scale: f64,
    /// If not empty, the point is the reals, each multiplied by its factor here.
    factors: Vec<f64>,
    /// The first point. The others are relative to it, to keep their precision.
    origin: Vec<f64>,
    reals: Vec<f64>,
    point: Vec<f64>,
}

impl<State> Embedding<State> {
    pub fn new(metric: Option<Metric>, turn: f64, scale: f64) -> Self {
        Self {
            metric,
            landmarks: Vec::new(),
            turn,
            scale,
            factors: Vec::new(),
            origin: Vec::new(),
            reals: Vec::new(),
            point: Vec::new(),
        }
    }

    /// Places states by their reals, where distances can be infinite and so tell nothing of what is
    /// near. Each real is scaled by its spread over `count` samples, which lie end to end.
    pub fn follow_reals(&mut self, samples: &[f64], count: usize) {
        let width = samples.len() / count;
        let factor = |axis| {
            let values = || samples.iter().skip(axis).step_by(width).copied();
            let spread = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
            if spread > 0.0 { 1.0 / spread } else { 0.0 }
        };
        self.factors = (0..width).map(factor).collect();
        self.scale = 1.0 / (width as f64).sqrt();
    }

    /// The number of coordinates, once a state has been placed.
    pub fn width(&self) -> usize {
        self.origin.len()
    }

    /// Appends the point of a state.
    pub fn place<S: Space<State = State>>(
        &mut self,
        space: &S,
        state: &State,
        out: &mut Vec<f32>,
    ) -> Result<()> {
        self.point.clear();
        if let Some(metric) = self.metric {
            self.reals.clear();
            space.write_reals(state, &mut self.reals)?;
            metric.embed(&self.reals, self.turn, &mut self.point);
        } else if !self.factors.is_empty() {
            space.write_reals(state, &mut self.point)?;
            let scaled = self.point.iter_mut().zip(&self.factors);
            scaled.for_each(|(real, factor)| *real *= factor);
        } else {
            for landmark in &self.landmarks {
                let distance = space.distance(landmark, state)?;
                self.point
                    .push(if distance.is_finite() { distance } else { 0.0 });
            }
        }
        if self.origin.is_empty() {
            self.origin.clone_from(&self.point);
        }
        out.extend(
            self.point
                .iter()
                .zip(&self.origin)
                .map(|(x, origin)| single((x - origin) * self.scale)),
        );
        Ok(())
    }
}
