//! One piece of a link or an obstacle, and whether two pieces touch.

use std::any::Any;
use std::sync::Arc;

use nalgebra::{Point3, Vector3};

use crate::error::{Error, Result, require};
use crate::robot::{Mesh, Placed, Pose, Shape};

/// The exact test of a shape, for the pairs that bounding volumes do not settle.
pub trait NarrowPhase: Any + Send + Sync {
    /// Whether this shape touches another of the same type, with their centres at these poses.
    fn collides(&self, at: &Pose, other: &dyn NarrowPhase, other_at: &Pose) -> bool;
}

/// A sphere, as a bounding volume.
#[derive(Clone, Copy)]
pub struct Ball {
    /// Its centre.
    pub centre: Point3<f64>,
    /// Its radius.
    pub radius: f64,
}

impl Ball {
    /// A small ball that holds all the solids.
    #[must_use]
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

    /// The same ball, in the frame in which its owner has this pose.
    #[inline]
    #[must_use]
    pub fn moved(&self, pose: &Pose) -> Self {
        Self {
            centre: pose * self.centre,
            radius: self.radius,
        }
    }

    /// Whether two balls touch.
    #[inline]
    #[must_use]
    pub fn meets(&self, other: &Self) -> bool {
        (self.centre - other.centre).norm_squared() <= (self.radius + other.radius).powi(2)
    }
}

/// What fills a solid's box. A cylinder's axis is z.
#[derive(Clone)]
pub enum Form {
    /// The ball within the box.
    Sphere,
    /// All of it.
    Box,
    /// The cylinder within the box.
    Cylinder,
    /// Triangles, about the centre of the box.
    Mesh(Arc<Mesh>),
}

/// A shape, placed in the frame of its owner.
#[derive(Clone)]
pub struct Solid {
    /// What fills the box.
    pub form: Form,
    /// The pose of the centre of the box that holds the shape.
    pub pose: Pose,
    /// Half the sides of that box.
    pub half: Vector3<f64>,
    /// A ball that holds the shape.
    pub bound: Ball,
    exact: Arc<dyn NarrowPhase>,
}

impl Solid {
    /// `exact` makes the exact test of a form with these half sides.
    ///
    /// # Errors
    /// If the shape is a mesh that has not been read or has no finite size, or `exact` fails.
    pub fn new(
        Placed { shape, mut pose }: Placed,
        exact: impl FnOnce(&Form, &Vector3<f64>) -> Result<Arc<dyn NarrowPhase>>,
    ) -> Result<Self> {
        let (form, half, radius) = match shape {
            Shape::Sphere { radius } => (Form::Sphere, Vector3::repeat(radius), radius),
            Shape::Box { size } => (Form::Box, size / 2.0, size.norm() / 2.0),
            Shape::Cylinder { radius, length } => {
                let half = Vector3::new(radius, radius, length / 2.0);
                (Form::Cylinder, half, radius.hypot(half.z))
            }
            Shape::Mesh(mut mesh) => {
                let (centre, half) = box_around(mesh.vertices.iter().map(|&at| at.into()));
                require!(half.norm().is_finite(), "the mesh has no finite size");
                let mut radius = 0.0_f64;
                for vertex in &mut mesh.vertices {
                    let offset = Point3::from(*vertex) - centre;
                    radius = radius.max(offset.norm());
                    *vertex = offset.into();
                }
                pose *= Pose::from(centre);
                (Form::Mesh(Arc::new(mesh)), half, radius)
            }
            Shape::MeshFile { .. } => {
                return Err(Error::Invalid("a mesh has not been read".into()));
            }
        };
        let centre = pose.translation.vector.into();
        Ok(Self {
            exact: exact(&form, &half)?,
            form,
            pose,
            half,
            bound: Ball { centre, radius },
        })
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
    #[must_use]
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
    #[must_use]
    pub fn touches(&self, owner: &Pose, other: &Self) -> bool {
        if matches!(self.form, Form::Sphere) && !matches!(other.form, Form::Mesh(_)) {
            // The ball was the whole test.
            return true;
        }
        let pose = owner * self.pose;
        let between = other.pose.inv_mul(&pose);
        !(face_parts(&other.half, &between, &self.half)
            || face_parts(&self.half, &between.inverse(), &other.half))
            && self.collides_exactly(&pose, other, &other.pose)
    }

    /// The exact verdict on two solids with their centres at these poses.
    #[must_use]
    pub fn collides_exactly(&self, pose: &Pose, other: &Self, other_pose: &Pose) -> bool {
        self.exact.collides(pose, &*other.exact, other_pose)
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
