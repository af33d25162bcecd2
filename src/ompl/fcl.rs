//! FCL: the checker of rigid bodies in benchmarks, and the judge of gls's own in tests.

use anyhow::{Result, bail};
use cxx::UniquePtr;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

use super::ffi;
use super::world::Checker;
use crate::collision::Scene;
use crate::robot::{Group, Mesh, Placed, Pose, Shape};

/// A body's triangles and a world's, as OMPL.app checks them.
pub(super) struct Meshes {
    robot: UniquePtr<ffi::Shape>,
    world: UniquePtr<ffi::Shape>,
    pose: fn(&[f64]) -> Isometry3<f64>,
}

impl Meshes {
    /// `pose` tells where a state puts the body.
    pub(super) fn new(
        robot: &Mesh,
        world: &Mesh,
        pose: fn(&[f64]) -> Isometry3<f64>,
    ) -> Result<Self> {
        let (robot, world) = (surface(robot)?, surface(world)?);
        Ok(Self { robot, world, pose })
    }

    fn poses(&self, state: &[f64]) -> [ffi::Pose; 2] {
        [(self.pose)(state), Isometry3::identity()].map(|pose| ffi::Pose {
            position: pose.translation.vector.into(),
            rotation: pose.rotation.coords.into(),
        })
    }
}

impl Checker for Meshes {
    fn is_valid(&self, state: &[f64]) -> bool {
        let [at, origin] = self.poses(state);
        !self.robot.collides(&at, &self.world, &origin)
    }

    fn clearance(&self, state: &[f64]) -> f64 {
        let [at, origin] = self.poses(state);
        self.robot.distance(&at, &self.world, &origin)
    }
}

/// A mesh that a robot or a scene has accepted, and so lacks no vertex.
fn surface(mesh: &Mesh) -> Result<UniquePtr<ffi::Shape>> {
    Ok(ffi::makeMesh(
        mesh.vertices.as_flattened(),
        mesh.triangles.as_flattened(),
    )?)
}

/// Shapes that are so near stay on the list of those to ask about, in a run of states.
const SKIN: f64 = 0.02;

/// A shape, in the frame of its body.
struct Part {
    shape: UniquePtr<ffi::Shape>,
    pose: Pose,
    /// It lies in a box along its own axes about this point, and within `radius` of that.
    middle: Point3<f64>,
    half: Vector3<f64>,
    radius: f64,
}

/// A link, or an object in the world, with a ball that holds it.
struct Body {
    name: String,
    link: Option<usize>,
    parts: Vec<Part>,
    centre: Point3<f64>,
    radius: f64,
}

/// Asks FCL about each pair of shapes that their balls and boxes do not part. To FCL every mesh is
/// a surface. The judge knows nothing of attached objects, padding or margins.
pub struct Judge {
    group: Group,
    bodies: Vec<Body>,
    pairs: Vec<[usize; 2]>,
}

type Candidate<'a> = [(&'a Body, &'a Part); 2];

impl Judge {
    /// # Errors
    /// If a shape is a plane.
    pub fn new(group: &Group, scene: &Scene) -> Result<Self> {
        let (robot, mut bodies) = (group.robot(), Vec::new());
        for (index, link) in robot.links().iter().enumerate() {
            bodies.push(Body::new(
                &link.name,
                Some(index),
                &Pose::identity(),
                &link.shapes,
            )?);
        }
        for object in scene.objects() {
            bodies.push(Body::new(&object.name, None, &object.pose, &object.shapes)?);
        }
        bodies.retain(|body| !body.parts.is_empty());
        // The link just below the last joint that the group moves on the way to a body.
        let carrier = |body: &Body| {
            let joint = |link: usize| robot.joints().get(link.checked_sub(1)?);
            let leader = |link| Some(joint(link)?.mimic.map_or(link - 1, |it| it.leader));
            std::iter::successors(body.link, |&link| Some(joint(link)?.parent))
                .find(|&link| leader(link).is_some_and(|it| group.joints().contains(&it)))
        };
        let mut pairs = Vec::new();
        for (first, one) in bodies
            .iter()
            .enumerate()
            .rev()
            .filter(|it| it.1.link.is_some())
        {
            for (second, other) in bodies.iter().enumerate().skip(first) {
                if carrier(one) != carrier(other) && !scene.allowed.contains(&one.name, &other.name)
                {
                    pairs.push([first, second]);
                }
            }
        }
        let group = group.clone();
        Ok(Self {
            group,
            bodies,
            pairs,
        })
    }

