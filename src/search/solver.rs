//! The public face of the search.

use std::sync::Arc;

use super::{Evaluator, Gls, Heuristic, LazyGraph, Shortest, Statistics, Status, Strategy};
use crate::Result;
use crate::graph::{ArcId, Graph, VertexId};

/// A path whose edges are all known to be free.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// From a start to a goal.
    pub vertices: Vec<VertexId>,
    /// The arcs between them.
    pub arcs: Vec<ArcId>,
    /// The sum of their weights.
    pub cost: f64,
}

/// Finds the shortest feasible path on a graph. It can be stopped and resumed, and it keeps its
/// verdicts from one query to the next.
///
/// ```
/// use gls::graph::{Graph, VertexId};
/// use gls::search::{Heuristic, Search, Status, Step, Strategy};
///
/// let [a, b, c] = [0, 1, 2].map(VertexId);
/// let mut graph = Graph::with_vertices(3)?;
/// let direct = graph.add_edge(a, c, 1.0)?;
/// graph.add_edge(a, b, 1.0)?;
/// graph.add_edge(b, c, 1.0)?;
///
/// let mut search = Search::new(graph.into(), Strategy::lazy_sp());
/// search.set_query(&[a], &[c], &Heuristic::GraphDistance)?;
/// assert_eq!(search.run(&mut |step: &Step| step.arc.edge() != direct)?, Status::Found);
/// assert_eq!(search.path().map(|path| path.cost), Some(2.0));
/// assert_eq!(search.statistics().evaluations, 3);
/// # Ok::<(), gls::Error>(())
/// ```
pub struct Search {
    graph: LazyGraph,
    tree: Shortest,
    gls: Gls,
    path: Option<Path>,
}

impl Search {
    /// A search on `graph`, which is shared and not copied.
    #[must_use]
    pub fn new(graph: Arc<Graph>, strategy: Strategy) -> Self {
        Self {
            graph: LazyGraph::new(graph),
            tree: Shortest::default(),
            gls: Gls::new(strategy),
            path: None,
        }
    }

    /// Makes the verdict on an undirected edge hold only for the direction in which it was
    /// found. By default it holds for both.
    #[must_use]
    pub fn with_one_way_verdicts(mut self) -> Self {
        self.forget_verdicts();
        self.graph.set_one_way(true);
        self
    }

    /// Asks for the shortest path from any of `starts` to any of `goals`. Verdicts are kept;
    /// statistics begin again.
    ///
    /// # Errors
    /// If a start or goal is no vertex, or the heuristic is negative or NaN somewhere.
    pub fn set_query(
        &mut self,
        starts: &[VertexId],
        goals: &[VertexId],
        heuristic: &Heuristic,
    ) -> Result<()> {
        let graph = self.graph.graph();
        starts
            .iter()
            .chain(goals)
            .try_for_each(|&vertex| graph.check_vertex(vertex))?;
        let estimates = heuristic.estimates(graph, goals)?;
        let starts: Vec<_> = starts.iter().map(|&start| (start, 0.0)).collect();
        self.tree.restart(&starts, goals, estimates);
        self.gls.reset();
        self.path = None;
        Ok(())
    }

    /// Forgets the verdicts and the query, for a new world.
    pub fn forget_verdicts(&mut self) {
        self.graph.forget();
        self.tree.restart(&[], &[], Vec::new());
        self.path = None;
    }

    /// Runs the search, or resumes it.
    ///
    /// # Errors
    /// If the evaluator, the event or the selector fails or breaks its contract.
    pub fn run(&mut self, evaluator: &mut impl Evaluator) -> Result<Status> {
        let status = self.gls.run(&mut self.tree, &mut self.graph, evaluator)?;
        if status == Status::Found {
            let (vertices, steps) = self.gls.found();
            let cost = steps.iter().fold(0.0, |cost, step| cost + step.length);
            self.path = Some(Path {
                vertices,
                arcs: steps.iter().map(|step| step.arc).collect(),
                cost,
            });
        }
        Ok(status)
    }

    /// The shortest feasible path, once it is found.
    #[must_use]
    pub fn path(&self) -> Option<&Path> {
        self.path.as_ref()
    }

    /// The graph, with the evaluated edges and their verdicts.
    #[must_use]
    pub fn lazy_graph(&self) -> &LazyGraph {
        &self.graph
    }

    /// The work done for this query.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        self.gls.statistics
    }

    /// Starts to count how often each vertex is rewired; see [`Self::rewires_by_vertex`].
    pub fn record_rewires(&mut self) {
        self.gls.rewired = vec![0; self.graph.graph().vertex_count()];
    }

    /// How often each vertex has been rewired since [`Self::record_rewires`].
    #[must_use]
    pub fn rewires_by_vertex(&self) -> &[u32] {
        &self.gls.rewired
    }
}
