//! The outline of a heap of polygons, by way of a bitmap. However many triangles a mesh has, and
//! however badly they join, its shadow comes out as a few clean loops.
#![expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "coordinates become cells, and the casts saturate at the edge of the bitmap"
)]

use std::fmt::Write;

use crate::stats::span;

type Point = [f64; 2];

const CELLS_PER_PIXEL: f64 = 2.0;
/// The clear cells all round the picture, which keep every loop inside the bitmap.
const BORDER: usize = 2;

/// The cells of a picture that are covered.
pub struct Mask {
    width: usize,
    height: usize,
    cells: Vec<bool>,
}

impl Mask {
    /// A clear mask for a picture of this many pixels.
    pub fn new(size: Point) -> Self {
        let [width, height] = size.map(|side| (side * CELLS_PER_PIXEL) as usize + 1 + 2 * BORDER);
        Self {
            width,
            height,
            cells: vec![false; width * height],
        }
    }

    /// Covers every cell that a convex polygon touches. One with no area covers a line of them.
    pub fn cover(&mut self, polygon: &[Point]) {
        let corners: Vec<_> = polygon.iter().map(|&corner| to_cell(corner)).collect();
        let sides = || corners.iter().zip(corners.iter().cycle().skip(1));
        for row in inside(span(corners.iter().map(|corner| corner[1])), self.height) {
            let (top, bottom) = (row as f64, row as f64 + 1.0);
            let within = sides().filter(|(a, b)| a[1].max(b[1]) >= top && a[1].min(b[1]) <= bottom);
            let ends = within.flat_map(|(a, b)| {
                [a, b].map(|end| {
                    let t = (end[1].clamp(top, bottom) - a[1]) / (b[1] - a[1]);
                    if t.is_finite() {
                        a[0] + t * (b[0] - a[0])
                    } else {
                        end[0]
                    }
                })
            });
            for column in inside(span(ends), self.width) {
                self.cells[row * self.width + column] = true;
            }
        }
    }

    /// Covers the cells that are walled off from the border and from all of the `open` points.
    pub fn close(&mut self, open: &[Point]) {
        let index = |[x, y]: Point| {
            (y as usize)
                .saturating_mul(self.width)
                .saturating_add(x as usize)
        };
        let mut pending: Vec<_> = open.iter().map(|&point| index(to_cell(point))).collect();
        pending.push(0);
        let mut solid = vec![true; self.cells.len()];
        while let Some(cell) = pending.pop() {
            if self.cells.get(cell) == Some(&false) && std::mem::take(&mut solid[cell]) {
                pending.extend(
                    [1, self.width]
                        .into_iter()
                        .flat_map(|step| [cell + step, cell.wrapping_sub(step)]),
                );
            }
        }
        self.cells = solid;
    }

    /// The edge of what is covered, as the data of an SVG path.
    pub fn outline(&self) -> String {
        let mut data = String::new();
        let mut traced = vec![false; self.cells.len()];
        for cell in self.width..self.cells.len() {
            if self.cells[cell] && !self.cells[cell - self.width] && !traced[cell] {
                let corners = self.trace(cell, &mut traced);
                let mut kept = Vec::new();
                simplify(&corners, &mut kept);
                for (index, corner) in kept.iter().enumerate() {
                    let [x, y] = corner.map(|value| (value - BORDER as f64) / CELLS_PER_PIXEL);
                    let _ = write!(data, "{}{x} {y}", if index == 0 { 'M' } else { ' ' });
                }
                data.push('Z');
            }
        }
        data
    }

    /// Walks a loop from the top left corner of `first` and back, with covered cells on the right.
    fn trace(&self, first: usize, traced: &mut [bool]) -> Vec<Point> {
        // For the headings east, south, west and north: the step, and the cell ahead on the right.
        let steps = [1, self.width, usize::MAX, self.width.wrapping_neg()];
        let right_of =
            |corner: usize, heading: usize| corner - [0, 1, self.width + 1, self.width][heading];
        let point = |corner| [(corner % self.width) as f64, (corner / self.width) as f64];
        let (mut corner, mut heading, mut corners) = (first, 0, vec![point(first)]);
        loop {
            traced[corner] |= heading == 0;
            corner = corner.wrapping_add(steps[heading]);
            let choices = [3, 0, 1].map(|turn| (heading + turn) % 4);
            let turned = choices
                .into_iter()
                .find(|&next| self.cells[right_of(corner, next)]);
            if turned != Some(heading) {
                corners.push(point(corner));
            }
            heading = turned.unwrap_or(heading);
            if (corner, heading) == (first, 0) {
                return corners;
            }
        }
    }
}

fn to_cell(point: Point) -> Point {
    point.map(|value| value * CELLS_PER_PIXEL + BORDER as f64)
}

/// The cells from `min` to `max`, less those of the border.
fn inside((min, max): (f64, f64), cells: usize) -> std::ops::RangeInclusive<usize> {
    (min as usize).max(BORDER)..=(max as usize).min(cells - 1 - BORDER)
}

/// Douglas and Peucker's method: keeps the corners that matter, all but the last.
fn simplify(corners: &[Point], kept: &mut Vec<Point>) {
    const TOLERANCE: f64 = 1.3;
    let mut pending = vec![corners];
    while let Some(piece) = pending.pop() {
        let (a, b) = (piece[0], piece[piece.len() - 1]);
        let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
        let offset = |p: &Point| {
            let t = ((p[0] - a[0]) * dx + (p[1] - a[1]) * dy) / (dx * dx + dy * dy).max(1.0);
            (p[0] - a[0] - t.clamp(0.0, 1.0) * dx).hypot(p[1] - a[1] - t.clamp(0.0, 1.0) * dy)
        };
        let offsets = piece.iter().map(offset).enumerate();
        match offsets.max_by(|one, other| one.1.total_cmp(&other.1)) {
            Some((index, offset)) if offset > TOLERANCE => {
                pending.extend([&piece[index..], &piece[..=index]]);
            }
            _ => kept.push(a),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame() -> Mask {
        let corners = [[2.0, 2.0], [8.0, 2.0], [8.0, 8.0], [2.0, 8.0], [2.0, 2.0]];
        let mut mask = Mask::new([10.0, 10.0]);
        corners.windows(2).for_each(|side| mask.cover(side));
        mask
    }

    #[test]
    fn a_closed_wall_is_filled_unless_the_robot_is_inside() {
        let (mut solid, mut room) = (frame(), frame());
        solid.close(&[]);
        room.close(&[[5.0, 5.0]]);
        assert_eq!(solid.outline(), "M2 2 8.5 2 8.5 8.5 2 8.5Z");
        assert_eq!(room.outline().matches('Z').count(), 2);
    }

    #[test]
    fn what_lies_outside_the_picture_is_cut_off() {
        let mut mask = Mask::new([10.0, 10.0]);
        mask.cover(&[[-1e9, -1e9], [1e9, -1e9], [0.0, 1e9]]);
        assert_eq!(mask.outline(), "M0 0 10.5 0 10.5 10.5 0 10.5Z");
    }
}
