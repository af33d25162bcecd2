//! A space with its obstacles, as they were at one moment.

mod custom;
mod either;
mod timing;

use std::sync::Arc;

use gls::collision::{Proof, RobotSpace};
use gls::motion::ConstrainedSpace;
use gls::planner::{Connection, Sampling, Space as _, generate};
use gls::robot::{Constraints, Group, RateLimit};
use numpy::PyArray1;
use pyo3::prelude::*;

pub use custom::{CustomSpace, check_inner_states, limits};
pub use either::Either;
pub use timing::{TrajectoryIn, from_python, spread, write_trajectory};

use crate::arrays::{Matrix, MatrixIn, Vector, VectorIn, matrix, rows, values};
use crate::callback::{Callback, Signals};
use crate::error::{ensure, guard};
use crate::goal::{ConstraintsIn, read_constraints};
use crate::picture::{self, Subject};
use crate::pose::{Rows, from_rows};
use crate::roadmap::Roadmap;
use crate::robot::{Robot, link_pose};
use crate::scene::Scene;

/// The distance between checked states, as a share of the extent or by itself.
type Spacing = (Option<f64>, Option<f64>);

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Space {
    pub space: Either,
    /// Those along a robot's path.
    pub constraints: Constraints,
}

fn set_spacing(group: &mut Group, spacing: Spacing) -> gls::Result<()> {
    ensure!(
        spacing.0.is_none() || spacing.1.is_none(),
        "give a resolution or a step, not both"
    );
    let space = group.joint_space_mut();
    match spacing {
        (Some(resolution), _) => space.set_resolution(resolution)?,
        (_, Some(step)) => {
            ensure!(step.is_finite(), "the step is {step}; it must be finite");
            space.set_step(step)?;
        }
        _ => {}
    }
    ensure!(
        space.resolution() >= 1e-9,
        "the checked states would be less than 1e-9 of the space apart"
    );
    Ok(())
}

impl Space {
    fn states(&self, states: &MatrixIn<'_>) -> gls::Result<Vec<Vec<f64>>> {
        let states = rows(states).into_iter();
        states.map(|it| self.space.admit("a state", it)).collect()
    }

    fn is_within_limits(&self, state: &[f64]) -> bool {
        let group = self.space.group();
        group.joint_space().contains(state) && self.constraints.are_met(group, state)
    }

    /// A path whose first state keeps its angles, since a trajectory must begin where the robot is.
    fn path(&self, path: &MatrixIn<'_>) -> gls::Result<Vec<Vec<f64>>> {
        let mut states = self.states(path)?;
        if let Some(first) = states.first_mut() {
            *first = path.as_array().row(0).to_vec();
        }
        Ok(states)
    }

    /// Runs work that takes long, without the GIL unless it calls Python all the time.
    pub fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
        match self.space {
            Either::Robot(_) => py.detach(work),
            Either::Custom(_) => work(),
        }
    }
}

#[pymethods]
impl Space {
    #[staticmethod]
    fn custom(
        bounds: Vec<custom::Range>,
        is_free: &Callback,
        batch: bool,
        spacing: Spacing,
    ) -> PyResult<Self> {
        guard(|| {
            let mut group = custom::group_of(&bounds)?;
            set_spacing(&mut group, spacing)?;
            Ok(Self {
                space: Either::Custom(
                    CustomSpace::new(group, Arc::clone(&is_free.0), batch).into(),
                ),
                constraints: Constraints::default(),
            })
        })
    }

    /// `placing` is a state of the whole robot, its base, and whether the robot's own pairs may
    /// touch. `checking` is the margin, whether to prove, and the spacing. The work on the shapes
    /// of an `earlier` space is kept.
    #[staticmethod]
    fn robot(
        robot: &Robot,
        scene: &Bound<'_, Scene>,
        placing: (Vec<f64>, Rows, bool),
        checking: (f64, bool, Spacing),
        earlier: Option<&Self>,
    ) -> PyResult<Self> {
        let ((rest, base, adds_pairs), (margin, proves, spacing)) = (placing, checking);
        let (py, mut scene) = (scene.py(), scene.try_borrow()?.0.clone());
        let build = || {
            if adds_pairs {
                robot.add_pairs(&mut scene);
            }
            let mut group = robot.group_in(&scene, &rest, from_rows(&base))?;
            set_spacing(&mut group, spacing)?;
            let mut checker = match earlier {
                Some(earlier) => earlier.space.checker()?.clone(),
                None => robot.alone()?,
            };
            checker.update(&group, &scene)?;
            checker.set_margin(margin)?;
            let space = RobotSpace::new(checker);
            let space = if proves { space } else { space.sampled() };
            Ok(Self {
                space: Either::Robot(ConstrainedSpace::new(space, Constraints::default())?),
                constraints: Constraints::default(),
            })
        };
        guard(|| py.detach(build))
    }

