//! A robot in a scene, and whether its states are free.

use std::cell::RefCell;
use std::f64::consts::PI;
use std::sync::Arc;

use fearless_simd::Level;
use parking_lot::Mutex;

use super::bodies::{Bodies, Pair, Source};
use super::changes::Changes;
use super::geometry::distance::{encloses, within};
use super::geometry::solid::{Solid, Stock};
use super::obstacles::Obstacles;
use super::screen::{Batch, Other, Screen, Suspect};
use super::simd::{LANES, ROUNDING};
use super::{Scene, single};
use crate::error::{Result, require};
use crate::robot::chain::Action;
use crate::robot::shape::MAX_MAGNITUDE;
use crate::robot::{Group, Joint, Link, Mesh, Motion, Pose, Robot, Shape};

/// Shapes touch if they are closer than this much of the tolerance of single precision. That is
/// some 1e-10 of the size of the robot, and far more than double precision loses.
const CONTACT: f64 = 1e-5;

/// Tests the states and motions of a group for collisions. A clone shares all geometry.
///
/// It tests each link and carried object against each obstacle and each other one, unless the pair
/// is [allowed](Scene::allowed) or the group cannot move one against the other. Shapes that just
/// touch collide. Joint limits are for [`JointSpace::contains`](crate::robot::JointSpace::contains)
/// to judge. A state is never free if a value is NaN or near 1e9, or its quaternion is far from unit.
///
/// # Panics
/// A method that takes a state panics if it has not the group's [`width`](Group::width).
#[derive(Clone)]
pub struct Checker {
    group: Group,
    pub(super) bodies: Arc<Bodies>,
    pub(super) surroundings: Arc<Surroundings>,
    pub(super) changes: Changes,
    margin: f64,
    pub(super) level: Level,
}

pub(super) struct Surroundings {
    scene: Scene,
    pub(super) pairs: Vec<Pair>,
    pub(super) obstacles: Obstacles,
    /// What [`Checker::difference`] has given.
    differences: Mutex<Vec<Difference>>,
}

type Difference = (([u64; 2], bool), Option<Arc<Checker>>);

/// Memory that a thread keeps between checks.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) batch: Batch,
    state: Vec<f64>,
    frames: Vec<Pose>,
}

thread_local! {
    pub(super) static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// A [`Suspect`] as the exact tests take it.
pub(super) struct Encounter<'a> {
    pub(super) one: &'a Solid,
    pub(super) other: &'a Solid,
    /// The frame of each, the pose of the first on its own, and the inverse of the second's.
    frames: [usize; 2],
    poses: [Pose; 2],
    /// They collide within `contact + margin`.
    pub(super) contact: f64,
    pub(super) margin: f64,
    /// Whether the second is part of the robot, and so may be a solid mesh.
    pub(super) internal: bool,
}

impl Encounter<'_> {
    /// The pose of the first solid in the frame of the second.
    pub(super) fn pose(&self, frames: &[Pose]) -> Pose {
        let own = frames[self.frames[0]] * self.poses[0];
        match self.frames[1] {
            0 => self.poses[1] * own,
            frame => self.poses[1] * frames[frame].inv_mul(&own),
        }
    }

    pub(super) fn collides(&self, frames: &[Pose]) -> bool {
        let pose = self.pose(frames);
        within(self.one, &pose, self.other, self.contact + self.margin) || self.is_nested(&pose)
    }

    /// Whether one lies inside the other's closed mesh.
    pub(super) fn is_nested(&self, pose: &Pose) -> bool {
        encloses(self.one, pose, self.other)
            || (self.internal && encloses(self.other, &pose.inverse(), self.one))
    }
}

impl Checker {
    /// Prepares a robot and a scene, which takes some milliseconds for each mesh.
    ///
    /// # Errors
    /// If the scene pads a link, or attaches an object to one, that the robot does not have.
    pub fn new(group: &Group, scene: &Scene) -> Result<Self> {
        let mut stock = Stock::default();
        let bodies = Bodies::new(Source::new(group, scene), &mut stock)?;
        Ok(Self {
            group: group.clone(),
            surroundings: Surroundings::new(scene, &bodies, &mut stock)?,
            bodies: Arc::new(bodies),
            changes: Changes::new(),
            margin: 0.0,
            level: Level::new(),
        })
    }

    /// Prepares a rigid body with a planar or floating `motion` among triangles, as OMPL.app has
    /// them: both meshes are mere surfaces. They are named `robot` and `world`.
    ///
    /// # Errors
    /// If a mesh or a bound has no meaning.
    pub fn rigid_body(motion: Motion, body: Arc<Mesh>, world: Arc<Mesh>) -> Result<Self> {
        let body = Link::new("robot", [Shape::Surface(body).into()]);
        let joint = Joint::new("pose", 0, motion);
        let robot = Robot::new(vec![Link::new("origin", []), body], vec![joint])?;
        let mut scene = Scene::default();
        scene.add(
            "world",
            vec![Shape::Surface(world).into()],
            Pose::identity(),
        )?;
        Self::new(&Group::whole(&robot), &scene)
    }

