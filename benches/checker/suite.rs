//! The robots and their problems.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use gls::problem::{self, Case};

use crate::Options;

/// The distance between the checked states of a motion, as the peer has it.
pub const STEP: f64 = 1.0 / 32.0;

/// A robot as spheres or as meshes, with the problems whose start and goal are free.
pub struct Model {
    pub robot: String,
    pub meshes: bool,
    pub files: [PathBuf; 2],
    pub cases: Vec<Case>,
}

impl Model {
    pub fn name(&self) -> String {
        let form = if self.meshes { "meshes" } else { "spheres" };
        format!("{}, {form}", self.robot)
    }
}

pub fn scenario(case: &Case) -> &str {
    case.name.rsplit('/').nth(1).unwrap_or_default()
}

pub fn load(options: &Options) -> Result<Vec<Model>> {
    let mut models = Vec::new();
    let Some(data) = env::var_os("GLS_DATA") else {
        return Ok(models);
    };
    for robot in &options.robots {
        let (folder, unpacked) = (Path::new(&data).join(robot), tempfile::tempdir()?);
        let mut tar = Command::new("tar");
        tar.arg("-xf")
            .arg(folder.join("problems.tar.xz"))
            .arg("-C")
            .arg(unpacked.path());
        ensure!(
            tar.status().context("tar")?.success(),
            "cannot unpack the problems of {robot}"
        );
        for (meshes, ending) in [(false, "_spherized.urdf"), (true, ".urdf")] {
            let files = [ending, ".srdf"].map(|ending| folder.join(format!("{robot}{ending}")));
            if meshes && !files[0].exists() {
                continue;
            }
            let all = problem::load_folder(&files[0], &files[1], unpacked.path())?;
            let scenarios = all.chunk_by(|one, other| scenario(one) == scenario(other));
            let places: Vec<_> = scenarios.flat_map(|cases| 0..cases.len()).collect();
            let mut cases = Vec::new();
            for (mut case, _) in all
                .into_iter()
                .zip(places)
                .filter(|it| it.1 < options.problems)
            {
                adjust(&mut case)?;
                if case.validate().is_ok() {
                    cases.push(case);
                }
            }
            let robot = robot.clone();
            models.push(Model {
                robot,
                meshes,
                files,
                cases,
            });
        }
    }
    Ok(models)
}

/// Gives a problem the peer's resolution, and allows a pair of the UR5's that the peer never tests.
fn adjust(case: &mut Case) -> Result<()> {
    let (mut group, mut scene) = (case.world.group().clone(), case.world.scene().clone());
    group.joint_space_mut().set_step(STEP)?;
    scene.allowed.set("wrist_2_link", "fts_robotside", true);
    Ok(Arc::make_mut(&mut case.world).update(&group, &scene)?)
}
