//! The objects around a robot.

use gls::collision;
use gls::robot::Allowed;
use pyo3::prelude::*;

use crate::error::{guard, invalid};
use crate::pose::{Rows, from_rows, to_rows};
use crate::shape::{ShapeIn, ShapeOut, read_all, write_all};

/// The pairs with a verdict of their own, and the names that may touch anything else.
pub type AllowedData = (Vec<(String, String, bool)>, Vec<String>);

pub fn write_allowed(allowed: &Allowed) -> AllowedData {
    let pairs = allowed.pairs();
    let pairs = pairs.map(|(one, other, verdict)| (one.to_owned(), other.to_owned(), verdict));
    let defaults = allowed.defaults().map(str::to_owned);
    (pairs.collect(), defaults.collect())
}

pub fn allow(allowed: &mut Allowed, (pairs, defaults): &AllowedData) {
    for (one, other, verdict) in pairs {
        allowed.set(one, other, *verdict);
    }
    for name in defaults {
        allowed.allow_by_default(name);
    }
}

#[pyclass(module = "gls_planner._core")]
#[derive(Default)]
pub struct Scene(pub collision::Scene);

impl Scene {
    fn object(&self, name: &str) -> gls::Result<&collision::Object> {
        (self.0.object(name)).ok_or_else(|| invalid(format!("the scene has no object `{name}`")))
    }
}

#[pymethods]
impl Scene {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add(&mut self, name: &str, shapes: Vec<ShapeIn<'_>>, pose: Rows) -> PyResult<()> {
        guard(|| self.0.add(name, read_all(&shapes)?, from_rows(&pose)))
    }

    fn move_to(&mut self, name: &str, pose: Rows) -> PyResult<()> {
        guard(|| self.0.move_to(name, from_rows(&pose)))
    }

    fn remove(&mut self, name: &str) -> PyResult<()> {
        guard(|| self.0.remove(name).map(drop))
    }

    fn attach(&mut self, name: &str, link: &str, pose: Rows, touch: Vec<String>) -> PyResult<()> {
        guard(|| self.0.attach(name, link, from_rows(&pose), &touch))
    }

    fn detach(&mut self, name: &str, pose: Rows) -> PyResult<()> {
        guard(|| self.0.detach(name, from_rows(&pose)))
    }

    fn allow(&mut self, allowed: AllowedData) {
        allow(&mut self.0.allowed, &allowed);
    }

    fn set_padding(&mut self, link: &str, padding: f64) -> PyResult<()> {
        guard(|| self.0.set_padding(link, padding))
    }

    fn set_scale(&mut self, link: &str, scale: f64) -> PyResult<()> {
        guard(|| self.0.set_scale(link, scale))
    }

    fn names(&self) -> Vec<&str> {
        self.0.objects().iter().map(|it| &*it.name).collect()
    }

    fn pose(&self, name: &str) -> PyResult<Rows> {
        guard(|| Ok(to_rows(&self.object(name)?.pose)))
    }

    fn attachment(&self, name: &str) -> PyResult<Option<(String, Vec<String>)>> {
        let attachment = guard(|| Ok(self.object(name)?.attachment.clone()))?;
        Ok(attachment.map(|it| (it.link, it.touch_links)))
    }

    fn shapes<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Vec<ShapeOut<'py>>> {
        guard(|| write_all(py, &self.object(name)?.shapes))
    }

    fn allowed(&self) -> AllowedData {
        write_allowed(&self.0.allowed)
    }

    fn padded_links(&self) -> Vec<(&str, f64, f64)> {
        self.0.padded_links().collect()
    }
}
