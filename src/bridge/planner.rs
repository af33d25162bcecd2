//! The planner behind `gls::GLS`.

use std::cell::{RefCell, RefMut};
use std::pin::Pin;
use std::sync::Arc;

use cxx::{CxxString, SharedPtr};

use super::ffi::{self, Forget, Hook};
use super::guard::{called, contain, guarded, path};
use super::query::Query;
use super::roadmap::Roadmap;
use super::snapshot;
use super::space::{Core, Space, State};
use super::strategy::Custom;
use crate::graph::VertexId;
use crate::planner::{Level, PARAMETERS, Progress, Query as _, Status};
use crate::{Error, Result};

/// The cell turns a call from inside one of the planner's own callbacks into an error.
pub struct Planner<'a> {
    core: RefCell<Core<'a>>,
    progress: Arc<Progress>,
}

pub fn new_planner(space: &ffi::Space) -> Box<Planner<'_>> {
    let core = Core::new(Space(space));
    Box::new(Planner {
        progress: Arc::clone(core.progress()),
        core: RefCell::new(core),
    })
}

pub fn parameter_names() -> Vec<String> {
    PARAMETERS
        .iter()
        .map(|parameter| parameter.name.to_owned())
        .collect()
}

impl<'a> Planner<'a> {
    fn idle(&self) -> Result<RefMut<'_, Core<'a>>> {
        let busy = |_| Error::Invalid("the planner cannot do that while it is solving".to_owned());
        self.core.try_borrow_mut().map_err(busy)
    }

    fn with<T>(&self, work: impl FnOnce(&mut Core<'a>) -> Result<T>) -> Result<T> {
        guarded(|| work(&mut *self.idle()?))
    }

    pub fn solve(&self, host: Pin<&mut ffi::Query>) -> Result<ffi::Status> {
        self.with(|core| {
            let mut query = Query {
                space: *core.space(),
                host,
            };
            let status = match contain(|| core.solve(&mut query)) {
                Ok(status) => status?,
                Err(panic) => {
                    query.log(Level::Warning, &format!("{panic}; the search is dropped"));
                    core.clear();
                    return Ok(ffi::Status::Panicked);
                }
            };
            Ok(match status {
                Status::Solved => ffi::Status::Solved,
                Status::Stopped => ffi::Status::Stopped,
                Status::NoPath => ffi::Status::NoPath,
                Status::InvalidStart => ffi::Status::InvalidStart,
                Status::InvalidGoal => ffi::Status::InvalidGoal,
                Status::Approximate => ffi::Status::Approximate,
            })
        })
    }

    pub fn forget(&self, what: Forget) -> Result<()> {
        self.with(|core| {
            match what {
                Forget::Query => core.clear_query(),
                Forget::Costs => core.clear_costs(),
                Forget::Problem => core.clear_problem(),
                Forget::Validity => core.clear_validity(),
                _ => core.clear(),
            }
            Ok(())
        })
    }

    pub fn set(&self, name: &str, value: &CxxString) -> Result<()> {
        self.with(|core| core.set(name, &value.to_string_lossy()))
    }

    pub fn get(&self, name: &str) -> Result<String> {
        self.with(|core| core.get(name))
    }

    pub fn install(&self, hook: Hook, hooks: SharedPtr<ffi::Hooks>) -> Result<()> {
        self.with(|core| {
            match hook {
                Hook::Event => core.set_event(Box::new(Custom(hooks))),
                Hook::Selector => core.set_selector(Box::new(Custom(hooks))),
                Hook::Heuristic => core.set_heuristic(Some(Box::new(move |state: &State| {
                    called(hooks.estimate(state))
                }))),
                Hook::NoHeuristic => core.set_heuristic(None),
                Hook::Priors => core.set_priors(Some(Box::new(
                    move |[a, b]: [VertexId; 2], from: &State, to: &State| {
                        let mut prior = 0.0;
                        let found = hooks.findPrior(a.index(), b.index(), from, to, &mut prior);
                        Ok(called(found)?.then_some(prior))
                    },
                ))),
                _ => core.set_priors(None),
            }
            Ok(())
        })
    }

    /// # Safety
    /// `states` must be the addresses of live states of the planner's space.
    pub unsafe fn set_roadmap(&self, roadmap: &Roadmap, states: &[usize]) -> Result<()> {
        self.with(|core| {
            // SAFETY: the caller's promise.
            let copies = states
                .iter()
                .map(|&address| unsafe { core.space().copy_from(address) });
            let copies = copies.collect::<Result<_>>()?;
            core.set_roadmap_with_states(Arc::clone(&roadmap.0), copies)
        })
    }

    pub fn load_roadmap(&self, file: &CxxString) -> Result<()> {
        self.with(|core| {
            if file.is_empty() {
                core.set_roadmap(Arc::default())
            } else {
                core.load_roadmap(path(file))
            }
        })
    }

    pub fn roadmap(&self) -> Result<Box<Roadmap>> {
        self.with(|core| core.roadmap().map(Into::into))
    }

    pub fn share_experience(&self) -> Result<()> {
        self.with(Core::share_experience)
    }

    pub fn snapshot(&self) -> Result<ffi::Snapshot> {
        self.with(snapshot::graph)
    }

    pub fn states(&self) -> Result<Vec<usize>> {
        self.with(|core| {
            let vertices = (0..core.lazy_graph().graph().vertex_count()).map(VertexId::at);
            vertices
                .map(|vertex| Ok(core.state(vertex)?.address()))
                .collect()
        })
    }

    pub fn evaluated(&self) -> Result<Vec<ffi::Motion>> {
        self.with(snapshot::evaluated)
    }

    pub fn counters(&self) -> Box<Counters> {
        Box::new(Counters(Arc::clone(&self.progress)))
    }
}

/// The part of a planner that any thread may read.
pub struct Counters(Arc<Progress>);

impl Counters {
    pub fn read(&self) -> ffi::Progress {
        let statistics = self.0.statistics();
        ffi::Progress {
            has_path: self.0.has_path(),
            best_cost: self.0.best_cost(),
            vertices: self.0.vertices(),
            edges: self.0.edges(),
            iterations: self.0.iterations(),
            evaluations: statistics.evaluations,
            rewires: statistics.rewires,
            search_time: statistics.search_time.as_secs_f64(),
            evaluation_time: statistics.evaluation_time.as_secs_f64(),
        }
    }
}
