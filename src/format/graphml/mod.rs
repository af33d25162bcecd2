//! Roadmaps as GraphML, with their priors and counts.
//!
//! ```
//! use gls::format::graphml;
//!
//! let mut roadmap = gls::graph::Roadmap::new(2);
//! let (a, b) = (roadmap.add_state(&[0.0, 0.0])?, roadmap.add_state(&[3.0, 4.0])?);
//! roadmap.add_edge(a, b, 5.0)?;
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("roadmap.graphml");
//! graphml::write(&file, &roadmap)?;
//! assert_eq!(graphml::read(&file, None)?.state(b), [3.0, 4.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod scan;
pub(super) mod write;

use std::io::Read;
use std::path::Path;

use super::text::{self, MIB, Stream};
use super::{Error, atomic, xml};
use crate::graph::Roadmap;

/// The version of the fields that gls adds. Every version ever written stays readable.
const VERSION: u32 = 1;
const MAX_BYTES: u64 = 16 * 1024 * MIB;

/// The length of the motion from one state to another, both given as reals.
type Distance<'a> = dyn FnMut(&[f64], &[f64]) -> crate::Result<f64> + 'a;

/// The space that a roadmap is read for.
pub struct Geometry<'a> {
    /// The number of reals that each state must have.
    pub dimension: usize,
    /// Whether distances are the same both ways. If not, an undirected edge that has no length
    /// becomes two directed edges.
    pub symmetric: bool,
    /// Gives the lengths that the file leaves out.
    pub distance: &'a mut Distance<'a>,
}

/// Reads a roadmap. Its vertices are numbered in the order of the file.
///
/// Without a `geometry`, the first state sets the dimension and every edge needs a length.
///
/// # Errors
/// If the file is malformed, cut short or over the limits, or a state, length, prior or count is
/// not acceptable. The error names the line.
pub fn read(file: &Path, geometry: Option<Geometry<'_>>) -> Result<Roadmap, Error> {
    parse(file, text::open(file, MAX_BYTES)?, geometry)
}

pub(crate) fn parse(
    file: &Path,
    bytes: impl Read,
    geometry: Option<Geometry<'_>>,
) -> Result<Roadmap, Error> {
    let mut reader = xml::Reader::new(file, Stream::new(bytes, MAX_BYTES));
    let mut builder = assemble::Builder::new(file, geometry);
    scan::scan(&mut reader, |item| builder.take(item))?;
    builder.finish()
}

/// Saves a roadmap, in one step or not at all.
///
/// # Errors
/// If the file cannot be written. An older file of that name is then as it was.
pub fn write(file: &Path, roadmap: &Roadmap) -> Result<(), Error> {
    atomic::write(file, |out| write::document(out, roadmap))
}

/// The data that gls reads and writes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Version,
    State,
    Length,
    /// The prior as the planner will use it, counts included.
    Prior,
    /// The prior that the user gave, where counts have since changed it.
    GivenPrior,
    Free,
    Blocked,
    /// `first` or `second`: which half of an undirected edge this is, in a directed graph.
    TwoWay,
}

impl Field {
    const ALL: [Self; 8] = [
        Self::Version,
        Self::State,
        Self::Length,
        Self::Prior,
        Self::GivenPrior,
        Self::Free,
        Self::Blocked,
        Self::TwoWay,
    ];

    /// Its `attr.name`, what it is `for`, and its `attr.type`.
    const fn key(self) -> [&'static str; 3] {
        match self {
            Self::Version => ["gls_format_version", "graph", "int"],
            Self::State => ["state", "node", "string"],
            Self::Length => ["length", "edge", "double"],
            Self::Prior => ["prior", "edge", "double"],
            Self::GivenPrior => ["given_prior", "edge", "double"],
            Self::Free => ["free_count", "edge", "long"],
            Self::Blocked => ["blocked_count", "edge", "long"],
            Self::TwoWay => ["two_way", "edge", "string"],
        }
    }

    const fn name(self) -> &'static str {
        self.key()[0]
    }

    const fn owner(self) -> &'static str {
        self.key()[1]
    }
}
