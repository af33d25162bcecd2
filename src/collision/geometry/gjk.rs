//! The distance between convex sets, by the method of Gilbert, Johnson and Keerthi (1988).
//!
//! A proof needs a distance that is never too great. The usual result of the method, the distance
//! to the nearest point found, is never too small. So this one returns the width of the widest gap
//! that it has seen along some direction, which holds however the iteration fares.

use crate::collision::Vector;

/// Polytopes take a handful, and curved shapes a few dozen.
const MAX_ITERATIONS: usize = 100;

/// The distances that a query must tell apart. Any two at or below `low` are as good as each
/// other, and so are any two above `high`.
#[derive(Clone, Copy)]
pub struct Interest {
    pub low: f64,
    pub high: f64,
}

/// A lower bound on the distance from the origin to a convex set, which is tight within `interest`.
///
/// `support` gives a point of the set that lies farthest along a direction, and `towards` is a
/// guess at the direction in which the set lies.
#[inline]
pub fn distance(support: impl Fn(&Vector) -> Vector, towards: Vector, interest: Interest) -> f64 {
    let mut simplex = Simplex::default();
    let mut nearest = if towards.norm_squared() > 0.0 {
        towards
    } else {
        Vector::x()
    };
    let (mut lower, mut upper, mut stalls) = (0.0_f64, f64::INFINITY, 0);
    for _ in 0..MAX_ITERATIONS {
        let point = support(&-nearest);
        lower = lower.max(point.dot(&nearest) / nearest.norm());
        if lower > interest.high || lower >= upper * (1.0 - 1e-10) {
            break;
        }
        nearest = simplex.add(point);
        let reached = nearest.norm();
        // Rounding can hide a step's gain in distance, though its direction is better.
        stalls += usize::from(reached >= upper);
        upper = upper.min(reached);
        if upper <= interest.low || stalls > 3 {
            break;
        }
    }
    lower
}

#[derive(Default)]
struct Simplex {
    points: [Vector; 3],
    count: usize,
}

impl Simplex {
    /// Adds a point, keeps the face that is nearest to the origin, and returns its nearest point.
    fn add(&mut self, new: Vector) -> Vector {
        let [a, b, c] = self.points;
        let (nearest, face) = match self.count {
            0 => (new, Self::of([new])),
            1 => segment(new, a),
            2 => triangle(new, a, b),
            _ => tetrahedron(new, a, b, c),
        };
        *self = face;
        nearest
    }

    #[inline]
    fn of<const N: usize>(corners: [Vector; N]) -> Self {
        let mut points = [corners[0]; 3];
        points[..N].copy_from_slice(&corners);
        Self { points, count: N }
    }
}

type Nearest = (Vector, Simplex);

fn nearer(one: Nearest, other: Nearest) -> Nearest {
    if other.0.norm_squared() < one.0.norm_squared() {
        other
    } else {
        one
    }
}

// Inside a face, the nearest point comes from cross products and not from weights of the corners,
// which would lose its direction when the face is large and near.

fn segment(a: Vector, b: Vector) -> Nearest {
    let edge = b - a;
    if a.dot(&edge) >= 0.0 {
        (a, Simplex::of([a]))
    } else if b.dot(&edge) <= 0.0 {
        (b, Simplex::of([b]))
    } else {
        let nearest = edge.cross(&a).cross(&edge) / edge.norm_squared();
        (nearest, Simplex::of([a, b]))
    }
}

fn triangle(a: Vector, b: Vector, c: Vector) -> Nearest {
    let normal = (b - a).cross(&(c - a));
    let mut best = None;
    for (from, to) in [(a, b), (c, a), (b, c)] {
        if (to - from).cross(&normal).dot(&from) <= 0.0 {
            let edge = segment(from, to);
            best = Some(match best {
                Some(other) => nearer(other, edge),
                None => edge,
            });
        }
    }
    best.unwrap_or_else(|| {
        let nearest = normal * (normal.dot(&a) / normal.norm_squared());
        (nearest, Simplex::of([a, b, c]))
    })
}

/// The origin is known to lie on the same side of the old face `b c d` as the new point `a`.
fn tetrahedron(a: Vector, b: Vector, c: Vector, d: Vector) -> Nearest {
    let faces = [(b, c, d), (c, d, b), (d, b, c)].into_iter();
    let facing = faces.filter(|(one, other, opposite)| {
        let normal = (one - a).cross(&(other - a));
        normal.dot(&a) * normal.dot(&(opposite - a)) >= 0.0
    });
    (facing.map(|(one, other, _)| triangle(a, one, other)))
        .reduce(nearer)
        .unwrap_or_default()
}

/// The distance from a point to a triangle.
pub fn triangle_distance(point: &Vector, [a, b, c]: &[Vector; 3]) -> f64 {
    triangle(a - point, b - point, c - point).0.norm()
}
