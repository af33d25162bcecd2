//! Goals and constraints from plain Python data.

use gls::robot::{
    Constraints, Goal, JointConstraint, OrientationConstraint, Parameterization, PositionConstraint,
};
use pyo3::prelude::*;

use crate::arrays::{VectorIn, values};
use crate::pose::{Rows, from_rows};
use crate::shape::{ShapeIn, read_all};

/// Ranges of joints, poses of links, regions for points on links, and orientations of links.
pub type ConstraintsIn<'py> = (
    Vec<(usize, f64, f64)>,
    Vec<(usize, Rows)>,
    Vec<(usize, [f64; 3], ShapeIn<'py>)>,
    Vec<(usize, Rows, [f64; 3])>,
);

pub fn read_constraints(data: &ConstraintsIn<'_>) -> gls::Result<Constraints> {
    let (joints, poses, positions, orientations) = data;
    let mut all = Constraints::default();
    for &(real, low, high) in joints {
        all.joints.push(JointConstraint::between(real, low, high));
    }
    for (link, pose) in poses {
        all = all.and(&Constraints::pose(*link, &from_rows(pose)));
    }
    for (link, offset, region) in positions {
        all.positions.push(PositionConstraint {
            link: *link,
            offset: (*offset).into(),
            regions: read_all(std::slice::from_ref(region))?,
        });
    }
    for &(link, pose, tolerances) in orientations {
        all.orientations.push(OrientationConstraint {
            link,
            orientation: from_rows(&pose).rotation,
            tolerances,
            parameterization: Parameterization::EulerAngles,
        });
    }
    Ok(all)
}

#[derive(FromPyObject)]
pub enum GoalIn<'py> {
    State(VectorIn<'py>),
    Region(ConstraintsIn<'py>),
}

impl GoalIn<'_> {
    pub fn read(&self) -> gls::Result<Goal> {
        Ok(match self {
            Self::State(state) => Goal::State(values(state)),
            Self::Region(region) => Goal::Region(read_constraints(region)?),
        })
    }
}
