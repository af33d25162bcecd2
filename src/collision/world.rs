//! A robot among obstacles: the collision check.

use nalgebra::Vector3;
use smallvec::SmallVec;

use super::solid::{Ball, Solid};
use super::space::Checker;
use crate::robot::{Frames, Kinematics, Pose};

/// A piece of one of the scene's objects, in the world's frame.
pub struct Obstacle {
    /// The name of the object.
    pub name: String,
    /// The piece.
    pub solid: Solid,
    /// Half the sides of the upright box around the solid.
    upright: Vector3<f64>,
}

impl Obstacle {
    /// A piece of the object with this name.
    #[must_use]
    pub fn new(name: String, solid: Solid) -> Self {
        let upright = solid.pose.rotation.matrix().abs() * solid.half;
        Self {
            name,
            solid,
            upright,
        }
    }

    /// Whether the upright boxes around this and a ball overlap: the cheapest test, and the first.
    #[inline]
    #[must_use]
    pub fn is_near(&self, ball: &Ball) -> bool {
        let gaps = (ball.centre - self.solid.bound.centre).abs() - self.upright;
        gaps.x.max(gaps.y).max(gaps.z) <= ball.radius
    }
}

/// A link that has collision geometry.
pub struct Body {
    /// The name of the link.
    pub name: String,
    /// The moving frame that carries the solids and their bounding ball.
    pub frame: usize,
    /// The pieces of the link.
    pub solids: Vec<Solid>,
    /// A ball that holds them all.
    pub bound: Ball,
    /// The obstacles that this body must not touch.
    pub obstacles: Vec<usize>,
    /// The earlier bodies that it must not touch.
    pub rivals: Vec<usize>,
}

/// The names of two things that touch.
pub type Contact<'a> = (&'a str, &'a str);

/// A robot among obstacles.
pub struct World {
    /// How a state places the bodies.
    pub kinematics: Kinematics,
    /// The links that can collide, from the root outwards.
    pub bodies: Vec<Body>,
    /// The pieces of the scene.
    pub obstacles: Vec<Obstacle>,
    /// A contact that no joint of the group can open.
    lasting_contact: Option<(String, String)>,
}

impl World {
    /// `links` has the name and the solids of each link of the robot. `allowed` tells, by name,
    /// which links and objects may touch.
    pub fn new<'a>(
        kinematics: Kinematics,
        links: impl Iterator<Item = (&'a str, &'a [Solid])>,
        obstacles: Vec<Obstacle>,
        allowed: impl Fn(&str, &str) -> bool,
    ) -> Self {
        let mut bodies: Vec<Body> = Vec::new();
        let mut lasting_contact = None;
        for (link, (name, solids)) in links.enumerate().filter(|(_, link)| !link.1.is_empty()) {
            let mount = kinematics.mount(link);
            let solids: Vec<_> = solids
                .iter()
                .map(|solid| solid.moved(&mount.pose))
                .collect();
            let mut body = Body {
                name: name.to_owned(),
                frame: mount.frame,
                bound: Ball::around(&solids),
                solids,
                obstacles: (0..obstacles.len())
                    .filter(|&at| !allowed(name, &obstacles[at].name))
                    .collect(),
                rivals: (0..bodies.len())
                    .filter(|&at| !allowed(name, &bodies[at].name))
                    .collect(),
            };
            if let Some(other) = body.settle_still_pairs(&bodies, &obstacles) {
                lasting_contact.get_or_insert_with(|| (name.to_owned(), other.to_owned()));
            }
            bodies.push(body);
        }
        Self {
            kinematics,
            bodies,
            obstacles,
            lasting_contact,
        }
    }

    /// Two things that touch in this state and must not.
    #[must_use]
    pub fn contact(&self, state: &[f64]) -> Option<Contact<'_>> {
        if let Some((one, other)) = &self.lasting_contact {
            return Some((one, other));
        }
        let frames = self.kinematics.frames(state);
        let balls: SmallVec<[Ball; 32]> = self
            .bodies
            .iter()
            .map(|body| body.bound.moved(&frames[body.frame]))
            .collect();
        self.obstacle_contact(&frames, &balls)
            .or_else(|| self.self_contact(&frames, &balls))
    }

    fn obstacle_contact(&self, frames: &Frames, balls: &[Ball]) -> Option<Contact<'_>> {
        // The far end of an arm is the likeliest to hit something.
        for (body, ball) in self.bodies.iter().zip(balls).rev() {
            for &index in &body.obstacles {
                let obstacle @ Obstacle { name, solid, .. } = &self.obstacles[index];
                if obstacle.is_near(ball)
                    && solid.meets(ball)
                    && body.touches(&frames[body.frame], solid)
                {
                    return Some((&body.name, name));
                }
            }
        }
        None
    }

    fn self_contact(&self, frames: &Frames, balls: &[Ball]) -> Option<Contact<'_>> {
        for (body, ball) in self.bodies.iter().zip(balls) {
            for &index in body
                .rivals
                .iter()
                .filter(|&&index| balls[index].meets(ball))
            {
                let rival = &self.bodies[index];
                let pose = frames[body.frame].inv_mul(&frames[rival.frame]);
                if rival.touches_body(&pose, body) {
                    return Some((&rival.name, &body.name));
                }
            }
        }
        None
    }
}

impl Checker for World {
    fn is_valid(&self, state: &[f64]) -> bool {
        self.contact(state).is_none()
    }
}

impl Body {
    /// Tests, once for all states, what this body cannot move against, and takes it off the
    /// body's lists. Returns the name of something that it touches.
    fn settle_still_pairs<'a>(
        &mut self,
        bodies: &'a [Body],
        obstacles: &'a [Obstacle],
    ) -> Option<&'a str> {
        let (still, frame) = (Pose::identity(), self.frame);
        let rivals: Vec<_> = self
            .rivals
            .extract_if(.., |at| bodies[*at].frame == frame)
            .collect();
        let near: Vec<_> = self.obstacles.extract_if(.., |_| frame == 0).collect();
        let rivals = rivals.iter().map(|&at| &bodies[at]);
        let near = near.iter().map(|&at| &obstacles[at]);
        let rivals = rivals
            .filter(|it| self.touches_body(&still, it))
            .map(|it| &it.name);
        let near = near
            .filter(|it| self.touches(&still, &it.solid))
            .map(|it| &it.name);
        rivals.chain(near).next().map(String::as_str)
    }

    /// `pose` is that of this body's frame in the frame of the other's owner.
    fn touches(&self, pose: &Pose, other: &Solid) -> bool {
        self.solids
            .iter()
            .any(|solid| other.meets(&solid.bound.moved(pose)) && solid.touches(pose, other))
    }

    /// `pose` is that of this body's frame in the other's.
    fn touches_body(&self, pose: &Pose, other: &Self) -> bool {
        self.solids.iter().any(|solid| {
            let ball = solid.bound.moved(pose);
            other.bound.meets(&ball)
                && other
                    .solids
                    .iter()
                    .any(|it| it.meets(&ball) && solid.touches(pose, it))
        })
    }
}
