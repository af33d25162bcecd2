//! `gls benchmark`: runs OMPL's `tools::Benchmark` on a problem file.
//!
//! Each planner runs in a process of its own, and the log is saved after each one. So a crash or
//! an interrupt costs only the planner at work, and none inherits the memory of another.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};

use super::{note, say, warn};
use crate::benchmark::{Ending, Job, Log, Options, Suite, Summary, report, summary, supervise};
use crate::format::atomic;
use crate::ompl::{self, ffi};

/// The exit status after an interrupt, as a shell would give it.
const INTERRUPTED: u8 = 130;

/// Compare planners on a problem, and write a log for Planner Arena
#[derive(clap::Args)]
#[command(after_help = "\
With no options, the file's [benchmark] and [planner] sections decide, as in ompl_benchmark.

Examples:
  gls benchmark cubicles.cfg
  gls benchmark Apartment.cfg --planar --planners gls,rrtconnect,bitstar --time 2 --runs 20 --report piano.html
  gls benchmark problems/ --urdf arm.urdf --srdf arm.srdf --planners gls,rrtconnect --time 1")]
pub struct Args {
    #[command(flatten)]
    options: Options,
    /// Seed the random numbers
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Where to write the log [default: beside the problem, ending in .log]
    #[arg(long, value_name = "FILE.log")]
    output: Option<PathBuf>,
    /// Write a page of charts
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    if let Some(result) = args.job.work(&args.options) {
        return result.map(|()| ExitCode::SUCCESS);
    }
    for file in [&args.output, &args.report].into_iter().flatten() {
        atomic::check(file)?;
    }
    let suite = Suite::load(&args.options)?;
    let labels = suite.labels(warn)?;
    suite.warn_if_hopeless();
    let mut log_file = args.output.clone().or_else(|| suite.log_file());
    let seed = args.seed.unwrap_or_else(ompl::first_seed);

    ffi::catchInterrupts();
    let bar = progress_bar(&suite);
    let mut whole: Option<Log> = None;
    let mut summaries = Vec::new();
    for (index, label) in labels.into_iter().enumerate() {
        bar.set_message(label.clone());
        if !std::io::stderr().is_terminal() {
            note(format_args!(
                "running {label}, {} of {}",
                index + 1,
                suite.planners.len()
            ));
        }
        let ending = supervise(index, seed, &label, &bar)?;
        bar.set_position((index as u64 + 1) * suite.runs_of_each());
        match ending {
            Ending::Interrupted => break,
            Ending::Failed(cause) => {
                bar.suspend(|| warn(format_args!("{label} has no results: {cause}")));
                summaries.push(Summary::new(label, None, &suite));
            }
            Ending::Done(log) => {
                summaries.push(Summary::new(label, log.planners.first(), &suite));
                let log = match whole.take() {
                    Some(earlier) => earlier.with_planners_of(log),
                    None => log,
                };
                let file = log_file.get_or_insert_with(|| log.spare_name());
                atomic::write(file, |out| write!(out, "{log}"))?;
                whole = Some(log);
            }
        }
    }
    bar.finish_and_clear();

    let status = if ffi::interrupted() {
        INTERRUPTED.into()
    } else {
        ExitCode::SUCCESS
    };
    let Some(log_file) = log_file.filter(|_| whole.is_some()) else {
        if ffi::interrupted() {
            return Ok(status);
        }
        bail!(
            "{}: no planner ran to its end",
            args.options.problem.display()
        );
    };
    say(summary::table(&summaries))?;
    say(format_args!("wrote {}", log_file.display()))?;
    if let Some(file) = &args.report {
        let page = report::page(&suite, &summaries);
        atomic::write(file, |out| out.write_all(page.as_bytes()))?;
        say(format_args!("wrote {}", file.display()))?;
    }
    Ok(status)
}

fn progress_bar(suite: &Suite) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:20!} {wide_bar} {pos}/{len} runs, {elapsed}");
    ProgressBar::new(suite.planners.len() as u64 * suite.runs_of_each())
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
