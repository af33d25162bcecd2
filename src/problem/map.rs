//! A point on an occupancy image, or a disc on a ROS map.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::grid::Grid;
use crate::format::arm::Source;
use crate::format::image::Occupancy;
use crate::format::map::MapFile;
use crate::format::stem;
use crate::ompl::Checker;
use crate::robot::Coordinate;
use crate::space::Euclidean;

/// An image, with a start and a goal that are free.
pub struct Map {
    pub name: String,
    pub image: Arc<Occupancy>,
    /// Where a ROS map lies. A bare image covers the unit square.
    pub(crate) grid: Option<Grid>,
    pub ends: [Option<[f64; 2]>; 2],
}

impl Map {
    /// The start and the goal on a bare image, unless others are given.
    pub const ENDS: [[f64; 2]; 2] = [[0.01; 2], [0.99; 2]];

    /// Reads a bare image.
    pub fn load(file: &Path, ends: [[f64; 2]; 2]) -> Result<Self> {
        let (image, name) = (Arc::new(Occupancy::read(file)?), file.display());
        for (end, [x, y]) in ["start", "goal"].into_iter().zip(ends) {
            ensure!(
                image.is_free(&[x, y]),
                "{name}: the {end} {x},{y} is in collision: its pixel is dark"
            );
        }
        if image.has_unknown_cells() {
            log::warn!(
                "{name}: its grey (205) cells count as free, but may be the \"unknown\" cells of a ROS map; to block them, name the map's .yaml instead"
            );
        }
        Ok(Self {
            name: stem(file),
            image,
            grid: None,
            ends: ends.map(Some),
        })
    }

    /// Reads a ROS map, for a disc of this radius. The ends are in metres.
    pub fn load_ros(file: &Path, ends: [Option<[f64; 2]>; 2], radius: f64) -> Result<Self> {
        let (source, name) = (Source::read(file)?, file.display());
        let map = source.parse_as("a ROS map", MapFile::parse);
        for warning in source.warnings() {
            log::warn!("{warning}");
        }
        let map = map?;
        let image = Occupancy::read_by(&map.image, |pixel| map.is_free(pixel));
        let image = Arc::new(image.with_context(|| format!("{name}: its image"))?);
        let grid = Grid::new(&map, image.clone(), radius);
        for (end, point) in ["start", "goal"].into_iter().zip(ends) {
            let Some(point @ [x, y]) = point else {
                continue;
            };
            let [(left, right), (bottom, top)] = grid.bounds();
            ensure!(
                grid.holds(&point),
                "{name}: the {end} {x},{y} is not wholly on the map, which spans x {left:.2} to {right:.2} and y {bottom:.2} to {top:.2} m"
            );
            ensure!(
                grid.is_valid(&point),
                "{name}: the {end} {x},{y} is in collision: the robot meets a cell that is occupied or unknown"
            );
        }
        Ok(Self {
            name: stem(file),
            image,
            grid: Some(grid),
            ends,
        })
    }

    /// x and y.
    pub(super) fn coordinates(&self) -> [Coordinate; 2] {
        let bounds = self.grid.as_ref().map_or([(0.0, 1.0); 2], Grid::bounds);
        bounds.map(|bounds| Coordinate::Linear {
            limits: bounds,
            bounds,
        })
    }

    /// The square of a bare image, which calls `count` for each state that it checks.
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
