//! Whether two solids stay apart for a span of time, on their true shapes.
//!
//! In a time `h`, a point whose acceleration is at most `a` strays no more than `a h² / 8` from the
//! chord between its first and last place. So a convex piece stays that near to the convex hull of
//! its first and last pose. Where that is not enough to part two pieces, the span is halved, and
//! the allowance falls to a quarter.

use super::Proof;
use crate::collision::Vector;
use crate::collision::checker::Encounter;
use crate::collision::geometry::bvh::{Node, outside};
use crate::collision::geometry::convex::Convex;
use crate::collision::geometry::distance::{Opening, Relative};
use crate::collision::geometry::gjk::Interest;
use crate::collision::geometry::oriented::Oriented;
use crate::robot::{Group, Pose};

/// A sweep gives up at so many spans, or at one so short.
const MAX_SPANS: usize = 1 << 15;
const MIN_DURATION: f64 = 1e-13;
/// A proof gives up after so many tests of boxes and pieces, which bounds its time.
const MAX_TESTS: usize = 4_000_000;
/// The number of latest times whose frames are kept, since neighbouring shapes ask for the same.
const REMEMBERED: usize = 16;

/// A motion, with the work done on it.
pub struct Course<'a> {
    group: &'a Group,
    ends: [&'a [f64]; 2],
    /// Times, each with the pose of every frame.
    times: Vec<(f64, Vec<Pose>)>,
    placed: usize,
    state: Vec<[f64; 1]>,
    spans: Vec<Span>,
    tests: usize,
}

impl<'a> Course<'a> {
    pub fn new(group: &'a Group, from: &'a [f64], to: &'a [f64]) -> Self {
        Self {
            group,
            ends: [from, to],
            times: Vec::new(),
            placed: 0,
            state: Vec::new(),
            spans: Vec::new(),
            tests: 0,
        }
    }

    fn frames(&mut self, time: f64) -> &[Pose] {
        if let Some(known) = (self.times.iter()).position(|it| it.0.to_bits() == time.to_bits()) {
            return &self.times[known].1;
        }
        let (slot, [from, to]) = (self.placed % REMEMBERED, self.ends);
        self.placed += 1;
        self.times
            .resize_with(self.placed.min(REMEMBERED), Default::default);
        self.state.resize(from.len(), [0.0]);
        (self.group.joint_space()).interpolate_many(from, to, [time], &mut self.state);
        let (known, frames) = &mut self.times[slot];
        *known = time;
        frames.clear();
        self.group.chain.place(self.state.as_flattened(), frames);
        frames
    }
}

struct Span {
    times: [f64; 2],
    /// The first solid in the frame of the second, at those times.
    ends: [Relative; 2],
    /// The last of those poses, seen from the first.
    advance: Relative,
    /// How far a point may stray from its chord.
    sagitta: f64,
    /// The index of the first half, once there is one. The second follows it.
    halves: Option<usize>,
}

impl Span {
    /// Whether two boxes are more than `limit` apart throughout, along the axes of either.
    fn parts(&self, a: &Node, b: &Node, limit: f64) -> bool {
        type Upright = (Vector, Vector);
        let apart = |first: Upright, last: Upright, (centre, half): Upright| {
            let (low, high) = (
                (first.0 - first.1).inf(&(last.0 - last.1)),
                (first.0 + first.1).sup(&(last.0 + last.1)),
            );
            let gaps = (low - centre).sup(&(centre - high)) - half;
            outside(&gaps) > (limit + self.sagitta).powi(2)
        };
        let [first, last] = &self.ends;
        apart(first.forward(a), last.forward(a), (b.centre(), b.half()))
            || apart(
                (a.centre(), a.half()),
                self.advance.forward(a),
                first.backward(b),
            )
    }

    /// About how much larger a box is for being swept.
    fn travel(&self, node: &Node) -> f64 {
        (self.advance.forward(node).0 - node.centre()).norm() + 2.0 * self.sagitta
    }
}

pub struct Sweep<'a, 'b> {
    encounter: &'a Encounter<'a>,
    course: &'a mut Course<'b>,
    acceleration: f64,
    /// The distance within which pieces collide.
    limit: f64,
}

