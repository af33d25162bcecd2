//! The shapes that a screen tests.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::ROUNDING;
use super::lanes::{Fixed, Point, Stored, bits, fixed};
use crate::collision::geometry::bvh::Ball;
use crate::collision::geometry::convex::Convex;
use crate::collision::geometry::distance::Relative;
use crate::collision::geometry::facet::Facet;
use crate::collision::geometry::solid::{Pieces, Solid};
use crate::collision::{compact, single};
use crate::robot::Pose;

/// A [`Ball`] of a part, on the frame of its body.
#[derive(Clone, Copy)]
pub struct Sphere {
    pub centre: [f32; 3],
    pub outer: f32,
    pub inner: f32,
    pub part: u32,
    first: u32,
    pub count: u32,
}

impl Sphere {
    pub fn new(ball: &Ball, part: usize) -> Self {
        Self {
            centre: ball.centre.map(single).into(),
            outer: single(ball.outer),
            inner: single(ball.inner),
            part: compact(part),
            first: compact(ball.children.start),
            count: compact(ball.children.len()),
        }
    }

    #[inline(always)]
    pub fn children(&self) -> std::ops::Range<usize> {
        self.first as usize..self.first as usize + self.count as usize
    }
}

/// An obstacle in single precision: a box that is swept by a disc about z, and then rounded.
pub struct Target {
    pub pose: Fixed,
    half: [f32; 3],
    disc: f32,
    pub rounding: f32,
    /// Whether that is the shape itself, and not just around it.
    pub exact: bool,
    /// More than the error in its position.
    pub tolerance: f32,
}

impl Target {
    pub fn new(solid: &Solid, pose: &Pose) -> Self {
        let (half, disc) = match solid.pieces {
            Pieces::One(Convex::Cylinder { radius, half } | Convex::Cone { radius, half }) => {
                ([0.0, 0.0, single(half)], single(radius))
            }
            _ => (solid.nodes[0].half, 0.0),
        };
        Self {
            pose: fixed(pose),
            half,
            disc,
            rounding: single(solid.rounding),
            exact: !matches!(solid.pieces, Pieces::One(Convex::Cone { .. })),
            tolerance: single(ROUNDING * (pose.translation.vector.norm() + solid.reach())),
        }
    }

    /// The squared distance from a point of the obstacle's frame, before rounding.
    #[inline(always)]
    pub fn squared<S: Simd>(&self, point: Point<S>) -> f32x8<S> {
        let gap = point.beyond(self.half);
        if self.disc > 0.0 {
            let across = (gap.x.mul_add(gap.x, gap.y * gap.y).sqrt() - self.disc).max(0.0);
            across.mul_add(across, gap.z * gap.z)
        } else {
            gap.squared()
        }
    }
}

/// The upright boxes around eight obstacles, one to a lane.
#[derive(Clone, Default)]
pub struct Boxes {
    centre: [Stored; 3],
    half: [Stored; 3],
}

impl Boxes {
    pub fn set(&mut self, lane: usize, solid: &Solid, pose: &Pose, target: &Target) {
        let (centre, half) = Relative::new(*pose).forward(&solid.nodes[0]);
        for axis in 0..3 {
            self.centre[axis].0[lane] = single(centre[axis]);
            self.half[axis].0[lane] = single(half[axis] + solid.rounding) + target.tolerance;
        }
    }

    /// The boxes that meet another, which is the same in every lane.
    #[inline(always)]
    pub fn meeting<S: Simd>(&self, simd: S, centre: Point<S>, half: Point<S>) -> u8 {
        let offset = Point::load(simd, &self.centre).minus(centre);
        let reach = Point::load(simd, &self.half);
        let gaps = Point::new(offset.x.abs(), offset.y.abs(), offset.z.abs());
        let gaps = gaps.minus(reach).minus(half);
        bits(gaps.x.max(gaps.y).max(gaps.z).simd_le(0.0))
    }
}

/// A lower bound on the squared distance from a point to a triangle, and the lanes in which it is
/// exact.
#[inline(always)]
pub fn facet_squared<S: Simd>(facet: &Facet, point: Point<S>, tolerance: f32) -> (f32x8<S>, u8) {
    let [own, p, q, r] = &facet.0;
    let above = height(own, point);
    let beside = height(p, point).max(height(q, point)).max(height(r, point));
    let outside = beside.max(0.0);
    let squared = above.mul_add(above, outside * outside);
    (squared, bits(beside.simd_lt(-tolerance)))
}

#[inline(always)]
fn height<S: Simd>(&[x, y, z, offset]: &[f32; 4], point: Point<S>) -> f32x8<S> {
    point
        .x
        .mul_add(x, point.y.mul_add(y, point.z.mul_add(z, offset)))
}
