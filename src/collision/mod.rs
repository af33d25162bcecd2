//! Collision checks for a robot in a scene, and proofs that a motion is free.
//!
//! A [`Checker`] screens eight states at once with spheres, in single precision, and decides what
//! those leave open on the true shapes. [`RobotSpace`] offers it to the planner.
//!
//! ```
//! use gls::collision::{Checker, Proof, Scene};
//! use gls::robot::{Group, Joint, Link, Motion, Pose, Robot, Shape};
//!
//! // A ball that swings a metre from a pivot, and a wire in its way.
//! let ball = Shape::Sphere { radius: 0.01 }.at(Pose::translation(1.0, 0.0, 0.0));
//! let links = vec![Link::new("pivot", []), Link::new("ball", [ball])];
//! let robot = Robot::new(links, vec![Joint::new("swing", 0, Motion::Continuous)])?;
//! let wire = Shape::Cylinder { radius: 0.001, length: 1.0 };
//! let mut scene = Scene::default();
//! scene.add("wire", vec![wire.into()], Pose::translation(1.0, 0.0, 0.0))?;
//!
//! let checker = Checker::new(&Group::whole(&robot), &scene)?;
//! assert_eq!(checker.contacts(&[0.0])[0].to_string(), "`ball` touches `wire`");
//! assert!(checker.are_free_between(&[-1.0], &[1.1], &[0.25, 0.5, 0.75]));
//! assert!(matches!(checker.prove(&[-1.0], &[1.1]), Proof::Blocked { .. }));
//! assert_eq!(checker.prove(&[0.1], &[1.1]), Proof::Free);
//! # Ok::<(), gls::Error>(())
//! ```

mod bodies;
mod changes;
mod checker;
mod contacts;
mod geometry;
mod levers;
mod obstacles;
mod padding;
mod proof;
mod scene;
mod screen;
mod simd;
mod space;
#[cfg(test)]
pub(crate) mod tests;

pub use crate::robot::Allowed;
pub use checker::Checker;
pub use contacts::{Contact, ContactKind};
pub use proof::Proof;
pub use scene::{Attachment, Object, Scene};
pub use space::RobotSpace;

type Vector = nalgebra::Vector3<f64>;

/// The nearest number in single precision.
#[inline]
#[expect(clippy::cast_possible_truncation, reason = "tolerances allow for it")]
fn single(value: f64) -> f32 {
    value as f32
}

/// An index as trees store it.
#[inline]
#[expect(
    clippy::cast_possible_truncation,
    reason = "`Solid::new` limits counts"
)]
fn compact(index: usize) -> u32 {
    index as u32
}
