//! Nearest neighbours among points that arrive one by one.
//!
//! A k-d tree whose dimension is chosen at run time. Leaves store their points coordinate by
//! coordinate in single precision, so that a leaf's distances are computed as vectors.

use super::{VertexId, narrow};

const BUCKET: usize = 32;
/// Points that arrive in sorted order make the tree deep. Past this depth it is rebuilt.
const MOST_DEPTH: usize = 200;

#[derive(Clone, Copy, Debug)]
enum Node {
    Leaf {
        bucket: u32,
        len: u32,
    },
    /// The children are `low` and `low + 1`. Points at `value` may be in either.
    Split {
        axis: u32,
        value: f32,
        low: u32,
    },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours {
    dimension: usize,
    nodes: Vec<Node>,
    /// For each bucket, one row for each axis.
    rows: Vec<[f32; BUCKET]>,
    ids: Vec<[VertexId; BUCKET]>,
    /// For each axis, how far the query lies outside the cell being visited.
    offsets: Vec<f32>,
}

impl Neighbours {
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.rows.clear();
        self.ids.clear();
    }

    /// Adds a point. All points have one size, of at least 1.
    pub(crate) fn insert(&mut self, id: VertexId, point: &[f32]) {
        if self.place(id, point) > MOST_DEPTH {
            self.rebuild();
        }
    }

    /// Returns the depth at which the point was placed.
    fn place(&mut self, id: VertexId, point: &[f32]) -> usize {
        if self.nodes.is_empty() {
            self.dimension = point.len();
            self.offsets = vec![0.0; point.len()];
            let bucket = self.new_bucket();
            self.nodes.push(Node::Leaf { bucket, len: 0 });
        }
        let (mut node, mut depth) = (0, 0);
        loop {
            match self.nodes[node] {
                Node::Split { axis, value, low } => {
                    let x = point[axis as usize];
                    let high = x > value
                        || (x >= value && scramble(id).rotate_left(narrow(depth)) >> 31 == 1);
                    node = low as usize + usize::from(high);
                    depth += 1;
                }
                Node::Leaf { bucket, len } if len as usize == BUCKET => {
                    self.split(node, bucket as usize);
                }
                Node::Leaf { bucket, len } => {
                    let rows = &mut self.rows[bucket as usize * self.dimension..][..self.dimension];
                    rows.iter_mut()
                        .zip(point)
                        .for_each(|(row, &x)| row[len as usize] = x);
                    self.ids[bucket as usize][len as usize] = id;
                    self.nodes[node] = Node::Leaf {
                        bucket,
                        len: len + 1,
                    };
                    return depth;
                }
            }
        }
    }

    fn new_bucket(&mut self) -> u32 {
        self.rows
            .resize(self.rows.len() + self.dimension, [0.0; BUCKET]);
        self.ids.push([VertexId::NONE; BUCKET]);
        narrow(self.ids.len() - 1)
    }

    /// Halves a full leaf at the median of its widest axis.
    fn split(&mut self, node: usize, bucket: usize) {
        const HALF: usize = BUCKET / 2;
        let first = bucket * self.dimension;
        let spread = |axis: usize| {
            let row = self.rows[first + axis].iter().copied();
            (
                axis,
                row.clone().fold(f32::MIN, f32::max) - row.fold(f32::MAX, f32::min),
            )
        };
        let widest = (0..self.dimension)
            .map(spread)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let axis = widest.map_or(0, |widest| widest.0);
        let keys = self.rows[first + axis];
        let mut order: [usize; BUCKET] = std::array::from_fn(|slot| slot);
        order.select_nth_unstable_by(HALF, |&a, &b| keys[a].total_cmp(&keys[b]));

        let other = self.new_bucket() as usize;
        for axis in 0..self.dimension {
            let row = order.map(|slot| self.rows[first + axis][slot]);
            self.rows[first + axis] = row;
            self.rows[other * self.dimension + axis][..HALF].copy_from_slice(&row[HALF..]);
        }
        let ids = order.map(|slot| self.ids[bucket][slot]);
        self.ids[bucket] = ids;
        self.ids[other][..HALF].copy_from_slice(&ids[HALF..]);

        self.nodes[node] = Node::Split {
            axis: narrow(axis),
            value: keys[order[HALF]],
            low: narrow(self.nodes.len()),
        };
        self.nodes.extend([bucket, other].map(|bucket| Node::Leaf {
            bucket: narrow(bucket),
            len: narrow(HALF),
        }));
    }

    fn rebuild(&mut self) {
        let old = std::mem::take(self);
        let mut slots = Vec::new();
        for node in &old.nodes {
            if let Node::Leaf { bucket, len } = *node {
                slots.extend((0..len as usize).map(|slot| (bucket as usize, slot)));
            }
        }
        slots.sort_by_key(|&(bucket, slot)| scramble(old.ids[bucket][slot]));
        let mut point = Vec::new();
        for (bucket, slot) in slots {
            point.clear();
            point.extend(
                old.rows[bucket * old.dimension..][..old.dimension]
                    .iter()
                    .map(|row| row[slot]),
            );
            self.place(old.ids[bucket][slot], &point);
        }
    }

    /// Shows `see` every point whose squared distance from `query` is below `bound`, nearer ones
    /// tending to come first. `see` returns the bound from then on.
    pub(crate) fn visit(
        &mut self,
        query: &[f32],
        mut bound: f32,
        mut see: impl FnMut(VertexId, f32) -> f32,
    ) {
        if !self.nodes.is_empty() {
            self.descend::<false>(0, 0.0, query, &mut bound, &mut see);
        }
    }

