//! The first path where a space checks a batch of states for the price of one.
//!
//! A look at a motion then costs less than finding the neighbours for a lazy graph. So two plain
//! trees grow, as in RRT-Connect (ICRA 2000), with two differences. They are still
//! lazy: an edge gets one batch of its checks when it is added, and the rest only if it is on the
//! path. And most steps are local, as in EST (Hsu, Latombe and Motwani, 1997): from a node that has
//! seldom failed, in a random direction that leans the way the branch was going. From inside a
//! shelf, uniform samples all lie in much the same blocked directions.

use std::hash::{DefaultHasher, Hasher};

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::Result;
use crate::graph::{ArcId, Neighbours, VertexId};
use crate::planner::lazy_search::{Purpose, depth};
use crate::planner::path::{Motion, Path, Probes};
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Endpoints, LazyRoadmap};
use crate::search::Side;
use crate::space::{Axis, Space};

/// The length of an extension, and the longest edge towards the other tree, as shares of the extent.
const STEP: f64 = 0.08;
const STRIDE: f64 = 0.25;
/// The share of extensions that are local. The rest go towards a uniform sample.
const LOCAL_SHARE: f64 = 0.85;
/// A local extension starts from the best of so many nodes, half of them among the latest few.
const RIVALS: usize = 8;
const LATEST: usize = 16;
/// How much the direction of a node's own edge counts, against a random one.
const MOMENTUM: f64 = 0.8;
/// From a node that has failed so often, every other extension is shortened at random.
const CRAMPED: u32 = 64;
/// The extensions between two questions of whether to stop.
const TURN: usize = 8;

struct Node {
    vertex: VertexId,
    /// The parent, and the arc between the two in the direction of travel.
    parent: Option<(usize, ArcId)>,
    /// The extensions from it that were blocked.
    failures: u32,
    /// Whether an edge between it and its root is blocked.
    is_cut: bool,
}

#[derive(Default)]
struct Tree {
    /// Parents come before their children.
    nodes: Vec<Node>,
    /// Of places in `nodes`.
    index: Neighbours,
    live: usize,
}

impl Tree {
    fn add(&mut self, vertex: VertexId, parent: Option<(usize, ArcId)>, point: &[f32]) -> usize {
        self.index.insert(VertexId::at(self.nodes.len()), point);
        self.nodes.push(Node {
            vertex,
            parent,
            failures: 0,
            is_cut: false,
        });
        self.live += 1;
        self.nodes.len() - 1
    }

    fn nearest(&mut self, point: &[f32]) -> Option<(usize, f64)> {
        let nodes = &self.nodes;
        let nearest = self.index.nearest(point, |at| !nodes[at.index()].is_cut);
        nearest.map(|(at, distance)| (at.index(), distance.into()))
    }

    /// One of the nodes that have failed least.
    fn promising(&self, random: &mut SmallRng) -> Option<usize> {
        let (count, bits) = (self.nodes.len(), random.random::<u128>());
        let rival = |turn: usize| {
            let among = if turn.is_multiple_of(2) {
                count.min(LATEST)
            } else {
                count
            };
            let share = (bits >> (16 * turn) & 0xffff) as usize;
            count.checked_sub(1 + ((share * among) >> 16))
        };
        let rivals = (0..RIVALS)
            .filter_map(rival)
            .filter(|&at| !self.nodes[at].is_cut);
        rivals.min_by_key(|&at| self.nodes[at].failures)
    }

    /// A node and its ancestors.
    fn branch(&self, tip: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(tip), |&at| self.nodes[at].parent.map(|it| it.0))
    }

    fn cut(&mut self, first: usize) {
        for at in first..self.nodes.len() {
            let is_orphan = (self.nodes[at].parent).is_some_and(|it| self.nodes[it.0].is_cut);
            if (at == first || is_orphan) && !std::mem::replace(&mut self.nodes[at].is_cut, true) {
                self.live -= 1;
            }
        }
    }
}

/// A node of the start tree and one of the goal tree, and the arc between them unless they are one.
type Meeting = ([usize; 2], Option<ArcId>);

#[derive(Default)]
pub struct Trees {
    sides: [Tree; 2],
    /// How many of the query's ends are roots.
    rooted: usize,
    /// The extensions that have been tried.
    pub extensions: usize,
    /// Where the trees have met, until that path has been judged.
    meeting: Option<Meeting>,
    /// Seeded by a sample, so that the space's seed decides the whole run.
    random: Option<SmallRng>,
    point: Vec<f32>,
    reals: [Vec<f64>; 3],
    /// The vertices that have joined the start tree since this list was last emptied.
    pub reached: Vec<VertexId>,
    /// The vertices of the latest path.
    pub way: Vec<VertexId>,
}

