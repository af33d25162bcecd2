//! The first path where motions are straight: two lazy trees that slide along the obstacles.
//!
//! As in RRT-Connect, the smaller tree takes a step and the other then walks towards it. As in SBL,
//! a step is checked at its end alone, and the rest is left until it lies on a way through both
//! trees. A walk that is blocked tries other directions and learns from them, which leads it into
//! narrow passages and along them.

mod forest;
mod judge;
mod outset;
mod slide;
mod step;
mod toggle;
mod walk;

use std::collections::VecDeque;

use forest::{Forest, travel};
use judge::Judge;
use outset::Outset;
use step::{Progress, Step};
use walk::{Aim, Ground, Move, Temper};

use crate::Result;
use crate::graph::{ArcId, VertexId};
use crate::planner::lazy_search::{Demand, Purpose};
use crate::planner::path::Path;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::reuse::PathLibrary;
use crate::planner::roadmap::{Coordinates, EdgeKind, Endpoints, LazyRoadmap};
use crate::search::Side;
use crate::space::Space;

/// Walks take turns, so that their checks can run side by side. With any number of threads there
/// are `1 + (steps / STEPS_PER_WALK) ^ WALK_POWER` of them, up to the most.
const STEPS_PER_WALK: f64 = 5.0;
const WALK_POWER: f64 = 0.4;
const MOST_WALKS: usize = 48;
/// A walk that has gone straight so many times does not wait for its turn.
const HEAD_START: u32 = 2;
/// The branches that are handed to the search for an approximate path.
const BEQUEST: usize = 32;
/// The steps between two looks at the query's ends.
const TURN: usize = 16;

pub struct Trees<State> {
    forest: Forest,
    judge: Judge,
    /// How many of the query's ends are roots.
    rooted: usize,
    /// The steps that have been tried.
    pub steps: usize,
    /// Their number when the trees last [bequeathed](Self::bequeath) their branches.
    bequeathed: usize,
    /// The next step of each walk, in the order in which their verdicts are taken.
    queue: VecDeque<Box<Step<State>>>,
    spare: Vec<Box<Step<State>>>,
    /// How many walks take turns.
    width: usize,
    temper: Temper,
    /// Where the trees have met, until that way has been judged.
    bridge: Option<usize>,
    outset: Option<Outset>,
}

impl<State> Default for Trees<State> {
    fn default() -> Self {
        Self {
            forest: Forest::default(),
            judge: Judge::default(),
            rooted: 0,
            steps: 0,
            bequeathed: 0,
            queue: VecDeque::new(),
            spare: Vec::new(),
            width: 1,
            temper: Temper::default(),
            bridge: None,
            outset: None,
        }
    }
}

impl<State> Trees<State> {
    /// The vertices that have joined the start tree since this list was last emptied.
    pub fn reached(&mut self) -> &mut Vec<VertexId> {
        &mut self.forest.reached
    }

    /// Whether they have taken up the ends, found no straight way between them, and done no more.
    pub fn is_new(&self, ends: &Endpoints) -> bool {
        self.rooted == ends.all().len() && self.bridge.is_none() && self.outset.is_none()
    }

    /// The branches that come nearest to the first goal, for another search to go on from. There are
    /// none if the trees have not grown since they were last asked.
    pub fn bequeath(&mut self, ends: &Endpoints, places: &Coordinates<State>) -> Vec<ArcId> {
        let has_grown = std::mem::replace(&mut self.bequeathed, self.steps) < self.steps;
        let goal = ends.on(Side::Goal).first().filter(|_| has_grown);
        goal.map_or_else(Vec::new, |goal| {
            (self.forest).branches_towards(places.point(goal.vertex), BEQUEST)
        })
    }

    /// The vertices of the latest path.
    pub fn way(&self) -> Vec<VertexId> {
        let legs = &self.judge.legs;
        let nodes = (legs.iter().take(1).map(|leg| leg.nodes[0]))
            .chain(legs.iter().map(|leg| leg.nodes[1]));
        nodes.map(|at| self.forest.nodes[at].vertex).collect()
    }

