//! The robot as the checker sees it: rigid bodies on moving frames, each under a tree of spheres.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::geometry::bvh::{Ball, Bounds, Node};
use super::geometry::convex::place;
use super::geometry::cover::cover;
use super::geometry::distance::Relative;
use super::geometry::solid::{Solid, Stock};
use super::levers::Levers;
use super::scene::Growth;
use super::simd::{LANES, Program, Sphere};
use super::{Allowed, Object, Scene, Vector};
use crate::error::{Error, Result};
use crate::robot::chain::{Action, Chain, Mount, Step};
use crate::robot::{Group, Placed, Pose, Robot, Shape};

/// The most leaves in the cover of one shape, and about the most in a robot.
const LEAVES_A_SHAPE: usize = 48;
const LEAVES_A_ROBOT: usize = 2048;
/// More shapes than this are grouped under spheres of their own.
const FAN_OUT: usize = 8;

/// One shape of a body.
pub struct Part {
    pub body: usize,
    pub solid: Arc<Solid>,
    /// On the body's frame.
    pub pose: Pose,
}

/// A link or a carried object. One that is padded is two bodies: the grown one is tested against
/// obstacles, and the plain one against the robot.
pub struct Body {
    pub name: String,
    pub frame: usize,
    pub parts: Range<usize>,
    /// The root of its tree of spheres, which holds all of it.
    pub root: usize,
    pub centre: Vector,
    pub radius: f64,
    /// An upright box on its frame that holds all of it.
    pub bounds: Node,
    pub meets_obstacles: bool,
    meets_robot: bool,
    touch_links: Vec<String>,
    /// What moves it in the world.
    pub levers: Levers,
}

/// Two bodies that must not touch.
pub struct Pair {
    /// The smaller comes first.
    pub bodies: [usize; 2],
    /// What moves the first against the second.
    pub levers: Levers,
}

/// All that the bodies depend on.
#[derive(PartialEq)]
pub struct Source {
    robot: Robot,
    chain: Chain,
    carried: Vec<Object>,
    growth: BTreeMap<String, Growth>,
}

impl Source {
    pub fn new(group: &Group, scene: &Scene) -> Self {
        let carried = scene.objects().iter().filter(|it| it.attachment.is_some());
        Self {
            robot: group.robot().clone(),
            chain: group.chain.clone(),
            carried: carried.cloned().collect(),
            growth: scene.growth.clone(),
        }
    }

    fn link(&self, name: &str, why: &str) -> Result<usize> {
        let unknown = || Error::Invalid(format!("the robot has no link `{name}` {why}"));
        self.robot.link(name).ok_or_else(unknown)
    }
}

pub struct Bodies {
    pub source: Source,
    pub program: Program,
    /// The steps that do something else than to turn by a real of the state.
    pub irregular: Vec<Step>,
    pub all: Vec<Body>,
    pub parts: Vec<Part>,
    pub spheres: Vec<Sphere>,
    /// No coordinate of a body or a frame is greater, while no joint slides.
    pub reach: f64,
    /// The robot's size, wherever it stands.
    pub span: f64,
    /// The most steps that move one body.
    pub depth: usize,
    pub batch: usize,
}

