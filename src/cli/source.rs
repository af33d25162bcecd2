//! The arguments that name a problem.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::format::{image, text};
use crate::ompl::rigid::RigidBody;
use crate::problem::{Arm, Map, Task};

/// Where a problem comes from.
#[derive(clap::Args)]
pub struct Source {
    /// A problem in OMPL.app's .cfg format, or an occupancy image as PNG or PGM
    #[arg(value_name = "PROBLEM", conflicts_with = "urdf")]
    file: Option<PathBuf>,
    /// Plan an upright SE(3) problem in SE(2)
    #[arg(long, conflicts_with = "urdf")]
    planar: bool,
    #[command(flatten)]
    arm: Files,
    #[command(flatten)]
    ends: Ends,
}

const HEADING: &str = "For an arm";

/// The files of one problem for an arm: all four, or none.
#[derive(clap::Args)]
#[group(id = "arm", requires_all = ["urdf", "srdf", "scene", "request"])]
struct Files {
    /// An arm's links and joints
    #[arg(long, value_name = "ROBOT.urdf", help_heading = HEADING)]
    urdf: Option<PathBuf>,
    /// The arm's groups of joints, and the links that may touch
    #[arg(long, value_name = "ROBOT.srdf", help_heading = HEADING)]
    srdf: Option<PathBuf>,
    /// The obstacles, as a MoveIt planning scene
    #[arg(long, value_name = "SCENE.yaml", help_heading = HEADING)]
    scene: Option<PathBuf>,
    /// The group, the start and the joint goal, as a MoveIt motion plan request
    #[arg(long, value_name = "REQUEST.yaml", help_heading = HEADING)]
    request: Option<PathBuf>,
}

/// The query on an image.
#[derive(clap::Args)]
pub struct Ends {
    /// The start on an image, from 0,0 at the lower left to 1,1 [default: 0.01,0.01]
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    start: Option<[f64; 2]>,
    /// The goal on an image [default: 0.99,0.99]
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    goal: Option<[f64; 2]>,
}

impl Ends {
    pub fn is_given(&self) -> bool {
        self.start.or(self.goal).is_some()
    }

    /// The start and the goal.
    pub fn points(&self) -> [[f64; 2]; 2] {
        let [start, goal] = Map::ENDS;
        [self.start.unwrap_or(start), self.goal.unwrap_or(goal)]
    }
}

fn point(word: &str) -> Result<[f64; 2], String> {
    let [x, y] = word.split(',').collect::<Vec<_>>()[..] else {
        return Err("write it as X,Y with decimal points, such as 0.25,0.5".into());
    };
    let point = [text::number(x)?, text::number(y)?];
    if point.iter().all(|value| (0.0..=1.0).contains(value)) {
        Ok(point)
    } else {
        Err("an image covers the unit square, so X and Y lie between 0 and 1".into())
    }
}

impl Source {
    pub fn load(&self) -> Result<Task> {
        if let Some(file) = self.file.as_ref().filter(|file| image::is_image(file)) {
            return Ok(Task::Map(Map::load(file, self.ends.points())?));
        }
        ensure!(!self.ends.is_given(), "--start and --goal are for images");
        let arm = &self.arm;
        if let [Some(urdf), Some(srdf), Some(scene), Some(request)] =
            [&arm.urdf, &arm.srdf, &arm.scene, &arm.request]
        {
            let case = Arm::load(urdf, srdf)?.case(scene, request)?;
            case.validate()?;
            return Ok(Task::Arm(case));
        }
        let file = self.file.as_ref().context("name a problem; see --help")?;
        Ok(Task::Rigid(Box::new(RigidBody::load(file, self.planar)?)))
    }
}
