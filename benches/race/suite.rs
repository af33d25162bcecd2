//! The problems of the race.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use gls::ompl::Problem;
use gls::ompl::rigid::RigidBody;
use gls::problem::{self, Case};

use crate::Options;

/// Each problem's folder among OMPL.app's resources, and its name.
const RIGID: [(&str, &str); 8] = [
    ("3D", "Apartment"),
    ("2D", "Maze_planar"),
    ("2D", "BugTrap_planar"),
    ("2D", "RandomPolygons_planar"),
    ("2D", "UniqueSolutionMaze"),
    ("2D", "Barriers"),
    ("3D", "cubicles"),
    ("3D", "Easy"),
];

const ARMS: [&str; 7] = [
    "bookshelf_small",
    "bookshelf_tall",
    "bookshelf_thin",
    "box",
    "cage",
    "table_pick",
    "table_under_pick",
];

/// One row of the tables.
pub struct Course {
    pub name: &'static str,
    pub ground: Ground,
    pub trials: u32,
    /// The seconds allowed for the first path.
    pub limit: f64,
    /// The seconds after which the path is measured.
    pub time: f64,
}

pub enum Ground {
    Rigid(Box<RigidBody>),
    /// Those whose start and goal are free.
    Arm(Vec<Case>),
}

impl Course {
    pub fn is_arm(&self) -> bool {
        matches!(self.ground, Ground::Arm(_))
    }

    pub fn problem(&self, trial: u32) -> Result<Problem> {
        match &self.ground {
            // An arm's check is so quick that timing it would slow it down.
            Ground::Arm(cases) => cases[trial as usize].problem(),
            Ground::Rigid(body) => body.problem().inspect(|problem| problem.time_checks(true)),
        }
    }
}

/// The place of a problem in the tables.
pub fn rank(name: &str) -> Option<usize> {
    let mut names = RIGID.iter().map(|rigid| rigid.1).chain(ARMS);
    names.position(|known| known == name)
}

pub fn load(options: &Options) -> Result<Vec<Course>> {
    let wanted = |group: &str, name: &str| {
        let name = name.to_lowercase();
        let matches = |word: &String| word == group || name.starts_with(&word.to_lowercase());
        options.problems.is_empty() || options.problems.iter().any(matches)
    };
    let rigid: Vec<_> = RIGID
        .into_iter()
        .filter(|rigid| wanted("rigid", rigid.1))
        .collect();
    let arms: Vec<_> = ARMS
        .into_iter()
        .filter(|name| wanted("arms", name))
        .collect();

    let mut courses = Vec::new();
    if !rigid.is_empty()
        && let Some(resources) = folder("GLS_OMPLAPP", "rigid bodies")
    {
        for (subfolder, name) in rigid {
            let file = resources.join(subfolder).join(name).with_extension("cfg");
            courses.push(Course {
                name,
                ground: Ground::Rigid(Box::new(RigidBody::load(&file, name == "Apartment")?)),
                trials: options.seeds,
                limit: options.rigid_limit,
                time: options.rigid_time,
            });
        }
    }
    if !arms.is_empty()
        && let Some(data) = folder("GLS_DATA", "arms")
    {
        courses.extend(panda(&data.join("panda"), &arms, options)?);
    }
    ensure!(
        !courses.is_empty(),
        "there is no problem to run; see --help"
    );
    Ok(courses)
}

fn folder(variable: &str, content: &str) -> Option<PathBuf> {
    let folder = env::var_os(variable);
    if folder.is_none() {
        eprintln!("skipping the {content}: {variable} is not set");
    }
    folder.map(PathBuf::from)
}

fn panda(folder: &Path, names: &[&'static str], options: &Options) -> Result<Vec<Course>> {
    let (archive, unpacked) = (folder.join("problems.tar.xz"), tempfile::tempdir()?);
    let tar = Command::new("tar")
        .arg("-xf")
        .arg(&archive)
        .arg("-C")
        .arg(unpacked.path())
        .status();
    ensure!(
        tar.context("tar")?.success(),
        "cannot unpack {}",
        archive.display()
    );
    let (urdf, srdf) = (
        folder.join("panda_spherized.urdf"),
        folder.join("panda.srdf"),
    );
    let course = |&name| {
        let scenario = unpacked.path().join(format!("problems/{name}_panda"));
        let cases = problem::free_cases(&urdf, &srdf, &scenario)?;
        Ok(Course {
            name,
            trials: options.arm_problems.min(cases.len().try_into()?),
            ground: Ground::Arm(cases),
            limit: options.arm_limit,
            time: options.arm_time,
        })
    };
    names.iter().map(course).collect()
}
