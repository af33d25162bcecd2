//! A point on an occupancy image.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::format::image::Occupancy;
use crate::format::stem;
use crate::ompl::Checker;
use crate::robot::Coordinate;
use crate::space::Euclidean;

/// An image of the unit square, with a free start and goal.
pub struct Map {
    pub name: String,
    pub image: Arc<Occupancy>,
    pub ends: [[f64; 2]; 2],
}

impl Map {
    /// The start and the goal, unless others are given.
    pub const ENDS: [[f64; 2]; 2] = [[0.01; 2], [0.99; 2]];

    /// x and y.
    pub(super) const COORDINATES: [Coordinate; 2] = [Coordinate::Linear {
        limits: (0.0, 1.0),
        bounds: (0.0, 1.0),
    }; 2];

    pub fn load(file: &Path, ends: [[f64; 2]; 2]) -> Result<Self> {
        let image = Arc::new(Occupancy::read(file)?);
        for (end, [x, y]) in ["start", "goal"].into_iter().zip(ends) {
            let name = file.display();
            ensure!(
                image.is_free(&[x, y]),
                "{name}: the {end} {x},{y} is in collision: its pixel is dark"
            );
        }
        let name = stem(file);
        Ok(Self { name, image, ends })
    }

    /// The square with its obstacles, which calls `count` for each state that it checks.
    pub(super) fn space<F: FnMut()>(
        &self,
        mut count: F,
    ) -> Result<Euclidean<impl FnMut(&[f64]) -> bool + use<F>>> {
        let (image, step) = (self.image.clone(), self.resolution() * 2_f64.sqrt());
        Ok(Euclidean::new(
            &[(0.0, 1.0); 2],
            step,
            move |point: &[f64]| {
                count();
                image.is_free(point)
            },
        )?)
    }

    /// Steps of a quarter of a pixel at most, and finer on a coarse image, where the corner of a
    /// pixel that they might cut would show.
    pub(super) fn resolution(&self) -> f64 {
        let (width, height) = self.image.size();
        0.25 / (width.max(height).max(500) as f64 * 2_f64.sqrt())
    }
}

impl Checker for Occupancy {
    fn is_valid(&self, state: &[f64]) -> bool {
        self.is_free(state)
    }
}
