//! Random queries that have an answer.

use anyhow::{Context, Result};
use gls::ompl::{Limit, Planner, Problem, State};

/// Accepted states to pass over, while the known part of the world is still spreading.
const WARM_UP: usize = 300;
const NEIGHBOURS: usize = 6;

/// Pairs of random valid states, each used once, that can be reached from the problem's start.
///
/// Only surfaces collide, so many valid states lie inside obstacles or outside the walls. A state
/// is kept if a free motion joins it to a kept one, beginning with a path from start to goal.
pub fn solvable(problem: &Problem, count: usize) -> Result<Vec<[State; 2]>> {
    let outcome = Planner::new(problem, "rrtconnect")?.solve(Limit::wall(600.0))?;
    let mut reached = outcome.path.context("the problem was not solved")?;
    let first = reached.len() + WARM_UP;
    while reached.len() < first + 2 * count {
        let state = problem.sample_valid().context("no state is valid")?;
        let distances = reached
            .iter()
            .map(|other| (problem.distance(other, &state), other));
        let mut near: Vec<_> = distances.collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        if near
            .iter()
            .take(NEIGHBOURS)
            .any(|near| problem.check_motion(near.1, &state))
        {
            reached.push(state);
        }
    }
    Ok(reached[first..].as_chunks().0.to_vec())
}
