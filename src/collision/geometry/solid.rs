//! A shape as convex pieces under a tree of boxes.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use nalgebra::Rotation3;

use super::bvh::{self, Ball, Bounds, Node};
use super::closed::{self, Face};
use super::convex::Convex;
use super::facet::Facet;
use super::gjk::triangle_distance;
use super::oriented::Oriented;
use crate::collision::Vector;
use crate::error::{Result, require};
use crate::robot::{Mesh, Placed, Pose, Shape, Voxel};

/// The most triangles, points or voxels in a shape.
const MAX_PIECES: usize = 1 << 28;
/// Half the side of a plane's box: beyond any coordinate, with a square that is finite.
const ENDLESS: f64 = 1e18;

/// What a solid is made of.
pub enum Pieces {
    One(Convex),
    Faces(Vec<Face>),
    Points(Vec<[f64; 3]>),
    Voxels(Vec<Voxel>),
}

/// The points within `rounding` of some pieces.
pub struct Solid {
    pub shape: Shape,
    pub pieces: Pieces,
    pub rounding: f64,
    /// Around the pieces, without the rounding.
    pub nodes: Vec<Node>,
    pub oriented: Vec<Oriented>,
    /// Whether some faces enclose a volume, which is solid if it is part of a robot.
    pub closed: bool,
    /// Of a mesh, a point of each connected part.
    pub witnesses: Option<Box<Self>>,
    /// The spheres that stand for it on a robot.
    pub(super) cover: OnceLock<Vec<Ball>>,
    facets: OnceLock<Vec<Facet>>,
}

impl Solid {
    /// Nothing for a shape that is empty.
    pub fn new(shape: &Shape) -> Result<Option<Self>> {
        let count = match shape {
            Shape::Mesh(mesh) | Shape::Surface(mesh) => {
                mesh.triangles.len().max(mesh.vertices.len())
            }
            Shape::Points { points, .. } => points.len(),
            Shape::Voxels(voxels) => voxels.len(),
            _ => 1,
        };
        require!(
            count <= MAX_PIECES,
            "a shape has more than {MAX_PIECES} pieces"
        );
        Ok((count > 0).then(|| Self::of(shape)))
    }

    fn of(shape: &Shape) -> Self {
        let centre = Vector::zeros();
        let one = |convex, half, rounding| {
            let root = Node::whole(&Bounds::about(centre, half));
            Self::assemble(shape, Pieces::One(convex), vec![root], rounding)
        };
        let block = |half, rounding| one(Convex::Box { centre, half }, half, rounding);
        match *shape {
            Shape::Sphere { radius } => block(Vector::zeros(), radius),
            Shape::Capsule { radius, length } => block(Vector::z() * length / 2.0, radius),
            Shape::Box { size } => block(size / 2.0, 0.0),
            Shape::Cylinder { radius, length } | Shape::Cone { radius, length } => {
                let half = length / 2.0;
                let convex = match shape {
                    Shape::Cone { .. } => Convex::Cone { radius, half },
                    _ => Convex::Cylinder { radius, half },
                };
                one(convex, Vector::new(radius, radius, half), 0.0)
            }
            Shape::Plane { .. } => one(Convex::Plane, Vector::new(ENDLESS, ENDLESS, 0.0), 0.0),
            Shape::Mesh(ref mesh) | Shape::Surface(ref mesh) => Self::mesh(shape, mesh),
            Shape::Points { ref points, radius } => {
                let mut points = points.to_vec();
                let bounds = |&point: &[f64; 3]| Bounds::about(point.into(), Vector::zeros());
                let nodes = bvh::by_morton_code(&mut points, bounds);
                Self::assemble(shape, Pieces::Points(points), nodes, radius)
            }
            Shape::Voxels(ref voxels) => {
                let mut voxels = voxels.to_vec();
                let bounds = |it: &Voxel| Bounds::about(it.centre.into(), half_of(it));
                let nodes = bvh::by_morton_code(&mut voxels, bounds);
                Self::assemble(shape, Pieces::Voxels(voxels), nodes, 0.0)
            }
        }
    }

    fn mesh(shape: &Shape, mesh: &Mesh) -> Self {
        let (mut faces, witnesses) = closed::survey(mesh);
        let mut nodes = bvh::by_area(&mut faces, |face| face.corners);
        let witnesses = Shape::Points {
            points: witnesses.into_iter().map(Into::into).collect(),
            radius: 0.0,
        };
        Self {
            closed: matches!(shape, Shape::Mesh(_)) && faces.iter().any(|it| it.shell.is_some()),
            oriented: Oriented::fit(&mut nodes, &faces),
            witnesses: Some(Box::new(Self::of(&witnesses))),
            ..Self::assemble(shape, Pieces::Faces(faces), nodes, 0.0)
        }
    }

