//! Path hybridisation (Raveh, Enosh and Halperin, 2011): the best stretches of two paths, combined.

use super::contacts::{Margin, Obstacles};
use super::shortcut::keeps_margin;
use crate::Result;
use crate::graph::{Edge, Graph, VertexId};
use crate::planner::path::{Motion, Path, obstruction};
use crate::planner::query::{ActiveQuery, Break, Flow};
use crate::search::{Evaluator, Heuristic, Outcome, Search, Step, Strategy};
use crate::space::Space;

/// Each waypoint is joined to this many of the other path's.
const CROSSINGS: usize = 3;

struct Crossings<'a, 'b, 'c, S: Space> {
    obstacles: &'a mut Obstacles<'c, S>,
    query: &'a mut ActiveQuery<'b, S::State>,
    states: &'a [&'a S::State],
    /// One for each edge between two states.
    motions: &'a [Motion],
    /// Edges before this one are known to be free.
    first_crossing: usize,
}

impl<S: Space> Evaluator for Crossings<'_, '_, '_, S> {
    fn evaluate(&mut self, step: &Step) -> Result<Outcome> {
        let edge = step.arc.edge().index();
        let Some(&motion) = self
            .motions
            .get(edge)
            .filter(|_| edge >= self.first_crossing)
        else {
            return Ok(Outcome::Free);
        };
        let chain = [step.from, step.to].map(|vertex| self.states[vertex.index()]);
        let mut is_clear = || {
            Ok(
                obstruction(self.obstacles.space, self.query, &chain, &[motion])?.is_none()
                    && (!keeps_margin(self.query)
                        || self
                            .obstacles
                            .margin(self.query, chain.into(), &motion, 0.0)?
                            == Margin::Hits(0)),
            )
        };
        match is_clear() {
            Ok(true) => Ok(Outcome::Free),
            Err(Break::Failed(error)) => Err(error),
            // This graph is thrown away, and the search is about to be told to stop.
            _ => Ok(Outcome::Blocked),
        }
    }

    fn should_stop(&mut self) -> Result<bool> {
        Ok(self.query.stopped)
    }
}

/// The cheapest path that follows the two and crosses between them where that is free. Their costs
/// must add up.
pub fn hybridize<S: Space>(
    obstacles: &mut Obstacles<S>,
    query: &mut ActiveQuery<S::State>,
    paths: [&Path<S::State>; 2],
) -> Flow<Option<Path<S::State>>> {
    let states: Vec<&S::State> = paths.iter().flat_map(|path| &path.states).collect();
    let spans = [
        0..paths[0].states.len(),
        paths[0].states.len()..states.len(),
    ];
    let mut links: Vec<(usize, usize, Motion)> = Vec::new();
    for (path, span) in paths.iter().zip(&spans) {
        links.extend(
            span.clone()
                .zip(&path.motions)
                .map(|(from, &motion)| (from, from + 1, motion)),
        );
    }
    let own = links.len();
    for from in 0..states.len() {
        query.poll()?;
        let others = spans[usize::from(spans[0].contains(&from))].clone();
        let distances =
            others.map(|to| Ok((obstacles.space.distance(states[from], states[to])?, to)));
        let mut nearest = distances.collect::<Result<Vec<_>>>()?;
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &(_, to) in nearest.iter().take(CROSSINGS) {
            let motion = Motion::new(obstacles.space, query, states[from], states[to])?;
            links.extend(motion.cost.is_finite().then_some((from, to, motion)));
        }
    }
    let (source, sink) = (states.len(), states.len() + 1);
    let mut graph = Graph::with_vertices(states.len() + 2)?;
    let mut add = |from, to, cost: f64| {
        let (from, to) = (VertexId::at(from), VertexId::at(to));
        graph.insert(Edge {
            from,
            to,
            weight: cost.clamp(0.0, 1e300),
            directed: true,
        })
    };
    for &(from, to, motion) in &links {
        add(from, to, motion.cost + motion.penalty)?;
    }
    for (path, span) in paths.iter().zip(&spans) {
        add(source, span.start, path.end_costs[0])?;
        add(span.end - 1, sink, path.end_costs[1])?;
    }
    let motions: Vec<_> = links.iter().map(|link| link.2).collect();
    let mut search = Search::new(graph.into(), Strategy::lazy_sp());
    search.set_query(
        &[VertexId::at(source)],
        &[VertexId::at(sink)],
        &Heuristic::GraphDistance,
    )?;
    search.run(&mut Crossings {
        obstacles,
        query,
        states: &states,
        motions: &motions,
        first_crossing: own,
    })?;
    let Some(found) = search.path().filter(|path| path.vertices.len() > 3) else {
        return Ok(None);
    };
    let inner = &found.vertices[1..found.vertices.len() - 1];
    let [first, last] = [inner[0], inner[inner.len() - 1]].map(VertexId::index);
    if !query.user.allows_pair(states[first], states[last])? {
        return Ok(None);
    }
    let copies = inner
        .iter()
        .map(|vertex| obstacles.space.duplicate(states[vertex.index()]));
    let mut path = Path::new(copies.collect::<Result<_>>()?);
    path.motions.extend(
        found
            .arcs
            .iter()
            .filter_map(|arc| motions.get(arc.edge().index())),
    );
    let owner = |state| paths[usize::from(spans[1].contains(&state))];
    path.end_costs = [owner(first).end_costs[0], owner(last).end_costs[1]];
    path.update_cost(query)?;
    Ok(Some(path))
}
