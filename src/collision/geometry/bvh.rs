//! Bounding volume hierarchies.

use std::num::NonZeroU32;
use std::ops::Range;

use crate::collision::{Vector, compact, single};

/// An upright box, by its least and greatest corner.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: Vector,
    pub high: Vector,
}

impl Bounds {
    pub const EMPTY: Self = Self {
        low: Vector::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        high: Vector::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    #[inline]
    pub fn about(centre: Vector, half: Vector) -> Self {
        Self {
            low: centre - half,
            high: centre + half,
        }
    }

    #[inline]
    pub fn of(points: impl IntoIterator<Item = Vector>) -> Self {
        let points = points.into_iter();
        points.fold(Self::EMPTY, |all, at| all.join(&Self { low: at, high: at }))
    }

    #[inline]
    #[must_use]
    pub fn join(self, other: &Self) -> Self {
        // Nothing here is NaN, and plain comparisons are faster than `min` and `max`.
        Self {
            low: (self.low).zip_map(&other.low, |a, b| if a < b { a } else { b }),
            high: (self.high).zip_map(&other.high, |a, b| if a > b { a } else { b }),
        }
    }

    #[inline]
    pub fn centre(&self) -> Vector {
        (self.low + self.high) / 2.0
    }

    #[inline]
    pub fn half(&self) -> Vector {
        (self.high - self.low) / 2.0
    }

    pub fn area(&self) -> f64 {
        let half = self.half();
        half.x * half.y + half.y * half.z + half.z * half.x
    }
}

/// Two spheres about one centre. The root is a tree's first.
#[derive(Clone, Debug)]
pub struct Ball {
    pub centre: Vector,
    /// This one holds a share of the solid. The children's shares make up their parent's.
    pub outer: f64,
    /// This one lies within the solid; the radius is negative if there is none.
    pub inner: f64,
    pub children: Range<usize>,
}

/// A box around some pieces. The root is a tree's first node.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub centre: [f32; 3],
    pub half: [f32; 3],
    /// The first piece of a leaf, or else the first of two children.
    first: u32,
    /// The pieces of a leaf, or else zero.
    count: u32,
    /// Which of its solid's turned boxes also holds them, from 1.
    pub oriented: Option<NonZeroU32>,
}

impl Node {
    /// The whole tree of a shape that is one piece.
    pub fn whole(bounds: &Bounds) -> Self {
        Self::new(bounds, 0, 1)
    }

    #[inline]
    fn new(bounds: &Bounds, first: usize, count: usize) -> Self {
        let (centre, half) = (bounds.centre(), bounds.half());
        // Wide enough to hold the pieces after both are rounded.
        let half = half + (centre.abs() + half) * f64::from(f32::EPSILON);
        Self {
            centre: centre.map(single).into(),
            half: half.map(single).into(),
            first: compact(first),
            count: compact(count),
            oriented: None,
        }
    }

    #[inline]
    pub fn centre(&self) -> Vector {
        self.centre.map(f64::from).into()
    }

    #[inline]
    pub fn half(&self) -> Vector {
        self.half.map(f64::from).into()
    }

    /// A rough radius, by which to choose the node to open.
    #[inline]
    pub fn size(&self) -> f32 {
        self.half[0] + self.half[1] + self.half[2]
    }

    #[inline]
    pub fn children(&self) -> Option<[usize; 2]> {
        (self.count == 0).then(|| [self.first as usize, self.first as usize + 1])
    }

    /// The pieces of a leaf.
    #[inline]
    pub fn pieces(&self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }

    /// The square of the distance from a point.
    #[inline]
    pub fn distance_squared(&self, point: &Vector) -> f64 {
        outside(&((point - self.centre()).abs() - self.half()))
    }
}

/// The squared length of the gaps that are positive.
#[inline]
pub fn outside(gaps: &Vector) -> f64 {
    (gaps + gaps.abs()).norm_squared() / 4.0
}

/// Builds a tree top down. `split` may reorder the items of a node, and returns how many go to the
/// first child, or nothing for a leaf. It is also told the node's depth.
fn build<T>(
    items: &mut [T],
    bounds: &impl Fn(&T) -> Bounds,
    mut split: impl FnMut(&mut [T], usize) -> Option<usize>,
) -> Vec<Node> {
    fn fill<T>(
        nodes: &mut Vec<Node>,
        (node, first, depth): (usize, usize, usize),
        items: &mut [T],
        bounds: &impl Fn(&T) -> Bounds,
        split: &mut impl FnMut(&mut [T], usize) -> Option<usize>,
    ) -> Bounds {
        let Some(count) = split(items, depth) else {
            let all = (items.iter()).fold(Bounds::EMPTY, |all, item| all.join(&bounds(item)));
            nodes[node] = Node::new(&all, first, items.len());
            return all;
        };
        let (child, (left, right)) = (nodes.len(), items.split_at_mut(count));
        nodes.extend([Node::default(); 2]);
        let left = fill(nodes, (child, first, depth + 1), left, bounds, split);
        let right = fill(
            nodes,
            (child + 1, first + count, depth + 1),
            right,
            bounds,
            split,
        );
        let all = left.join(&right);
        nodes[node] = Node::new(&all, child, 0);
        all
    }

    let mut nodes = vec![Node::default()];
    fill(&mut nodes, (0, 0, 0), items, bounds, &mut split);
    nodes
}

