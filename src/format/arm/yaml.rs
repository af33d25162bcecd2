//! A YAML document as a tree that knows its lines, within limits.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::Result;
use super::source::{Place, Source, is_among};
use crate::format::Error;
use crate::format::text::{self, quote};

const MAX_DEPTH: usize = 64;
/// The most values in a document, an alias counting for all that it stands for.
const MAX_VALUES: usize = 1_000_000;
/// A text counts for one more value with every so many bytes.
const BYTES_PER_VALUE: usize = 16;

/// A value. Cloning it copies nothing, so an alias takes no room.
#[derive(Clone)]
pub struct Node<'a> {
    pub place: Place<'a>,
    value: Value<'a>,
}

#[derive(Clone)]
enum Value<'a> {
    Absent,
    Text(Rc<str>),
    List(Rc<[Node<'a>]>),
    Map(Rc<[(Node<'a>, Node<'a>)]>),
}

impl<'a> Node<'a> {
    /// The file's one document.
    pub fn document(source: &'a Source) -> Result<Self> {
        // The parser reads a bracketed list to its end before it gives any of it, so count first.
        let marks = source
            .text
            .bytes()
            .filter(|byte| b",:?[]{}&*!\"'".contains(byte));
        if marks.count() > MAX_VALUES {
            let cause = format_args!(
                "is too large: it has more than {MAX_VALUES} marks of YAML punctuation"
            );
            return Err(Error::new(&source.file, cause));
        }
        let mut builder = Builder {
            source,
            parser: Parser::new_from_str(&source.text),
            anchors: HashMap::new(),
            values: 0,
        };
        let mut documents = Vec::new();
        while let Some(node) = builder.node(0)? {
            documents.extend(Some(node).filter(Self::is_given));
            if let [_, second] = &documents[..] {
                return second
                    .place
                    .fail("a second YAML document starts here; give one to a file");
            }
        }
        documents
            .pop()
            .ok_or_else(|| Error::new(&source.file, "is empty"))
    }

    pub fn is_given(&self) -> bool {
        !matches!(self.value, Value::Absent)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    /// Whether this says no more than a new ROS message does: nothing, zero or false throughout.
    pub fn is_blank(&self) -> bool {
        match &self.value {
            Value::Absent => true,
            Value::Text(text) => {
                text.is_empty() || self.flag() == Ok(false) || self.number() == Ok(0.0)
            }
            Value::List(items) => items.is_empty(),
            Value::Map(entries) => entries
                .iter()
                .all(|(key, value)| key.is("header origin") || value.is_blank()),
        }
    }

    /// Whether this is one of some words, whatever its letter case.
    pub fn is(&self, words: &str) -> bool {
        matches!(&self.value, Value::Text(text) if is_among(text, words))
    }

    pub fn entries(&self) -> Result<&[(Self, Self)]> {
        match &self.value {
            Value::Absent => Ok(&[]),
            Value::Map(entries) => Ok(entries),
            _ => self.place.fail("expected keys with values here"),
        }
    }

    /// Warns of keys other than these.
    pub fn expect(&self, known: &str) -> Result<&Self> {
        for (key, _) in self.entries()? {
            key.place.expect("key", key.text()?, known);
        }
        Ok(self)
    }

    /// The value of a key. One that is absent reads as an empty text, list or map.
    pub fn get(&self, key: &str) -> Result<Self> {
        let found = self.entries()?.iter().find(|entry| entry.0.is(key));
        let absent = || Self {
            place: self.place,
            value: Value::Absent,
        };
        Ok(found.map_or_else(absent, |entry| entry.1.clone()))
    }

    /// Whether one of some keys is there, even with no value.
    pub fn has(&self, keys: &str) -> Result<bool> {
        Ok(self.entries()?.iter().any(|entry| entry.0.is(keys)))
    }

    pub fn need(&self, key: &str) -> Result<Self> {
        Some(self.get(key)?)
            .filter(Self::is_given)
            .ok_or_else(|| self.place.error(format_args!("`{key}` is missing")))
    }

    /// Fails if the key has a value that [says something](Self::is_blank).
    pub fn refuse(&self, key: &str, what: &str) -> Result<()> {
        match self
            .entries()?
            .iter()
            .find(|entry| entry.0.is(key) && !entry.1.is_blank())
        {
            Some(entry) => entry
                .0
                .place
                .fail(format_args!("{what} (`{key}`) is not supported")),
            None => Ok(()),
        }
    }

    pub fn items(&self) -> Result<&[Self]> {
        match &self.value {
            Value::Absent => Ok(&[]),
            Value::List(items) => Ok(items),
            _ => self.place.fail("expected a list here"),
        }
    }

    /// The items of two lists that run side by side.
    pub fn pairs(&self, one: &str, other: &str) -> Result<Vec<(Self, Self)>> {
        let (ones, others) = (self.get(one)?, self.get(other)?);
        let (count, other_count) = (ones.items()?.len(), others.items()?.len());
        if count != other_count {
            return others.place.fail(format_args!(
                "`{one}` has {count} entries but `{other}` has {other_count}"
            ));
        }
        Ok(ones
            .items()?
            .iter()
            .cloned()
            .zip(others.items()?.iter().cloned())
            .collect())
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Absent => Ok(""),
            Value::Text(text) => Ok(text),
            _ => self.place.fail("expected a single value here"),
        }
    }

    pub fn number(&self) -> Result<f64> {
        text::number(self.text()?).map_err(|cause| self.place.error(cause))
    }

    pub fn flag(&self) -> Result<bool> {
        if self.is("true yes on 1 false no off 0") {
            Ok(self.is("true yes on 1"))
        } else {
            self.place.fail(format_args!(
                "{} is neither true nor false",
                quote(self.text()?)
            ))
        }
    }

    /// Numbers given as a list, or as a map with these keys.
    pub fn numbers<const N: usize>(&self, keys: [&str; N]) -> Result<[f64; N]> {
        let numbers: Vec<_> = if self.is_list() {
            self.items()?
                .iter()
                .map(Self::number)
                .collect::<Result<_>>()?
        } else {
            self.expect(&keys.join(" "))?;
            keys.iter()
                .map(|key| self.need(key)?.number())
                .collect::<Result<_>>()?
        };
        let count = numbers.len();
        let hint = if count > N {
            "; is there a decimal comma?"
        } else {
            ""
        };
        numbers.try_into().or_else(|_| {
            self.place.fail(format_args!(
                "expected [{}] but found {count} numbers{hint}",
                keys.join(", ")
            ))
        })
    }
}

struct Builder<'a> {
    source: &'a Source,
    parser: Parser<'a, saphyr_parser::StrInput<'a>>,
    /// Each anchor's node, and how many values that stands for.
    anchors: HashMap<usize, (Node<'a>, usize)>,
    values: usize,
}

impl<'a> Builder<'a> {
    /// The next value, or `None` at the end of the open list, map or stream.
    fn node(&mut self, depth: usize) -> Result<Option<Node<'a>>> {
        let Some((event, place)) = self.event()? else {
            return Ok(None);
        };
        if depth > MAX_DEPTH {
            return place.fail(format_args!("values are nested more than {MAX_DEPTH} deep"));
        }
        let before = self.values;
        let (value, anchor) = match event {
            Event::Scalar(text, style, anchor, _) => {
                self.values += text.len() / BYTES_PER_VALUE;
                let is_null =
                    style == ScalarStyle::Plain && (text.is_empty() || is_among(&text, "~ null"));
                (
                    if is_null {
                        Value::Absent
                    } else {
                        Value::Text(text.trim().into())
                    },
                    anchor,
                )
            }
            Event::SequenceStart(anchor, _) => (Value::List(self.items(depth)?.into()), anchor),
            Event::MappingStart(anchor, _) => (map(&self.items(depth)?)?, anchor),
            Event::Alias(anchor) => {
                let Some((node, values)) = self.anchors.get(&anchor) else {
                    return place.fail("an alias stands inside the value that it names");
                };
                if depth + node.depth() > MAX_DEPTH {
                    return place.fail(format_args!(
                        "aliases are nested more than {MAX_DEPTH} deep"
                    ));
                }
                self.values += values;
                (node.value.clone(), 0)
            }
            _ => return Ok(None),
        };
        self.values += 1;
        if self.values > MAX_VALUES {
            return place.fail(format_args!(
                "there are more than {MAX_VALUES} values, with aliases written out"
            ));
        }
        let node = Node { place, value };
        if anchor != 0 {
            self.anchors
                .insert(anchor, (node.clone(), self.values - before));
        }
        Ok(Some(node))
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Node<'a>>> {
        std::iter::from_fn(|| self.node(depth + 1).transpose()).collect()
    }

    fn event(&mut self) -> Result<Option<(Event<'a>, Place<'a>)>> {
        for parsed in &mut self.parser {
            let (event, span) = parsed.map_err(|fault| {
                let cause = format_args!("the YAML is malformed: {}", fault.info());
                self.source.at(fault.marker().line()).error(cause)
            })?;
            if !matches!(
                event,
                Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd
            ) {
                return Ok(Some((event, self.source.at(span.start.line()))));
            }
        }
        Ok(None)
    }
}

