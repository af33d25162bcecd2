//! The state and the verdict of each vertex.

use std::sync::Arc;

use crate::Result;
use crate::graph::{Roadmap, VertexId, narrow};
use crate::search::Verdict;
use crate::space::{Properties, Space};

const UNLOADED: u32 = u32::MAX;

/// The given roadmap's vertices come first. Each gets a state of the space only when one is
/// needed for a check, so a shared roadmap is not copied.
pub struct Vertices<S: Space> {
    // Dropped before the space that made them.
    states: Vec<S::State>,
    /// The states that were last lent out and have since lost their vertices.
    retired: Vec<S::State>,
    /// The whole state of each given vertex, or none if its reals will do.
    pub whole: Vec<S::State>,
    pub space: S,
    pub properties: Properties,
    pub given: Option<Arc<Roadmap>>,
    given_count: usize,
    /// For each vertex, its place in `states`.
    slots: Vec<u32>,
    /// The reals of the added vertices, under a native metric or with straight motions.
    reals: Vec<f64>,
    width: usize,
    verdicts: Vec<Verdict>,
    judged: Vec<VertexId>,
    /// For each vertex of an earlier query, whether its verdict has yet to be confirmed.
    in_doubt: Vec<bool>,
    /// Whether a caller has been shown states since vertices were last dropped.
    pub is_lent: bool,
}

pub struct States<'a, State> {
    states: &'a [State],
    slots: &'a [u32],
}

impl<'a, State> States<'a, State> {
    /// The state of one of the planner's own vertices.
    pub fn get(&self, vertex: VertexId) -> &'a State {
        &self.states[self.slots[vertex.index()] as usize]
    }
}

impl<S: Space> Vertices<S> {
    pub fn new(space: S) -> Self {
        Self {
            states: Vec::new(),
            retired: Vec::new(),
            whole: Vec::new(),
            is_lent: false,
            space,
            properties: Properties::new(0, 0.0),
            given: None,
            given_count: 0,
            slots: Vec::new(),
            reals: Vec::new(),
            width: 0,
            verdicts: Vec::new(),
            judged: Vec::new(),
            in_doubt: Vec::new(),
        }
    }

    /// Goes back to the given roadmap's vertices, with no states and no verdicts.
    pub fn clear(&mut self) {
        self.given_count = self
            .given
            .as_ref()
            .map_or(0, |given| given.graph().vertex_count());
        (self.states, self.reals, self.judged) = (Vec::new(), Vec::new(), Vec::new());
        (self.retired, self.in_doubt, self.is_lent) = Default::default();
        self.slots = vec![UNLOADED; self.given_count];
        self.verdicts = vec![Verdict::Unknown; self.given_count];
    }

