//! `gls demo`: solves the piano problem of `examples/piano`, which is part of the program.

use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use super::plan::{self, Options, Timed};
use crate::format::cfg::Config;
use crate::ompl::assimp::{self, UpAxis};
use crate::ompl::rigid::RigidBody;
use crate::problem::Task;

const PROBLEM: &str = include_str!("../../examples/piano/piano.cfg");
const ROBOT: &[u8] = include_bytes!("../../examples/piano/piano.obj");
const WORLD: &[u8] = include_bytes!("../../examples/piano/apartment.obj");

/// Move a piano through an apartment, and draw it in piano.svg
#[derive(clap::Args)]
#[command(
    mut_arg("picture", |picture| picture.default_value("piano.svg")),
    mut_arg("time", |time| time.default_value("3")),
    after_help = "\
Examples:
  gls demo
  gls demo --first --seed 3 --picture first.svg"
)]
pub struct Args {
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    plan::solve(&args.options, &Timed::default(), || {
        let config = Config::parse(Path::new("piano.cfg"), PROBLEM)?;
        let robot = assimp::parse(Path::new("piano.obj"), ROBOT, UpAxis::Converted)?;
        let world = assimp::parse(Path::new("apartment.obj"), WORLD, UpAxis::Converted)?;
        let body = RigidBody::new(config, robot, world, false)?;
        Ok(Task::Rigid(Box::new(body)))
    })
}
