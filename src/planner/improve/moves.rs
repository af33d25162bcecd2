//! The local changes that are tried on a path.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::planner::path::{Motion, Path};
use crate::space::{Metric, Space, share};

/// New waypoints for the stretch between two that stay.
pub struct Change<State> {
    pub first: usize,
    pub last: usize,
    pub states: Vec<State>,
    /// Whether its first motion, and its last, is a piece of the old one.
    pub retraces: [bool; 2],
}

impl<State> Change<State> {
    /// One waypoint in the place of all between `first` and `last`.
    pub fn through(first: usize, state: State, last: usize) -> Self {
        Self {
            first,
            last,
            states: vec![state],
            retraces: [false; 2],
        }
    }
}

/// Bends a motion aside at a random place, for costs under which a detour can pay.
pub fn bend<S: Space>(
    path: &Path<S::State>,
    space: &mut S,
    index: usize,
    random: &mut SmallRng,
) -> Result<Option<Change<S::State>>> {
    let Some(sample) = space.sample()? else {
        return Ok(None);
    };
    let here = space.interpolate(
        &path.states[index],
        &path.states[index + 1],
        random.random(),
    )?;
    let reach = path.motions[index].length * log_uniform(random, 0.02);
    let moved = space.interpolate(
        &here,
        &sample,
        share(reach, space.distance(&here, &sample)?),
    )?;
    Ok(Some(Change::through(index, moved, index + 1)))
}

/// Moves a waypoint a little at random, which lets it slide along an obstacle, and if
/// `is_pulled`, some way towards the line between its neighbours.
pub fn nudge<S: Space>(
    path: &Path<S::State>,
    space: &mut S,
    corner: usize,
    is_pulled: bool,
    random: &mut SmallRng,
) -> Result<Option<Change<S::State>>> {
    let Some(sample) = space.sample()? else {
        return Ok(None);
    };
    let [before, here, after] = [corner - 1, corner, corner + 1].map(|index| &path.states[index]);
    let lengths = [space.distance(before, here)?, space.distance(here, after)?];
    let size = log_uniform(random, 0.02);
    let chord = space.interpolate(before, after, share(lengths[0], lengths[0] + lengths[1]))?;
    let pulled = space.interpolate(
        here,
        &chord,
        if is_pulled {
            size * random.random::<f64>()
        } else {
            0.0
        },
    )?;
    let reach = size * (space.distance(here, &chord)? + 0.1 * lengths[0].min(lengths[1]));
    let moved = space.interpolate(
        &pulled,
        &sample,
        share(reach, space.distance(&pulled, &sample)?),
    )?;
    Ok(Some(Change::through(corner - 1, moved, corner + 1)))
}

/// Cuts across from somewhere before a corner to somewhere after it.
pub fn shortcut<S: Space>(
    path: &Path<S::State>,
    space: &S,
    corner: usize,
    partial: Option<Metric>,
    random: &mut SmallRng,
) -> Result<Change<S::State>> {
    let Path {
        states, motions, ..
    } = path;
    let length = |motion: &Motion| motion.length;
    let span =
        motions.iter().map(length).sum::<f64>() * log_uniform(random, 0.3 / motions.len() as f64);
    let (back, rest_back) = walk(
        motions[..corner].iter().rev().map(length),
        span * random.random::<f64>(),
    );
    let (ahead, rest_ahead) = walk(
        motions[corner..].iter().map(length),
        span * random.random::<f64>(),
    );
    let (first, last) = (corner - back, corner + ahead);
    // Ending at a waypoint saves a waypoint, and the check of the piece that would be left.
    let mut cut = |index: usize, fraction: f64| {
        let is_inside = fraction > 0.0 && fraction < 1.0 && random.random_bool(0.6);
        is_inside
            .then(|| space.interpolate(&states[index], &states[index + 1], fraction))
            .transpose()
    };
    let (entry, exit) = (cut(first, 1.0 - rest_back)?, cut(last - 1, rest_ahead)?);
    let mut inner = Vec::new();
    if let Some(metric) = partial {
        let mut stretch = vec![entry.as_ref().unwrap_or(&states[first])];
        stretch.extend(&states[first + 1..last]);
        stretch.push(exit.as_ref().unwrap_or(&states[last]));
        inner = straighten_partly(space, metric, &stretch, random)?;
    }
    Ok(Change {
        first,
        last,
        retraces: [entry.is_some(), exit.is_some()],
        states: entry.into_iter().chain(inner).chain(exit).collect(),
    })
}

/// The inner states of a stretch, with one coordinate, or the rotation, made to run straight from
/// its first state to its last. The obstacles that bend a path seldom bind all its coordinates.
fn straighten_partly<S: Space>(
    space: &S,
    metric: Metric,
    stretch: &[&S::State],
    random: &mut SmallRng,
) -> Result<Vec<S::State>> {
    let lengths = stretch
        .windows(2)
        .map(|pair| space.distance(pair[0], pair[1]))
        .collect::<Result<Vec<_>>>()?;
    let total: f64 = lengths.iter().sum();
    let (mut reals, mut straight) = (Vec::new(), Vec::new());
    space.write_reals(stretch[0], &mut reals)?;
    let positions = metric.position_reals(reals.len());
    let axis = random.random_range(0..positions + usize::from(positions < reals.len()));
    let changed = if axis < positions {
        axis..axis + 1
    } else {
        axis..reals.len()
    };
    let mut travelled = 0.0;
    let inner = stretch[1..stretch.len() - 1]
        .iter()
        .zip(lengths)
        .map(|(state, length)| {
            travelled += length;
            reals.clear();
            straight.clear();
            space.write_reals(state, &mut reals)?;
            let target = space.interpolate(
                stretch[0],
                stretch[stretch.len() - 1],
                share(travelled, total),
            )?;
            space.write_reals(&target, &mut straight)?;
            reals[changed.clone()].copy_from_slice(&straight[changed.clone()]);
            space.read_reals(&reals)
        });
    inner.collect()
}

/// How many motions a walk of this length enters, and the share of the last that it covers.
fn walk(lengths: impl Iterator<Item = f64>, mut left: f64) -> (usize, f64) {
    let mut entered = 0;
    for length in lengths {
        entered += 1;
        if left < length {
            return (entered, left / length);
        }
        left -= length;
    }
    (entered, 1.0)
}

/// A number between `least` and 1, as likely in each octave.
pub fn log_uniform(random: &mut SmallRng, least: f64) -> f64 {
    least.powf(random.random())
}