impl Bodies {
    pub fn new(source: Source, stock: &mut Stock) -> Result<Self> {
        for name in source.growth.keys() {
            source.link(name, "to pad or scale")?;
        }
        let (links, chain) = (source.robot.links(), &source.chain);
        let shapes = (links.iter().flat_map(|link| &link.shapes))
            .chain(source.carried.iter().flat_map(|object| &object.shapes));
        let covered = shapes.filter(|it| !matches!(it.shape, Shape::Sphere { .. }));
        let mut builder = Builder {
            leaves: (LEAVES_A_ROBOT / covered.count().max(1)).clamp(1, LEAVES_A_SHAPE),
            source: &source,
            stock,
            all: Vec::new(),
            parts: Vec::new(),
            spheres: Vec::new(),
        };
        for (index, link) in links.iter().enumerate() {
            builder.add(&link.name, index, &Pose::identity(), &link.shapes, &[])?;
        }
        for object in &source.carried {
            let Some(held) = &object.attachment else {
                continue;
            };
            let name = &object.name;
            let link = source.link(&held.link, &format!("to carry `{name}`"))?;
            builder.add(name, link, &object.pose, &object.shapes, &held.touch_links)?;
        }
        let Builder {
            all,
            parts,
            spheres,
            ..
        } = builder;
        let offset = |step: usize| chain.steps[step].mount.pose.translation.vector.norm();
        let reach = |body: &Body| {
            chain.ancestry(body.frame).map(offset).sum::<f64>() + body.centre.norm() + body.radius
        };
        let is_irregular = |step: &&Step| {
            step.action != Action::Turn || step.multiplier.abs() + step.offset.abs() > 1.0
        };
        let depths = all.iter().map(|body| chain.ancestry(body.frame).count());
        Ok(Self {
            program: Program::new(chain),
            irregular: chain.steps.iter().filter(is_irregular).copied().collect(),
            reach: all.iter().map(reach).fold(0.0, f64::max),
            span: all
                .iter()
                .map(|body| body.levers.longest().max(body.radius))
                .fold(0.0, f64::max),
            batch: if parts
                .iter()
                .any(|part| matches!(part.solid.shape, Shape::Surface(_)))
            {
                1
            } else {
                LANES
            },
            depth: depths.max().unwrap_or(0),
            all,
            parts,
            spheres,
            source,
        })
    }

    /// The bodies that move against each other and must not touch, outermost first.
    pub fn pairs(&self, allowed: &Allowed) -> Vec<Pair> {
        let bodies = || (self.all.iter().enumerate().rev()).filter(|(_, body)| body.meets_robot);
        let mut pairs = Vec::new();
        for (first, one) in bodies() {
            for (second, other) in bodies().filter(|&(second, _)| second < first) {
                if one.frame != other.frame
                    && !one.touch_links.contains(&other.name)
                    && !other.touch_links.contains(&one.name)
                    && !allowed.contains(&one.name, &other.name)
                {
                    let bodies = if one.radius <= other.radius {
                        [first, second]
                    } else {
                        [second, first]
                    };
                    let [one, other] = bodies.map(|at| &self.all[at]);
                    let frames = [one.frame, other.frame];
                    pairs.push(Pair {
                        bodies,
                        levers: Levers::new(&self.source.chain, frames, one.centre, one.radius),
                    });
                }
            }
        }
        pairs
    }
}

struct Builder<'a> {
    source: &'a Source,
    stock: &'a mut Stock,
    leaves: usize,
    all: Vec<Body>,
    parts: Vec<Part>,
    spheres: Vec<Sphere>,
}

/// A ball in a body's frame, whose children are already among the spheres.
type Subtree = (Ball, usize);

