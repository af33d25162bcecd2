//! Triangle meshes: STL, OBJ, COLLADA, PLY and glTF.

pub mod collada;
mod faces;
pub mod gltf;
pub mod obj;
pub mod ply;
#[cfg(feature = "cli")]
pub mod prepare;
pub mod stl;

pub use faces::{MAX_BYTES, MAX_COUNT, Rooted, transform, welded};
