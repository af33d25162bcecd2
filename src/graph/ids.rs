//! Indices of vertices, edges and arcs.

/// A vertex. Vertices are numbered from 0 in the order they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub u32);

/// An edge. Edges are numbered from 0 in the order they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EdgeId(pub u32);

/// An edge together with a direction of travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArcId(u32);

impl VertexId {
    /// Stands for "no vertex" in flat arrays. No graph is large enough to hold it.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The id as an array index.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(narrow(index))
    }
}

impl EdgeId {
    /// The id as an array index.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The arc that runs from the edge's `from` to its `to`.
    #[must_use]
    pub const fn forward(self) -> ArcId {
        ArcId(self.0 << 1)
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(narrow(index))
    }
}

impl ArcId {
    /// An array index: twice the edge's, plus one against the edge's direction.
    #[must_use]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The edge travelled.
    #[must_use]
    pub const fn edge(self) -> EdgeId {
        EdgeId(self.0 >> 1)
    }

    /// The same edge, travelled the other way.
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Whether the arc runs from the edge's `from` to its `to`.
    #[must_use]
    pub const fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }
}

/// Narrows a count that the graph's size limits keep within 32 bits.
pub(crate) fn narrow(count: usize) -> u32 {
    u32::try_from(count).unwrap_or(u32::MAX)
}