impl Builder<'_> {
    fn add(
        &mut self,
        name: &str,
        link: usize,
        pose: &Pose,
        shapes: &[Placed],
        touch_links: &[String],
    ) -> Result<()> {
        let Source {
            robot,
            chain,
            growth,
            ..
        } = self.source;
        let Mount { frame, pose: mount } = chain.mounts[link];
        let grown = (growth.get(&robot.links()[link].name).copied())
            .filter(|&growth| growth != Growth::NONE && frame != 0);
        for growth in std::iter::once(Growth::NONE).chain(grown) {
            let first = self.parts.len();
            for placed in shapes {
                let solid = self.stock.get(&growth.apply(&placed.shape))?;
                self.parts.extend(solid.map(|solid| Part {
                    body: self.all.len(),
                    solid,
                    pose: mount * pose * placed.pose,
                }));
            }
            let parts = first..self.parts.len();
            if parts.is_empty() {
                continue;
            }
            let mut subtrees: Vec<_> = parts.clone().map(|part| self.copy_cover(part)).collect();
            let (ball, part) = self.group(&mut subtrees);
            let bounds = self.parts[parts.clone()]
                .iter()
                .fold(Bounds::EMPTY, |all, part| {
                    let (centre, half) = Relative::new(part.pose).forward(&part.solid.nodes[0]);
                    all.join(&Bounds::about(centre, half.add_scalar(part.solid.rounding)))
                });
            self.all.push(Body {
                bounds: Node::whole(&bounds),
                name: name.to_owned(),
                frame,
                parts,
                root: self.spheres.len(),
                centre: ball.centre,
                radius: ball.outer,
                meets_obstacles: frame != 0 && growth == grown.unwrap_or(Growth::NONE),
                meets_robot: growth == Growth::NONE,
                touch_links: touch_links.to_vec(),
                levers: Levers::new(chain, [frame, 0], ball.centre, ball.outer),
            });
            self.spheres.push(Sphere::new(&ball, part));
        }
        Ok(())
    }

    fn copy_cover(&mut self, part: usize) -> Subtree {
        let Part { solid, pose, .. } = &self.parts[part];
        // Spheres can show no hit of a mere surface, and triangles soon show a miss.
        let leaves = if matches!(solid.shape, Shape::Surface(_)) {
            1
        } else {
            self.leaves
        };
        let (cover, first) = (cover(solid, leaves), self.spheres.len());
        let moved = |ball: &Ball| Ball {
            centre: place(pose, &ball.centre),
            // The cover's root is not copied with the rest.
            children: match ball.children.len() {
                0 => 0..0,
                _ => first + ball.children.start - 1..first + ball.children.end - 1,
            },
            ..*ball
        };
        (self.spheres).extend(
            cover[1..]
                .iter()
                .map(|ball| Sphere::new(&moved(ball), part)),
        );
        (moved(&cover[0]), part)
    }

    /// Puts subtrees under one sphere, by way of others if they are many.
    fn group(&mut self, subtrees: &mut [Subtree]) -> Subtree {
        if let [only] = subtrees {
            return only.clone();
        }
        let (centre, outer) = enclose(subtrees);
        let children = if subtrees.len() <= FAN_OUT {
            subtrees.to_vec()
        } else {
            let quarters = halve(subtrees).into_iter().flat_map(halve);
            quarters.map(|quarter| self.group(quarter)).collect()
        };
        let first = self.spheres.len();
        (self.spheres).extend(children.iter().map(|(ball, part)| Sphere::new(ball, *part)));
        let ball = Ball {
            centre,
            outer,
            inner: f64::NEG_INFINITY,
            children: first..self.spheres.len(),
        };
        (ball, subtrees[0].1)
    }
}

fn halve(subtrees: &mut [Subtree]) -> [&mut [Subtree]; 2] {
    let axis = Bounds::of(subtrees.iter().map(|it| it.0.centre))
        .half()
        .imax();
    subtrees.sort_by(|a, b| a.0.centre[axis].total_cmp(&b.0.centre[axis]));
    subtrees.split_at_mut(subtrees.len() / 2).into()
}

/// A small sphere around others, by the iteration of Bădoiu and Clarkson.
fn enclose(subtrees: &[Subtree]) -> (Vector, f64) {
    let mut centre = Bounds::of(subtrees.iter().map(|it| it.0.centre)).centre();
    let mut best = (centre, f64::INFINITY);
    for round in 4..64 {
        let reach = |(ball, _): &Subtree| (ball.centre, (ball.centre - centre).norm() + ball.outer);
        let farther = |a: (Vector, f64), b: (Vector, f64)| if b.1 > a.1 { b } else { a };
        let (far, radius) = subtrees.iter().map(reach).fold((centre, 0.0), farther);
        if radius < best.1 {
            best = (centre, radius);
        }
        let towards = (far - centre).try_normalize(0.0).unwrap_or_default();
        centre += towards * radius / f64::from(2 * round);
    }
    best
}
