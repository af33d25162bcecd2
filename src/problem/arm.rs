//! A robot, and one problem for it, put together from their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use parking_lot::Mutex;

use crate::collision::{Checker, RobotSpace};
use crate::format::arm::{Request, Scene, Source, Words};
use crate::load::{self, Description, Loader, Options};
use crate::motion::{ConstrainedSpace, Goal, MotionRequest};
use crate::ompl::Problem;

/// A robot with its meshes loaded, to be used in any number of problems.
pub struct Arm {
    loader: Loader,
    description: Description,
    /// The URDF, and the SRDF if there is one.
    files: Vec<PathBuf>,
    /// The checker of the latest problem, whose work on the robot serves the next.
    latest: Mutex<Option<Checker>>,
}

/// A robot in a scene, and a query of any kind.
pub struct ArmTask {
    pub(crate) name: String,
    pub(crate) world: Arc<Checker>,
    /// It has no goal if none was given.
    pub(crate) request: MotionRequest,
    pub(super) has_start: bool,
    pub(super) scaling: [Option<f64>; 2],
    pub(super) description: Description,
    /// Those of the SRDF and the URDF.
    pub(super) folders: Vec<PathBuf>,
    /// The file to blame for the query.
    file: PathBuf,
}

/// A scene, and a request for a path from one state to another.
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
    pub fn load(urdf: &Path, srdf: &Path) -> Result<Self> {
        Self::open(urdf, Some(srdf), Options::default())
    }

    /// # Errors
    /// As [`Self::load`].
    pub fn open(urdf: &Path, srdf: Option<&Path>, options: Options) -> Result<Self> {
        let loader = Loader::new(options);
        Ok(Self {
            description: logged(&loader, loader.robot(urdf, srdf))?,
            loader,
            files: [urdf].into_iter().chain(srdf).map(PathBuf::from).collect(),
            latest: Mutex::default(),
        })
    }

    /// Loads a problem, whose start and goal may yet be [in collision](Case::validate).
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn case(&self, scene: &Path, request: &Path) -> Result<Case> {
        self.task(Some(scene), Some(request), &Words::default())?
            .case()
    }

    /// Loads a query of any kind, from a request and the words that take the place of its own.
    pub(crate) fn task(
        &self,
        scene_file: Option<&Path>,
        request_file: Option<&Path>,
        words: &Words,
    ) -> Result<ArmTask> {
        let (loader, robot) = (&self.loader, &self.description);
        let scene = match scene_file {
            Some(file) => logged(loader, loader.planning_scene(file, robot))?,
            None => Scene::empty(robot),
        };
        let parse = |source: Option<&Source>| Request::parse(source, robot, &scene, words);
        let mut request = match request_file {
            Some(file) => logged(loader, loader.request(file, |source| parse(Some(source))))?,
            None => parse(None)?,
        };
        let (group, file) = (&mut request.group, request_file.unwrap_or(&self.files[0]));
        if !request.motion.goals.is_empty() {
            (request.motion.check(group)).with_context(|| file.display().to_string())?;
        }
        request.motion.widen(group);
        let scene = load::assemble(robot, &scene, &request.state);
        let scene = scene.with_context(|| scene_file.unwrap_or(file).display().to_string())?;
        load::include_obstacles(group, &scene);
        let mut latest = self.latest.lock();
        let checker = match latest.take() {
            Some(mut checker) => checker.update(group, &scene).map(|()| checker)?,
            None => Checker::new(group, &scene)?,
        };
        let folders = self.files.iter().rev().filter_map(|file| file.parent());
        Ok(ArmTask {
            name: crate::format::stem(file),
            world: Arc::new(latest.insert(checker).clone()),
            request: request.motion,
            has_start: request.has_start,
            scaling: request.scaling,
            description: robot.clone(),
            folders: folders.map(PathBuf::from).collect(),
            file: file.to_owned(),
        })
    }
}

impl ArmTask {
    /// Fails if the start or the goal will not do, and says why.
    pub(super) fn validate(&self) -> Result<()> {
        validate(&self.request, &self.world, &self.file)
    }

    /// The space, whose motions are proven unless they are only `sampled`.
    pub(super) fn space(&self, sampled: bool) -> RobotSpace {
        let space = RobotSpace::new(Checker::clone(&self.world));
        if sampled { space.sampled() } else { space }
    }

    /// The same, within the path constraint.
    pub(super) fn constrained_space(&self, sampled: bool) -> Result<ConstrainedSpace> {
        Ok(ConstrainedSpace::new(
            self.space(sampled),
            self.request.path.clone(),
        )?)
    }

    /// The query as OMPL's planners can take it: from one state to another.
    pub(super) fn case(&self) -> Result<Case> {
        let goal = match &self.request.goals[..] {
            [Goal::State(state)] => Some(state.clone()),
            [Goal::Region(region)] => region.middle(self.world.group()),
            _ => None,
        };
        let Some(goal) = goal.filter(|_| self.request.path.is_empty()) else {
            bail!(
                "{}: a pose goal, a choice of goals, a path constraint and a mobile base's workspace are not supported here, only in a plain `gls plan`",
                self.file.display()
            );
        };
        Ok(Case {
            name: self.name.clone(),
            joints: self.world.group().names(),
            start: self.request.start.clone(),
            goal,
            world: self.world.clone(),
            request: self.file.clone(),
        })
    }
}

fn validate(request: &MotionRequest, checker: &Checker, file: &Path) -> Result<()> {
    match request.refusal(checker) {
        Some(refusal) => bail!("{}: {refusal}", file.display()),
        None => Ok(()),
    }
}

impl Case {
    /// # Errors
    /// If the start or the goal is in collision, with the names of all that collides.
    pub fn validate(&self) -> Result<()> {
        let request = MotionRequest::between(self.start.clone(), self.goal.clone());
        validate(&request, &self.world, &self.request)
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

/// Logs a loader's warnings, which often explain an error, and passes on what it read.
fn logged<T>(loader: &Loader, read: crate::Result<T>) -> Result<T> {
    for warning in loader.warnings() {
        log::warn!("{warning}");
    }
    Ok(read?)
}
