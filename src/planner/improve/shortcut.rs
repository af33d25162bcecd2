//! Shortens a path by local changes. Each must pass the space's own check before it is kept; the
//! close look, or the proof, comes later, and only for the motions that have lasted.

use rand::Rng;
use rand::rngs::SmallRng;

use super::contacts::{Margin, Obstacles};
use super::moves::{self, Change};
use crate::Result;
use crate::planner::path::{CLOSE_PASSES, Motion, Obstruction, Path, climb, obstruction};
use crate::planner::query::{ActiveQuery, Flow, Objective};
use crate::planner::roadmap::Depth;
use crate::space::{Space, probe};

/// A change must gain this share of the path's cost: at first, and in the end. Coarse changes
/// come first, so that few waypoints are made while the path is still far from taut.
const FIRST_GAIN: f64 = 0.003;
const LAST_GAIN: f64 = 0.000_001;
/// Changes tried in a round, for each waypoint.
const TRIES: usize = 6;
/// The shares of changes that move a waypoint, and that straighten some coordinates only.
const MOVE_SHARE: f64 = 0.35;
const PARTIAL_SHARE: f64 = 0.3;

/// Where the cost is not the length: the share of changes that bend a motion or move a waypoint
/// freely.
const DETOUR_SHARE: f64 = 0.5;
/// The bends that are tried to take a motion clear of a contact, and the most that one may add to
/// the cost, in steps.
const REPAIR_TRIES: u32 = 16;
const REPAIR_COST: f64 = 4.0;
/// A path is given up after one repair for each motion, and this many more.
const SPARE_REPAIRS: usize = 8;
/// The penalty for each pulled state that is blocked, in steps. A few outweigh all that is gained by
/// using up the margin, so it is given up only where there is no room for it.
const FEE: f64 = 0.12;
/// A motion that is itself blocked counts as this many.
const BLOCKED_HITS: u32 = 24;
/// However coarse the resolution, a path counts as this many steps.
const LEAST_STEPS: f64 = 50.0;

/// Penalties are kept up to date once changes this small are tried.
const REVIEW_GAIN: f64 = 0.002;
/// A change that gains this many steps does not creep up on a contact. Its margin can wait.
const LARGE_GAIN: f64 = 1.0;

/// A path that is being shortened.
pub struct Shortcutter<State> {
    pub path: Path<State>,
    /// Whether each change gets the close look at once, since repairs have failed.
    pub is_eager: bool,
    least_gain: f64,
    /// The cost before the round that is under way, and the tries that it has left.
    round: (f64, usize),
    /// How many motions, from the first, are due to have their penalties brought up to date.
    unreviewed: usize,
    /// The repairs made since the path was last clean.
    repairs: usize,
}

/// How closely the motions of an improved path must be checked.
pub fn wanted<State>(query: &ActiveQuery<State>) -> Depth {
    if query.properties.proves {
        Depth::PROVEN
    } else if query.properties.continuous && query.settings.close_look != Some(false) {
        Depth::looked(CLOSE_PASSES)
    } else {
        Depth::CHECKED
    }
}

/// Whether a margin is kept. A cost that does not add up has no place for its penalty.
pub fn keeps_margin<State>(query: &ActiveQuery<State>) -> bool {
    wanted(query) > Depth::CHECKED && query.objective != Objective::Combined
}

impl<State> Shortcutter<State> {
    pub fn new(path: Path<State>) -> Self {
        Self {
            unreviewed: path.motions.len(),
            path,
            is_eager: false,
            least_gain: FIRST_GAIN,
            round: (0.0, 0),
            repairs: 0,
        }
    }

    /// Goes on with another path, much like this one.
    pub fn replace(&mut self, path: Path<State>) {
        (self.path, self.round, self.repairs) = (path, (0.0, 0), 0);
        self.unreviewed = self.path.motions.len();
        self.least_gain = (10.0 * self.least_gain).min(FIRST_GAIN);
    }

    /// Whether further rounds are likely to gain next to nothing.
    pub fn is_taut(&self) -> bool {
        self.least_gain <= LAST_GAIN
    }

    /// About how many checks [`Self::finish`] would make.
    pub fn finishing_work(&self, query: &ActiveQuery<State>) -> f64 {
        let passes = wanted(query).passes().min(CLOSE_PASSES);
        let work = |motion: &Motion| {
            f64::from(motion.segments) * f64::from(passes.saturating_sub(motion.depth.passes()))
        };
        self.path.motions.iter().map(work).sum()
    }

    /// The cost of one step of the motion check, on average.
    fn step_cost(&self) -> f64 {
        let sum = |value: fn(&Motion) -> f64| self.path.motions.iter().map(value).sum::<f64>();
        sum(|motion| motion.cost.abs()) / sum(|motion| motion.segments.into()).max(LEAST_STEPS)
    }

