//! What a benchmark consists of, once the file and the options have had their say.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use super::Options;
use crate::format::cfg::{Benchmark, Config, Context, Instance, Objective, SavePaths, locate};
use crate::format::text::quote;
use crate::format::{Error, atomic};
use crate::ompl::ffi::BenchmarkRequest;
use crate::ompl::rigid::RigidBody;
use crate::ompl::{self, Planner, Problem};
use crate::problem::{self, Case};

const DEFAULT_PLANNERS: [&str; 2] = ["gls", "rrtconnect"];
/// Given no objective, these make their own, whose sampler throws on a continuous joint. So on an
/// arm they get ours, which is also length.
const INFORMED_PLANNERS: [&str; 5] = ["abitstar", "aitstar", "aorrtc", "bitstar", "eitstar"];
/// OMPL adds the time limit to a clock of 64-bit nanoseconds, and counts memory in bytes.
const GREATEST_LIMIT: f64 = 1e9;

enum Subject {
    Rigid(Box<RigidBody>),
    Arm(Vec<Case>),
}

pub struct Suite<'a> {
    args: &'a Options,
    subject: Subject,
    pub planners: Vec<Instance>,
    pub request: BenchmarkRequest,
    pub objective: Option<Objective>,
    pub save_paths: Option<SavePaths>,
}

impl<'a> Suite<'a> {
    pub fn load(args: &'a Options) -> Result<Self> {
        let subject = match (&args.urdf, &args.srdf) {
            (Some(urdf), Some(srdf)) => {
                Subject::Arm(problem::free_cases(urdf, srdf, &args.problem)?)
            }
            _ => Subject::Rigid(Box::new(RigidBody::load(&args.problem, args.planar)?)),
        };
        let (name, config, runs) = match &subject {
            Subject::Rigid(body) => (body.config.name.clone(), Some(&body.config), 10),
            Subject::Arm(_) => (crate::format::stem(&args.problem.canonicalize()?), None, 1),
        };
        let section = config.map_or_else(Benchmark::default, |config| config.benchmark.clone());
        let seconds = args
            .time
            .or(section.seconds)
            .unwrap_or(5.0)
            .min(GREATEST_LIMIT);
        ensure!(
            seconds > 0.0,
            Error::new(&args.problem, "time_limit is zero")
        );
        let context = config
            .map(|config| config.context.clone())
            .unwrap_or_default();
        Ok(Self {
            args,
            planners: planners(
                args,
                config.map_or(&[], |config| &config.planners),
                &context,
            )?,
            request: BenchmarkRequest {
                // The log's reader keeps only the last word of the name.
                name: name.replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
                seconds,
                mebibytes: section.mebibytes.unwrap_or(4096.0).min(GREATEST_LIMIT),
                runs: args.runs.or(section.runs).unwrap_or(runs),
                sample_interval: (seconds / 20.0).clamp(1e-3, 0.5),
                simplify: section.simplify.unwrap_or(true),
            },
            objective: config.and_then(|config| config.objective),
            save_paths: section.save_paths,
            subject,
        })
    }

    pub fn title(&self) -> String {
        match &self.subject {
            Subject::Rigid(body) => body.name(),
            Subject::Arm(_) => self.request.name.clone(),
        }
    }

    pub fn problem_count(&self) -> usize {
        match &self.subject {
            Subject::Rigid(_) => 1,
            Subject::Arm(cases) => cases.len(),
        }
    }

    /// The runs of one planner, as far as they are known beforehand.
    pub fn runs_of_each(&self) -> u64 {
        self.problem_count() as u64 * u64::from(self.request.runs.max(1))
    }

    pub fn problem(&self, index: usize, instance: &Instance) -> Result<Problem> {
        match &self.subject {
            Subject::Rigid(body) => body.problem_in(&instance.context),
            Subject::Arm(cases) => {
                let problem = cases[index].problem()?;
                if INFORMED_PLANNERS.contains(&&*instance.keyword) {
                    problem.minimize_length(0.0);
                }
                Ok(problem)
            }
        }
    }

