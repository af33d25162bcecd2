//! Screening eight states at once, one to a SIMD lane, in single precision.
//!
//! A screen decides only what rounding cannot change: a miss by more than a tolerance, or a hit
//! deeper than it. The rest it lists as suspects for the exact test. So every instruction set
//! leads to the same verdicts.
#![expect(
    clippy::inline_always,
    reason = "code gets the chosen instruction set only by being inlined into `vectorize`"
)]

mod obstacle;
mod pair;

use fearless_simd::{Level, Simd};

use super::bodies::{Bodies, Pair};
use super::obstacles::Obstacles;
use super::simd::lanes::{Frame, Point, Stored};
use super::simd::{LANES, Sphere};

/// What a part may touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Other {
    Obstacle(usize),
    /// A part of the second body of a pair.
    Part {
        pair: usize,
        part: usize,
    },
}

/// Two shapes that the spheres could neither part nor show to touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Suspect {
    pub part: usize,
    pub other: Other,
}

/// A certain hit, with a bit for each lane that has it.
pub struct Hit(pub u8);

/// What to screen, and how widely.
pub struct Screen<'a> {
    pub bodies: &'a Bodies,
    pub pairs: &'a [Pair],
    pub obstacles: &'a Obstacles,
    pub margin: f32,
    /// More than the error in any body's position.
    pub tolerance: f32,
    /// How much more room each body needs from obstacles, and each pair; empty for none.
    pub body_room: &'a [f32],
    pub pair_room: &'a [f32],
}

/// The input, output and working memory of a screen.
#[derive(Default)]
pub struct Batch {
    /// For each real of a state, its value in each lane.
    pub reals: Vec<[f64; LANES]>,
    /// Each with a bit for the lanes in which it is one.
    pub suspects: Vec<(Suspect, u8)>,
    frames: Vec<[Stored; 12]>,
    /// The centre of each body's root sphere.
    centres: Vec<[Stored; 3]>,
    stack: Vec<(usize, usize, u8)>,
}

impl Batch {
    /// Leaves each suspect listed once.
    pub fn merge_suspects(&mut self) {
        self.suspects.sort_unstable();
        self.suspects.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
    }

    /// The lanes in which the latest suspect is this one.
    #[inline(always)]
    fn suspected(&self, sphere: &Sphere, other: Other) -> u8 {
        let part = sphere.part as usize;
        let last = self
            .suspects
            .last()
            .filter(|last| last.0 == Suspect { part, other });
        last.map_or(0, |last| last.1)
    }

    #[inline(always)]
    fn suspect(&mut self, sphere: &Sphere, other: Other, lanes: u8) {
        let part = sphere.part as usize;
        let suspect = Suspect { part, other };
        match self.suspects.last_mut() {
            Some((last, known)) if *last == suspect => *known |= lanes,
            _ => self.suspects.push((suspect, lanes)),
        }
    }
}

impl Screen<'_> {
    /// Screens the states in `batch.reals`, and lists `batch.suspects`.
    pub fn run(&self, level: Level, batch: &mut Batch) -> Result<(), Hit> {
        // Eight lanes gain nothing from the other levels of x86, and each would be one more copy.
        #[cfg(target_arch = "x86_64")]
        match (level.as_avx2(), level.as_sse2()) {
            (Some(simd), _) => self.run_with(simd, batch),
            (_, Some(simd)) => self.run_with(simd, batch),
            #[cfg(test)]
            _ => self.run_with(fearless_simd::Fallback::new(), batch),
            #[cfg(not(test))]
            _ => unreachable!("every x86-64 has SSE2"),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, simd => self.run_with(simd, batch))
    }

    /// Each phase is a function of its own, which keeps its values in registers.
    fn run_with<S: Simd>(&self, simd: S, batch: &mut Batch) -> Result<(), Hit> {
        batch.suspects.clear();
        simd.vectorize(
            #[inline(always)]
            || self.place(simd, batch),
        );
        simd.vectorize(
            #[inline(always)]
            || self.all_obstacles(simd, batch),
        )?;
        simd.vectorize(
            #[inline(always)]
            || self.all_pairs(simd, batch),
        )
    }

    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, batch: &mut Batch) {
        let Bodies {
            program,
            all,
            spheres,
            ..
        } = self.bodies;
        program.place(simd, &batch.reals, &mut batch.frames);
        batch.centres.resize(all.len(), Default::default());
        for (body, centre) in all.iter().zip(&mut batch.centres) {
            let frame = Frame::load(simd, &batch.frames[body.frame]);
            *centre = frame.place(spheres[body.root].centre).store();
        }
    }

    #[inline(always)]
    fn all_obstacles<S: Simd>(&self, simd: S, batch: &mut Batch) -> Result<(), Hit> {
        // The far end of an arm is the likeliest to hit something.
        for (index, body) in self.bodies.all.iter().enumerate().rev() {
            if body.meets_obstacles {
                self.obstacles(simd, index, Point::load(simd, &batch.centres[index]), batch)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn all_pairs<S: Simd>(&self, simd: S, batch: &mut Batch) -> Result<(), Hit> {
        for index in 0..self.pairs.len() {
            self.pair(simd, index, batch)?;
        }
        Ok(())
    }
}
