//! A disc on a ROS map: an occupancy grid with a place and a scale in the world.

use std::sync::Arc;

use nalgebra::{Isometry2, Point2, Similarity2};

use crate::Result;
use crate::format::image::{Occupancy, pixel};
use crate::format::map::MapFile;
use crate::ompl::{Checker, State};
use crate::space::{Euclidean, Properties, Space};

/// A disc is at least this wide, in cells, so that it cannot slip between two that meet at a corner.
const LEAST_RADIUS: f64 = 1e-9;

#[derive(Clone)]
pub struct Grid {
    image: Arc<Occupancy>,
    /// From cells to metres.
    pub frame: Similarity2<f64>,
    /// The disc's, in cells.
    radius: f64,
}

impl Grid {
    pub(super) fn new(map: &MapFile, image: Arc<Occupancy>, radius: f64) -> Self {
        let [x, y, yaw] = map.origin;
        Self {
            image,
            frame: Similarity2::from_isometry(Isometry2::new([x, y].into(), yaw), map.resolution),
            radius: (radius / map.resolution).max(LEAST_RADIUS),
        }
    }

    /// The least and the greatest x and y of the map.
    pub fn bounds(&self) -> [(f64, f64); 2] {
        let (width, height) = self.image.size();
        self.around((0, width), (0, height))
    }

    /// The same of its free cells. A map that a robot has made is often mostly unknown.
    fn free_bounds(&self) -> [(f64, f64); 2] {
        let (width, height) = self.image.size();
        let (mut columns, mut rows) = ((width, 0), (height, 0));
        for row in 0..height {
            let is_free = |&column: &usize| self.image.is_free_pixel(column, row);
            if let Some((first, last)) = (0..width).find(is_free).zip((0..width).rfind(is_free)) {
                columns = (columns.0.min(first), columns.1.max(last + 1));
                rows = (rows.0.min(row), row + 1);
            }
        }
        self.around(columns, rows)
    }

    fn around(
        &self,
        (left, right): (usize, usize),
        (bottom, top): (usize, usize),
    ) -> [(f64, f64); 2] {
        let corners = [(left, bottom), (right, bottom), (left, top), (right, top)];
        let corners = corners.map(|(x, y)| self.frame * Point2::new(x as f64, y as f64));
        [0, 1].map(|axis| crate::stats::span(corners.map(|corner| corner[axis])))
    }

    fn cells(&self, point: &[f64]) -> Point2<f64> {
        self.frame
            .inverse_transform_point(&Point2::new(point[0], point[1]))
    }

    /// Whether the whole disc is on the map.
    pub(super) fn holds(&self, point: &[f64]) -> bool {
        let (at, (width, height)) = (self.cells(point), self.image.size());
        let inside = |at: f64, size: usize| at >= self.radius && at <= size as f64 - self.radius;
        inside(at.x, width) && inside(at.y, height)
    }

    /// Whether the disc meets only free cells on its way from one point to another.
    pub(super) fn is_free(&self, from: &[f64], to: &[f64]) -> bool {
        let (ends, (width, height)) = ([from, to].map(|end| self.cells(end)), self.image.size());
        let (low, high) = (ends[0].y.min(ends[1].y), ends[0].y.max(ends[1].y));
        let mut rows = pixel(low - self.radius, height)..=pixel(high + self.radius, height);
        self.holds(from)
            && self.holds(to)
            && rows.all(|row| {
                let (left, right) = self.swept(ends, row as f64);
                left > right
                    || self
                        .image
                        .is_free_run(pixel(left, width)..=pixel(right, width), row)
            })
    }

    /// The least and the greatest x that the disc covers in the row that begins at `bottom`. They
    /// lie on one of its two end places, or on one of the two straight sides between those.
    fn swept(&self, [from, to]: [Point2<f64>; 2], bottom: f64) -> (f64, f64) {
        let (mut left, mut right, top) = (f64::INFINITY, f64::NEG_INFINITY, bottom + 1.0);
        let mut cover = |x: f64| (left, right) = (left.min(x), right.max(x));
        for end in [from, to] {
            let gap = (end.y - end.y.clamp(bottom, top)).abs();
            if gap <= self.radius {
                let half = (self.radius * self.radius - gap * gap).sqrt();
                cover(end.x - half);
                cover(end.x + half);
            }
        }
        let way = to - from;
        for side in [-1.0, 1.0].map(|sign| sign * self.radius / way.norm()) {
            for y in [bottom, top] {
                let share = (y - from.y - side * way.x) / way.y;
                if (0.0..=1.0).contains(&share) {
                    cover(from.x - side * way.y + share * way.x);
                }
            }
        }
        (left, right)
    }

