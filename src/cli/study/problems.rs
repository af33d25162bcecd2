//! OMPL problems as sets of worlds: random queries of a rigid body, or the scenes of an arm.

use std::path::Path;
use std::sync::atomic::AtomicU8;

use anyhow::{Context, Result, ensure};

use super::sampling::Sampling;
use super::set::{Coverage, Guide, Query, Set, World, Worlds};
use crate::cli::arm::{self, Case};
use crate::cli::ompl::{self, Problem, State};
use crate::cli::rigid::RigidBody;
use crate::format::cfg;
use crate::graph::EdgeId;
use crate::planner::{Axis, Metric, Properties, Space};

const RIGID_VERTICES: u32 = 8_000;
const ARM_VERTICES: u32 = 30_000;
const MOST_QUERIES: usize = 1_000_000;

/// `count` queries between random valid states of the problem in `file`.
pub(super) fn rigid(
    file: &Path,
    planar: bool,
    sampling: &Sampling,
    count: usize,
    seed: u32,
) -> Result<Set> {
    ensure!(
        count <= MOST_QUERIES,
        "a study has at most {MOST_QUERIES} queries"
    );
    ompl::seed(seed);
    let body = RigidBody::load(file, planar)?;
    let problem = body.problem_in(&body.config.context)?;
    let query = |_| Some([problem.sample_valid()?, problem.sample_valid()?]);
    let queries = (0..count).map(query).collect::<Option<_>>();
    let queries =
        queries.with_context(|| format!("{}: no random state is free", file.display()))?;
    let metric = match body.config.space {
        cfg::Space::Se2 => Some(Metric::Se2),
        cfg::Space::Se3 => Some(Metric::Se3),
        _ => None,
    };
    let symmetric = !matches!(body.config.space, cfg::Space::Dubins(_));
    let mut space = Geometry {
        problem,
        metric,
        symmetric,
    };
    let (roadmap, radius) = sampling.roadmap(&mut space, RIGID_VERTICES, None)?;
    let verdicts = roadmap.graph().edges().map(|_| AtomicU8::default());
    Ok(Set {
        name: body.name(),
        coverage: Coverage::Static(verdicts.collect()),
        roadmap,
        worlds: Box::new(Queries { body, queries }),
        guide: Guide::Graph,
        radius,
        planar: true,
        limit: None,
    })
}

/// The problems in `folder`, less those whose start or goal is in collision.
pub(super) fn arm(urdf: &Path, srdf: &Path, folder: &Path, sampling: &Sampling) -> Result<Set> {
    let cases = arm::free_cases(urdf, srdf, folder)?;
    let first = &cases[0];
    for case in &cases {
        let (one, other) = (case.request.display(), first.request.display());
        ensure!(
            case.joints == first.joints,
            "{one} moves other joints than {other}, so they cannot share a roadmap"
        );
    }
    let metric = (!first.axes.contains(&ompl::Axis::Angle)).then_some(Metric::Euclidean);
    let mut space = Geometry {
        problem: first.problem()?,
        metric,
        symmetric: true,
    };
    let (roadmap, radius) = sampling.roadmap(&mut space, ARM_VERTICES, None)?;
    Ok(Set {
        name: super::folder_name(folder),
        roadmap,
        worlds: Box::new(cases),
        coverage: Coverage::Searched,
        guide: Guide::Graph,
        radius,
        planar: false,
        limit: None,
    })
}

struct Queries {
    body: RigidBody,
    queries: Vec<[State; 2]>,
}

impl Worlds for Queries {
    fn count(&self) -> usize {
        self.queries.len()
    }

    fn load(&self, index: usize) -> Result<Box<dyn World + '_>> {
        let problem = self.body.problem_in(&self.body.config.context)?;
        let [start, goal] = &self.queries[index];
        problem.set_query(start, goal)?;
        Ok(Box::new(problem))
    }
}

impl Worlds for Vec<Case> {
    fn count(&self) -> usize {
        self.len()
    }

    fn load(&self, index: usize) -> Result<Box<dyn World + '_>> {
        Ok(Box::new(self[index].problem()?))
    }
}

impl World for Problem {
    fn query(&self) -> Query {
        Query::States([self.start(), self.goal()])
    }

    fn is_free(&self, _: EdgeId, from: &[f64], to: &[f64]) -> bool {
        self.is_valid(from) && self.check_motion(from, to)
    }

    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        self.distance(from, to)
    }
}

/// A problem's state space, to build a roadmap in.
struct Geometry {
    problem: Problem,
    metric: Option<Metric>,
    symmetric: bool,
}

impl Space for Geometry {
    type State = State;

    fn properties(&self) -> crate::Result<Properties> {
        let (bounds, quaternion) = (self.problem.bounds(), self.problem.layout().quaternion);
        let intervals = &bounds[..quaternion.unwrap_or(bounds.len())];
        let extent = intervals
            .iter()
            .map(|(min, max)| max - min)
            .fold(0.0, f64::hypot);
        let axes = intervals.iter().map(|&(min, max)| Axis::Interval(min, max));
        Ok(Properties {
            axes: axes.chain(quaternion.map(|_| Axis::Rotation)).collect(),
            metric: self.metric,
            symmetric: self.symmetric,
            ..Properties::new(bounds.len() - usize::from(quaternion.is_some()), extent)
        })
    }

    fn reals(&self) -> crate::Result<usize> {
        Ok(self.problem.dimension())
    }

    fn distance(&self, from: &State, to: &State) -> crate::Result<f64> {
        Ok(self.problem.distance(from, to))
    }

    fn interpolate(&self, from: &State, to: &State, fraction: f64) -> crate::Result<State> {
        Ok(self.problem.interpolate(from, to, fraction))
    }

    fn duplicate(&self, state: &State) -> crate::Result<State> {
        Ok(state.clone())
    }

    fn write_reals(&self, state: &State, reals: &mut Vec<f64>) -> crate::Result<()> {
        reals.extend(state);
        Ok(())
    }

    fn read_reals(&self, reals: &[f64]) -> crate::Result<State> {
        Ok(reals.to_vec())
    }

    fn sample(&mut self) -> crate::Result<Option<State>> {
        Ok(Some(self.problem.sample()))
    }

    fn is_valid(&mut self, state: &State) -> crate::Result<bool> {
        Ok(self.problem.is_valid(state))
    }

    fn check_motion(&mut self, from: &State, to: &State) -> crate::Result<bool> {
        Ok(self.problem.check_motion(from, to))
    }
}
