//! XML within limits: no entities, nothing external, bounded nesting.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Read, Take};
use std::path::Path;

use quick_xml::events::{BytesRef, BytesStart, Event};

use super::Error;
use super::text::{MIB, Stream, quote};

const MAX_DEPTH: usize = 100;
const MAX_ATTRIBUTES: usize = 100;
/// The longest tag, comment or run of text.
const MAX_PIECE: u64 = 16 * MIB;

/// Makes `name` plain text in XML, SVG or HTML, between tags or in a quoted attribute.
#[cfg(any(feature = "collision", test))]
pub fn escape(name: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(name.replace(forbidden, " ")).into_owned()
}

/// One step through a document.
pub enum Node<'a> {
    /// A start tag. An empty tag is an `Open` and then a `Close`.
    Open(Element<'a>),
    /// Some of the text of the open element, which may come in several parts.
    Text(Cow<'a, str>),
    /// The end of the open element.
    Close,
    /// A comment, a declaration or the like.
    Other,
}

/// A start tag.
pub struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    /// Whether the element is called `name`, whatever its prefix and letter case.
    #[must_use]
    pub fn is(&self, name: &str) -> bool {
        let own = self.0.local_name();
        own.as_ref().eq_ignore_ascii_case(name.as_bytes())
    }

    /// The element's name, with its prefix.
    #[must_use]
    #[cfg(feature = "load")]
    pub fn name(&self) -> &[u8] {
        self.0.name().into_inner()
    }

    /// Each attribute's name and value, or what is wrong with it.
    pub fn attributes(&self) -> impl Iterator<Item = Result<(&[u8], Cow<'_, str>), String>> {
        self.0.attributes().enumerate().map(|(index, attribute)| {
            if index == MAX_ATTRIBUTES {
                return Err(format!("a tag has more than {MAX_ATTRIBUTES} attributes"));
            }
            let bad = |cause: &dyn Display| format!("a tag has a malformed attribute: {cause}");
            let attribute = attribute.map_err(|cause| bad(&cause))?;
            let value = attribute.unescape_value().map_err(|cause| bad(&cause))?;
            Ok((attribute.key.into_inner(), value))
        })
    }

    /// The values of the attributes called `names`, whatever their letter case.
    ///
    /// # Errors
    /// With the cause, if any attribute is malformed.
    pub fn get<const N: usize>(
        &self,
        names: [&str; N],
    ) -> Result<[Option<Cow<'_, str>>; N], String> {
        let mut values = [const { None }; N];
        for attribute in self.attributes() {
            let (key, value) = attribute?;
            let same = |name: &&str| key.eq_ignore_ascii_case(name.as_bytes());
            if let Some(index) = names.iter().position(same) {
                values[index] = Some(value);
            }
        }
        Ok(values)
    }
}

/// Reads a document a node at a time, and knows the line it is on.
pub struct Reader<'a, R> {
    file: &'a Path,
    inner: quick_xml::Reader<Take<Stream<R>>>,
    depth: usize,
    longest_piece: u64,
}

impl<'a, R: Read> Reader<'a, R> {
    /// Reads `text`, which errors will say came from `file`.
    pub fn new(file: &'a Path, text: Stream<R>) -> Self {
        Self::with_longest_piece(file, text, MAX_PIECE)
    }

    /// As [`new`](Self::new), with another limit on the bytes of a tag or a run of text.
    pub fn with_longest_piece(file: &'a Path, text: Stream<R>, longest_piece: u64) -> Self {
        let mut inner = quick_xml::Reader::from_reader(text.take(longest_piece));
        inner.config_mut().expand_empty_elements = true;
        Self {
            file,
            inner,
            depth: 0,
            longest_piece,
        }
    }

    /// The line on which the last node ended.
    pub fn line(&mut self) -> usize {
        self.inner.get_mut().get_mut().line()
    }

    /// An error at the last node.
    pub fn error(&mut self, cause: impl Display) -> Error {
        Error::at(self.file, self.line(), cause)
    }

