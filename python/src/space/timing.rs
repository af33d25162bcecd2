//! Trajectories, and evenly spaced states, along a path.

use std::path::PathBuf;

use gls::planner::Space;
use gls::robot::{JointSpace, RateLimit, Trajectory, TrajectoryPoint};
use numpy::PyArray1;
use pyo3::prelude::*;

use super::Either;
use crate::arrays::{Matrix, MatrixIn, Vector, VectorIn, matrix, rows, values};
use crate::error::{ensure, unwritten};

const MOST_STATES: usize = 10_000_000;

/// The names, the times, and the positions, velocities and accelerations.
pub type TrajectoryOut<'py> = (Vec<String>, Vector<'py>, [Matrix<'py>; 3]);
pub type TrajectoryIn<'py> = (Vec<String>, VectorIn<'py>, [MatrixIn<'py>; 3]);

/// Times a path. A corner is rounded only as far as the space finds that free.
pub fn time(space: &Either, path: &[Vec<f64>], limits: &[RateLimit]) -> gls::Result<Trajectory> {
    match space.clone() {
        Either::Robot(mut space) => space.trajectory(path, limits),
        Either::Custom(mut own) => Trajectory::new(space.group(), path, limits, |from, to| {
            Ok(own.is_valid(to)? && own.check_motion(from, to)?)
        }),
    }
}

pub fn to_python(py: Python<'_>, trajectory: Trajectory) -> TrajectoryOut<'_> {
    let (points, width) = (&trajectory.points, trajectory.names.len());
    let times = PyArray1::from_iter(py, points.iter().map(|point| point.time));
    let tables = [
        matrix(py, width, points.iter().map(|point| &point.positions)),
        matrix(py, width, points.iter().map(|point| &point.velocities)),
        matrix(py, width, points.iter().map(|point| &point.accelerations)),
    ];
    (trajectory.names, times, tables)
}

pub fn from_python((names, times, tables): TrajectoryIn<'_>) -> Trajectory {
    let [positions, velocities, accelerations] = tables.each_ref().map(rows);
    let rates = velocities.into_iter().zip(accelerations);
    let mut trajectory = Trajectory::default();
    trajectory.names = names;
    for ((time, positions), rates) in values(&times).into_iter().zip(positions).zip(rates) {
        let mut point = TrajectoryPoint::default();
        (point.time, point.positions) = (time, positions);
        (point.velocities, point.accelerations) = rates;
        trajectory.points.push(point);
    }
    trajectory
}

#[pyfunction]
pub fn write_trajectory(file: PathBuf, trajectory: TrajectoryIn<'_>) -> PyResult<()> {
    gls::format::trajectory::write(&file, &from_python(trajectory)).map_err(unwritten)
}

/// `count` states at even distances along a path, from its first to its last.
pub fn spread(space: &JointSpace, path: &[Vec<f64>], count: usize) -> gls::Result<Vec<Vec<f64>>> {
    ensure!(
        (2..=MOST_STATES).contains(&count),
        "the count is {count}; it must be from 2 to {MOST_STATES}"
    );
    ensure!(!path.is_empty(), "the path is empty");
    let legs = || (path.windows(2)).map(|leg| (leg, space.distance(&leg[0], &leg[1])));
    let step = legs().map(|(_, length)| length).sum::<f64>() / (count - 1) as f64;
    let (mut states, mut passed) = (vec![path[0].clone()], 0.0);
    for (leg, length) in legs() {
        while states.len() + 1 < count && step * (states.len() as f64) < passed + length {
            let fraction = (step * states.len() as f64 - passed) / length;
            states.push(space.interpolate(&leg[0], &leg[1], fraction));
        }
        passed += length;
    }
    states.resize(count, path[path.len() - 1].clone());
    Ok(states)
}
