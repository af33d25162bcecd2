//! The shapes of a scene that stand still, and which bodies must keep clear of each.

use std::sync::Arc;

use super::Scene;
use super::bodies::Bodies;
use super::geometry::solid::{Solid, Stock};
use super::simd::{Boxes, LANES, Target};
use crate::error::Result;
use crate::robot::Pose;

/// One shape of an object.
pub struct Obstacle {
    /// Its index in the scene.
    pub object: usize,
    pub solid: Arc<Solid>,
    /// The pose of the world in the solid's frame.
    pub inverse: Pose,
    pub target: Target,
}

pub struct Obstacles {
    pub all: Vec<Obstacle>,
    /// The upright box of each, eight together.
    pub boxes: Vec<Boxes>,
    /// For each body and each eight obstacles, a bit for those that it must not touch.
    tested: Vec<u8>,
}

impl Obstacles {
    pub fn new(scene: &Scene, bodies: &Bodies, stock: &mut Stock) -> Result<Self> {
        let (mut all, mut boxes) = (Vec::new(), Vec::new());
        let objects = scene.objects().iter().enumerate();
        for (index, object) in objects.filter(|(_, object)| object.attachment.is_none()) {
            for placed in &object.shapes {
                let Some(solid) = stock.get(&placed.shape)? else {
                    continue;
                };
                let pose = object.pose * Solid::pose(placed);
                let target = Target::new(&solid, &pose);
                boxes.resize(all.len() / LANES + 1, Boxes::default());
                boxes[all.len() / LANES].set(all.len() % LANES, &solid, &pose, &target);
                all.push(Obstacle {
                    object: index,
                    solid,
                    inverse: pose.inverse(),
                    target,
                });
            }
        }
        let mut tested = vec![0; bodies.all.len() * boxes.len()];
        for (index, body) in (bodies.all.iter().enumerate()).filter(|it| it.1.meets_obstacles) {
            for (at, obstacle) in all.iter().enumerate() {
                let name = &scene.objects()[obstacle.object].name;
                let bit = u8::from(!scene.allowed.contains(&body.name, name));
                tested[index * boxes.len() + at / LANES] |= bit << (at % LANES);
            }
        }
        Ok(Self { all, boxes, tested })
    }

    /// For each of [`Self::boxes`], a bit for those that a body must not touch.
    #[inline]
    pub fn masks(&self, body: usize) -> &[u8] {
        &self.tested[body * self.boxes.len()..][..self.boxes.len()]
    }

    /// The obstacles that a body must not touch.
    pub fn of(&self, body: usize) -> impl Iterator<Item = usize> {
        let masks = self.masks(body);
        (0..self.all.len()).filter(move |at| masks[at / LANES] >> (at % LANES) & 1 == 1)
    }
}
