//! The planner behind `gls_planner.ompl.GLS`. It links no OMPL, and calls the `ompl` wheel's Python.

mod query;
mod space;

use gls::planner::Status;
use pyo3::prelude::*;

use crate::engine::{Counters, Engine, Setting, counters};
use crate::roadmap::Roadmap;
use query::OmplQuery;
use space::OmplSpace;

#[pyclass(frozen, module = "gls_planner._core")]
pub struct OmplPlanner(Engine<OmplSpace>);

#[pymethods]
impl OmplPlanner {
    #[new]
    fn new(space: &crate::callback::Callback) -> Self {
        Self(Engine::new(OmplSpace::new(space.0.clone())))
    }

    fn set(&self, name: &str, value: Setting) -> PyResult<()> {
        self.0.set(name, &value)
    }

    fn get(&self, name: &str) -> PyResult<String> {
        self.0.get(name)
    }

    fn forget(&self, what: &str) -> PyResult<()> {
        self.0.forget(what)
    }

    fn roadmap(&self) -> PyResult<Roadmap> {
        self.0.roadmap()
    }

    fn counters(&self) -> PyResult<Counters> {
        self.0.with(|planner| Ok(counters(planner)))
    }

    /// Returns the name of one of OMPL's statuses.
    fn solve(&self, query: Bound<'_, PyAny>) -> PyResult<&'static str> {
        let mut query = OmplQuery::new(query)?;
        Ok(match self.0.with(|planner| planner.solve(&mut query))? {
            Status::Solved => "EXACT_SOLUTION",
            Status::Approximate => "APPROXIMATE_SOLUTION",
            Status::InvalidStart => "INVALID_START",
            Status::InvalidGoal => "INVALID_GOAL",
            Status::NoPath => "ABORT",
            _ => "TIMEOUT",
        })
    }
}