impl<'a, 'b> Sweep<'a, 'b> {
    pub fn new(
        encounter: &'a Encounter<'a>,
        course: &'a mut Course<'b>,
        acceleration: f64,
    ) -> Self {
        let Encounter {
            one,
            other,
            contact,
            margin,
            ..
        } = encounter;
        Self {
            limit: contact + margin + one.rounding + other.rounding,
            encounter,
            course,
            acceleration,
        }
    }

    /// Passes if the solids are apart from the first time to the second.
    pub fn run(mut self, times: [f64; 2]) -> Result<(), Proof> {
        let encounter @ Encounter { one, other, .. } = self.encounter;
        let ends = times.map(|time| self.pose(time));
        // If their pieces never meet, one is inside the other always or never.
        if encounter.is_nested(&ends[0].pose) {
            return Err(Proof::Blocked { fraction: times[0] });
        }
        self.course.spans.clear();
        self.push(times, ends.each_ref());
        self.nodes(&one.nodes[0], &other.nodes[0], 0)
    }

    fn nodes(&mut self, a: &Node, b: &Node, index: usize) -> Result<(), Proof> {
        self.count_test()?;
        let (Encounter { one, other, .. }, span) = (self.encounter, &self.course.spans[index]);
        let (nodes, [first, last]) = ([(a, &*one.oriented), (b, &other.oriented)], &span.ends);
        if span.parts(a, b, self.limit)
            || Oriented::parts(nodes, [&first.pose, &last.pose], self.limit + span.sagitta)
        {
            return Ok(());
        }
        match Opening::of(a, b) {
            Opening::First(children) if span.travel(a) <= 2.0 * f64::from(a.size()) => {
                (children.iter()).try_for_each(|&at| self.nodes(&one.nodes[at], b, index))
            }
            Opening::Second(children)
                if span.travel(a) <= 2.0 * f64::from(b.size()) + self.limit =>
            {
                (children.iter()).try_for_each(|&at| self.nodes(a, &other.nodes[at], index))
            }
            Opening::Neither => a.pieces().try_for_each(|own| {
                (b.pieces())
                    .try_for_each(|at| self.pieces(&one.piece(own), &other.piece(at), index))
            }),
            _ => {
                let half = self.halve(index)?;
                self.nodes(a, b, half)?;
                self.nodes(a, b, half + 1)
            }
        }
    }

    fn pieces(&mut self, a: &Convex, b: &Convex, index: usize) -> Result<(), Proof> {
        self.count_test()?;
        let at = |limit| Interest {
            low: limit,
            high: limit,
        };
        let Span {
            ends: [first, last],
            sagitta,
            ..
        } = &self.course.spans[index];
        let limit = self.limit + sagitta;
        if a.distance([&first.pose, &last.pose], b, at(limit)) > limit {
            return Ok(());
        }
        let half = self.halve(index)?;
        let Span { times, ends, .. } = &self.course.spans[half];
        if a.distance([&ends[1].pose], b, at(self.limit)) <= self.limit {
            return Err(Proof::Blocked { fraction: times[1] });
        }
        self.pieces(a, b, half)?;
        self.pieces(a, b, half + 1)
    }

    fn count_test(&mut self) -> Result<(), Proof> {
        self.course.tests += 1;
        (self.course.tests <= MAX_TESTS)
            .then_some(())
            .ok_or(Proof::Undecided)
    }

    /// The index of a span's first half.
    fn halve(&mut self, index: usize) -> Result<usize, Proof> {
        let Span {
            times: [start, end],
            ends: [first, last],
            halves,
            ..
        } = self.course.spans[index];
        let count = self.course.spans.len();
        if halves.is_none() {
            if count >= MAX_SPANS || end - start < MIN_DURATION {
                return Err(Proof::Undecided);
            }
            let middle = start.midpoint(end);
            let between = self.pose(middle);
            self.push([start, middle], [&first, &between]);
            self.push([middle, end], [&between, &last]);
        }
        Ok(*self.course.spans[index].halves.get_or_insert(count))
    }

    fn pose(&mut self, time: f64) -> Relative {
        Relative::new(self.encounter.pose(self.course.frames(time)))
    }

    fn push(&mut self, times: [f64; 2], ends: [&Relative; 2]) {
        self.course.spans.push(Span {
            times,
            advance: Relative::new(ends[0].pose.inv_mul(&ends[1].pose)),
            ends: ends.map(|end| *end),
            sagitta: self.acceleration * (times[1] - times[0]).powi(2) / 8.0,
            halves: None,
        });
    }
}
