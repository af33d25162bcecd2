//! Queries for a robot: goals that are states, poses or ranges, and constraints along the way.
//!
//! ```
//! use gls::collision::{Checker, RobotSpace, Scene};
//! use gls::motion::{ConstrainedSpace, Goal, Goals, MotionQuery, MotionRequest};
//! use gls::planner::Planner;
//! use gls::robot::{Constraints, Group, Joint, Link, Motion, Pose, RateLimit, Robot};
//!
//! // An arm of two links, each a metre long, whose hand must come to (1, 1).
//! let links = ["base", "upper", "fore", "hand"].map(|name| Link::new(name, []));
//! let out = |joint| Joint { origin: Pose::translation(1.0, 0.0, 0.0), ..joint };
//! let joints = vec![
//!     Joint::new("shoulder", 0, Motion::Continuous),
//!     out(Joint::new("elbow", 1, Motion::Continuous)),
//!     out(Joint::new("wrist", 2, Motion::Fixed)),
//! ];
//! let group = Group::whole(&Robot::new(links.into(), joints)?);
//! let request = MotionRequest {
//!     start: vec![0.0, 0.5],
//!     goals: vec![Goal::Region(Constraints::position(3, [1.0, 1.0, 0.0].into()))],
//!     path: Constraints::default(),
//! };
//!
//! let checker = Checker::new(&group, &Scene::default())?;
//! let goals = Goals::new(&checker, &request, 1)?;
//! let space = ConstrainedSpace::new(RobotSpace::new(checker), request.path)?;
//! let mut planner = Planner::new(space);
//! MotionQuery::new(request.start, goals).solve(&mut planner)?;
//!
//! let path = planner.path().expect("nothing is in the way").to_vec();
//! let hand = group.link_pose(&path[path.len() - 1], 3).translation;
//! assert!((hand.x - 1.0).hypot(hand.y - 1.0) < 1e-4);
//! let trajectory = planner.space_mut().trajectory(&path, &[RateLimit::DEFAULT; 2])?;
//! assert!(trajectory.duration() > 1.0);
//! # Ok::<(), gls::Error>(())
//! ```

mod goals;
mod query;
mod refusal;
mod space;
#[cfg(test)]
mod tests;

pub use crate::robot::{Goal, MotionRequest};
pub use goals::Goals;
#[cfg(feature = "cli")]
pub(crate) use query::EXACT_SHARE;
pub use query::MotionQuery;
pub use refusal::Refusal;
pub use space::ConstrainedSpace;
