//! The picture of an occupancy image.

use std::fmt::Write;

use super::canvas::Canvas;
use super::plan::Plan;
use crate::format::image::Occupancy;
use crate::ompl::Edge;

/// The most pixels drawn along a side. A larger image is sampled.
const DETAIL: usize = 1024;

pub fn draw(image: &Occupancy, plan: &Plan, edges: &[Edge]) -> String {
    let mut canvas = Canvas::new([0.0; 2], [1.0; 2]);
    let ([width, height], data) = (canvas.size(), canvas.dark_pixels(image));
    canvas.push(format_args!(
            r##"<rect width="{width}" height="{height}" fill="none" stroke="#8d97a5"/><path d="{data}" fill="#3b4453"/>"##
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
