//! The search by itself, on any graph.

use std::sync::Arc;
use std::time::{Duration, Instant};

use gls::graph::{self, VertexId};
use gls::search::{
    self, Evaluator, Event, Heuristic, LazyGraph, Outcome, Selector, Status, Step, Strategy,
    Verdict, event, selector,
};
use parking_lot::Mutex;
use pyo3::prelude::*;

use crate::arrays::{VectorIn, values};
use crate::callback::{Custom, Signals, time_limit, verdict};
use crate::engine::Setting;
use crate::error::{busy, call, ensure, guard, invalid};
use crate::roadmap::Roadmap;

/// The vertices and the cost of the path, whether the time ran out, the evaluations, the rewires
/// and the expansions.
type Found = (Option<(Vec<u32>, f64)>, bool, u64, u64, u64);

#[derive(FromPyObject)]
enum Estimates<'py> {
    Given(VectorIn<'py>),
    /// Whether to use the distance on the graph, or else nothing.
    Graph(bool),
}

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Search {
    search: Mutex<search::Search>,
    roadmap: Arc<graph::Roadmap>,
}

impl Search {
    fn with<T>(&self, work: impl FnOnce(&mut search::Search) -> gls::Result<T>) -> PyResult<T> {
        let mut search = self.search.try_lock().ok_or_else(|| busy("search"))?;
        guard(|| work(&mut search))
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        roadmap: &Roadmap,
        strategy: (Setting, Setting),
        numbers: (usize, f64, Option<f64>),
        one_way: bool,
    ) -> PyResult<Self> {
        let (depth, delta, check_cost) = numbers;
        guard(|| {
            ensure!(depth >= 1, "the depth must be 1 or more");
            ensure!(
                (0.0..=1.0).contains(&delta),
                "delta is {delta}; it must be between 0 and 1"
            );
            let event: Box<dyn Event> = match strategy.0 {
                Setting::Function(it) => Box::new(Custom(Arc::clone(&it.get().0))),
                name => named("event", &name, |name| event::named(name, depth, delta))?,
            };
            let selector: Box<dyn Selector> = match strategy.1 {
                Setting::Function(it) => Box::new(Custom(Arc::clone(&it.get().0))),
                name => named("selector", &name, selector::named)?,
            };
            let mut strategy = Strategy::new(event, selector);
            if let Some(cost) = check_cost {
                strategy = strategy.with_check_cost(cost)?;
            }
            let mut search = search::Search::new(Arc::clone(roadmap.map.graph()), strategy);
            if one_way {
                search = search.with_one_way_verdicts();
            }
            Ok(Self {
                search: search.into(),
                roadmap: Arc::clone(&roadmap.map),
            })
        })
    }

    fn find(
        &self,
        ends: (Vec<u32>, Vec<u32>),
        is_free: &Bound<'_, PyAny>,
        estimates: Estimates<'_>,
        time: f64,
    ) -> PyResult<Found> {
        let [starts, goals] =
            [ends.0, ends.1].map(|it| it.into_iter().map(VertexId).collect::<Vec<_>>());
        self.with(|search| {
            let mut world = World {
                is_free,
                roadmap: &self.roadmap,
                clock: (Instant::now(), time_limit(time)?),
                signals: Signals::attached(),
            };
            match estimates {
                Estimates::Given(given) => {
                    let given = values(&given);
                    let estimate = |at: VertexId| *given.get(at.index()).unwrap_or(&f64::NAN);
                    search.set_query(&starts, &goals, &Heuristic::Custom(&estimate))?;
                }
                Estimates::Graph(true) => (is_free.py())
                    .detach(|| search.set_query(&starts, &goals, &Heuristic::GraphDistance))?,
                Estimates::Graph(false) => search.set_query(&starts, &goals, &Heuristic::Zero)?,
            }
            let is_late = search.run(&mut world)? == Status::Stopped;
            let path = search.path();
            let path = path.map(|it| (it.vertices.iter().map(|at| at.0).collect(), it.cost));
            let work = search.statistics();
            Ok((
                path,
                is_late,
                work.evaluations,
                work.rewires,
                work.expansions,
            ))
        })
    }

    /// The edges that have a verdict, in order, each in the direction in which it was evaluated.
    fn evaluated(&self) -> PyResult<Vec<(u32, u32, bool)>> {
        self.with(|search| {
            let graph = search.lazy_graph();
            let edges = graph.evaluated().iter().filter_map(|&arc| {
                let edge = graph.graph().edge(arc.edge())?;
                let (from, to, free) =
                    (edge.from.0, edge.to.0, graph.verdict(arc) == Verdict::Free);
                Some(if arc.is_forward() {
                    (from, to, free)
                } else {
                    (to, from, free)
                })
            });
            Ok(edges.collect())
        })
    }

    fn forget(&self) -> PyResult<()> {
        self.with(|search| {
            search.forget_verdicts();
            Ok(())
        })
    }
}

/// An event or a selector, by a name that its parameter takes.
fn named<T>(kind: &str, name: &Setting, make: impl Fn(&str) -> Option<T>) -> gls::Result<T> {
    let Setting::Text(name) = name else {
        return Err(invalid(format!("the {kind} must be a name or a function")));
    };
    make(name).ok_or_else(|| invalid(format!("there is no {kind} named {name:?}")))
}

struct World<'a, 'py> {
    is_free: &'a Bound<'py, PyAny>,
    roadmap: &'a graph::Roadmap,
    clock: (Instant, Option<Duration>),
    signals: Signals,
}

impl Evaluator for World<'_, '_> {
    fn evaluate(&mut self, step: &Step) -> gls::Result<Outcome> {
        let is_free = call(|_| verdict("is_free", &self.is_free.call1((step.from.0, step.to.0))?))?;
        Ok(if is_free {
            Outcome::Free
        } else {
            Outcome::Blocked
        })
    }

    fn prior(&mut self, step: &Step, _: &LazyGraph) -> gls::Result<f64> {
        Ok(self.roadmap.prior(step.arc.edge()).unwrap_or(0.5))
    }

    fn should_stop(&mut self) -> gls::Result<bool> {
        self.signals.poll()?;
        let (began, limit) = self.clock;
        Ok(limit.is_some_and(|limit| began.elapsed() >= limit))
    }
}
