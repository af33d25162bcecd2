//! The user's Python code inside a search, and Python's signals.

use std::sync::Arc;
use std::time::{Duration, Instant};

use gls::search::{Event, Leaf, Selector, Subpath};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::error::call;

/// A function that the library's objects share. One reference counts for them all.
pub type Function = Arc<Py<PyAny>>;

/// Shows a [`Function`] to the garbage collector, so that an object may own a planner that calls
/// its method. Whoever hands it to a planner keeps it for as long as that planner.
#[pyclass(frozen, module = "gls_planner._core")]
pub struct Callback(pub Function);

#[pymethods]
impl Callback {
    #[new]
    fn new(function: Py<PyAny>) -> Self {
        Self(Arc::new(function))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&*self.0)
    }
}

/// An event or a selector in Python.
pub struct Custom(pub Function);

impl Event for Custom {
    fn fires(&mut self, leaf: &Leaf) -> gls::Result<bool> {
        let fields = (
            leaf.vertex.0,
            leaf.cost,
            leaf.estimate,
            leaf.least_evaluated_estimate,
            leaf.unevaluated,
            leaf.probability,
        );
        call(|py| verdict("the event", &self.0.bind(py).call1(fields)?))
    }
}

impl Selector for Custom {
    fn select(&mut self, subpath: &Subpath) -> gls::Result<usize> {
        let steps = subpath.steps.iter();
        let steps = steps.map(|it| (it.from.0, it.to.0, it.length, it.prior, it.evaluated));
        let steps: Vec<_> = steps.collect();
        call(|py| (self.0.bind(py).call1((steps, subpath.iteration))?).extract())
    }
}

/// The truth of an answer. It must be a Boolean or an integer: `None` is a forgotten `return`, and
/// a float is a distance, whose sign would be lost.
pub fn verdict(who: &str, answer: &Bound<'_, PyAny>) -> PyResult<bool> {
    (answer.extract::<bool>())
        .or_else(|_| answer.extract::<i64>().map(|number| number != 0))
        .or_else(|_| Ok(verdicts(who, answer, 1)?[0]))
}

/// As [`verdict`], for a sequence of `count` answers.
pub fn verdicts(who: &str, answer: &Bound<'_, PyAny>, count: usize) -> PyResult<Vec<bool>> {
    let verdicts = if let Ok(array) = answer.extract::<crate::arrays::VectorIn<bool>>() {
        crate::arrays::values(&array)
    } else {
        let array = (answer.py().import("numpy")?).call_method1("ravel", (answer,))?;
        let kind: char = array.getattr("dtype")?.getattr("kind")?.extract()?;
        if !"biu".contains(kind) {
            let shown: String = answer.repr()?.to_string().chars().take(80).collect();
            return Err(PyTypeError::new_err(format!(
                "{who} must return True or False, but returned {shown}"
            )));
        }
        crate::arrays::values(&array.call_method1("astype", ("bool",))?.extract()?)
    };
    if verdicts.len() == count {
        return Ok(verdicts);
    }
    Err(PyValueError::new_err(format!(
        "{who} returned {} values in place of {count}",
        verdicts.len()
    )))
}

/// Lets Python handle its signals now and then, so that Ctrl-C ends a search.
pub struct Signals {
    polls: u32,
    last: Option<Instant>,
    period: Duration,
}

impl Signals {
    /// Polls between two looks at the clock.
    const STRIDE: u32 = 16;

    /// For a search that has released the GIL. It may wait 5 ms to get it back, so it seldom asks.
    pub fn detached() -> Self {
        Self::every(Duration::from_millis(40))
    }

    /// For a search that calls Python at every step. It keeps the GIL, which a busy thread would
    /// otherwise hold for 5 ms before each call, and offers it to other threads in turn.
    pub fn attached() -> Self {
        Self::every(Duration::from_millis(2))
    }

    fn every(period: Duration) -> Self {
        Self {
            polls: 0,
            last: None,
            period,
        }
    }

    #[inline]
    pub fn poll(&mut self) -> gls::Result<()> {
        self.polls = self.polls.wrapping_add(1);
        if self.polls.is_multiple_of(Self::STRIDE)
            && self.last.get_or_insert_with(Instant::now).elapsed() >= self.period
        {
            call(|py| {
                py.detach(|| ());
                py.check_signals()
            })?;
            self.last = Some(Instant::now());
        }
        Ok(())
    }
}

/// A time limit in seconds, which may be infinite.
pub fn time_limit(seconds: f64) -> gls::Result<Option<Duration>> {
    crate::error::ensure!(
        seconds >= 0.0,
        "the time is {seconds}; it must be 0 seconds or more"
    );
    Ok(Duration::try_from_secs_f64(seconds).ok())
}
