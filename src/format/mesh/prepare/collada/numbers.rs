//! The numbers of a COLLADA file, and the counts that describe them. Assimp trusts the counts, and
//! reads past the end of an array that falls short of them.

use std::collections::HashMap;

use crate::format::mesh::faces::within_limit;
use crate::format::text::{self, quote};
use crate::format::xml::Element;

/// An open element, with what has been seen of it.
enum Part {
    Array { declared: usize, found: usize },
    Accessor(Accessor),
    Faces(Faces),
    Transform,
    UpAxis,
    Other,
}

/// Reads `count` items of `width` numbers from an array.
struct Accessor {
    array: String,
    count: usize,
    offset: usize,
    stride: usize,
    width: usize,
}

/// The `<p>` and `<vcount>` lists that a set of faces needs, and those that it has.
struct Faces {
    needed: [usize; 2],
    found: [usize; 2],
}

#[derive(Default)]
pub(super) struct Numbers {
    open: Vec<Part>,
    /// The length of each array, by its id.
    lengths: HashMap<String, usize>,
    accessors: Vec<Accessor>,
    faces: usize,
}

impl Numbers {
    pub fn open(&mut self, element: &Element) -> Result<(), String> {
        match self.open.last_mut() {
            Some(Part::Accessor(accessor)) if element.is("param") => accessor.width += 1,
            Some(Part::Faces(faces)) if element.is("p") => faces.found[0] += 1,
            Some(Part::Faces(faces)) if element.is("vcount") => faces.found[1] += 1,
            _ => {}
        }
        let part = self.part(element)?;
        self.open.push(part);
        Ok(())
    }

    fn part(&mut self, element: &Element) -> Result<Part, String> {
        let is_any = |names: &str| names.split(' ').any(|name| element.is(name));
        let attribute = |key| element.get([key]).map(|[value]| value.unwrap_or_default());
        let whole = |key, default| match &*attribute(key)? {
            "" => Ok(default),
            word => text::whole(word).map(|value| value as usize),
        };
        Ok(if element.is("float_array") {
            let declared = whole("count", 0)?;
            self.lengths.insert(attribute("id")?.into(), declared);
            Part::Array { declared, found: 0 }
        } else if element.is("accessor") {
            Part::Accessor(Accessor {
                array: attribute("source")?.trim_start_matches('#').into(),
                count: whole("count", 0)?,
                offset: whole("offset", 0)?,
                stride: whole("stride", 1)?,
                width: 0,
            })
        } else if is_any("triangles polylist polygons") {
            let count = whole("count", 0)?;
            self.faces += count;
            within_limit(self.faces)?;
            let lists = if element.is("polygons") { count } else { 1 };
            let needed = [lists, element.is("polylist").into()];
            match count {
                0 => Part::Other,
                _ => Part::Faces(Faces {
                    needed,
                    found: [0; 2],
                }),
            }
        } else if is_any("matrix translate rotate scale") {
            Part::Transform
        } else if element.is("up_axis") {
            Part::UpAxis
        } else {
            if let [Some(meter)] = element.get(["meter"])? {
                text::number(&meter)?;
            }
            Part::Other
        })
    }

    pub fn text(&mut self, words: &str) -> Result<(), String> {
        match self.open.last_mut() {
            Some(Part::Array { found, .. }) => {
                *found += words.split_ascii_whitespace().count();
                refuse_commas(words)
            }
            Some(Part::Transform) => refuse_commas(words),
            // Assimp takes any other spelling for `Y_UP`.
            Some(Part::UpAxis) if !["X_UP", "Y_UP", "Z_UP"].contains(&words) => Err(format!(
                "up_axis must be exactly X_UP, Y_UP or Z_UP, not {}",
                quote(words)
            )),
            _ => Ok(()),
        }
    }

    pub fn close(&mut self) -> Result<(), String> {
        match self.open.pop() {
            Some(Part::Array { declared, found }) if found < declared => Err(format!(
                "an array has {found} numbers but a count of {declared}"
            )),
            Some(Part::Accessor(Accessor { stride, width, .. })) if stride < width => Err(format!(
                "an accessor has {width} parameters but a stride of {stride}"
            )),
            Some(Part::Accessor(accessor)) => {
                self.accessors.push(accessor);
                Ok(())
            }
            Some(Part::Faces(Faces { needed, found })) if found != needed => Err(format!(
                "these faces need {} <p> and {} <vcount>, not {} and {}",
                needed[0], needed[1], found[0], found[1]
            )),
            _ => Ok(()),
        }
    }

    /// Makes sure that each accessor stays within its array.
    pub fn finish(&self) -> Result<(), String> {
        for accessor in self.accessors.iter().filter(|accessor| accessor.count > 0) {
            let last = (accessor.count - 1).saturating_mul(accessor.stride);
            let end = last
                .saturating_add(accessor.offset)
                .saturating_add(accessor.width.max(1));
            if let Some(length) = self
                .lengths
                .get(&accessor.array)
                .filter(|&&length| length < end)
            {
                let array = quote(&accessor.array);
                return Err(format!(
                    "the array {array} has a count of {length}, but its accessor reads {end} numbers"
                ));
            }
        }
        Ok(())
    }
}

fn refuse_commas(words: &str) -> Result<(), String> {
    let odd = words
        .split_ascii_whitespace()
        .find(|word| word.contains(','));
    odd.map_or(Ok(()), |word| text::number(word).map(drop))
}
