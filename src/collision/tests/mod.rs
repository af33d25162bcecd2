//! The screen against the exact test, the proof against samples, and both against geometry.

mod changes;
mod proofs;
pub(crate) mod random;
mod shapes;
mod verdicts;

use nalgebra::Vector3;

use super::{Checker, Scene};
use crate::robot::{Group, Joint, Link, Motion, Placed, Pose, Robot, Shape};

fn cube(width: f64) -> Shape {
    let size = Vector3::repeat(width);
    Shape::Box { size }
}

fn ball(radius: f64) -> Shape {
    Shape::Sphere { radius }
}

fn at(shape: Shape, place: [f64; 3]) -> Placed {
    shape.at(place.into())
}

/// The link `arm` on one joint.
fn one_joint(motion: Motion, shape: Placed) -> Group {
    let links = vec![Link::new("base", []), Link::new("arm", [shape])];
    Group::whole(&Robot::new(links, vec![Joint::new("joint", 0, motion)]).unwrap())
}

/// The link `arm`, which slides along z.
fn lift(shape: Shape) -> Group {
    let (lower, upper) = (-9.0, 9.0);
    one_joint(Motion::Prismatic { lower, upper }, shape.into())
}

/// The object `thing`.
fn scene(obstacle: Placed) -> Scene {
    let mut scene = Scene::default();
    scene
        .add("thing", vec![obstacle], Pose::identity())
        .unwrap();
    scene
}

fn named(checker: &Checker, state: &[f64]) -> String {
    let contacts = checker.contacts(state);
    assert_eq!(contacts.is_empty(), checker.is_free(state), "{contacts:?}");
    let contacts: Vec<_> = contacts.iter().map(ToString::to_string).collect();
    contacts.join("; ")
}
