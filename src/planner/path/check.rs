//! Checks motions that are no edges of the roadmap.

use crate::Result;
use crate::planner::query::{ActiveQuery, Flow};
use crate::space::{Space, probe};

/// Whether a chain of motions is free, given that its first and last states are. All motions are
/// checked coarsely before any is checked finely.
pub fn is_free<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    chain: &[&S::State],
) -> Flow<bool> {
    for state in &chain[1..chain.len() - 1] {
        query.poll()?;
        if !query.is_valid(space, state)? {
            return Ok(false);
        }
    }
    let segments = chain
        .windows(2)
        .map(|pair| space.segments(pair[0], pair[1]))
        .collect::<Result<Vec<_>>>()?;
    let in_rounds = query.properties.discrete_motions;
    let rounds = |segments| {
        if in_rounds {
            probe::rounds(segments).end
        } else {
            1
        }
    };
    for left in (1..=segments.iter().copied().map(rounds).max().unwrap_or(0)).rev() {
        for (pair, &segments) in chain.windows(2).zip(&segments) {
            let Some(round) = rounds(segments).checked_sub(left) else {
                continue;
            };
            query.poll()?;
            let found = query.check(|| {
                if in_rounds {
                    probe::probe(space, (pair[0], pair[1]), segments, round, false)
                } else {
                    Ok(probe::Probe {
                        free: space.check_motion(pair[0], pair[1])?,
                        checks: segments,
                    })
                }
            })?;
            query.work += u64::from(found.checks);
            query.statistics.evaluations += u64::from(!found.free || left == 1);
            if !found.free {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
