//! The planner for a robot, or for bounds and a Python checker.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use gls::motion::{Goal, Goals, MotionQuery, MotionRequest};
use gls::planner::{self, Space as _, Status};
use gls::robot::Coordinate;
use gls::search::Verdict;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{Matrix, Vector, matrix, plain_values};
use crate::callback::{Signals, time_limit};
use crate::engine::{Counters, Engine, Setting, counters};
use crate::error::{ensure, invalid};
use crate::goal::GoalIn;
use crate::roadmap::Roadmap;
use crate::space::{Either, Space};

type Core = planner::Planner<Either>;

/// Why there is no path: a word, a sentence, the distance that the nearest path leaves, and a goal.
type Failure = (&'static str, String, f64, Option<Vec<f64>>);
/// The path or the nearest one, its cost, the checks, the other counters, and what went wrong.
type Outcome<'py> = (Option<Matrix<'py>>, f64, u64, Counters, Option<Failure>);

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Planner {
    engine: Engine<Either>,
    /// For the next goal region or space.
    seed: AtomicU64,
}

#[pymethods]
impl Planner {
    #[new]
    fn new(space: &Space, seed: u64) -> Self {
        Self {
            engine: Engine::new(space.space.clone().with_seed(seed)),
            seed: seed.into(),
        }
    }

    /// Takes a space with the same states and other obstacles or constraints.
    fn set_space(&self, space: &Space) -> PyResult<()> {
        self.engine.with(|planner| {
            let seed = self.seed.fetch_add(2, Relaxed).wrapping_add(2);
            *planner.space_mut() = space.space.clone().with_seed(seed);
            planner.clear_validity();
            Ok(())
        })
    }

    fn set(&self, name: &str, value: Setting) -> PyResult<()> {
        self.engine.set(name, &value)
    }

    fn get(&self, name: &str) -> PyResult<String> {
        self.engine.get(name)
    }

    fn forget(&self, what: &str) -> PyResult<()> {
        self.engine.forget(what)
    }

    fn roadmap(&self) -> PyResult<Roadmap> {
        self.engine.roadmap()
    }

    /// `space` is the one that was last given. The ends are two states, or a state and the data of
    /// some goals. It returns `None` at once if they must be converted first.
    fn plan<'py>(
        &self,
        space: &Space,
        ends: (
            Bound<'py, PyAny>,
            Bound<'py, PyAny>,
            Option<Vec<GoalIn<'py>>>,
        ),
        time: Option<f64>,
        improve: bool,
    ) -> PyResult<Option<Outcome<'py>>> {
        let (py, time) = (ends.0.py(), time.unwrap_or(f64::INFINITY));
        let goals = match &ends.2 {
            Some(goals) => Some(goals.iter().map(GoalIn::read).collect()),
            None => plain_values(&ends.1).map(|state| Ok(vec![Goal::State(state)])),
        };
        let (Some(given), Some(goals)) = (plain_values(&ends.0), goals) else {
            return Ok(None);
        };
        self.engine.with(|planner| {
            let limit = time_limit(time)?;
            ensure!(
                limit.is_some() || !improve,
                "improve=True needs a finite time"
            );
            let request = request(space, given.clone(), goals?)?;
            let (goals, mut signals) = self.prepare(planner, &request)?;
            let mut query = MotionQuery::new(request.start.clone(), goals)
                .improving(improve)
                .until(move || signals.poll().map(|()| false));
            if let Some(limit) = limit {
                query = query.within(limit);
            }
            let checks = planner.space().checks();
            let status = space.run(py, || query.solve(planner))?;
            let checks = planner.space().checks() - checks;

            let nearest = planner.approximation();
            let path = planner.path().or(nearest.map(|it| it.0));
            let (mut cost, mut failure) = (planner.progress().best_cost(), None);
            if planner.path().is_none() {
                let legs = path.unwrap_or_default().windows(2);
                cost = (legs.map(|leg| space.space.distance(&leg[0], &leg[1])))
                    .sum::<gls::Result<_>>()?;
                let (word, mut cause) = explain(&space.space, &request, status, time);
                for warning in query.warnings() {
                    cause = format!("{cause}; {}", warning.trim_start_matches("GLS: "));
                }
                let goal = match &request.goals[0] {
                    Goal::State(state) => Some(state.clone()),
                    Goal::Region(_) => query.goals().example().map(Vec::from),
                };
                let distance = nearest.map_or(f64::INFINITY, |it| it.1);
                failure = Some((word, cause, distance, goal));
            }
            // The path begins with the angles that were given, whatever their turn.
            let rows = path.map(|path| {
                let row = |index| if index == 0 { &given } else { &path[index] };
                matrix(py, given.len(), (0..path.len()).map(row))
            });
            Ok(Some((rows, cost, checks, counters(planner), failure)))
        })
    }

    /// The two ends of each edge that has a verdict, and whether it is free.
    fn checked_edges<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Matrix<'py>, Matrix<'py>, Vector<'py, bool>)> {
        self.engine.with(|planner| {
            let (mut from, mut to, mut free) = (Vec::new(), Vec::new(), Vec::new());
            for arc in planner.lazy_graph().evaluated().to_vec() {
                let edge = planner.lazy_graph().graph().edge(arc.edge());
                let edge = edge.ok_or_else(|| invalid("a checked edge is gone"))?;
                from.push(planner.state(edge.from)?.clone());
                to.push(planner.state(edge.to)?.clone());
                free.push(planner.lazy_graph().verdict(arc) == Verdict::Free);
            }
            let width = planner.space().group().width();
            let [from, to] = [from, to].map(|ends| matrix(py, width, ends.iter()));
            Ok((from, to, PyArray1::from_vec(py, free)))
        })
    }
}

