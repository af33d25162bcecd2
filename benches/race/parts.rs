//! The four experiments.

use anyhow::Result;
use gls::format::graphml;
use gls::ompl::{self, Clock, Limit, Outcome, Planner, Problem};
use gls::planner::{Connection, Sampling, generate};
use tempfile::NamedTempFile;

use crate::judge::{is_clean, is_sound};
use crate::record::{Journal, Kind, Run};
use crate::suite::{Course, Ground};
use crate::{Entrant, Options, Part, queries};

const QUERIES: usize = 100;

pub fn run(part: Part, course: &Course, options: &Options, journal: &mut Journal) -> Result<()> {
    let roadmap = options.roadmap.map(|count| halton(course, count, options));
    let mut heat = Heat {
        roadmap: roadmap.transpose()?,
        course,
        options,
        journal,
    };
    let (name, result): (_, fn(&mut Heat) -> _) = match part {
        Part::First => ("first paths", |heat| {
            heat.race(Kind::First, heat.course.limit)
        }),
        Part::Length => ("lengths", |heat| heat.race(Kind::Length, heat.course.time)),
        Part::Reuse => ("reuse", |heat| heat.reuse()),
        Part::Memory => ("memory", |heat| heat.memory()),
    };
    eprintln!("{}: {name}", course.name);
    result(&mut heat)
}

/// A file with a roadmap for the problems of a course.
fn halton(course: &Course, count: usize, options: &Options) -> Result<NamedTempFile> {
    let (mut problem, file) = (course.problem(0, options)?, NamedTempFile::new()?);
    let roadmap = generate(
        &mut problem,
        count,
        Sampling::Halton,
        Connection::OptimalNearest,
    )?;
    graphml::write(file.path(), &roadmap)?;
    Ok(file)
}

struct Heat<'a> {
    roadmap: Option<NamedTempFile>,
    course: &'a Course,
    options: &'a Options,
    journal: &'a mut Journal,
}

impl<'a> Heat<'a> {
    fn race(&mut self, kind: Kind, seconds: f64) -> Result<()> {
        let mut entrants: Vec<_> = self.options.planners.iter().collect();
        let most = if kind == Kind::Length {
            self.options.length_runs
        } else {
            u32::MAX
        };
        for trial in 0..self.course.trials.min(most) {
            for entrant in &entrants {
                self.alone(
                    kind,
                    entrant,
                    &self.course.problem(trial, self.options)?,
                    trial,
                    seconds,
                )?;
            }
            entrants.rotate_left(1);
        }
        Ok(())
    }

    fn memory(&mut self) -> Result<()> {
        for entrant in self.ours() {
            for (kind, factor) in [(Kind::Short, 1.0), (Kind::Long, 10.0)] {
                self.alone(
                    kind,
                    entrant,
                    &self.course.problem(0, self.options)?,
                    0,
                    factor * self.course.time,
                )?;
            }
        }
        Ok(())
    }

    /// One planner answers query after query. The later half is put to new planners too.
    fn reuse(&mut self) -> Result<()> {
        let course = self.course;
        if self
            .journal
            .has(|run| run.kind == Kind::Reused && run.problem == course.name)
        {
            return Ok(());
        }
        ompl::seed(self.options.first_seed);
        let problem = course.problem(0, self.options)?;
        let (queries, cases) = match &course.ground {
            Ground::Rigid(_) => (queries::solvable(&problem, QUERIES)?, &[][..]),
            Ground::Arm(cases) => {
                let queries = cases
                    .iter()
                    .map(|case| [case.start.clone(), case.goal.clone()]);
                (queries.collect(), &cases[..])
            }
        };
        for entrant in self.ours() {
            ompl::seed(self.options.first_seed);
            let kept = self.planner(entrant, &problem)?;
            for (index, [start, goal]) in queries.iter().enumerate() {
                problem.set_query(start, goal)?;
                if let Some(case) = cases.get(index) {
                    problem.set_checker(case.world.clone());
                }
                let trial = index.try_into()?;
                let run = self.measure(Kind::Reused, entrant, &kept, &problem, trial, course.limit);
                if index >= queries.len() / 2 {
                    self.journal.add(&run)?;
                    self.alone(Kind::Fresh, entrant, &problem, trial, course.limit)?;
                }
            }
        }
        Ok(())
    }

    fn ours(&self) -> impl Iterator<Item = &'a Entrant> + use<'a> {
        self.options
            .planners
            .iter()
            .filter(|entrant| entrant.is_ours())
    }

