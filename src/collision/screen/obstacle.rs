//! A body's spheres against the obstacles, in lanes.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::{Batch, Hit, Other, Screen};
use crate::collision::geometry::solid::{Pieces, Solid};
use crate::collision::simd::lanes::{Frame, Point, under, within};
use crate::collision::simd::{LANES, Sphere, Target, facet_squared};
use crate::collision::single;

/// One body against one obstacle.
struct Meeting<'a, S: Simd> {
    spheres: &'a [Sphere],
    other: Other,
    /// The body's, as the obstacle sees it.
    frame: Frame<S>,
    /// What to add to an outer radius, and to an inner one.
    outer: f32,
    inner: f32,
}

impl Screen<'_> {
    #[inline(always)]
    pub(super) fn obstacles<S: Simd>(
        &self,
        simd: S,
        index: usize,
        centre: Point<S>,
        batch: &mut Batch,
    ) -> Result<(), Hit> {
        let (body, spheres) = (&self.bodies.all[index], &*self.bodies.spheres);
        let root = &spheres[body.root];
        let allowance = self.margin + self.tolerance + self.body_room.get(index).unwrap_or(&0.0);

        // One box around the body in all its states picks the obstacles that are worth a look.
        let low = [
            centre.x.reduce_min(),
            centre.y.reduce_min(),
            centre.z.reduce_min(),
        ];
        let high = [
            centre.x.reduce_max(),
            centre.y.reduce_max(),
            centre.z.reduce_max(),
        ];
        let (low, high) = (Point::splat(simd, low), Point::splat(simd, high));
        let one_half = f32x8::splat(simd, 0.5);
        let middle = low.times_plus(one_half, high.times(one_half));
        let half = high.minus(middle).seen_from([-(root.outer + allowance); 3]);

        let groups = self.obstacles.boxes.iter().zip(self.obstacles.masks(index));
        for (group, (boxes, tested)) in groups.enumerate() {
            let mut near = boxes.meeting(simd, middle, half) & tested;
            while near != 0 {
                let at = group * LANES + near.trailing_zeros() as usize;
                near &= near - 1;
                let obstacle = &self.obstacles.all[at];
                let target = &obstacle.target;
                let own = Frame::splat(simd, &target.pose);
                let outer = allowance + target.rounding + target.tolerance;
                let convex = matches!(obstacle.solid.pieces, Pieces::One(_));
                if convex && within(target.squared(own.view(centre)), root.outer + outer) == 0 {
                    continue;
                }
                let meeting = Meeting {
                    spheres,
                    other: Other::Obstacle(at),
                    frame: own.view_frame(&Frame::load(simd, &batch.frames[body.frame])),
                    outer,
                    inner: self.margin + target.rounding - self.tolerance - target.tolerance,
                };
                if convex {
                    meeting.convex(body.root, target, batch)?;
                } else {
                    let tolerance = self.tolerance + target.tolerance;
                    meeting.pieces(body.root, &obstacle.solid, tolerance, batch)?;
                }
            }
        }
        Ok(())
    }
}

impl<S: Simd> Meeting<'_, S> {
    #[inline(always)]
    fn convex(&self, root: usize, target: &Target, batch: &mut Batch) -> Result<(), Hit> {
        let children = self.spheres[root].children();
        let mut siblings = if children.is_empty() {
            root..root + 1
        } else {
            children
        };
        batch.stack.clear();
        loop {
            for sphere in &self.spheres[siblings] {
                let squared = target.squared(self.frame.place(sphere.centre));
                let near = within(squared, sphere.outer + self.outer);
                if near == 0 {
                    continue;
                }
                let hit = under(squared, sphere.inner + self.inner);
                if hit != 0 && target.exact {
                    return Err(Hit(hit));
                }
                match sphere.children() {
                    none if none.is_empty() => batch.suspect(sphere, self.other, near),
                    children => batch.stack.push((children.start, children.end, near)),
                }
            }
            match batch.stack.pop() {
                Some((first, end, _)) => siblings = first..end,
                None => return Ok(()),
            }
        }
    }

    /// Descends the tree of spheres and the obstacle's tree of boxes together.
    #[inline(always)]
    fn pieces(
        &self,
        root: usize,
        solid: &Solid,
        tolerance: f32,
        batch: &mut Batch,
    ) -> Result<(), Hit> {
        let facets = solid.facets();
        batch.stack.clear();
        batch.stack.push((root, 0, u8::MAX));
        while let Some((index, at, mut lanes)) = batch.stack.pop() {
            let (sphere, node) = (&self.spheres[index], &solid.nodes[at]);
            if sphere.count == 0 && sphere.inner < 0.0 {
                // It can show no hit, so there is no more to learn where its part is a suspect.
                lanes &= !batch.suspected(sphere, self.other);
            }
            let (centre, limit) = (self.frame.place(sphere.centre), sphere.outer + self.outer);
            lanes &= within(
                centre.seen_from(node.centre).beyond(node.half).squared(),
                limit,
            );
            if lanes == 0 {
                continue;
            }
            if let Some([one, other]) = node.children() {
                if sphere.count == 0 || node.size() > sphere.outer {
                    batch
                        .stack
                        .extend([(index, one, lanes), (index, other, lanes)]);
                    continue;
                }
            } else {
                let mut near = 0;
                for piece in node.pieces() {
                    let (squared, exact) = match &solid.pieces {
                        Pieces::Points(points) => (
                            centre.seen_from(points[piece].map(single)).squared(),
                            u8::MAX,
                        ),
                        Pieces::Voxels(voxels) => {
                            let offset = centre.seen_from(voxels[piece].centre.map(single));
                            let half = single(voxels[piece].size / 2.0);
                            (offset.beyond([half; 3]).squared(), u8::MAX)
                        }
                        _ => facet_squared(&facets[piece], centre, tolerance),
                    };
                    near |= within(squared, limit);
                    let hit = under(squared, sphere.inner + self.inner) & exact;
                    if hit != 0 {
                        return Err(Hit(hit));
                    }
                }
                lanes &= near;
            }
            if lanes != 0 && sphere.count == 0 {
                batch.suspect(sphere, self.other, lanes);
            } else if lanes != 0 {
                batch
                    .stack
                    .extend(sphere.children().map(|child| (child, at, lanes)));
            }
        }
        Ok(())
    }
}
