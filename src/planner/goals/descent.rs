//! Finds states of a goal that can only be tested, by descending its distance at random.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::planner::query::{ActiveQuery, Flow};
use crate::space::Space;

/// The samples that one attempt may use, for each degree of freedom.
const SAMPLES: usize = 60;
/// The step grows with each success and shrinks with each failure, so that about one in five
/// succeeds (Rechenberg, 1973).
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 0.9;

/// One attempt to find a state that passes the goal's test, valid or not. With no distance to
/// follow, it tries samples as they come.
pub fn find_goal<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    random: &mut SmallRng,
) -> Flow<Option<S::State>> {
    let (mut best, mut step): (Option<(S::State, f64)>, f64) = (None, 1.0);
    for _ in 0..SAMPLES * query.properties.dimension {
        query.tick()?;
        let Some(mut state) = space.sample()? else {
            continue;
        };
        if let Some((from, _)) = &best {
            // Steps of many sizes, since a sample may lie near or far.
            state = space.interpolate(from, &state, step * random.random_range(0.3..1.0))?;
        }
        let test = query.user.test_goal(&state)?;
        if test.reached {
            return Ok(Some(state));
        }
        match test.distance {
            Some(distance) if best.as_ref().is_none_or(|best| distance < best.1) => {
                (best, step) = (Some((state, distance)), (step * GROWTH).min(1.0));
            }
            // On level ground, as where a goal has one distance for all, any other place is as good.
            Some(distance) if best.as_ref().is_some_and(|best| distance <= best.1) => step = 1.0,
            _ => step *= SHRINKAGE,
        }
    }
    Ok(None)
}
