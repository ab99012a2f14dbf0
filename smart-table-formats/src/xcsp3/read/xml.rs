//! XML as a stream of elements. Only one constraint is in memory at a time.

use super::doctype;
use super::source::Source;
use super::text::Text;
use crate::error::{Error, Position, Result};
use crate::limits::{MAX_DEPTH, MAX_PARTS};
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use std::io::{BufRead, Read};
use std::rc::Rc;
use std::sync::Arc;

/// A longer stretch of spaces is kept as one space, so that padding cannot fill the memory.
const MAX_KEPT_SPACES: usize = 256;

/// The start of an element.
#[derive(Debug)]
pub struct Tag {
    pub name: String,
    pub position: Position,
    attributes: Vec<(String, String)>,
}

/// A whole element.
#[derive(Debug)]
pub struct XmlElement {
    pub tag: Tag,
    pub text: Rc<Text>,
    pub children: Vec<XmlElement>,
}

impl Tag {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.trim())
    }

    /// Its `note` on one line, unless that is blank.
    pub fn note(&self) -> Option<Arc<str>> {
        let words = Vec::from_iter(self.attribute("note")?.split_whitespace());
        (!words.is_empty()).then(|| words.join(" ").into())
    }

    pub fn take_attribute(&mut self, name: &str) -> Option<String> {
        let at = self.attributes.iter().position(|(key, _)| key == name)?;
        Some(self.attributes.remove(at).1)
    }

    /// Refuses any attribute that is neither listed nor known to leave the meaning alone.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        let harmless = |key: &str| {
            matches!(key, "id" | "note" | "class")
                || key.starts_with("xml")
                || key.starts_with("xsi:")
        };
        match self
            .attributes
            .iter()
            .find(|(key, _)| !harmless(key) && !known.contains(&&**key))
        {
            Some((key, _)) => Err(self
                .position
                .unsupported(format!("the attribute `{key}` of <{}>", self.name))),
            None => Ok(()),
        }
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.attribute(name)
            .ok_or_else(|| self.error(format!("needs the attribute `{name}`")))
    }

    pub fn parsed<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |value: &str| {
            value
                .parse()
                .map_err(|_| self.error(format!("cannot have {name}=\"{value}\"")))
        };
        self.attribute(name).map(parse).transpose()
    }

    /// `complaint` follows the element's name.
    pub fn error(&self, complaint: impl std::fmt::Display) -> Error {
        self.position
            .malformed(format!("<{}> {complaint}", self.name))
    }

    pub fn unsupported(&self) -> Error {
        self.position.unsupported(format!("<{}>", self.name))
    }

    pub fn unsupported_in(&self, parent: &Tag) -> Error {
        self.position
            .unsupported(format!("<{}> in <{}>", self.name, parent.name))
    }

    pub fn unsupported_value(&self, name: &str) -> Error {
        let value = self.attribute(name).unwrap_or_default();
        self.position
            .unsupported(format!("<{} {name}=\"{value}\">", self.name))
    }
}

impl XmlElement {
    /// The number of the first of the `len` positions that it lists. That of the last fits too.
    pub fn start_index(&self, len: usize) -> Result<i64> {
        let start: i64 = self.tag.parsed("startIndex")?.unwrap_or(0);
        match start.checked_add(len.saturating_sub(1) as i64) {
            Some(_) => Ok(start),
            None => Err(self
                .tag
                .error("has positions that are too large for 64 bits")),
        }
    }

    /// The text of an element that may hold nothing else, and have only the `known` attributes.
    pub fn leaf(&self, known: &[&str]) -> Result<&Text> {
        self.tag.allow(known)?;
        match self.children.first() {
            Some(child) => Err(child.tag.unsupported_in(&self.tag)),
            None => Ok(&self.text),
        }
    }
}

enum Markup {
    Start(Tag),
    End,
    EndOfFile,
}

pub struct Xml<'a> {
    reader: Reader<Source<'a>>,
    buffer: Vec<u8>,
    depth: usize,
    /// The last tag was of the form `<a/>`, and its end is yet to be reported.
    in_empty_element: bool,
}

/// Whether a `<` starts a comparison such as `<=3`, which people type although XML forbids it.
fn is_comparison(text: &[u8]) -> bool {
    matches!(
        text,
        [b'<', b'=' | b'-' | b'+' | b' ' | b'0'..=b'9', ..] | [b'<', b'c', b'0'..=b'9', ..]
    )
}

fn not_xml(cause: impl std::fmt::Display, position: Position) -> Error {
    position.malformed(format!("bad XML: {cause}"))
}

fn tag(start: &BytesStart<'_>, position: Position) -> Result<Tag> {
    let attributes = start.attributes().map(|attribute| {
        let attribute = attribute.map_err(|cause| not_xml(cause, position))?;
        let key: &str = attribute.key.as_ref();
        let value = attribute.normalized_value(XmlVersion::Explicit1_0);
        // A note is free text, where people do not escape `&`.
        if key == "note" && value.is_err() {
            return Ok((key.to_owned(), attribute.value.into_owned()));
        }
        Ok((
            key.to_owned(),
            value
                .map_err(|cause| not_xml(cause, position))?
                .into_owned(),
        ))
    });
    let name = start.name().as_ref().to_owned();
    Ok(Tag {
        name,
        position,
        attributes: attributes.collect::<Result<_>>()?,
    })
}

