//! One walk from a node towards a target, a step at a time.

use rand::Rng;
use rand::rngs::SmallRng;

use super::forest::Forest;
use super::slide::{Slide, norm, scale};
use crate::planner::roadmap::{Chart, Vertices};
use crate::space::{Properties, Space};

/// The longest step that slides, and the longest that goes straight, as shares of the extent.
const STEP: f64 = 0.062;
const STRIDE: f64 = 0.09;
/// The same where a batch checks the way too; the second also for a validator of the user's own.
const BATCH_STEP: f64 = 0.08;
const BATCH_STRIDE: f64 = 0.3;
/// From a node that has failed so often, steps are shortened by a random share, for tight places. So
/// many steps into a query, a quarter as many failures will do.
const CRAMPED: f64 = 24.0;
const CRAMPED_STEPS: f64 = 30_000.0;
const CRAMPING: f64 = 2.0;
/// Spinning a body takes many checks and is seldom needed. So steps lose this share of their spin,
/// and less with each failure, and as the steps of the query add up.
const DAMPING: f64 = 0.7;
const DAMPED_STEPS: f64 = 2000.0;
/// A walk has credit for so many blocked steps, and for more as the steps of the query add up.
const PATIENCE: f64 = 1.4;
const PATIENCE_STEPS: f64 = 300.0;
const PATIENCE_POWER: f64 = 0.4;
/// Coming a whole step nearer earns so many times the first credit, which is also the most it holds.
const REWARD: f64 = 2.0;
/// What a free step costs of the credit, so that a walk that gets nowhere ends.
const TOLL: f64 = 0.15;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Aim {
    /// One free step, in about the direction of the target.
    #[default]
    Extend,
    /// The target itself.
    Reach,
    /// This node of the other tree.
    Meet(usize),
}

/// What a walk does next.
pub enum Move {
    /// It tries the state in [`Walk::tip`].
    Step,
    /// It is within a step of its node of the other tree.
    Bridge(usize),
    Stop,
}

#[derive(Default)]
pub struct Walk {
    /// The node that it has come to.
    pub at: usize,
    pub aim: Aim,
    /// The reals of the target, and of the state that it tries.
    target: Vec<f64>,
    pub tip: Vec<f64>,
    /// The free steps that it has taken, while it has gone straight. It slides once it is blocked.
    pub strides: Option<u32>,
    /// Whether it has been blocked at this node.
    pub is_blocked: bool,
    /// Whether its steps are yet to be shortened.
    is_cramped: bool,
    slide: Slide,
    vector: Vec<f64>,
    /// The distance to the target before the present step.
    left: f64,
    /// How many more blocked steps it bears.
    credit: f64,
    temper: Temper,
}

/// How walks behave, which changes as the steps of a query add up.
#[derive(Clone, Copy, Default)]
pub struct Temper {
    /// The credit with which a walk begins.
    patience: f64,
    damping: f64,
    /// The failures from which a node is cramped.
    cramped: f64,
    /// The longest step that slides, and the longest that goes straight.
    step: f64,
    stride: f64,
}

impl Temper {
    pub fn new(steps: usize, facts: &Properties) -> Self {
        let growth = |scale: f64| 1.0 + steps as f64 / scale;
        let is_batched = facts.batch > 1 || !facts.discrete_motions;
        Self {
            patience: PATIENCE * growth(PATIENCE_STEPS).powf(PATIENCE_POWER),
            damping: DAMPING / growth(DAMPED_STEPS),
            cramped: CRAMPED / growth(CRAMPED_STEPS).powi(2),
            step: if facts.batch > 1 { BATCH_STEP } else { STEP },
            stride: if is_batched { BATCH_STRIDE } else { STRIDE },
        }
    }
}

/// What a walk reads.
pub struct Ground<'a, S: Space> {
    pub chart: &'a Chart,
    pub vertices: &'a Vertices<S>,
    pub forest: &'a Forest,
}

