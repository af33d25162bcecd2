//! The spheres of two bodies against each other, in lanes.

use fearless_simd::prelude::*;

use super::{Batch, Hit, Other, Screen};
use crate::collision::simd::lanes::{Frame, Point, under, within};

impl Screen<'_> {
    #[inline(always)]
    pub(super) fn pair<S: Simd>(&self, simd: S, pair: usize, batch: &mut Batch) -> Result<(), Hit> {
        let (spheres, [first, second]) = (&*self.bodies.spheres, self.pairs[pair].bodies);
        let (one, other) = (&self.bodies.all[first], &self.bodies.all[second]);
        let tolerance = 2.0 * self.tolerance;
        let room = tolerance + self.pair_room.get(pair).unwrap_or(&0.0);
        let centre = Point::load(simd, &batch.centres[first]);
        let offset = centre.minus(Point::load(simd, &batch.centres[second]));
        let reach = spheres[one.root].outer + room;
        if within(offset.squared(), reach + spheres[other.root].outer) == 0 {
            return Ok(());
        }
        let host = Frame::load(simd, &batch.frames[other.frame]);
        let beyond = host
            .view(centre)
            .seen_from(other.bounds.centre)
            .beyond(other.bounds.half);
        if within(beyond.squared(), reach) == 0 {
            return Ok(());
        }

        let frame = host.view_frame(&Frame::load(simd, &batch.frames[one.frame]));
        batch.stack.clear();
        batch.stack.push((one.root, other.root, 0));
        while let Some((at_a, at_b, _)) = batch.stack.pop() {
            // The larger is opened, and the other is brought into its frame.
            let (a, b) = (&spheres[at_a], &spheres[at_b]);
            let opens_first = a.count > 0 && (b.count == 0 || a.outer > b.outer);
            let (held, centre, opened) = if opens_first {
                (b, frame.view(Point::splat(simd, b.centre)), a.children())
            } else if b.count > 0 {
                (a, frame.place(a.centre), b.children())
            } else {
                (a, frame.place(a.centre), at_b..at_b + 1)
            };
            for (index, sphere) in opened.clone().zip(&spheres[opened]) {
                let squared = centre.seen_from(sphere.centre).squared();
                let near = within(squared, sphere.outer + (held.outer + room));
                if near == 0 {
                    continue;
                }
                let hit = under(squared, sphere.inner + held.inner - tolerance);
                if hit != 0 {
                    return Err(Hit(hit));
                }
                let (at_a, at_b) = if opens_first {
                    (index, at_b)
                } else {
                    (at_a, index)
                };
                if sphere.count == 0 && held.count == 0 {
                    let part = spheres[at_b].part as usize;
                    batch.suspect(&spheres[at_a], Other::Part { pair, part }, near);
                } else {
                    batch.stack.push((at_a, at_b, near));
                }
            }
        }
        Ok(())
    }
}
