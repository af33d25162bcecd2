//! Planning for arms: a URDF robot in a MoveIt scene.

mod case;
mod folder;
mod kinematics;
mod picture;
mod sketch;
mod solid;
#[cfg(test)]
mod tests;
mod world;

use std::path::PathBuf;

use anyhow::Result;

use super::plan::Task;
pub use case::{Case, Robot};
pub use folder::{free_cases, load_folder};
pub use world::World;

const HEADING: &str = "For an arm";

/// The files of one problem for an arm: all four, or none.
#[derive(clap::Args)]
#[group(id = "arm", requires_all = ["urdf", "srdf", "scene", "request"])]
pub(super) struct Files {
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

impl Files {
    pub(super) fn load(&self) -> Result<Option<Task>> {
        let [Some(urdf), Some(srdf), Some(scene), Some(request)] =
            [&self.urdf, &self.srdf, &self.scene, &self.request]
        else {
            return Ok(None);
        };
        let case = Robot::load(urdf, srdf)?.case(scene, request)?;
        Ok(Some(Task {
            name: case.name.clone(),
            problem: case.problem()?,
            picture: Box::new(case),
        }))
    }
}
