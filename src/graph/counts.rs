//! Verdicts counted over many worlds.

use super::EdgeId;

/// How often one edge was found free, and how often blocked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    /// Worlds in which it was free.
    pub free: u32,
    /// Worlds in which it was blocked.
    pub blocked: u32,
}

impl Count {
    /// The smoothed share of worlds in which the edge was free. `guess` weighs as much as one
    /// world, and is one half if absent. `None` if there is neither a verdict nor a guess.
    #[must_use]
    pub fn prior(self, guess: Option<f64>) -> Option<f64> {
        let worlds = f64::from(self.free) + f64::from(self.blocked);
        (worlds > 0.0 || guess.is_some())
            .then(|| (f64::from(self.free) + guess.unwrap_or(0.5)) / (worlds + 1.0))
    }

    /// The sum of two counts.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        Self {
            free: self.free.saturating_add(other.free),
            blocked: self.blocked.saturating_add(other.blocked),
        }
    }
}

/// A [`Count`] for every edge of a roadmap. Being integers, counts merge exactly, in any order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Ends at the last edge that has a verdict, so that equal counts compare equal.
    edges: Vec<Count>,
}

impl Counts {
    /// The count of one edge.
    #[must_use]
    pub fn get(&self, edge: EdgeId) -> Count {
        self.edges.get(edge.index()).copied().unwrap_or_default()
    }

    /// Counts one verdict.
    pub fn record(&mut self, edge: EdgeId, free: bool) {
        self.add(
            edge,
            Count {
                free: u32::from(free),
                blocked: u32::from(!free),
            },
        );
    }

    /// Adds to the count of one edge.
    pub fn add(&mut self, edge: EdgeId, count: Count) {
        if count == Count::default() {
            return;
        }
        if self.edges.len() <= edge.index() {
            self.edges.resize(edge.index() + 1, Count::default());
        }
        self.edges[edge.index()] = self.edges[edge.index()].plus(count);
    }

    /// Adds all of `other`.
    pub fn merge(&mut self, other: &Self) {
        for (index, &count) in other.edges.iter().enumerate().rev() {
            self.add(EdgeId::at(index), count);
        }
    }

    /// Whether no verdict has been counted.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Keeps the counts of the first edges only.
    pub(crate) fn truncate(&mut self, edges: usize) {
        self.edges.truncate(edges);
        while self
            .edges
            .pop_if(|count| *count == Count::default())
            .is_some()
        {}
    }

    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }
}
