//! A COLLADA document as a tree, whose elements refer to each other by id.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use crate::format::Error;
use crate::format::mesh::faces::MAX_BYTES;
use crate::format::text::{self, Stream, quote};
use crate::format::xml::{Node, Reader};

const MAX_TAGS: usize = 1_000_000;

/// The file, and how many more bytes of numbers may be read. Many elements can refer to one list.
pub struct Document<'a> {
    file: &'a Path,
    budget: Cell<u64>,
}

impl<'a> Document<'a> {
    pub fn new(file: &'a Path) -> Self {
        let budget = Cell::new(2 * MAX_BYTES);
        Self { file, budget }
    }
}

pub struct Element<'a> {
    pub name: String,
    pub text: String,
    pub children: Vec<Self>,
    attributes: Vec<(String, String)>,
    document: &'a Document<'a>,
    line: usize,
}

impl<'a> Element<'a> {
    /// The `<COLLADA>` element.
    pub fn root(document: &'a Document<'a>, bytes: &[u8]) -> Result<Self, Error> {
        let file = document.file;
        // The numbers of a large mesh are one long run of text.
        let mut reader =
            Reader::with_longest_piece(file, Stream::new(bytes, MAX_BYTES), 2 * MAX_BYTES);
        let (mut buffer, mut open, mut count) = (Vec::new(), Vec::<Self>::new(), 0);
        let lower = |name: &[u8]| String::from_utf8_lossy(name).to_ascii_lowercase();
        while let Some(node) = reader.next(&mut buffer)? {
            match (node, open.last_mut()) {
                (Node::Open(_), _) if count == MAX_TAGS => {
                    return Err(reader.error(format_args!("past the limit of {MAX_TAGS} tags")));
                }
                (Node::Open(tag), None) if !tag.is("collada") => break,
                (Node::Open(tag), _) => {
                    let owned = |(key, value): (_, std::borrow::Cow<str>)| {
                        (lower(key), value.trim().into())
                    };
                    let attributes: Result<_, _> =
                        tag.attributes().map(|it| it.map(owned)).collect();
                    count += 1;
                    open.push(Self {
                        name: lower(
                            tag.name()
                                .rsplit(|&byte| byte == b':')
                                .next()
                                .unwrap_or_default(),
                        ),
                        text: String::new(),
                        children: Vec::new(),
                        attributes: attributes.map_err(|cause| reader.error(cause))?,
                        document,
                        line: reader.line(),
                    });
                }
                (Node::Text(text), Some(element)) => element.text.push_str(&text),
                (Node::Close, _) => match (open.pop(), open.last_mut()) {
                    (Some(root), None) => return Ok(root),
                    (closed, Some(parent)) => parent.children.extend(closed),
                    (None, None) => {}
                },
                _ => {}
            }
        }
        Err(Error::new(file, "is not COLLADA: it has no <COLLADA>"))
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::at(self.document.file, self.line, cause)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own == key);
        found.map(|(_, value)| value.as_str())
    }

    /// An attribute that is a count.
    pub fn count(&self, key: &str) -> Result<Option<usize>, Error> {
        let count = self.get(key).map(text::whole).transpose();
        Ok(count
            .map_err(|cause| self.error(cause))?
            .map(|it| it as usize))
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &'static str) -> Result<&Self, Error> {
        let missing = || self.error(format_args!("<{}> has no <{name}>", self.name));
        self.all(name).next().ok_or_else(missing)
    }

    /// The text, as a list of what `parse` reads.
    pub fn list<T>(&self, parse: fn(&str) -> Result<T, String>) -> Result<Vec<T>, Error> {
        let budget = &self.document.budget;
        let left = budget.get().checked_sub(self.text.len() as u64);
        budget.set(left.ok_or_else(|| {
            self.error("with instances written out, the file is past the limit of its size")
        })?);
        let items: Result<_, _> = self.text.split_ascii_whitespace().map(parse).collect();
        items.map_err(|cause| self.error(cause))
    }
}

/// The elements that can be referred to, by their tag and their id.
pub struct Ids<'a>(HashMap<(&'a str, &'a str), &'a Element<'a>>);

impl<'a> Ids<'a> {
    pub fn new(root: &'a Element<'a>) -> Self {
        let mut all = vec![root];
        for at in 0.. {
            let Some(&element) = all.get(at) else { break };
            all.extend(&element.children);
        }
        let mut ids = HashMap::new();
        // Some programs refer to a node by its name.
        for key in ["id", "name"] {
            for &element in &all {
                if let Some(id) = element.get(key) {
                    ids.entry((element.name.as_str(), id)).or_insert(element);
                }
            }
        }
        Self(ids)
    }

    /// The `<tag>` that an attribute of `from` refers to.
    pub fn follow(
        &self,
        from: &'a Element<'a>,
        key: &str,
        tag: &'static str,
    ) -> Result<&'a Element<'a>, Error> {
        let url = from.get(key).unwrap_or_default();
        let found = self.0.get(&(tag, url.strip_prefix('#').unwrap_or(url)));
        let missing = || from.error(format_args!("this file has no <{tag}> {}", quote(url)));
        found.copied().ok_or_else(missing)
    }
}
