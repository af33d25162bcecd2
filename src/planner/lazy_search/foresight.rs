//! Has other threads check the edges that the selector is likeliest to want next.
//!
//! Their verdicts wait here until the search asks for them.

use std::collections::{HashMap, HashSet};

use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::Vertices;
use crate::search::{Step, Verdict};
use crate::space::probe::{self, Probe};
use crate::space::workers::Ticket;
use crate::space::{Check, Space};

/// When so many verdicts wait, the search is unlikely to come back for them.
const MOST_TICKETS: usize = 1 << 16;
/// A motion that has passed so many checks will likely pass the next, so that goes before guesses.
const PROMISING: usize = 1;

/// A check of a vertex, which is then both ends, or one piece of the check of a motion.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Need {
    ends: [VertexId; 2],
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Vertex,
    Motion,
    /// One batch of a round.
    Piece {
        segments: u32,
        round: u8,
        index: usize,
        mirrored: bool,
    },
}

impl Need {
    pub fn vertex(vertex: VertexId) -> Self {
        Self {
            ends: [vertex; 2],
            kind: Kind::Vertex,
        }
    }

    /// What one evaluation of a step checks between its ends: with `in_rounds`, only the next round.
    pub fn of<S: Space>(
        step: &Step,
        in_rounds: bool,
        vertices: &mut Vertices<S>,
    ) -> Result<Vec<Self>> {
        let (ends, facts) = ([step.from, step.to], &vertices.properties);
        let need = |kind| Self { ends, kind };
        if !facts.discrete_motions {
            return Ok(vec![need(Kind::Motion)]);
        }
        let size = probe::at_once(facts.batch);
        let (space, from, to) = vertices.pair(step.from, step.to)?;
        let segments = space.segments(from, to)?;
        let (rounds, mirrored) = if in_rounds {
            (step.probes..step.probes + 1, !step.arc.is_forward())
        } else {
            (probe::rounds(segments), false)
        };
        let pieces = |round: u8| {
            let count = probe::fractions(segments, round..round + 1, mirrored).count();
            (0..count.div_ceil(size)).map(move |index| Kind::Piece {
                segments,
                round,
                index,
                mirrored,
            })
        };
        Ok(rounds.flat_map(pieces).map(need).collect())
    }

    fn check(self, batch: usize, fractions: &mut Vec<f64>) -> Check<'_> {
        match self.kind {
            Kind::Vertex => Check::State,
            Kind::Motion => Check::Motion,
            Kind::Piece {
                segments,
                round,
                index,
                mirrored,
            } => {
                let (size, all) = (
                    probe::at_once(batch),
                    probe::fractions(segments, round..round + 1, mirrored),
                );
                fractions.clear();
                fractions.extend(all.skip(index * size).take(size));
                Check::Between(fractions)
            }
        }
    }
}

#[derive(Default)]
pub struct Foresight {
    tickets: HashMap<Need, Ticket>,
    /// What other edges need, the likeliest first.
    guesses: Vec<Need>,
    /// The needs whose verdicts have not been looked at, and the ends of those that were blocked.
    unseen: Vec<Need>,
    doomed: HashSet<[VertexId; 2]>,
    fractions: Vec<f64>,
}

impl Foresight {
    /// Forgets all, since the vertices or the world may change.
    pub fn clear(&mut self) {
        if !self.tickets.is_empty() || !self.guesses.is_empty() {
            *self = Self::default();
        }
    }

    /// Takes note of the steps that may be evaluated after the present one, each with whether
    /// that is in rounds. Returns the place of one that is known to be blocked.
    pub fn expect<S: Space>(
        &mut self,
        steps: impl Iterator<Item = (Step, bool)>,
        vertices: &mut Vertices<S>,
        appetite: usize,
    ) -> Result<Option<usize>> {
        if self.tickets.len() > MOST_TICKETS {
            self.clear();
        }
        self.unseen.retain(|need| {
            let Some(ticket) = self.tickets.get(need) else {
                return false;
            };
            self.doomed
                .extend((ticket.verdict() == Some(false)).then_some(need.ends));
            !ticket.is_waiting() && ticket.verdict().is_none()
        });
        let (mut guesses, mut found) = (Vec::new(), None);
        for (place, (step, in_rounds)) in steps.enumerate() {
            let parts = [[step.to; 2], [step.from; 2], [step.from, step.to]];
            if parts.iter().any(|ends| self.doomed.contains(ends)) {
                found = found.or(Some(place));
            } else if place <= 2 * appetite {
                let is_open = |end: &VertexId| {
                    vertices.properties.plain && vertices.verdict(*end) == Verdict::Unknown
                };
                let mut needs: Vec<_> = [step.to, step.from]
                    .iter()
                    .copied()
                    .filter(is_open)
                    .map(Need::vertex)
                    .collect();
                needs.extend(Need::of(&step, in_rounds, vertices)?);
                needs.retain(|need| self.tickets.get(need).is_none_or(Ticket::is_waiting));
                guesses.extend(needs.into_iter().take(appetite).enumerate());
            }
        }
        // The first check of each edge, then the second of each, and so on.
        guesses.sort_by_key(|guess| guess.0);
        self.guesses = guesses.into_iter().map(|guess| guess.1).collect();
        Ok(found)
    }

    /// Makes checks in order until one fails.
    pub fn meet<S: Space>(
        &mut self,
        needs: &[Need],
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Result<Probe> {
        let (mut checks, batch) = (0, query.properties.batch);
        for (passed, need) in needs.iter().enumerate() {
            let ticket = self.tickets.remove(need);
            if ticket.as_ref().is_none_or(|it| it.verdict().is_none()) {
                self.hand_out(
                    &needs[passed + 1..],
                    passed >= PROMISING,
                    *need,
                    vertices,
                    query,
                )?;
            }
            let (space, from, to) = vertices.pair(need.ends[0], need.ends[1])?;
            let check = need.check(batch, &mut self.fractions);
            let found = query.redeem(ticket.as_ref(), space, (from, to), check)?;
            checks += found.checks;
            if !found.free {
                self.doomed.remove(&need.ends);
                return Ok(Probe { checks, ..found });
            }
        }
        Ok(Probe::opaque(true, checks))
    }

    /// Fills the threads' queue with the guesses and the checks that follow the `present` one.
    fn hand_out<S: Space>(
        &mut self,
        following: &[Need],
        are_likely: bool,
        present: Need,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Result<()> {
        query.workers.put_off();
        let [first, then] = if are_likely {
            [following, &self.guesses]
        } else {
            [&self.guesses, following]
        };
        let mut room = query.workers.appetite() + 1;
        for need in first.iter().chain(then).filter(|need| **need != present) {
            match self.tickets.get(need) {
                _ if room == 0 => break,
                Some(ticket) if ticket.is_waiting() => query.workers.enqueue(ticket),
                Some(_) => continue,
                None if need.kind == Kind::Vertex
                    && vertices.verdict(need.ends[0]) != Verdict::Unknown =>
                {
                    continue;
                }
                None => {
                    let (space, from, to) = vertices.pair(need.ends[0], need.ends[1])?;
                    let check = need.check(query.properties.batch, &mut self.fractions);
                    let ticket = query.submit(space, (from, to), check)?;
                    self.tickets.extend(ticket.map(|ticket| (*need, ticket)));
                }
            }
            self.unseen.push(*need);
            room -= 1;
        }
        Ok(())
    }
}