    pub fn is_free(&self, state: &[f64]) -> bool {
        let links = self.group.link_poses(state);
        !self
            .candidates(&links, 0.0)
            .any(|pair| collides(pair, &links))
    }

    /// Whether all of a run of states are free. It is quick if each is near the last.
    pub fn are_free(&self, mut states: impl Iterator<Item = Vec<f64>>) -> bool {
        let (mut listed_at, mut list) = (Vec::new(), Vec::new());
        states.all(|state| {
            let links = self.group.link_poses(&state);
            let has_moved = |body: &Body| {
                let (then, now) = (body.pose(&listed_at), body.pose(&links));
                let turn = (then.rotation.matrix() - now.rotation.matrix()).norm();
                (then * body.centre - now * body.centre).norm() + turn * body.radius > SKIN / 2.0
            };
            if listed_at.is_empty()
                || self
                    .bodies
                    .iter()
                    .filter(|it| it.link.is_some())
                    .any(has_moved)
            {
                list = self.candidates(&links, SKIN).collect();
                listed_at.clone_from(&links);
            }
            !list.iter().any(|&pair| collides(pair, &links))
        })
    }

    /// The least distance from an obstacle; zero or less if they collide.
    pub fn clearance(&self, state: &[f64]) -> f64 {
        let links = self.group.link_poses(state);
        let pairs = self.candidates(&links, f64::INFINITY);
        let distance = |pair @ [(_, one), (_, other)]: Candidate<'_>| {
            let [at, other_at] = poses(pair, &links).map(|pose| convert(&pose));
            one.shape.distance(&at, &other.shape, &other_at)
        };
        (pairs.filter(|pair| pair[1].0.link.is_none()).map(distance)).fold(f64::INFINITY, f64::min)
    }

    /// The pairs of shapes that may be within `skin` of each other.
    fn candidates<'a: 'b, 'b>(
        &'a self,
        links: &'b [Pose],
        skin: f64,
    ) -> impl Iterator<Item = Candidate<'a>> + 'b {
        let centres: Vec<_> = self
            .bodies
            .iter()
            .map(|it| it.pose(links) * it.centre)
            .collect();
        let near = self.pairs.iter().filter(move |&&[first, second]| {
            let (one, other) = (&self.bodies[first], &self.bodies[second]);
            let (centre, reach) = (&centres[first], one.radius + skin);
            (centre - centres[second]).norm_squared() <= (reach + other.radius).powi(2)
                && (other.link.is_some() || other.parts.iter().any(|it| it.is_near(centre, reach)))
        });
        near.flat_map(move |pair| {
            let [one, other] = pair.map(|at| &self.bodies[at]);
            let between = other.pose(links).inv_mul(&one.pose(links));
            let centre = between * one.centre;
            let parts = other
                .parts
                .iter()
                .filter(move |it| it.is_near(&centre, one.radius + skin));
            parts.flat_map(move |part| {
                let is_near =
                    move |own: &&Part| part.is_near(&(between * own.middle), own.radius + skin);
                (one.parts.iter().filter(is_near)).map(move |own| [(one, own), (other, part)])
            })
        })
    }
}

fn poses(pair: Candidate<'_>, links: &[Pose]) -> [Pose; 2] {
    pair.map(|(body, part)| body.pose(links) * part.pose)
}

