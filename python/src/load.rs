//! Robots, scenes and shapes from their files.

use std::path::PathBuf;

use gls::load::{self, Description, JointLimits, Options};
use gls::robot::{Group, JointConstraint};
use pyo3::prelude::*;

use crate::error::{guard, invalid};
use crate::robot::Robot;
use crate::scene::Scene;
use crate::shape::{ShapeOut, write_all};

/// Positions of joints, by name.
type Positions = Vec<(String, f64)>;

/// What the files say of a group besides its geometry.
#[derive(IntoPyObject)]
struct Facts {
    tip: usize,
    named_states: Vec<(String, Vec<f64>)>,
    /// The greatest velocity and acceleration of each value.
    rates: Vec<(f64, f64)>,
    /// The values whose limits the file of joint limits narrows, with the new ones.
    ranges: Vec<(usize, f64, f64)>,
    warnings: Vec<String>,
}

#[pyclass(frozen, module = "gls_planner._core")]
pub struct Loader(load::Loader);

#[pymethods]
impl Loader {
    #[new]
    fn new(
        package_paths: Vec<PathBuf>,
        xacro_arguments: Vec<(String, String)>,
        point_radius: Option<f64>,
    ) -> Self {
        Self(load::Loader::new(Options {
            package_paths,
            xacro_arguments,
            point_radius,
        }))
    }

    fn robot(
        &self,
        py: Python<'_>,
        urdf: PathBuf,
        srdf: Option<PathBuf>,
        group: Option<&str>,
        joint_limits: Option<PathBuf>,
    ) -> PyResult<(Robot, Facts)> {
        guard(|| {
            let description = py.detach(|| self.0.robot(&urdf, srdf.as_deref()))?;
            let limits = match joint_limits {
                Some(file) => JointLimits::read(&file, &description)?,
                None => JointLimits::new(&description),
            };
            let facts = facts(&description, group, &limits)?;
            Ok((Robot::described(description, group)?, facts))
        })
    }

    fn scene(
        &self,
        py: Python<'_>,
        file: PathBuf,
        robot: Option<&Robot>,
    ) -> PyResult<(Scene, Positions)> {
        let read = || {
            let Some(robot) = robot else {
                return self.0.obstacles(&file);
            };
            let description = robot.description.as_ref();
            let description = description.ok_or_else(|| invalid("the robot has no files"))?;
            let (scene, posture) = self.0.scene(&file, description)?;
            let whole = Group::whole(description.robot());
            let positions = whole.names().into_iter().zip(whole.state(&posture));
            Ok((scene, positions.collect()))
        };
        let (scene, positions) = guard(|| py.detach(read))?;
        Ok((Scene(scene), positions))
    }

    fn shape<'py>(&self, py: Python<'py>, file: PathBuf) -> PyResult<Vec<ShapeOut<'py>>> {
        guard(|| write_all(py, &[py.detach(|| self.0.shape(&file))?.into()]))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }
}

fn facts(
    description: &Description,
    name: Option<&str>,
    limits: &JointLimits,
) -> gls::Result<Facts> {
    let group = description.group(name)?;
    // The group's own states come last, and so win over those of another group with their name.
    let mut states: Vec<_> = description.states().iter().collect();
    states.sort_by_key(|state| Some(&*state.group) == name);
    let named_states = states.into_iter().filter_map(|state| {
        let position = |joint: &usize| state.positions.iter().find(|it| it.0 == *joint);
        let positions = group.joints().iter().map(position);
        let positions: Vec<_> = positions.collect::<Option<_>>()?;
        let values = positions.into_iter().flat_map(|it| &it.1).copied();
        Some((state.name.clone(), values.collect()))
    });
    let last = group.joints().iter().max().map_or(0, |joint| joint + 1);
    let rates = limits.rates(&group, [None; 2]).into_iter();
    let range = |it: &JointConstraint| (it.real, it.position - it.below, it.position + it.above);
    Ok(Facts {
        tip: name.and_then(|it| description.tip(it)).unwrap_or(last),
        named_states: named_states.collect(),
        rates: rates.map(|it| (it.velocity, it.acceleration)).collect(),
        ranges: limits.ranges(&group).joints.iter().map(range).collect(),
        warnings: limits.warnings().to_vec(),
    })
}
