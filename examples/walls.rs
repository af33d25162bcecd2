//! Plans round a wall in the unit square, with no OMPL:
//! `cargo run --release --no-default-features --example walls`

use std::time::Duration;

use gls::planner::{Euclidean, Planner, Request};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let is_free = |x: &[f64]| (x[0] - 0.5).abs() > 0.1 || x[1] > 0.8;
    let space = Euclidean::new(&[(0.0, 1.0), (0.0, 1.0)], 0.005, is_free)?;
    let mut planner = Planner::new(space);

    let mut request = Request::new(vec![vec![0.1, 0.1]], vec![vec![0.9, 0.1]])
        .shorter_than(1.73)
        .within(Duration::from_secs(5));
    planner.solve(&mut request)?;

    for state in planner.path().ok_or("no path was found in time")? {
        println!("{:.3} {:.3}", state[0], state[1]);
    }
    println!("length {:.3}", planner.progress().best_cost());
    Ok(())
}
