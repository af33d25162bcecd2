//! The problems of the race.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use gls::ompl::Problem;
use gls::ompl::rigid::RigidBody;
use gls::problem::{self, Case};

use crate::{Options, Validator};

/// Each problem's group, its folder among OMPL.app's resources, and its name.
const RIGID: [(&str, &str, &str); 16] = [
    ("rigid", "3D", "Apartment"),
    ("rigid", "2D", "Maze_planar"),
    ("rigid", "2D", "BugTrap_planar"),
    ("rigid", "2D", "RandomPolygons_planar"),
    ("rigid", "2D", "UniqueSolutionMaze"),
    ("rigid", "2D", "Barriers"),
    ("rigid", "3D", "cubicles"),
    ("rigid", "3D", "Easy"),
    ("narrow", "3D", "Abstract"),
    ("narrow", "3D", "Home"),
    ("narrow", "3D", "Twistycool"),
    ("narrow", "3D", "Twistycooler"),
    ("narrow", "3D", "alpha-1.5"),
    ("narrow", "3D", "Apartment_SE3"),
    ("puzzles", "3D", "bugtrap"),
    ("puzzles", "3D", "alpha-1.2"),
];

const ROBOTS: [&str; 3] = ["panda", "ur5", "fetch"];
const SCENARIOS: [&str; 7] = [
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
    pub name: String,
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

    pub fn problem(&self, trial: u32, options: &Options) -> Result<Problem> {
        let problem = match &self.ground {
            Ground::Arm(cases) => cases[trial as usize].problem()?,
            Ground::Rigid(body) if options.validator == Validator::Quick => body.own_problem()?,
            Ground::Rigid(body) => body.problem()?,
        };
        // An arm's check is so quick that timing it would slow it down.
        problem.time_checks(!self.is_arm());
        let [sleep, spin] = [options.sleep, options.spin].map(Duration::from_micros);
        problem.delay_checks(sleep, spin);
        if options.validator != Validator::Stock {
            problem.hide_validator(options.validator == Validator::Quick);
        }
        Ok(problem)
    }
}

/// The place of a problem in the tables.
pub fn rank(name: &str) -> (Option<usize>, Option<usize>) {
    (
        ROBOTS.iter().position(|robot| name.ends_with(robot)),
        RIGID.iter().position(|rigid| rigid.2 == name),
    )
}

pub fn load(options: &Options) -> Result<Vec<Course>> {
    let wanted = |groups: &[&str], name: &str| {
        let matches = |word: &String| {
            if RIGID.iter().any(|rigid| rigid.2.eq_ignore_ascii_case(word)) {
                return name.eq_ignore_ascii_case(word);
            }
            groups.contains(&word.as_str()) || name.to_lowercase().starts_with(&word.to_lowercase())
        };
        options.problems.iter().any(matches)
    };
    let mut courses = Vec::new();
    let rigid: Vec<_> = (RIGID.into_iter())
        .filter(|rigid| wanted(&[rigid.0], rigid.2))
        .collect();
    if !rigid.is_empty()
        && let Some(resources) = folder("GLS_OMPLAPP", "rigid bodies")
    {
        for (group, subfolder, name) in rigid {
            let file = format!("{subfolder}/{}.cfg", name.trim_end_matches("_SE3"));
            let body = RigidBody::load(&resources.join(file), name == "Apartment")?;
            courses.push(Course {
                name: name.to_owned(),
                ground: Ground::Rigid(Box::new(body)),
                trials: options.seeds,
                limit: if group == "rigid" {
                    options.rigid_limit
                } else {
                    options.narrow_limit
                },
                time: options.rigid_time,
            });
        }
    }
    for robot in ROBOTS {
        let names = SCENARIOS.map(|scenario| format!("{scenario}_{robot}"));
        let names: Vec<_> = (names.into_iter())
            .filter(|name| wanted(&["arms", robot], name))
            .collect();
        if !names.is_empty()
            && let Some(data) = folder("GLS_DATA", robot)
        {
            courses.extend(arm(&data.join(robot), robot, names, options)?);
        }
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

fn arm(folder: &Path, robot: &str, names: Vec<String>, options: &Options) -> Result<Vec<Course>> {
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
        folder.join(format!("{robot}_spherized.urdf")),
        folder.join(format!("{robot}.srdf")),
    );
    let course = |name: String| {
        let scenario = unpacked.path().join("problems").join(&name);
        let mut cases = problem::load_folder(&urdf, &srdf, &scenario)?;
        for case in &mut cases {
            // These spheres of the UR5 always overlap, and its SRDF does not say so.
            let (group, mut scene) = (case.world.group().clone(), case.world.scene().clone());
            scene.allowed.set("wrist_2_link", "fts_robotside", true);
            Arc::make_mut(&mut case.world).update(&group, &scene)?;
        }
        cases.retain(|case| case.validate().is_ok());
        Ok(Course {
            name,
            trials: options.arm_problems.min(cases.len().try_into()?),
            ground: Ground::Arm(cases),
            limit: options.arm_limit,
            time: options.arm_time,
        })
    };
    names.into_iter().map(course).collect()
}
