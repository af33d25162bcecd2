//! The two trees, over vertices and edges of the roadmap.

use rand::Rng;
use rand::rngs::SmallRng;

use crate::graph::{ArcId, Neighbours, VertexId};
use crate::planner::roadmap::Coordinates;
use crate::search::Side;

/// A promising node is the best of so many, half of them among the latest few.
const RIVALS: usize = 8;
const LATEST: usize = 16;

const NONE: usize = usize::MAX;

pub struct Node {
    pub vertex: VertexId,
    pub side: Side,
    /// The walks that were blocked at it, and its edges that were.
    pub failures: u32,
    /// Its links to its parent, and to the latest of all its neighbours.
    up: usize,
    last: usize,
    /// For each side, whether it is in the lists of that tree.
    is_listed: [bool; 2],
}

struct Link {
    ends: [usize; 2],
    /// From the first end to the second. There is none if they are one vertex.
    arc: Option<ArcId>,
    /// For each end, its link before this one.
    before: [usize; 2],
    is_cut: bool,
}

/// A link in the direction of travel.
#[derive(Clone, Copy)]
pub struct Leg {
    pub link: usize,
    pub nodes: [usize; 2],
    pub arc: ArcId,
}

/// The lists keep the nodes that the tree has lost.
#[derive(Default)]
struct Tree {
    roots: Vec<VertexId>,
    members: Vec<usize>,
    index: Neighbours,
    size: usize,
}

#[derive(Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    links: Vec<Link>,
    trees: [Tree; 2],
    /// The vertices that have joined the start tree since this list was last emptied.
    pub reached: Vec<VertexId>,
}

impl Forest {
    pub fn size(&self, side: Side) -> usize {
        self.trees[side as usize].size
    }

    /// A random one of a tree's roots. It must have one.
    pub fn root(&self, side: Side, random: &mut SmallRng) -> VertexId {
        let roots = &self.trees[side as usize].roots;
        roots[random.random_range(0..roots.len())]
    }

    pub fn add_root<State>(
        &mut self,
        vertex: VertexId,
        side: Side,
        places: &Coordinates<State>,
    ) -> usize {
        self.trees[side as usize].roots.push(vertex);
        self.add(vertex, side, places)
    }

    fn add<State>(&mut self, vertex: VertexId, side: Side, places: &Coordinates<State>) -> usize {
        self.nodes.push(Node {
            vertex,
            side,
            failures: 0,
            up: NONE,
            last: NONE,
            is_listed: [false; 2],
        });
        self.enlist(self.nodes.len() - 1, places);
        self.nodes.len() - 1
    }

    /// `arc` is in the direction of travel.
    pub fn add_child<State>(
        &mut self,
        parent: usize,
        (vertex, arc): (VertexId, ArcId),
        places: &Coordinates<State>,
    ) -> usize {
        let side = self.nodes[parent].side;
        let child = self.add(vertex, side, places);
        self.nodes[child].up = self.link(travel(side, parent, child).into(), Some(arc));
        child
    }

    fn enlist<State>(&mut self, at: usize, places: &Coordinates<State>) {
        let node = &mut self.nodes[at];
        let tree = &mut self.trees[node.side as usize];
        tree.size += 1;
        if !std::mem::replace(&mut node.is_listed[node.side as usize], true) {
            tree.members.push(at);
            (tree.index).insert(VertexId::at(at), places.point(node.vertex));
            self.reached
                .extend((node.side == Side::Start).then_some(node.vertex));
        }
    }

    /// Joins two nodes. Between the trees, that is a bridge from the start's to the goal's.
    pub fn link(&mut self, ends: [usize; 2], arc: Option<ArcId>) -> usize {
        let link = self.links.len();
        self.links.push(Link {
            ends,
            arc,
            before: ends.map(|end| std::mem::replace(&mut self.nodes[end].last, link)),
            is_cut: false,
        });
        link
    }

    /// Counts a failure at a node.
    pub fn blame(&mut self, at: usize) {
        self.nodes[at].failures = self.nodes[at].failures.saturating_add(1);
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        let ends = self.links.get(self.nodes[at].up)?.ends;
        Some(ends[usize::from(ends[0] == at)])
    }

