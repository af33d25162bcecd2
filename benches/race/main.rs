//! Races GLS against OMPL's planners: one checker, one thread, and the planners taking turns.

mod judge;
mod parts;
mod queries;
mod record;
mod runs;
mod suite;
mod tables;
mod targets;

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, bail};
use clap::{Parser, ValueEnum};
use gls::ompl;

use record::{Journal, Run};

const PEERS: [&str; 7] = [
    "rrtconnect",
    "bitstar",
    "abitstar",
    "aitstar",
    "lazyprmstar",
    "eitstar",
    "aorrtc",
];

/// Race GLS against OMPL's planners
#[derive(Parser)]
#[command(after_help = "\
GLS_OMPLAPP names the `resources` folder of github.com/ompl/omplapp. GLS_DATA names a folder with a
folder for each robot R of panda, ur5 and fetch. That holds R_spherized.urdf, R.srdf, and
problems.tar.xz with a folder for each scenario.

Examples:
  make bench
  make bench ARGS='--problems maze,cage --parts first --planners gls fwd:gls,selector=forward'
  make bench ARGS='--problems rigid --log rigid.jsonl'
  make bench ARGS='--tables rigid.jsonl'")]
struct Options {
    /// `rigid`, `narrow`, `puzzles`, `arms`, a robot, or the beginnings of names
    #[arg(long, value_delimiter = ',', default_value = "rigid,arms")]
    problems: Vec<String>,
    /// Who takes part [default: gls and the peers that this OMPL has]
    #[arg(long, value_name = "[LABEL:]KEYWORD[,KEY=VALUE]...", num_args = 1.., value_parser = entrant)]
    planners: Vec<Entrant>,
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "first,length,reuse,memory"
    )]
    parts: Vec<Part>,
    /// The runs on each rigid-body problem
    #[arg(long, default_value_t = 20)]
    seeds: u32,
    /// The problems of each arm scenario, each run once; `reuse` takes them all
    #[arg(long, default_value_t = 50)]
    arm_problems: u32,
    /// The most runs on each problem or scenario for `length`, which takes the longest
    #[arg(long, default_value_t = 20)]
    length_runs: u32,
    #[arg(long, default_value_t = 1)]
    first_seed: u32,
    /// The seconds allowed for a rigid body's first path
    #[arg(long, default_value_t = 3.0)]
    rigid_limit: f64,
    /// The same for `narrow` and `puzzles`
    #[arg(long, default_value_t = 12.0)]
    narrow_limit: f64,
    /// The seconds allowed for an arm's first path
    #[arg(long, default_value_t = 1.0)]
    arm_limit: f64,
    /// The seconds after which a rigid body's path is measured
    #[arg(long, default_value_t = 2.0)]
    rigid_time: f64,
    /// The seconds after which an arm's path is measured
    #[arg(long, default_value_t = 1.0)]
    arm_time: f64,
    /// The share of that time which a peer with a path leaves to OMPL's simplifier
    #[arg(long, default_value_t = 0.1)]
    simplifier_share: f64,
    /// What checks a motion
    #[arg(long, default_value = "stock")]
    validator: Validator,
    /// Give GLS a Halton roadmap of so many vertices to search
    #[arg(long, value_name = "VERTICES")]
    roadmap: Option<usize>,
    /// Have each state's check sleep so many microseconds
    #[arg(long, default_value_t = 0)]
    sleep: u64,
    /// The same, but keeping its core busy
    #[arg(long, default_value_t = 0)]
    spin: u64,
    /// Measure the thread's processor time and not the wall's, for a busy machine
    #[arg(long)]
    cpu_time: bool,
    /// Append each run to this file, as a line of JSON
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Run nothing, and print the tables of these logs; of a repeated run, the last counts
    #[arg(long, value_name = "FILE", num_args = 1..)]
    tables: Vec<PathBuf>,
    /// Makes this the process that races, and names the file of its runs
    #[arg(long, hide = true)]
    progress: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    /// The time and the state checks to the first path
    First,
    /// The length of the path at a deadline
    Length,
    /// Many queries in one world, and changing scenes; GLS alone
    Reuse,
    /// Memory and punctuality with ten times the run time; GLS alone
    Memory,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Validator {
    /// OMPL's own
    Stock,
    /// The same checks, in a class that no planner knows
    Opaque,
    /// Such a class around gls's batch checker, at about a microsecond for an arm's motion
    Quick,
}

/// A planner and its parameters.
#[derive(Clone)]
struct Entrant {
    label: String,
    keyword: String,
    settings: Vec<(String, String)>,
}

impl Entrant {
    fn is_ours(&self) -> bool {
        self.keyword == "gls"
    }
}

fn entrant(text: &str) -> Result<Entrant, String> {
    let mut pieces = text.split(',');
    let head = pieces.next().unwrap_or_default();
    let (label, keyword) = head.split_once(':').unwrap_or((text, head));
    Ok(Entrant {
        label: label.to_owned(),
        keyword: keyword.to_owned(),
        settings: pieces.map(gls::cli::setting).collect::<Result<_, _>>()?,
    })
}

fn main() -> Result<()> {
    gls::cli::print_warnings();
    let mut options = Options::parse();
    if options.planners.is_empty() {
        let known = ompl::keywords();
        let peers = PEERS
            .into_iter()
            .filter(|peer| known.iter().any(|known| known == peer));
        options
            .planners
            .extend(["gls"].into_iter().chain(peers).flat_map(entrant));
    }
    if let Some(progress) = &options.progress {
        let mut journal = Journal::resume(progress, options.log.as_deref())?;
        for course in suite::load(&options)? {
            for &part in &options.parts {
                parts::run(part, &course, &options, &mut journal)?;
            }
        }
    } else if options.tables.is_empty() {
        tables::print(&supervise()?);
    } else {
        tables::print(&record::read(&options.tables)?);
    }
    Ok(())
}

/// Races in another process, and starts that anew after each run in which a peer crashes.
fn supervise() -> Result<Vec<Run>> {
    let progress = tempfile::NamedTempFile::new()?;
    let mut made = 0;
    loop {
        let status = Command::new(env::current_exe()?)
            .args(env::args_os().skip(1))
            .arg("--progress")
            .arg(progress.path())
            .status()?;
        let runs = record::read(&[progress.path().to_owned()])?;
        match runs.last() {
            _ if status.success() => return Ok(runs),
            Some(run) if run.crashed && status.code().is_none() && runs.len() > made => {
                eprintln!("{} crashed on {} ({status})", run.planner, run.problem);
            }
            _ => bail!("the race stopped ({status})"),
        }
        made = runs.len();
    }
}