    /// The plane in metres, which calls `count` for each state and each motion that it checks.
    pub(super) fn space<F: FnMut()>(&self, count: F) -> Result<GridSpace<F>> {
        // A motion is checked whole. The step only tells the planner how much work that is.
        let anywhere: fn(&[f64]) -> bool = |_| true;
        Ok(GridSpace {
            plane: Euclidean::new(&self.free_bounds(), 4.0 * self.frame.scaling(), anywhere)?,
            grid: self.clone(),
            count,
        })
    }
}

impl Checker for Grid {
    fn is_valid(&self, state: &[f64]) -> bool {
        self.is_free(state, state)
    }
}

/// A space in which the check of a motion is exact.
pub struct GridSpace<F> {
    plane: Euclidean<fn(&[f64]) -> bool>,
    grid: Grid,
    count: F,
}

impl<F> GridSpace<F> {
    pub(super) fn with_seed(mut self, seed: u64) -> Self {
        self.plane = self.plane.with_seed(seed);
        self
    }
}

impl<F: FnMut()> Space for GridSpace<F> {
    type State = State;

    fn properties(&self) -> Result<Properties> {
        Ok(Properties {
            discrete_motions: false,
            proves: true,
            ..self.plane.properties()?
        })
    }

    fn distance(&self, from: &State, to: &State) -> Result<f64> {
        self.plane.distance(from, to)
    }

    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State> {
        self.plane.interpolate(from, to, fraction)
    }

    fn duplicate(&self, state: &State) -> Result<State> {
        Ok(state.clone())
    }

    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
        self.plane.write_reals(state, reals)
    }

    fn read_reals(&self, reals: &[f64]) -> Result<State> {
        self.plane.read_reals(reals)
    }

    fn sample(&mut self) -> Result<Option<State>> {
        self.plane.sample()
    }

    fn is_valid(&mut self, state: &State) -> Result<bool> {
        self.check_motion(state, state)
    }

    fn check_motion(&mut self, from: &State, to: &State) -> Result<bool> {
        (self.count)();
        Ok(self.grid.is_free(from, to))
    }

    fn segments(&self, from: &State, to: &State) -> Result<u32> {
        self.plane.segments(from, to)
    }

    fn prove(&mut self, from: &State, to: &State) -> Result<bool> {
        Ok(self.grid.is_free(from, to))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;
    use std::path::Path;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_disc_is_blocked_just_when_it_comes_within_its_radius_of_a_cell(
            ends in prop::array::uniform4(3.0..9.0_f64), radius in 0.0..2.5_f64, is_level: bool,
        ) {
            // The cell from (5, 6) to (6, 7) is dark.
            let pixels = (0..144).map(|at| if at == 5 * 12 + 5 { 0 } else { 255 });
            let bytes: Vec<u8> = b"P5 12 12 255\n".iter().copied().chain(pixels).collect();
            let image = Occupancy::decode(Path::new("map"), Cursor::new(bytes)).unwrap();
            let grid = Grid { image: Arc::new(image), frame: Similarity2::identity(), radius };
            let (from, to) = ([ends[0], ends[1]], [ends[2], ends[if is_level { 1 } else { 3 }]]);
            let gap = |step| {
                let [x, y] = [0, 1].map(|at| from[at] + f64::from(step) / 2e3 * (to[at] - from[at]));
                (x - x.clamp(5.0, 6.0)).hypot(y - y.clamp(6.0, 7.0))
            };
            let least = (0..=2000).map(gap).fold(f64::INFINITY, f64::min);
            if (least - radius).abs() > 0.005 {
                prop_assert_eq!(grid.is_free(&from, &to), least > radius);
            }
        }
    }
}
