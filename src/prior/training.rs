//! Counting verdicts over training worlds.

use std::ops::Range;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{Counts, parallel};
use crate::error::{Error, require};
use crate::graph::{Edge, EdgeId, Graph};

/// One of several equal parts of a training run, written `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    /// Shard `number` of `of`, counted from 1.
    ///
    /// # Errors
    /// If `number` is 0 or above `of`.
    pub fn new(number: usize, of: usize) -> Result<Self, Error> {
        require!(
            (1..=of).contains(&number),
            "there is no shard {number}/{of}: shards count from 1/N to N/N"
        );
        Ok(Self { number, of })
    }

    /// Whether `world` falls to this shard. Worlds are dealt out in turn.
    #[must_use]
    pub fn contains(self, world: usize) -> bool {
        world % self.of == self.number - 1
    }
}

impl Default for Shard {
    /// The whole run.
    fn default() -> Self {
        Self { number: 1, of: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut parts = text.splitn(2, '/').map(|part| part.trim().parse());
        match (parts.next(), parts.next()) {
            (Some(Ok(number)), Some(Ok(of))) => Self::new(number, of),
            _ => Err(Error::Invalid(format!(
                "`{text}` is no shard; write I/N, such as 2/8"
            ))),
        }
    }
}

/// Counts how often each edge is free. The counts do not depend on the number of threads, and
/// those of all shards add up to exactly those of one run.
///
/// ```
/// use gls::graph::{Edge, Roadmap};
/// use gls::prior::Training;
///
/// let mut roadmap = Roadmap::new(1);
/// let (a, b) = (roadmap.add_state(&[0.0])?, roadmap.add_state(&[2.5])?);
/// let edge = roadmap.add_edge(a, b, 2.5)?;
///
/// // World n has a wall at n.
/// let counts = Training::default().run(roadmap.graph(), 0..9, |world| {
///     let roadmap = &roadmap;
///     let before_wall = move |vertex| roadmap.state(vertex)[0] < world as f64;
///     Ok(move |_, edge: Edge| Ok::<_, gls::Error>(before_wall(edge.from) && before_wall(edge.to)))
/// })?;
/// roadmap.add_counts(&counts)?;
/// assert_eq!(roadmap.prior(edge), Some(6.5 / 10.0));
/// # Ok::<(), gls::Error>(())
/// ```
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Training<'a> {
    /// The part of the worlds to count; by default all.
    pub shard: Shard,
    /// The number of threads; by default 0, for all cores.
    pub threads: usize,
    /// Called after each world, on any thread, with the worlds done and the worlds to do.
    pub progress: Option<&'a (dyn Fn(usize, usize) + Sync)>,
}

impl Training<'_> {
    /// Checks every edge of `graph` once in each of `worlds`. `load` gives a world's test of
    /// whether an edge is free. A thread holds one world at a time.
    ///
    /// # Errors
    /// The error of the earliest world that could not be loaded or checked.
    pub fn run<W, E: Send>(
        &self,
        graph: &Graph,
        worlds: Range<usize>,
        load: impl Fn(usize) -> Result<W, E> + Sync,
    ) -> Result<Counts, E>
    where
        W: FnMut(EdgeId, Edge) -> Result<bool, E>,
    {
        self.count(worlds, |counts, world| {
            let mut is_free = load(world)?;
            for (id, edge) in graph.edges() {
                counts.record(id, is_free(id, edge)?);
            }
            Ok(())
        })
    }

    /// For worlds too dear to check every edge in: `record` counts the verdicts of its choice,
    /// such as those that a search finds.
    ///
    /// # Errors
    /// The error of the earliest world that failed.
    pub fn count<E: Send>(
        &self,
        worlds: Range<usize>,
        record: impl Fn(&mut Counts, usize) -> Result<(), E> + Sync,
    ) -> Result<Counts, E> {
        let worlds: Vec<_> = worlds.filter(|&world| self.shard.contains(world)).collect();
        let done = AtomicUsize::new(0);
        let parts = parallel::fold(&worlds, self.threads, |counts, world| {
            record(counts, world)?;
            if let Some(progress) = self.progress {
                progress(done.fetch_add(1, Relaxed) + 1, worlds.len());
            }
            Ok(())
        })?;
        let mut total = Counts::default();
        for part in &parts {
            total.merge(part);
        }
        Ok(total)
    }
}