    /// Takes another group or scene. It keeps the margin, and its work on every shape that is a
    /// clone of one that it has.
    ///
    /// # Errors
    /// As [`Self::new`], and then nothing has changed.
    pub fn update(&mut self, group: &Group, scene: &Scene) -> Result<()> {
        let (source, mut stock) = (Source::new(group, scene), self.stock());
        let bodies = if source == self.bodies.source {
            self.bodies.clone()
        } else {
            for part in &self.bodies.parts {
                stock.keep(&part.solid);
            }
            Arc::new(Bodies::new(source, &mut stock)?)
        };
        let surroundings = Surroundings::new(scene, &bodies, &mut stock)?;
        if Arc::ptr_eq(&bodies, &self.bodies) && scene.allowed == self.scene().allowed {
            self.changes.record(&self.surroundings.scene, scene);
        } else {
            self.changes = Changes::new();
        }
        self.surroundings = surroundings;
        self.bodies = bodies;
        self.group.clone_from(group);
        Ok(())
    }

    fn stock(&self) -> Stock {
        let mut stock = Stock::default();
        for obstacle in &self.surroundings.obstacles.all {
            stock.keep(&obstacle.solid);
        }
        stock
    }

    /// A checker of nothing but the obstacles that have `come` since a revision, or else gone.
    pub(super) fn difference(&self, revision: u64, come: bool) -> Option<Arc<Self>> {
        // Clones share the surroundings, but may have come by different ways and margins.
        let (mut known, key) = (
            self.surroundings.differences.lock(),
            ([revision, self.changes.revision], come),
        );
        if let Some(known) = known.iter().find(|it| it.0 == key) {
            return known.1.clone();
        }
        let scene = self.changes.since(revision, come, self.scene());
        let surroundings = scene.and_then(|scene| {
            Some(Surroundings {
                pairs: Vec::new(),
                obstacles: Obstacles::new(&scene, &self.bodies, &mut self.stock()).ok()?,
                scene,
                differences: Mutex::default(),
            })
        });
        let checker = surroundings.map(|it| {
            Arc::new(Self {
                surroundings: Arc::new(it),
                ..self.clone()
            })
        });
        known.push((key, checker.clone()));
        checker
    }

    /// The joints that a state holds.
    #[must_use]
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The scene as it was last given.
    #[must_use]
    pub fn scene(&self) -> &Scene {
        &self.surroundings.scene
    }

    /// The distance that the robot must keep from obstacles.
    #[must_use]
    pub fn margin(&self) -> f64 {
        self.margin
    }

    /// Makes whatever comes this near to an obstacle collide with it. The robot's own links may
    /// come as near to each other as before.
    ///
    /// # Errors
    /// If it is negative or not a length.
    pub fn set_margin(&mut self, margin: f64) -> Result<()> {
        require!(
            (0.0..=MAX_MAGNITUDE).contains(&margin),
            "the margin is {margin:?}; it must be a length"
        );
        if margin.to_bits() != self.margin.to_bits() {
            (self.margin, self.changes) = (margin, Changes::new());
        }
        Ok(())
    }

    /// How many states of a motion it tests for about the price of one: eight, unless the robot has
    /// a [`Shape::Surface`], on which spheres decide little.
    #[must_use]
    pub fn batch(&self) -> usize {
        self.bodies.batch
    }

    /// Whether nothing collides in a state.
    #[must_use]
    pub fn is_free(&self, state: &[f64]) -> bool {
        self.are_free_between(state, state, &[0.0])
    }

    /// Whether the states at some fractions of a motion, each from 0 to 1, are all free.
    #[must_use]
    pub fn are_free_between(&self, from: &[f64], to: &[f64], fractions: &[f64]) -> bool {
        let batch = |fractions: &[f64]| {
            let lanes = std::array::from_fn(|at| fractions[at.min(fractions.len() - 1)]);
            (lanes, fractions.len())
        };
        fractions.iter().all(|it| (0.0..=1.0).contains(it))
            && self.are_batches_free(from, to, fractions.chunks(LANES).map(batch))
    }

    /// Whether the states at `j / segments` of a motion are free for `0 < j <= segments`, as
    /// OMPL's motion validator asks.
    #[must_use]
    pub fn are_samples_free(&self, from: &[f64], to: &[f64], segments: u32) -> bool {
        let segments = segments.max(1) as usize;
        // Each batch is spread over the whole motion, so that a hit shows early.
        let batches = segments.div_ceil(LANES);
        let batch = |batch: usize| {
            let count = (segments - batch).div_ceil(batches);
            let point = |lane: usize| segments - batch - lane.min(count - 1) * batches;
            (
                std::array::from_fn(|lane| point(lane) as f64 / segments as f64),
                count,
            )
        };
        self.are_batches_free(from, to, (0..batches).map(batch))
    }

