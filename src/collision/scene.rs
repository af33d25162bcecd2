//! Named objects around a robot and in its hands.

use std::collections::BTreeMap;

use crate::error::{Error, Result, require};
use crate::robot::shape::{MAX_MAGNITUDE, check_bounded, check_pose, check_shapes};
use crate::robot::{Allowed, Placed, Pose};

/// An obstacle, or something that the robot carries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// No other object has it.
    pub name: String,
    /// In the object's frame.
    pub shapes: Vec<Placed>,
    /// In the world, or on the link to which it is attached.
    pub pose: Pose,
    /// What carries it.
    pub attachment: Option<Attachment>,
}

/// How an object is carried.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// The link with which it moves.
    pub link: String,
    /// The links, and other carried objects, that it may touch.
    pub touch_links: Vec<String>,
}

/// How a link grows against obstacles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Growth {
    pub(super) scale: f64,
    pub(super) padding: f64,
}

impl Growth {
    pub(super) const NONE: Self = Self {
        scale: 1.0,
        padding: 0.0,
    };
}

/// What a robot must not touch. A method that returns an error has changed nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    /// The pairs that are not tested.
    pub allowed: Allowed,
    objects: Vec<Object>,
    places: BTreeMap<String, usize>,
    pub(super) growth: BTreeMap<String, Growth>,
}

impl Scene {
    /// Puts an object into the world, in place of any of that name.
    ///
    /// # Errors
    /// If a shape or the pose has no meaning.
    pub fn add(&mut self, name: &str, shapes: Vec<Placed>, pose: Pose) -> Result<()> {
        check_shapes(name, &shapes)?;
        check_pose(name, &pose)?;
        let object = Object {
            name: name.to_owned(),
            shapes,
            pose,
            attachment: None,
        };
        if let Some(&place) = self.places.get(name) {
            self.objects[place] = object;
        } else {
            self.places.insert(name.to_owned(), self.objects.len());
            self.objects.push(object);
        }
        Ok(())
    }

    /// Moves an object in the world, or on its link if it is attached.
    ///
    /// # Errors
    /// If there is no such object, or the pose has no meaning.
    pub fn move_to(&mut self, name: &str, pose: Pose) -> Result<()> {
        let place = self.place(name)?;
        check_pose(name, &pose)?;
        self.objects[place].pose = pose;
        Ok(())
    }

    /// Takes an object out.
    ///
    /// # Errors
    /// If there is no such object.
    pub fn remove(&mut self, name: &str) -> Result<Object> {
        let place = self.place(name)?;
        self.places.remove(name);
        for later in self.places.values_mut().filter(|other| **other > place) {
            *later -= 1;
        }
        Ok(self.objects.remove(place))
    }

    /// Makes an object move with a link. It must then keep clear of the obstacles, and of all
    /// links but the `touch_links` and those that cannot move against it.
    ///
    /// # Errors
    /// If there is no such object, it has a plane, or the pose has no meaning.
    pub fn attach(
        &mut self,
        name: &str,
        link: &str,
        pose_on_link: Pose,
        touch_links: &[String],
    ) -> Result<()> {
        let place = self.place(name)?;
        check_bounded(name, &self.objects[place].shapes)?;
        self.move_to(name, pose_on_link)?;
        self.objects[place].attachment = Some(Attachment {
            link: link.to_owned(),
            touch_links: touch_links.to_vec(),
        });
        Ok(())
    }

    /// Leaves an object in the world.
    ///
    /// # Errors
    /// If there is no such object, or the pose has no meaning.
    pub fn detach(&mut self, name: &str, pose_in_world: Pose) -> Result<()> {
        let place = self.place(name)?;
        self.move_to(name, pose_in_world)?;
        self.objects[place].attachment = None;
        Ok(())
    }

    /// The objects, in the order in which they were first added.
    #[must_use]
    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    /// The object of this name.
    #[must_use]
    pub fn object(&self, name: &str) -> Option<&Object> {
        self.places.get(name).map(|&place| &self.objects[place])
    }

    /// Thickens a link, and what it carries, against obstacles but not against the robot itself.
    /// As in MoveIt, a box keeps its corners, and a mesh's vertices move away from their mean.
    ///
    /// # Errors
    /// If the padding is negative or not a length.
    pub fn set_padding(&mut self, link: &str, padding: f64) -> Result<()> {
        require!(
            (0.0..=MAX_MAGNITUDE).contains(&padding),
            "`{link}`: the padding is {padding:?}; it must be a length"
        );
        self.growth_of(link).padding = padding;
        Ok(())
    }

    /// Scales each shape of a link about its own centre, before it is [padded](Self::set_padding).
    ///
    /// # Errors
    /// Unless the scale is positive and at most 1,000.
    pub fn set_scale(&mut self, link: &str, scale: f64) -> Result<()> {
        require!(
            scale > 0.0 && scale <= 1e3,
            "`{link}`: the scale is {scale:?}; it must be above 0 and at most 1000"
        );
        self.growth_of(link).scale = scale;
        Ok(())
    }

    /// Each link that was given a scale or a padding, with the two.
    pub fn padded_links(&self) -> impl Iterator<Item = (&str, f64, f64)> {
        (self.growth.iter()).map(|(link, it)| (&**link, it.scale, it.padding))
    }

    fn growth_of(&mut self, link: &str) -> &mut Growth {
        self.growth.entry(link.to_owned()).or_insert(Growth::NONE)
    }

    fn place(&self, name: &str) -> Result<usize> {
        let place = self.places.get(name).copied();
        place.ok_or_else(|| Error::Invalid(format!("the scene has no object `{name}`")))
    }
}