impl Node<'_> {
    fn depth(&self) -> usize {
        let deepest = match &self.value {
            Value::Absent | Value::Text(_) => None,
            Value::List(items) => items.iter().map(Self::depth).max(),
            Value::Map(entries) => entries.iter().map(|entry| entry.1.depth()).max(),
        };
        deepest.map_or(0, |depth| depth + 1)
    }
}

/// Pairs up keys and values. What a `<<` key merges in comes last, so that a map's own keys win.
fn map<'a>(items: &[Node<'a>]) -> Result<Value<'a>> {
    let (mut entries, mut merged, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for [key, value] in items.as_chunks().0 {
        let name = key.text()?;
        if !value.is_given() && text::number(name).is_ok() {
            return key.place.fail(format_args!(
                "{} stands alone; is there a decimal comma?",
                quote(name)
            ));
        } else if !seen.insert(name.to_ascii_lowercase()) {
            return key
                .place
                .fail(format_args!("the key {} appears twice", quote(name)));
        } else if name == "<<" {
            let maps = if value.is_list() {
                value.items()?
            } else {
                std::slice::from_ref(value)
            };
            for map in maps {
                merged.extend_from_slice(map.entries()?);
            }
        } else {
            entries.push((key.clone(), value.clone()));
        }
    }
    for (key, value) in merged {
        if seen.insert(key.text()?.to_ascii_lowercase()) {
            entries.push((key, value));
        }
    }
    Ok(Value::Map(entries.into()))
}
