//! Trees of spheres that stand for a solid.
//!
//! The solid's box is cut into cells, always where the spheres fit worst. What a cell holds of the
//! solid lies in the convex hull of its clipped triangles and of its corners that are inside, so a
//! sphere around those points holds all of it, and not only its surface.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::bvh::{Ball, Bounds};
use super::convex::{Convex, farthest};
use super::solid::{Pieces, Solid};
use crate::collision::Vector;
use crate::robot::Shape;

/// A cell is cut no further once its two spheres differ by this much of the solid's radius.
const TOLERANCE: f64 = 0.03;
/// So many cuts make one level of the tree.
const CUTS_A_LEVEL: usize = 3;

/// The solid's tree, which has at most so many leaves unless it was built before.
pub fn cover(solid: &Solid, leaves: usize) -> &[Ball] {
    solid.cover.get_or_init(|| build(solid, leaves))
}

fn build(solid: &Solid, leaves: usize) -> Vec<Ball> {
    let root = &solid.nodes[0];
    let hollow = |outer| Ball {
        centre: root.centre(),
        outer,
        inner: f64::NEG_INFINITY,
        children: 0..0,
    };
    let triangles = match (&solid.shape, &solid.pieces) {
        (&Shape::Sphere { radius }, _) => {
            let inner = radius;
            return vec![Ball {
                inner,
                ..hollow(radius)
            }];
        }
        (_, Pieces::One(convex)) => polytope(convex),
        (_, Pieces::Faces(faces)) => faces.iter().map(|face| face.corners).collect(),
        _ => return vec![hollow(root.half().norm() + solid.rounding)],
    };
    let bounds = Bounds::of(triangles.as_flattened().iter().copied());
    let fitter = Fitter::new(solid, &triangles, &bounds, leaves);
    let mut cells = Vec::from_iter(fitter.cell(&bounds, 0..triangles.len()));
    let tolerance = TOLERANCE * cells[0].ball.outer;
    for _ in 1..leaves {
        let open = cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.halves.is_empty());
        let worst = open.max_by(|a, b| a.1.excess.total_cmp(&b.1.excess));
        let Some((index, cell)) = worst.filter(|(_, cell)| cell.excess > tolerance) else {
            break;
        };
        let halves = fitter.halves(cell);
        cells[index].triangles = Vec::new();
        cells[index].halves = cells.len()..cells.len() + halves.len();
        cells.extend(halves);
    }
    flatten(&cells)
}

struct Cell {
    bounds: Bounds,
    triangles: Vec<usize>,
    ball: Ball,
    /// How far the outer sphere may stand out from the solid.
    excess: f64,
    halves: Range<usize>,
}

/// Keeps every few levels of the tree of cells, with siblings side by side.
fn flatten(cells: &[Cell]) -> Vec<Ball> {
    let (mut sources, mut balls) = (vec![0], Vec::new());
    while let Some(&source) = sources.get(balls.len()) {
        let mut below: Vec<_> = cells[source].halves.clone().collect();
        for _ in 1..CUTS_A_LEVEL {
            let halves = |&at: &usize| match cells[at].halves.clone() {
                none if none.is_empty() => at..at + 1,
                halves => halves,
            };
            below = below.iter().flat_map(halves).collect();
        }
        balls.push(Ball {
            children: sources.len()..sources.len() + below.len(),
            ..cells[source].ball.clone()
        });
        sources.extend(below);
    }
    balls
}

struct Fitter<'a> {
    solid: &'a Solid,
    triangles: &'a [[Vector; 3]],
    /// Points inside the solid, with their depths, from which to begin looking for a centre.
    seeds: Vec<(Vector, f64)>,
}

