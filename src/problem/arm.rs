//! A robot, and one problem for it, put together from their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use crate::collision::{Obstacle, Solid, World};
use crate::format::arm::{Request, Scene, Source, Srdf};
use crate::format::{self, text::quote};
use crate::ompl::assimp::{self, UpAxis};
use crate::ompl::{Problem, fcl};
use crate::robot::{Joint, Kinematics, Limits, Placed, Robot, Shape};

/// The most triangles in a robot, and in a scene.
const MAX_TRIANGLES: usize = 5_000_000;
/// The step at which motions are checked, as a fraction of the joint space's extent.
pub(super) const RESOLUTION: f64 = 0.005;

/// A robot with its meshes loaded, to be used in any number of problems.
pub struct Arm {
    pub(super) urdf: Robot,
    pub(super) srdf: Srdf,
    /// The collision geometry of each link.
    solids: Vec<Vec<Solid>>,
}

/// A scene and a request.
pub struct Case {
    pub name: String,
    /// The joints that a state holds, and their ranges.
    pub joints: Vec<String>,
    pub axes: Vec<Limits>,
    pub start: Vec<f64>,
    pub goal: Vec<f64>,
    pub world: Arc<World>,
    pub request: PathBuf,
}

impl Arm {
    /// # Errors
    /// If a file or a mesh is missing or malformed, or uses what is not supported.
    pub fn load(urdf_file: &Path, srdf_file: &Path) -> Result<Self> {
        let urdf = read(urdf_file, Robot::from_urdf)?;
        let srdf = read(srdf_file, |source| Srdf::parse(source, &urdf))?;
        let mut triangles = 0;
        let solids = urdf
            .links
            .iter()
            .map(|link| solids(&link.shapes, &link.name, urdf_file, &mut triangles));
        let solids: Vec<_> = solids.collect::<Result<_>>()?;
        if solids.iter().all(Vec::is_empty) {
            bail!("{}: no link has a <collision> shape", urdf_file.display());
        }
        Ok(Self { urdf, srdf, solids })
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
        let world = World::new(
            Kinematics::new(urdf, &joints, &state),
            urdf.links
                .iter()
                .zip(&self.solids)
                .map(|(link, solids)| (&*link.name, &**solids)),
            self.obstacles(&scene, scene_file)?,
            |one, other| srdf.allowed.contains(one, other) || scene.allowed.contains(one, other),
        );
        let joints = joints.iter().map(|&joint| &urdf.joints[joint]);
        Ok(Case {
            name: crate::format::stem(request_file),
            axes: joints.clone().map(Joint::limits).collect(),
            joints: joints.map(|joint| joint.name.clone()).collect(),
            start,
            goal,
            world: Arc::new(world),
            request: request_file.to_owned(),
        })
    }

    fn obstacles(&self, scene: &Scene, file: &Path) -> Result<Vec<Obstacle>> {
        let standing = Kinematics::new(&self.urdf, &[], &scene.state);
        let (mut obstacles, mut triangles) = (Vec::new(), 0);
        for object in &scene.objects {
            let anchor = object
                .link
                .map(|link| standing.mount(link).pose)
                .unwrap_or_default();
            let solids = solids(&object.shapes, &object.name, file, &mut triangles)?.into_iter();
            obstacles
                .extend(solids.map(|it| Obstacle::new(object.name.clone(), it.moved(&anchor))));
        }
        Ok(obstacles)
    }
}

impl Case {
    /// # Errors
    /// If the start or the goal is in collision, with the names of the two bodies.
    pub fn validate(&self) -> Result<()> {
        for (end, state) in [("start", &self.start), ("goal", &self.goal)] {
            if let Some((one, other)) = self.world.contact(state) {
                let (file, one, other) = (self.request.display(), quote(one), quote(other));
                bail!("{file}: the {end} is in collision: {one} touches {other}");
            }
        }
        Ok(())
    }

    /// This case as an OMPL problem.
    ///
    /// # Errors
    /// As [`Self::validate`].
    pub fn problem(&self) -> Result<Problem> {
        self.validate()?;
        let ends = [&*self.start, &self.goal];
        Problem::vector(&self.axes, RESOLUTION, self.world.clone(), ends)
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
fn solids(shapes: &[Placed], owner: &str, file: &Path, count: &mut usize) -> Result<Vec<Solid>> {
    let solid = |mut placed: Placed| {
        if let Shape::MeshFile { path, scale } = &placed.shape {
            let mut mesh = assimp::load(path, UpAxis::AsWritten)?;
            for vertex in &mut mesh.vertices {
                *vertex = [0, 1, 2].map(|axis| scale[axis] * vertex[axis]);
            }
            placed.shape = Shape::Mesh(mesh);
        }
        if let Shape::Mesh(mesh) = &placed.shape {
            *count += mesh.triangles.len();
            ensure!(
                *count <= MAX_TRIANGLES,
                "the meshes have more than {MAX_TRIANGLES} triangles in all"
            );
        }
        Ok(Solid::new(placed, fcl::Shape::of)?)
    };
    let solids: Result<_> = shapes.iter().cloned().map(solid).collect();
    solids.with_context(|| format!("{}: {}", file.display(), quote(owner)))
}
