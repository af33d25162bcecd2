//! The paper's formula for delta.

use crate::graph::Roadmap;

/// The delta that minimises the paper's upper bound on planning time, from the roadmap's largest
/// branching factor and largest prior, when an evaluation costs `ratio` rewires.
///
/// `None` if no edge has a prior. The result tends to 1 as the largest prior does, so one edge
/// that is always free makes it useless; [`tune`](super::tune) has no such weakness.
#[must_use]
pub fn closed_form_delta(roadmap: &Roadmap, ratio: f64) -> Option<f64> {
    let graph = roadmap.graph();
    let mut branches = vec![0_u32; graph.vertex_count()];
    for (_, edge) in graph.edges() {
        branches[edge.from.index()] += 1;
        branches[edge.to.index()] += u32::from(!edge.directed);
    }
    let branching = f64::from(branches.into_iter().max()?);
    let largest = graph
        .edges()
        .filter_map(|(id, _)| roadmap.prior(id))
        .reduce(f64::max)?;
    let eta = ratio / branching * -largest.ln() + 2.0;
    // The smaller root of delta^2 - eta delta + 1, in the form that does not cancel.
    Some(2.0 / (eta + (eta * eta - 4.0).sqrt()))
}
