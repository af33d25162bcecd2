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
#[inline]
fn points(segments: u32, round: u8) -> impl Iterator<Item = u64> {
    let at = move |index: u64| (index * u64::from(segments)) >> (round + 1);
    (0..1u64 << round)
        .map(|gap| 2 * gap + 1)
        .filter(move |&odd| at(odd - 1) < at(odd) && at(odd) < at(odd + 1))
        .map(at)
}

/// What a series of checks along a motion found.
#[derive(Clone, Copy)]
pub(crate) struct Probe {
    pub(crate) free: bool,
    pub(crate) checks: u32,
    /// The fraction of the motion at which it is blocked, if that is known.
    pub(crate) hit: Option<f64>,
}

impl Probe {
    /// The verdict of a check that does not say where it failed.
    pub(crate) fn opaque(free: bool, checks: u32) -> Self {
        Self {
            free,
            checks,
            hit: None,
        }
    }
}

/// The most states that are handed to a space at once.
pub(crate) const MOST_AT_ONCE: usize = 64;

/// How many states are handed at once to a space that takes such a batch.
pub(crate) fn at_once(batch: usize) -> usize {
    batch.clamp(1, MOST_AT_ONCE)
}

/// Tests the states at these fractions of a motion, `batch` at a time, until one is blocked.
pub(crate) fn test<S: Space>(
    space: &mut S,
    (from, to): (&S::State, &S::State),
    mut fractions: impl Iterator<Item = f64>,
    batch: usize,
) -> Result<Probe> {
    let mut checks = 0;
    if batch <= 1 {
        for fraction in fractions {
            checks += 1;
            if !space.is_valid_between(from, to, fraction)? {
                return Ok(Probe {
                    free: false,
                    checks,
                    hit: Some(fraction),
                });
            }
        }
        return Ok(Probe::opaque(true, checks));
    }
    let mut buffer = [0.0; MOST_AT_ONCE];
    loop {
        let slots = buffer.iter_mut().take(batch).zip(&mut fractions);
        let count = slots.map(|(slot, fraction)| *slot = fraction).count();
        checks += u32::try_from(count).unwrap_or(u32::MAX);
        if count == 0 || !space.are_valid_between(from, to, &buffer[..count])? {
            return Ok(Probe::opaque(count == 0, checks));
        }
    }
}

/// The fractions that these rounds test. With `mirrored` they are those of the way back, so that
/// rounds made in either direction add up.
#[inline]
pub(crate) fn fractions(
    segments: u32,
    rounds: std::ops::Range<u8>,
    mirrored: bool,
) -> impl Iterator<Item = f64> {
    let points = rounds.flat_map(move |round| points(segments, round));
    points.map(move |point| {
        let point = if mirrored {
            u64::from(segments) - point
        } else {
            point
        };
        point as f64 / f64::from(segments)
    })
}

/// Appends those [`fractions`], several times as fast as `extend` would.
#[inline]
pub(crate) fn list(
    segments: u32,
    rounds: std::ops::Range<u8>,
    mirrored: bool,
    list: &mut Vec<f64>,
) {
    fractions(segments, rounds, mirrored).for_each(|fraction| list.push(fraction));
}

/// The fractions of one pass between the tested states. Passes 1, 2, 3, ... lie a half, a quarter,
/// three quarters, ... of the way through each segment.
pub(crate) fn between(segments: u32, pass: u8) -> impl Iterator<Item = f64> {
    let (offset, segments) = (f64::from(pass.reverse_bits()) / 256.0, segments.max(1));
    (0..segments).map(move |segment| (f64::from(segment) + offset) / f64::from(segments))
}

/// Does every round, and says whether the motion is free.
pub(crate) fn all_rounds<S: Space>(
    space: &mut S,
    motion: (&S::State, &S::State),
    segments: u32,
    batch: usize,
) -> Result<bool> {
    Ok(test(
        space,
        motion,
        fractions(segments, rounds(segments), false),
        batch,
    )?
    .free)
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