impl Trees {
    /// Takes up a new end, or else tries a few extensions. Returns a path if that gave one.
    pub fn advance<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        ends: &Endpoints,
    ) -> Flow<Option<Path<S::State>>> {
        if let Some(end) = ends
            .all()
            .get(self.rooted)
            .filter(|_| self.meeting.is_none())
        {
            roadmap.update(query)?;
            let point = roadmap.coordinates.point(end.vertex);
            let root = self.sides[end.side as usize].add(end.vertex, None, point);
            self.rooted += 1;
            self.connect(roadmap, query, (end.side, root), f64::INFINITY)?;
        } else {
            roadmap.coordinates.update(&roadmap.vertices, query)?;
            for _ in 0..TURN {
                if self.meeting.is_none() && !roadmap.is_full() {
                    self.extend(roadmap, query)?;
                }
            }
        }
        let Some(meeting) = self.meeting else {
            return Ok(None);
        };
        let path = self.judge(roadmap, query, meeting)?;
        self.meeting = None;
        Ok(path)
    }

    /// Tries a step from the smaller tree, and then grows the other towards it.
    fn extend<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
    ) -> Flow<()> {
        self.extensions += 1;
        let [start, goal] = self.sides.each_ref().map(|tree| tree.live);
        let side = if start < goal {
            Side::Start
        } else {
            Side::Goal
        };
        let has_axes = !query.properties.axes.is_empty();
        let step = if has_axes
            && self
                .random
                .as_mut()
                .is_some_and(|it| it.random_bool(LOCAL_SHARE))
        {
            self.local_step(roadmap, &query.properties.axes, side)?
        } else {
            self.uniform_step(roadmap, side)?
        };
        let Some((base, tip)) = step else {
            return Ok(());
        };
        if let Some(tip) = self.grow(roadmap, query, (side, base), tip)? {
            return self.connect(roadmap, query, (side, tip), STRIDE);
        }
        let failures = &mut self.sides[side as usize].nodes[base].failures;
        *failures = failures.saturating_add(1);
        Ok(())
    }

    /// The node that is nearest to a uniform sample, and the state one step towards that.
    fn uniform_step<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        side: Side,
    ) -> Result<Option<(usize, S::State)>> {
        let Some(sample) = roadmap.vertices.space.sample()? else {
            return Ok(None);
        };
        (roadmap.coordinates).locate(&roadmap.vertices.space, &sample, &mut self.point)?;
        self.random.get_or_insert_with(|| {
            let mut hasher = DefaultHasher::new();
            self.point
                .iter()
                .for_each(|x| hasher.write_u32(x.to_bits()));
            SmallRng::seed_from_u64(hasher.finish())
        });
        let tree = &mut self.sides[side as usize];
        let Some((base, distance)) = tree.nearest(&self.point) else {
            return Ok(None);
        };
        let vertex = tree.nodes[base].vertex;
        let (space, from, _) = roadmap.vertices.pair(vertex, vertex)?;
        let tip = space.interpolate(from, &sample, (STEP / distance).min(1.0))?;
        Ok(Some((base, tip)))
    }

    /// A promising node, and a state one step from it. Rotations in space stay as they are.
    fn local_step<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        axes: &[Axis],
        side: Side,
    ) -> Result<Option<(usize, S::State)>> {
        let (tree, Some(random)) = (&self.sides[side as usize], &mut self.random) else {
            return Ok(None);
        };
        let Some(base) = tree.promising(random) else {
            return Ok(None);
        };
        let node = &tree.nodes[base];
        let mut length = STEP * roadmap.coordinates.extent;
        if node.failures >= CRAMPED && random.random() {
            length *= random.random::<f64>().powi(2);
        }
        let parent = &tree.nodes[node.parent.map_or(base, |it| it.0)];
        let (space, state, before) = roadmap.vertices.pair(node.vertex, parent.vertex)?;
        self.reals.iter_mut().for_each(Vec::clear);
        let [reals, along, direction] = &mut self.reals;
        space.write_reals(state, reals)?;
        space.write_reals(before, along)?;
        along
            .iter_mut()
            .zip(&*reals)
            .for_each(|(was, is)| *was = is - *was);
        direction.extend(reals.iter().map(|_| random.random::<f64>() - 0.5));
        let norm = |vector: &[f64]| vector.iter().map(|x| x * x).sum::<f64>().sqrt().max(1e-100);
        let (lean, scale) = (MOMENTUM / norm(along), norm(direction).recip());
        for (direction, along) in direction.iter_mut().zip(&*along) {
            *direction = *direction * scale + along * lean;
        }
        let (scale, mut at) = (length / norm(direction), 0);
        for axis in axes {
            if let (&Axis::Interval(low, high), Some(real)) = (axis, reals.get_mut(at)) {
                // A position on a limit would leave no room for rounding, and an angle may not be pi.
                let slack = 1e-6 * (high - low);
                *real = (*real + direction[at] * scale)
                    .max(low + slack)
                    .min(high - slack);
            }
            at += if *axis == Axis::Rotation { 4 } else { 1 };
        }
        Ok(Some((base, space.read_reals(reals)?)))
    }

    /// Gives a node a child, if that is free and the first batch on the way to it is too.
    fn grow<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        (side, base): (Side, usize),
        tip: S::State,
    ) -> Flow<Option<usize>> {
        let tree = &mut self.sides[side as usize];
        let parent = tree.nodes[base].vertex;
        let (space, state, _) = roadmap.vertices.pair(parent, parent)?;
        let (from, to) = travel(side, state, &tip);
        let probes = Probes::new(space.segments(from, to)?, query, side == Side::Start);
        if !probes.first(space, query, (from, to))? {
            return Ok(None);
        }
        let length = space.distance(from, to)?;
        let vertex = roadmap.add(tip)?;
        let (from, to) = travel(side, parent, vertex);
        let arc = roadmap.add_edge(from, to, length)?.forward();
        if side == Side::Start {
            self.reached.push(vertex);
        }
        let point = roadmap.coordinates.point(vertex);
        Ok(Some(tree.add(vertex, Some((base, arc)), point)))
    }

    /// Grows the other tree straight towards a node, until it is blocked or the two meet.
    fn connect<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        (side, tip): (Side, usize),
        stride: f64,
    ) -> Flow<()> {
        let (target, side) = (self.sides[side as usize].nodes[tip].vertex, side.other());
        let point = roadmap.coordinates.point(target);
        let Some((mut base, distance)) = self.sides[side as usize].nearest(point) else {
            return Ok(());
        };
        // Starts may lie far beyond the bounds that the extent is of.
        let mut left = (distance.min(1.0) / stride).ceil();
        loop {
            let vertex = self.sides[side as usize].nodes[base].vertex;
            let (space, near, far) = roadmap.vertices.pair(vertex, target)?;
            if left > 1.0 {
                let next = space.interpolate(near, far, left.recip())?;
                match self.grow(roadmap, query, (side, base), next)? {
                    Some(next) => (base, left) = (next, left - 1.0),
                    None => return Ok(()),
                }
                continue;
            }
            let (nodes, (from, to)) = (travel(side, base, tip).into(), travel(side, near, far));
            let probes = Probes::new(space.segments(from, to)?, query, true);
            if vertex == target {
                self.meeting = Some((nodes, None));
            } else if probes.first(space, query, (from, to))? {
                let (length, (from, to)) =
                    (space.distance(from, to)?, travel(side, vertex, target));
                self.meeting = Some((nodes, Some(roadmap.add_edge(from, to, length)?.forward())));
            }
            return Ok(());
        }
    }

    /// Makes the rest of the checks on the way through a meeting, and cuts the trees where one
    /// fails. The path is empty if a start is a goal.
    fn judge<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<S::State>,
        (tips, bridge): Meeting,
    ) -> Flow<Option<Path<S::State>>> {
        let edges = |side: Side| {
            let tree = &self.sides[side as usize];
            let edge = move |at: usize| Some((tree.nodes[at].parent?.1, Some((side, at))));
            tree.branch(tips[side as usize]).filter_map(edge)
        };
        let mut arcs: Vec<_> = edges(Side::Start).collect();
        arcs.reverse();
        arcs.extend(
            bridge
                .map(|arc| (arc, None))
                .into_iter()
                .chain(edges(Side::Goal)),
        );
        let Some(&(first, _)) = arcs.first() else {
            return Ok(Some(Path::new(Vec::new())));
        };
        let (graph, vertices) = (roadmap.graph.graph(), &roadmap.vertices);
        let ends = arcs.iter().map(|&(arc, _)| graph.ends(arc).1);
        let copy = |vertex| vertices.with_state(vertex, |state| vertices.space.duplicate(state));
        self.way = [graph.ends(first).0].into_iter().chain(ends).collect();
        let states = self.way.iter().copied().map(copy);
        let mut path = Path::new(states.collect::<Result<_>>()?);
        let space = &mut roadmap.vertices.space;
        for pair in path.states.windows(2) {
            path.motions
                .push(Motion::new(space, query, &pair[0], &pair[1])?);
        }
        let wanted = depth(query, Purpose::First);
        for (index, &(arc, child)) in arcs.iter().enumerate() {
            let (states, motion) = (&path.states[index..], &mut path.motions[index]);
            if roadmap.checks.get(arc) < wanted {
                let probes = Probes::new(
                    motion.segments,
                    query,
                    !matches!(child, Some((Side::Goal, _))),
                );
                let is_free =
                    probes.finish(space, query, (&states[0], &states[1]), motion, wanted)?;
                roadmap.graph.record(arc, is_free);
                if !is_free {
                    if let Some((side, child)) = child {
                        self.sides[side as usize].cut(child);
                    }
                    return Ok(None);
                }
                roadmap.checks.set(arc, wanted);
            }
            motion.depth = wanted;
        }
        path.update_cost(query)?;
        Ok(Some(path))
    }
}

/// A parent and its child, in the order in which a path passes them.
fn travel<T>(side: Side, parent: T, child: T) -> (T, T) {
    match side {
        Side::Start => (parent, child),
        Side::Goal => (child, parent),
    }
}
