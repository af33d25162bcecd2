//! The checks of a motion in whole batches, each of which is spread along all of it.

use std::time::Instant;

use super::Motion;
use super::check::climb;
use crate::graph::narrow;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::Depth;
use crate::space::Space;
use crate::space::probe::MOST_AT_ONCE;

/// Reading the clock costs a tenth of a batch, so the checks of one motion in so many are timed.
const TIMED: u32 = 8;

/// The states that a space's own check tests on a motion, with one of its ends.
#[derive(Clone, Copy)]
pub struct Probes {
    segments: u32,
    batches: u32,
    /// Whether the first batch has the motion's last state, and not its first.
    has_last: bool,
}

impl Probes {
    pub fn new<State>(segments: u32, query: &ActiveQuery<State>, has_last: bool) -> Self {
        let segments = segments.max(1);
        Self {
            segments,
            batches: segments.div_ceil(narrow(query.properties.batch.clamp(1, MOST_AT_ONCE))),
            has_last,
        }
    }

    /// Whether the first batch is free.
    pub fn first<S: Space>(
        self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        motion: (&S::State, &S::State),
    ) -> Flow<bool> {
        let is_free = self.test(space, query, motion, 0..1)?;
        query.statistics.evaluations += u64::from(!is_free);
        Ok(is_free)
    }

    /// Takes a motion whose first batch is free all the way to `wanted`. A proof needs no more samples.
    pub fn finish<S: Space>(
        self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        ends: (&S::State, &S::State),
        motion: &mut Motion,
        wanted: Depth,
    ) -> Flow<bool> {
        let mut is_free =
            wanted == Depth::PROVEN || self.test(space, query, ends, 1..self.batches)?;
        motion.depth = Depth::CHECKED;
        while is_free && motion.depth < wanted {
            is_free = climb(space, query, ends, motion, wanted)?.free;
        }
        query.statistics.evaluations += 1;
        Ok(is_free)
    }

    fn test<S: Space>(
        self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        (from, to): (&S::State, &S::State),
        batches: std::ops::Range<u32>,
    ) -> Flow<bool> {
        let (mut fractions, mut count) = ([0.0; MOST_AT_ONCE], 0);
        let mut hand_over = |fractions: &[f64], query: &mut ActiveQuery<S::State>| {
            query.work += fractions.len() as u64;
            let mut check = || space.are_valid_between(from, to, fractions);
            if !query.statistics.evaluations.is_multiple_of(TIMED.into()) {
                return check();
            }
            let began = Instant::now();
            let is_free = check();
            query.statistics.evaluation_time += TIMED * began.elapsed();
            is_free
        };
        for mut point in batches {
            while point < self.segments {
                if count == MOST_AT_ONCE {
                    if !hand_over(&fractions, query)? {
                        return Ok(false);
                    }
                    query.poll()?;
                    count = 0;
                }
                let place = if self.has_last {
                    self.segments - point
                } else {
                    point
                };
                fractions[count] = f64::from(place) / f64::from(self.segments);
                (point, count) = (point.saturating_add(self.batches), count + 1);
            }
        }
        Ok(count == 0 || hand_over(&fractions[..count], query)?)
    }
}
