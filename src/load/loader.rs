//! Reading files, and keeping their warnings.

use std::collections::HashSet;
use std::path::Path;

use parking_lot::Mutex;

use super::assemble::assemble;
use super::touching;
use crate::format::arm::{self, Description, Options, Source, xacro};
use crate::format::kind::{self, Kind};
use crate::format::{self, shape};
use crate::robot::{Posture, Shape};
use crate::{Error, Result, collision};

/// Reads the files of robots and scenes. Every error names the file, and the line if it has one.
#[derive(Debug, Default)]
pub struct Loader {
    options: Options,
    warnings: Mutex<Warnings>,
}

#[derive(Debug, Default)]
struct Warnings {
    waiting: Vec<String>,
    /// What has been said, of whichever file.
    causes: HashSet<String>,
}

impl Loader {
    /// A loader that knows more than the [default](Self::default) one.
    #[must_use]
    pub fn new(options: Options) -> Self {
        let warnings = Mutex::default();
        Self { options, warnings }
    }

    /// A robot from a URDF and perhaps an SRDF. Either may be xacro, which the program `xacro`
    /// expands. With no SRDF the links may touch that are adjacent, welded together or always
    /// touching, and a warning says which they are.
    ///
    /// # Errors
    /// If a file or a mesh is missing, malformed or of another kind, or uses what is not supported.
    pub fn robot(&self, urdf: &Path, srdf: Option<&Path>) -> Result<Description> {
        let mut urdf = self.source(urdf, kind::URDF)?;
        let mut srdf = srdf.map(|file| self.source(file, kind::SRDF)).transpose()?;
        let mut expanded = 0;
        for source in [&mut urdf].into_iter().chain(&mut srdf) {
            if xacro::is_xacro(source) {
                xacro::expand(source)?;
                expanded += 1;
            }
        }
        if expanded == 0 && !self.options.xacro_arguments.is_empty() {
            urdf.place()
                .warn("this is not xacro, so the arguments for it have no effect");
        }
        let described = Description::parse(&urdf, srdf.as_ref());
        [&urdf]
            .into_iter()
            .chain(&srdf)
            .for_each(|it| self.keep_warnings(it));
        let mut description = described?;
        if srdf.is_none()
            && let Some(allowed) = touching::allow(&mut description)?
        {
            urdf.place().warn(allowed);
            self.keep_warnings(&urdf);
        }
        Ok(description)
    }

    /// A scene for a robot, and the posture in which the scene has that robot. The file is
    /// MoveIt's YAML or `.scene` text, or one [shape](Self::shape).
    ///
    /// # Errors
    /// As [`robot`](Self::robot).
    pub fn scene(&self, file: &Path, robot: &Description) -> Result<(collision::Scene, Posture)> {
        let scene = self.planning_scene(file, robot)?;
        let assembled = assemble(robot, &scene, &scene.state).map_err(|it| blame(file, &it))?;
        Ok((assembled, scene.state.posture))
    }

    /// As [`scene`](Self::scene), with no robot at hand. One frame that the file does not define
    /// is taken for the world. The positions of joints come by name, and [`Description::allow`]
    /// adds a robot's pairs later.
    ///
    /// # Errors
    /// Also if the scene has a second such frame, moves the robot's base or attaches an object.
    pub fn obstacles(&self, file: &Path) -> Result<(collision::Scene, Vec<(String, f64)>)> {
        let scene = self.read_scene(file, None)?;
        let obstacles = super::assemble::obstacles(&scene).map_err(|it| blame(file, &it))?;
        Ok((obstacles, scene.positions))
    }

    /// A mesh from STL, OBJ, COLLADA, PLY or glTF, points from PLY or PCD, or an octomap's cells
    /// from `.bt` or `.ot`. The extension tells which.
    ///
    /// # Errors
    /// As [`robot`](Self::robot), and for points with no [radius](Options::point_radius).
    pub fn shape(&self, file: &Path) -> Result<Shape> {
        self.parse(&self.unread(file), arm::whole_file)
    }

    /// The warnings since the last call, which may explain an error. None is given twice.
    pub fn warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.warnings.lock().waiting)
    }

    /// A scene as it is written, for a request to build on.
    pub(crate) fn planning_scene(&self, file: &Path, robot: &Description) -> Result<arm::Scene> {
        self.read_scene(file, Some(robot))
    }

    /// Reads a motion plan request with `parse`.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn request<T>(
        &self,
        file: &Path,
        parse: impl FnOnce(&Source) -> Result<T, format::Error>,
    ) -> Result<T> {
        let source = self.source(file, kind::REQUEST)?;
        self.parse(&source, |source| source.parse_as(kind::REQUEST, parse))
    }

    fn read_scene(&self, file: &Path, robot: Option<&Description>) -> Result<arm::Scene> {
        let source = if shape::is_shape(file) {
            self.unread(file)
        } else {
            self.source(file, kind::SCENE)?
        };
        self.parse(&source, |source| arm::Scene::parse(source, robot))
    }

    fn source(&self, file: &Path, expected: Kind) -> Result<Source> {
        let source = Source::read(file)
            .map_err(|error| kind::mistaken_file(file, expected).unwrap_or(error));
        Ok(source?.with(&self.options))
    }

    /// A file that need not be text.
    fn unread(&self, file: &Path) -> Source {
        Source::new(file, String::new()).with(&self.options)
    }

    fn parse<T>(
        &self,
        source: &Source,
        parse: impl FnOnce(&Source) -> Result<T, format::Error>,
    ) -> Result<T> {
        let parsed = parse(source);
        self.keep_warnings(source);
        Ok(parsed?)
    }

    fn keep_warnings(&self, source: &Source) {
        let mut kept = self.warnings.lock();
        for warning in source.warnings() {
            if kept.causes.insert(warning.cause().to_owned()) {
                kept.waiting.push(warning.to_string());
            }
        }
    }
}

fn blame(file: &Path, cause: &Error) -> Error {
    format::Error::new(file, cause).into()
}
