//! The files of a robot's problem: URDF or xacro, SRDF, and MoveIt's scenes and requests.

mod allowed;
mod attached;
mod description;
mod geometry;
mod limits;
mod object;
mod package;
#[cfg_attr(
    not(feature = "cli"),
    expect(dead_code, reason = "only the program reads requests")
)]
mod request;
mod resource;
mod scene;
mod scene_text;
mod source;
mod srdf;
mod state;
mod tags;
#[cfg(test)]
mod tests;
mod urdf;
mod world;
pub mod xacro;
mod yaml;

pub use description::Description;
pub use limits::JointLimits;
#[cfg(feature = "cli")]
pub use request::Target;
#[cfg(any(feature = "cli", test))]
pub use request::{Request, Words};
pub use resource::whole_file;
pub use scene::Scene;
pub use source::{Options, Source};
pub use srdf::NamedState;
pub use state::RobotState;
#[cfg(feature = "cli")]
pub use yaml::Node;

type Result<T> = std::result::Result<T, super::Error>;
