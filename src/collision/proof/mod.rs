//! Proving that a whole motion is free.
//!
//! The motion is cut into equal intervals. The batch screen tests the middle of each, with every
//! body grown by as far as it can travel in half an interval (Schwarzer, Saha and Latombe, 2005).
//! Shapes that this does not part are swept over those intervals.

mod sweep;

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use super::checker::WORKSPACE;
use super::levers::Rate;
use super::screen::{Batch, Hit, Other, Screen, Suspect};
use super::simd::LANES;
use super::{Checker, single};
use crate::robot::chain::Action;
use crate::space::Finding;
use sweep::{Course, Sweep};

/// How far a body may travel in half an interval, as a fraction of the robot's span.
const TRAVEL: f64 = 0.015;
/// The most batches that screen a motion.
const MAX_BATCHES: f64 = 512.0;

/// What is known of a whole motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proof {
    /// No state of it collides.
    Free,
    /// One does.
    Blocked {
        /// How far along the motion that one is. There may be earlier ones.
        fraction: f64,
    },
    /// Neither could be shown: it stays within about a hundred-millionth of the robot's size of
    /// some contact, or a mimic joint jumps where its leader's angle wraps.
    Undecided,
}

impl Checker {
    /// Judges every state of the motion between two, and those two as well.
    #[must_use]
    pub fn prove(&self, from: &[f64], to: &[f64]) -> Proof {
        let Some(tolerance) = self.tolerance(from, to) else {
            let fraction = f64::from(u8::from(self.is_free(from)));
            return Proof::Blocked { fraction };
        };
        let Some(rates) = self.rates(from, to) else {
            return Proof::Undecided;
        };
        let screened = WORKSPACE.with_borrow_mut(|it| {
            self.screen_intervals((from, to), &rates, tolerance, &mut it.batch)
        });
        let (intervals, runs) = match screened {
            Ok(screened) => screened,
            Err(fraction) => return Proof::Blocked { fraction },
        };
        let mut course = Course::new(self.group(), from, to);
        for (suspect, run) in runs {
            let levers = match suspect.other {
                Other::Obstacle(_) => &self.bodies.all[self.bodies.parts[suspect.part].body].levers,
                Other::Part { pair, .. } => &self.surroundings.pairs[pair].levers,
            };
            let encounter = self.encounter(suspect, tolerance);
            let sweep = Sweep::new(&encounter, &mut course, levers.bounds(&rates).acceleration);
            if let Err(failure) = sweep.run([run.start, run.end].map(|at| at as f64 / intervals)) {
                return failure;
            }
        }
        Proof::Free
    }

    /// Names the world as it is. It changes with the scene, the margin and the robot.
    #[must_use]
    pub fn revision(&self) -> u64 {
        self.changes.revision
    }

    /// Whether what was found of a motion at an earlier [revision](Self::revision) is certain to hold
    /// now: it is clear of the obstacles that have come if it was free, and else of those that have gone.
    #[must_use]
    pub fn still_holds(&self, from: &[f64], to: &[f64], finding: Finding) -> bool {
        let is_clear = |it: Arc<Self>| {
            it.surroundings.obstacles.all.is_empty() || it.prove(from, to) == Proof::Free
        };
        finding.revision == self.revision()
            || (self.difference(finding.revision, finding.free)).is_some_and(is_clear)
    }

    /// How each step of the chain moves; nothing if one of them jumps.
    pub(super) fn rates(&self, from: &[f64], to: &[f64]) -> Option<Vec<Rate>> {
        let (steps, space) = (self.group().chain.steps.iter(), self.group().joint_space());
        let rates = steps.map(|step| {
            let (start, end) = (from[step.real], to[step.real]);
            let change = space.change(from, to, step.real);
            let periodic = step.action == Action::Turn && step.multiplier.fract() == 0.0;
            let wraps = step.wraps
                && [start, start + change]
                    .iter()
                    .any(|at| !(-PI..PI).contains(at));
            (periodic || !wraps).then(|| Rate {
                speed: (change * step.multiplier).abs(),
                extension: step.amount(start).abs().max(step.amount(end).abs()),
            })
        });
        rates.collect()
    }

    /// Returns the number of intervals and the runs of them that each suspect needs swept, or else
    /// the fraction of a hit.
    #[expect(clippy::type_complexity, reason = "private, and explained above")]
    fn screen_intervals(
        &self,
        (from, to): (&[f64], &[f64]),
        rates: &[Rate],
        tolerance: f64,
        batch: &mut Batch,
    ) -> Result<(f64, Vec<(Suspect, Range<usize>)>), f64> {
        let bodies = self.bodies.all.iter().map(|body| &body.levers);
        let levers = bodies.chain(self.surroundings.pairs.iter().map(|pair| &pair.levers));
        let speeds: Vec<_> = levers.map(|levers| levers.bounds(rates).speed).collect();
        let fastest = speeds.iter().copied().fold(0.0, f64::max);
        let wanted = fastest / (2.0 * TRAVEL * self.bodies.span * LANES as f64);
        #[expect(
            clippy::cast_possible_truncation,
            clippy::cast_sign_loss,
            reason = "it is small, or NaN, which gives zero"
        )]
        let batches = (wanted.ceil().min(MAX_BATCHES) as usize).max(1);
        let intervals = (batches * LANES) as f64;

        let room = |speed: &f64| single(speed * (0.5 + 1e-6) / intervals);
        let room: Vec<_> = speeds.iter().map(room).collect();
        let (body_room, pair_room) = room.split_at(self.bodies.all.len());
        let screen = Screen {
            body_room,
            pair_room,
            ..self.screen(tolerance)
        };
        let mut open = Vec::new();
        for first in (0..batches).map(|batch| batch * LANES) {
            let middle = |lane: usize| ((first + lane) as f64 + 0.5) / intervals;
            self.fill(from, to, std::array::from_fn(middle), batch);
            (screen.run(self.level, batch))
                .map_err(|Hit(lanes)| middle(lanes.trailing_zeros() as usize))?;
            batch.merge_suspects();
            for &(suspect, lanes) in &batch.suspects {
                let lanes = (0..LANES).filter(|lane| lanes >> lane & 1 == 1);
                open.extend(lanes.map(|lane| (suspect, first + lane)));
            }
        }
        open.sort_unstable();
        let runs = open.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1);
        let runs = runs.map(|run| (run[0].0, run[0].1..run[0].1 + run.len()));
        Ok((intervals, runs.collect()))
    }
}
