//! Robots, scenes, meshes and point clouds from their files, with no C++.
//!
//! ```
//! use std::path::Path;
//!
//! use gls::collision::Checker;
//! use gls::load::Loader;
//!
//! let (loader, folder) = (Loader::default(), Path::new("examples/arm"));
//! let heron = loader.robot(&folder.join("heron.urdf"), Some(&folder.join("heron.srdf")))?;
//! let (scene, _posture) = loader.scene(&folder.join("shelf/scene1.yaml"), &heron)?;
//! let checker = Checker::new(&heron.group(Some("arm"))?, &scene)?;
//! assert!(checker.is_free(&[0.0; 6]));
//! assert!(loader.warnings().is_empty());
//! # Ok::<(), gls::Error>(())
//! ```

mod assemble;
mod loader;
#[cfg(test)]
mod tests;
mod touching;

pub use crate::format::arm::{Description, JointLimits, NamedState, Options};
#[cfg(any(feature = "cli", test))]
pub(crate) use assemble::assemble;
pub use assemble::include_obstacles;
pub use loader::Loader;
