//! Whether a returned path can be trusted.

use gls::ompl::{Problem, State};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

/// How many times finer than the planner a clean path is checked.
const FINER: u32 = 10;

/// Whether `path` joins the start to the goal, and passes OMPL's `check()`.
pub fn is_sound(problem: &Problem, path: &[State]) -> bool {
    let at = |end: Option<&State>, state: State| {
        end.is_some_and(|end| problem.distance(end, &state) < 1e-6)
    };
    at(path.first(), problem.start()) && at(path.last(), problem.goal()) && problem.check_path(path)
}

/// Whether each motion of `path` is free at ten times the resolution. The states are shifted by a
/// random part of a step, so that no planner can have checked the same ones.
pub fn is_clean(problem: &Problem, path: &[State], seed: u32) -> bool {
    let mut random = SmallRng::seed_from_u64(seed.into());
    path.windows(2).all(|leg| {
        let steps = FINER * problem.segments(&leg[0], &leg[1]);
        let offset: f64 = random.random();
        (0..steps).all(|step| {
            let fraction = (f64::from(step) + offset) / f64::from(steps);
            problem.is_valid(&problem.interpolate(&leg[0], &leg[1], fraction))
        })
    })
}
