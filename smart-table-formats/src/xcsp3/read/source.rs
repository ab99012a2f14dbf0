//! Characters: any encoding turned into UTF-8, with the line and column of what comes next.

use crate::error::{Error, Position, Result};
use crate::input::Bytes;
use crate::limits::MAX_MARKUP_BYTES;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, Read};

/// This much is decoded at a time: enough to make the calls cheap, and little enough for the cache.
const CHUNK_BYTES: usize = 16 << 10;

/// The XML declaration, which names the encoding, lies within this many bytes.
const DECLARATION_BYTES: usize = 1024;

pub struct Source<'a> {
    bytes: Bytes<'a>,
    undecoded: Vec<u8>,
    decoder: Decoder,
    decoded: String,
    consumed: usize,
    ended: bool,
    /// The last character decoded was a carriage return.
    after_return: bool,
    /// What stopped the reading. It is reported once the text before it has been consumed.
    failure: Option<Error>,
    pub position: Position,
    /// Bytes that the XML parser has taken, and holds, since this was last reset.
    pub markup_bytes: u64,
}

/// The encoding that the first bytes of a file show or declare. A byte-order mark overrules it.
fn encoding_of(head: &[u8]) -> Result<&'static Encoding> {
    match head {
        [0, 0, ..] | [_, _, 0, 0, ..] => {
            return Err(Position::START.malformed("this is not text in UTF-8 or UTF-16"));
        }
        [_, 0, ..] => return Ok(UTF_16LE),
        [0, ..] => return Ok(UTF_16BE),
        _ => {}
    }
    let head = String::from_utf8_lossy(head);
    let label = (|| {
        let declaration = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
        declaration
            .split_once("encoding")?
            .1
            .split(['"', '\''])
            .nth(1)
    })();
    let Some(label) = label else { return Ok(UTF_8) };
    match Encoding::for_label_no_replacement(label.replace("latin-1", "latin1").as_bytes()) {
        // A declaration that was legible as ASCII is not in UTF-16, whatever it says.
        Some(encoding) => Ok(encoding.output_encoding()),
        None => Err(Position::START.unsupported(format!("the encoding `{label}`"))),
    }
}

impl<'a> Source<'a> {
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        let mut bytes = Bytes::new(input)?;
        let mut undecoded = Vec::new();
        bytes.append_to(&mut undecoded, DECLARATION_BYTES)?;
        Ok(Self {
            decoder: encoding_of(&undecoded)?.new_decoder(),
            bytes,
            undecoded,
            decoded: String::new(),
            consumed: 0,
            ended: false,
            after_return: false,
            failure: None,
            position: Position::START,
            markup_bytes: 0,
        })
    }

    /// What comes next: at least `least` bytes of it, unless the file ends first.
    pub fn peek(&mut self, least: usize) -> Result<&str> {
        while self.decoded.len() - self.consumed < least && !self.ended {
            self.decoded.drain(..self.consumed);
            self.consumed = 0;
            self.failure = self.decode_more().err();
            self.ended |= self.failure.is_some();
        }
        match &self.failure {
            Some(failure) if self.consumed == self.decoded.len() => {
                Err(failure.clone().at(self.position))
            }
            _ => Ok(&self.decoded[self.consumed..]),
        }
    }

    fn decode_more(&mut self) -> Result<()> {
        self.ended = self.bytes.append_to(&mut self.undecoded, CHUNK_BYTES)? < CHUNK_BYTES;
        // No encoding takes more than three bytes of UTF-8 for one of its own.
        self.decoded.reserve(3 * self.undecoded.len() + 16);
        let start = self.decoded.len();
        let (result, read) = self.decoder.decode_to_string_without_replacement(
            &self.undecoded,
            &mut self.decoded,
            self.ended,
        );
        self.undecoded.drain(..read);
        self.unify_line_ends(start);
        if let DecoderResult::Malformed(..) = result {
            let message = format!(
                "these bytes are not {}; name the file's encoding on its first line, as in \
                 <?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>",
                self.decoder.encoding().name()
            );
            return Err(Error::new(crate::xcsp3::ErrorKind::Malformed, message));
        }
        Ok(())
    }

    /// CRLF and a lone CR become LF, as XML prescribes, so that lines are counted alike.
    fn unify_line_ends(&mut self, start: usize) {
        if self.after_return || self.decoded[start..].contains('\r') {
            for character in self.decoded.split_off(start).chars() {
                match character {
                    '\n' if self.after_return => {}
                    '\r' => self.decoded.push('\n'),
                    _ => self.decoded.push(character),
                }
                self.after_return = character == '\r';
            }
        }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.markup_bytes > MAX_MARKUP_BYTES {
            let limit = MAX_MARKUP_BYTES >> 20;
            let message =
                format!("a tag, comment or CDATA section is longer than the limit of {limit} MiB");
            return Err(io::Error::other(self.position.too_large(message)));
        }
        // The parser may stop inside a character, so this does not slice the string.
        if self.consumed == self.decoded.len() {
            self.peek(1).map_err(io::Error::other)?;
        }
        Ok(&self.decoded.as_bytes()[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.position
            .advance(&self.decoded.as_bytes()[self.consumed..][..count]);
        self.consumed += count;
        self.markup_bytes += count as u64;
    }
}
