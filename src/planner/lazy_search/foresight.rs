//! Has other threads check the edges that the selector is likeliest to want next.
//!
//! Their verdicts wait here until the search asks for them.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use crate::Result;
use crate::graph::VertexId;
use crate::planner::query::ActiveQuery;
use crate::planner::roadmap::Vertices;
use crate::search::{Step, Verdict};
use crate::space::probe::{self, Probe};
use crate::space::workers::{Ticket, Turn};
use crate::space::{Check, Space};

/// When so many verdicts wait, the search is unlikely to come back for them.
const MOST_TICKETS: usize = 1 << 16;
/// Guesses fill the queue so many times over, to last while the planner searches.
const GUESSES: usize = 2;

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
    /// The guesses whose verdicts have not been looked at, and the ends of those that were blocked.
    unseen: Vec<Need>,
    doomed: HashSet<[VertexId; 2]>,
    fractions: Vec<f64>,
}

impl Foresight {
    /// Forgets all, since the vertices or the world may change.
    pub fn clear(&mut self) {
        if self.tickets.capacity() > 0 {
            *self = Self::default();
        }
    }

    /// The place of a step that is known to be blocked.
    pub fn find_blocked(&mut self, steps: &[Step]) -> Option<usize> {
        self.unseen.retain(|need| {
            let verdict = self.tickets.get(need).map(Ticket::verdict);
            (self.doomed).extend((verdict == Some(Some(false))).then_some(need.ends));
            verdict == Some(None)
        });
        steps.iter().position(|step| {
            let parts = [[step.to; 2], [step.from; 2], [step.from, step.to]];
            parts.iter().any(|ends| self.doomed.contains(ends))
        })
    }

    /// Tops up the threads' queue with checks of these steps: the first of each, then the second
    /// of each, and so on. Each step comes with whether it is checked in rounds.
    pub fn guess<S: Space>(
        &mut self,
        steps: impl Iterator<Item = (Step, bool)>,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Result<()> {
        let appetite = query.workers.appetite();
        if query.workers.backlog() >= appetite {
            return Ok(());
        } else if self.tickets.len() > MOST_TICKETS {
            self.clear();
        }
        let (mut guesses, room) = (Vec::new(), GUESSES * appetite);
        let mut edges = 0;
        for (step, in_rounds) in steps {
            let is_open = |end: &VertexId| {
                query.properties.plain && vertices.verdict(*end) == Verdict::Unknown
            };
            let ends = [step.to, step.from].into_iter().filter(is_open);
            let mut needs: Vec<_> = ends.map(Need::vertex).collect();
            needs.extend(Need::of(&step, in_rounds, vertices)?);
            let verdict = |need| self.tickets.get(need).map(Ticket::verdict);
            let before = guesses.len();
            let wanted = needs
                .iter()
                .take_while(|need| verdict(need) != Some(Some(false)));
            guesses.extend(
                wanted
                    .filter(|need| verdict(need).is_none())
                    .copied()
                    .enumerate()
                    .take(room),
            );
            edges += usize::from(guesses.len() > before);
            if edges == room {
                break;
            }
        }
        guesses.sort_by_key(|guess| guess.0);
        for (_, need) in guesses.into_iter().take(room) {
            self.submit(need, Turn::Last, vertices, query)?;
            self.unseen.push(need);
        }
        Ok(())
    }

    /// Makes checks in order until one fails.
    pub fn meet<S: Space>(
        &mut self,
        needs: &[Need],
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Result<Probe> {
        let mut checks = 0;
        for (passed, need) in needs.iter().enumerate() {
            let following = needs[passed + 1..].iter().take(query.workers.appetite());
            for later in following.clone() {
                self.submit(*later, Turn::First, vertices, query)?;
            }
            let ticket = self.tickets.remove(need);
            let (space, from, to) = vertices.pair(need.ends[0], need.ends[1])?;
            let check = need.check(query.properties.batch, &mut self.fractions);
            let found = query.redeem(ticket.as_ref(), space, (from, to), check)?;
            checks += found.checks;
            if !found.free {
                for later in following {
                    self.tickets.remove(later);
                }
                self.doomed.remove(&need.ends);
                return Ok(Probe { checks, ..found });
            }
        }
        Ok(Probe::opaque(true, checks))
    }

    fn submit<S: Space>(
        &mut self,
        need: Need,
        turn: Turn,
        vertices: &mut Vertices<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Result<()> {
        if let Entry::Vacant(entry) = self.tickets.entry(need) {
            let (space, from, to) = vertices.pair(need.ends[0], need.ends[1])?;
            let check = need.check(query.properties.batch, &mut self.fractions);
            if let Some(ticket) = query.submit(space, (from, to), check, turn)? {
                entry.insert(ticket);
            }
        }
        Ok(())
    }
}
