//! Checks the motions of a path.

use super::Motion;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::Depth;
use crate::space::Space;
use crate::space::probe::{self, Probe};

/// The passes between the checked states that an improved path gets: a quarter of a step apart.
pub const CLOSE_PASSES: u8 = 3;

/// Where a chain of motions is blocked.
pub enum Obstruction {
    /// At this state of the chain.
    State(usize),
    /// On this motion, and at this fraction of it if that is known.
    Motion(usize, Option<f64>),
}

/// What blocks a chain of motions whose first and last states are free. All motions are checked
/// coarsely before any is checked finely.
pub fn obstruction<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    chain: &[&S::State],
    motions: &[Motion],
) -> Flow<Option<Obstruction>> {
    for (index, state) in chain.iter().enumerate().take(chain.len() - 1).skip(1) {
        query.poll()?;
        if !query.is_valid(space, state)? {
            return Ok(Some(Obstruction::State(index)));
        }
    }
    let (in_rounds, batch) = (query.properties.discrete_motions, query.properties.batch);
    let rounds = |motion: &Motion| {
        if in_rounds {
            probe::rounds(motion.segments).end
        } else {
            1
        }
    };
    for left in (1..=motions.iter().map(rounds).max().unwrap_or(0)).rev() {
        for (index, (pair, motion)) in chain.windows(2).zip(motions).enumerate() {
            let Some(round) = rounds(motion).checked_sub(left) else {
                continue;
            };
            query.poll()?;
            let found = query.check(|| {
                if in_rounds {
                    let fractions = probe::fractions(motion.segments, round..round + 1, false);
                    probe::test(space, (pair[0], pair[1]), fractions, batch)
                } else {
                    Ok(Probe::opaque(
                        space.check_motion(pair[0], pair[1])?,
                        motion.segments,
                    ))
                }
            })?;
            query.work += u64::from(found.checks);
            query.statistics.evaluations += u64::from(!found.free || left == 1);
            if !found.free {
                return Ok(Some(Obstruction::Motion(index, found.hit)));
            }
        }
    }
    Ok(None)
}

/// Takes a motion one rung towards `wanted`: the proof, or one
/// more pass between the checked states.
pub fn climb<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    (from, to): (&S::State, &S::State),
    motion: &mut Motion,
    wanted: Depth,
) -> Flow<Probe> {
    query.poll()?;
    let (pass, batch) = (motion.depth.passes() + 1, query.properties.batch);
    let (found, depth) = query.check(|| {
        Ok(if wanted == Depth::PROVEN {
            (
                Probe::opaque(space.prove(from, to)?, motion.segments),
                wanted,
            )
        } else {
            let fractions = probe::between(motion.segments, pass);
            (
                probe::test(space, (from, to), fractions, batch)?,
                Depth::looked(pass),
            )
        })
    })?;
    query.work += u64::from(found.checks);
    if found.free {
        motion.depth = depth;
    }
    Ok(found)
}