    fn assemble(shape: &Shape, pieces: Pieces, nodes: Vec<Node>, rounding: f64) -> Self {
        Self {
            shape: shape.clone(),
            pieces,
            rounding,
            nodes,
            oriented: Vec::new(),
            closed: false,
            witnesses: None,
            cover: OnceLock::new(),
            facets: OnceLock::new(),
        }
    }

    /// The pose of the pieces of a placed shape. All planes have the same piece.
    pub fn pose(placed: &Placed) -> Pose {
        let Shape::Plane { normal, offset } = placed.shape else {
            return placed.pose;
        };
        let unit = normal.normalize();
        let across = Vector::ith(unit.iamin(), 1.0);
        let foot = unit * (-offset / normal.norm());
        placed.pose * Pose::from_parts(foot.into(), Rotation3::face_towards(&unit, &across))
    }

    #[inline]
    pub fn piece(&self, index: usize) -> Convex {
        match &self.pieces {
            Pieces::One(convex) => *convex,
            Pieces::Faces(faces) => Convex::Triangle(faces[index].corners),
            Pieces::Points(points) => Convex::Box {
                centre: points[index].into(),
                half: Vector::zeros(),
            },
            Pieces::Voxels(voxels) => Convex::Box {
                centre: voxels[index].centre.into(),
                half: half_of(&voxels[index]),
            },
        }
    }

    /// The greatest distance of a point from the origin; none for a plane.
    pub fn reach(&self) -> f64 {
        match self.pieces {
            Pieces::One(Convex::Plane) => 0.0,
            _ => (self.nodes[0].centre().abs() + self.nodes[0].half()).norm() + self.rounding,
        }
    }

    /// Whether a point lies inside a closed part of a mesh.
    pub fn encloses(&self, point: &Vector) -> bool {
        matches!(&self.pieces, Pieces::Faces(faces)
            if self.closed && closed::encloses(&self.nodes, faces, point))
    }

    /// The distance from a point to the nearest face under a node, if that is less than `best`.
    pub fn face_distance(&self, point: &Vector, node: usize, mut best: f64) -> f64 {
        let Some(children) = self.nodes[node].children() else {
            let Pieces::Faces(faces) = &self.pieces else {
                return best;
            };
            let faces = faces[self.nodes[node].pieces()].iter();
            return faces.fold(best, |best, it| {
                best.min(triangle_distance(point, &it.corners))
            });
        };
        let [one, other] = children.map(|at| (self.nodes[at].distance_squared(point), at));
        for (gap, child) in if one.0 <= other.0 {
            [one, other]
        } else {
            [other, one]
        } {
            if gap < best * best {
                best = self.face_distance(point, child, best);
            }
        }
        best
    }

    /// The faces, as a screen needs those of an obstacle.
    pub fn facets(&self) -> &[Facet] {
        self.facets.get_or_init(|| match &self.pieces {
            Pieces::Faces(faces) => faces.iter().map(|it| Facet::new(&it.corners)).collect(),
            _ => Vec::new(),
        })
    }
}

fn half_of(voxel: &Voxel) -> Vector {
    Vector::repeat(voxel.size / 2.0)
}

/// The solids made so far, so that a shape that stays or recurs is not prepared again.
#[derive(Default)]
pub struct Stock(HashMap<Key, Arc<Solid>>);

/// A shape's kind, with its sizes or the address of its pieces. A solid holds on to its shape, so
/// no other pieces can come to have that address.
type Key = (std::mem::Discriminant<Shape>, usize, [u64; 3]);

impl Stock {
    pub fn keep(&mut self, solid: &Arc<Solid>) {
        self.0.insert(key(&solid.shape), solid.clone());
    }

    pub fn get(&mut self, shape: &Shape) -> Result<Option<Arc<Solid>>> {
        if let Some(solid) = self.0.get(&key(shape)) {
            return Ok(Some(solid.clone()));
        }
        let solid = Solid::new(shape)?.map(Arc::new);
        Ok(solid.inspect(|solid| self.keep(solid)))
    }
}

/// Whether one shape is a clone of the other, or the same primitive.
pub fn is_same(one: &Shape, other: &Shape) -> bool {
    key(one) == key(other) && (!matches!(one, Shape::Plane { .. }) || one == other)
}

fn key(shape: &Shape) -> Key {
    let (address, sizes) = match shape {
        Shape::Sphere { radius } => (0, [*radius; 3]),
        Shape::Box { size } => (0, (*size).into()),
        Shape::Cylinder { radius, length }
        | Shape::Capsule { radius, length }
        | Shape::Cone { radius, length } => (0, [*radius, *length, 0.0]),
        Shape::Plane { .. } => (0, [0.0; 3]),
        Shape::Mesh(mesh) | Shape::Surface(mesh) => (Arc::as_ptr(mesh).addr(), [0.0; 3]),
        Shape::Points { points, radius } => (points.as_ptr().addr(), [*radius; 3]),
        Shape::Voxels(voxels) => (voxels.as_ptr().addr(), [0.0; 3]),
    };
    let kind = std::mem::discriminant(shape);
    (kind, address, sizes.map(f64::to_bits))
}