    /// With `WANTS_ONE`, a leaf shows its nearest point first, and may show that one twice.
    fn descend<const WANTS_ONE: bool>(
        &mut self,
        node: usize,
        gap: f32,
        query: &[f32],
        bound: &mut f32,
        see: &mut impl FnMut(VertexId, f32) -> f32,
    ) {
        match self.nodes[node] {
            Node::Split { axis, value, low } => {
                let (axis, low) = (axis as usize, low as usize);
                let (offset, outer) = (query[axis] - value, self.offsets[axis]);
                let near = usize::from(offset > 0.0);
                self.descend::<WANTS_ONE>(low + near, gap, query, bound, see);
                let gap = gap - outer * outer + offset * offset;
                if gap < *bound {
                    self.offsets[axis] = offset;
                    self.descend::<WANTS_ONE>(low + 1 - near, gap, query, bound, see);
                    self.offsets[axis] = outer;
                }
            }
            Node::Leaf { bucket, len } => {
                let mut squares = [0.0; BUCKET];
                for (row, x) in self.rows[bucket as usize * self.dimension..]
                    .iter()
                    .zip(query)
                {
                    for (square, value) in squares.iter_mut().zip(row) {
                        *square += (value - x) * (value - x);
                    }
                }
                // Most leaves have nothing to show, and this finds that out without branching.
                let hits: u32 = squares.iter().map(|square| u32::from(square < bound)).sum();
                if hits == 0 {
                    return;
                }
                let (squares, ids) = (&squares[..len as usize], &self.ids[bucket as usize]);
                if WANTS_ONE {
                    // Floats that are not negative are ordered as their bits are.
                    let keys = squares
                        .iter()
                        .zip(0..)
                        .map(|(it, at)| u64::from(it.to_bits()) << 8 | at);
                    let least = usize::from(keys.min().unwrap_or(0).to_le_bytes()[0]);
                    let Some(&square) = squares.get(least).filter(|square| *square < bound) else {
                        return;
                    };
                    *bound = see(ids[least], square);
                    if *bound <= square {
                        return;
                    }
                }
                for (&square, &id) in squares.iter().zip(ids) {
                    if square < *bound {
                        *bound = see(id, square);
                    }
                }
            }
        }
    }

    /// The nearest point that `accept`s, with its distance.
    pub(crate) fn nearest(
        &mut self,
        query: &[f32],
        mut accept: impl FnMut(VertexId) -> bool,
    ) -> Option<(VertexId, f32)> {
        let mut best = (VertexId::NONE, f32::INFINITY);
        let mut see = |id, square| {
            if accept(id) {
                best = (id, square);
            }
            best.1
        };
        if !self.nodes.is_empty() {
            self.descend::<true>(0, 0.0, query, &mut { f32::INFINITY }, &mut see);
        }
        (best.0 != VertexId::NONE).then(|| (best.0, best.1.sqrt()))
    }

    /// Fills `found` with the `count` nearest points that `accept`, nearest first, each with its
    /// squared distance.
    pub(crate) fn k_nearest(
        &mut self,
        query: &[f32],
        count: usize,
        accept: impl Fn(VertexId) -> bool,
        found: &mut Vec<(VertexId, f32)>,
    ) {
        found.clear();
        if count == 0 {
            return;
        }
        self.visit(query, f32::INFINITY, |id, square| {
            if accept(id) {
                found.truncate(count - 1);
                found.insert(
                    found.partition_point(|other| other.1 <= square),
                    (id, square),
                );
            }
            found.get(count - 1).map_or(f32::INFINITY, |last| last.1)
        });
    }
}

/// Spreads consecutive ids evenly over all 32 bits.
fn scramble(id: VertexId) -> u32 {
    id.0.wrapping_mul(0x9E37_79B9)
}

#[cfg(test)]
mod tests {
    use rand::rngs::SmallRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn agrees_with_a_scan_on_random_sorted_and_equal_points() {
        let mut random = SmallRng::seed_from_u64(1);
        let scattered: Vec<[f32; 3]> = (0..3000).map(|_| random.random()).collect();
        let sorted = (0..6000u16)
            .map(|x| [f32::from(x) / 6000.0, 0.0, 0.0])
            .collect();
        for points in [scattered, sorted, vec![[0.5; 3]; 3000]] {
            let mut tree = Neighbours::default();
            for (index, point) in points.iter().enumerate() {
                tree.insert(VertexId::at(index), point);
            }
            let mut found = Vec::new();
            for _ in 0..20 {
                let query: [f32; 3] = random.random();
                let square = |point: &[f32; 3]| {
                    point
                        .iter()
                        .zip(query)
                        .map(|(a, b)| (a - b) * (a - b))
                        .sum::<f32>()
                };
                let mut scan: Vec<f32> = points.iter().step_by(2).map(square).collect();
                scan.sort_by(f32::total_cmp);
                tree.k_nearest(&query, 9, |id| id.0 % 2 == 0, &mut found);
                assert_eq!(found.len(), 9);
                for (found, wanted) in found.iter().zip(scan) {
                    assert!((found.1 - wanted).abs() < 1e-6);
                    assert!((square(&points[found.0.index()]) - wanted).abs() < 1e-6);
                }
            }
        }
    }
}