    /// Drops the planner's own vertices, but for those that `kept` lists in order.
    pub fn retain(&mut self, kept: &[VertexId]) {
        let mut old: Vec<_> = self.states.drain(..).map(Some).collect();
        let all = (0..self.given_count).chain(kept.iter().map(|vertex| vertex.index()));
        for (new, vertex) in all.enumerate() {
            let state = old
                .get_mut(self.slots[vertex] as usize)
                .and_then(Option::take);
            self.slots[new] = state
                .as_ref()
                .map_or(UNLOADED, |_| narrow(self.states.len()));
            self.states.extend(state);
            self.verdicts[new] = self.verdicts[vertex];
            if let Some(own) = vertex
                .checked_sub(self.given_count)
                .filter(|_| !self.reals.is_empty())
            {
                self.reals.copy_within(
                    own * self.width..(own + 1) * self.width,
                    (new - self.given_count) * self.width,
                );
            }
        }
        self.slots.truncate(self.given_count + kept.len());
        self.verdicts.truncate(self.slots.len());
        self.reals.truncate(kept.len() * self.width);
        if !self.in_doubt.is_empty() {
            self.doubt_verdicts();
        }
        let vertices = (0..self.len()).map(VertexId::at);
        self.judged = vertices
            .filter(|&vertex| self.verdict(vertex) != Verdict::Unknown)
            .collect();
        if std::mem::take(&mut self.is_lent) {
            self.retired = old.into_iter().flatten().collect();
        }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn given_count(&self) -> usize {
        self.given_count
    }

    /// Adds a state that is known to be valid. An error changes nothing.
    pub fn add(&mut self, state: S::State) -> Result<VertexId> {
        if self.properties.metric.is_some() || self.properties.straight {
            let start = self.reals.len();
            self.space
                .write_reals(&state, &mut self.reals)
                .inspect_err(|_| self.reals.truncate(start))?;
            self.width = self.reals.len() - start;
        }
        let vertex = VertexId::at(self.len());
        self.slots.push(narrow(self.states.len()));
        self.states.push(state);
        self.verdicts.push(Verdict::Unknown);
        self.judge(vertex, true);
        Ok(vertex)
    }

    /// The reals of a given vertex, or of any under a native metric or with straight motions.
    #[inline]
    pub fn reals(&self, vertex: VertexId) -> &[f64] {
        match &self.given {
            Some(given) if vertex.index() < self.given_count => given.state(vertex),
            _ => &self.reals[(vertex.index() - self.given_count) * self.width..][..self.width],
        }
    }

    /// Makes sure that a vertex has a state.
    #[inline]
    pub fn load(&mut self, vertex: VertexId) -> Result<&S::State> {
        if self.slots[vertex.index()] == UNLOADED {
            self.states.push(match self.whole.get(vertex.index()) {
                Some(whole) => self.space.duplicate(whole)?,
                None => self.space.read_reals(self.reals(vertex))?,
            });
            self.slots[vertex.index()] = narrow(self.states.len() - 1);
        }
        Ok(&self.states[self.slots[vertex.index()] as usize])
    }

    /// The space, to check with, and the states of two vertices.
    #[inline]
    pub fn pair(&mut self, from: VertexId, to: VertexId) -> Result<(&mut S, &S::State, &S::State)> {
        self.load(from)?;
        self.load(to)?;
        let [from, to] = [from, to].map(|vertex| &self.states[self.slots[vertex.index()] as usize]);
        Ok((&mut self.space, from, to))
    }

    /// The space, to check with, and the states of the vertices that have one.
    pub fn lend(&mut self) -> (&mut S, States<'_, S::State>) {
        let states = States {
            states: &self.states,
            slots: &self.slots,
        };
        (&mut self.space, states)
    }

    /// Lends a vertex's state, without keeping one that had to be made.
    #[inline]
    pub fn with_state<T>(
        &self,
        vertex: VertexId,
        work: impl FnOnce(&S::State) -> Result<T>,
    ) -> Result<T> {
        let loaded = self.states.get(self.slots[vertex.index()] as usize);
        match loaded.or_else(|| self.whole.get(vertex.index())) {
            Some(state) => work(state),
            None => work(&self.space.read_reals(self.reals(vertex))?),
        }
    }

    #[inline]
    pub fn with_states<T>(
        &self,
        (from, to): (VertexId, VertexId),
        work: impl FnOnce(&S::State, &S::State) -> Result<T>,
    ) -> Result<T> {
        self.with_state(from, |from| self.with_state(to, |to| work(from, to)))
    }

    #[inline]
    pub fn distance(&self, from: VertexId, to: VertexId) -> Result<f64> {
        match self.properties.metric {
            Some(metric) => Ok(metric.distance(self.reals(from), self.reals(to))),
            None => self.with_states((from, to), |from, to| self.space.distance(from, to)),
        }
    }

    #[inline]
    pub fn verdict(&self, vertex: VertexId) -> Verdict {
        self.verdicts[vertex.index()]
    }

    /// The vertices that have a verdict.
    pub fn judged(&self) -> &[VertexId] {
        &self.judged
    }

    pub fn judge(&mut self, vertex: VertexId, free: bool) {
        let verdict = if free {
            Verdict::Free
        } else {
            Verdict::Blocked
        };
        if std::mem::replace(&mut self.verdicts[vertex.index()], verdict) == Verdict::Unknown {
            self.judged.push(vertex);
        }
    }

    /// Whether a vertex is free. It is checked once.
    #[inline]
    pub fn is_free(&mut self, vertex: VertexId) -> Result<bool> {
        if self.verdict(vertex) == Verdict::Unknown {
            let (space, state, _) = self.pair(vertex, vertex)?;
            let free = space.is_still_valid(state)?;
            self.judge(vertex, free);
        }
        Ok(self.verdict(vertex) == Verdict::Free)
    }

    /// Keeps the verdicts for the search, but has [`Self::confirm`] check each again.
    pub fn doubt_verdicts(&mut self) {
        self.in_doubt.clear();
        self.in_doubt.resize(self.len(), true);
    }

    /// Whether a vertex that has been found free still is.
    pub fn confirm(&mut self, vertex: VertexId) -> Result<bool> {
        if self.in_doubt.get(vertex.index()) == Some(&true) {
            let (space, state, _) = self.pair(vertex, vertex)?;
            self.in_doubt[vertex.index()] = !space.is_still_valid(state)?;
        }
        Ok(self.in_doubt.get(vertex.index()) != Some(&true))
    }

    pub fn forget_verdicts(&mut self) {
        self.in_doubt.clear();
        for vertex in self.judged.drain(..) {
            self.verdicts[vertex.index()] = Verdict::Unknown;
        }
    }
}
