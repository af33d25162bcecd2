//! What to run.

use std::path::PathBuf;

use crate::format::option;

#[derive(clap::Args)]
pub struct Options {
    /// A .cfg file, or with --urdf a folder of sceneN.yaml and requestN.yaml files
    #[arg(value_name = "PROBLEM")]
    pub problem: PathBuf,
    /// Plan an upright SE(3) problem in SE(2)
    #[arg(long, conflicts_with = "urdf")]
    pub planar: bool,
    /// An arm's links and joints
    #[arg(long, value_name = "ROBOT.urdf", requires = "srdf")]
    pub urdf: Option<PathBuf>,
    /// The arm's groups of joints, and the links that may touch
    #[arg(long, value_name = "ROBOT.srdf", requires = "urdf")]
    pub srdf: Option<PathBuf>,
    /// The time limit of each run [default: the file's, or 5]
    #[arg(long, value_name = "SECONDS", value_parser = option::seconds)]
    pub time: Option<f64>,
    /// The runs on each problem; 0 for as many as fit in the time [default: the file's, or 10; 1 for an arm]
    #[arg(long, value_name = "N")]
    pub runs: Option<u32>,
    /// The planners, with any parameters that the file gives them [default: the file's, or gls,rrtconnect]
    #[arg(long, value_name = "KEYWORD,...", value_delimiter = ',')]
    pub planners: Vec<String>,
    /// Set a parameter of every `gls` planner
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = option::setting)]
    pub settings: Vec<(String, String)>,
}
