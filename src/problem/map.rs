//! A point on an occupancy image.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::collision::Checker;
use crate::format::image::Occupancy;
use crate::format::stem;

/// An image of the unit square, with a free start and goal.
pub struct Map {
    pub name: String,
    pub image: Arc<Occupancy>,
    pub ends: [[f64; 2]; 2],
}

impl Map {
    /// The start and the goal, unless others are given.
    pub const ENDS: [[f64; 2]; 2] = [[0.01; 2], [0.99; 2]];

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
