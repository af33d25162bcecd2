//! The picture of a problem of any kind.

use anyhow::Result;

use super::plan::Plan;
use super::{arm, floor, occupancy};
use crate::ompl::{Edge, State};
use crate::problem::Task;

/// The picture of a path, which may be empty, and of the edges that were checked to find it.
pub fn svg(task: &Task, path: &[State], edges: &[Edge]) -> Result<String> {
    let plan = Plan {
        name: &task.name(),
        space: &*task.space()?,
        ends: task.ends(),
        path,
    };
    Ok(match task {
        Task::Rigid(body) => floor::draw(body, &plan, edges),
        Task::Arm(case) => arm::draw(&case.world, &plan),
        Task::Map(map) => occupancy::draw(&map.image, &plan, edges),
    })
}
