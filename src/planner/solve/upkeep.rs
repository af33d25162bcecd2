//! Keeps the roadmap small and its verdicts true, however long the planner lives.

use super::Attempt;
use crate::Result;
use crate::graph::VertexId;
use crate::planner::reuse::Pruning;
use crate::space::Space;

/// The roadmap is pruned after this many queries, to the first paths of so many of the latest.
const MOST_AGE: usize = 256;
const KEPT_PATHS: usize = 64;

impl<S: Space> Attempt<'_, '_, S> {
    /// Before a query: drops what old ones have added, before it slows or crowds out the new one.
    /// On a roadmap that may not grow, that is their starts and goals.
    pub(super) fn make_room(&mut self) -> Result<()> {
        let (most, paths) = match &self.roadmap.vertices.given {
            Some(_) if !self.query.settings.grow => (self.roadmap.vertices.given_count(), 0),
            _ => (self.query.settings.max_vertices / 2, KEPT_PATHS),
        };
        if self.solver.age >= MOST_AGE || self.roadmap.used_room() > most {
            self.prune(paths, &[])?;
        }
        self.solver.age += 1;
        Ok(())
    }

    /// Drops the planner's own vertices, but for this query's ends, the waypoints of so many paths
    /// and the `others`.
    pub(super) fn prune(&mut self, paths: usize, others: &[VertexId]) -> Result<()> {
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        let paths = searches
            .first_path
            .library
            .latest(paths, query.settings.max_vertices / 8)
            .to_vec();
        let ends = solver.intake.ends.all().iter().map(|end| end.vertex);
        let pruning = Pruning::keep(
            roadmap,
            paths.iter().flatten().chain(others).copied().chain(ends),
        );
        pruning.apply(roadmap)?;
        searches.clear();
        for path in paths {
            let path: Vec<VertexId> = path
                .into_iter()
                .filter_map(|vertex| pruning.renumber(vertex))
                .collect();
            searches
                .first_path
                .library
                .record(path, &roadmap.coordinates);
        }
        let is_new_world =
            roadmap.graph.evaluated().is_empty() && solver.intake.ends.all().is_empty();
        if is_new_world && roadmap.vertices.given.is_none() {
            searches.first_path.change_world(roadmap.graph.graph());
        }
        solver.joiner.forget_joins();
        (solver.age, solver.inherited, solver.approximation.target) = (0, roadmap.size(), None);
        self.rewind_pairs();
        self.solver.intake.renumber(self.roadmap, &pruning)
    }

    /// After a verdict has proved wrong: the world has changed unannounced, or the two directions of
    /// a motion differ. The query goes on, with the paths that it has confirmed.
    pub(super) fn drop_verdicts(&mut self) {
        let Self {
            solver,
            roadmap,
            query,
            searches,
        } = self;
        roadmap.forget_verdicts();
        let given = roadmap.vertices.given_count();
        for end in solver
            .intake
            .ends
            .all()
            .iter()
            .filter(|end| end.vertex.index() >= given)
        {
            roadmap.vertices.judge(end.vertex, true);
        }
        if !roadmap.settle_directions(query.settings.one_way) && given == 0 {
            searches.first_path.change_world(roadmap.graph.graph());
        }
        solver.joiner.clear_query();
        solver.approximation.target = None;
        searches.restart();
    }
}
