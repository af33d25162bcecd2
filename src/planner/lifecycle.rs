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
use super::roadmap::{LazyRoadmap, Limits, NeighbourSet, PriorFn};
use super::settings::{self, CUSTOM, Settings};
use super::shortest::{HeuristicFn, ShortestPath};
use super::solve::{Attempt, Solver, Status};
use super::trees::Trees;
use crate::error::{Error, Result, require};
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
                trees: Trees::default(),
                everyone: NeighbourSet::default(),
                connected: 0,
                random: SmallRng::seed_from_u64(0),
            },
            roadmap: LazyRoadmap::new(space),
            statistics: Statistics::default(),
            settings: Settings::default(),
            objective: None,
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

    /// Under the parameter `approximate`, while there is no [path](Self::path): the one that comes
    /// nearest to the goal, and the distance that it leaves.
    pub fn approximation(&self) -> Option<(&[S::State], f64)> {
        let nearest = self
            .solver
            .approximation
            .best
            .as_ref()
            .filter(|_| self.solver.best.is_none());
        nearest.map(|(path, distance)| (&path.states[..], *distance))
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
            "roadmap" if value.is_empty() => self.install(None, Vec::new()),
            "roadmap" => self.load_roadmap(Path::new(value))?,
            _ => self.settings.set(name, value)?,
        }
        match name {
            "heuristic" => self.set_heuristic(None),
            "close_look" => {
                self.roadmap.forget_verdicts();
                self.forget_paths();
            }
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
        self.settings.event = Some(CUSTOM);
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
        self.set_roadmap_with_states(roadmap, Vec::new())
    }

    /// As [`Self::set_roadmap`], for states that carry more than their reals: `states` has one for
    /// each vertex.
    ///
    /// # Errors
    /// Also if the number of states is wrong.
    pub fn set_roadmap_with_states(
        &mut self,
        roadmap: Arc<Roadmap>,
        states: Vec<S::State>,
    ) -> Result<()> {
        let (given, count) = (states.len(), roadmap.graph().vertex_count());
        require!(
            given == 0 || given == count,
            "there are {given} states for {count} vertices"
        );
        if count > given {
            self.space().read_reals(roadmap.state(VertexId(0)))?;
        }
        self.install((count > 0).then_some(roadmap), states);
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

    fn install(&mut self, roadmap: Option<Arc<Roadmap>>, states: Vec<S::State>) {
        (self.roadmap.vertices.given, self.roadmap.vertices.whole) = (roadmap, states);
        self.settings.roadmap.clear();
        self.clear();
    }

    /// Makes the ends join the roadmap anew. They keep the edges that they have, so a smaller
    /// radius takes effect with the next query.
    fn rejoin(&mut self) {
        self.solver.intake.vertices.forget();
        self.solver.joiner.forget_joins();
    }

    /// Forgets the starts, the goals and the best path. The roadmap and its verdicts stay. Unless
    /// the roadmap was given, `static_world` is set or the space has a
    /// [revision](crate::space::Properties::revision), those on a new path are confirmed.
    pub fn clear_query(&mut self) {
        self.solver.intake.clear_query();
        self.forget_paths();
        self.roadmap.checks.costs.clear();
        let vertices = &self.roadmap.vertices;
        let is_told = vertices.properties.revision.is_some();
        if self.roadmap.has_cost_verdicts {
            self.roadmap.forget_verdicts();
        } else if vertices.given.is_none() && !is_told && !self.settings.static_world {
            self.roadmap.checks.forget();
            self.roadmap.vertices.doubt_verdicts();
            self.searches.first_path.doubt(self.roadmap.graph.graph());
        }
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
    pub fn clear_validity(&mut self) {
        self.roadmap.change_world();
        self.clear_costs();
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
        self.searches.clear();
        (self.searches.lazy.phase, self.searches.random) = (None, SmallRng::seed_from_u64(0));
        self.roadmap.clear();
        self.clear_query();
        self.progress.set_size(self.roadmap.size());
    }

    /// Makes the next `solve` search for the same ends anew.
    fn forget_paths(&mut self) {
        self.solver.clear_paths();
        self.searches.restart();
        self.progress.set_best_cost(None);
    }

    /// Takes in what has changed since the last `solve`, before any start or goal is asked for.
    fn prepare(&mut self, objective: Objective) -> Result<()> {
        let properties = self.space().properties()?;
        let vertices = &self.roadmap.vertices;
        let has_own = vertices.len() > vertices.given_count();
        if has_own && !vertices.properties.agrees_with(&properties) {
            // Lengths, neighbours and verdicts may all be wrong now. The verdicts still serve as priors.
            self.roadmap.forget_verdicts();
            let mut history = std::mem::take(&mut self.roadmap.priors.history);
            self.clear();
            history.truncate(self.roadmap.size().1);
            self.roadmap.priors.history = history;
        } else if vertices
            .properties
            .revision
            .is_some_and(|old| Some(old) != properties.revision)
        {
            self.clear_validity();
        }
        self.roadmap.vertices.properties = properties;
        if self.roadmap.settle_directions(self.settings.one_way) {
            self.forget_paths();
        }
        let priced = |objective| {
            if objective == Objective::FirstPath {
                Objective::Length
            } else {
                objective
            }
        };
        if self
            .objective
            .replace(objective)
            .is_some_and(|old| priced(old) != priced(objective))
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
            ends: 0,
        };
        let mut query = ActiveQuery::new(
            query,
            &properties,
            settings,
            &self.progress,
            &mut self.statistics,
        );
        let status = Attempt {
            solver: &mut self.solver,
            roadmap: &mut self.roadmap,
            query: &mut query,
            searches: &mut self.searches,
        }
        .run();
        let dismissal = query.workers.dismiss();
        self.searches.lazy.foresight.clear();
        query.report();
        self.progress.set_size(self.roadmap.size());
        status.and_then(|status| dismissal.map(|()| status))
    }
}