impl<S: Space> Ground<'_, S> {
    fn reals(&self, node: usize) -> &[f64] {
        self.vertices.reals(self.forest.nodes[node].vertex)
    }
}

impl Walk {
    /// Sets out from a node for the reals of a target.
    pub fn begin<S: Space>(
        &mut self,
        (at, aim, target): (usize, Aim, &[f64]),
        temper: Temper,
        ground: &Ground<S>,
    ) {
        target.clone_into(&mut self.target);
        (self.at, self.aim, self.left) = (at, aim, f64::NAN);
        self.is_blocked = false;
        self.strides = (aim != Aim::Extend).then_some(0);
        (self.temper, self.credit) = (temper, temper.patience);
        self.vector.resize(ground.chart.freedom, 0.0);
        self.slide.restart(ground.chart.freedom, temper.step);
        self.is_cramped = f64::from(ground.forest.nodes[at].failures) >= temper.cramped;
        if let Some(parent) = ground.forest.parent(at) {
            let (before, here) = (ground.reals(parent), ground.reals(at));
            (ground.chart).difference(before, here, &mut self.slide.heading);
        }
    }

    /// Chooses its next move. Coming nearer to the target since the last one has earned it credit.
    pub fn next<S: Space>(&mut self, ground: &Ground<S>, random: &mut SmallRng) -> Move {
        let (here, temper) = (ground.reals(self.at), self.temper);
        (ground.chart).difference(here, &self.target, &mut self.vector);
        let left = norm(&self.vector);
        let gain = std::mem::replace(&mut self.left, left) - left;
        if gain.is_finite() {
            let earned = REWARD * temper.patience * gain / temper.step;
            self.credit = (self.credit + earned).min(REWARD * temper.patience);
        }
        if self.credit < 0.0 {
            return Move::Stop;
        }
        let reach = if self.strides.is_some() {
            // An end may lie far beyond the bounds that the extent is of.
            let stride = temper.stride * left.max(1.0);
            scale(&mut self.vector, (left / stride).ceil().max(1.0).recip());
            stride
        } else {
            if std::mem::take(&mut self.is_cramped) {
                self.slide.radius *= (-CRAMPING * random.random::<f64>()).exp();
            }
            self.slide.steer(&mut self.vector, random);
            let failures = f64::from(ground.forest.nodes[self.at].failures)
                + (temper.patience - self.credit).max(0.0);
            let length = norm(&self.vector);
            ground
                .chart
                .damp(&mut self.vector, 1.0 - temper.damping / (1.0 + failures));
            2.0 * length
        };
        match self.aim {
            Aim::Meet(node) if left <= reach => return Move::Bridge(node),
            // A last step, and then it has done what it can.
            Aim::Reach if left <= reach => {
                (self.aim, self.credit) = (Aim::Extend, 0.0);
                (ground.chart).difference(here, &self.target, &mut self.vector);
            }
            _ => {}
        }
        self.tip.clear();
        self.tip.extend_from_slice(here);
        ground.chart.displace(&mut self.tip, &self.vector);
        if self.tip == here {
            Move::Stop
        } else {
            Move::Step
        }
    }

    /// Whether it has given up.
    pub fn is_spent(&self) -> bool {
        self.is_blocked && self.credit < 0.0
    }

    /// Takes note that the step was blocked, or else of the node that it has led to.
    pub fn learn(&mut self, reached: Option<usize>) {
        self.credit -= reached.map_or(1.0, |_| TOLL);
        (self.at, self.is_blocked) = (reached.unwrap_or(self.at), reached.is_none());
        match self.strides {
            None => self.slide.learn(reached.is_some()),
            Some(_) if reached.is_none() => self.strides = None,
            Some(count) => {
                self.strides = Some(count + 1);
                self.slide.heading.copy_from_slice(&self.vector);
            }
        }
    }
}
