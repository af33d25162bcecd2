//! Places on a page for vertices that have no x and y.

use anyhow::Result;

use crate::graph::{Graph, VertexId};
use crate::search::graph_distance;

/// Projects the graph's distances onto the line through `ends`, and what remains of them onto a
/// second line, as in Faloutsos and Lin's `FastMap`.
pub(super) fn by_distance(graph: &Graph, ends: [VertexId; 2]) -> Result<Vec<[f64; 2]>> {
    let mut undirected = Graph::with_vertices(graph.vertex_count())?;
    for (_, edge) in graph.edges() {
        undirected.add_edge(edge.from, edge.to, edge.weight)?;
    }
    // Squared distances from a pivot, less their part along the axis found so far.
    let squares = |pivot: usize, found: &[f64]| -> Result<Vec<f64>> {
        let distances = graph_distance(&undirected, &[VertexId::at(pivot)])?.into_iter();
        let rest = distances
            .zip(found)
            .map(|(d, x)| d * d - (x - found[pivot]).powi(2));
        Ok(rest
            .map(|square| if square.is_finite() { square } else { 0.0 })
            .collect())
    };
    let axis = |[from, to]: [usize; 2], found: &[f64]| -> Result<Vec<f64>> {
        let (near, far) = (squares(from, found)?, squares(to, found)?);
        let length = near[to].max(1e-12).sqrt();
        Ok(near
            .iter()
            .zip(far)
            .map(|(near, far)| (near - far) / (2.0 * length))
            .collect())
    };
    let x = axis(ends.map(VertexId::index), &vec![0.0; graph.vertex_count()])?;
    let furthest = |pivot: usize| -> Result<usize> {
        let squares = squares(pivot, &x)?.into_iter().enumerate();
        Ok(squares
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(pivot, |(vertex, _)| vertex))
    };
    let first = furthest(ends[0].index())?;
    let y = axis([first, furthest(first)?], &x)?;
    Ok(x.into_iter().zip(y).map(<[f64; 2]>::from).collect())
}
