//! Shapes made ready for queries, and the exact queries, in double precision.

pub(super) mod bvh;
mod closed;
pub(super) mod convex;
pub(super) mod cover;
pub(super) mod distance;
pub(super) mod facet;
pub(super) mod gjk;
pub(super) mod oriented;
pub(super) mod solid;