fn resolve(reference: &BytesRef<'_>, text: &mut String, position: Position) -> Result<()> {
    let name: &str = reference;
    if let Some(character) = reference
        .resolve_char_ref()
        .map_err(|cause| not_xml(cause, position))?
    {
        text.push(character);
    } else {
        let known = quick_xml::escape::resolve_xml_entity(name);
        text.push_str(
            known.ok_or_else(|| position.malformed(format!("unknown entity `&{name};`")))?,
        );
    }
    Ok(())
}

impl<'a> Xml<'a> {
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        let reader = Reader::from_reader(Source::new(input)?);
        Ok(Self {
            reader,
            buffer: Vec::new(),
            depth: 0,
            in_empty_element: false,
        })
    }

    pub fn position(&self) -> Position {
        self.reader.get_ref().position
    }

    /// Reads up to the next markup, which the parser is then left to read.
    fn characters(&mut self, text: &mut Text) -> Result<()> {
        let source = self.reader.get_mut();
        loop {
            let position = source.position;
            let ahead = source.peek(3)?;
            let skip = usize::from(is_comparison(ahead.as_bytes()));
            let end = ahead
                .bytes()
                .skip(skip)
                .position(|byte| byte == b'<' || byte == b'&');
            let run = &ahead[..end.map_or(ahead.len(), |end| skip + end)];
            if run.is_empty() {
                return Ok(());
            }

            if run.len() > MAX_KEPT_SPACES && run.trim_ascii_start().is_empty() {
                let mut after = position;
                after.advance(run.as_bytes());
                text.content.push(' ');
                text.resume_at(after);
            } else {
                text.content.push_str(run);
            }
            let length = run.len();
            source.consume(length);
        }
    }

    /// Adds to `text` what comes before the next tag.
    fn next(&mut self, text: &mut Text) -> Result<Markup> {
        if std::mem::take(&mut self.in_empty_element) {
            return Ok(Markup::End);
        }
        loop {
            text.resume_at(self.position());
            self.characters(text)?;
            let mut position = self.position();
            self.reader.get_mut().markup_bytes = 0;
            self.buffer.clear();
            let event = self
                .reader
                .read_event_into(&mut self.buffer)
                .map_err(|cause| {
                    let own = match &cause {
                        quick_xml::Error::Io(io) => {
                            io.get_ref().and_then(|inner| inner.downcast_ref::<Error>())
                        }
                        _ => None,
                    };
                    own.cloned().unwrap_or_else(|| not_xml(&cause, position))
                })?;
            match event {
                Event::Empty(start) => {
                    self.in_empty_element = true;
                    return tag(&start, position).map(Markup::Start);
                }
                Event::Start(start) => {
                    self.depth += 1;
                    if self.depth > MAX_DEPTH {
                        return Err(position.too_large(format!(
                            "elements are nested deeper than the limit of {MAX_DEPTH}"
                        )));
                    }
                    return tag(&start, position).map(Markup::Start);
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(Markup::End);
                }
                Event::Eof => return Ok(Markup::EndOfFile),
                Event::Text(run) => text.content.push_str(&run),
                Event::CData(run) => {
                    position.advance(b"<![CDATA[");
                    text.resume_at(position);
                    text.content.push_str(&run);
                }
                Event::GeneralRef(reference) => resolve(&reference, &mut text.content, position)?,
                Event::DocType(definition) if doctype::changes_content(&definition) => {
                    let message = "a DOCTYPE that declares entities or defaults is refused: the limit on entity expansion is 0";
                    return Err(position.too_large(message));
                }
                Event::DocType(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
            }
        }
    }

    fn next_in(&mut self, parent: Option<&Tag>, text: &mut Text) -> Result<Option<Tag>> {
        match (self.next(text)?, parent) {
            (Markup::Start(tag), _) => Ok(Some(tag)),
            (Markup::EndOfFile, Some(Tag { name, position, .. })) => {
                Err(self.position().malformed(format!(
                    "the file ends inside the <{name}> of line {}",
                    position.line
                )))
            }
            _ => Ok(None),
        }
    }

    /// The next child of an element that holds no text, or with no parent, of the file.
    pub fn child(&mut self, parent: Option<&Tag>) -> Result<Option<Tag>> {
        let mut text = Text::new(self.position());
        let child = self.next_in(parent, &mut text);
        if text.is_blank() {
            child
        } else {
            Err(text.scan().expected("an element"))
        }
    }

    /// The rest of the element that `tag` has just started.
    pub fn node(&mut self, tag: Tag) -> Result<XmlElement> {
        self.node_within(tag, &mut { MAX_PARTS })
    }

    fn node_within(&mut self, tag: Tag, room: &mut usize) -> Result<XmlElement> {
        let mut text = Text::new(self.position());
        let mut children = Vec::new();
        while let Some(child) = self.next_in(Some(&tag), &mut text)? {
            *room = room.checked_sub(1).ok_or_else(|| {
                child.position.too_large(format!(
                    "<{}> holds more than the limit of {MAX_PARTS} elements",
                    tag.name
                ))
            })?;
            children.push(self.node_within(child, room)?);
        }
        if !children.is_empty() && !text.is_blank() {
            return Err(text.scan().expected("an element"));
        }
        Ok(XmlElement {
            tag,
            text: Rc::new(text),
            children,
        })
    }
}