    /// Makes a planner. It goes on without a parameter that it does not have, and tells `unknown`.
    pub fn planner<'p>(
        &self,
        problem: &'p Problem,
        instance: &Instance,
        unknown: fn(Error),
    ) -> Result<Planner<'p>> {
        let file = &self.args.problem;
        let planner = Planner::new(problem, &instance.keyword)?;
        if let Some(name) = instance.name.as_ref().filter(|name| !name.is_empty()) {
            planner.rename(&name.replace(char::is_control, " "));
        }
        for entry in &instance.settings {
            let roadmap = (entry.key == "roadmap").then(|| locate(file, &entry.value));
            let roadmap = roadmap.flatten();
            let value = roadmap.as_deref().and_then(Path::to_str);
            if let Err(cause) = planner.set(&entry.key, value.unwrap_or(entry.word())) {
                let error = Error::at(file, entry.line, cause);
                ensure!(!planner.has(&entry.key), error);
                unknown(error);
            }
        }
        if instance.keyword == "gls" {
            for (key, value) in &self.args.settings {
                planner.set(key, value).context("--set")?;
            }
        }
        Ok(planner)
    }

    /// Makes every planner once, so that a mistake shows before hours of runs and not after.
    /// Returns their names, each told apart from its namesakes by a number.
    pub fn labels(&self, unknown: fn(Error)) -> Result<Vec<String>> {
        let mut counts = HashMap::new();
        let label = |instance| {
            let problem = self.problem(0, instance)?;
            let name = self.planner(&problem, instance, unknown)?.name();
            let count = counts.entry(name.clone()).or_insert(0);
            *count += 1;
            Ok(match count {
                1 => name,
                _ => format!("{name} ({count})"),
            })
        };
        self.planners.iter().map(label).collect()
    }

    /// Warns if no run can succeed. Such a file is run all the same, as `ompl_benchmark` runs it.
    pub fn warn_if_hopeless(&self) {
        if let Subject::Rigid(body) = &self.subject
            && let Err(error) = body.problem()
        {
            log::warn!("{error}");
        }
    }

    /// The usual place of the log, unless it cannot be written.
    pub fn log_file(&self) -> Option<PathBuf> {
        let file = &self.args.problem;
        let usual = match &self.subject {
            Subject::Arm(_) => file.join(format!("{}.log", self.request.name)),
            Subject::Rigid(body) => {
                let name = file.with_extension("log");
                log_folder(&body.config).join(name.file_name()?)
            }
        };
        if let Err(error) = atomic::check(&usual) {
            log::warn!("{error}; the log goes to the working folder");
            return None;
        }
        (usual != *file).then_some(usual)
    }
}

/// The folder of the file, or the one under it that the file names.
fn log_folder(config: &Config) -> PathBuf {
    let own = config.file.parent().unwrap_or(Path::new(""));
    let Some(entry) = &config.benchmark.output else {
        return own.into();
    };
    let output = Path::new(entry.value.trim_start_matches('/'));
    if output.components().any(|part| part == Component::ParentDir) {
        let cause = "`output` may not leave the folder of this file, and is ignored; use --output";
        log::warn!("{}", Error::at(&config.file, entry.line, cause));
        return own.into();
    }
    own.join(output)
}

/// The planners that the options name, or else those of the file, less the unknown ones.
fn planners(args: &Options, in_file: &[Instance], context: &Context) -> Result<Vec<Instance>> {
    let instances = |keyword: &str| {
        let keyword = keyword.trim().to_lowercase();
        let set_up: Vec<_> = in_file
            .iter()
            .filter(|it| it.keyword == keyword)
            .cloned()
            .collect();
        if set_up.is_empty() {
            vec![Instance::new(&keyword, context.clone())]
        } else {
            set_up
        }
    };
    let mut planners: Vec<_> = match (&args.planners[..], in_file) {
        ([], []) => DEFAULT_PLANNERS.into_iter().flat_map(instances).collect(),
        ([], _) => in_file.to_vec(),
        (named, _) => named
            .iter()
            .flat_map(|keyword| instances(keyword))
            .collect(),
    };
    let known = ompl::keywords();
    for unknown in planners.extract_if(.., |planner| !known.contains(&planner.keyword)) {
        let cause = format!(
            "there is no planner {}; it is left out",
            quote(&unknown.keyword)
        );
        match unknown.line {
            Some(line) => log::warn!("{}", Error::at(&args.problem, line, cause)),
            None => log::warn!("{cause}"),
        }
    }
    let (file, known) = (args.problem.display(), known.join(", "));
    ensure!(
        !planners.is_empty(),
        "{file}: no planner is left to run; there are {known}"
    );
    Ok(planners)
}
