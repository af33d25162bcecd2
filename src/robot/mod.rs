//! A robot's links, joints and shapes, and its forward kinematics. Nothing here reads a file.

mod kinematics;
mod model;
mod shape;
mod state;

pub use kinematics::{Frames, Kinematics, Mount};
pub use model::{Joint, Limits, Link, Mimic, Motion, Robot, wrap};
pub use shape::{Mesh, Placed, Pose, Shape};
pub use state::RobotState;
