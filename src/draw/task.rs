//! The picture of a problem of any kind.

use anyhow::Result;

use super::plan::Plan;
use super::{arm, floor, occupancy, viewer};
use crate::problem::{Solved, Task};
use crate::robot::Trajectory;

fn with_plan<T>(task: &Task, solved: &Solved, draw: impl FnOnce(&Plan) -> T) -> Result<T> {
    Ok(draw(&Plan {
        name: &task.name(),
        space: &*task.space()?,
        ends: solved.ends.clone(),
        path: solved.outcome.path.as_deref().unwrap_or_default(),
    }))
}

/// The picture of the path, if there is one, and of the edges that were checked to find it.
pub fn svg(task: &Task, solved: &Solved) -> Result<String> {
    with_plan(task, solved, |plan| match task {
        Task::Rigid(body) => floor::draw(body, plan, &solved.edges),
        Task::Arm(task) => arm::draw(&task.world, plan),
        Task::Map(map) => occupancy::draw(map, plan, &solved.edges),
    })
}

/// The page that plays the path. That of a map holds its picture.
pub fn html(task: &Task, solved: &Solved, trajectory: Option<&Trajectory>) -> Result<String> {
    match task.checker() {
        Some(checker) => with_plan(task, solved, |plan| {
            viewer::page(checker, plan, trajectory, None)
        }),
        None => Ok(super::page(&task.name(), &svg(task, solved)?)),
    }
}