fn collides(pair @ [(_, one), (_, other)]: Candidate<'_>, links: &[Pose]) -> bool {
    let between = pair[1].0.pose(links).inv_mul(&pair[0].0.pose(links));
    other.is_near(&(between * one.middle), one.radius) && {
        let [at, other_at] = poses(pair, links).map(|pose| convert(&pose));
        one.shape.collides(&at, &other.shape, &other_at)
    }
}

fn convert(pose: &Pose) -> ffi::Pose {
    ffi::Pose {
        position: pose.translation.vector.into(),
        rotation: UnitQuaternion::from(pose.rotation).coords.into(),
    }
}

impl Body {
    fn new(name: &str, link: Option<usize>, pose: &Pose, shapes: &[Placed]) -> Result<Self> {
        let mut parts = Vec::new();
        for placed in shapes {
            Part::add(&placed.shape, &(pose * placed.pose), &mut parts)?;
        }
        let centres = || parts.iter().map(|part| (part.middle, part.radius));
        let sum: Vector3<f64> = centres().map(|it| it.0.coords).sum();
        let centre = Point3::from(sum / parts.len() as f64);
        let radius = centres()
            .map(|(own, radius)| (own - centre).norm() + radius)
            .fold(0.0, f64::max);
        let name = name.to_owned();
        Ok(Self {
            name,
            link,
            parts,
            centre,
            radius,
        })
    }

    fn pose(&self, links: &[Pose]) -> Pose {
        self.link.map_or(Pose::identity(), |link| links[link])
    }
}

impl Part {
    fn add(shape: &Shape, pose: &Pose, parts: &mut Vec<Self>) -> Result<()> {
        let part = |shape, half: Vector3<f64>| Self {
            shape,
            pose: *pose,
            middle: pose * Point3::origin(),
            half,
            radius: half.norm(),
        };
        let round =
            |shape, radius, length: f64| part(shape, Vector3::new(radius, radius, length / 2.0));
        let part = match *shape {
            Shape::Sphere { radius } => Self {
                radius,
                ..part(ffi::makeSphere(radius), Vector3::repeat(radius))
            },
            Shape::Box { size } => part(ffi::makeBox(size.x, size.y, size.z), size / 2.0),
            Shape::Cylinder { radius, length } => {
                round(ffi::makeCylinder(radius, length), radius, length)
            }
            Shape::Capsule { radius, length } => round(
                ffi::makeCapsule(radius, length),
                radius,
                length + 2.0 * radius,
            ),
            Shape::Cone { radius, length } => round(ffi::makeCone(radius, length), radius, length),
            Shape::Mesh(ref mesh) | Shape::Surface(ref mesh) => {
                let spans = [0, 1, 2].map(|axis| mesh.span(axis));
                let shape = surface(mesh)?;
                Self {
                    middle: pose * Point3::from(spans.map(|(low, high)| low.midpoint(high))),
                    ..part(shape, spans.map(|(low, high)| (high - low) / 2.0).into())
                }
            }
            Shape::Points { ref points, radius } => {
                let ball = Shape::Sphere { radius };
                return (points.iter())
                    .try_for_each(|&at| Self::add(&ball, &(pose * Pose::from(at)), parts));
            }
            Shape::Voxels(ref voxels) => {
                return voxels.iter().try_for_each(|voxel| {
                    let size = Vector3::repeat(voxel.size);
                    Self::add(
                        &Shape::Box { size },
                        &(pose * Pose::from(voxel.centre)),
                        parts,
                    )
                });
            }
            Shape::Plane { .. } => bail!("the judge takes no plane"),
        };
        parts.push(part);
        Ok(())
    }

    /// Whether its ball and its box are both within a distance of a point of its body's frame.
    fn is_near(&self, point: &Point3<f64>, distance: f64) -> bool {
        let offset = point - self.middle;
        offset.norm_squared() <= (distance + self.radius).powi(2) && {
            let outside = self.pose.rotation.matrix().tr_mul(&offset).abs() - self.half;
            outside.sup(&Vector3::zeros()).norm_squared() <= distance * distance
        }
    }
}
