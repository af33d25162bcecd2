//! Points and poses with a lane for each state.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};

use super::LANES;
use crate::collision::single;
use crate::robot::Pose;

/// A number in each lane, in memory.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Stored(pub [f32; LANES]);

impl Stored {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }
}

/// A bit for each lane.
#[inline(always)]
pub fn bits<S: Simd>(mask: mask32x8<S>) -> u8 {
    mask.to_bitmask().to_le_bytes()[0]
}

/// The lanes in which a squared distance is at most `limit`.
#[inline(always)]
pub fn within<S: Simd>(squared: f32x8<S>, limit: f32) -> u8 {
    bits(squared.simd_le(limit * limit))
}

/// The lanes in which a squared distance is less than `limit`, which may be negative.
#[inline(always)]
pub fn under<S: Simd>(squared: f32x8<S>, limit: f32) -> u8 {
    bits(squared.simd_lt(limit * limit.abs()))
}

/// A pose that is the same in every lane: its three axes, and then its origin.
pub type Fixed = [[f32; 3]; 4];

pub fn fixed(pose: &Pose) -> Fixed {
    let [x, y, z]: [[f64; 3]; 3] = pose.rotation.into_inner().into();
    [x, y, z, pose.translation.vector.into()].map(|column| column.map(single))
}

#[derive(Clone, Copy)]
pub struct Point<S: Simd> {
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub z: f32x8<S>,
}

impl<S: Simd> Point<S> {
    #[inline(always)]
    pub fn new(x: f32x8<S>, y: f32x8<S>, z: f32x8<S>) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub fn splat(simd: S, [x, y, z]: [f32; 3]) -> Self {
        Self::new(
            f32x8::splat(simd, x),
            f32x8::splat(simd, y),
            f32x8::splat(simd, z),
        )
    }

    #[inline(always)]
    pub fn load(simd: S, stored: &[Stored]) -> Self {
        Self::new(
            stored[0].load(simd),
            stored[1].load(simd),
            stored[2].load(simd),
        )
    }

    #[inline(always)]
    pub fn store(self) -> [Stored; 3] {
        [
            Stored(self.x.to_array()),
            Stored(self.y.to_array()),
            Stored(self.z.to_array()),
        ]
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }

    #[inline(always)]
    pub fn seen_from(self, [x, y, z]: [f32; 3]) -> Self {
        Self::new(self.x - x, self.y - y, self.z - z)
    }

    #[inline(always)]
    pub fn times(self, factor: f32x8<S>) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }

    /// `self * factor + sum`.
    #[inline(always)]
    pub fn times_plus(self, factor: f32x8<S>, sum: Self) -> Self {
        Self::new(
            self.x.mul_add(factor, sum.x),
            self.y.mul_add(factor, sum.y),
            self.z.mul_add(factor, sum.z),
        )
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x8<S> {
        self.x
            .mul_add(other.x, self.y.mul_add(other.y, self.z * other.z))
    }

    #[inline(always)]
    pub fn squared(self) -> f32x8<S> {
        self.dot(self)
    }

    /// How far this lies beyond each pair of faces of a box about the origin.
    #[inline(always)]
    pub fn beyond(self, [x, y, z]: [f32; 3]) -> Self {
        Self::new(
            (self.x.abs() - x).max(0.0),
            (self.y.abs() - y).max(0.0),
            (self.z.abs() - z).max(0.0),
        )
    }
}

#[derive(Clone, Copy)]
pub struct Frame<S: Simd> {
    pub axes: [Point<S>; 3],
    pub origin: Point<S>,
}

impl<S: Simd> Frame<S> {
    #[inline(always)]
    pub fn splat(simd: S, pose: &Fixed) -> Self {
        let [x, y, z, origin] = *pose;
        Self {
            axes: [
                Point::splat(simd, x),
                Point::splat(simd, y),
                Point::splat(simd, z),
            ],
            origin: Point::splat(simd, origin),
        }
    }

    #[inline(always)]
    pub fn load(simd: S, stored: &[Stored; 12]) -> Self {
        Self {
            axes: [
                Point::load(simd, stored),
                Point::load(simd, &stored[3..]),
                Point::load(simd, &stored[6..]),
            ],
            origin: Point::load(simd, &stored[9..]),
        }
    }

    #[inline(always)]
    pub fn store(&self, stored: &mut [Stored; 12]) {
        stored[..3].copy_from_slice(&self.axes[0].store());
        stored[3..6].copy_from_slice(&self.axes[1].store());
        stored[6..9].copy_from_slice(&self.axes[2].store());
        stored[9..].copy_from_slice(&self.origin.store());
    }

    /// A direction of this frame, in the frame that holds it.
    #[inline(always)]
    pub fn turn(&self, direction: Point<S>) -> Point<S> {
        let [x, y, z] = self.axes;
        z.times_plus(direction.z, y.times_plus(direction.y, x.times(direction.x)))
    }

    /// A point of this frame, in the frame that holds it.
    #[inline(always)]
    pub fn place(&self, point: [f32; 3]) -> Point<S> {
        let ([x, y, z], at) = (self.axes, Point::splat(self.origin.x.simd, point));
        z.times_plus(at.z, y.times_plus(at.y, x.times_plus(at.x, self.origin)))
    }

    #[inline(always)]
    fn turn_back(&self, direction: Point<S>) -> Point<S> {
        let [x, y, z] = self.axes;
        Point::new(x.dot(direction), y.dot(direction), z.dot(direction))
    }

    /// A point of the frame that holds this one, in this one.
    #[inline(always)]
    pub fn view(&self, point: Point<S>) -> Point<S> {
        self.turn_back(point.minus(self.origin))
    }

    /// Another frame, as this one sees it.
    #[inline(always)]
    pub fn view_frame(&self, other: &Self) -> Self {
        let [x, y, z] = other.axes;
        Self {
            axes: [self.turn_back(x), self.turn_back(y), self.turn_back(z)],
            origin: self.view(other.origin),
        }
    }
}