    /// The next node, held in `buffer`, or `None` at the end of the document.
    ///
    /// # Errors
    /// If the document is malformed, cut short, nested too deeply, or declares or uses entities.
    pub fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Option<Node<'b>>, Error> {
        buffer.clear();
        self.inner.get_mut().set_limit(self.longest_piece);
        let event = self.inner.read_event_into(buffer);
        if self.inner.get_mut().limit() == 0 {
            let limit = self.longest_piece / MIB;
            return Err(self.error(format_args!("a tag or text is longer than {limit} MiB")));
        }
        let node = match event {
            Ok(event) => self.node(event),
            Err(quick_xml::Error::Io(cause)) => return Err(Error::new(self.file, cause)),
            Err(cause) => Err(format!("the XML is malformed or cut short: {cause:.200}")),
        };
        node.map_err(|cause| self.error(cause))
    }

    fn node<'b>(&mut self, event: Event<'b>) -> Result<Option<Node<'b>>, String> {
        Ok(Some(match event {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(format!("elements are nested more than {MAX_DEPTH} deep"));
            }
            Event::Start(tag) => {
                self.depth += 1;
                Node::Open(Element(tag))
            }
            Event::End(_) => {
                self.depth -= 1;
                Node::Close
            }
            Event::Text(text) => Node::Text(text.decode().map_err(|cause| cause.to_string())?),
            Event::CData(text) => Node::Text(text.decode().map_err(|cause| cause.to_string())?),
            Event::GeneralRef(reference) => Node::Text(resolve(&reference)?),
            Event::DocType(body) if body.windows(8).any(|word| word == b"<!ENTITY") => {
                return Err("XML entities are not supported; write their values in place".into());
            }
            Event::Eof if self.depth > 0 => {
                return Err("the file is cut short: it ends inside an element".into());
            }
            Event::Eof => return Ok(None),
            _ => Node::Other,
        }))
    }
}

/// The text that `&amp;`, `&#10;` and their like stand for.
fn resolve(reference: &BytesRef<'_>) -> Result<Cow<'static, str>, String> {
    let name = String::from_utf8_lossy(reference);
    if let Ok(Some(character)) = reference.resolve_char_ref() {
        return Ok(character.to_string().into());
    }
    quick_xml::escape::resolve_xml_entity(&name)
        .map(Cow::Borrowed)
        .ok_or_else(|| format!("the XML entity {} is not supported", quote(&name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str) -> Result<(), Error> {
        let mut reader = Reader::new(Path::new("a.xml"), Stream::new(text.as_bytes(), u64::MAX));
        while let Some(node) = reader.next(&mut Vec::new())? {
            if let Node::Open(element) = node {
                element.get([]).map_err(|cause| reader.error(cause))?;
            }
        }
        Ok(())
    }

    fn fault(text: &str) -> String {
        check(text).unwrap_err().to_string()
    }

    #[test]
    fn ordinary_documents_pass() {
        let text = "<?xml version='1.0'?><!DOCTYPE a><a b='&lt;'><!-- c --><d/>&amp;&#10;</a>";
        assert_eq!(check(text), Ok(()));
    }

    #[test]
    fn faults_are_named_with_their_line() {
        assert!(fault("<a>\n<b>\n</a>").starts_with("a.xml, line 3: the XML is malformed"));
        assert!(fault("<a>\n<b/>").contains("line 2: the file is cut short"));
        assert!(fault("<!DOCTYPE a [<!ENTITY b 'c'>]><a/>").contains("entities"));
        assert!(fault("<a>&b;</a>").contains("entity `b`"));
        assert!(fault("<a b='&c;'/>").contains("malformed attribute"));
        assert!(fault(&"<a>".repeat(101)).contains("more than 100 deep"));
        assert!(fault(&format!("<a>{}</a>", " ".repeat(17 << 20))).contains("16 MiB"));
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(escape("<é a=\"'&\u{1}>"), "&lt;é a=&quot;&apos;&amp; &gt;");
    }
}
