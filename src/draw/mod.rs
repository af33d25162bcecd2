//! Pictures of a robot and its path: as SVG, and as a page that plays it in 3-D. Begin at
//! [`Picture`].

mod arm;
mod picture;
mod plan;
mod sketch;
mod solid;
mod viewer;

pub use picture::Picture;

// What the `gls` program draws besides.
#[cfg(feature = "cli")]
mod canvas;
#[cfg(feature = "cli")]
pub(crate) mod chart;
#[cfg(feature = "cli")]
mod floor;
#[cfg(feature = "cli")]
mod mask;
#[cfg(feature = "cli")]
mod occupancy;
#[cfg(feature = "cli")]
pub(crate) mod task;

#[cfg(feature = "cli")]
pub(crate) use canvas::{BLOCKED, Canvas, FREE, GOAL, PATH, START};

/// A whole HTML page that needs no other file.
#[cfg(feature = "cli")]
pub(crate) fn page(title: &str, body: &str) -> String {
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
