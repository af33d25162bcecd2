//! Robots: links with shapes, joints, the group that a plan moves, and its kinematics.
//!
//! ```
//! use gls::robot::{Group, Joint, Link, Motion, Pose, Robot};
//!
//! // A hand one metre out on a turntable.
//! let links = ["base", "table", "hand"].map(|name| Link::new(name, []));
//! let turn = Joint::new("turn", 0, Motion::Continuous);
//! let arm = Joint {
//!     origin: Pose::translation(1.0, 0.0, 0.0),
//!     ..Joint::new("arm", 1, Motion::Fixed)
//! };
//! let group = Group::whole(&Robot::new(links.into(), vec![turn, arm])?);
//! let hand = group.link_pose(&[std::f64::consts::FRAC_PI_2], 2);
//! assert!((hand.translation.y - 1.0).abs() < 1e-12);
//! # Ok::<(), gls::Error>(())
//! ```

mod allowed;
pub(crate) mod chain;
mod constraint;
mod group;
mod inverse;
pub(crate) mod joint_space;
mod model;
mod request;
pub(crate) mod shape;
#[cfg(test)]
mod tests;
mod timing;

pub use allowed::Allowed;
pub use constraint::{
    Constraints, JointConstraint, OrientationConstraint, Parameterization, PositionConstraint,
};
pub use group::Group;
pub use joint_space::{Coordinate, JointSpace, wrap};
pub use model::{Joint, Link, Mimic, Motion, Posture, Robot};
pub use request::{Goal, MotionRequest};
pub use shape::{Mesh, Placed, Pose, Shape, Voxel};
pub use timing::{RateLimit, Trajectory, TrajectoryPoint};
