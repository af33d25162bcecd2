//! Whether a robot touches its scene or itself. A [`World`] checks states, and a [`JointSpace`]
//! offers it to the planner as a [`Space`](crate::space::Space).

mod solid;
mod space;
mod world;

pub use solid::{Ball, Form, NarrowPhase, Solid, box_around};
pub use space::{Checker, JointSpace};
pub use world::{Body, Contact, Obstacle, World};
