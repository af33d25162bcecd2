//! The process that runs one planner, and the watch that is kept over it.

use std::fmt::Display;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fs, io, thread};

use anyhow::{Context, Result};
use indicatif::ProgressBar;

use super::Options;
use super::keeper::Keeper;
use super::log::Log;
use super::suite::Suite;
use crate::ompl::{self, ffi};

/// The lines by which a worker reports. Planners print other lines to the same stream.
const RUN: &str = "@run";
const WARNING: &str = "@warning ";

/// The hidden options that make `gls benchmark` a worker.
#[derive(clap::Args)]
pub struct Job {
    #[arg(long, hide = true, requires_all = ["worker_seed", "worker_log"])]
    worker: Option<usize>,
    #[arg(long, hide = true)]
    worker_seed: Option<u32>,
    #[arg(long, hide = true)]
    worker_log: Option<PathBuf>,
}

pub enum Ending {
    Done(Log),
    Failed(String),
    Interrupted,
}

/// Runs this program again for planner `index`, and waits for its log.
pub fn supervise(index: usize, seed: u32, label: &str, bar: &ProgressBar) -> Result<Ending> {
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let (log, errors) = (scratch.path().join("log"), scratch.path().join("errors"));
    let seed = seed.wrapping_add(index.try_into()?);
    let mut child = Command::new(env::current_exe()?)
        .args([
            "benchmark",
            &format!("--worker={index}"),
            &format!("--worker-seed={seed}"),
        ])
        .args([Path::new("--worker-log"), &log])
        .args(env::args_os().skip(2))
        .stdout(Stdio::piped())
        .stderr(fs::File::create(&errors)?)
        .spawn()
        .context("cannot start a process for the planner")?;

    let output = BufReader::new(child.stdout.take().context("the worker has no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        output
            .split(b'\n')
            .map_while(Result::ok)
            .try_for_each(|line| sender.send(line))
    });
    while !ffi::interrupted() {
        match lines.recv_timeout(Duration::from_millis(100)) {
            Ok(line) if line.ends_with(RUN.as_bytes()) => bar.inc(1),
            Ok(line) => {
                if let Some(text) = String::from_utf8_lossy(&line).strip_prefix(WARNING) {
                    let name = format!("{label}: ");
                    let text = text.strip_prefix(&name).unwrap_or(text);
                    bar.suspend(|| log::warn!("{name}{text}"));
                }
            }
            Err(RecvTimeoutError::Timeout) => bar.tick(),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if ffi::interrupted() {
        child.kill()?;
    }
    let status = child.wait()?;

    // A planner that crashes only while it is torn down has left its log.
    let text = fs::read_to_string(&log).unwrap_or_default();
    Ok(match Log::parse(&text) {
        Some(log) => Ending::Done(log),
        None if ffi::interrupted() => Ending::Interrupted,
        None => Ending::Failed(epitaph(status, &fs::read(&errors)?)),
    })
}

/// How a worker ended, with the last that it said unless that was a mere warning.
fn epitaph(status: ExitStatus, errors: &[u8]) -> String {
    match String::from_utf8_lossy(errors).lines().last() {
        Some(last) if !last.starts_with("gls: warning") => {
            let last = last.trim_start_matches("gls: ").trim();
            format!("it crashed ({status}); {last}")
        }
        _ => format!("it crashed ({status})"),
    }
}

impl Job {
    /// Does the job, if there is one.
    pub fn work(&self, args: &Options) -> Option<Result<()>> {
        let (index, seed, log) = (self.worker?, self.worker_seed?, self.worker_log.as_ref()?);
        ompl::seed(seed);
        Some(Suite::load(args).and_then(|suite| work(&suite, index, log)))
    }
}

fn work(suite: &Suite, index: usize, log_file: &Path) -> Result<()> {
    let instance = suite
        .planners
        .get(index)
        .context("the problem file has changed")?;
    let label = match suite.save_paths {
        Some(_) => suite.labels(drop)?.swap_remove(index),
        None => String::new(),
    };
    let mut keeper = Keeper::new(suite, &label);
    let mut whole: Option<Log> = None;
    for number in 0..suite.problem_count() {
        let problem = suite.problem(number, instance)?;
        let planner = suite.planner(&problem, instance, drop)?;
        let text = planner.benchmark(&suite.request, &mut |path| {
            keeper.take(path).unwrap_or_else(tell_warning);
            tell(RUN);
        })?;
        let log = Log::parse(&text).context("OMPL's log has an unknown layout")?;
        let log = match whole.take() {
            Some(earlier) => earlier.with_runs_of(log),
            None => log,
        };
        // This comes before the planner is torn down, in case it crashes then.
        if number + 1 == suite.problem_count() {
            keeper.finish().unwrap_or_else(tell_warning);
            ompl::take_messages().into_iter().for_each(tell_warning);
            return Ok(fs::write(log_file, log.to_string())?);
        }
        whole = Some(log);
    }
    Ok(())
}

fn tell_warning(warning: impl Display) {
    tell(&format!("{WARNING}{warning}").replace('\n', " "));
}

/// Reports to the supervisor. If that is gone, so is the point of the work.
fn tell(line: &str) {
    if writeln!(io::stdout(), "{line}").is_err() {
        process::exit(1);
    }
}
