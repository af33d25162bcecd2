//! The arguments that name a problem.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use crate::format::arm::{Target, Words};
use crate::format::{image, map, option, text};
use crate::load;
use crate::ompl::rigid::RigidBody;
use crate::problem::{Arm, Map, Task};

/// Where a problem comes from.
#[derive(clap::Args)]
pub struct Source {
    /// A problem in OMPL.app's .cfg format, a ROS map's .yaml, or an image as PNG or PGM
    #[arg(value_name = "PROBLEM", conflicts_with_all = ["urdf", "arm"])]
    file: Option<PathBuf>,
    /// Plan an upright SE(3) problem in SE(2)
    #[arg(long, conflicts_with = "urdf")]
    planar: bool,
    /// The start: X,Y on a map; for a robot, numbers, NAME=VALUE pairs or a state of the SRDF
    #[arg(
        long,
        visible_alias = "start",
        value_name = "STATE",
        allow_hyphen_values = true
    )]
    from: Option<String>,
    /// The goal, in the same way
    #[arg(
        long,
        visible_alias = "goal",
        value_name = "STATE",
        allow_hyphen_values = true
    )]
    to: Option<String>,
    /// The radius of the robot on a ROS map [default: 0]
    #[arg(long, value_name = "METRES", value_parser = option::length, allow_negative_numbers = true)]
    radius: Option<f64>,
    #[command(flatten)]
    arm: Robot,
}

/// A robot and what goes with it.
#[derive(clap::Args)]
#[group(id = "arm", requires = "urdf")]
#[command(next_help_heading = "For a robot")]
struct Robot {
    /// Its links and joints, as URDF or xacro
    #[arg(long, value_name = "ROBOT.urdf")]
    urdf: Option<PathBuf>,
    /// Its groups of joints, their named states, and the links that may touch
    #[arg(long, value_name = "ROBOT.srdf")]
    srdf: Option<PathBuf>,
    /// The obstacles: a MoveIt planning scene, an octomap, a mesh or a point cloud
    #[arg(long, value_name = "SCENE.yaml")]
    scene: Option<PathBuf>,
    /// The group, the start, the goals and the path constraints, as a MoveIt motion plan request
    #[arg(long, value_name = "REQUEST.yaml")]
    request: Option<PathBuf>,
    /// The SRDF's group of joints to move
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    /// The goal as a link's pose in the world, or with X,Y,Z alone, as its position
    #[arg(
        long,
        value_name = "X,Y,Z,QX,QY,QZ,QW",
        allow_hyphen_values = true,
        conflicts_with = "to"
    )]
    to_pose: Option<String>,
    /// The link that takes that pose [default: the group's tip]
    #[arg(long, value_name = "NAME", requires = "to_pose")]
    link: Option<String>,
    /// Look for package:// and $(find) here too; may be repeated
    #[arg(long, value_name = "FOLDER")]
    package_path: Vec<PathBuf>,
    /// Pass an argument to xacro; may be repeated
    #[arg(long, value_name = "NAME:=VALUE", value_parser = argument)]
    xacro_arg: Vec<(String, String)>,
    /// The radius of each point of a cloud
    #[arg(long, value_name = "METRES", value_parser = option::length, allow_negative_numbers = true)]
    point_radius: Option<f64>,
}

/// The query on an image.
#[derive(clap::Args)]
pub struct Ends {
    /// The start on an image, from 0,0 at the lower left to 1,1 [default: 0.01,0.01]
    #[arg(long, visible_alias = "from", value_name = "X,Y", value_parser = in_square, allow_hyphen_values = true)]
    start: Option<[f64; 2]>,
    /// The goal on an image [default: 0.99,0.99]
    #[arg(long, visible_alias = "to", value_name = "X,Y", value_parser = in_square, allow_hyphen_values = true)]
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
    Ok([text::number(x.trim())?, text::number(y.trim())?])
}

fn in_square(word: &str) -> Result<[f64; 2], String> {
    let point = point(word)?;
    if point.iter().all(|value| (0.0..=1.0).contains(value)) {
        Ok(point)
    } else {
        Err("an image covers the unit square, so X and Y lie between 0 and 1".into())
    }
}

fn argument(word: &str) -> Result<(String, String), String> {
    let (name, value) = word.split_once('=').ok_or("write it as NAME:=VALUE")?;
    Ok((name.trim_end_matches(':').to_owned(), value.to_owned()))
}

impl Source {
    pub fn load(&self) -> Result<Task> {
        let is_map = self.file.as_deref().is_some_and(map::is_map);
        ensure!(
            is_map || self.radius.is_none(),
            "--radius is for a ROS map's .yaml, which has a scale in metres"
        );
        if let Some(urdf) = &self.arm.urdf {
            return self.robot(urdf);
        }
        let file = self.file.as_ref().context("name a problem; see --help")?;
        if is_map {
            let radius = self.radius.unwrap_or(0.0);
            return Ok(Task::Map(Map::load_ros(file, self.points(point)?, radius)?));
        } else if image::is_image(file) {
            let [start, goal] = self.points(in_square)?;
            return Ok(Task::Map(Map::load(file, Ends { start, goal }.points())?));
        }
        ensure!(
            self.from.is_none() && self.to.is_none(),
            "--start and --goal are for images, maps and robots, as are --from and --to; a .cfg file has its own"
        );
        Ok(Task::Rigid(Box::new(RigidBody::load(file, self.planar)?)))
    }

    fn points(&self, parse: fn(&str) -> Result<[f64; 2], String>) -> Result<[Option<[f64; 2]>; 2]> {
        let end = |name, word: Option<&str>| {
            let point = word.map(parse).transpose();
            point
                .map_err(|cause| anyhow!("the {name} {}: {cause}", text::quote(word.unwrap_or(""))))
        };
        Ok([
            end("start", self.from.as_deref())?,
            end("goal", self.to.as_deref())?,
        ])
    }

    fn robot(&self, urdf: &Path) -> Result<Task> {
        let it = &self.arm;
        let options = load::Options {
            package_paths: it.package_path.clone(),
            xacro_arguments: it.xacro_arg.clone(),
            point_radius: it.point_radius,
        };
        let pose = (it.to_pose.clone()).map(|pose| Target::Pose(pose, it.link.clone()));
        let words = Words {
            group: it.group.clone(),
            from: self.from.clone(),
            to: self.to.clone().map(Target::State).or(pose),
        };
        let arm = Arm::open(urdf, it.srdf.as_deref(), options)?;
        let task = arm.task(it.scene.as_deref(), it.request.as_deref(), &words)?;
        Ok(Task::Arm(Box::new(task)))
    }
}
