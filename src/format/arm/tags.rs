//! A small XML document as a tree that knows its lines.

use super::Result;
use super::source::{Place, Source};
use crate::format::text::{self, Stream, quote};
use crate::format::{Error, xml};

const MAX_TAGS: usize = 500_000;

/// An element, with its own and its attributes' names in lower case.
pub struct Tag<'a> {
    pub name: String,
    pub place: Place<'a>,
    pub children: Vec<Tag<'a>>,
    attributes: Vec<(String, String)>,
}

impl<'a> Tag<'a> {
    /// The `<robot>` element of a URDF or an SRDF.
    pub fn robot(source: &'a Source) -> Result<Self> {
        let mut reader =
            xml::Reader::new(&source.file, Stream::new(source.text.as_bytes(), u64::MAX));
        let (mut buffer, mut open, mut count) = (Vec::new(), Vec::new(), 0);
        let mut root = None;
        while let Some(node) = reader.next(&mut buffer)? {
            match node {
                xml::Node::Open(element) => {
                    let place = source.at(reader.line());
                    count += 1;
                    if count > MAX_TAGS {
                        return place.fail(format_args!("there are more than {MAX_TAGS} tags"));
                    } else if root.is_some() {
                        return place.fail("there is more after the end of <robot>");
                    }
                    open.push(Self::new(&element, place)?);
                }
                xml::Node::Close => match (open.pop(), open.last_mut()) {
                    (closed, Some(parent)) => parent.children.extend(closed),
                    (closed, None) => root = closed,
                },
                _ => {}
            }
        }
        root.filter(|root| root.name == "robot").ok_or_else(|| {
            Error::new(
                &source.file,
                "is not a robot's description: it has no <robot>",
            )
        })
    }

    fn new(element: &xml::Element<'_>, place: Place<'a>) -> Result<Self> {
        let lower = |name: &[u8]| String::from_utf8_lossy(name).to_ascii_lowercase();
        let name = lower(element.name());
        let attributes = element
            .attributes()
            .map(|it| it.map(|(key, value)| (lower(key), value.trim().to_owned())))
            .collect::<std::result::Result<_, _>>()
            .map_err(|cause| place.error(cause))?;
        Ok(Self {
            name,
            place,
            children: Vec::new(),
            attributes,
        })
    }

    /// Warns of attributes and children other than these.
    pub fn expect(&self, attributes: &str, children: &str) -> &Self {
        let is_own = |name: &str| !name.contains(':') && name != "xmlns";
        for (key, _) in self.attributes.iter().filter(|(key, _)| is_own(key)) {
            self.place.expect("attribute", key, attributes);
        }
        self.expect_children(children)
    }

    /// Warns of children other than these. Those of another namespace are for other programs.
    pub fn expect_children(&self, known: &str) -> &Self {
        for child in self
            .children
            .iter()
            .filter(|child| !child.name.contains(':'))
        {
            child.place.expect("tag", &child.name, known);
        }
        self
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// A child that should appear once. As in urdfdom, the first counts.
    pub fn optional(&self, name: &'static str) -> Option<&Self> {
        if let Some(second) = self.all(name).nth(1) {
            (second.place).warn(format_args!(
                "a second <{name}> in a <{}> has no effect",
                self.name
            ));
        }
        self.all(name).next()
    }

    pub fn child(&self, name: &'static str) -> Result<&Self> {
        self.optional(name).ok_or_else(|| {
            self.place
                .error(format_args!("<{}> has no <{name}>", self.name))
        })
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|it| it.0 == key)
            .map(|it| it.1.as_str())
    }

    pub fn text(&self, key: &str) -> Result<&str> {
        self.get(key).ok_or_else(|| {
            self.place
                .error(format_args!("<{}> has no `{key}`", self.name))
        })
    }

    pub fn numbers<const N: usize>(&self, key: &str) -> Result<[f64; N]> {
        let words = self.text(key)?;
        let miscount = |_| {
            format!(
                "{} should be {N} number{}",
                quote(words),
                if N == 1 { "" } else { "s" }
            )
        };
        text::numbers(words)
            .and_then(|numbers| numbers.try_into().map_err(miscount))
            .map_err(|cause| {
                self.place
                    .error(format_args!("`{key}` of <{}>: {cause}", self.name))
            })
    }

    pub fn numbers_or<const N: usize>(&self, key: &str, default: [f64; N]) -> Result<[f64; N]> {
        self.get(key).map_or(Ok(default), |_| self.numbers(key))
    }
}
