//! Shortens a path by local changes, each checked in full before it is kept.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::Result;
use crate::planner::path::{Path, is_free};
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::{Metric, Space, share};

/// A change must gain this share of the path's cost: at first, and in the end. Coarse changes
/// come first, so that few waypoints are made while the path is still far from taut.
const FIRST_GAIN: f64 = 0.003;
const LAST_GAIN: f64 = 0.000_001;
/// Changes tried in a round, for each waypoint.
const TRIES: usize = 6;
/// The shares of changes that move a waypoint, and that straighten some coordinates only.
const MOVE_SHARE: f64 = 0.35;
const PARTIAL_SHARE: f64 = 0.3;

/// A path that is being shortened.
pub struct Shortcutter<State> {
    pub path: Path<State>,
    least_gain: f64,
    /// The cost before the round that is under way, and the tries that it has left.
    round: (f64, usize),
}

/// New waypoints for the stretch between two that stay.
struct Change<State> {
    first: usize,
    last: usize,
    states: Vec<State>,
}

impl<State> Shortcutter<State> {
    pub fn new(path: Path<State>) -> Self {
        Self {
            path,
            least_gain: FIRST_GAIN,
            round: (0.0, 0),
        }
    }

    /// Goes on with another path, much like this one.
    pub fn replace(&mut self, path: Path<State>) {
        (self.path, self.round) = (path, (0.0, 0));
        self.least_gain = (10.0 * self.least_gain).min(FIRST_GAIN);
    }

    /// Whether further rounds are likely to gain next to nothing.
    pub fn is_taut(&self) -> bool {
        self.least_gain <= LAST_GAIN
    }

    /// Tries a round of changes, or the rest of one, and returns what it gained.
    pub fn round<S: Space<State = State>>(
        &mut self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        random: &mut SmallRng,
    ) -> Flow<f64> {
        if self.round.1 == 0 {
            self.round = (self.path.cost(), TRIES * (self.path.states.len() + 2));
        }
        let before = self.round.0;
        while self.round.1 > 0 {
            query.poll()?;
            self.round.1 -= 1;
            if self.path.states.len() < 3 {
                continue;
            }
            let corner = random.random_range(1..self.path.costs.len());
            let choice: f64 = random.random();
            let change = if choice < MOVE_SHARE {
                self.nudge(space, corner, random)?
            } else {
                let partial = query
                    .properties
                    .metric
                    .filter(|_| choice < MOVE_SHARE + PARTIAL_SHARE);
                Some(self.shortcut(space, corner, partial, random)?)
            };
            if let Some(change) = change {
                self.try_change(space, query, change)?;
            }
        }
        let gain = before - self.path.cost();
        if gain.is_nan() || gain <= 4.0 * self.least_gain * before {
            self.least_gain = (self.least_gain / 3.0).max(LAST_GAIN);
        }
        Ok(gain)
    }

    /// Moves a waypoint some way towards the line between its neighbours, and a little at random,
    /// which lets it slide along an obstacle.
    fn nudge<S: Space<State = State>>(
        &self,
        space: &mut S,
        corner: usize,
        random: &mut SmallRng,
    ) -> Result<Option<Change<State>>> {
        let Some(sample) = space.sample()? else {
            return Ok(None);
        };
        let [before, here, after] =
            [corner - 1, corner, corner + 1].map(|index| &self.path.states[index]);
        let lengths = [space.distance(before, here)?, space.distance(here, after)?];
        let size = log_uniform(random, 0.02);
        let chord = space.interpolate(before, after, share(lengths[0], lengths[0] + lengths[1]))?;
        let pulled = space.interpolate(here, &chord, size * random.random::<f64>())?;
        let reach = size * (space.distance(here, &chord)? + 0.1 * lengths[0].min(lengths[1]));
        let moved = space.interpolate(
            &pulled,
            &sample,
            share(reach, space.distance(&pulled, &sample)?),
        )?;
        Ok(Some(Change {
            first: corner - 1,
            last: corner + 1,
            states: vec![moved],
        }))
    }

    /// Cuts across from somewhere before a corner to somewhere after it.
    fn shortcut<S: Space<State = State>>(
        &self,
        space: &S,
        corner: usize,
        partial: Option<Metric>,
        random: &mut SmallRng,
    ) -> Result<Change<State>> {
        let Path { states, costs, .. } = &self.path;
        let span = costs.iter().sum::<f64>() * log_uniform(random, 0.3 / costs.len() as f64);
        let (back, rest_back) = walk(costs[..corner].iter().rev(), span * random.random::<f64>());
        let (ahead, rest_ahead) = walk(costs[corner..].iter(), span * random.random::<f64>());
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
            states: entry.into_iter().chain(inner).chain(exit).collect(),
        })
    }

    fn try_change<S: Space<State = State>>(
        &mut self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        change: Change<State>,
    ) -> Flow<()> {
        let Change {
            first,
            last,
            states,
        } = change;
        let mut chain = vec![&self.path.states[first]];
        chain.extend(&states);
        chain.push(&self.path.states[last]);
        let costs = chain
            .windows(2)
            .map(|pair| query.motion_cost(space, pair[0], pair[1]))
            .collect::<Result<Vec<_>>>()?;
        let gain = self.path.costs[first..last].iter().sum::<f64>() - costs.iter().sum::<f64>();
        let needed = if costs.len() < last - first {
            0.0
        } else {
            self.least_gain * self.path.cost()
        };
        if gain > needed && is_free(space, query, &chain)? {
            self.path.states.splice(first + 1..last, states);
            self.path.costs.splice(first..last, costs);
        }
        Ok(())
    }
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

/// How many motions a walk of this cost enters, and the share of the last that it covers.
fn walk<'a>(costs: impl Iterator<Item = &'a f64>, mut left: f64) -> (usize, f64) {
    let mut entered = 0;
    for &cost in costs {
        entered += 1;
        if left < cost {
            return (entered, left / cost);
        }
        left -= cost;
    }
    (entered, 1.0)
}

/// A number between `least` and 1, as likely in each octave.
pub fn log_uniform(random: &mut SmallRng, least: f64) -> f64 {
    least.powf(random.random())
}
