//! The syntax of GraphML: from XML to a run of nodes and edges, with their data as text.

use std::collections::HashMap;
use std::io::Read;

use super::{Field, VERSION};
use crate::format::Error;
use crate::format::text::{self, quote};
use crate::format::xml::{Element, Node, Reader};

const MAX_KEYS: usize = 10_000;
const MAX_ID: usize = 1_000;
const MAX_VALUE: usize = 1 << 20;
/// A key's default is short, since every node and edge gets a copy.
const MAX_DEFAULT: usize = 1_000;

/// What an [`Item`] is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Node,
    Edge {
        directed: bool,
    },
}

/// A node or an edge. One is reused for the whole file, so that reading allocates little.
#[derive(Clone, Default)]
pub struct Item {
    pub kind: Kind,
    /// The line of its start tag.
    pub line: usize,
    /// A node's id, or an edge's source and target.
    pub ids: [String; 2],
    /// Whether the file is as OMPL's `printGraphML` writes it.
    pub is_from_ompl: bool,
    values: [Value; Field::ALL.len()],
}

#[derive(Clone, Default)]
struct Value {
    text: String,
    line: usize,
}

impl Item {
    /// The text of a field and its line, unless the field is absent or empty.
    pub fn get(&self, field: Field) -> Option<(&str, usize)> {
        let Value { text, line } = &self.values[field as usize];
        Some((text.trim(), *line)).filter(|(text, _)| !text.is_empty())
    }
}

/// An open element, by what it means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Root,
    Key(Option<Field>),
    Default(Field),
    Graph,
    Item,
    Data(Field),
    Ignored,
}

#[derive(Default)]
struct Scanner {
    open: Vec<Place>,
    /// What each declared key holds, if it is anything of ours.
    keys: HashMap<String, Option<Field>>,
    /// The name and line of each key that is nearly `length` or `prior`, and which of them.
    misspelt: Vec<(String, usize, Field)>,
    /// The ids of the keys `coords` and `weight`, which are OMPL's for a state and a length.
    ompl_keys: [Option<String>; 2],
    defaults: [Value; Field::ALL.len()],
    /// The graph's `edgedefault`, once the graph has begun.
    directed: Option<bool>,
    item: Item,
}

/// Hands each node and edge of the document to `take`, in the order of the file.
pub fn scan<R: Read>(
    reader: &mut Reader<'_, R>,
    mut take: impl FnMut(&Item) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut scanner = Scanner::default();
    let mut buffer = Vec::new();
    while let Some(node) = reader.next(&mut buffer)? {
        let step = match node {
            Node::Open(element) => scanner.open(&element, reader.line()),
            Node::Text(text) => scanner.text(&text),
            Node::Close => match scanner.open.pop() {
                Some(Place::Item) => Ok(take(&scanner.item)?),
                Some(Place::Data(Field::Version)) => check_version(&scanner.item),
                _ => Ok(()),
            },
            Node::Other => Ok(()),
        };
        step.map_err(|cause| reader.error(cause))?;
    }
    match scanner.directed {
        Some(_) => Ok(()),
        None => Err(reader.error("this is not GraphML: there is no <graph>")),
    }
}

fn check_version(item: &Item) -> Result<(), String> {
    let version = item.get(Field::Version).map(|(word, _)| text::whole(word));
    match version.transpose()? {
        None | Some(1..=VERSION) => Ok(()),
        Some(other) => Err(format!(
            "the roadmap has format version {other}, and this gls reads version {VERSION}"
        )),
    }
}

impl Scanner {
    fn open(&mut self, element: &Element<'_>, line: usize) -> Result<(), String> {
        let place = match self.open.last() {
            None if element.is("graphml") => Place::Root,
            None => return Err("this is not GraphML: it does not begin with <graphml>".into()),
            Some(Place::Root) if element.is("key") => self.key(element, line)?,
            Some(Place::Root) if element.is("graph") => self.graph(element)?,
            Some(&Place::Key(Some(field))) if element.is("default") => {
                self.defaults[field as usize] = Value {
                    text: String::new(),
                    line,
                };
                Place::Default(field)
            }
            Some(Place::Graph) if element.is("edge") => self.edge(element, line)?,
            Some(Place::Graph) if element.is("node") => {
                let [id] = element.get(["id"])?;
                let id = id.ok_or("a node has no id")?;
                self.begin(Kind::Node, [&id, ""], line)?
            }
            Some(Place::Graph) if element.is("hyperedge") => {
                return Err("hyperedges are not supported".into());
            }
            Some(Place::Item) if element.is("graph") => {
                return Err("nested graphs are not supported; ungroup the nodes".into());
            }
            Some(Place::Root | Place::Graph | Place::Item) if element.is("data") => {
                self.data(element, line)?
            }
            Some(Place::Data(field) | Place::Default(field)) => {
                return Err(format!("the {} holds an element, not text", field.name()));
            }
            Some(_) => Place::Ignored,
        };
        self.open.push(place);
        Ok(())
    }

