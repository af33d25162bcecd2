//! Pictures and charts as SVG, and pages as HTML.

mod arm;
mod canvas;
pub mod chart;
mod floor;
mod mask;
mod occupancy;
mod plan;
mod sketch;
mod solid;

pub use canvas::{BLOCKED, Canvas, FREE, GOAL, PATH, START};

use crate::ompl::{Edge, State};
use crate::problem::Task;

/// The picture of a path, which may be empty, and of the edges that were checked to find it.
pub fn plan(task: &Task, path: &[State], edges: &[Edge]) -> anyhow::Result<String> {
    let plan = plan::Plan {
        name: &task.name(),
        space: &*task.space()?,
        ends: task.ends(),
        path,
        edges,
    };
    Ok(match task {
        Task::Rigid(body) => floor::draw(body, &plan),
        Task::Arm(case) => arm::draw(&case.world, &plan),
        Task::Map(map) => occupancy::draw(&map.image, &plan),
    })
}

/// A whole HTML page that needs no other file.
pub fn page(title: &str, body: &str) -> String {
    let (title, style) = (crate::format::xml::escape(title), include_str!("style.css"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
<h1>{title}</h1>
{body}</html>
"#
    )
}