impl<'a> Fitter<'a> {
    fn new(solid: &'a Solid, triangles: &'a [[Vector; 3]], bounds: &Bounds, leaves: usize) -> Self {
        let mut fitter = Self {
            solid,
            triangles,
            seeds: Vec::new(),
        };
        let (centre, half) = (bounds.centre(), bounds.half());
        let side = if leaves > 8 { 3 } else { 1 };
        let points =
            grid(side).map(|at| centre + at.component_mul(&half) / (f64::from(side) + 0.5));
        let seeds = points.map(|point| (point, fitter.depth(&point)));
        fitter.seeds = seeds.filter(|&(_, depth)| depth > 0.0).collect();
        fitter
    }

    /// The radius of a sphere about a point that lies within the pieces. Outside, it is negative,
    /// and no nearer to zero than the distance to them if they have a rounding.
    fn depth(&self, point: &Vector) -> f64 {
        let across = point.xy().norm();
        match self.solid.pieces {
            Pieces::One(Convex::Box { half, .. }) => match point.abs() - half {
                gaps if gaps.max() > 0.0 => -gaps.sup(&Vector::zeros()).norm(),
                gaps => -gaps.max(),
            },
            Pieces::One(Convex::Cylinder { radius, half }) => {
                (radius - across).min(half - point.z.abs())
            }
            Pieces::One(Convex::Cone { radius, half }) => {
                let slant = radius.hypot(2.0 * half).max(f64::MIN_POSITIVE);
                (((half - point.z) * radius - across * 2.0 * half) / slant).min(point.z + half)
            }
            _ if !self.solid.closed => 0.0,
            _ => {
                let distance = self.solid.face_distance(point, 0, f64::INFINITY);
                if self.solid.encloses(point) {
                    distance
                } else {
                    -distance
                }
            }
        }
    }

    fn halves(&self, cell: &Cell) -> Vec<Cell> {
        let (axis, mut sides) = (cell.bounds.half().imax(), [cell.bounds; 2]);
        let middle = cell.bounds.centre()[axis];
        (sides[0].high[axis], sides[1].low[axis]) = (middle, middle);
        let half = |bounds| self.cell(bounds, cell.triangles.iter().copied());
        sides.iter().filter_map(half).collect()
    }

    /// The cell of a box, unless none of the solid is in it.
    fn cell(&self, bounds: &Bounds, candidates: impl Iterator<Item = usize>) -> Option<Cell> {
        // A little wider, so that rounding loses no triangle that lies in a side.
        let slack = Vector::repeat(1e-9 * self.solid.reach());
        let bounds = Bounds::about(bounds.centre(), bounds.half() + slack);
        let (mut points, mut triangles) = (Vec::new(), Vec::new());
        let mut polygons = [Vec::new(), Vec::new()];
        for index in candidates {
            clip(&self.triangles[index], &bounds, &mut polygons);
            if !polygons[0].is_empty() {
                points.extend_from_slice(&polygons[0]);
                triangles.push(index);
            }
        }
        let corners = grid(1).filter(|at| at.amin() > 0.0);
        let corners = corners.map(|at| bounds.centre() + at.component_mul(&bounds.half()));
        points.extend(corners.filter(|corner| match self.solid.pieces {
            // The polytope stands out from a round shape by less than this.
            Pieces::One(_) => self.depth(corner) >= -0.01 * self.solid.reach(),
            _ => self.solid.encloses(corner),
        }));
        if points.is_empty() {
            return None;
        }
        let bounds = Bounds::of(points.iter().copied());
        let (centre, depth) = self.centre(&points, &bounds);
        let (radius, rounding) = (reach(&points, &centre), self.solid.rounding);
        let inner = Some(depth + rounding).filter(|&inner| inner > 0.0);
        Some(Cell {
            bounds,
            triangles,
            ball: Ball {
                centre,
                outer: radius + rounding,
                inner: inner.unwrap_or(f64::NEG_INFINITY),
                children: 0..0,
            },
            excess: radius - depth.max(0.0),
            halves: 0..0,
        })
    }

