//! Collision tests between solids and meshes, by FCL.

use anyhow::{Result, ensure};
use cxx::UniquePtr;
use nalgebra::Isometry3;

use super::mesh::Mesh;
use crate::bridge::tool::ffi;

/// A solid centred on its origin, or the surface of a mesh.
pub struct Shape(UniquePtr<ffi::Shape>);

impl Shape {
    /// The triangles of `mesh`, in a tree of OBBRSS volumes. What they enclose is not solid.
    pub fn mesh(mesh: &Mesh) -> Result<Self> {
        let corners = mesh.triangles.as_flattened();
        let known = |&corner| (corner as usize) < mesh.vertices.len();
        ensure!(!corners.is_empty(), "the mesh has no triangles");
        ensure!(corners.iter().all(known), "the mesh lacks a vertex");
        Ok(Self(ffi::makeMesh(mesh.vertices.as_flattened(), corners)?))
    }

    /// A box with these sides.
    pub fn cuboid([x, y, z]: [f64; 3]) -> Self {
        Self(ffi::makeBox(x, y, z))
    }

    pub fn sphere(radius: f64) -> Self {
        Self(ffi::makeSphere(radius))
    }

    /// A cylinder along the z axis.
    pub fn cylinder(radius: f64, length: f64) -> Self {
        Self(ffi::makeCylinder(radius, length))
    }

    pub fn collides(&self, at: &Isometry3<f64>, other: &Self, other_at: &Isometry3<f64>) -> bool {
        self.0.collides(&pose(at), &other.0, &pose(other_at))
    }

    /// The least distance between the two shapes; zero or less if they collide.
    pub fn distance(&self, at: &Isometry3<f64>, other: &Self, other_at: &Isometry3<f64>) -> f64 {
        self.0.distance(&pose(at), &other.0, &pose(other_at))
    }
}

fn pose(isometry: &Isometry3<f64>) -> ffi::Pose {
    ffi::Pose {
        position: isometry.translation.vector.into(),
        rotation: isometry.rotation.coords.into(),
    }
}
