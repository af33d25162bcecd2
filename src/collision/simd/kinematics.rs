//! Forward kinematics in lanes.

use std::f64::consts::TAU;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::LANES;
use super::lanes::{Fixed, Frame, Point, Stored, fixed};
use crate::collision::single;
use crate::robot::Pose;
use crate::robot::chain::{Action, Chain, Step};

/// The steps of a chain, each with its mount in single precision.
pub struct Program {
    steps: Vec<(Step, Fixed)>,
    world: Fixed,
}

impl Program {
    pub fn new(chain: &Chain) -> Self {
        let steps = chain.steps.iter();
        Self {
            steps: steps.map(|step| (*step, fixed(&step.mount.pose))).collect(),
            world: fixed(&Pose::identity()),
        }
    }

    #[inline(always)]
    pub fn place<S: Simd>(&self, simd: S, reals: &[[f64; LANES]], frames: &mut Vec<[Stored; 12]>) {
        frames.resize(self.steps.len() + 1, Default::default());
        Frame::splat(simd, &self.world).store(&mut frames[0]);
        for (index, (step, mount)) in self.steps.iter().enumerate() {
            let carrier = Frame::load(simd, &frames[step.mount.frame]);
            let mut frame = Frame {
                axes: [
                    carrier.turn(Point::splat(simd, mount[0])),
                    carrier.turn(Point::splat(simd, mount[1])),
                    carrier.turn(Point::splat(simd, mount[2])),
                ],
                origin: carrier.place(mount[3]),
            };
            let [x, y, z] = frame.axes;
            let mut amounts = reals[step.real];
            for amount in &mut amounts {
                *amount = step.amount(*amount);
            }
            match step.action {
                Action::Slide(axis) => {
                    let along = match axis {
                        0 => x,
                        1 => y,
                        _ => z,
                    };
                    frame.origin = along.times_plus(narrow(simd, &amounts), frame.origin);
                }
                Action::Turn => {
                    let (sin, cos) = sin_cos(simd, amounts);
                    frame.axes[0] = x.times_plus(cos, y.times(sin));
                    frame.axes[1] = y.times_plus(cos, x.times(-sin));
                }
                Action::Rotate => {
                    let [x, y, z] = rotation(simd, &reals[step.real..]);
                    frame.axes = [frame.turn(x), frame.turn(y), frame.turn(z)];
                }
            }
            frame.store(&mut frames[index + 1]);
        }
    }
}

#[inline(always)]
fn narrow<S: Simd>(simd: S, values: &[f64; LANES]) -> f32x8<S> {
    let mut narrowed = [0.0; LANES];
    for (narrowed, &value) in narrowed.iter_mut().zip(values) {
        *narrowed = single(value);
    }
    f32x8::load_array(simd, narrowed)
}

/// The axes of the rotation by a unit quaternion.
#[inline(always)]
fn rotation<S: Simd>(simd: S, reals: &[[f64; LANES]]) -> [Point<S>; 3] {
    let (x, y) = (narrow(simd, &reals[0]), narrow(simd, &reals[1]));
    let (z, w) = (narrow(simd, &reals[2]), narrow(simd, &reals[3]));
    let (rest, two) = (w * w - 0.5, f32x8::splat(simd, 2.0));
    [
        Point::new(x * x + rest, x * y + z * w, x * z - y * w).times(two),
        Point::new(x * y - z * w, y * y + rest, y * z + x * w).times(two),
        Point::new(x * z + y * w, y * z - x * w, z * z + rest).times(two),
    ]
}

/// Sines and cosines to within 4e-7. Whole turns are taken off in double precision.
#[inline(always)]
fn sin_cos<S: Simd>(simd: S, mut angles: [f64; LANES]) -> (f32x8<S>, f32x8<S>) {
    /// Adding this and taking it away rounds a number to a whole one.
    const ROUNDER: f64 = 1.5 / f64::EPSILON;

    for angle in &mut angles {
        *angle -= (*angle * TAU.recip() + ROUNDER - ROUNDER) * TAU;
    }
    let angle = narrow(simd, &angles);
    let complement = -(angle.abs() - std::f32::consts::FRAC_PI_2);
    let folded = -(complement.abs() - std::f32::consts::FRAC_PI_2);
    (sine(folded.copysign(angle)), sine(complement))
}

/// Taylor's series, which at a quarter turn is off by 6e-8.
#[inline(always)]
fn sine<S: Simd>(angle: f32x8<S>) -> f32x8<S> {
    let square = angle * angle;
    let mut sum = square.mul_add(-1.0 / 39_916_800.0, 1.0 / 362_880.0);
    sum = sum.mul_add(square, -1.0 / 5040.0);
    sum = sum.mul_add(square, 1.0 / 120.0);
    sum = sum.mul_add(square, -1.0 / 6.0);
    (sum * square).mul_add(angle, angle)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch, prelude::*};

    #[test]
    fn sines_and_cosines_are_as_close_as_the_tolerance_assumes() {
        for index in -200_000..200_000 {
            let near = f64::from(index) * 1.7e-5;
            let angles = [1.0, 1.3, 2.1, 3.3, 10.0, 1e3, 1e6, 2e8].map(|factor| near * factor);
            let (sines, cosines) = dispatch!(Level::new(), simd => {
                let (sines, cosines) = super::sin_cos(simd, angles);
                (sines.to_array(), cosines.to_array())
            });
            for ((angle, sin), cos) in angles.into_iter().zip(sines).zip(cosines) {
                assert!((f64::from(sin) - angle.sin()).abs() < 4e-7, "{angle}");
                assert!((f64::from(cos) - angle.cos()).abs() < 4e-7, "{angle}");
            }
        }
    }
}
