//! A robot, and one problem for it, put together from their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use parking_lot::Mutex;

use crate::collision::{Checker, RobotSpace};
use crate::format::arm::Request;
use crate::load::{self, Description, Loader, Options};
use crate::ompl::Problem;
use crate::robot::Group;

/// A robot with its meshes loaded, to be used in any number of problems.
pub struct Arm {
    loader: Loader,
    description: Description,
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
            latest: Mutex::default(),
        })
    }

    /// Loads a problem, whose start and goal may yet be [in collision](Case::validate).
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn case(&self, scene_file: &Path, request_file: &Path) -> Result<Case> {
        let (loader, robot) = (&self.loader, &self.description);
        let scene = logged(loader, loader.planning_scene(scene_file, robot))?;
        let request = loader.request(request_file, |source| Request::parse(source, robot, &scene));
        let Request {
            joints,
            start,
            goal,
            state,
        } = logged(loader, request)?;
        let mut group = Group::new(robot.robot(), &joints, &state.posture)?;
        group.joint_space_mut().include(&start);
        group.joint_space_mut().include(&goal);
        let scene = load::assemble(robot, &scene, &state);
        let scene = scene.with_context(|| scene_file.display().to_string())?;
        load::include_obstacles(&mut group, &scene);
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

/// Logs a loader's warnings, which often explain an error, and passes on what it read.
fn logged<T>(loader: &Loader, read: crate::Result<T>) -> Result<T> {
    for warning in loader.warnings() {
        log::warn!("{warning}");
    }
    Ok(read?)
}
