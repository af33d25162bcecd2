//! An OMPL space, through the attributes of `gls_planner._ompl_space.Space`.

use gls::Result;
use gls::planner::{Axis, Metric, Properties, Space};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::callback::Function;
use crate::engine::Shown;
use crate::error::call;
use crate::space::check_inner_states;

/// One of OMPL's states, which nobody else holds.
pub type State = Py<PyAny>;

impl Shown for State {
    fn show<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        self.bind(py).clone()
    }
}

/// Calls a method of a Python object, and converts what it returns.
macro_rules! ask {
    ($object:expr, $method:literal $(, $argument:expr)*) => {
        $crate::error::call(|py| {
            let name = pyo3::intern!(py, $method);
            $crate::ompl::space::invoke($object.bind(py), name, ($($argument,)*))
        })
    };
}
pub(super) use ask;

pub fn invoke<'py, T: FromPyObjectOwned<'py>>(
    object: &Bound<'py, PyAny>,
    name: &Bound<'py, PyString>,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<T> {
    (object.call_method1(name, arguments)?.extract()).map_err(Into::into)
}

#[derive(FromPyObject)]
struct Facts {
    dimension: usize,
    extent: f64,
    measure: f64,
    /// `None` stands for a rotation.
    axes: Vec<Option<(f64, f64)>>,
    metric: String,
    /// The triangle inequality, symmetry, and the symmetry of verdicts.
    laws: [bool; 3],
    stock_validator: bool,
    continuous: bool,
    plain: bool,
    conditions: Vec<f64>,
}

pub struct OmplSpace(Function);

impl OmplSpace {
    pub fn new(space: Function) -> Self {
        Self(space)
    }
}

impl Space for OmplSpace {
    type State = State;

    fn properties(&self) -> Result<Properties> {
        let facts: Facts = ask!(self.0, "facts")?;
        let axis = |axis: &Option<_>| axis.map_or(Axis::Rotation, |(a, b)| Axis::Interval(a, b));
        let mut it = Properties::new(facts.dimension, facts.extent);
        (it.measure, it.axes) = (facts.measure, facts.axes.iter().map(axis).collect());
        it.metric = match &*facts.metric {
            "euclidean" => Some(Metric::Euclidean),
            "se2" => Some(Metric::Se2),
            "se3" => Some(Metric::Se3),
            _ => None,
        };
        [it.triangle_inequality, it.symmetric, it.symmetric_verdicts] = facts.laws;
        (it.discrete_motions, it.continuous) = (facts.stock_validator, facts.continuous);
        (it.plain, it.conditions) = (facts.plain, facts.conditions);
        it.straight = facts.plain && facts.continuous && it.metric.is_some();
        it.unbounded = facts.stock_validator && !(0.0..1e14).contains(&facts.extent);
        Ok(it)
    }

    fn distance(&self, from: &State, to: &State) -> Result<f64> {
        ask!(self.0, "distance", from, to)
    }

    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> Result<State> {
        ask!(self.0, "between", from, to, fraction)
    }

    fn duplicate(&self, state: &State) -> Result<State> {
        ask!(self.0, "copy", state)
    }

    fn reals(&self) -> Result<usize> {
        ask!(self.0, "width")
    }

    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> Result<()> {
        let own: Vec<f64> = ask!(self.0, "to_reals", state)?;
        reals.extend(own);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> Result<State> {
        ask!(self.0, "from_reals", reals)
    }

    fn sample(&mut self) -> Result<Option<State>> {
        ask!(self.0, "sample")
    }

    fn is_valid(&mut self, state: &State) -> Result<bool> {
        ask!(self.0, "is_valid", state)
    }

    fn check_motion(&mut self, from: &State, to: &State) -> Result<bool> {
        // The stock validator would test the end again.
        if call(|py| self.0.getattr(py, "stock_validator")?.is_truthy(py))? {
            check_inner_states(self, (from, to), 1)
        } else {
            ask!(self.0, "check_motion", from, to)
        }
    }

    fn segments(&self, from: &State, to: &State) -> Result<u32> {
        ask!(self.0, "segments", from, to)
    }

    fn is_valid_between(&mut self, from: &State, to: &State, fraction: f64) -> Result<bool> {
        ask!(self.0, "is_valid_between", from, to, fraction)
    }
}
