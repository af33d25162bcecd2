//! A prior for an edge that has no history.

use crate::graph::{ArcId, EdgeId, Graph};

/// The guess for an edge as long as its neighbours, when nothing is known of those.
const GUESS: f64 = 0.8;

/// A prior for an edge from its length and from the edges that share an end with it.
///
/// `known` gives a neighbour's prior, or 1 or 0 for its verdict, or `None`. Their mean is taken
/// as the prior of an edge of their mean length, and obstacles as met at a constant rate along
/// an edge. So an edge twice that long gets the square of the mean.
#[must_use]
pub fn from_neighbours(graph: &Graph, edge: EdgeId, known: impl Fn(ArcId) -> Option<f64>) -> f64 {
    let Some(own) = graph.edge(edge) else {
        return GUESS;
    };
    let (mut sum, mut count) = (GUESS, 1.0);
    let (mut lengths, mut edges) = (0.0, 0.0);
    for end in [own.from, own.to] {
        graph.neighbours(end).for_each(|(_, arc)| {
            lengths += graph.weight(arc.edge());
            edges += 1.0;
            if let Some(prior) = known(arc) {
                sum += prior;
                count += 1.0;
            }
        });
    }
    if lengths > 0.0 {
        (sum / count).powf(own.weight * edges / lengths)
    } else {
        sum / count
    }
}
