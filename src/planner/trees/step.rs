//! The checks that a step of a walk gets before its tip joins a tree.

use super::forest::{Forest, travel};
use super::judge::compare_directions;
use super::toggle::{Toggle, all_rounds, batched_rounds};
use super::walk::Walk;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Depth, EdgeKind, LazyRoadmap};
use crate::search::Side;
use crate::space::workers::{Ticket, Turn};
use crate::space::{Check, Space, probe};

pub enum Progress {
    /// It has passed one check, and waits for the next.
    Pending,
    Blocked,
    /// Its tip is this node now.
    Reached(usize),
}

pub struct Step<State> {
    pub walk: Walk,
    /// The side whose old path the walk follows, if it does.
    pub guided: Option<Side>,
    tip: Option<State>,
    /// That of the walk when the step began, which decides the direction of its checks.
    side: Side,
    segments: u32,
    /// The rounds that its present check makes. With none, that is of the tip alone.
    rounds: std::ops::Range<u8>,
    fractions: Vec<f64>,
    ticket: Option<Ticket>,
}

impl<State> Default for Step<State> {
    fn default() -> Self {
        Self {
            walk: Walk::default(),
            guided: None,
            tip: None,
            side: Side::Start,
            segments: 0,
            rounds: 0..0,
            fractions: Vec::new(),
            ticket: None,
        }
    }
}

impl<State> Step<State> {
    /// Makes the state of the walk's tip, and hands its check to the other threads unless it `is_next`.
    pub fn prepare<S: Space<State = State>>(
        &mut self,
        forest: &Forest,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
        is_next: bool,
    ) -> Flow<()> {
        let node = &forest.nodes[self.walk.at];
        let (space, base, _) = roadmap.vertices.pair(node.vertex, node.vertex)?;
        let tip = self.tip.insert(space.read_reals(&self.walk.tip)?);
        (self.side, self.rounds) = (node.side, 0..batched_rounds(query.properties));
        self.fractions.clear();
        if !self.rounds.is_empty() {
            let (from, to) = travel(self.side, base, tip);
            self.segments = space.segments(from, to)?;
            self.rounds.end = self.rounds.end.min(probe::rounds(self.segments).end);
            self.fractions
                .push(f64::from(u8::from(self.side == Side::Start)));
            self.list_rounds();
        }
        self.ticket = None;
        if !is_next && let Some((motion, check)) = self.question(base) {
            self.ticket = query.submit(space, motion, check, Turn::Last)?;
        }
        Ok(())
    }

    fn list_rounds(&mut self) {
        probe::list(
            self.segments,
            self.rounds.clone(),
            false,
            &mut self.fractions,
        );
    }

    fn question<'a>(&'a self, base: &'a State) -> Option<((&'a State, &'a State), Check<'a>)> {
        let tip = self.tip.as_ref()?;
        Some(match (self.fractions.is_empty(), self.rounds.is_empty()) {
            (true, true) => ((tip, tip), Check::State),
            (true, false) => (travel(self.side, base, tip), Check::Motion),
            (false, _) => (
                travel(self.side, base, tip),
                Check::Between(&self.fractions),
            ),
        })
    }

    /// Takes the verdict of the present check.
    pub fn check<S: Space<State = State>>(
        &mut self,
        forest: &mut Forest,
        toggle: &mut Toggle,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<Progress> {
        let (facts, parent) = (query.properties, forest.nodes[self.walk.at].vertex);
        let (space, base, _) = roadmap.vertices.pair(parent, parent)?;
        let ticket = self.ticket.take();
        let Some(((motion, check), tip)) = self.question(base).zip(self.tip.as_ref()) else {
            return Ok(Progress::Blocked);
        };
        let is_free = query.redeem(ticket.as_ref(), space, motion, check)?.free;
        query.work += self.fractions.len().max(1) as u64;
        let is_batched = batched_rounds(facts) > 0;
        if !is_batched && !self.rounds.is_empty() {
            toggle.record(self.rounds.start, is_free);
        }
        if !is_free {
            if check == Check::Motion {
                compare_directions(space, motion, &mut roadmap.directions, query)?;
            }
            query.statistics.evaluations += u64::from(check != Check::State);
            if !self.walk.is_blocked {
                forest.blame(self.walk.at);
            }
            // Only the close look needs to know where the contacts are.
            if !facts.proves && query.settings.close_look != Some(false) {
                let fraction = if check == Check::State { 1.0 } else { 0.5 };
                (roadmap.coordinates).note_collision_near(parent, &self.walk.tip, fraction);
            }
            return Ok(Progress::Blocked);
        }
        if !is_batched && self.rounds.end < toggle.rounds() {
            let (from, to) = travel(self.side, base, tip);
            self.segments = space.segments(from, to)?;
            if self.rounds.end < all_rounds(facts, self.segments) {
                self.rounds = self.rounds.end..self.rounds.end + 1;
                self.fractions.clear();
                if facts.discrete_motions {
                    self.list_rounds();
                }
                if let Some((motion, check)) = self.question(base) {
                    self.ticket = query.submit(space, motion, check, Turn::Last)?;
                }
                return Ok(Progress::Pending);
            }
        }
        self.plant(forest, roadmap, query)
    }

    /// Where checks come in batches, makes the first on the way to a node of the other tree: most
    /// bridges fail it, and to build and judge one takes as long. Returns the depth, unless it failed.
    pub fn try_bridge<S: Space<State = State>>(
        &mut self,
        other: usize,
        forest: &Forest,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<Option<Depth>> {
        let (rounds, at) = (batched_rounds(query.properties), self.walk.at);
        if rounds == 0 {
            return Ok(Some(Depth::default()));
        }
        let (own, other) = (&forest.nodes[at], &forest.nodes[other]);
        let (from, to) = travel(own.side, own.vertex, other.vertex);
        let (space, from, to) = roadmap.vertices.pair(from, to)?;
        self.segments = space.segments(from, to)?;
        let all = all_rounds(query.properties, self.segments);
        self.rounds = 0..rounds.min(all);
        self.fractions.clear();
        self.list_rounds();
        query.work += self.fractions.len() as u64;
        if query
            .make(space, (from, to), Check::Between(&self.fractions))?
            .free
        {
            return Ok(Some(Depth::after(rounds, all)));
        }
        query.statistics.evaluations += 1;
        Ok(None)
    }

    fn plant<S: Space<State = State>>(
        &mut self,
        forest: &mut Forest,
        roadmap: &mut LazyRoadmap<S>,
        query: &mut ActiveQuery<State>,
    ) -> Flow<Progress> {
        let Some(tip) = self.tip.take() else {
            return Ok(Progress::Blocked);
        };
        let (vertex, parent) = (roadmap.add(tip)?, &forest.nodes[self.walk.at]);
        let (from, to) = travel(self.side, parent.vertex, vertex);
        let arc = roadmap.join(from, to, EdgeKind::Extension)?;
        if self.rounds.end > 0 {
            let depth = Depth::after(self.rounds.end, all_rounds(query.properties, self.segments));
            query.statistics.evaluations += u64::from(roadmap.pass(arc, depth));
        }
        let arc = if parent.side == self.side {
            arc
        } else {
            arc.reversed()
        };
        let child = forest.add_child(self.walk.at, (vertex, arc), &roadmap.coordinates);
        Ok(Progress::Reached(child))
    }
}
