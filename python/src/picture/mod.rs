//! Pictures of a path: the library's for a robot, and plain ones for a Python checker.

mod plot;

use gls::draw::Picture;
use gls::motion::MotionRequest;
use pyo3::prelude::*;

use crate::arrays::{MatrixIn, VectorIn, rows, values};
use crate::error::ensure;
use crate::space::{Either, Space, TrajectoryIn, from_python};

/// What a picture shows.
#[derive(FromPyObject)]
pub struct Subject<'py> {
    start: Vec<f64>,
    goal: Option<Vec<f64>>,
    path: Option<MatrixIn<'py>>,
    trajectory: Option<TrajectoryIn<'py>>,
    /// The two ends of each checked edge, and whether it is free.
    edges: Option<(MatrixIn<'py>, MatrixIn<'py>, VectorIn<'py, bool>)>,
}

pub fn draw(
    py: Python<'_>,
    space: &Space,
    subject: Subject<'_>,
    is_page: bool,
) -> gls::Result<String> {
    let start = space.space.admit("the start", subject.start)?;
    let goal = subject.goal.map(|it| space.space.admit("the goal", it));
    let goal = goal.transpose()?.unwrap_or_else(|| start.clone());
    let path = subject.path.as_ref().map(rows).unwrap_or_default();
    let path = path.into_iter().map(|it| space.space.admit("a state", it));
    let path: Vec<_> = path.collect::<gls::Result<_>>()?;

    if let Either::Custom(custom) = &space.space {
        let mut edges = Vec::new();
        if let Some((from, to, free)) = &subject.edges {
            let ends = rows(from).into_iter().zip(rows(to));
            edges.extend((ends.zip(values(free))).map(|(ends, free)| (ends.into(), free)));
        }
        ensure!(!is_page, "only a robot has a page in 3-D; save it as .svg");
        return plot::draw(&mut custom.clone(), [start, goal], &path, &edges);
    }
    let (checker, trajectory) = (space.space.checker()?, subject.trajectory.map(from_python));
    py.detach(|| {
        let mut request = MotionRequest::between(start.clone(), goal.clone());
        request.path = space.constraints.clone();
        let refusal = request.refusal(checker);
        let mut picture = Picture::new("gls", checker, &start)
            .with_goal(&goal)
            .with_path(&path);
        if let Some(trajectory) = &trajectory {
            picture = picture.with_trajectory(trajectory);
        }
        if let Some(refusal) = &refusal {
            picture = picture.with_refusal(refusal);
        }
        if is_page {
            picture.html()
        } else {
            picture.svg()
        }
    })
}
