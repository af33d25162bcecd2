//! Combines the best stretches of two paths.

use super::route::Route;
use super::run::{Break, Flow, Run};
use super::{Space, polish};
use crate::Result;
use crate::graph::{Edge, Graph, VertexId};
use crate::search::{Evaluator, Heuristic, Outcome, Search, Step, Strategy};

/// Each waypoint is joined to this many of the other path's.
const CROSSINGS: usize = 3;

struct Crossings<'a, 'b, S: Space> {
    run: &'a mut Run<'b, S>,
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
        match polish::is_free(self.run, &[from, to]) {
            Ok(true) => Ok(Outcome::Free),
            // This graph is thrown away, and the search is about to be told to stop.
            Ok(false) | Err(Break::Stopped) => Ok(Outcome::Blocked),
            Err(Break::Failed(error)) => Err(error),
        }
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.run.caller.stopped)
    }
}

/// The cheapest path that follows the two routes and crosses between them where that is free.
pub(super) fn splice<S: Space>(
    run: &mut Run<S>,
    routes: [&Route<S::State>; 2],
) -> Flow<Option<Route<S::State>>> {
    let states: Vec<&S::State> = routes.iter().flat_map(|route| &route.states).collect();
    let spans = [
        0..routes[0].states.len(),
        routes[0].states.len()..states.len(),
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
    for (route, span) in routes.iter().zip(&spans) {
        add(&mut graph, source, span.start, route.end_costs[0])?;
        add(&mut graph, span.end - 1, sink, route.end_costs[1])?;
        for (from, &cost) in span.clone().zip(&route.costs) {
            add(&mut graph, from, from + 1, cost)?;
        }
    }
    let first_crossing = graph.edge_count();
    for from in 0..states.len() {
        run.poll()?;
        let others = spans[usize::from(spans[0].contains(&from))].clone();
        let distances =
            others.map(|to| Ok((run.vertices.space.distance(states[from], states[to])?, to)));
        let mut nearest = distances.collect::<Result<Vec<_>>>()?;
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, to) in nearest.iter().take(CROSSINGS) {
            add(
                &mut graph,
                from,
                to,
                run.motion_cost(states[from], states[to])?,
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
        run,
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
    Ok(Some(Route {
        states: inner
            .iter()
            .map(|vertex| run.vertices.space.duplicate(states[vertex.index()]))
            .collect::<Result<_>>()?,
        costs: costs[1..costs.len() - 1].to_vec(),
        end_costs: [costs[0], costs[costs.len() - 1]],
    }))
}
