//! OMPL problems as sets of worlds: random queries of a rigid body, or the scenes of an arm.

use std::path::Path;
use std::sync::atomic::AtomicU8;

use anyhow::{Context, Result, ensure};

use super::sampling::Sampling;
use super::set::{Coverage, Guide, Query, Set, World, Worlds};
use crate::graph::EdgeId;
use crate::ompl::rigid::RigidBody;
use crate::ompl::{self, Problem, State};
use crate::problem::{self, Case};

const RIGID_VERTICES: u32 = 8_000;
const ARM_VERTICES: u32 = 30_000;
const MOST_QUERIES: usize = 1_000_000;

/// `count` queries between random valid states of the problem in `file`.
pub fn rigid(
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
    let mut problem = body.problem_in(&body.config.context)?;
    let query = |_| Some([problem.sample_valid()?, problem.sample_valid()?]);
    let queries = (0..count).map(query).collect::<Option<_>>();
    let queries =
        queries.with_context(|| format!("{}: no random state is free", file.display()))?;
    let (roadmap, radius) = sampling.roadmap(&mut problem, RIGID_VERTICES, None)?;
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
pub fn arm(urdf: &Path, srdf: &Path, folder: &Path, sampling: &Sampling) -> Result<Set> {
    let cases = problem::free_cases(urdf, srdf, folder)?;
    let first = &cases[0];
    for case in &cases {
        let (one, other) = (case.request.display(), first.request.display());
        ensure!(
            case.joints == first.joints,
            "{one} moves other joints than {other}, so they cannot share a roadmap"
        );
    }
    let (roadmap, radius) = sampling.roadmap(&mut first.problem()?, ARM_VERTICES, None)?;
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
