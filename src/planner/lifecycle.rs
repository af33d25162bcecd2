//! The planner: what it keeps, and what each call forgets.

use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::first_path::FirstPath;
use super::improve::Searches;
use super::lazy_search::LazySearch;
use super::progress::Progress;
use super::query::{ActiveQuery, Objective, Query};
use super::roadmap::{LazyRoadmap, Limits, NeighbourSet, PriorFn, count_verdicts};
use super::settings::{self, CUSTOM, Settings};
use super::shortest::{HeuristicFn, ShortestPath};
use super::solve::{Solver, Status};
use crate::error::{Error, Result};
use crate::format::graphml;
use crate::graph::{Roadmap, VertexId};
use crate::search::{Event, Selector, Statistics};
use crate::space::Space;

/// A motion planner. Given a roadmap, it finds exactly the shortest feasible path on it. With
/// none, it grows its own until there is a path, and can go on to improve that.
///
/// ```
/// use gls::planner::{Euclidean, Planner, Request, Status};
///
/// let outside_wall = |x: &[f64]| (x[0] - 0.5).abs() > 0.1 || x[1] > 0.8;
/// let mut planner = Planner::new(Euclidean::new(&[(0.0, 1.0); 2], 0.01, outside_wall)?);
/// let mut request = Request::new(vec![vec![0.1, 0.1]], vec![vec![0.9, 0.1]]).shorter_than(1.8);
/// assert_eq!(planner.solve(&mut request)?, Status::Solved);
/// assert!(planner.progress().best_cost() < 1.8);
/// # Ok::<(), gls::Error>(())
/// ```
pub struct Planner<S: Space> {
    // This holds states, so it is dropped before `roadmap`, which holds the space.
    pub(super) solver: Solver<S::State>,
    searches: Searches<S::State>,
    pub(super) roadmap: LazyRoadmap<S>,
    statistics: Statistics,
    settings: Settings,
    objective: Option<Objective>,
    /// Whether the verdicts have been dropped since the last `solve`.
    is_new_world: bool,
    progress: Arc<Progress>,
}

impl<S: Space> Planner<S> {
    /// A planner with default parameters and no roadmap. It does not use the space yet.
    pub fn new(space: S) -> Self {
        Self {
            solver: Solver::default(),
            searches: Searches {
                lazy: LazySearch::new(),
                shortest: ShortestPath::new(None),
                first_path: FirstPath::default(),
                everyone: NeighbourSet::default(),
                connected: 0,
                random: SmallRng::seed_from_u64(0),
            },
            roadmap: LazyRoadmap::new(space),
            statistics: Statistics::default(),
            settings: Settings::default(),
            objective: None,
            is_new_world: false,
            progress: Arc::default(),
        }
    }

    /// The space.
    pub fn space(&self) -> &S {
        &self.roadmap.vertices.space
    }

    /// The space. Call [`Self::clear_validity`] after changing its obstacles.
    pub fn space_mut(&mut self) -> &mut S {
        &mut self.roadmap.vertices.space
    }

    /// The counters, which other threads may read while the planner runs.
    pub fn progress(&self) -> &Arc<Progress> {
        &self.progress
    }

    /// The best path of this query, from a start to a goal.
    pub fn path(&self) -> Option<&[S::State]> {
        self.solver.best.as_ref().map(|path| &path.states[..])
    }

