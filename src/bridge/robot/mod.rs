//! A robot in a scene, for `gls::Robot`.

mod ffi;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use cxx::{CxxString, CxxVector};
use ffi::{Kind, Primitive, Subspace};
use nalgebra::{Quaternion, UnitQuaternion};
use parking_lot::RwLock;

use super::guard::{guarded, path};
use crate::collision::{Checker, Proof, Scene};
use crate::error::{Error, Result};
use crate::load::{Loader, Options, include_obstacles};
use crate::robot::joint_space::Kind as Term;
use crate::robot::{Group, Motion, Pose, Shape};
use crate::space::Finding;
use crate::space::Metric;

pub struct Robot {
    checker: RwLock<Checker>,
    proves: AtomicBool,
    loader: Loader,
}

pub fn load_arm(
    urdf: &CxxString,
    srdf: &CxxString,
    scene: &CxxString,
    group: &CxxString,
    package_paths: &CxxVector<CxxString>,
    point_radius: f64,
) -> Result<Box<Robot>> {
    let mut options = Options::default();
    (options.package_paths).extend(package_paths.iter().map(|it| path(it).to_owned()));
    options.point_radius = (point_radius != 0.0).then_some(point_radius);
    Robot::load(options, |loader| {
        let description = loader.robot(path(urdf), (!srdf.is_empty()).then(|| path(srdf)))?;
        let (scene, posture) = if scene.is_empty() {
            let mut scene = Scene::default();
            description.allow(&mut scene.allowed);
            (scene, description.robot().posture())
        } else {
            loader.scene(path(scene), &description)?
        };
        let joints = description.joints(Some(text(group)?).filter(|it| !it.is_empty()))?;
        let mut group = Group::new(description.robot(), &joints, &posture)?;
        include_obstacles(&mut group, &scene);
        Checker::new(&group, &scene)
    })
}

pub fn load_body(body: &CxxString, world: &CxxString, planar: bool) -> Result<Box<Robot>> {
    Robot::load(Options::default(), |loader| {
        let mesh = |file: &CxxString| match loader.shape(path(file))? {
            Shape::Mesh(mesh) => Ok(mesh),
            _ => Err(Error::Invalid(format!("{file}: is not a mesh"))),
        };
        let (body, world) = (mesh(body)?, mesh(world)?);
        let bounds @ [x, y, _] = [0, 1, 2].map(|axis| world.span(axis));
        let motion = if planar {
            Motion::Planar { bounds: [x, y] }
        } else {
            Motion::Floating { bounds }
        };
        Checker::rigid_body(motion, body, world)
    })
}

impl Robot {
    fn load(options: Options, read: impl FnOnce(&Loader) -> Result<Checker>) -> Result<Box<Self>> {
        let loader = Loader::new(options);
        // Warnings often explain an error.
        let checker = guarded(|| read(&loader)).map_err(|cause| {
            let lines = [vec![cause.to_string()], loader.warnings()].concat();
            Error::Invalid(lines.join("\n"))
        })?;
        Ok(Box::new(Self {
            checker: RwLock::new(checker),
            proves: AtomicBool::new(true),
            loader,
        }))
    }

    fn warnings(&self) -> Vec<String> {
        self.loader.warnings()
    }

    fn subspaces(&self) -> Vec<Subspace> {
        let checker = self.checker.read();
        let space = checker.group().joint_space();
        let metric = space.properties().metric;
        let subspaces = space.subspaces.iter().map(|it| {
            let (low, high) = space.intervals(it).unzip();
            let kind = match (metric, it.kind) {
                (Some(Metric::Se2), _) => Kind::Se2,
                (Some(Metric::Se3), _) => Kind::Se3,
                (_, Term::Line) => Kind::Reals,
                (_, Term::Circle) => Kind::Angle,
                (_, Term::Rotation) => Kind::Rotation,
            };
            let (weight, resolution) = (it.weight, space.resolution_of(it));
            Subspace {
                kind,
                weight,
                low,
                high,
                resolution,
            }
        });
        subspaces
            .take(if metric.is_some() { 1 } else { usize::MAX })
            .collect()
    }

    fn names(&self) -> Vec<String> {
        self.checker.read().group().names()
    }

    fn set_margin(&self, margin: f64) -> Result<()> {
        self.checker.write().set_margin(margin)
    }

    fn set_proving(&self, proving: bool) {
        self.proves.store(proving, Relaxed);
    }

    /// Changes the scene, or on an error nothing.
    fn edit(&self, change: impl FnOnce(&mut Scene) -> Result<()>) -> Result<()> {
        let mut checker = self.checker.write();
        let (group, mut scene) = (checker.group().clone(), checker.scene().clone());
        guarded(|| change(&mut scene).and_then(|()| checker.update(&group, &scene)))
    }

