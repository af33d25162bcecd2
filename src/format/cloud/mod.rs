//! What sensors saw: point clouds and octomaps.

pub mod octomap;
pub mod pcd;