impl Planner {
    /// Readies the planner for a new query.
    fn prepare(
        &self,
        planner: &mut Core,
        request: &MotionRequest,
    ) -> gls::Result<(Goals, Signals)> {
        let Either::Robot(space) = planner.space_mut() else {
            // Nothing tells when a function's world has changed.
            planner.clear_problem();
            let states = request.goals.iter().map(|goal| match goal {
                Goal::State(state) => Ok(state.clone()),
                Goal::Region(_) => Err(invalid("that goal needs a robot")),
            });
            let goals = Goals::listed(states.collect::<gls::Result<_>>()?);
            return Ok((goals, Signals::attached()));
        };
        let checker = space.robot_space_mut().checker_mut();
        let is_narrowed = |it: &Coordinate| match it {
            Coordinate::Linear { limits, bounds } => limits != bounds,
            _ => false,
        };
        if (checker.group().joint_space().coordinates().iter()).any(is_narrowed) {
            let mut group = checker.group().clone();
            request.check(&group)?;
            request.widen(&mut group);
            if group.joint_space() != checker.group().joint_space() {
                checker.update(&group, &checker.scene().clone())?;
            }
        }
        let goals = Goals::new(checker, request, self.seed.fetch_add(1, Relaxed))?;
        planner.clear_query();
        Ok((goals, Signals::detached()))
    }
}

fn request(space: &Space, start: Vec<f64>, goals: Vec<Goal>) -> gls::Result<MotionRequest> {
    ensure!(!goals.is_empty(), "there is no goal");
    let goals = goals.into_iter().map(|goal| match goal {
        Goal::State(state) => space.space.admit("the goal", state).map(Goal::State),
        region @ Goal::Region(_) => Ok(region),
    });
    Ok(MotionRequest {
        start: space.space.admit("the start", start)?,
        goals: goals.collect::<gls::Result<_>>()?,
        path: space.constraints.clone(),
    })
}

fn explain(
    space: &Either,
    request: &MotionRequest,
    status: Status,
    time: f64,
) -> (&'static str, String) {
    let refusal = space.checker().ok().and_then(|it| request.refusal(it));
    let fault = |end: &str, state: &[f64]| {
        if space.group().joint_space().contains(state) {
            format!("the {end} {state:?} is not free")
        } else {
            format!("the {end} {state:?} is outside the bounds")
        }
    };
    match (refusal, status, &request.goals[0]) {
        (Some(it), ..) if it.end == "start" => ("invalid_start", it.to_string()),
        (Some(it), ..) => ("invalid_goal", it.to_string()),
        (_, Status::InvalidStart, _) => ("invalid_start", fault("start", &request.start)),
        (_, Status::InvalidGoal, Goal::State(goal)) if space.checker().is_err() => {
            ("invalid_goal", fault("goal", goal))
        }
        (_, Status::InvalidGoal, _) => ("invalid_goal", "no goal state is valid".to_owned()),
        (_, Status::NoPath, _) => ("exhausted", "there is no path".to_owned()),
        _ => ("timeout", format!("no path was found in {time} s")),
    }
}