    fn add(&self, name: &CxxString, shape: Shape, pose: Pose) -> Result<()> {
        self.edit(|scene| scene.add(text(name)?, vec![shape.into()], pose))
    }

    fn add_primitive(
        &self,
        name: &CxxString,
        kind: Primitive,
        sizes: &[f64; 3],
        at: &[f64; 7],
    ) -> Result<()> {
        let [radius, length, _] = *sizes;
        let shape = match kind {
            Primitive::Sphere => Shape::Sphere { radius },
            Primitive::Cylinder => Shape::Cylinder { radius, length },
            _ => Shape::Box {
                size: (*sizes).into(),
            },
        };
        self.add(name, shape, pose(at)?)
    }

    fn add_points(&self, name: &CxxString, coordinates: &[f64], radius: f64) -> Result<()> {
        let points = coordinates.as_chunks().0.into();
        self.add(name, Shape::Points { points, radius }, Pose::identity())
    }

    fn add_file(&self, name: &CxxString, file: &CxxString, at: &[f64; 7]) -> Result<()> {
        self.add(name, guarded(|| self.loader.shape(path(file)))?, pose(at)?)
    }

    fn move_to(&self, name: &CxxString, at: &[f64; 7]) -> Result<()> {
        self.edit(|scene| scene.move_to(text(name)?, pose(at)?))
    }

    fn remove(&self, name: &CxxString) -> Result<()> {
        self.edit(|scene| scene.remove(text(name)?).map(drop))
    }

    fn attach(
        &self,
        name: &CxxString,
        link: &CxxString,
        at: &[f64; 7],
        touch_links: &CxxVector<CxxString>,
    ) -> Result<()> {
        let touch_links: Vec<_> = touch_links.iter().map(ToString::to_string).collect();
        self.edit(|scene| scene.attach(text(name)?, text(link)?, pose(at)?, &touch_links))
    }

    fn detach(&self, name: &CxxString, at: &[f64; 7]) -> Result<()> {
        self.edit(|scene| scene.detach(text(name)?, pose(at)?))
    }

    fn allow(&self, one: &CxxString, other: &CxxString, allowed: bool) -> Result<()> {
        self.edit(|scene| {
            scene.allowed.set(text(one)?, text(other)?, allowed);
            Ok(())
        })
    }

    fn ask<T>(&self, question: impl FnOnce(&Checker) -> T) -> Result<T> {
        guarded(|| Ok(question(&self.checker.read())))
    }

    fn is_free(&self, state: &[f64]) -> Result<bool> {
        self.ask(|checker| checker.is_free(state))
    }

    fn clearance(&self, state: &[f64]) -> Result<f64> {
        self.ask(|checker| checker.clearance(state))
    }

    fn contacts(&self, state: &[f64]) -> Result<Vec<String>> {
        self.ask(|checker| {
            checker
                .contacts(state)
                .iter()
                .map(ToString::to_string)
                .collect()
        })
    }

    fn batch(&self) -> u32 {
        self.checker.read().batch().try_into().unwrap_or(1)
    }

    fn proves(&self) -> bool {
        self.proves.load(Relaxed)
    }

    fn revision(&self) -> u64 {
        self.checker.read().revision()
    }

    fn still_holds(&self, from: &[f64], to: &[f64], free: bool, revision: u64) -> Result<bool> {
        self.ask(|checker| checker.still_holds(from, to, Finding { free, revision }))
    }

    fn are_free_between(&self, from: &[f64], to: &[f64], fractions: &[f64]) -> Result<bool> {
        self.ask(|checker| checker.are_free_between(from, to, fractions))
    }

    fn are_samples_free(&self, from: &[f64], to: &[f64], segments: u32) -> Result<bool> {
        self.ask(|checker| checker.are_samples_free(from, to, segments))
    }

    fn prove(&self, from: &[f64], to: &[f64]) -> Result<bool> {
        self.ask(|checker| checker.prove(from, to) == Proof::Free)
    }
}

fn text(name: &CxxString) -> Result<&str> {
    (name.to_str()).map_err(|_| Error::Invalid(format!("the name `{name}` is not UTF-8")))
}

fn pose(&[x, y, z, qx, qy, qz, qw]: &[f64; 7]) -> Result<Pose> {
    let turn = UnitQuaternion::try_new(Quaternion::new(qw, qx, qy, qz), 1e-9)
        .ok_or_else(|| Error::Invalid("the quaternion of a pose is zero".into()))?;
    Ok(Pose::from_parts([x, y, z].into(), turn.into()))
}