    /// Takes up a new end, or else tries a few steps. Returns a path if that gave one, which is
    /// empty if a start is a goal.
    pub fn advance<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        (ends, library): (&Endpoints, &mut PathLibrary),
    ) -> Flow<Option<Path<State>>> {
        roadmap.update(query)?;
        if let Some(end) = ends
            .all()
            .get(self.rooted)
            .filter(|_| self.bridge.is_none())
        {
            let root = (self.forest).add_root(end.vertex, end.side, &roadmap.coordinates);
            self.rooted += 1;
            let point = roadmap.coordinates.point(end.vertex);
            if let Some(other) = self.forest.nearest(end.side.other(), point) {
                self.build_bridge(roadmap, root, other)?;
            }
        } else {
            let steps = self.steps as f64 / (STEPS_PER_WALK * query.properties.batch.max(1) as f64);
            while self.width < MOST_WALKS && steps.powf(WALK_POWER) >= self.width as f64 {
                self.width += 1;
            }
            self.temper = Temper::new(self.steps, query.properties);
            for turn in 0..TURN {
                if self.bridge.is_some() || roadmap.is_full() {
                    break;
                }
                // Asking whether to stop can take a tenth as long as a batch.
                if turn == 0 || (query.properties.batch <= 1 && self.queue.len() >= self.width) {
                    query.poll()?;
                }
                self.step(roadmap, query, library)?;
            }
        }
        let Some(bridge) = self.bridge else {
            return Ok(None);
        };
        self.forest.way(bridge, &mut self.judge.legs);
        if self.judge.legs.is_empty() {
            return Ok(Some(Path::new(Vec::new())));
        }
        let demand = Demand::new(Purpose::First, ends);
        match (self.judge).judge((&self.forest, bridge), roadmap, query, demand)? {
            Ok(path) => return Ok(Some(path)),
            Err(link) => {
                query.statistics.rewires += self.forest.cut(link, bridge, &roadmap.coordinates);
            }
        }
        self.bridge = None;
        Ok(None)
    }

    /// Takes the verdict on the step whose turn it is, and has its walk go on.
    fn step<S: Space<State = State>>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        library: &mut PathLibrary,
    ) -> Flow<()> {
        if self.queue.len() < self.width {
            let mut step = self.spare.pop().unwrap_or_default();
            if self.set_out(&mut step, roadmap, library)? {
                return self.go_on(step, roadmap, query);
            }
            self.spare.push(step);
            return Ok(());
        }
        let Some(mut step) = self.queue.pop_front() else {
            return Ok(());
        };
        let reached = match step.check(&mut self.forest, &mut self.judge.toggle, roadmap, query)? {
            Progress::Pending => {
                self.queue.push_back(step);
                return Ok(());
            }
            Progress::Blocked => None,
            Progress::Reached(node) => Some(node),
        };
        self.steps += 1;
        step.walk.learn(reached);
        if let Some(side) = step.guided.take_if(|_| step.walk.is_spent()) {
            library.next_guide(side);
        }
        if let Some(tip) = reached.filter(|_| step.walk.aim == Aim::Extend) {
            let node = &self.forest.nodes[tip];
            let (side, vertex) = (node.side.other(), node.vertex);
            let base = self.forest.nearest(side, roadmap.coordinates.point(vertex));
            let Some((base, ground)) = base.zip(ground(&self.forest, roadmap)) else {
                return Ok(());
            };
            step.guided = None;
            let target = roadmap.vertices.reals(vertex);
            (step.walk).begin((base, Aim::Meet(tip), target), self.temper, &ground);
        }
        self.go_on(step, roadmap, query)
    }

    /// Begins a walk from the smaller tree, and says whether it did.
    fn set_out<S: Space<State = State>>(
        &mut self,
        step: &mut Step<State>,
        roadmap: &mut LazyRoadmap<S>,
        library: &mut PathLibrary,
    ) -> Result<bool> {
        let [start, goal] = Side::BOTH.map(|side| self.forest.size(side));
        let side = Side::BOTH[usize::from(start >= goal)];
        if self.outset.is_none() {
            self.outset = Outset::new(&mut roadmap.vertices.space)?;
        }
        let Some((outset, chart)) = self.outset.as_mut().zip(roadmap.coordinates.chart()) else {
            return Ok(false);
        };
        let (forest, vertices) = (&mut self.forest, &mut roadmap.vertices);
        let is_led = self.queue.iter().any(|it| it.guided == Some(side));
        let guided = (!is_led).then(|| outset.follow((forest, side), (chart, vertices), library));
        step.guided = guided.flatten().map(|_| side);
        let start = match guided.flatten() {
            Some(base) => Some((base, Aim::Reach)),
            None => outset.explore((forest, side), (chart, vertices), self.steps)?,
        };
        let Some(((base, aim), ground)) = start.zip(ground(forest, roadmap)) else {
            return Ok(false);
        };
        (step.walk).begin((base, aim, &outset.target), self.temper, &ground);
        Ok(true)
    }

    /// Queues the next step of a walk, unless it is over.
    fn go_on<S: Space<State = State>>(
        &mut self,
        mut step: Box<Step<State>>,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<()> {
        let (walk, nodes) = (&mut step.walk, &self.forest.nodes);
        // A cut may have moved one of the two since the walk began.
        let is_moot =
            matches!(walk.aim, Aim::Meet(node) if nodes[node].side == nodes[walk.at].side);
        let next = match ground(&self.forest, roadmap).zip(self.outset.as_mut()) {
            Some((ground, outset)) if !is_moot => walk.next(&ground, &mut outset.random),
            _ => Move::Stop,
        };
        match next {
            Move::Step => {
                let is_next = self.queue.is_empty() || walk.strides >= Some(HEAD_START);
                step.prepare(&self.forest, roadmap, query, is_next)?;
                if is_next {
                    self.queue.push_front(step);
                } else {
                    self.queue.push_back(step);
                }
                return Ok(());
            }
            Move::Bridge(other) => {
                let at = walk.at;
                if let Some(depth) = step.try_bridge(other, &self.forest, roadmap, query)? {
                    let arc = self.build_bridge(roadmap, at, other)?;
                    let is_free = arc.is_some_and(|arc| {
                        depth > roadmap.checks.get(arc) && roadmap.pass(arc, depth)
                    });
                    query.statistics.evaluations += u64::from(is_free);
                }
            }
            Move::Stop => {}
        }
        self.spare.push(step);
        Ok(())
    }

    /// Joins two nodes of different trees by an edge that is not checked yet.
    fn build_bridge<S: Space>(
        &mut self,
        roadmap: &mut LazyRoadmap<S>,
        one: usize,
        other: usize,
    ) -> Result<Option<ArcId>> {
        let nodes: [_; 2] = travel(self.forest.nodes[one].side, one, other).into();
        let [from, to] = nodes.map(|at| self.forest.nodes[at].vertex);
        let arc = match roadmap.arc(from, to) {
            None if from != to => Some(roadmap.join(from, to, EdgeKind::Connect)?),
            known => known,
        };
        self.bridge = Some(self.forest.link(nodes, arc));
        Ok(arc)
    }
}

fn ground<'a, S: Space>(forest: &'a Forest, roadmap: &'a LazyRoadmap<S>) -> Option<Ground<'a, S>> {
    Some(Ground {
        chart: roadmap.coordinates.chart()?,
        vertices: &roadmap.vertices,
        forest,
    })
}
