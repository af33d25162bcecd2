//! Collision tests between solids and meshes, by FCL.

use std::any::Any;
use std::sync::Arc;

use cxx::UniquePtr;
use nalgebra::{Isometry3, Vector3};

use super::ffi;
use crate::collision::{Form, NarrowPhase};
use crate::error::{Error, Result, require};
use crate::robot::{Mesh, Pose};

/// A solid centred on its origin, or the surface of a mesh.
pub struct Shape(UniquePtr<ffi::Shape>);

impl Shape {
    /// The triangles of `mesh`, in a tree of OBBRSS volumes. What they enclose is not solid.
    pub fn mesh(mesh: &Mesh) -> Result<Self> {
        let corners = mesh.triangles.as_flattened();
        let known = |&corner| (corner as usize) < mesh.vertices.len();
        require!(!corners.is_empty(), "the mesh has no triangles");
        require!(corners.iter().all(known), "the mesh lacks a vertex");
        let mesh = ffi::makeMesh(mesh.vertices.as_flattened(), corners);
        mesh.map(Self).map_err(|it| Error::Invalid(it.to_string()))
    }

    /// The exact test of a solid with these half sides.
    pub fn of(form: &Form, half: &Vector3<f64>) -> Result<Arc<dyn NarrowPhase>> {
        Ok(Arc::new(match form {
            Form::Sphere => Self(ffi::makeSphere(half.x)),
            Form::Box => Self(ffi::makeBox(2.0 * half.x, 2.0 * half.y, 2.0 * half.z)),
            Form::Cylinder => Self(ffi::makeCylinder(half.x, 2.0 * half.z)),
            Form::Mesh(mesh) => Self::mesh(mesh)?,
        }))
    }

    pub fn collides(&self, at: &Isometry3<f64>, other: &Self, other_at: &Isometry3<f64>) -> bool {
        self.0.collides(&pose(at), &other.0, &pose(other_at))
    }

    /// The least distance between the two shapes; zero or less if they collide.
    pub fn distance(&self, at: &Isometry3<f64>, other: &Self, other_at: &Isometry3<f64>) -> f64 {
        self.0.distance(&pose(at), &other.0, &pose(other_at))
    }
}

impl NarrowPhase for Shape {
    fn collides(&self, at: &Pose, other: &dyn NarrowPhase, other_at: &Pose) -> bool {
        let convert = |pose: &Pose| Isometry3::from_parts(pose.translation, pose.rotation.into());
        let other = (other as &dyn Any).downcast_ref();
        other.is_none_or(|other| self.collides(&convert(at), other, &convert(other_at)))
    }
}

fn pose(isometry: &Isometry3<f64>) -> ffi::Pose {
    ffi::Pose {
        position: isometry.translation.vector.into(),
        rotation: isometry.rotation.coords.into(),
    }
}
