//! Random robots among random obstacles, with every kind of joint and shape.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::{Unit, Vector3};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::collision::{Checker, Scene};
use crate::robot::{Group, Joint, Link, Mesh, Mimic, Motion, Pose, Robot, Shape, Voxel};

pub struct Random(pub SmallRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SmallRng::seed_from_u64(seed))
    }

    pub fn vector(&mut self, size: f64) -> Vector3<f64> {
        Vector3::from_fn(|_, _| self.0.random_range(-size..size))
    }

    pub fn pose(&mut self, size: f64) -> Pose {
        Pose::new(self.vector(size), self.vector(2.0))
    }

    /// One of the nine kinds of shape that have bounds.
    pub fn shape(&mut self, kind: usize) -> Shape {
        let (radius, length) = (
            self.0.random_range(0.02..0.12),
            self.0.random_range(0.01..0.4),
        );
        let size = self.vector(0.3).abs().add_scalar(0.002);
        let points: Vec<[f64; 3]> = (0..50).map(|_| self.vector(0.2).into()).collect();
        match kind % 9 {
            0 => Shape::Sphere { radius },
            1 => Shape::Box { size },
            2 => Shape::Cylinder { radius, length },
            3 => Shape::Capsule { radius, length },
            4 => Shape::Cone { radius, length },
            5 => Shape::Mesh(Arc::new(ring(0.1 + length / 4.0, radius / 2.0))),
            6 => Shape::Mesh(Arc::new(Mesh {
                vertices: points,
                triangles: (0..6).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect(),
            })),
            7 => Shape::Points {
                points: points.into(),
                radius: radius / 10.0,
            },
            _ => {
                let size = radius / 3.0;
                Shape::Voxels(
                    points
                        .into_iter()
                        .map(|centre| Voxel { centre, size })
                        .collect(),
                )
            }
        }
    }

    /// A branching robot of six links in a scene of six objects. Links that often touch may.
    pub fn world(seed: u64) -> Checker {
        let mut random = Self::new(seed);
        let bounds = (-0.3, 0.3);
        let (lower, upper) = (-2.5, 2.5);
        let base = match seed % 3 {
            0 => Motion::Continuous,
            1 => Motion::Planar {
                bounds: [bounds; 2],
            },
            _ => Motion::Floating {
                bounds: [bounds; 3],
            },
        };
        let hinge = Motion::Revolute { lower, upper };
        let slide = Motion::Prismatic {
            lower: -0.2,
            upper: 0.3,
        };
        let motions = [base, hinge, slide, Motion::Continuous, hinge, hinge];
        let (mut links, mut joints) = (vec![Link::new("root", [])], Vec::new());
        let mut scene = Scene::default();
        for (index, (motion, parent)) in motions.into_iter().zip([0, 1, 2, 3, 1, 5]).enumerate() {
            let kinds = [(); 3].map(|()| random.0.random_range(0..9));
            let shapes =
                [kinds[0], kinds[1] % 5].map(|kind| random.shape(kind).at(random.pose(0.1)));
            links.push(Link::new(&format!("link{index}"), shapes));
            joints.push(Joint {
                origin: random.pose(0.35),
                axis: Unit::new_normalize(random.vector(1.0)),
                mimic: (index == 5).then_some(Mimic {
                    leader: 1,
                    multiplier: -1.7,
                    offset: 0.4,
                }),
                ..Joint::new(&format!("joint{index}"), parent, motion)
            });
            let shape = random.shape(kinds[2]).at(random.pose(0.1));
            scene
                .add(&format!("object{index}"), vec![shape], random.pose(0.7))
                .unwrap();
        }
        let group = Group::whole(&Robot::new(links, joints).unwrap());
        let mut checker = Checker::new(&group, &scene).unwrap();
        for _ in 0..2 {
            for contact in checker.contacts(&random.state(&checker)) {
                scene.allowed.set(&contact.one, &contact.other, true);
            }
        }
        checker.update(&group, &scene).unwrap();
        checker
    }

    pub fn state(&mut self, checker: &Checker) -> Vec<f64> {
        checker.group().joint_space().sample(&mut self.0)
    }

    /// Two states, the first free and the second not, about `2^-halvings` apart; or else two random
    /// ones that have the same verdict.
    pub fn across_contact(&mut self, checker: &Checker, halvings: u32) -> [Vec<f64>; 2] {
        let mut ends = [self.state(checker), self.state(checker)];
        if checker.is_free(&ends[0]) != checker.is_free(&ends[1]) {
            ends.sort_by_key(|end| !checker.is_free(end));
            for _ in 0..halvings {
                let middle = checker
                    .group()
                    .joint_space()
                    .interpolate(&ends[0], &ends[1], 0.5);
                let side = usize::from(!checker.is_free(&middle));
                ends[side] = middle;
            }
        }
        ends
    }
}

/// A closed mesh that is not convex: a torus about z.
pub fn ring(radius: f64, thickness: f64) -> Mesh {
    let (around, across) = (10, 6);
    let vertex = |index: u32| {
        let (sin, cos) = (TAU * f64::from(index / across) / f64::from(around)).sin_cos();
        let (up, out) = (TAU * f64::from(index % across) / f64::from(across)).sin_cos();
        let reach = radius + thickness * out;
        [reach * cos, reach * sin, thickness * up]
    };
    let quad = |index: u32| {
        let corner = |a: u32, b: u32| (index / across + a) % around * across + (index + b) % across;
        [
            [corner(0, 0), corner(1, 0), corner(1, 1)],
            [corner(0, 0), corner(1, 1), corner(0, 1)],
        ]
    };
    Mesh {
        vertices: (0..around * across).map(vertex).collect(),
        triangles: (0..around * across).flat_map(quad).collect(),
    }
}
