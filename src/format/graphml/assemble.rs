//! The meaning of GraphML: from nodes and edges to a roadmap.

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use super::scan::{Item, Kind};
use super::{Field, Geometry};
use crate::format::text::{self, quote};
use crate::format::{Error, MAX_EDGES, MAX_VERTICES, has_room};
use crate::graph::{Edge, Roadmap, VertexId};
use crate::prior::{Count, Counts};

/// The most reals in all states together. A key's default can give a long state to many nodes.
const MAX_REALS: usize = 1 << 27;

/// Which half of an undirected edge a directed one is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Half {
    First,
    Second,
}

/// An edge's data, parsed.
#[derive(Clone, Copy)]
struct Data {
    line: usize,
    directed: bool,
    half: Option<Half>,
    length: Option<f64>,
    given: Option<f64>,
    count: Count,
}

pub struct Builder<'a, 'b> {
    file: &'a Path,
    geometry: Option<Geometry<'b>>,
    roadmap: Roadmap,
    counts: Counts,
    vertices: HashMap<Box<str>, VertexId>,
    /// Edges that came before one of their nodes, and all edges after those.
    waiting: Vec<([Box<str>; 2], Data)>,
    /// Hashes of the first halves less those of the second: 0 if they pair up.
    unpaired: u64,
    hasher: RandomState,
    /// Roughly the bytes that the nodes and edges so far take.
    held: usize,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(file: &'a Path, geometry: Option<Geometry<'b>>) -> Self {
        Self {
            file,
            roadmap: Roadmap::new(geometry.as_ref().map_or(0, |geometry| geometry.dimension)),
            geometry,
            counts: Counts::default(),
            vertices: HashMap::new(),
            waiting: Vec::new(),
            unpaired: 0,
            hasher: RandomState::new(),
            held: 0,
        }
    }

    pub fn take(&mut self, item: &Item) -> Result<(), Error> {
        self.check_memory(item)?;
        let Kind::Edge { directed } = item.kind else {
            return self.node(item);
        };
        let data = self.data(item, directed)?;
        let ids = item.ids.each_ref().map(String::as_str);
        if self.roadmap.graph().edge_count() + self.waiting.len() >= MAX_EDGES {
            let cause = format_args!("there are more than {MAX_EDGES} edges");
            return Err(Error::at(self.file, item.line, cause));
        }
        match ids.map(|id| self.vertices.get(id).copied()) {
            [Some(from), Some(to)] if self.waiting.is_empty() => self
                .edge(from, to, data)
                .map_err(|cause| self.edge_error(ids, item.line, cause)),
            _ => {
                self.waiting.push((ids.map(Box::from), data));
                Ok(())
            }
        }
    }

    pub fn finish(mut self) -> Result<Roadmap, Error> {
        for ([from, to], data) in std::mem::take(&mut self.waiting) {
            let find = |id: &str| {
                let vertex = self.vertices.get(id).copied();
                vertex.ok_or_else(|| format!("there is no node {}", quote(id)))
            };
            let ends = find(&from).and_then(|from| Ok((from, find(&to)?)));
            ends.and_then(|(from, to)| self.edge(from, to, data).map_err(|e| e.to_string()))
                .map_err(|cause| self.edge_error([&from, &to], data.line, cause))?;
        }
        if self.unpaired != 0 {
            let cause = "the edges marked two_way do not pair up; remove that mark from all edges";
            return Err(Error::new(self.file, cause));
        }
        drop(self.vertices);
        self.roadmap.shrink_to_fit();
        let added = self.roadmap.add_counts(&self.counts);
        added.map_err(|cause| Error::new(self.file, cause))?;
        Ok(self.roadmap)
    }

    /// Each time the roadmap has grown by a step, makes sure that its arrays can double.
    fn check_memory(&mut self, item: &Item) -> Result<(), Error> {
        const STEP: usize = 1 << 20;
        const ITEM: usize = 64;
        let ids = item.ids[0].len() + item.ids[1].len();
        let before = self.held;
        self.held += match item.kind {
            Kind::Node => ITEM + ids + size_of::<f64>() * self.roadmap.dimension(),
            Kind::Edge { .. } if self.waiting.is_empty() => ITEM,
            Kind::Edge { .. } => 2 * ITEM + ids,
        };
        if self.held / STEP > before / STEP && !has_room(self.held + 2 * STEP) {
            let cause = "the roadmap is too large for the memory at hand";
            return Err(Error::at(self.file, item.line, cause));
        }
        Ok(())
    }

