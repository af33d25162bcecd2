//! States found in collision near the path, and the margin that is kept from them.
//!
//! An optimiser that takes whatever passes on a grid learns the grid, and cuts every corner by as
//! much as fits between two checks. So near a known contact the path is also tested pulled a little
//! way towards it. That fails before the path itself touches, whichever way the obstacle faces.

use crate::Result;
use crate::graph::{Neighbours, VertexId};
use crate::planner::path::Motion;
use crate::planner::query::{ActiveQuery, Flow};
use crate::planner::roadmap::{Coordinates, apart};
use crate::space::{Space, probe, share};

/// The most contacts that are kept. The older half goes when there are more.
const MOST: usize = 4096;
/// However coarse the resolution, a step counts as at most this share of the extent.
const LONGEST_STEP: f32 = 0.02;
/// A motion that mostly turns is cut this much more finely than its reach suggests.
const DENSITY: f32 = 1.5;
/// A segment is tested against this many contacts, in this many places.
const NEAREST: usize = 3;
const PROBES: u32 = 8;
/// A contact counts for a segment within this many steps of it, and is kept if none is this near.
const RADIUS: f32 = 1.5;
const SPACING: f32 = 0.5;
/// A state is pulled this many steps towards a contact, and at most this share of the way.
const PULL: f64 = 0.17;
const MOST_PULL: f64 = 0.6;
/// A segment that lacks the margin is itself tested in this many places.
const FINE_PROBES: u32 = 32;

/// Distances here are in the embedding, and measured in steps of the motion check.
pub struct Contacts<State> {
    states: Vec<(State, Vec<f32>)>,
    index: Neighbours,
    step: f32,
    near: Vec<(VertexId, f32)>,
    points: [Vec<f32>; 2],
}

impl<State> Default for Contacts<State> {
    fn default() -> Self {
        Self {
            states: Vec::new(),
            index: Neighbours::default(),
            step: 0.0,
            near: Vec::new(),
            points: Default::default(),
        }
    }
}

/// How close a motion runs to the known contacts.
#[derive(Clone, Copy, PartialEq)]
pub enum Margin {
    /// So many of its pulled states are blocked.
    Hits(u32),
    /// More are than it can afford.
    TooTight,
    /// The motion itself is blocked, at about this fraction.
    Blocked(f64),
}

/// The space, with what is known of where its obstacles are.
pub struct Obstacles<'a, S: Space> {
    pub space: &'a mut S,
    pub coordinates: &'a mut Coordinates<S::State>,
    pub contacts: &'a mut Contacts<S::State>,
    /// Whether the space has a native metric.
    pub is_native: bool,
}

