//! A point on an occupancy image.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::ompl::{Axis, Problem};
use super::plan::Task;
use crate::format::image::Occupancy;
use crate::format::text;

/// The query on an image.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct Ends {
    /// The start on an image, from 0,0 at the lower left to 1,1 [default: 0.01,0.01]
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    start: Option<[f64; 2]>,
    /// The goal on an image [default: 0.99,0.99]
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    goal: Option<[f64; 2]>,
}

impl Ends {
    pub fn is_given(&self) -> bool {
        self.start.or(self.goal).is_some()
    }

    /// The start and the goal.
    pub fn points(&self) -> [[f64; 2]; 2] {
        [
            self.start.unwrap_or([0.01; 2]),
            self.goal.unwrap_or([0.99; 2]),
        ]
    }
}

fn point(word: &str) -> Result<[f64; 2], String> {
    let [x, y] = word.split(',').collect::<Vec<_>>()[..] else {
        return Err("write it as X,Y with decimal points, such as 0.25,0.5".into());
    };
    let point = [text::number(x)?, text::number(y)?];
    if point.iter().all(|value| (0.0..=1.0).contains(value)) {
        Ok(point)
    } else {
        Err("an image covers the unit square, so X and Y lie between 0 and 1".into())
    }
}

/// The problem of crossing the image in `file`.
pub(super) fn task(file: &Path, ends: &Ends) -> Result<Task> {
    let image = Arc::new(Occupancy::read(file)?);
    let [start, goal] = ends.points();
    for (end, [x, y]) in [("start", start), ("goal", goal)] {
        let name = file.display();
        ensure!(
            image.is_free(&[x, y]),
            "{name}: the {end} {x},{y} is in collision: its pixel is dark"
        );
    }
    let (width, height) = image.size();
    // Steps of a quarter of a pixel at most, and finer on a coarse image, where the corner of a
    // pixel that they might cut would show.
    let resolution = 0.25 / (width.max(height).max(500) as f64 * 2_f64.sqrt());
    let checker = Arc::clone(&image);
    let checker = Arc::new(move |state: &[f64]| checker.is_free(state));
    let problem = Problem::vector(
        &[Axis::Linear { min: 0.0, max: 1.0 }; 2],
        resolution,
        checker,
    )?;
    problem.set_query(&start, &goal)?;
    Ok(Task {
        name: super::stem(file),
        problem,
        picture: Box::new(image),
    })
}
