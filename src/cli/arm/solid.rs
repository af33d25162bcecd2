//! One piece of a link or an obstacle, and whether two pieces touch.

use std::sync::Arc;

use anyhow::{Result, ensure};
use nalgebra::{Isometry3, Point3, Vector3};

use crate::cli::collision::Shape as Geometry;
use crate::cli::mesh::{Mesh, UpAxis};
use crate::format::arm::{Placed, Pose, Shape};

/// The most triangles in a robot, and in a scene.
const MAX_TRIANGLES: usize = 5_000_000;

/// A sphere, as a bounding volume.
#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: Point3<f64>,
    pub radius: f64,
}

impl Ball {
    /// A small ball that holds all the solids.
    pub fn around(solids: &[Solid]) -> Self {
        let corners = solids.iter().flat_map(|solid| {
            let Self { centre, radius } = solid.bound;
            [-radius, radius].map(|reach| centre + Vector3::repeat(reach))
        });
        let (centre, _) = box_around(corners);
        let reach = |solid: &Solid| (solid.bound.centre - centre).norm() + solid.bound.radius;
        Self {
            centre,
            radius: solids.iter().map(reach).fold(0.0, f64::max),
        }
    }

    #[inline]
    #[must_use]
    pub fn moved(&self, pose: &Pose) -> Self {
        Self {
            centre: pose * self.centre,
            radius: self.radius,
        }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.centre - other.centre).norm_squared() <= (self.radius + other.radius).powi(2)
    }
}

/// What fills a solid's box. A cylinder's axis is z.
#[derive(Clone)]
pub enum Form {
    Sphere,
    Box,
    Cylinder,
    Mesh(Arc<Mesh>),
}

/// A shape, placed in the frame of its owner.
#[derive(Clone)]
pub struct Solid {
    pub form: Form,
    /// The pose of the centre of the box that holds the shape.
    pub pose: Pose,
    /// Half the sides of that box.
    pub half: Vector3<f64>,
    pub bound: Ball,
    geometry: Arc<Geometry>,
}

impl Solid {
    /// Reads the shape's mesh file, if it has one, and adds to a running count of triangles.
    pub fn new(Placed { shape, pose }: &Placed, count: &mut usize) -> Result<Self> {
        let (form, half, radius, geometry) = match *shape {
            Shape::Sphere { radius } => (
                Form::Sphere,
                Vector3::repeat(radius),
                radius,
                Geometry::sphere(radius),
            ),
            Shape::Box { size } => (
                Form::Box,
                size / 2.0,
                size.norm() / 2.0,
                Geometry::cuboid(size.into()),
            ),
            Shape::Cylinder { radius, length } => (
                Form::Cylinder,
                Vector3::new(radius, radius, length / 2.0),
                radius.hypot(length / 2.0),
                Geometry::cylinder(radius, length),
            ),
            Shape::Mesh {
                ref vertices,
                ref triangles,
            } => {
                let mesh = Mesh {
                    vertices: vertices.clone(),
                    triangles: triangles.clone(),
                };
                return Self::mesh(mesh, &Vector3::repeat(1.0), pose, count);
            }
            Shape::MeshFile {
                ref path,
                ref scale,
            } => {
                return Self::mesh(Mesh::load(path, UpAxis::AsWritten)?, scale, pose, count);
            }
        };
        Ok(Self::from_parts(form, *pose, half, radius, geometry))
    }

    fn mesh(mut mesh: Mesh, scale: &Vector3<f64>, pose: &Pose, count: &mut usize) -> Result<Self> {
        *count += mesh.triangles.len();
        ensure!(
            *count <= MAX_TRIANGLES,
            "the meshes have more than {MAX_TRIANGLES} triangles in all"
        );
        let scaled = |vertex: [f64; 3]| Point3::from(scale.component_mul(&Vector3::from(vertex)));
        let (centre, half) = box_around(mesh.vertices.iter().copied().map(scaled));
        ensure!(half.norm().is_finite(), "the mesh has no finite size");
        let mut radius = 0.0_f64;
        for vertex in &mut mesh.vertices {
            let offset = scaled(*vertex) - centre;
            radius = radius.max(offset.norm());
            *vertex = offset.into();
        }
        let geometry = Geometry::mesh(&mesh)?;
        let pose = pose * Pose::from(centre);
        Ok(Self::from_parts(
            Form::Mesh(Arc::new(mesh)),
            pose,
            half,
            radius,
            geometry,
        ))
    }

    fn from_parts(form: Form, pose: Pose, half: Vector3<f64>, radius: f64, fcl: Geometry) -> Self {
        let bound = Ball {
            centre: pose.translation.vector.into(),
            radius,
        };
        Self {
            form,
            pose,
            half,
            bound,
            geometry: Arc::new(fcl),
        }
    }

    /// The same solid, in the frame in which its owner has this pose.
    #[must_use]
    pub fn moved(&self, pose: &Pose) -> Self {
        Self {
            pose: pose * self.pose,
            bound: self.bound.moved(pose),
            ..self.clone()
        }
    }

    /// Whether a ball touches this solid or, for a mesh, its box.
    #[inline]
    pub fn meets(&self, ball: &Ball) -> bool {
        let local = || {
            self.pose
                .rotation
                .matrix()
                .tr_mul(&(ball.centre - self.bound.centre))
        };
        let gaps = match self.form {
            Form::Sphere => return self.bound.meets(ball),
            Form::Box | Form::Mesh(_) => local().abs() - self.half,
            Form::Cylinder => {
                let at = local();
                Vector3::new(at.xy().norm() - self.half.x, 0.0, at.z.abs() - self.half.z)
            }
        };
        // Twice the gaps that are positive, without a branch.
        (gaps + gaps.abs()).norm_squared() <= (2.0 * ball.radius).powi(2)
    }

    /// Whether this solid touches another that [meets](Self::meets) its bounding ball. `owner`
    /// is the pose of this one's owner in the frame of the other's.
    pub fn touches(&self, owner: &Pose, other: &Self) -> bool {
        if matches!(self.form, Form::Sphere) && !matches!(other.form, Form::Mesh(_)) {
            // The ball was the whole test.
            return true;
        }
        let pose = owner * self.pose;
        let between = other.pose.inv_mul(&pose);
        !(face_parts(&other.half, &between, &self.half)
            || face_parts(&self.half, &between.inverse(), &other.half))
            && self.collides_in_fcl(&pose, other, &other.pose)
    }

    /// FCL's verdict on two solids with their centres at these poses.
    pub fn collides_in_fcl(&self, pose: &Pose, other: &Self, other_pose: &Pose) -> bool {
        let convert = |pose: &Pose| Isometry3::from_parts(pose.translation, pose.rotation.into());
        self.geometry
            .collides(&convert(pose), &other.geometry, &convert(other_pose))
    }
}

/// Whether a face of a box at the origin parts it from a box at `pose`.
fn face_parts(half: &Vector3<f64>, pose: &Pose, other_half: &Vector3<f64>) -> bool {
    let reach = half + pose.rotation.matrix().abs() * other_half;
    (pose.translation.vector.abs() - reach).max() > 0.0
}

/// The centre and the half sides of the upright box around some points.
pub fn box_around(points: impl Iterator<Item = Point3<f64>>) -> (Point3<f64>, Vector3<f64>) {
    let far = Point3::from(Vector3::repeat(f64::INFINITY));
    let (low, high) = points.fold((far, -far), |(low, high), at| (low.inf(&at), high.sup(&at)));
    (nalgebra::center(&low, &high), (high - low) / 2.0)
}