    /// A batch is eight fractions of the motion, and how many of them come before mere repeats.
    fn are_batches_free(
        &self,
        from: &[f64],
        to: &[f64],
        mut batches: impl Iterator<Item = ([f64; LANES], usize)>,
    ) -> bool {
        let Some(tolerance) = self.tolerance(from, to) else {
            return false;
        };
        let screen = self.screen(tolerance);
        WORKSPACE.with_borrow_mut(|workspace| {
            batches.all(|(fractions, count)| {
                let batch = &mut workspace.batch;
                self.fill(from, to, fractions, batch);
                screen.run(self.level, batch).is_ok()
                    && (batch.suspects.is_empty()
                        || self.clear_suspects(count, tolerance, workspace))
            })
        })
    }

    /// Puts eight states of a motion into a batch.
    pub(super) fn fill(
        &self,
        from: &[f64],
        to: &[f64],
        fractions: [f64; LANES],
        batch: &mut Batch,
    ) {
        batch.reals.resize(from.len(), [0.0; LANES]);
        (self.group.joint_space()).interpolate_many(from, to, fractions, &mut batch.reals);
    }

    /// Whether the exact test finds no suspect to collide in the first lanes.
    fn clear_suspects(&self, lanes: usize, tolerance: f64, workspace: &mut Workspace) -> bool {
        let Workspace {
            batch,
            state,
            frames,
        } = workspace;
        batch.merge_suspects();
        (0..lanes).all(|lane| {
            frames.clear();
            let mut suspects = batch.suspects.iter().filter(|it| it.1 >> lane & 1 == 1);
            suspects.all(|&(suspect, _)| {
                if frames.is_empty() {
                    state.clear();
                    state.extend(batch.reals.iter().map(|values| values[lane]));
                    self.group.chain.place(state, frames);
                }
                !self.encounter(suspect, tolerance).collides(frames)
            })
        })
    }

    /// More than single precision can misplace a body during a motion; nothing if a state is unfit.
    pub(super) fn tolerance(&self, from: &[f64], to: &[f64]) -> Option<f64> {
        let space = self.group.joint_space();
        let (from, to) = (space.whole(from), space.whole(to));
        let mut extent = self.bodies.reach + self.margin;
        let size = |real: usize| from[real].abs() + to[real].abs();
        let mut fit = (0..from.len()).map(size).sum::<f64>() <= MAX_MAGNITUDE;
        for step in &self.bodies.irregular {
            // An angle that wraps passes pi on its way.
            let position = size(step.real) + if step.wraps { PI } else { 0.0 };
            let amount = step.multiplier.abs() * position + step.offset.abs();
            fit &= amount <= MAX_MAGNITUDE;
            match step.action {
                Action::Slide(_) => extent += amount,
                Action::Turn => {}
                Action::Rotate => {
                    let square =
                        |state: &[f64]| state[step.real..][..4].iter().map(|it| it * it).sum();
                    fit &= [from, to]
                        .map(square)
                        .iter()
                        .all(|it| (0.25..4.0).contains(it));
                }
            }
        }
        fit.then_some(ROUNDING * (self.bodies.depth + 4) as f64 * extent)
    }

    pub(super) fn screen(&self, tolerance: f64) -> Screen<'_> {
        Screen {
            bodies: &self.bodies,
            pairs: &self.surroundings.pairs,
            obstacles: &self.surroundings.obstacles,
            margin: single(self.margin),
            tolerance: single(tolerance),
            body_room: &[],
            pair_room: &[],
        }
    }

    pub(super) fn encounter(&self, suspect: Suspect, tolerance: f64) -> Encounter<'_> {
        let (bodies, own) = (&self.bodies.all, &self.bodies.parts[suspect.part]);
        let (other, frame, inverse, rounding) = match suspect.other {
            Other::Obstacle(index) => {
                let it = &self.surroundings.obstacles.all[index];
                (&it.solid, 0, it.inverse, f64::from(it.target.tolerance))
            }
            Other::Part { part, .. } => {
                let it = &self.bodies.parts[part];
                (&it.solid, bodies[it.body].frame, it.pose.inverse(), 0.0)
            }
        };
        let internal = matches!(suspect.other, Other::Part { .. });
        Encounter {
            one: &own.solid,
            other,
            frames: [bodies[own.body].frame, frame],
            poses: [own.pose, inverse],
            contact: CONTACT * (tolerance + rounding),
            margin: if internal { 0.0 } else { self.margin },
            internal,
        }
    }
}

impl Surroundings {
    fn new(scene: &Scene, bodies: &Bodies, stock: &mut Stock) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            differences: Mutex::default(),
            pairs: bodies.pairs(&scene.allowed),
            obstacles: Obstacles::new(scene, bodies, stock)?,
            scene: scene.clone(),
        }))
    }
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("Checker"))
            .field("joints", &self.group.names())
            .field("objects", &self.scene().objects().len())
            .field("margin", &self.margin)
            .finish_non_exhaustive()
    }
}
