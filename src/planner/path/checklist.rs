//! Checks that are made in order until one fails. Other threads work ahead on the list.

use std::collections::VecDeque;
use std::ops::Range;

use crate::planner::query::{ActiveQuery, Flow};
use crate::space::probe::{self, Probe};
use crate::space::workers::Turn;
use crate::space::{Check, Space};

enum Kind {
    Whole(Check<'static>),
    /// The places of its fractions.
    Between(Range<usize>),
}

/// Each check has a tag, by which its motion is found.
pub struct Checklist<Tag> {
    items: Vec<(Tag, Kind)>,
    fractions: Vec<f64>,
    passed: usize,
}

impl<Tag> Default for Checklist<Tag> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            fractions: Vec::new(),
            passed: 0,
        }
    }
}

impl<Tag: Copy> Checklist<Tag> {
    pub fn clear(&mut self) {
        self.items.clear();
        self.fractions.clear();
        self.passed = 0;
    }

    pub fn push(&mut self, tag: Tag, check: Check<'static>) {
        self.items.push((tag, Kind::Whole(check)));
    }

    pub fn push_between(&mut self, tag: Tag, fractions: impl IntoIterator<Item = f64>) {
        let first = self.fractions.len();
        self.fractions.extend(fractions);
        self.items
            .push((tag, Kind::Between(first..self.fractions.len())));
    }

    /// Adds some rounds of a motion of so many segments, as [`probe::fractions`] has them.
    pub fn push_rounds(&mut self, tag: Tag, segments: u32, rounds: Range<u8>, mirrored: bool) {
        let first = self.fractions.len();
        probe::list(segments, rounds, mirrored, &mut self.fractions);
        self.items
            .push((tag, Kind::Between(first..self.fractions.len())));
    }

    /// The checks that have passed, however [`Self::run`] ended.
    pub fn passed(&self) -> impl Iterator<Item = Tag> {
        self.items[..self.passed].iter().map(|item| item.0)
    }

    /// The first check that has not passed.
    pub fn next(&self) -> Option<Tag> {
        self.items.get(self.passed).map(|item| item.0)
    }

    /// Returns the first check that fails. It asks whether to stop before each.
    pub fn run<'s, S: Space<State: 's>>(
        &mut self,
        space: &mut S,
        query: &mut ActiveQuery<S::State>,
        motion: impl Fn(Tag) -> (&'s S::State, &'s S::State),
    ) -> Flow<Option<(Tag, Probe)>> {
        let (batch, fractions) = (query.properties.batch, &self.fractions);
        let checks = (self.items.iter().skip(self.passed)).map(|(tag, kind)| match kind {
            Kind::Whole(check) => (*tag, *check),
            Kind::Between(places) => (*tag, Check::Between(&fractions[places.clone()])),
        });
        // Once there are threads: the pieces that they have yet to hear of, and the tickets of those before.
        let (mut ahead, mut tickets) = (None, VecDeque::new());
        for (index, (tag, check)) in checks.clone().enumerate() {
            query.poll()?;
            let mut found = Probe::opaque(true, 0);
            if query.workers.appetite() == 0 {
                found = query.make(space, motion(tag), check)?;
            } else {
                let pieces =
                    |(tag, check): (_, _)| Check::pieces(check, batch).map(move |it| (tag, it));
                let ahead =
                    ahead.get_or_insert_with(|| checks.clone().skip(index).flat_map(pieces));
                for piece in check.pieces(batch) {
                    while tickets.len() <= query.workers.appetite()
                        && let Some((tag, later)) = ahead.next()
                    {
                        // This thread is about to make the first.
                        let is_first = tickets.is_empty();
                        let submit = || query.submit(space, motion(tag), later, Turn::Last);
                        tickets.push_back((!is_first).then(submit).transpose()?.flatten());
                    }
                    let ticket = tickets.pop_front().flatten();
                    let part = query.redeem(ticket.as_ref(), space, motion(tag), piece)?;
                    let checks = found.checks + part.checks;
                    found = Probe { checks, ..part };
                    if !found.free {
                        break;
                    }
                }
            }
            query.work += u64::from(found.checks);
            if !found.free {
                return Ok(Some((tag, found)));
            }
            self.passed += 1;
        }
        Ok(None)
    }
}
