//! A robot, and one problem for it, put together from their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use parking_lot::Mutex;

use crate::collision::{self, Checker, RobotSpace};
use crate::format::arm::{Collision, Geometry, Request, Scene, Source, Srdf, Urdf};
use crate::format::{self, text::quote};
use crate::ompl::Problem;
use crate::ompl::assimp::{self, UpAxis};
use crate::robot::{Group, Link, Placed, Pose, Robot, Shape};

/// The most triangles in a robot, and in a scene.
const MAX_TRIANGLES: usize = 5_000_000;

/// A robot with its meshes loaded, to be used in any number of problems.
pub struct Arm {
    urdf: Urdf,
    srdf: Srdf,
    robot: Robot,
    /// The checker of the latest problem, whose work on the robot serves the next.
    latest: Mutex<Option<Checker>>,
}

/// A scene and a request.
pub struct Case {
    pub name: String,
    /// The joints that a state holds.
    pub joints: Vec<String>,
    pub start: Vec<f64>,
    pub goal: Vec<f64>,
    pub world: Arc<Checker>,
    pub request: PathBuf,
}

impl Arm {
    /// # Errors
    /// If a file or a mesh is missing or malformed, or uses what is not supported.
    pub fn load(urdf_file: &Path, srdf_file: &Path) -> Result<Self> {
        let urdf = read(urdf_file, Urdf::parse)?;
        let srdf = read(srdf_file, |source| Srdf::parse(source, &urdf))?;
        let mut triangles = 0;
        let mut links = Vec::new();
        for link in &urdf.links {
            let shapes = shapes(&link.shapes, &link.name, urdf_file, &mut triangles)?;
            links.push(Link::new(&link.name, shapes));
        }
        if links.iter().all(|link| link.shapes.is_empty()) {
            bail!("{}: no link has a <collision> shape", urdf_file.display());
        }
        let robot = Robot::new(links, urdf.joints.clone());
        Ok(Self {
            robot: robot.with_context(|| urdf_file.display().to_string())?,
            urdf,
            srdf,
            latest: Mutex::default(),
        })
    }

    /// Loads a problem, whose start and goal may yet be [in collision](Case::validate).
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn case(&self, scene_file: &Path, request_file: &Path) -> Result<Case> {
        let Self { urdf, srdf, .. } = self;
        let scene = read(scene_file, |source| Scene::parse(source, urdf, srdf))?;
        let request = read(request_file, |source| {
            Request::parse(source, urdf, srdf, &scene)
        })?;
        let Request {
            joints,
            start,
            goal,
            state,
        } = request;
        let mut group = Group::new(&self.robot, &joints, &state.posture(urdf))?;
        group.joint_space_mut().include(&start);
        group.joint_space_mut().include(&goal);
        let scene = self.scene(&scene, scene_file)?;
        let mut latest = self.latest.lock();
        let checker = match latest.take() {
            Some(mut checker) => checker.update(&group, &scene).map(|()| checker)?,
            None => Checker::new(&group, &scene)?,
        };
        Ok(Case {
            name: crate::format::stem(request_file),
            joints: group.names(),
            start,
            goal,
            world: Arc::new(latest.insert(checker).clone()),
            request: request_file.to_owned(),
        })
    }

    fn scene(&self, given: &Scene, file: &Path) -> Result<collision::Scene> {
        let links = self.robot.link_poses(&given.state.posture(&self.urdf))?;
        let (mut scene, mut triangles) = (collision::Scene::default(), 0);
        for object in &given.objects {
            let shapes = shapes(&object.shapes, &object.name, file, &mut triangles)?;
            let anchor = object.link.map_or(Pose::identity(), |link| links[link]);
            let added = scene.add(&object.name, shapes, anchor);
            added.with_context(|| file.display().to_string())?;
        }
        scene.allowed = given.allowed.clone();
        let links = || self.robot.links().iter().map(|link| &link.name);
        for one in links() {
            for other in links().chain(given.objects.iter().map(|object| &object.name)) {
                if self.srdf.allowed.contains(one, other) && !scene.allowed.contains(one, other) {
                    scene.allowed.set(one, other, true);
                }
            }
        }
        Ok(scene)
    }
}

impl Case {
    /// # Errors
    /// If the start or the goal is in collision, with the names of all that collides.
    pub fn validate(&self) -> Result<()> {
        for (end, state) in [("start", &self.start), ("goal", &self.goal)] {
            let contacts = self.world.contacts(state);
            let contacts: Vec<_> = contacts.iter().map(ToString::to_string).collect();
            let (file, contacts) = (self.request.display(), contacts.join("; "));
            ensure!(
                contacts.is_empty(),
                "{file}: the {end} is in collision: {contacts}"
            );
        }
        Ok(())
    }

    /// The space to plan in.
    pub fn space(&self) -> RobotSpace {
        RobotSpace::new(Checker::clone(&self.world))
    }

    /// This case as an OMPL problem.
    ///
    /// # Errors
    /// As [`Self::validate`].
    pub fn problem(&self) -> Result<Problem> {
        self.validate()?;
        let ends = [&*self.start, &self.goal];
        let space = self.world.group().joint_space();
        Problem::vector(
            space.coordinates(),
            space.resolution(),
            self.world.clone(),
            ends,
        )
        .with_context(|| self.request.display().to_string())
    }
}

/// Parses a file and logs its warnings, which often explain an error.
fn read<T>(file: &Path, parse: impl FnOnce(&Source) -> Result<T, format::Error>) -> Result<T> {
    let source = Source::read(file)?;
    let parsed = parse(&source);
    for warning in source.warnings() {
        log::warn!("{warning}");
    }
    Ok(parsed?)
}

/// Reads the shapes' mesh files, and adds to a running count of triangles.
fn shapes(given: &[Collision], owner: &str, file: &Path, count: &mut usize) -> Result<Vec<Placed>> {
    let shape = |Collision { geometry, pose }: &Collision| {
        let shape = match geometry {
            Geometry::Shape(shape) => shape.clone(),
            Geometry::MeshFile { path, scale } => {
                let mut mesh = assimp::load(path, UpAxis::AsWritten)?;
                for vertex in &mut mesh.vertices {
                    *vertex = [0, 1, 2].map(|axis| scale[axis] * vertex[axis]);
                }
                Shape::Mesh(Arc::new(mesh))
            }
        };
        if let Shape::Mesh(mesh) = &shape {
            *count += mesh.triangles.len();
            ensure!(
                *count <= MAX_TRIANGLES,
                "the meshes have more than {MAX_TRIANGLES} triangles in all"
            );
        }
        Ok(shape.at(*pose))
    };
    let shapes: Result<_> = given.iter().map(shape).collect();
    shapes.with_context(|| format!("{}: {}", file.display(), quote(owner)))
}
