//! Writing GraphML that NetworkX, Boost and igraph read.

use std::fmt::Debug;
use std::io::{Result, Write};

use super::{Field, VERSION};
use crate::graph::{Edge, Roadmap, VertexId, single};
use crate::prior::Count;

/// Writes the whole file. Numbers take the fewest digits that read back exactly.
pub fn document(out: &mut impl Write, roadmap: &Roadmap) -> Result<()> {
    let graph = roadmap.graph();
    // A copy, so that planners that share the roadmap do not wait for the disk.
    let counts = roadmap.counts().clone();
    // NetworkX and Boost refuse a graph with edges of both kinds.
    let directed = graph.edges().any(|(_, edge)| edge.directed);
    let used = |field: &Field| match field {
        Field::Version | Field::Length => true,
        Field::State => roadmap.dimension() > 0,
        Field::Prior => graph
            .edges()
            .any(|(id, _)| counts.get(id).prior(roadmap.given_prior(id)).is_some()),
        Field::GivenPrior => {
            !counts.is_empty()
                && graph
                    .edges()
                    .any(|(id, _)| roadmap.given_prior(id).is_some())
        }
        Field::Free | Field::Blocked => !counts.is_empty(),
        Field::TwoWay => directed && graph.edges().any(|(_, edge)| !edge.directed),
    };

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    for [name, owner, kind] in Field::ALL.into_iter().filter(used).map(Field::key) {
        writeln!(
            out,
            r#"<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#
        )?;
    }
    let default = if directed { "directed" } else { "undirected" };
    writeln!(out, r#"<graph edgedefault="{default}">"#)?;
    data(out, Field::Version, VERSION)?;
    writeln!(out)?;
    for vertex in (0..graph.vertex_count()).map(VertexId::at) {
        node(out, vertex, roadmap.state(vertex))?;
    }
    for (id, first) in graph.edges() {
        let (given, count) = (roadmap.given_prior(id), counts.get(id));
        if first.directed == directed {
            edge(out, first, given, count, None)?;
        } else {
            let (from, to) = (first.to, first.from);
            edge(out, first, given, count, Some("first"))?;
            edge(
                out,
                Edge { from, to, ..first },
                given,
                count,
                Some("second"),
            )?;
        }
    }
    writeln!(out, "</graph>\n</graphml>")
}

fn node(out: &mut impl Write, vertex: VertexId, state: &[f64]) -> Result<()> {
    write!(out, r#"<node id="{}">"#, vertex.0)?;
    if let [first, rest @ ..] = state {
        write!(out, r#"<data key="{}">{first:?}"#, Field::State.name())?;
        rest.iter().try_for_each(|real| write!(out, " {real:?}"))?;
        write!(out, "</data>")?;
    }
    writeln!(out, "</node>")
}

fn edge(
    out: &mut impl Write,
    edge: Edge,
    given: Option<f64>,
    count: Count,
    half: Option<&str>,
) -> Result<()> {
    write!(
        out,
        r#"<edge source="{}" target="{}">"#,
        edge.from.0, edge.to.0
    )?;
    data(out, Field::Length, edge.weight)?;
    if let Some(prior) = count.prior(given) {
        data(out, Field::Prior, single(prior))?;
    }
    if count != Count::default() {
        if let Some(given) = given {
            data(out, Field::GivenPrior, single(given))?;
        }
        data(out, Field::Free, count.free)?;
        data(out, Field::Blocked, count.blocked)?;
    }
    if let Some(half) = half {
        data(out, Field::TwoWay, format_args!("{half}"))?;
    }
    writeln!(out, "</edge>")
}

/// `Debug`, unlike `Display`, gives a very small or large number an exponent.
fn data(out: &mut impl Write, field: Field, value: impl Debug) -> Result<()> {
    write!(out, r#"<data key="{}">{value:?}</data>"#, field.name())
}
