//! Checking a motion coarse to fine, on the very states that the space's own check would test.

use super::Space;
use crate::Result;

/// The rounds that a motion of so many segments needs. Each halves the gaps that are left.
pub(crate) fn rounds(segments: u32) -> std::ops::Range<u8> {
    let count = segments
        .saturating_sub(1)
        .checked_ilog2()
        .map_or(0, |log| log + 1);
    0..u8::try_from(count).unwrap_or(u8::MAX)
}

/// The inner points, as multiples of a segment, that a round is the first to reach.
fn points(segments: u32, round: u8) -> impl Iterator<Item = u64> {
    let at = move |index: u64| (index * u64::from(segments)) >> (round + 1);
    (0..1u64 << round)
        .map(|gap| 2 * gap + 1)
        .filter(move |&odd| at(odd - 1) < at(odd) && at(odd) < at(odd + 1))
        .map(at)
}

/// What a round found.
pub(crate) struct Probe {
    pub(crate) free: bool,
    pub(crate) checks: u32,
}

/// Does one round. With `mirrored` it tests the states that this round tests on the way back, so
/// that rounds made in either direction add up.
pub(crate) fn probe<S: Space>(
    space: &mut S,
    (from, to): (&S::State, &S::State),
    segments: u32,
    round: u8,
    mirrored: bool,
) -> Result<Probe> {
    let mut checks = 0;
    for point in points(segments, round) {
        let point = if mirrored {
            u64::from(segments) - point
        } else {
            point
        };
        checks += 1;
        if !space.is_valid_between(from, to, point as f64 / f64::from(segments))? {
            return Ok(Probe {
                free: false,
                checks,
            });
        }
    }
    Ok(Probe { free: true, checks })
}

/// Does every round, and says whether the motion is free.
pub(crate) fn all_rounds<S: Space>(
    space: &mut S,
    motion: (&S::State, &S::State),
    segments: u32,
) -> Result<bool> {
    rounds(segments).try_fold(true, |free, round| {
        Ok(free && probe(space, motion, segments, round, false)?.free)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_rounds_reach_every_inner_point_once() {
        for segments in 0..600 {
            let mut reached: Vec<u64> = super::rounds(segments)
                .flat_map(|round| super::points(segments, round))
                .collect();
            reached.sort_unstable();
            assert_eq!(reached, (1..u64::from(segments)).collect::<Vec<_>>());
        }
    }
}
