//! The distance between two solids, and whether one lies inside the other.

use nalgebra::Matrix3;

use super::bvh::{Node, outside};
use super::convex::place;
use super::gjk::Interest;
use super::oriented::Oriented;
use super::solid::Solid;
use crate::collision::Vector;
use crate::robot::Pose;

/// A pose, made ready to move many boxes.
#[derive(Clone, Copy)]
pub struct Relative {
    pub pose: Pose,
    absolute: Matrix3<f64>,
}

impl Relative {
    #[inline]
    pub fn new(pose: Pose) -> Self {
        let absolute = pose.rotation.matrix().abs();
        Self { pose, absolute }
    }

    /// The centre and half sides of the upright box around a box at this pose.
    #[inline]
    pub fn forward(&self, node: &Node) -> (Vector, Vector) {
        (
            place(&self.pose, &node.centre()),
            self.absolute * node.half(),
        )
    }

    /// The same for the inverse pose.
    #[inline]
    pub fn backward(&self, node: &Node) -> (Vector, Vector) {
        let offset = node.centre() - self.pose.translation.vector;
        let centre = self.pose.rotation.matrix().tr_mul(&offset);
        (centre, self.absolute.tr_mul(&node.half()))
    }

    /// Whether the faces of two boxes show them to be more than `limit` apart.
    #[inline]
    fn parts(&self, one: &Node, other: &Node, limit: f64) -> bool {
        let gap = |(centre, half): (Vector, Vector), node: &Node| {
            outside(&((centre - node.centre()).abs() - half - node.half()))
        };
        gap(self.forward(one), other) > limit * limit
            || gap(self.backward(other), one) > limit * limit
    }
}

/// A lower bound on the distance between the pieces of two solids, tight within `interest`; it is
/// infinite if the distance is above that. `pose` is that of `one` in the frame of `other`.
pub fn distance(one: &Solid, pose: &Pose, other: &Solid, interest: Interest) -> f64 {
    let rounding = one.rounding + other.rounding;
    let mut descent = Descent {
        one,
        other,
        relative: Relative::new(*pose),
        interest: Interest {
            low: interest.low + rounding,
            high: interest.high + rounding,
        },
        least: f64::INFINITY,
    };
    descent.visit(&one.nodes[0], &other.nodes[0]);
    descent.least - rounding
}

/// Whether the pieces of two solids come within `limit` of each other.
pub fn within(one: &Solid, pose: &Pose, other: &Solid, limit: f64) -> bool {
    let (low, high) = (limit, limit);
    distance(one, pose, other, Interest { low, high }).is_finite()
}

struct Descent<'a> {
    one: &'a Solid,
    other: &'a Solid,
    relative: Relative,
    interest: Interest,
    least: f64,
}

impl Descent<'_> {
    /// Returns whether the answer is known.
    fn visit(&mut self, a: &Node, b: &Node) -> bool {
        let (limit, nodes) = (
            self.interest.high,
            [(a, &*self.one.oriented), (b, &self.other.oriented)],
        );
        if self.relative.parts(a, b, limit) || Oriented::parts(nodes, [&self.relative.pose], limit)
        {
            return false;
        }
        match Opening::of(a, b) {
            Opening::First(children) => {
                let near = self.relative.backward(b).0;
                let [x, y] = nearest_first(children.map(|at| &self.one.nodes[at]), &near);
                self.visit(x, b) || self.visit(y, b)
            }
            Opening::Second(children) => {
                let near = self.relative.forward(a).0;
                let [x, y] = nearest_first(children.map(|at| &self.other.nodes[at]), &near);
                self.visit(a, x) || self.visit(a, y)
            }
            Opening::Neither => self.measure(a, b),
        }
    }

    fn measure(&mut self, a: &Node, b: &Node) -> bool {
        for one in a.pieces().map(|at| self.one.piece(at)) {
            for other in b.pieces().map(|at| self.other.piece(at)) {
                let gap = one.distance([&self.relative.pose], &other, self.interest);
                if gap <= self.interest.high {
                    (self.least, self.interest.high) = (gap, gap);
                    if gap <= self.interest.low {
                        return true;
                    }
                }
            }
        }
        false
    }
}

/// Which of two nodes to open: the larger of those that have children.
pub enum Opening {
    First([usize; 2]),
    Second([usize; 2]),
    Neither,
}

impl Opening {
    #[inline]
    pub fn of(a: &Node, b: &Node) -> Self {
        match (a.children(), b.children()) {
            (Some(children), other) if other.is_none() || a.size() > b.size() => {
                Self::First(children)
            }
            (_, Some(children)) => Self::Second(children),
            _ => Self::Neither,
        }
    }
}

#[inline]
fn nearest_first<'a>([a, b]: [&'a Node; 2], point: &Vector) -> [&'a Node; 2] {
    let distance = |node: &Node| (node.centre() - point).norm_squared();
    if distance(a) <= distance(b) {
        [a, b]
    } else {
        [b, a]
    }
}

/// Whether a closed mesh holds a whole part of another solid, given that their pieces do not meet.
/// `pose` is that of `outer` in the frame of `inner`.
pub fn encloses(outer: &Solid, pose: &Pose, inner: &Solid) -> bool {
    fn search(outer: &Solid, relative: &Relative, inner: &Solid, node: &Node) -> bool {
        if relative.parts(&outer.nodes[0], node, 0.0) {
            return false;
        }
        if let Some(children) = node.children() {
            return (children.iter()).any(|&at| search(outer, relative, inner, &inner.nodes[at]));
        }
        let points = node.pieces().map(|at| inner.piece(at).centre().into());
        (points.map(|point| relative.pose.inverse_transform_point(&point)))
            .any(|point| outer.encloses(&point.coords))
    }

    let inner = inner.witnesses.as_deref().unwrap_or(inner);
    outer.closed && search(outer, &Relative::new(*pose), inner, &inner.nodes[0])
}
