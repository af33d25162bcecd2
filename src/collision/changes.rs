//! What has changed in a checker's scene, so that a planner can keep the verdicts that it cannot
//! have touched.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::geometry::solid::is_same;
use super::{Object, Scene};
use crate::robot::{Placed, Shape};

/// The updates that are remembered.
const MOST_UPDATES: usize = 64;

struct Update {
    /// The revision before it.
    after: u64,
    /// The name of each obstacle that it has changed, with what that was before.
    changes: Vec<(String, Before)>,
}

enum Before {
    Absent,
    Object(Object),
    /// A sensor's data, which is too large to keep.
    Forgotten,
}

#[derive(Clone)]
pub struct Changes {
    /// No other world has it, and it is not 0.
    pub revision: u64,
    updates: VecDeque<Arc<Update>>,
}

impl Changes {
    /// Those of a world that has nothing to do with any other.
    pub fn new() -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(1);
        Self {
            revision: REVISIONS.fetch_add(1, Ordering::Relaxed),
            updates: VecDeque::new(),
        }
    }

    /// Takes note of a new scene, which differs from the old in nothing but its obstacles.
    pub fn record(&mut self, old: &Scene, new: &Scene) {
        let is_sensed = |it: &Placed| matches!(it.shape, Shape::Points { .. } | Shape::Voxels(_));
        let mut changes = Vec::new();
        for object in obstacles(old) {
            if !new
                .object(&object.name)
                .is_some_and(|it| is_unchanged(object, it))
            {
                let before = if object.shapes.iter().any(is_sensed) {
                    Before::Forgotten
                } else {
                    Before::Object(object.clone())
                };
                changes.push((object.name.clone(), before));
            }
        }
        let added = obstacles(new).filter(|it| old.object(&it.name).is_none());
        changes.extend(added.map(|it| (it.name.clone(), Before::Absent)));
        if changes.is_empty() {
            return;
        }
        if self.updates.len() == MOST_UPDATES {
            self.updates.pop_front();
        }
        let after = std::mem::replace(&mut self.revision, Self::new().revision);
        self.updates.push_back(Arc::new(Update { after, changes }));
    }

    /// The obstacles that have `come` since a revision, or else those that have gone. One that has
    /// moved is among both. There is no scene if that is not known.
    pub fn since(&self, revision: u64, come: bool, present: &Scene) -> Option<Scene> {
        let first = self.updates.iter().position(|it| it.after == revision)?;
        let latest_first = self.updates.iter().skip(first).rev();
        let changes = latest_first.flat_map(|update| &update.changes);
        let mut earliest = BTreeMap::new();
        for (name, before) in changes {
            earliest.insert(name, before);
        }
        let mut scene = Scene::default();
        scene.allowed.clone_from(&present.allowed);
        for (name, before) in earliest {
            let object = match before {
                _ if come => present.object(name),
                Before::Absent => None,
                Before::Object(object) => Some(object),
                Before::Forgotten => return None,
            };
            if let Some(object) = object {
                scene.add(name, object.shapes.clone(), object.pose).ok()?;
            }
        }
        Some(scene)
    }
}

fn obstacles(scene: &Scene) -> impl Iterator<Item = &Object> {
    scene.objects().iter().filter(|it| it.attachment.is_none())
}

/// It may miss that two meshes are equal, but takes no time to compare them.
fn is_unchanged(old: &Object, new: &Object) -> bool {
    let mut pairs = old.shapes.iter().zip(&new.shapes);
    (old.pose, old.shapes.len()) == (new.pose, new.shapes.len())
        && pairs.all(|(old, new)| old.pose == new.pose && is_same(&old.shape, &new.shape))
}