    /// Tries a round of changes, or the rest of one, and returns what it gained.
    pub fn round<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
        random: &mut SmallRng,
    ) -> Flow<f64> {
        if self.round.1 == 0 {
            self.round = (self.path.cost, TRIES * (self.path.states.len() + 2));
        }
        while self.least_gain < REVIEW_GAIN && self.review(obstacles, query)?.is_some() {}
        let before = self.round.0;
        while self.round.1 > 0 {
            query.poll()?;
            self.round.1 -= 1;
            if let Some(change) = self.propose(obstacles.space, query, random)? {
                self.try_change(obstacles, query, change, None)?;
            }
        }
        self.unreviewed = self.path.motions.len();
        let gain = before - self.path.cost;
        if gain.is_nan() || gain <= 4.0 * self.least_gain * before.abs() {
            self.least_gain = (self.least_gain / 3.0).max(LAST_GAIN);
        }
        Ok(gain)
    }

    /// Charges the motions for the contacts that are known by now, until one turns out blocked.
    /// Returns that one, and where.
    fn review<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<Option<(usize, f64)>> {
        let fee = FEE * self.step_cost();
        while let Some(index) = self
            .unreviewed
            .checked_sub(1)
            .filter(|_| keeps_margin(query))
        {
            let (ends, motion) = (&self.path.states[index..], &mut self.path.motions[index]);
            let margin = obstacles.margin(query, (&ends[0], &ends[1]), motion, f64::INFINITY)?;
            motion.penalty = fee
                * f64::from(if let Margin::Hits(hits) = margin {
                    hits
                } else {
                    BLOCKED_HITS
                });
            self.unreviewed = index;
            if let Margin::Blocked(fraction) = margin {
                return Ok(Some((index, fraction)));
            }
        }
        Ok(None)
    }

    fn propose<S: Space<State = State>>(
        &self,
        space: &mut S,
        query: &ActiveQuery<State>,
        random: &mut SmallRng,
    ) -> Result<Option<Change<State>>> {
        let (path, count) = (&self.path, self.path.motions.len());
        if query.has_costs() && count > 0 && random.random_bool(DETOUR_SHARE) {
            let at_worst = query.objective == Objective::Combined;
            let index = if at_worst {
                path.dearest()
            } else {
                random.random_range(0..count)
            };
            return match index + random.random_range(0..3) {
                corner if corner > 0 && corner < count && corner < index + 2 => {
                    moves::nudge(path, space, corner, false, random)
                }
                _ => moves::bend(path, space, index, random),
            };
        }
        if count < 2 {
            return Ok(None);
        }
        let (corner, choice): (_, f64) = (random.random_range(1..count), random.random());
        if choice < MOVE_SHARE {
            return moves::nudge(path, space, corner, true, random);
        }
        let partial = query
            .properties
            .metric
            .filter(|_| choice < MOVE_SHARE + PARTIAL_SHARE);
        moves::shortcut(path, space, corner, partial, random).map(Some)
    }

    /// Makes a change if it is free and gains enough, or for a repair, loses at most `loss`.
    fn try_change<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
        mut change: Change<State>,
        loss: Option<f64>,
    ) -> Flow<bool> {
        let Change { first, last, .. } = change;
        let mut chain = vec![&self.path.states[first]];
        chain.extend(&change.states);
        chain.push(&self.path.states[last]);
        let old = &self.path.motions[first..last];
        let mut motions = Vec::with_capacity(chain.len() - 1);
        let before = query.total(old.iter().map(|motion| motion.cost + motion.penalty))?;
        for pair in chain.windows(2) {
            let motion = Motion::new(obstacles.space, query, pair[0], pair[1])?;
            if query.objective == Objective::Combined
                && loss.is_none()
                && motion.cost > before.max(self.path.cost)
            {
                return Ok(false);
            }
            motions.push(motion);
        }
        let after = query.total(motions.iter().map(|motion| motion.cost))?;
        let needed = match loss {
            Some(loss) => -loss,
            None if motions.len() >= old.len() => {
                self.least_gain * self.path.cost.abs().min(f64::MAX)
            }
            // A waypoint less is gain enough, even where the worst cost stays what it is.
            None if query.objective == Objective::Combined => -f64::MIN_POSITIVE,
            None => 0.0,
        };
        let mut spare = before - after - needed;
        if spare.is_nan() || spare <= 0.0 {
            return Ok(false);
        }
        if let Some(found) = obstruction(obstacles.space, query, &chain, &motions)? {
            match found {
                _ if !keeps_margin(query) => {}
                Obstruction::State(index) => obstacles.add(change.states.swap_remove(index - 1))?,
                Obstruction::Motion(index, hit) => {
                    let ends = (chain[index], chain[index + 1]);
                    if let Some(hit) =
                        locate(obstacles.space, ends, motions[index].segments, hit, query)?
                    {
                        obstacles.add(obstacles.space.interpolate(ends.0, ends.1, hit)?)?;
                    }
                }
            }
            return Ok(false);
        }
        let fee = FEE * self.step_cost();
        let is_fine = loss.is_some() || spare < LARGE_GAIN * self.step_cost();
        for (pair, motion) in chain.windows(2).zip(&mut motions) {
            if is_fine && keeps_margin(query) {
                let Margin::Hits(hits) =
                    obstacles.margin(query, (pair[0], pair[1]), motion, spare / fee)?
                else {
                    return Ok(false);
                };
                motion.penalty = fee * f64::from(hits);
                spare -= motion.penalty;
            }
        }
        if query.properties.metric.is_some() && !query.properties.proves {
            let ends = [(0, 0), (motions.len() - 1, old.len() - 1)];
            for ((new, index), _) in ends.into_iter().zip(change.retraces).filter(|end| end.1) {
                motions[new].depth = old[index].depth;
            }
        }
        let wanted = wanted(query);
        for (pair, motion) in chain.windows(2).zip(&mut motions).filter(|_| self.is_eager) {
            while motion.depth < wanted {
                if !climb(obstacles.space, query, (pair[0], pair[1]), motion, wanted)?.free {
                    return Ok(false);
                }
            }
        }
        let rest = self.path.motions[..first]
            .iter()
            .chain(&motions)
            .chain(&self.path.motions[last..]);
        self.path.cost = query.total(
            self.path
                .end_costs
                .into_iter()
                .chain(rest.map(|motion| motion.cost)),
        )?;
        self.path.states.splice(first + 1..last, change.states);
        self.path.motions.splice(first..last, motions);
        if loss.is_none() {
            self.unreviewed = self.path.motions.len();
        }
        Ok(true)
    }

    /// Gives every motion the close look or the proof, and bends those that fail it away from the
    /// contact. Returns false if the path cannot be made to pass.
    pub fn finish<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
        random: &mut SmallRng,
    ) -> Flow<bool> {
        while let Some((index, hit)) = self.find_contact(obstacles, query)? {
            let ends = &self.path.states[index..];
            obstacles.measure(&ends[0], &ends[1], &self.path.motions[index])?;
            let contact = obstacles.space.interpolate(
                &ends[0],
                &ends[1],
                hit.unwrap_or_else(|| random.random()),
            )?;
            if hit.is_some() {
                obstacles.add(obstacles.space.duplicate(&contact)?)?;
            }
            // If the repair is cut short, the review finds this contact again.
            let unreviewed = self.unreviewed;
            self.unreviewed = unreviewed.max(index + 1);
            if self.repairs > self.path.motions.len() + SPARE_REPAIRS
                || !self.repair(obstacles, query, index, &contact)?
            {
                return Ok(false);
            }
            (self.unreviewed, self.repairs) = (
                unreviewed + usize::from(index < unreviewed),
                self.repairs + 1,
            );
        }
        self.repairs = 0;
        Ok(true)
    }

    /// Checks the path until a motion fails. Returns that one, and where it is blocked if that is known.
    fn find_contact<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<Option<(usize, Option<f64>)>> {
        if let Some((index, fraction)) = self.review(obstacles, query)? {
            return Ok(Some((index, Some(fraction))));
        }
        let (
            wanted,
            Path {
                states, motions, ..
            },
        ) = (wanted(query), &mut self.path);
        loop {
            let open = motions
                .iter_mut()
                .enumerate()
                .filter(|motion| motion.1.depth < wanted);
            let Some((index, motion)) = open.min_by_key(|motion| motion.1.depth) else {
                return Ok(None);
            };
            let ends = (&states[index], &states[index + 1]);
            let mut thinned = Motion {
                segments: obstacles.measure(ends.0, ends.1, motion)?,
                ..*motion
            };
            let found = climb(obstacles.space, query, ends, &mut thinned, wanted)?;
            motion.depth = thinned.depth;
            if !found.free {
                let segments = motion.segments.clamp(1, 1 << 16) * 8 * u32::from(CLOSE_PASSES + 1);
                return Ok(Some((
                    index,
                    locate(obstacles.space, ends, segments, found.hit, query)?,
                )));
            }
        }
    }

    /// Leads a motion round a contact, allowing more for it with each try.
    fn repair<S: Space<State = State>>(
        &mut self,
        obstacles: &mut Obstacles<S>,
        query: &mut ActiveQuery<State>,
        index: usize,
        contact: &State,
    ) -> Flow<bool> {
        for attempt in 1..=REPAIR_TRIES {
            let size = f64::from(attempt) / f64::from(REPAIR_TRIES);
            let loss = if query.objective == Objective::Combined {
                f64::MAX
            } else {
                REPAIR_COST * size * self.step_cost()
            };
            if let Some(state) = obstacles.displace(contact, 0.2 + size)?
                && self.try_change(
                    obstacles,
                    query,
                    Change::through(index, state, index + 1),
                    Some(loss),
                )?
            {
                self.round.1 = 0;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Where a blocked motion is blocked. If its check did not tell, so many segments are tested.
fn locate<S: Space>(
    space: &mut S,
    ends: (&S::State, &S::State),
    segments: u32,
    hit: Option<f64>,
    query: &mut ActiveQuery<S::State>,
) -> Result<Option<f64>> {
    if hit.is_some() {
        return Ok(hit);
    }
    let fractions = probe::fractions(segments, probe::rounds(segments), false);
    let found = query.check(|| probe::test(space, ends, fractions, 1))?;
    query.work += u64::from(found.checks);
    Ok(found.hit)
}