/// Below this depth nodes are halved, so that no input makes a tree too deep to descend.
const MAX_UNEVEN_DEPTH: usize = 48;

/// A good tree, with a triangle a leaf, by the surface area heuristic. It reorders the triangles.
pub fn by_area<T>(items: &mut Vec<T>, corners: impl Fn(&T) -> [Vector; 3]) -> Vec<Node> {
    const BINS: usize = 8;

    let boxed = items.drain(..).map(|it| (Bounds::of(corners(&it)), it));
    let mut boxed: Vec<_> = boxed.collect();
    let nodes = build(&mut boxed, &|item| item.0, |items, depth| {
        if items.len() <= 2 || depth > MAX_UNEVEN_DEPTH {
            return (items.len() > 1).then_some(items.len() / 2);
        }
        // A sample is enough to choose the cut of a large node.
        let sample = || items.iter().step_by(items.len().div_ceil(256));
        let centres = Bounds::of(sample().map(|item| item.0.centre()));
        let bin = |bounds: &Bounds, axis: usize| {
            let (low, high) = (centres.low[axis], centres.high[axis]);
            cell((bounds.centre()[axis] - low) / (high - low), BINS)
        };
        let mut best = (f64::INFINITY, 0, 0);
        for axis in 0..3 {
            let mut bins = [(Bounds::EMPTY, 0.0); BINS];
            for (bounds, _) in sample() {
                let (all, count) = &mut bins[bin(bounds, axis)];
                (*all, *count) = (all.join(bounds), *count + 1.0);
            }
            let cost = |bins: &[(Bounds, f64)]| {
                let join = |a: (Bounds, f64), b: &(Bounds, f64)| (a.0.join(&b.0), a.1 + b.1);
                let (all, count) = bins.iter().fold((Bounds::EMPTY, 0.0), join);
                if count > 0.0 {
                    all.area() * count
                } else {
                    f64::INFINITY
                }
            };
            for cut in (1..BINS).filter(|&cut| bins[cut].1 > 0.0) {
                let cost = cost(&bins[..cut]) + cost(&bins[cut..]);
                if cost < best.0 {
                    best = (cost, axis, cut);
                }
            }
        }
        let mut count = 0;
        for index in 0..items.len() {
            if bin(&items[index].0, best.1) < best.2 {
                items.swap(index, count);
                count += 1;
            }
        }
        Some(if count == 0 { items.len() / 2 } else { count })
    });
    items.extend(boxed.into_iter().map(|(_, item)| item));
    nodes
}

/// A tree that is quick to build, for clouds that change with every scan: the items in Morton
/// order, cut where the codes differ most. It reorders them.
pub fn by_morton_code<T: Copy>(items: &mut Vec<T>, bounds: impl Fn(&T) -> Bounds) -> Vec<Node> {
    const LEAF: usize = 8;

    let mut coded: Vec<_> = (0..compact(items.len())).map(|at| (0, at)).collect();
    let bounds = |&(_, index): &(u32, u32)| bounds(&items[index as usize]);
    let nodes = build(&mut coded, &bounds, |coded, depth| {
        let differing = |coded: &[(u32, u32)]| coded[0].0 ^ coded[coded.len() - 1].0;
        if coded.len() <= LEAF {
            return None;
        }
        if differing(coded) == 0 && coded.len() > 4 * LEAF && depth <= MAX_UNEVEN_DEPTH {
            sort_by_morton_code(coded, |item| bounds(item).centre());
        }
        Some(match differing(coded).checked_ilog2() {
            Some(bit) => coded.partition_point(|item| item.0 & (1 << bit) == 0),
            None => coded.len() / 2,
        })
    });
    *items = coded.iter().map(|&(_, at)| items[at as usize]).collect();
    nodes
}

/// Gives each item the code of its cell in a grid of 64 cubes a side, and sorts by it.
fn sort_by_morton_code(coded: &mut [(u32, u32)], centre: impl Fn(&(u32, u32)) -> Vector) {
    let Bounds { low, high } = Bounds::of(coded.iter().map(&centre));
    let scale = (high - low).max().recip();
    let spread: [u32; 64] = std::array::from_fn(|at| {
        (0..6)
            .map(|bit| (compact(at) >> bit & 1) << (3 * bit))
            .sum()
    });
    for item in &mut *coded {
        let bits = (centre(item) - low).map(|offset| spread[cell(offset * scale, 64)]);
        item.0 = bits.x | bits.y << 1 | bits.z << 2;
    }
    let mut spare = coded.to_vec();
    radix_pass(coded, &mut spare, 0);
    radix_pass(&spare, coded, 9);
}

fn radix_pass(from: &[(u32, u32)], to: &mut [(u32, u32)], shift: u32) {
    let digit = |item: &(u32, u32)| (item.0 >> shift & 511) as usize;
    let mut places = [0_u32; 512];
    for item in from {
        places[digit(item)] += 1;
    }
    let mut total = 0;
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    for item in from {
        let place = &mut places[digit(item)];
        to[*place as usize] = *item;
        *place += 1;
    }
}

/// Which of `count` equal cells of the unit interval holds a number; the first for NaN.
#[inline]
#[expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "it saturates"
)]
fn cell(fraction: f64, count: usize) -> usize {
    ((fraction * count as f64) as u32 as usize).min(count - 1)
}