    fn node(&mut self, item: &Item) -> Result<(), Error> {
        let id = item.ids[0].as_str();
        let (state, line) = item.get(Field::State).unwrap_or(("", item.line));
        let fail = |cause: &dyn Display| {
            Error::at(self.file, line, format_args!("node {}: {cause}", quote(id)))
        };
        let state = if item.is_from_ompl && state.contains(',') {
            state.split(',').map(text::number).collect()
        } else {
            text::numbers(state)
        };
        let state = state.map_err(|cause| fail(&cause))?;
        if self.geometry.is_none() && self.vertices.is_empty() {
            self.roadmap = Roadmap::new(state.len());
        }
        if state.is_empty() && self.roadmap.dimension() > 0 {
            return Err(fail(&"it has no data whose key has attr.name=\"state\""));
        }
        let most = MAX_VERTICES.min(MAX_REALS / state.len().max(1));
        if self.vertices.len() >= most {
            return Err(fail(&format_args!("there are more than {most} nodes")));
        }
        let vertex = self
            .roadmap
            .add_state(&state)
            .map_err(|cause| fail(&cause))?;
        match self.vertices.insert(id.into(), vertex) {
            Some(_) => Err(fail(&"an earlier node has the same id")),
            None => Ok(()),
        }
    }

    fn data(&self, item: &Item, directed: bool) -> Result<Data, Error> {
        let count = Count {
            free: self.field(item, Field::Free, text::whole)?.unwrap_or(0),
            blocked: self.field(item, Field::Blocked, text::whole)?.unwrap_or(0),
        };
        let given = self.field(item, Field::GivenPrior, probability)?;
        // A `prior` that follows from the counts says nothing new. Any other is the user's.
        let follows = |prior: f64| {
            count
                .prior(given)
                .is_some_and(|own| (own - prior).abs() < 1e-6)
        };
        let prior = self.field(item, Field::Prior, probability)?;
        // OMPL writes a weight of 1 for an edge that was given none.
        let is_unset = |length: &f64| {
            item.is_from_ompl && self.geometry.is_some() && (length - 1.0).abs() == 0.0
        };
        Ok(Data {
            line: item.line,
            directed,
            half: self.field(item, Field::TwoWay, half)?.filter(|_| directed),
            length: self
                .field(item, Field::Length, length)?
                .filter(|it| !is_unset(it)),
            given: prior.filter(|&prior| !follows(prior)).or(given),
            count,
        })
    }

    fn field<T>(
        &self,
        item: &Item,
        field: Field,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Error> {
        let parse = |(word, line)| {
            parse(word).map_err(|cause| {
                let ids = item.ids.each_ref().map(String::as_str);
                self.edge_error(ids, line, format_args!("the {} {cause}", field.name()))
            })
        };
        item.get(field).map(parse).transpose()
    }

    fn edge_error(&self, ids: [&str; 2], line: usize, cause: impl Display) -> Error {
        let [from, to] = ids.map(quote);
        Error::at(
            self.file,
            line,
            format_args!("edge from {from} to {to}: {cause}"),
        )
    }

    fn edge(&mut self, from: VertexId, to: VertexId, mut data: Data) -> crate::Result<()> {
        let hash = |ends| self.hasher.hash_one((ends, data.length.map(f64::to_bits)));
        match data.half {
            Some(Half::First) => {
                self.unpaired = self.unpaired.wrapping_add(hash((from, to)));
                data.directed = false;
            }
            Some(Half::Second) => {
                self.unpaired = self.unpaired.wrapping_sub(hash((to, from)));
                return Ok(());
            }
            None => {}
        }
        let asymmetric = self.geometry.as_ref().is_some_and(|space| !space.symmetric);
        if asymmetric && !data.directed && data.length.is_none() {
            data.directed = true;
            self.insert(from, to, data)?;
            return self.insert(to, from, data);
        }
        self.insert(from, to, data)
    }

    fn insert(&mut self, from: VertexId, to: VertexId, data: Data) -> crate::Result<()> {
        let weight = match (data.length, &mut self.geometry) {
            (Some(length), _) => length,
            (None, Some(space)) => {
                (space.distance)(self.roadmap.state(from), self.roadmap.state(to))?
            }
            (None, None) => return Err(crate::Error::Invalid("it has no length".into())),
        };
        let directed = data.directed;
        let edge = self.roadmap.insert_unlisted(Edge {
            from,
            to,
            weight,
            directed,
        })?;
        self.counts.add(edge, data.count);
        data.given
            .map_or(Ok(()), |prior| self.roadmap.set_prior(edge, prior))
    }
}

fn length(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        ..0.0 => Err(format!("{} is negative", quote(word))),
        length => Ok(length),
    }
}

fn probability(word: &str) -> Result<f64, String> {
    match text::number(word)? {
        prior @ 0.0..=1.0 => Ok(prior),
        _ => Err(format!("{} is not between 0 and 1", quote(word))),
    }
}

fn half(word: &str) -> Result<Half, String> {
    match word {
        "first" => Ok(Half::First),
        "second" => Ok(Half::Second),
        _ => Err(format!("{} is not first or second", quote(word))),
    }
}
