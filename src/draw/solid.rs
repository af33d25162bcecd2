//! Shapes as the pieces that a picture can show.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::{Point3, Rotation3, Vector3};

use crate::robot::{Mesh, Placed, Pose, Shape};

/// The sides of the prism or pyramid that stands for a round shape.
pub const SIDES: u32 = 24;
/// The most points or voxels of a shape that are drawn.
const MAX_PIECES: usize = 2000;
/// Half the side of the square that stands for a plane.
const PLANE: f64 = 2.0;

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
        let radius = solids.iter().map(reach).fold(0.0, f64::max);
        Self { centre, radius }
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

/// A form in the world.
#[derive(Clone)]
pub struct Solid {
    pub form: Form,
    /// The pose of the centre of its box, and half the sides.
    pub pose: Pose,
    pub half: Vector3<f64>,
    pub bound: Ball,
}

impl Solid {
    /// The solids of some shapes whose owner has this pose.
    pub fn all(shapes: &[Placed], owner: &Pose) -> Vec<Self> {
        Self::at_most(MAX_PIECES, shapes, owner)
    }

    /// The same, with no more than so many of each shape's points or voxels.
    pub fn at_most(pieces: usize, shapes: &[Placed], owner: &Pose) -> Vec<Self> {
        let solids = shapes
            .iter()
            .map(|it| Self::of(&it.shape, &(owner * it.pose), pieces));
        solids.flatten().collect()
    }

    /// The corners of its box.
    pub fn corners(&self) -> impl Iterator<Item = Point3<f64>> {
        (0..8).map(|corner| {
            let sign = |axis: usize, _| if corner >> axis & 1 == 0 { -1.0 } else { 1.0 };
            self.pose * Point3::from(self.half.component_mul(&Vector3::from_fn(sign)))
        })
    }

    fn of(shape: &Shape, pose: &Pose, pieces: usize) -> Vec<Self> {
        let at = |offset: [f64; 3]| pose * Pose::from(offset);
        let ball = |offset, radius| Self::new(Form::Sphere, at(offset), Vector3::repeat(radius));
        let rod = |radius, length: f64| {
            Self::new(
                Form::Cylinder,
                *pose,
                Vector3::new(radius, radius, length / 2.0),
            )
        };
        let every = |count: usize| count.div_ceil(pieces).max(1);
        match *shape {
            Shape::Sphere { radius } => vec![ball([0.0; 3], radius)],
            Shape::Box { size } => vec![Self::new(Form::Box, *pose, size / 2.0)],
            Shape::Cylinder { radius, length } => vec![rod(radius, length)],
            Shape::Capsule { radius, length } => {
                let end = |side: f64| ball([0.0, 0.0, side * length], radius);
                vec![end(-0.5), rod(radius, length), end(0.5)]
            }
            Shape::Cone { radius, length } => vec![Self::mesh(cone(radius, length), pose)],
            Shape::Plane { normal, offset } => {
                let turn = Rotation3::face_towards(&normal, &Vector3::ith(normal.iamin(), 1.0));
                let foot = normal * (-offset / normal.norm_squared());
                let pose = pose * Pose::from_parts(foot.into(), turn);
                vec![Self::new(Form::Box, pose, Vector3::new(PLANE, PLANE, 1e-3))]
            }
            Shape::Mesh(ref mesh) | Shape::Surface(ref mesh) => {
                vec![Self::mesh(Mesh::clone(mesh), pose)]
            }
            Shape::Points { ref points, radius } => {
                let shown = points.iter().step_by(every(points.len()));
                shown.map(|&point| ball(point, radius)).collect()
            }
            Shape::Voxels(ref voxels) => (voxels.iter().step_by(every(voxels.len())))
                .map(|it| Self::new(Form::Box, at(it.centre), Vector3::repeat(it.size / 2.0)))
                .collect(),
        }
    }

    fn mesh(mut mesh: Mesh, pose: &Pose) -> Self {
        let (centre, half) = box_around(mesh.vertices.iter().map(|&vertex| vertex.into()));
        for vertex in &mut mesh.vertices {
            *vertex = (Point3::from(*vertex) - centre).into();
        }
        Self::new(Form::Mesh(Arc::new(mesh)), pose * Pose::from(centre), half)
    }

    fn new(form: Form, pose: Pose, half: Vector3<f64>) -> Self {
        let bound = Ball {
            centre: pose.translation.vector.into(),
            radius: if matches!(form, Form::Sphere) {
                half.x
            } else {
                half.norm()
            },
        };
        Self {
            form,
            pose,
            half,
            bound,
        }
    }
}

fn cone(radius: f64, length: f64) -> Mesh {
    let rim = (0..SIDES).map(|side| (TAU * f64::from(side) / f64::from(SIDES)).sin_cos());
    let rim = rim.map(|(sin, cos)| [radius * cos, radius * sin, -length / 2.0]);
    let faces = |side| {
        let next = (side + 1) % SIDES;
        [[side, next, SIDES], [next, side, SIDES + 1]]
    };
    Mesh {
        vertices: rim
            .chain([0.5, -0.5].map(|end| [0.0, 0.0, end * length]))
            .collect(),
        triangles: (0..SIDES).flat_map(faces).collect(),
    }
}

/// The centre and the half sides of the upright box around some points.
pub fn box_around(points: impl Iterator<Item = Point3<f64>>) -> (Point3<f64>, Vector3<f64>) {
    let far = Point3::from(Vector3::repeat(f64::INFINITY));
    let (low, high) = points.fold((far, -far), |(low, high), at| (low.inf(&at), high.sup(&at)));
    (nalgebra::center(&low, &high), (high - low) / 2.0)
}
