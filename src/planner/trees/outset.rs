//! Where a new walk sets out from, and what it makes for.

use std::hash::{DefaultHasher, Hasher};

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::forest::Forest;
use super::slide::scale;
use super::walk::Aim;
use crate::Result;
use crate::planner::reuse::PathLibrary;
use crate::planner::roadmap::{Chart, Vertices};
use crate::search::Side;
use crate::space::Space;

/// The share of walks that follow old paths, while any is left to follow.
const HINT_SHARE: f64 = 0.8;
/// The share of the others that make for a sample of the space's own, which may be dear to draw.
const SAMPLE_SHARE: f64 = 0.04;
/// The share of extensions from the node that is nearest to their target. The rest start from one
/// that has seldom failed, as in EST: from inside a shelf, all targets lie in much the same blocked
/// directions.
const NEAREST_SHARE: f64 = 0.8;
/// The same where checks come in batches, and cost less than finding that node does.
const BATCH_NEAREST_SHARE: f64 = 0.4;
/// How much each failure lowers the chance that a nearest node is tried again.
const SHUNNING: f64 = 0.3;
/// The first targets lie this share of the way from a uniform state to the line between the ends,
/// which gives shorter paths sooner. After so many steps it is half as much.
const FOCUS: f64 = 0.85;
const FOCUSED_STEPS: f64 = 400.0;

pub struct Outset {
    /// For all the choices of the trees.
    pub random: SmallRng,
    /// The reals of the latest target.
    pub target: Vec<f64>,
    centre: Vec<f64>,
    vector: Vec<f64>,
    point: Vec<f32>,
}

impl Outset {
    /// Seeds it with a sample, so that the space's seed decides the whole run.
    pub fn new(space: &mut impl Space) -> Result<Option<Self>> {
        let (mut target, mut hasher) = (Vec::new(), DefaultHasher::new());
        if !sample(space, &mut target)? {
            return Ok(None);
        }
        for real in &target {
            hasher.write_u64(real.to_bits());
        }
        Ok(Some(Self {
            random: SmallRng::seed_from_u64(hasher.finish()),
            target,
            centre: Vec::new(),
            vector: Vec::new(),
            point: Vec::new(),
        }))
    }

    /// Mostly makes the next waypoint of an old path the target, and returns the node to walk from.
    pub fn follow<S: Space>(
        &mut self,
        (forest, side): (&mut Forest, Side),
        (chart, vertices): (&Chart, &Vertices<S>),
        library: &mut PathLibrary,
    ) -> Option<usize> {
        let hint =
            (self.random.random_bool(HINT_SHARE)).then(|| library.hint(vertices, side))??;
        hint.clone_into(&mut self.target);
        self.nearest(forest, side, chart)
    }

    /// Picks a random target and a node to walk from, in a query that has tried so many steps.
    pub fn explore<S: Space>(
        &mut self,
        (forest, side): (&mut Forest, Side),
        (chart, vertices): (&Chart, &mut Vertices<S>),
        steps: usize,
    ) -> Result<Option<(usize, Aim)>> {
        self.target.clear();
        if self.random.random_bool(SAMPLE_SHARE) && sample(&mut vertices.space, &mut self.target)? {
            return Ok(self.nearest(forest, side, chart).map(|at| (at, Aim::Reach)));
        }
        let ends = Side::BOTH.map(|side| vertices.reals(forest.root(side, &mut self.random)));
        self.draw(chart, ends, FOCUS / (1.0 + steps as f64 / FOCUSED_STEPS));
        let mut base = None;
        let is_batched = vertices.properties.batch > 1;
        if self.random.random_bool(if is_batched {
            BATCH_NEAREST_SHARE
        } else {
            NEAREST_SHARE
        }) {
            let nearest = self.nearest(forest, side, chart);
            let odds = |at: usize| 1.0 + SHUNNING * f64::from(forest.nodes[at].failures);
            base = nearest.filter(|&at| self.random.random_bool(odds(at).recip()));
        }
        let base = base.or_else(|| forest.promising(side, &mut self.random));
        Ok(base.map(|at| (at, Aim::Extend)))
    }

    /// Draws a uniform target, and moves it a share of the way to the line between two ends.
    fn draw(&mut self, chart: &Chart, [start, goal]: [&[f64]; 2], focus: f64) {
        chart.sample(&mut self.random, &mut self.target);
        self.vector.resize(chart.freedom, 0.0);
        start.clone_into(&mut self.centre);
        let mut approach = |state: &mut [f64], other: &[f64], share: f64| {
            chart.difference(state, other, &mut self.vector);
            scale(&mut self.vector, share);
            chart.displace(state, &self.vector);
        };
        approach(&mut self.centre, goal, self.random.random());
        approach(&mut self.target, &self.centre, focus);
    }

    fn nearest(&mut self, forest: &mut Forest, side: Side, chart: &Chart) -> Option<usize> {
        self.point.clear();
        chart.embed(&self.target, &mut self.point);
        forest.nearest(side, &self.point)
    }
}

/// Appends the reals of a sample, and says whether the space gave one.
fn sample(space: &mut impl Space, reals: &mut Vec<f64>) -> Result<bool> {
    let sample = space.sample()?;
    sample.map_or(Ok(false), |it| space.write_reals(&it, reals).map(|()| true))
}
