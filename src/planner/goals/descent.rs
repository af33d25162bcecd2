//! Finds states of a goal that can only be tested, by descending its distance at random.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::{Axis, Properties, Space};

/// For each degree of freedom: the states that one attempt may try, and how many in a row may bring
/// it no nearer.
const SAMPLES: usize = 500;
const PATIENCE: usize = 20;
/// The step grows with each success and shrinks with each failure, so that about one in five
/// succeeds (Rechenberg, 1973).
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 0.92;

/// One attempt to find a state that passes the goal's test, valid or not. With no distance to
/// follow, it tries samples as they come.
pub fn find_goal<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    random: &mut SmallRng,
) -> Flow<Option<S::State>> {
    let (mut best, mut step): (Option<(S::State, f64)>, f64) = (None, 1.0);
    let (dimension, mut idle) = (query.properties.dimension, 0);
    for _ in 0..SAMPLES * dimension {
        idle += 1;
        if idle > PATIENCE * (dimension + 2) {
            break;
        }
        query.tick()?;
        let state = match &best {
            Some((from, _)) => perturb(
                space,
                query.properties,
                from,
                step * random.random_range(0.5..1.0),
            )?,
            None => space.sample()?,
        };
        let Some(state) = state else { continue };
        let test = query.user.test_goal(&state)?;
        match (
            test.distance,
            best.as_ref().map_or(f64::INFINITY, |best| best.1),
        ) {
            _ if test.reached => return Ok(Some(state)),
            (Some(distance), least) if distance < least => {
                (best, step, idle) = (Some((state, distance)), (step * GROWTH).min(1.0), 0);
            }
            (Some(distance), least) if distance > least => step *= SHRINKAGE,
            // On level ground a short step is no better than a long one.
            _ => {}
        }
    }
    Ok(None)
}

/// A random state about a `share` of the space's size from another.
pub fn perturb<S: Space>(
    space: &mut S,
    properties: &Properties,
    from: &S::State,
    share: f64,
) -> Result<Option<S::State>> {
    let (Some(one), Some(other)) = (space.sample()?, space.sample()?) else {
        return Ok(None);
    };
    if !properties.plain || properties.axes.is_empty() {
        return space.interpolate(from, &one, share).map(Some);
    }
    // The way to a sample mostly leads inwards. The difference of two leads any way.
    let mut reals = [Vec::new(), Vec::new(), Vec::new()];
    for (state, reals) in [from, &one, &other].into_iter().zip(&mut reals) {
        space.write_reals(state, reals)?;
    }
    let [mut moved, one, other] = reals;
    let ranges = properties.axes.iter().flat_map(|axis| match *axis {
        Axis::Interval(low, high) => std::iter::repeat_n((low, high), 1),
        Axis::Rotation => std::iter::repeat_n((-1.0, 1.0), 4),
    });
    for ((real, (low, high)), (one, other)) in
        moved.iter_mut().zip(ranges).zip(one.iter().zip(other))
    {
        *real = (*real + share * (one - other)).max(low).min(high);
    }
    space.read_reals(&moved).map(Some)
}
