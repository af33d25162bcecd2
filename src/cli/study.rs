//! `gls study`: its options, and the worlds that they name.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use super::source::Ends;
use super::{say, warn};
use crate::format::option::positive;
use crate::format::{self, atomic, graphml, text};
use crate::prior::{Choice, Shard};
use crate::study::experiment::{AUTO, Row, TUNED};
use crate::study::findings::Findings;
use crate::study::sampling::Sampling;
use crate::study::set::{Guide, Set};
use crate::study::{RATIO, images, learn, problems, recorded, report};

const TRAIN: usize = 900;
const TEST: usize = 100;

/// Learn edge priors from your worlds, tune the planner, and compare lazy searches
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gls study forest --save forest.graphml --report forest.html
  gls study herb_4 --json
  gls study Apartment.cfg --planar --vertices 8000 --train 300
  gls study shelf --urdf arm.urdf --srdf arm.srdf --limit 5000
  gls study forest --shard 2/4 --save part2.graphml")]
pub struct Args {
    /// A folder of occupancy images, of a recorded graph or of arm problems, or a .cfg problem
    pub data: PathBuf,
    /// Train and tune on the first N worlds [default: 900, or nine tenths of fewer than 1000]
    #[arg(long, value_name = "N")]
    train: Option<u32>,
    /// Test on the last N worlds [default: 100, or a tenth of fewer than 1000]
    #[arg(long, value_name = "N")]
    test: Option<u32>,
    /// Write the roadmap with its priors
    #[arg(long, value_name = "ROADMAP.graphml")]
    pub save: Option<PathBuf>,
    /// Write a page with the priors, the searches, the Pareto curve and the ranking
    #[arg(long, value_name = "OUT.html")]
    pub report: Option<PathBuf>,
    /// Print the results as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Only train, on part I of N (from 1), and save the counts for `gls merge`
    #[arg(long, value_name = "I/N", requires = "save", conflicts_with_all = ["report", "json"])]
    pub shard: Option<Shard>,
    #[command(flatten)]
    sampling: Sampling,
    #[command(flatten)]
    ends: Ends,
    /// Study an upright SE(3) problem in SE(2)
    #[arg(long)]
    planar: bool,
    /// The arm, if DATA is a folder of sceneN.yaml and requestN.yaml
    #[arg(long, value_name = "ROBOT.urdf", requires = "srdf", conflicts_with_all = ["start", "goal"])]
    urdf: Option<PathBuf>,
    /// The arm's groups, and the links that may touch
    #[arg(long, value_name = "ROBOT.srdf", requires = "urdf")]
    srdf: Option<PathBuf>,
    /// Seed the random queries of a .cfg problem
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// The cost of an edge evaluation, in rewires [default: 29.04, and the parameters to use are the fastest by the clock]
    #[arg(long, value_name = "R", value_parser = positive)]
    pub ratio: Option<f64>,
    /// The depth of the table's CD rows
    #[arg(long, value_name = "N", default_value_t = 4)]
    pub depth: usize,
    /// The delta of the table's SE rows
    #[arg(long, value_name = "P", default_value_t = 0.01, value_parser = text::number)]
    pub delta: f64,
    /// What guides all searches [default: distance for images, otherwise graph]
    #[arg(long, ignore_case = true)]
    heuristic: Option<Guide>,
    /// Stop each search after N edge evaluations: the paper's algorithms can take minutes to prove that there is no path
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    for file in [&args.save, &args.report].into_iter().flatten() {
        atomic::check(file)?;
    }
    let mut rows = Row::of_the_paper(args.depth, args.delta)?;
    let set = args.load()?;
    let count = set.worlds.count();
    let (train, test) = args
        .split(count)
        .with_context(|| args.data.display().to_string())?;

    let ratio = args.ratio.unwrap_or(RATIO);
    let tuning = learn(&set, train, args.shard, ratio)?;
    if let Some(file) = &args.save {
        graphml::write(file, &set.roadmap)?;
        if args.shard.is_some() {
            say(format_args!("{}: ready for `gls merge`", file.display()))?;
            return Ok(ExitCode::SUCCESS);
        }
    }

