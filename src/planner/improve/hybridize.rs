//! Path hybridisation (Raveh, Enosh and Halperin, 2011): the best stretches of two paths, combined.

use crate::Result;
use crate::graph::{Edge, Graph, VertexId};
use crate::planner::path::{Path, is_free};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::search::{Evaluator, Heuristic, Outcome, Search, Step, Strategy};
use crate::space::Space;

/// Each waypoint is joined to this many of the other path's.
const CROSSINGS: usize = 3;

struct Crossings<'a, 'b, S: Space> {
    space: &'a mut S,
    query: &'a mut ActiveQuery<'b, S::State>,
    states: &'a [&'a S::State],
    /// Edges before this one are known to be free.
    first_crossing: usize,
}

impl<S: Space> Evaluator for Crossings<'_, '_, S> {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        let chain = [step.from, step.to].map(|vertex| self.states.get(vertex.index()).copied());
        let ([Some(from), Some(to)], true) =
            (chain, step.arc.edge().index() >= self.first_crossing)
        else {
            return Ok(Outcome::Free);
        };
        match is_free(self.space, self.query, &[from, to]) {
            Ok(true) => Ok(Outcome::Free),
            // This graph is thrown away, and the search is about to be told to stop.
            Ok(false) | Err(Break::Stopped) => Ok(Outcome::Blocked),
            Err(Break::Failed(error)) => Err(error),
        }
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.query.stopped)
    }
}

/// The cheapest path that follows the two paths and crosses between them where that is free.
pub fn hybridize<S: Space>(
    space: &mut S,
    query: &mut ActiveQuery<S::State>,
    paths: [&Path<S::State>; 2],
) -> Flow<Option<Path<S::State>>> {
    let states: Vec<&S::State> = paths.iter().flat_map(|path| &path.states).collect();
    let spans = [
        0..paths[0].states.len(),
        paths[0].states.len()..states.len(),
    ];
    let (source, sink) = (states.len(), states.len() + 1);
    let mut graph = Graph::with_vertices(states.len() + 2)?;
    let add = |graph: &mut Graph, from, to, weight: f64| {
        let edge = Edge {
            from: VertexId::at(from),
            to: VertexId::at(to),
            weight,
            directed: true,
        };
        weight.is_finite().then(|| graph.insert(edge)).transpose()
    };
    for (path, span) in paths.iter().zip(&spans) {
        add(&mut graph, source, span.start, path.end_costs[0])?;
        add(&mut graph, span.end - 1, sink, path.end_costs[1])?;
        for (from, &cost) in span.clone().zip(&path.costs) {
            add(&mut graph, from, from + 1, cost)?;
        }
    }
    let first_crossing = graph.edge_count();
    for from in 0..states.len() {
        query.poll()?;
        let others = spans[usize::from(spans[0].contains(&from))].clone();
        let distances = others.map(|to| Ok((space.distance(states[from], states[to])?, to)));
        let mut nearest = distances.collect::<Result<Vec<_>>>()?;
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, to) in nearest.iter().take(CROSSINGS) {
            add(
                &mut graph,
                from,
                to,
                query.motion_cost(space, states[from], states[to])?,
            )?;
        }
    }

    let mut search = Search::new(graph.into(), Strategy::lazy_sp());
    search.set_query(
        &[VertexId::at(source)],
        &[VertexId::at(sink)],
        &Heuristic::GraphDistance,
    )?;
    search.run(&mut Crossings {
        space,
        query,
        states: &states,
        first_crossing,
    })?;
    let Some(path) = search.path().filter(|path| path.vertices.len() > 3) else {
        return Ok(None);
    };
    let costs: Vec<f64> = path
        .arcs
        .iter()
        .map(|arc| search.lazy_graph().graph().weight(arc.edge()))
        .collect();
    let inner = &path.vertices[1..path.vertices.len() - 1];
    Ok(Some(Path {
        states: inner
            .iter()
            .map(|vertex| space.duplicate(states[vertex.index()]))
            .collect::<Result<_>>()?,
        costs: costs[1..costs.len() - 1].to_vec(),
        end_costs: [costs[0], costs[costs.len() - 1]],
    }))
}
