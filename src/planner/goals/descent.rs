//! Finds states of a goal that can only be tested, by descending its distance at random.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::planner::query::{ActiveQuery, Flow};
use crate::space::Space;

/// For each degree of freedom: the samples that one attempt may use, and how many in a row may bring
/// it no nearer.
const SAMPLES: usize = 500;
const PATIENCE: usize = 50;
/// A step is up to this many times as long, or as short, as those that have lately succeeded.
const SPREAD: f64 = 10.0;
/// While none succeeds, the steps shrink by this factor each time.
const DECAY: f64 = 0.96;

/// One attempt to find a state that passes the goal's test, valid or not. With no distance to
/// follow, it tries samples as they come.
pub fn find_goal<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    random: &mut SmallRng,
) -> Flow<Option<S::State>> {
    let (mut best, mut scale): (Option<(S::State, f64)>, f64) = (None, 1.0);
    let (dimension, mut idle) = (query.properties.dimension, 0);
    for _ in 0..SAMPLES * dimension {
        idle += 1;
        if idle > PATIENCE * dimension {
            break;
        }
        query.tick()?;
        let Some(mut state) = space.sample()? else {
            continue;
        };
        let step = (scale * SPREAD.powf(random.random_range(-1.0..1.0))).min(1.0);
        if let Some((from, _)) = &best {
            scale *= DECAY;
            state = space.interpolate(from, &state, step)?;
        }
        let test = query.user.test_goal(&state)?;
        if test.reached {
            return Ok(Some(state));
        }
        if let Some(distance) = test.distance
            && best.as_ref().is_none_or(|best| distance < best.1)
        {
            // A short step nearly always gains something, so it does not shrink the scale by as much.
            (best, scale, idle) = (
                Some((state, distance)),
                (2.0 * step).max(0.5 * scale).min(1.0),
                0,
            );
        }
    }
    Ok(None)
}