    // With nothing to tune on, the paper's own choice stands: SE+FF.
    let best = tuning
        .as_ref()
        .map_or(Row::named(&rows, "SE+FF").choice, |tuning| tuning.best);
    rows.push(Row::new(AUTO, Choice::auto(Some(ratio))?));
    rows.push(Row::new(TUNED, best));
    // The planner's default competes by the clock, but its counts vary, so it is not in the table.
    let (shown, default) = (rows.len(), Choice::auto(None)?);
    if args.ratio.is_none() {
        rows.push(Row::new("default", default));
    }
    let test = count - test..count;
    set.test(test.clone(), &mut rows)?;
    let fastest = Row::fastest(&rows, set.limit).filter(|_| args.ratio.is_none());
    let recommended = match (fastest, args.ratio) {
        (Some(row), _) => row.choice,
        (None, Some(_)) => best,
        (None, None) => default,
    };
    let fastest = fastest.map(|row| (row.name.clone(), row.mean_seconds()));
    rows.truncate(shown);
    let findings = Findings {
        parameters: [recommended.parameters(), args.parameters(&set)].concat(),
        set: &set,
        train,
        test,
        ratio,
        fastest,
        depth: args.depth,
        delta: args.delta,
        tuning,
        rows,
    };
    say(if args.json {
        findings.json().to_string()
    } else {
        findings.text()
    })?;
    if let Some(file) = &args.report {
        let page = report::page(&findings)?;
        atomic::write(file, |out| out.write_all(page.as_bytes()))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// The roadmap and the worlds, of whichever kind DATA is.
    fn load(&self) -> Result<Set> {
        let (data, name) = (&self.data, self.data.display());
        let metadata = data
            .metadata()
            .with_context(|| format!("{name}: cannot be read"))?;
        let is_recorded = data.join(format::recorded::GRAPH).exists();
        let is_images = metadata.is_dir() && !is_recorded;
        ensure!(
            is_images || !self.ends.is_given(),
            "{name}: --start and --goal are for images"
        );
        ensure!(
            !self.planar || !metadata.is_dir(),
            "{name}: --planar is for a .cfg problem"
        );
        let mut set = if let (Some(urdf), Some(srdf)) = (&self.urdf, &self.srdf) {
            problems::arm(urdf, srdf, data, &self.sampling)
        } else if is_recorded {
            recorded::load(data, &self.sampling)
        } else if is_images {
            images::load(data, &self.sampling, self.ends.points())
        } else if format::image::is_image(data) {
            bail!("{name}: is one image; name the folder that holds all the worlds");
        } else {
            let (train, test) = self.split(usize::MAX)?;
            problems::rigid(data, self.planar, &self.sampling, train + test, self.seed)
        }?;
        set.guide = self.heuristic.unwrap_or(set.guide);
        set.limit = self.limit;
        Ok(set)
    }

    /// The numbers of training and test worlds, out of `count`.
    fn split(&self, count: usize) -> Result<(usize, usize)> {
        let [train, test] = [self.train, self.test].map(|given| given.map(|n| n as usize));
        let tenth = TEST.min(count.div_ceil(10));
        // A default makes room for the number that was given, if there is any to make.
        let fit =
            |usual: usize, given: Option<usize>| match count.saturating_sub(given.unwrap_or(0)) {
                0 => usual,
                left => usual.min(left),
            };
        let test = test.unwrap_or_else(|| fit(tenth, train));
        let train = train.unwrap_or_else(|| fit(TRAIN.min(count - tenth), Some(test)));
        for (option, wanted) in [("--train", train), ("--test", test)] {
            ensure!(
                wanted <= count,
                "has {count} worlds, too few for {option} {wanted}"
            );
        }
        ensure!(train + test > 0, "--train and --test are both 0");
        if train + test > count && self.shard.is_none() {
            let shared = train + test - count;
            warn(format_args!(
                "{shared} test worlds are training worlds too, which flatters the priors"
            ));
        }
        Ok((train, test))
    }

    /// The planner's parameters that repeat this study's roadmap and heuristic.
    fn parameters(&self, set: &Set) -> Vec<(&'static str, String)> {
        let guide = set.guide.to_possible_value();
        let roadmap = self.save.as_ref().or(self.sampling.roadmap.as_ref());
        let parameters = [
            ("heuristic", guide.map(|guide| guide.get_name().to_owned())),
            (
                "connection_radius",
                (set.radius > 0.0).then(|| set.radius.to_string()),
            ),
            ("roadmap", roadmap.map(|file| file.display().to_string())),
        ];
        parameters
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)))
            .collect()
    }
}