    fn key(&mut self, element: &Element<'_>, line: usize) -> Result<Place, String> {
        let [id, name, owner] = element.get(["id", "attr.name", "for"])?;
        let id = short(id.as_deref().ok_or("a key has no id")?)?;
        // As igraph has it, a key with no name goes by its id.
        let name = name.as_deref().unwrap_or(id).trim();
        let owned_by = |kind| {
            owner
                .as_ref()
                .is_none_or(|owner| owner.eq_ignore_ascii_case(kind))
        };
        let field = Field::ALL.into_iter().find(|field| {
            name.eq_ignore_ascii_case(field.name()) && (owned_by(field.owner()) || owned_by("all"))
        });
        if self.keys.len() == MAX_KEYS {
            return Err(format!("there are more than {MAX_KEYS} keys"));
        }
        for (key, (word, owner)) in
            (self.ompl_keys.iter_mut()).zip([("coords", "node"), ("weight", "edge")])
        {
            if name.eq_ignore_ascii_case(word) && owned_by(owner) {
                *key = Some(id.to_owned());
            }
        }
        for near in [Field::Length, Field::Prior] {
            if (owned_by("edge") || owned_by("all")) && is_slip(name, near.name()) {
                self.misspelt.push((name.to_owned(), line, near));
            }
        }
        // NetworkX, with `named_key_ids`, gives a node key and an edge key of one name one id.
        let known = self.keys.entry(id.to_owned()).or_default();
        if known.is_some() && field.is_some() && *known != field {
            return Err(format!("two keys have the id {}", quote(id)));
        }
        *known = known.or(field);
        Ok(Place::Key(field))
    }

    fn graph(&mut self, element: &Element<'_>) -> Result<Place, String> {
        let has = |field| self.keys.values().any(|it| *it == Some(field));
        if let ([Some(coords), weight], false) = (self.ompl_keys.clone(), has(Field::State)) {
            let length = weight.filter(|_| !has(Field::Length));
            self.item.is_from_ompl = true;
            self.keys.insert(coords, Some(Field::State));
            self.keys.extend(length.map(|id| (id, Some(Field::Length))));
        }
        // Both fields are optional, so a slip would change the paths without a word.
        for (name, line, near) in &self.misspelt {
            if !self.keys.values().any(|field| *field == Some(*near)) {
                let (name, near) = (quote(name), near.name());
                return Err(format!(
                    "the key {name} on line {line} looks like `{near}`; correct it, or rename it"
                ));
            }
        }
        let [default] = element.get(["edgedefault"])?;
        let directed = match default.as_deref().map(str::trim) {
            None => false,
            Some(word) if word.eq_ignore_ascii_case("undirected") => false,
            Some(word) if word.eq_ignore_ascii_case("directed") => true,
            Some(word) => {
                let word = quote(word);
                return Err(format!("edgedefault is {word}, not directed or undirected"));
            }
        };
        match self.directed.replace(directed) {
            None => Ok(Place::Graph),
            Some(_) => Err("there is a second <graph>; a roadmap is one".into()),
        }
    }

    fn edge(&mut self, element: &Element<'_>, line: usize) -> Result<Place, String> {
        let [source, target, directed] = element.get(["source", "target", "directed"])?;
        let (source, target) = source
            .zip(target)
            .ok_or("an edge lacks a source or target")?;
        let directed = directed.as_deref().map(boolean).transpose()?;
        let directed = directed.or(self.directed).unwrap_or_default();
        self.begin(Kind::Edge { directed }, [&source, &target], line)
    }

    fn begin(&mut self, kind: Kind, ids: [&str; 2], line: usize) -> Result<Place, String> {
        (self.item.kind, self.item.line) = (kind, line);
        for (kept, id) in self.item.ids.iter_mut().zip(ids) {
            short(id)?.clone_into(kept);
        }
        for (value, default) in self.item.values.iter_mut().zip(&self.defaults) {
            value.text.clone_from(&default.text);
            value.line = default.line;
        }
        Ok(Place::Item)
    }

    fn data(&mut self, element: &Element<'_>, line: usize) -> Result<Place, String> {
        let [key] = element.get(["key"])?;
        let key = key.ok_or("a <data> has no key")?;
        let field = self.keys.get(key.as_ref());
        let Some(field) =
            *field.ok_or_else(|| format!("the key {} is not declared", quote(&key)))?
        else {
            return Ok(Place::Ignored);
        };
        let value = &mut self.item.values[field as usize];
        value.text.clear();
        value.line = line;
        Ok(Place::Data(field))
    }

    fn text(&mut self, text: &str) -> Result<(), String> {
        let (value, limit) = match self.open.last() {
            Some(&Place::Data(field)) => (&mut self.item.values[field as usize], MAX_VALUE),
            Some(&Place::Default(field)) => (&mut self.defaults[field as usize], MAX_DEFAULT),
            _ => return Ok(()),
        };
        if value.text.len() + text.len() > limit {
            return Err(format!("a value is longer than {limit} bytes"));
        }
        value.text.push_str(text);
        Ok(())
    }
}

/// Whether `name` is `right` with one letter added, lost or changed, or two swapped.
fn is_slip(name: &str, right: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let same = name
        .bytes()
        .zip(right.bytes())
        .take_while(|(a, b)| a == b)
        .count();
    match (&name.as_bytes()[same..], &right.as_bytes()[same..]) {
        ([a, b, rest @ ..], [c, d, other @ ..]) if (a, b) == (d, c) => rest == other,
        ([_, rest @ ..], other) | (other, [_, rest @ ..]) if rest == other => true,
        ([_, rest @ ..], [_, other @ ..]) => rest == other,
        _ => false,
    }
}

fn short(id: &str) -> Result<&str, String> {
    if id.len() > MAX_ID {
        return Err(format!("an id is longer than {MAX_ID} bytes"));
    }
    Ok(id)
}

/// Parses a truth value as any of the GraphML writers spells it.
fn boolean(word: &str) -> Result<bool, String> {
    match word.trim() {
        word if word == "1" || word.eq_ignore_ascii_case("true") => Ok(true),
        word if word == "0" || word.eq_ignore_ascii_case("false") => Ok(false),
        word => Err(format!("{} is not true or false", quote(word))),
    }
}
