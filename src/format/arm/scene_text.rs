//! MoveIt's `.scene` text, in its old form and in the new one, whose objects have poses.

use std::sync::Arc;

use super::Result;
use super::geometry::{point, pose, sizes};
use super::object::{Object, plane};
use super::resource::counted;
use super::source::{Place, Source};
use super::world::World;
use crate::format::text::{self, quote};
use crate::robot::{Mesh, Placed, Pose, Shape};

/// The lines after the first, which is the scene's name, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let numbered = (1..).zip(text.lines().map(str::trim));
    let mut lines = numbered.filter(|(_, line)| !line.is_empty()).peekable();
    lines.next_if(|(_, line)| !is_mark(line));
    lines
}

/// Whether a line begins an object or ends the scene.
fn is_mark(line: &str) -> bool {
    matches!(line.split_whitespace().next(), Some("*" | "."))
}

pub fn is_one(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| is_mark(line))
}

pub fn read(source: &Source, world: &mut World) -> Result<()> {
    // An old object begins with its count of shapes, and a new one with a position.
    let second = lines(&source.text).nth(1);
    let has_poses = second.is_some_and(|(_, line)| line.contains(char::is_whitespace));
    let mut words = Words {
        source,
        lines: lines(&source.text),
        place: source.at(1),
        rest: "",
    };
    loop {
        match words.next()? {
            "*" => {
                let (place, object) = (words.place, words.object(has_poses)?);
                world.add(object).map_err(|cause| place.error(cause))?;
            }
            "." if words.next().is_err() => return Ok(()),
            "." => {
                return words
                    .place
                    .fail("there is more after the `.` that ends the scene");
            }
            other => {
                return (words.place).fail(format_args!(
                    "expected `*` or `.` but found {}",
                    quote(other)
                ));
            }
        }
    }
}

struct Words<'a, L> {
    source: &'a Source,
    lines: L,
    /// The line at hand, and what is left of it.
    place: Place<'a>,
    rest: &'a str,
}

impl<'a, L: Iterator<Item = (usize, &'a str)>> Words<'a, L> {
    fn next(&mut self) -> Result<&'a str> {
        if self.rest.is_empty() {
            let short = || {
                self.place
                    .error("the scene is cut short: it should end with a `.`")
            };
            let (number, line) = self.lines.next().ok_or_else(short)?;
            (self.place, self.rest) = (self.source.at(number), line);
        }
        let (word, rest) = self
            .rest
            .split_once(char::is_whitespace)
            .unwrap_or((self.rest, ""));
        self.rest = rest.trim_start();
        Ok(word)
    }

    fn count(&mut self) -> Result<u32> {
        text::whole(self.next()?).map_err(|cause| self.place.error(cause))
    }

    fn numbers<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = text::number(self.next()?).map_err(|cause| self.place.error(cause))?;
        }
        point(self.place, numbers)
    }

    fn sizes<const N: usize>(&mut self) -> Result<[f64; N]> {
        self.numbers()
            .and_then(|numbers| sizes(self.place, numbers))
    }

    fn pose(&mut self) -> Result<Pose> {
        let (position, turn) = (self.numbers()?, self.numbers()?);
        pose(self.place, position, turn)
    }

    /// What a count is followed by.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    fn object(&mut self, has_pose: bool) -> Result<Object> {
        let name = std::mem::take(&mut self.rest).to_owned();
        let pose = if has_pose {
            self.pose()?
        } else {
            Pose::identity()
        };
        let (shapes, mut subframes) = (self.list(Self::placed)?, Vec::new());
        if has_pose {
            subframes = self.list(|words| Ok((words.next()?.to_owned(), words.pose()?)))?;
        }
        Ok(Object {
            name,
            pose,
            shapes,
            subframes,
        })
    }

    fn placed(&mut self) -> Result<Placed> {
        let shape = match self.next()?.to_ascii_lowercase().as_str() {
            "sphere" => self.sizes().map(|[radius]| Shape::Sphere { radius }),
            "box" => self
                .sizes()
                .map(|size: [_; 3]| Shape::Box { size: size.into() }),
            "cylinder" => self
                .sizes()
                .map(|[radius, length]| Shape::Cylinder { radius, length }),
            "cone" => self
                .sizes()
                .map(|[radius, length]| Shape::Cone { radius, length }),
            "plane" => self
                .numbers()
                .and_then(|numbers| plane(self.place, numbers)),
            "mesh" => self.mesh(),
            other => (self.place).fail(format_args!("the shape {} is not supported", quote(other))),
        };
        let placed = counted(self.place, shape?)?.at(self.pose()?);
        let _colour: [f64; 4] = self.numbers()?;
        Ok(placed)
    }

    fn mesh(&mut self) -> Result<Shape> {
        let (vertices, triangles) = (self.count()?, self.count()?);
        let mut mesh = Mesh::default();
        for _ in 0..vertices {
            mesh.vertices.push(self.numbers()?);
        }
        for _ in 0..triangles {
            let corners = [self.count()?, self.count()?, self.count()?];
            if corners.iter().any(|&corner| corner >= vertices) {
                return (self.place).fail(format_args!(
                    "a triangle names a vertex beyond the {vertices} there are"
                ));
            }
            mesh.triangles.push(corners);
        }
        if triangles == 0 {
            return self.place.fail("the mesh has no triangles");
        }
        Ok(Shape::Mesh(Arc::new(mesh)))
    }
}