    /// The nearest node of a tree.
    pub fn nearest(&mut self, side: Side, point: &[f32]) -> Option<usize> {
        let belongs = |at: VertexId| self.nodes[at.index()].side == side;
        let index = &mut self.trees[side as usize].index;
        Some(index.nearest(point, belongs)?.0.index())
    }

    /// One of the nodes that have failed least.
    pub fn promising(&self, side: Side, random: &mut SmallRng) -> Option<usize> {
        let (members, bits) = (&self.trees[side as usize].members, random.random::<u128>());
        let rival = |turn: usize| {
            let among = if turn.is_multiple_of(2) {
                members.len().min(LATEST)
            } else {
                members.len()
            };
            let share = (bits >> (16 * turn) & 0xffff) as usize;
            Some(members[members.len().checked_sub(1 + ((share * among) >> 16))?])
        };
        let rivals = (0..RIVALS).filter_map(rival);
        (rivals.filter(|&at| self.nodes[at].side == side)).min_by_key(|&at| self.nodes[at].failures)
    }

    /// A link as it is travelled from one of its nodes, unless it has no length.
    fn leg(&self, link: usize, from: usize) -> Option<Leg> {
        let Link { ends, arc, .. } = self.links[link];
        let (nodes, arc) = if ends[0] == from {
            (ends, arc?)
        } else {
            ([from, ends[0]], arc?.reversed())
        };
        Some(Leg { link, nodes, arc })
    }

    /// The legs between a node and its root, the node's own first.
    fn branch(&self, tip: usize) -> impl Iterator<Item = Leg> {
        let nodes = std::iter::successors(Some(tip), |&at| self.parent(at));
        nodes.filter_map(|at| {
            let from = travel(self.nodes[at].side, self.parent(at)?, at).0;
            self.leg(self.nodes[at].up, from)
        })
    }

    /// Lists the way from a start over a bridge to a goal.
    pub fn way(&self, bridge: usize, legs: &mut Vec<Leg>) {
        let [near, far] = self.links[bridge].ends;
        legs.clear();
        legs.extend(self.branch(near));
        legs.reverse();
        legs.extend(self.leg(bridge, near).into_iter().chain(self.branch(far)));
    }

    /// The arcs of the start tree's branches to the nodes that are nearest to a point.
    pub fn branches_towards(&mut self, point: &[f32], count: usize) -> Vec<ArcId> {
        let (belongs, mut tips) = (
            |at: VertexId| self.nodes[at.index()].side == Side::Start,
            Vec::new(),
        );
        (self.trees[Side::Start as usize].index).k_nearest(point, count, belongs, &mut tips);
        let legs = tips.iter().flat_map(|tip| self.branch(tip.0.index()));
        let mut arcs: Vec<_> = legs.map(|leg| leg.arc).collect();
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    }

    /// Takes out a blocked link of the way over a bridge. What hung from it now hangs from the bridge,
    /// in the other tree, as in SBL. Returns how many nodes that is.
    pub fn cut<State>(&mut self, link: usize, bridge: usize, places: &Coordinates<State>) -> u64 {
        self.links[link].is_cut = true;
        for end in self.links[link].ends {
            self.blame(end);
        }
        let side = self.nodes[self.links[link].ends[0]].side;
        let (mut moved, mut stack) = (0, Vec::new());
        stack.extend((link != bridge).then_some((self.links[bridge].ends[side as usize], bridge)));
        while let Some((at, up)) = stack.pop() {
            (self.nodes[at].side, self.nodes[at].up) = (side.other(), up);
            self.trees[side as usize].size -= 1;
            self.enlist(at, places);
            moved += 1;
            let mut next = self.nodes[at].last;
            while let Some(link) = self.links.get(next) {
                let end = usize::from(link.ends[1] == at);
                stack.extend((next != up && !link.is_cut).then_some((link.ends[1 - end], next)));
                next = link.before[end];
            }
        }
        moved
    }
}

/// A parent and its child, in the order in which a path passes them.
pub fn travel<T>(side: Side, parent: T, child: T) -> (T, T) {
    match side {
        Side::Start => (parent, child),
        Side::Goal => (child, parent),
    }
}
