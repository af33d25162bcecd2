//! The picture of an occupancy image.

use std::fmt::Write;

use nalgebra::Point2;

use super::canvas::Canvas;
use super::plan::Plan;
use crate::format::image::Occupancy;
use crate::ompl::Edge;
use crate::problem::{Grid, Map};

/// The most pixels drawn along a side. A larger image is sampled.
const DETAIL: usize = 1024;

pub fn draw(map: &Map, plan: &Plan, edges: &[Edge]) -> String {
    let [x, y] = map.grid.as_ref().map_or([(0.0, 1.0); 2], Grid::bounds);
    let mut canvas = Canvas::new([x.0, y.0], [x.1, y.1]);
    let (columns, rows) = map.image.size();
    let place = |[x, y]: [f64; 2]| match &map.grid {
        Some(grid) => canvas.point(
            (grid.frame * Point2::new(x * columns as f64, y * rows as f64))
                .coords
                .as_slice(),
        ),
        None => canvas.point(&[x, y]),
    };
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(place);
    let corners = corners.map(|[x, y]| format!("{x:.1},{y:.1}")).join(" ");
    // The image is drawn as on a square of its own, and then moved to its place.
    let square = Canvas::new([0.0; 2], [1.0; 2]);
    let ([side, _], data) = (square.size(), square.dark_pixels(&map.image));
    let [origin, right, down] = [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0]].map(place);
    let axes = [right, down].map(|end| [0, 1].map(|axis| (end[axis] - origin[axis]) / side));
    let matrix = [axes[0], axes[1], origin]
        .map(|[x, y]| format!("{x:.5} {y:.5}"))
        .join(" ");
    canvas.push(format_args!(
        r##"<polygon points="{corners}" fill="none" stroke="#8d97a5"/><path transform="matrix({matrix})" d="{data}" fill="#3b4453"/>"##
    ));
    canvas.edges(plan, edges);
    canvas.finish(plan)
}

impl Canvas {
    /// Path data that covers the image's obstacles: a rectangle for each dark run in each band of
    /// equal rows.
    pub fn dark_pixels(&self, image: &Occupancy) -> String {
        let (width, height) = image.size();
        let (columns, rows) = (width.min(DETAIL), height.min(DETAIL));
        let line = |row: usize| -> Vec<bool> {
            let is_free =
                |column| image.is_free_pixel(column * width / columns, row * height / rows);
            (0..columns).map(is_free).collect()
        };
        let lines: Vec<_> = (0..rows).map(line).collect();
        let corner =
            |column, row| self.point(&[column as f64 / columns as f64, row as f64 / rows as f64]);
        let (mut data, mut row) = (String::new(), 0);
        for band in lines.chunk_by(PartialEq::eq) {
            let mut column = 0;
            for run in band[0].chunk_by(PartialEq::eq) {
                let ([x0, y0], [x1, y1]) = (
                    corner(column, row),
                    corner(column + run.len(), row + band.len()),
                );
                if !run[0] {
                    let _ = write!(data, "M{x0:.1} {y0:.1}H{x1:.1}V{y1:.1}H{x0:.1}z");
                }
                column += run.len();
            }
            row += band.len();
        }
        data
    }
}