impl<S: Space> Obstacles<'_, S> {
    fn reach(&mut self, from: &S::State, to: &S::State) -> Result<f32> {
        let [a, b] = &mut self.contacts.points;
        self.coordinates.locate(self.space, from, a)?;
        self.coordinates.locate(self.space, to, b)?;
        Ok(apart(a, b))
    }

    /// Learns the length of a step from a motion, and returns into how many it is worth cutting it.
    /// That is fewer than its segments if it mostly turns, and so moves the robot little in each.
    #[expect(
        clippy::cast_possible_truncation,
        clippy::cast_sign_loss,
        reason = "the cast saturates"
    )]
    pub fn measure(&mut self, from: &S::State, to: &S::State, motion: &Motion) -> Result<u32> {
        let (reach, segments) = (self.reach(from, to)?, motion.segments.max(1));
        self.contacts.step = self
            .contacts
            .step
            .max(reach / segments as f32)
            .min(LONGEST_STEP);
        let steps = (DENSITY * reach / self.contacts.step).ceil() as u32;
        // Only a native metric's embedding is true enough for that.
        Ok(if self.is_native {
            steps.clamp(1, segments)
        } else {
            segments
        })
    }

    /// The state so many steps from `state`, in a random direction.
    pub fn displace(&mut self, state: &S::State, steps: f64) -> Result<Option<S::State>> {
        let Some(sample) = self.space.sample()? else {
            return Ok(None);
        };
        let fraction = share(
            steps * f64::from(self.contacts.step),
            self.reach(state, &sample)?.into(),
        );
        self.space.interpolate(state, &sample, fraction).map(Some)
    }

    /// Keeps a state that is in collision, unless another is known close by.
    pub fn add(&mut self, state: S::State) -> Result<()> {
        let Contacts {
            states,
            index,
            step,
            points: [point, _],
            ..
        } = &mut *self.contacts;
        self.coordinates.locate(self.space, &state, point)?;
        if index
            .nearest(point, |_| true)
            .is_some_and(|near| near.1 < SPACING * *step)
        {
            return Ok(());
        }
        if states.len() == MOST {
            states.drain(..MOST / 2);
            index.clear();
            for (id, (_, point)) in states.iter().enumerate() {
                index.insert(VertexId::at(id), point);
            }
        }
        index.insert(VertexId::at(states.len()), point);
        states.push((state, point.clone()));
        Ok(())
    }

    /// Tests a motion's margin, until more than `most` of its pulled states are blocked.
    pub fn margin(
        &mut self,
        query: &mut ActiveQuery<S::State>,
        (from, to): (&S::State, &S::State),
        motion: &Motion,
        most: f64,
    ) -> Flow<Margin> {
        let count = self.measure(from, to, motion)?;
        let (segments, mut hits) = (f64::from(count), 0);
        for segment in (0..count).map(f64::from) {
            let at = move |index: u32, count: u32| {
                (segment + (f64::from(index) + 0.5) / f64::from(count)) / segments
            };
            if !self.find_near(&self.space.interpolate(from, to, at(0, 1))?)? {
                continue;
            }
            query.poll()?;
            let before = hits;
            for index in 0..PROBES {
                let state = self.space.interpolate(from, to, at(index, PROBES))?;
                hits += u32::from(!self.is_free_pulled(query, &state, index as usize)?);
                if f64::from(hits) > most {
                    return Ok(Margin::TooTight);
                }
            }
            if hits > before {
                let count = FINE_PROBES;
                let fractions = (0..count).map(|index| at(index, count));
                let batch = query.properties.batch;
                let found =
                    query.check(|| probe::test(self.space, (from, to), fractions, batch))?;
                query.work += u64::from(found.checks);
                if !found.free {
                    return Ok(Margin::Blocked(found.hit.unwrap_or(at(0, 1))));
                }
            }
        }
        Ok(Margin::Hits(hits))
    }

    /// Lists the contacts that are near a state, and says whether there are any.
    fn find_near(&mut self, state: &S::State) -> Result<bool> {
        let Contacts {
            index,
            step,
            near,
            points: [point, _],
            ..
        } = &mut *self.contacts;
        self.coordinates.locate(self.space, state, point)?;
        index.k_nearest(point, NEAREST, |_| true, near);
        near.retain(|near| near.1.sqrt() <= RADIUS * *step);
        Ok(!near.is_empty())
    }

    /// Whether a state is free when it is pulled towards one of the listed contacts.
    fn is_free_pulled(
        &mut self,
        query: &mut ActiveQuery<S::State>,
        state: &S::State,
        turn: usize,
    ) -> Result<bool> {
        let Contacts {
            states,
            near,
            step,
            points: [point, _],
            ..
        } = &mut *self.contacts;
        let (contact, its_point) = &states[near[turn % near.len()].0.index()];
        let length = if self.is_native {
            self.coordinates.locate(self.space, state, point)?;
            apart(point, its_point).into()
        } else {
            // The way there may be far longer than it looks, as a car's is.
            self.space.distance(state, contact)? / self.coordinates.extent
        };
        let pull = share(PULL * f64::from(*step), length).min(MOST_PULL);
        Ok(pull == 0.0 || query.check(|| self.space.is_valid_between(state, contact, pull))?)
    }
}
