//! A planner that is kept while its scene changes, beside a new one for each query.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use gls::collision::{Checker, RobotSpace, Scene};
use gls::graph::Roadmap;
use gls::planner::{Connection, Planner, Request, Sampling, generate};
use gls::problem::Case;
use gls::stats::figure;
use nalgebra::Translation3;

use crate::suite::{Model, scenario};

const LIMIT: Duration = Duration::from_secs(2);
/// How far an object is moved, and the size of a given roadmap.
const NUDGE: f64 = 0.002;
const VERTICES: usize = 2000;

type Kept = Planner<RobotSpace>;

/// The seconds for a proven first path in a scene, by a planner that is kept or else `is_fresh`.
fn seconds(planner: &mut Kept, case: &Case, scene: &Scene, is_fresh: bool) -> Result<f64> {
    (planner.space_mut().checker_mut()).update(case.world.group(), scene)?;
    let mut request = Request::new(vec![case.start.clone()], vec![case.goal.clone()]).within(LIMIT);
    if is_fresh {
        planner.clear();
    }
    let began = Instant::now();
    planner.clear_query();
    planner.solve(&mut request)?;
    Ok(began.elapsed().as_secs_f64())
}

/// The total time of a kept planner over a fresh one's: for each next problem, and for the same
/// problem again once an object has been nudged.
fn ratios(cases: &[Case], roadmap: Option<&Arc<Roadmap>>) -> Result<[f64; 2]> {
    let mut totals = [[0.0; 2]; 2];
    let mut planners =
        [(); 2].map(|()| Planner::new(RobotSpace::new(Checker::clone(&cases[0].world))));
    for (index, case) in cases.iter().enumerate() {
        let mut nudged = case.world.scene().clone();
        if let Some(object) = case.world.scene().objects().first() {
            nudged.move_to(
                &object.name,
                Translation3::new(0.0, 0.0, NUDGE) * object.pose,
            )?;
        }
        for (fresh, planner) in planners.iter_mut().enumerate() {
            if let Some(roadmap) = roadmap.filter(|_| index == 0) {
                planner.set_roadmap(Arc::clone(roadmap))?;
            }
            for (total, scene) in totals.iter_mut().zip([case.world.scene(), &nudged]) {
                total[fresh] += seconds(planner, case, scene, fresh == 1)?;
            }
        }
    }
    Ok(totals.map(|[kept, fresh]| kept / fresh))
}

pub fn race(models: &[Model]) -> Result<()> {
    println!(
        "\nThe total time of a kept planner over a fresh one's, in the geometric mean and at worst.\n"
    );
    println!(
        "| Model | Next scene | One object nudged | The same, on a given roadmap |\n|---|---|---|---|"
    );
    for model in models {
        let mut columns: [Vec<f64>; 3] = Default::default();
        for cases in model
            .cases
            .chunk_by(|one, other| scenario(one) == scenario(other))
        {
            let space = &mut cases[0].space();
            let roadmap = generate(
                space,
                VERTICES,
                Sampling::Halton,
                Connection::OptimalNearest,
            )?;
            let [next, nudged] = ratios(cases, None)?;
            let given = ratios(&cases[..cases.len().min(5)], Some(&Arc::new(roadmap)))?[1];
            for (column, ratio) in columns.iter_mut().zip([next, nudged, given]) {
                column.push(ratio);
            }
        }
        let cells = columns.map(|ratios| {
            let mean = (ratios.iter().map(|it| it.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let worst = ratios.into_iter().fold(0.0, f64::max);
            format!("{}; {}", figure(mean, 2), figure(worst, 2))
        });
        println!("| {} | {} |", model.name(), cells.join(" | "));
    }
    Ok(())
}
