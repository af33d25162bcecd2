//! The planner's graph as flat lists, for OMPL's `PlannerData` and for pictures.

use super::ffi::{Motion, Snapshot, Vertex};
use super::space::Core;
use crate::Result;
use crate::graph::VertexId;
use crate::search::Verdict;

/// Every vertex, and every edge in each of its directions.
pub fn graph(core: &mut Core) -> Result<Snapshot> {
    // A start or a goal that lies on an older vertex is shown as that vertex, so that a roadmap
    // does not gain a copy of it each time that it is exported and imported.
    let graph = core.lazy_graph().graph();
    let mut shown_as: Vec<_> = (0..graph.vertex_count()).map(VertexId::at).collect();
    for end in core.starts().chain(core.goals()) {
        let twins = graph
            .neighbours(end)
            .filter(|(_, arc)| graph.edge_at(arc.edge()).weight == 0.0);
        shown_as[end.index()] = twins.map(|(twin, _)| twin).fold(end, VertexId::min);
    }

    let mut vertices = Vec::with_capacity(shown_as.len());
    for &vertex in &shown_as {
        let valid = core.vertex_verdict(vertex) == Verdict::Free;
        vertices.push(Vertex {
            state: core.state(vertex)?.address(),
            valid,
            start: false,
            goal: false,
        });
    }
    core.starts()
        .for_each(|end| vertices[shown_as[end.index()].index()].start = true);
    core.goals()
        .for_each(|end| vertices[shown_as[end.index()].index()].goal = true);

    let mut motions = Vec::new();
    for (id, edge) in core.lazy_graph().graph().edges() {
        let [from, to] = [edge.from, edge.to].map(|end| vertices[end.index()].state);
        // Nor does it gain the edges that joined such a copy to the older vertices.
        let newer = edge.from.max(edge.to);
        if shown_as[newer.index()] != newer {
            continue;
        }
        let ways = [
            (from, to, id.forward()),
            (to, from, id.forward().reversed()),
        ];
        motions.extend(
            ways.into_iter()
                .take(if edge.directed { 1 } else { 2 })
                .map(|(from, to, arc)| Motion {
                    from,
                    to,
                    length: edge.weight,
                    free: core.lazy_graph().verdict(arc) == Verdict::Free,
                }),
        );
    }
    Ok(Snapshot { vertices, motions })
}

/// The edges that have been evaluated, each in the direction that it was.
pub fn evaluated(core: &mut Core) -> Result<Vec<Motion>> {
    let arcs = core.lazy_graph().evaluated().to_vec();
    let motions = arcs.into_iter().map(|arc| {
        let edge = core.lazy_graph().graph().edge_at(arc.edge());
        let (from, to) = if arc.is_forward() {
            (edge.from, edge.to)
        } else {
            (edge.to, edge.from)
        };
        Ok(Motion {
            from: core.state(from)?.address(),
            to: core.state(to)?.address(),
            length: edge.weight,
            free: core.lazy_graph().verdict(arc) == Verdict::Free,
        })
    });
    motions.collect()
}