    /// A centre from which a sphere around the points stands out little, and its depth.
    fn centre(&self, points: &[Vector], bounds: &Bounds) -> (Vector, f64) {
        let directions = grid(1).filter(|along| along.amax() > 0.0);
        let outline: Vec<_> = directions.map(|along| farthest(points, &along)).collect();
        // Of two spheres that stand out as far, the smaller is met less often.
        let cost = |(centre, depth): (Vector, f64)| reach(&outline, &centre) - 0.9 * depth.max(0.0);
        let rated = |site| (cost(site), site);
        let middle = (bounds.centre(), self.depth(&bounds.centre()));
        let sites = self.seeds.iter().copied().map(rated);
        let mut best = sites.fold(rated(middle), |a, b| if b.0 < a.0 { b } else { a });
        for step in [0.3, 0.15, 0.07].map(|share| share * bounds.half().norm()) {
            for along in grid(1).filter(|along| along.abs().sum() < 1.5 && along.amax() > 0.0) {
                let (centre, depth) = (best.1.0 + along * step, best.1.1);
                // The depth changes no faster than the centre moves.
                if cost((centre, depth + step)) < best.0 {
                    let site = rated((centre, self.depth(&centre)));
                    best = if site.0 < best.0 { site } else { best };
                }
            }
        }
        best.1
    }
}

fn reach(points: &[Vector], centre: &Vector) -> f64 {
    let squares = points.iter().map(|point| (point - centre).norm_squared());
    squares.fold(0.0, f64::max).sqrt()
}

/// The points with whole coordinates from `-side` to `side`.
fn grid(side: i32) -> impl Iterator<Item = Vector> {
    let line = move || (-side..=side).map(f64::from);
    line().flat_map(move |x| line().flat_map(move |y| line().map(move |z| Vector::new(x, y, z))))
}

/// Leaves the part of a triangle that is in a box in the first polygon (Sutherland and Hodgman).
fn clip(triangle: &[Vector; 3], bounds: &Bounds, [polygon, spare]: &mut [Vec<Vector>; 2]) {
    polygon.clear();
    polygon.extend_from_slice(triangle);
    for axis in 0..3 {
        for (side, inwards) in [(bounds.low[axis], 1.0), (bounds.high[axis], -1.0)] {
            let depth = |point: &Vector| (point[axis] - side) * inwards;
            if polygon.iter().all(|point| depth(point) >= 0.0) {
                continue;
            }
            spare.clear();
            for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let (near, far) = (depth(from), depth(to));
                if near >= 0.0 {
                    spare.push(*from);
                }
                if (near >= 0.0) != (far >= 0.0) {
                    spare.push(from.lerp(to, near / (near - far)));
                }
            }
            std::mem::swap(polygon, spare);
        }
    }
}

/// The faces of a prism or pyramid around a convex shape.
fn polytope(convex: &Convex) -> Vec<[Vector; 3]> {
    const SIDES: u32 = 24;

    let ring = |radius: f64| {
        let corner = move |index| {
            let (sin, cos) = (TAU * f64::from(index) / f64::from(SIDES)).sin_cos();
            Vector::new(cos, sin, 0.0) * radius / (PI / f64::from(SIDES)).cos()
        };
        (0..SIDES).map(corner).collect::<Vec<_>>()
    };
    let (outline, half, taper) = match *convex {
        Convex::Cylinder { radius, half } => (ring(radius), half, 1.0),
        Convex::Cone { radius, half } => (ring(radius), half, 0.0),
        _ => {
            let half = convex.support(&Vector::repeat(1.0));
            let signs = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
            let outline = signs.map(|(x, y)| Vector::new(x * half.x, y * half.y, 0.0));
            (outline.into(), half.z, 1.0)
        }
    };
    let up = Vector::z() * half;
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    let faces = sides.flat_map(|(one, other)| {
        let [a, b, c, d] = [one - up, other - up, other * taper + up, one * taper + up];
        [[-up, b, a], [a, b, c], [a, c, d], [up, d, c]]
    });
    faces.collect()
}