    fn planner<'p>(&self, entrant: &Entrant, problem: &'p Problem) -> Result<Planner<'p>> {
        let planner = Planner::new(problem, &entrant.keyword)?;
        if let Some(file) = self.roadmap.as_ref().filter(|_| entrant.is_ours()) {
            planner.set("roadmap", &file.path().to_string_lossy())?;
        }
        for (key, value) in &entrant.settings {
            planner.set(key, value)?;
        }
        Ok(planner)
    }

    /// One run of a new planner.
    fn alone(
        &mut self,
        kind: Kind,
        entrant: &Entrant,
        problem: &Problem,
        trial: u32,
        seconds: f64,
    ) -> Result<()> {
        if !self
            .journal
            .begin(self.blank(kind, entrant, trial, seconds))?
        {
            return Ok(());
        }
        ompl::seed(self.options.first_seed + trial);
        let planner = self.planner(entrant, problem)?;
        let run = self.measure(kind, entrant, &planner, problem, trial, seconds);
        self.journal.add(&run)
    }

    fn measure(
        &self,
        kind: Kind,
        entrant: &Entrant,
        planner: &Planner,
        problem: &Problem,
        trial: u32,
        seconds: f64,
    ) -> Run {
        let first = matches!(kind, Kind::First | Kind::Reused | Kind::Fresh);
        problem.minimize_length(if first { f64::INFINITY } else { 0.0 });
        let clock = if self.options.cpu_time {
            Clock::Thread
        } else {
            Clock::Wall
        };
        let (limit, arm) = (
            Limit {
                seconds,
                clock,
                first,
            },
            self.course.is_arm(),
        );
        let heap = ompl::heap_bytes();
        let outcome = match (kind, arm) {
            (Kind::Reused, true) => planner.solve_after(Planner::set_problem_definition, limit),
            (Kind::Reused, false) => planner.solve_after(Planner::clear_query, limit),
            (Kind::Length, _) if !entrant.is_ours() => {
                // AORRTC simplifies each path that it finds, so it keeps no time back.
                let share = match entrant.keyword.as_str() {
                    "aorrtc" => 0.0,
                    _ => self.options.simplifier_share,
                };
                solve_and_simplify(planner, problem, limit, share)
            }
            _ => planner.solve(limit),
        };
        let bytes = ompl::heap_bytes().saturating_sub(heap);
        let outcome = outcome.unwrap_or_else(|error| {
            eprintln!("{} failed: {error}", entrant.label);
            Outcome::default()
        });
        let (blank, path) = (self.blank(kind, entrant, trial, seconds), outcome.path);
        let sound = path.as_ref().is_some_and(|path| is_sound(problem, path));
        Run {
            seconds: outcome.seconds,
            checks: outcome.checks,
            evaluations: outcome.evaluations,
            rewires: outcome.rewires,
            outside: (!arm).then_some(1.0 - outcome.checker_share),
            length: path.as_ref().map(|path| problem.length(path)),
            faulty: path.is_some() && !sound,
            clean: path.map(|path| sound && is_clean(problem, &path, blank.seed)),
            bytes,
            ..blank
        }
    }

    /// A run that has no results yet.
    fn blank(&self, kind: Kind, entrant: &Entrant, trial: u32, limit: f64) -> Run {
        Run {
            kind,
            problem: self.course.name.clone(),
            arm: self.course.is_arm(),
            planner: entrant.label.clone(),
            ours: entrant.is_ours(),
            seed: self.options.first_seed + trial,
            limit,
            ..Run::default()
        }
    }
}

/// A peer's path at the deadline, simplified within the same time.
///
/// The peer plans until it returns or only the simplifier's share is left. If it has no path by
/// then, it plans on.
fn solve_and_simplify(
    planner: &Planner,
    problem: &Problem,
    limit: Limit,
    share: f64,
) -> Result<Outcome> {
    let left = |outcome: &Outcome, first| Limit {
        seconds: limit.seconds - outcome.seconds,
        first,
        ..limit
    };
    let seconds = (1.0 - share) * limit.seconds;
    let mut outcome = planner.solve(Limit { seconds, ..limit })?;
    if outcome.path.is_none() && share > 0.0 {
        let later = planner.solve(left(&outcome, true))?;
        outcome.path = later.path;
        outcome.seconds += later.seconds;
        outcome.checks += later.checks;
    }
    if let Some(path) = outcome.path.take() {
        let (path, seconds) = problem.simplify(path, left(&outcome, false))?;
        outcome.path = Some(path);
        outcome.seconds += seconds;
    }
    Ok(outcome)
}