    /// Sets one of the [`PARAMETERS`](super::PARAMETERS).
    ///
    /// # Errors
    /// If there is no such parameter, or the value is not acceptable. Nothing changes then.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        if self.get(name)? == value {
            return Ok(());
        }
        match name {
            "roadmap" if value.is_empty() => self.install(None),
            "roadmap" => self.load_roadmap(Path::new(value))?,
            _ => self.settings.set(name, value)?,
        }
        match name {
            "heuristic" => self.set_heuristic(None),
            "connection_radius" if self.roadmap.vertices.given.is_some() => self.rejoin(),
            "grow" if self.roadmap.vertices.given.is_some() => self.forget_paths(),
            _ => self.searches.lazy.phase = None,
        }
        Ok(())
    }

    /// The value of a parameter. `event`, `selector` and `heuristic` read `custom` while your
    /// own is in use.
    ///
    /// # Errors
    /// If there is no such parameter.
    pub fn get(&self, name: &str) -> Result<String> {
        let is_custom = name == "heuristic" && self.searches.shortest.custom.is_some();
        Ok(if is_custom {
            CUSTOM.to_owned()
        } else {
            (settings::find(name)?.get)(&self.settings)
        })
    }

    /// Uses your own event.
    pub fn set_event(&mut self, event: Box<dyn Event>) {
        self.settings.event = CUSTOM;
        self.searches.lazy.gls.strategy.event = event;
    }

    /// Uses your own selector.
    pub fn set_selector(&mut self, selector: Box<dyn Selector>) {
        self.settings.selector = CUSTOM;
        self.searches.lazy.gls.strategy.selector = selector;
    }

    /// Uses your own heuristic, or with `None` the one that the parameter names.
    pub fn set_heuristic(&mut self, heuristic: Option<HeuristicFn<S::State>>) {
        self.searches.shortest.custom = heuristic;
        self.searches.shortest.restart();
    }

    /// Uses your own priors, ahead of the roadmap's. The vertices of a given roadmap keep their
    /// ids.
    pub fn set_priors(&mut self, priors: Option<PriorFn<S::State>>) {
        self.roadmap.priors.custom = priors;
    }

    /// Searches this roadmap from now on, and [clears](Self::clear) the planner. An empty
    /// roadmap is the same as none.
    ///
    /// # Errors
    /// If the space does not accept its states. The planner keeps the roadmap it had.
    pub fn set_roadmap(&mut self, roadmap: Arc<Roadmap>) -> Result<()> {
        let is_empty = roadmap.graph().vertex_count() == 0;
        if !is_empty {
            self.space().read_reals(roadmap.state(VertexId(0)))?;
        }
        self.install((!is_empty).then_some(roadmap));
        Ok(())
    }

    /// Reads a GraphML file and [searches it](Self::set_roadmap) from now on.
    ///
    /// # Errors
    /// If the file is not a roadmap of this space. The planner keeps the roadmap it had.
    pub fn load_roadmap(&mut self, file: &Path) -> Result<()> {
        self.set_roadmap(Arc::new(super::export::read_roadmap(self.space(), file)?))?;
        self.settings.roadmap = file.to_string_lossy().into_owned();
        Ok(())
    }

    /// Saves the [roadmap](Self::roadmap) as GraphML, in one step or not at all.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save_roadmap(&self, file: &Path) -> Result<()> {
        graphml::write(file, &self.roadmap()?).map_err(|error| Error::Invalid(error.to_string()))
    }

    fn install(&mut self, roadmap: Option<Arc<Roadmap>>) {
        self.roadmap.vertices.given = roadmap;
        self.settings.roadmap.clear();
        self.clear();
    }

    /// Makes the ends join the roadmap anew. They keep the edges that they have, so a smaller
    /// radius takes effect with the next query.
    fn rejoin(&mut self) {
        self.solver.ends.forget_vertices();
        self.solver.joiner.forget_joins();
    }

    /// Forgets the starts, the goals and the best path. The roadmap and its verdicts stay.
    pub fn clear_query(&mut self) {
        self.solver.clear_ends();
        self.forget_paths();
        self.roadmap.range_exceeded = false;
        self.searches.lazy.gls.reset();
        self.statistics = Statistics::default();
        self.progress.set_iterations(0);
        self.progress.set_statistics(&self.statistics);
    }

    /// Forgets the query and the costs of edges, for an objective that has changed.
    pub fn clear_costs(&mut self) {
        self.clear_query();
        self.searches.shortest.tree.arc_costs().clear();
    }

    /// Forgets the query and turns all verdicts into priors, for a world that may have changed.
    /// If the planner's own vertices and edges have used half their room, the next `solve` drops
    /// them.
    pub fn clear_validity(&mut self) {
        self.clear_costs();
        count_verdicts(&self.roadmap.graph, &mut self.roadmap.priors.history);
        self.roadmap.graph.forget();
        self.roadmap.vertices.forget_verdicts();
        self.is_new_world = true;
        if self.roadmap.vertices.given.is_none() {
            self.searches
                .first_path
                .change_world(self.roadmap.graph.graph());
        }
    }

    /// For a new problem: [`Self::clear_validity`], or [`Self::clear_costs`] under the parameter
    /// `static_world`.
    pub fn clear_problem(&mut self) {
        if self.settings.static_world {
            self.clear_costs();
        } else {
            self.clear_validity();
        }
    }

    /// Goes back to the given roadmap, or to none. Parameters and the priors that you gave stay.
    pub fn clear(&mut self) {
        self.solver = Solver::default();
        let searches = &mut self.searches;
        searches.shortest = ShortestPath::new(searches.shortest.custom.take());
        (searches.first_path, searches.everyone, searches.connected) = Default::default();
        (searches.lazy.phase, searches.random) = (None, SmallRng::seed_from_u64(0));
        self.roadmap.clear();
        self.clear_query();
        self.progress.set_size(self.roadmap.size());
    }

    /// Makes the next `solve` search for the same ends anew.
    fn forget_paths(&mut self) {
        self.solver.clear_paths();
        self.solver.joiner.clear_query();
        self.searches.first_path.clear_query();
        self.searches.shortest.restart();
        self.progress.set_best_cost(f64::INFINITY);
    }

    /// Drops what old worlds have added to the roadmap, before it crowds out the new one. On a
    /// roadmap that may not grow, that is their starts and goals.
    fn make_room(&mut self) {
        let given = self
            .roadmap
            .vertices
            .given
            .as_ref()
            .map(|given| given.graph());
        let most = match given {
            Some(given) if !self.settings.grow => given.vertex_count(),
            _ => self.settings.max_vertices / 2,
        };
        if self.roadmap.used_room() > most {
            let mut history = std::mem::take(&mut self.roadmap.priors.history);
            history.truncate(given.map_or(0, |given| given.edge_count()));
            self.clear();
            self.roadmap.priors.history = history;
        }
    }

    /// Takes in what has changed since the last `solve`, before any start or goal is asked for.
    fn prepare(&mut self, objective: Objective) -> Result<()> {
        if std::mem::take(&mut self.is_new_world) {
            self.make_room();
        }
        let properties = self.space().properties()?;
        let old = &self.roadmap.vertices.properties;
        let has_grown = self.roadmap.vertices.len() > self.roadmap.vertices.given_count();
        if has_grown && (old.metric, old.symmetric) != (properties.metric, properties.symmetric) {
            self.clear();
        }
        let one_way = !properties.symmetric
            || self
                .settings
                .one_way
                .unwrap_or(!properties.symmetric_verdicts);
        if self.roadmap.graph.is_one_way() != one_way {
            // Verdicts that were shared between directions can no longer be trusted.
            self.roadmap.graph.set_one_way(one_way);
            self.forget_paths();
        }
        self.roadmap.vertices.properties = properties;
        let is_additive = |objective| objective == Objective::Additive;
        if self
            .objective
            .replace(objective)
            .is_some_and(|old| is_additive(old) != is_additive(objective))
        {
            self.clear_costs();
        }
        Ok(())
    }

    /// Plans until the query is answered or asks to stop. Another call goes on from there.
    ///
    /// # Errors
    /// If the space, the query, or your own event, selector, heuristic or priors fail. The
    /// planner stays usable.
    pub fn solve(&mut self, query: &mut dyn Query<S::State>) -> Result<Status> {
        self.prepare(query.objective())?;
        let (settings, properties) = (&self.settings, self.roadmap.vertices.properties.clone());
        self.roadmap.limits = Limits {
            range: settings.range,
            neighbours: settings.max_nearest_neighbors,
            vertices: settings.max_vertices,
        };
        let mut query = ActiveQuery::new(
            query,
            &properties,
            settings,
            &self.progress,
            &mut self.statistics,
        );
        let status = self
            .solver
            .solve(&mut self.roadmap, &mut query, &mut self.searches);
        query.report();
        self.progress.set_size(self.roadmap.size());
        status
    }
}
