//! The files of an arm's problem: URDF, SRDF, and a scene and a request in MoveIt's YAML.

mod allowed;
mod geometry;
mod request;
mod scene;
mod source;
mod srdf;
mod state;
mod tags;
#[cfg(test)]
mod tests;
mod urdf;
mod yaml;

pub use geometry::{Collision, Geometry};
pub use request::Request;
pub use scene::Scene;
pub use source::Source;
pub use srdf::Srdf;
pub use urdf::Urdf;

type Result<T> = std::result::Result<T, super::Error>;
