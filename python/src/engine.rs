//! What a planner offers to Python in any space: parameters, the user's functions, and roadmaps.

use std::sync::Arc;

use gls::graph::VertexId;
use gls::planner::{PARAMETERS, Planner, Space};
use parking_lot::Mutex;
use pyo3::prelude::*;

use crate::callback::{Callback, Custom};
use crate::error::{busy, call, guard_or_undo, invalid};
use crate::roadmap::Roadmap;

/// The name and the summary of each parameter.
#[pyfunction]
pub fn parameters() -> Vec<(&'static str, &'static str)> {
    PARAMETERS.iter().map(|it| (it.name, it.summary)).collect()
}

#[derive(FromPyObject)]
pub enum Setting {
    Text(String),
    Function(Py<Callback>),
    Roadmap(Py<Roadmap>),
}

/// A state, as the user's functions take it.
pub trait Shown {
    fn show<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny>;
}

impl Shown for Vec<f64> {
    fn show<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        numpy::PyArray1::from_slice(py, self).into_any()
    }
}

/// Evaluations, rewires, expansions, vertices, edges, and seconds of search and of evaluation.
pub type Counters = (u64, u64, u64, u64, u64, f64, f64);

pub fn counters<S: Space>(planner: &Planner<S>) -> Counters {
    let (progress, work) = (planner.progress(), planner.progress().statistics());
    (
        work.evaluations,
        work.rewires,
        work.expansions,
        progress.vertices(),
        progress.edges(),
        work.search_time.as_secs_f64(),
        work.evaluation_time.as_secs_f64(),
    )
}

/// A planner that refuses a second thread, or a call from one of its own callbacks.
pub struct Engine<S: Space>(Mutex<Planner<S>>);

impl<S: Space<State: Shown + 'static>> Engine<S> {
    pub fn new(space: S) -> Self {
        Self(Mutex::new(Planner::new(space)))
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut Planner<S>) -> gls::Result<T>) -> PyResult<T> {
        let mut planner = self.0.try_lock().ok_or_else(|| busy("planner"))?;
        guard_or_undo(|| work(&mut planner)).map_err(|(error, has_panicked)| {
            if has_panicked {
                planner.clear();
            }
            error
        })
    }

    pub fn set(&self, name: &str, value: &Setting) -> PyResult<()> {
        self.with(|planner| match (name, value) {
            ("roadmap", Setting::Text(file)) if file.is_empty() => {
                planner.set_roadmap(Arc::default())
            }
            ("roadmap", Setting::Text(file)) => planner.load_roadmap(file.as_ref()),
            ("roadmap", Setting::Roadmap(roadmap)) => {
                planner.set_roadmap(roadmap.get().measured_in(planner.space())?)
            }
            ("priors", Setting::Text(none)) if none.is_empty() => {
                planner.set_priors(None);
                Ok(())
            }
            (_, Setting::Text(text)) => planner.set(name, text),
            (_, Setting::Function(function)) => install(planner, name, function.get()),
            (_, Setting::Roadmap(_)) => Err(invalid(format!("{name} cannot be a roadmap"))),
        })
    }

    pub fn get(&self, name: &str) -> PyResult<String> {
        self.with(|planner| planner.get(name))
    }

    pub fn roadmap(&self) -> PyResult<Roadmap> {
        self.with(|planner| planner.roadmap().map(Roadmap::from))
    }

    /// Forgets the `query`, the `problem`, the `validity` of edges, or else everything.
    pub fn forget(&self, what: &str) -> PyResult<()> {
        self.with(|planner| {
            match what {
                "query" => planner.clear_query(),
                "problem" => planner.clear_problem(),
                "validity" => planner.clear_validity(),
                _ => planner.clear(),
            }
            Ok(())
        })
    }
}

fn install<S: Space<State: Shown + 'static>>(
    planner: &mut Planner<S>,
    name: &str,
    function: &Callback,
) -> gls::Result<()> {
    let function = Arc::clone(&function.0);
    match name {
        "event" => planner.set_event(Box::new(Custom(function))),
        "selector" => planner.set_selector(Box::new(Custom(function))),
        "heuristic" => planner.set_heuristic(Some(Box::new(move |state: &S::State| {
            call(|py| function.bind(py).call1((state.show(py),))?.extract())
        }))),
        "priors" => planner.set_priors(Some(Box::new(
            move |_: [VertexId; 2], from: &S::State, to: &S::State| {
                call(|py| (function.bind(py).call1((from.show(py), to.show(py)))?).extract())
            },
        ))),
        _ => return Err(invalid(format!("{name} cannot be a function"))),
    }
    Ok(())
}
