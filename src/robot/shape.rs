//! Shapes and their poses.

use std::path::PathBuf;

use nalgebra::{IsometryMatrix3, Vector3};

/// A rotation and a translation.
pub type Pose = IsometryMatrix3<f64>;

/// A shape about the origin, in metres.
#[derive(Debug, Clone, PartialEq)]
#[expect(missing_docs, reason = "the names are URDF's")]
pub enum Shape {
    Sphere {
        radius: f64,
    },
    Box {
        size: Vector3<f64>,
    },
    /// Its axis is z.
    Cylinder {
        radius: f64,
        length: f64,
    },
    /// A surface: what it encloses is not solid.
    Mesh(Mesh),
    /// A mesh that is yet to be read.
    MeshFile {
        path: PathBuf,
        scale: Vector3<f64>,
    },
}

/// A shape in the frame of its owner.
#[derive(Debug, Clone, PartialEq)]
pub struct Placed {
    /// What is placed.
    pub shape: Shape,
    /// Where its origin is.
    pub pose: Pose,
}

/// Triangles in one frame.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    /// Some may belong to no triangle.
    pub vertices: Vec<[f64; 3]>,
    /// Indices into the vertices.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// The corners of each triangle.
    pub fn faces(&self) -> impl Iterator<Item = [[f64; 3]; 3]> {
        let triangles = self.triangles.iter();
        triangles.map(|corners| corners.map(|corner| self.vertices[corner as usize]))
    }

    /// The least and the greatest coordinate along `axis`.
    #[must_use]
    pub fn span(&self, axis: usize) -> (f64, f64) {
        let values = || self.vertices.iter().map(|vertex| vertex[axis]);
        let least = values().fold(f64::INFINITY, f64::min);
        (least, values().fold(f64::NEG_INFINITY, f64::max))
    }
}
