//! A rigid body among obstacles, placed as OMPL.app places it.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Context as _, Result, ensure};
use nalgebra::{Isometry3, Quaternion, UnitQuaternion, Vector3};

use super::Problem;
use super::assimp::{self, UpAxis};
use super::fcl;
use super::ffi::Setting;
use super::world::Checker;
use crate::collision;
use crate::format::Error;
use crate::format::cfg::{Config, Context, Entry, Objective, Space, locate};
use crate::format::text::quote;
use crate::robot::{Mesh, Motion};
use crate::stats::span;

/// A `.cfg` file with its meshes.
pub struct RigidBody {
    pub(crate) config: Config,
    /// With its reference point at the origin.
    pub(crate) robot: Arc<Mesh>,
    pub(crate) world: Arc<Mesh>,
    pub(crate) volume: Vec<(f64, f64)>,
    pub checker: Arc<collision::Checker>,
    fcl: OnceLock<Arc<fcl::Meshes>>,
}

/// Where a state of SE(2) or SE(3) puts the robot.
pub(crate) fn pose(state: &[f64]) -> Isometry3<f64> {
    match *state {
        [x, y, z, qx, qy, qz, qw] => Isometry3::from_parts(
            [x, y, z].into(),
            UnitQuaternion::new_unchecked(Quaternion::new(qw, qx, qy, qz)),
        ),
        _ => Isometry3::new([state[0], state[1], 0.0].into(), Vector3::z() * state[2]),
    }
}

impl RigidBody {
    /// Reads a `.cfg` file and its meshes, and logs its warnings. `planar` turns an upright
    /// SE(3) problem into SE(2).
    pub fn load(file: &Path, planar: bool) -> Result<Self> {
        let config = Config::read(file)?;
        for warning in &config.warnings {
            log::warn!("{warning}");
        }
        let [robot, world] = [&config.robot, &config.world].map(|entry| {
            let mesh = locate(&config.file, &entry.value).context(missing(entry));
            let mesh = mesh.and_then(|file| Ok(assimp::load(&file, UpAxis::Converted)?));
            mesh.map_err(|cause| Error::at(&config.file, entry.line, cause))
        });
        Self::new(config, robot?, world?, planar)
    }

    pub(crate) fn new(
        mut config: Config,
        mut robot: Mesh,
        world: Mesh,
        planar: bool,
    ) -> Result<Self> {
        let height = if planar { config.flatten()? } else { None };
        let vertices = robot.vertices.iter().map(|&vertex| Vector3::from(vertex));
        let mut centre = vertices.sum::<Vector3<f64>>() / robot.vertices.len() as f64;
        if config.space != Space::Se3 {
            // A height that is the modelled one but for rounding leaves the robot as modelled.
            let (bottom, top) = robot.span(2);
            let drop = height.map(|height| centre.z - height);
            centre.z = drop
                .filter(|drop| drop.abs() > 1e-3 * (top - bottom))
                .unwrap_or(0.0);
        }
        for vertex in &mut robot.vertices {
            *vertex = (Vector3::from(*vertex) - centre).into();
        }
        let (robot, world) = (Arc::new(robot), Arc::new(world));
        let volume = volume(&config, &world);
        let motion = match volume[..] {
            [x, y, z] => Motion::Floating { bounds: [x, y, z] },
            _ => Motion::Planar {
                bounds: [volume[0], volume[1]],
            },
        };
        let checker = collision::Checker::rigid_body(motion, robot.clone(), world.clone());
        let checker = Arc::new(checker.map_err(|cause| Error::new(&config.file, cause))?);
        Ok(Self {
            config,
            robot,
            world,
            volume,
            checker,
            fcl: OnceLock::new(),
        })
    }

    /// The name in the file, or else the file's own.
    pub fn name(&self) -> String {
        match self.config.name.as_str() {
            "" => crate::format::stem(&self.config.file),
            name => name.to_owned(),
        }
    }

    /// The problem as an OMPL.app user has it, with FCL. Its start and goal are known to be free.
    pub fn problem(&self) -> Result<Problem> {
        self.with_free_ends(self.problem_in(&self.config.context)?)
    }

    /// The problem with gls's own checker, whether or not its start and goal are free.
    pub fn own_problem(&self) -> Result<Problem> {
        self.assemble(&self.config.context, self.checker.clone())
    }

    /// Passes a problem of this body if its start and goal are free.
    pub fn with_free_ends(&self, problem: Problem) -> Result<Problem> {
        for (end, state) in [("start", problem.start()), ("goal", problem.goal())] {
            if !problem.is_valid(&state) {
                let fault = match self.checker.contacts(&state).first().map(|it| it.kind) {
                    Some(collision::ContactKind::WithinMargin) => "is within the margin of",
                    _ => "touches",
                };
                let cause = format!("the {end} is in collision: the robot {fault} the world there");
                return Err(Error::new(&self.config.file, cause).into());
            }
        }
        Ok(problem)
    }

    /// The problem as one planner of a benchmark gets it, with FCL.
    pub(crate) fn problem_in(&self, context: &Context) -> Result<Problem> {
        ensure!(self.checker.margin() == 0.0, "FCL keeps no margin");
        if let Some(meshes) = self.fcl.get() {
            return self.assemble(context, meshes.clone());
        }
        let meshes = Arc::new(fcl::Meshes::new(&self.robot, &self.world, pose)?);
        self.assemble(context, self.fcl.get_or_init(|| meshes).clone())
    }

    fn assemble(&self, context: &Context, checker: Arc<dyn Checker>) -> Result<Problem> {
        let config = &self.config;
        let problem = Problem::rigid(config.space, &self.volume, config.tolerance, checker)
            .map_err(|cause| Error::new(&config.file, cause))?;
        for entry in &context.space_settings {
            let set = problem.set(&entry.key, &entry.value);
            set.map_err(|cause| Error::at(&config.file, entry.line, cause))?;
        }
        let settings = context.sampler_settings.iter().cloned();
        let settings = settings.map(|Entry { key, value, .. }| Setting { key, value });
        problem.set_sampler(context.sampler, &settings.collect::<Vec<_>>())?;
        if let Some(objective) = config.objective {
            let never = if objective == Objective::Clearance {
                f64::INFINITY
            } else {
                0.0
            };
            problem.set_objective(objective, context.threshold.unwrap_or(never));
        }
        problem.set_query(&config.start, &config.goal)?;
        Ok(problem)
    }
}

/// The given volume, or failing that the world's box, grown to hold the start and the goal.
fn volume(config: &Config, world: &Mesh) -> Vec<(f64, f64)> {
    let measure =
        |volume: &[(f64, f64)]| volume.iter().map(|(min, max)| max - min).product::<f64>();
    let given = config
        .volume
        .as_ref()
        .filter(|given| measure(given) >= f64::EPSILON);
    let side = |axis| {
        let (min, max) = given.map_or_else(|| world.span(axis), |given| given[axis]);
        span([min, max, config.start[axis], config.goal[axis]])
    };
    (0..config.space.axes()).map(side).collect()
}

fn missing(entry: &Entry) -> String {
    let mesh = quote(&entry.value);
    format!("the mesh {mesh} is neither in the working folder nor beside this file")
}
