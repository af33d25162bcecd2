//! Scaling and padding a shape, with the meaning that MoveIt gives them.

use std::sync::Arc;

use super::Vector;
use super::scene::Growth;
use crate::robot::{Mesh, Shape, Voxel};

impl Growth {
    pub(super) fn apply(self, shape: &Shape) -> Shape {
        if self == Self::NONE {
            return shape.clone();
        }
        let Self { scale, padding } = self;
        let half = |size: f64| size * scale + padding;
        let whole = |size: f64| size * scale + 2.0 * padding;
        let mut shape = shape.clone();
        match &mut shape {
            Shape::Sphere { radius } | Shape::Points { radius, .. } => *radius = half(*radius),
            Shape::Box { size } => *size = size.map(whole),
            Shape::Cylinder { radius, length } | Shape::Cone { radius, length } => {
                (*radius, *length) = (half(*radius), whole(*length));
            }
            Shape::Capsule { radius, length } => {
                (*radius, *length) = (half(*radius), *length * scale);
            }
            Shape::Mesh(mesh) | Shape::Surface(mesh) => self.inflate(Arc::make_mut(mesh)),
            Shape::Voxels(voxels) => {
                let grown = |voxel: &Voxel| Voxel {
                    size: whole(voxel.size),
                    ..*voxel
                };
                *voxels = voxels.iter().map(grown).collect();
            }
            Shape::Plane { .. } => {}
        }
        shape
    }

    fn inflate(self, mesh: &mut Mesh) {
        let vertices = mesh.vertices.iter().map(|&vertex| Vector::from(vertex));
        let mean = vertices.sum::<Vector>() / mesh.vertices.len() as f64;
        for vertex in &mut mesh.vertices {
            let offset = Vector::from(*vertex) - mean;
            let outwards = offset.try_normalize(1e-12).unwrap_or_default();
            *vertex = (mean + offset * self.scale + outwards * self.padding).into();
        }
    }
}
