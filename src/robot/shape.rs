//! The shapes of links and obstacles.

use std::sync::Arc;

use nalgebra::{IsometryMatrix3, Matrix3, Vector3};

use crate::error::{Error, Result, require};

/// The greatest length, coordinate or joint position that has a meaning.
pub(crate) const MAX_MAGNITUDE: f64 = 1e9;

/// A rotation and then a translation.
pub type Pose = IsometryMatrix3<f64>;

/// A shape about the origin, with z as its axis. A clone shares any triangles, points or voxels.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A solid ball.
    Sphere {
        /// Its radius.
        radius: f64,
    },
    /// A solid box.
    Box {
        /// Its whole sides.
        size: Vector3<f64>,
    },
    /// A solid cylinder.
    Cylinder {
        /// Its radius.
        radius: f64,
        /// From end to end.
        length: f64,
    },
    /// A solid cylinder with round ends.
    Capsule {
        /// Its radius.
        radius: f64,
        /// Between the centres of the ends.
        length: f64,
    },
    /// A solid cone, with its tip at half its length up the axis.
    Cone {
        /// The radius of its base.
        radius: f64,
        /// From base to tip.
        length: f64,
    },
    /// The points `p` with `normal · p + offset = 0`. It has no thickness, and only an obstacle
    /// can be one.
    Plane {
        /// Of any length but zero.
        normal: Vector3<f64>,
        /// The equation's constant.
        offset: f64,
    },
    /// Triangles. On a robot, what a closed part of them encloses is solid. In an obstacle they
    /// are a surface, so that a robot can be inside a room.
    Mesh(Arc<Mesh>),
    /// Triangles that are a surface even on a robot.
    Surface(Arc<Mesh>),
    /// A ball around each point of a cloud.
    Points {
        /// The centres.
        points: Arc<[[f64; 3]]>,
        /// The radius of each ball.
        radius: f64,
    },
    /// Solid cubes, such as the occupied cells of an octomap.
    Voxels(Arc<[Voxel]>),
}

/// Triangles that may share their corners.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// The corners.
    pub vertices: Vec<[f64; 3]>,
    /// Three indices of `vertices` each.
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

/// A cube whose sides run along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Voxel {
    /// Its centre.
    pub centre: [f64; 3],
    /// Its whole side.
    pub size: f64,
}

/// A shape in the frame of its owner.
#[derive(Clone, Debug, PartialEq)]
pub struct Placed {
    /// The shape.
    pub shape: Shape,
    /// Where its origin and axes are.
    pub pose: Pose,
}

impl From<Shape> for Placed {
    fn from(shape: Shape) -> Self {
        let pose = Pose::identity();
        Self { shape, pose }
    }
}

impl Shape {
    /// This shape at a pose.
    #[must_use]
    pub fn at(self, pose: Pose) -> Placed {
        Placed { shape: self, pose }
    }

    fn check(&self) -> Result<()> {
        match self {
            Self::Sphere { radius } => check_sizes(&[*radius]),
            Self::Box { size } => check_sizes(size.as_slice()),
            Self::Cylinder { radius, length }
            | Self::Capsule { radius, length }
            | Self::Cone { radius, length } => check_sizes(&[*radius, *length]),
            Self::Plane { normal, offset } => {
                check_coordinates(normal.as_slice())?;
                require!(normal.norm() > 0.0, "a plane's normal is zero");
                check_coordinates(&[offset / normal.norm()])
            }
            Self::Mesh(mesh) | Self::Surface(mesh) => {
                let count = mesh.vertices.len();
                let last = mesh.triangles.as_flattened().iter().max();
                require!(last.is_some(), "a mesh has no triangles");
                require!(
                    last.is_some_and(|&last| (last as usize) < count),
                    "a triangle names a vertex beyond the mesh's {count}"
                );
                check_coordinates(mesh.vertices.as_flattened())
            }
            Self::Points { points, radius } => {
                check_sizes(&[*radius])?;
                check_coordinates(points.as_flattened())
            }
            Self::Voxels(voxels) => voxels.iter().try_for_each(|voxel| {
                check_sizes(&[voxel.size])?;
                check_coordinates(&voxel.centre)
            }),
        }
    }
}

/// Refuses shapes that have no meaning, in the name of their owner.
pub(crate) fn check_shapes(owner: &str, shapes: &[Placed]) -> Result<()> {
    shapes.iter().try_for_each(|Placed { shape, pose }| {
        shape.check().map_err(|cause| blame(owner, &cause))?;
        check_pose(owner, pose)
    })
}

/// Refuses shapes that cannot move with a robot.
pub(crate) fn check_bounded(owner: &str, shapes: &[Placed]) -> Result<()> {
    let is_plane = |placed: &Placed| matches!(placed.shape, Shape::Plane { .. });
    require!(
        !shapes.iter().any(is_plane),
        "`{owner}`: a plane cannot be part of a robot"
    );
    Ok(())
}

pub(crate) fn check_pose(owner: &str, pose: &Pose) -> Result<()> {
    let axes = pose.rotation.matrix();
    require!(
        (axes.tr_mul(axes) - Matrix3::identity()).norm() < 1e-7,
        "`{owner}`: the matrix of a pose is not a rotation"
    );
    check_coordinates(pose.translation.vector.as_slice()).map_err(|cause| blame(owner, &cause))
}

fn blame(owner: &str, cause: &Error) -> Error {
    Error::Invalid(format!("`{owner}`: {cause}"))
}

pub(crate) fn check_coordinates(values: &[f64]) -> Result<()> {
    for value in values {
        require!(
            value.abs() <= MAX_MAGNITUDE,
            "{value:e} is not a number within {MAX_MAGNITUDE:e} of zero"
        );
    }
    Ok(())
}

fn check_sizes(sizes: &[f64]) -> Result<()> {
    check_coordinates(sizes)?;
    for &size in sizes {
        require!(size >= 0.0, "a size is negative: {size}");
    }
    Ok(())
}
