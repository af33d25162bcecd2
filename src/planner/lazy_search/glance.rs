//! A quick look between a path's checked states, where a contact is known to be near.
//!
//! Three quarters of the collisions that a motion check misses lie within a fiftieth of the extent
//! of one that the search has met, and that is a fifth of the path.

use crate::planner::path::{Checklist, Path};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Depth, LazyRoadmap};
use crate::search::Step;
use crate::space::Space;

/// A segment at this distance from a collision, as a share of the extent, is cut into one piece;
/// at half of it into two, and so on.
const NEAR: f32 = 0.03;
const MOST_PIECES: f32 = 8.0;
/// A first path that took much work gets a closer look, for up to this share of that work.
const WORK_SHARE: f32 = 0.05;
/// The path of a hard query slides along obstacles, so work beyond an easy one's adds this share too.
const HARD_SHARE: f32 = 0.25;
const EASY_WORK: f32 = 500.0;
/// A path is cut into at least this many pieces, however coarse the resolution is.
const LEAST_PIECES: f32 = 16.0;
/// The states that are tested between two questions of whether to stop.
const AT_ONCE: usize = 64;

/// Returns the first step that is found blocked.
pub fn glance<S: Space>(
    roadmap: &mut LazyRoadmap<S>,
    query: &mut ActiveQuery<S::State>,
    path: &Path<S::State>,
    steps: &[Step],
    is_first: bool,
) -> Flow<Option<Step>> {
    let counts = || path.motions.iter().map(|motion| motion.segments.max(1));
    // A segment that mostly turns moves the robot less than a full step does.
    let lengths: Vec<f32> = steps
        .iter()
        .zip(counts())
        .map(|(step, count)| roadmap.coordinates.reach(step.from, step.to) / count as f32)
        .collect();
    let longest = lengths.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let mut needs = Vec::new();
    for ((step, count), length) in steps.iter().zip(counts()).zip(lengths) {
        let mut need = Vec::new();
        if roadmap.checks.get(step.arc) < Depth::GLANCED {
            need = roadmap.coordinates.clearances((step.from, step.to), count);
            for need in &mut need {
                *need = NEAR / need.max(0.5 * longest) * length / longest;
            }
        }
        needs.push(need);
    }
    let least = (LEAST_PIECES / counts().map(|count| count as f32).sum::<f32>()).max(1.0);
    let pieces = |need: f32, scale: f32| whole((need * scale).min(MOST_PIECES).max(least));
    let checks = |scale| {
        needs
            .iter()
            .flatten()
            .map(|&need| pieces(need, scale) - 1)
            .sum::<u32>() as f32
    };
    let work = query.work as f32;
    let budget = if is_first {
        WORK_SHARE * work + HARD_SHARE * (work - EASY_WORK).max(0.0)
    } else {
        0.0
    };
    let scales = [1.4, 2.0, 2.8, 4.0, 5.6, 8.0]
        .into_iter()
        .take_while(|&scale| checks(scale) <= budget);
    let scale = scales.last().unwrap_or(1.0);

    let (mut list, mut fractions) = (Checklist::default(), Vec::new());
    for (index, needs) in needs.iter().enumerate() {
        fractions.clear();
        for (segment, &need) in needs.iter().enumerate() {
            let pieces = pieces(need, scale);
            let inner =
                (1..pieces).map(|piece| segment as f64 + f64::from(piece) / f64::from(pieces));
            fractions.extend(inner.map(|place| place / needs.len() as f64));
        }
        for fractions in fractions.chunks(AT_ONCE) {
            list.push_between(index, fractions.iter().copied());
        }
    }
    let motion = |index: usize| (&path.states[index], &path.states[index + 1]);
    let failure = list.run(&mut roadmap.vertices.space, query, motion);
    let done = match failure {
        Ok(None) => steps.len(),
        _ => list.next().unwrap_or(0),
    };
    for step in &steps[..done] {
        let depth = roadmap.checks.get(step.arc).max(Depth::GLANCED);
        roadmap.checks.set(step.arc, depth);
    }
    Ok(failure?.map(|(index, found)| {
        let step = steps[index];
        (roadmap.coordinates).note_collision(step.from, step.to, found.hit.unwrap_or(0.5));
        step
    }))
}

#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "a small positive number"
)]
fn whole(number: f32) -> u32 {
    (number + 0.5) as u32
}