    /// With these constraints besides its own.
    fn constrained(&self, constraints: ConstraintsIn<'_>) -> PyResult<Self> {
        guard(|| {
            self.space.checker()?;
            let constraints = read_constraints(&constraints)?.and(&self.constraints);
            let mut space = self.space.clone();
            if let Either::Robot(it) = &mut space {
                *it = ConstrainedSpace::new(it.robot_space().clone(), constraints.clone())?;
            }
            Ok(Self { space, constraints })
        })
    }

    #[getter]
    fn width(&self) -> usize {
        self.space.group().width()
    }

    fn is_free(&self, state: VectorIn<'_>) -> PyResult<bool> {
        guard(|| {
            let state = self.space.admit("the state", values(&state))?;
            Ok(self.is_within_limits(&state) && self.space.checker()?.is_free(&state))
        })
    }

    fn are_free<'py>(&self, states: MatrixIn<'py>) -> PyResult<Vector<'py, bool>> {
        guard(|| {
            let (py, checker) = (states.py(), self.space.checker()?);
            let (states, mut signals) = (self.states(&states)?, Signals::detached());
            let verdicts = states.iter().map(|state| {
                signals.poll()?;
                Ok(self.is_within_limits(state) && checker.is_free(state))
            });
            let verdicts: gls::Result<_> = py.detach(|| verdicts.collect());
            Ok(PyArray1::from_vec(py, verdicts?))
        })
    }

    fn contacts(&self, state: VectorIn<'_>) -> PyResult<Vec<(String, String)>> {
        guard(|| {
            let state = self.space.admit("the state", values(&state))?;
            let contacts = self.space.checker()?.contacts(&state).into_iter();
            Ok(contacts.map(|it| (it.one, it.other)).collect())
        })
    }

    fn clearance(&self, state: VectorIn<'_>) -> PyResult<f64> {
        guard(|| {
            let state = self.space.admit("the state", values(&state))?;
            Ok(self.space.checker()?.clearance(&state))
        })
    }

    fn prove(&self, path: MatrixIn<'_>) -> PyResult<bool> {
        guard(|| {
            let (py, checker, path) = (path.py(), self.space.checker()?, self.states(&path)?);
            ensure!(!path.is_empty(), "the path is empty");
            let mut signals = Signals::detached();
            py.detach(|| {
                for (index, to) in path.iter().enumerate() {
                    signals.poll()?;
                    if !self.is_within_limits(to)
                        || checker.prove(&path[index.saturating_sub(1)], to) != Proof::Free
                    {
                        return Ok(false);
                    }
                }
                Ok(true)
            })
        })
    }

    fn link_pose(&self, state: Vec<f64>, link: usize) -> PyResult<Rows> {
        guard(|| link_pose(self.space.group(), &state, link))
    }

    fn interpolate<'py>(&self, path: MatrixIn<'py>, count: usize) -> PyResult<Matrix<'py>> {
        let space = self.space.group().joint_space();
        let states = guard(|| spread(space, &self.path(&path)?, count))?;
        Ok(matrix(path.py(), self.width(), states.iter()))
    }

    fn trajectory<'py>(
        &self,
        path: MatrixIn<'py>,
        limits: Vec<(f64, f64)>,
    ) -> PyResult<timing::TrajectoryOut<'py>> {
        let limits = limits
            .into_iter()
            .map(|(velocity, acceleration)| RateLimit {
                velocity,
                acceleration,
            });
        let (py, limits) = (path.py(), limits.collect::<Vec<_>>());
        let trajectory = guard(|| {
            let path = self.path(&path)?;
            self.run(py, || timing::time(&self.space, &path, &limits))
        })?;
        Ok(timing::to_python(py, trajectory))
    }

    /// An SVG picture, or an HTML page.
    fn draw(&self, py: Python<'_>, subject: Subject<'_>, is_page: bool) -> PyResult<String> {
        guard(|| picture::draw(py, self, subject, is_page))
    }

    /// A roadmap. With neither a `radius` nor a number of `neighbours`, the radius is the optimal.
    fn generate(
        &self,
        py: Python<'_>,
        count: usize,
        seed: Option<u64>,
        radius: Option<f64>,
        neighbours: Option<usize>,
    ) -> PyResult<Roadmap> {
        guard(|| {
            ensure!(
                radius.is_none() || neighbours.is_none(),
                "give a radius or a number of neighbours, not both"
            );
            let connection = (radius.map(Connection::Radius))
                .or(neighbours.map(Connection::Nearest))
                .unwrap_or(Connection::OptimalRadius);
            let sampling = seed.map_or(Sampling::Halton, |_| Sampling::Random);
            let mut space = self.space.clone().with_seed(seed.unwrap_or_default());
            ensure!(
                count.saturating_mul(space.reals()?) <= 1 << 27,
                "a roadmap of {count} states is too large"
            );
            py.detach(|| generate(&mut space, count, sampling, connection).map(Roadmap::from))
        })
    }
}
