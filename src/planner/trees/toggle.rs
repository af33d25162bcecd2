//! How much of an edge's checks is made when it is added, and how much is left until it is on a path.

use crate::space::{Properties, probe};

/// A round is made at once if it fails more often than this. Trees would otherwise grow through
/// walls that are thinner than a step.
const EAGER: f64 = 0.35;
/// Before any round is made, so many are taken to have passed.
const TRUST: f64 = 8.0;
const ROUNDS: usize = 8;

/// For each round, how often it has been made and how often it has failed.
#[derive(Default)]
pub struct Toggle([[u32; 2]; ROUNDS]);

impl Toggle {
    pub fn record(&mut self, round: u8, is_free: bool) {
        if let Some([made, failed]) = self.0.get_mut(usize::from(round)) {
            *made = made.saturating_add(1);
            *failed = failed.saturating_add(u32::from(!is_free));
        }
    }

    /// The rounds that a new edge gets.
    pub fn rounds(&self) -> u8 {
        let fails =
            |&&[made, failed]: &&[u32; 2]| f64::from(failed) > EAGER * (f64::from(made) + TRUST);
        self.0.iter().take_while(fails).map(|_| 1).sum()
    }
}

/// The rounds of an edge of so many segments. A check that the planner cannot see into is one.
pub fn all_rounds(facts: &Properties, segments: u32) -> u8 {
    if facts.discrete_motions {
        probe::rounds(segments).end
    } else {
        1
    }
}

/// The rounds that fit into one batch, beside an end.
pub fn batched_rounds(facts: &Properties) -> u8 {
    let rounds = u8::try_from(probe::at_once(facts.batch).ilog2()).unwrap_or(0);
    if facts.discrete_motions { rounds } else { 0 }
}
