//! Text in UTF-8, UTF-16 or Windows-1252, one line at a time, with any kind of line end.

use std::io::{self, BufRead, ErrorKind};

use encoding_rs::WINDOWS_1252;

/// This many bytes at the start of a file are enough to show the zeros of UTF-16.
const SAMPLE_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Width {
    /// UTF-8, or Windows-1252 for a line that is not valid as UTF-8.
    Bytes,
    LittleEndian,
    BigEndian,
}

impl Width {
    /// Recognises UTF-16 by its byte-order mark, or else by the zero that it puts beside every
    /// ASCII character.
    #[inline(never)]
    fn of(start: &[u8]) -> Self {
        let start = &start[..start.len().min(SAMPLE_BYTES)];
        let has_zeros = |first: usize| {
            let zeros = start
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|&&byte| byte == 0);
            zeros.count() > start.len() / 4
        };
        match start {
            [0xFF, 0xFE, ..] => Self::LittleEndian,
            [0xFE, 0xFF, ..] => Self::BigEndian,
            _ if has_zeros(1) => Self::LittleEndian,
            _ if has_zeros(0) => Self::BigEndian,
            _ => Self::Bytes,
        }
    }
}

pub(super) struct Lines<R> {
    reader: R,
    width: Width,
    max_bytes: usize,
    follows_return: bool,
    bytes: Vec<u8>,
}

impl<R: BufRead> Lines<R> {
    /// A line of more than `max_bytes` bytes is an error.
    pub fn new(mut reader: R, max_bytes: usize) -> io::Result<Self> {
        let width = Width::of(reader.fill_buf()?);
        Ok(Self {
            reader,
            width,
            max_bytes,
            follows_return: false,
            bytes: Vec::new(),
        })
    }

    /// Fills `bytes` with the next line, and returns false at the end of the file.
    fn read_bytes(&mut self) -> io::Result<bool> {
        let size = if self.width == Width::Bytes { 1 } else { 2 };
        self.bytes.clear();
        loop {
            let chunk = self.reader.fill_buf()?;
            if chunk.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let (mut used, mut has_ended) = (0, false);
            while used < chunk.len() && !has_ended {
                self.bytes.push(chunk[used]);
                used += 1;
                let end = match (self.width, &self.bytes[..]) {
                    _ if !self.bytes.len().is_multiple_of(size) => continue,
                    (Width::Bytes, [.., end])
                    | (Width::LittleEndian, [.., end, 0])
                    | (Width::BigEndian, [.., 0, end]) => *end,
                    _ => 0,
                };
                if end == b'\n' || end == b'\r' {
                    self.bytes.truncate(self.bytes.len() - size);
                    has_ended = !(end == b'\n' && self.follows_return);
                }
                self.follows_return = end == b'\r';
            }
            self.reader.consume(used);
            if self.bytes.len() > self.max_bytes {
                let cause = format!(
                    "a line is longer than {} bytes, which is the limit",
                    self.max_bytes
                );
                return Err(io::Error::new(ErrorKind::FileTooLarge, cause));
            } else if has_ended {
                return Ok(true);
            }
        }
    }

    /// Gives the next line to `take`, if that is at hand, is UTF-8, and has nothing in it that needs
    /// more care. That spares copying it. It returns whether the line was taken.
    #[inline]
    pub fn offer(&mut self, take: impl FnOnce(&str) -> bool) -> bool {
        let (Width::Bytes, Ok(chunk)) = (self.width, self.reader.fill_buf()) else {
            return false;
        };
        let start = usize::from(self.follows_return && chunk.first() == Some(&b'\n'));
        let end = chunk[start..]
            .iter()
            .position(|&byte| byte < b' ' && byte != b'\t')
            .map(|length| start + length);
        let Some(end) =
            end.filter(|&end| matches!(chunk[end], b'\n' | b'\r') && end <= self.max_bytes)
        else {
            return false;
        };
        let is_taken = str::from_utf8(&chunk[start..end])
            .is_ok_and(|line| !line.starts_with('\u{FEFF}') && take(line));
        if is_taken {
            self.follows_return = chunk[end] == b'\r';
            self.reader.consume(end + 1);
        }
        is_taken
    }

    pub fn next(&mut self) -> io::Result<Option<String>> {
        if !self.read_bytes()? {
            return Ok(None);
        }
        let units = |unit: fn([u8; 2]) -> u16| {
            let units = self.bytes.as_chunks().0.iter().map(|&pair| unit(pair));
            char::decode_utf16(units)
                .collect::<Result<String, _>>()
                .ok()
        };
        let line = match self.width {
            Width::LittleEndian => units(u16::from_le_bytes),
            Width::BigEndian => units(u16::from_be_bytes),
            Width::Bytes => Some(str::from_utf8(&self.bytes).map_or_else(
                |_| {
                    WINDOWS_1252
                        .decode_without_bom_handling(&self.bytes)
                        .0
                        .into()
                },
                str::to_owned,
            )),
        };
        // Some programs end a file with padding, or with the end-of-file mark of DOS.
        let is_padded = self.bytes.last() == Some(&0) || self.bytes.last() == Some(&0x1A);
        let is_last = is_padded && self.reader.fill_buf()?.is_empty();
        let line = line.map(|line| {
            line.trim_start_matches('\u{FEFF}')
                .trim_end_matches(|c| c == '\x1A' || c == '\0' && is_last)
                .to_owned()
        });
        let cause = "this is not text in UTF-8, UTF-16 or Windows-1252";
        let line = line.filter(|line| !line.contains('\0'));
        line.map(Some)
            .ok_or_else(|| io::Error::new(ErrorKind::InvalidData, cause))
    }
}

/// A whole file as text, with `\n` after each line.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    let (mut lines, mut text) = (Lines::new(bytes, usize::MAX)?, String::new());
    while let Some(line) = lines.next()? {
        text.extend([&line, "\n"]);
    }
    Ok(text)
}

/// Whether some of a file is taken as Windows-1252, which is a guess.
pub fn is_legacy_text(bytes: &[u8]) -> bool {
    Width::of(bytes) == Width::Bytes && str::from_utf8(bytes).is_err()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_byte_of_windows_1252_has_its_character() {
        let bytes = Vec::from_iter(0x80..=0xFF);
        let special = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
        let expected = format!("{special}{}\n", String::from_iter('\u{A0}'..='ÿ'));
        assert_eq!(super::decode(&bytes).unwrap(), expected);
    }

    #[test]
    fn files_in_two_encodings_can_be_joined() {
        assert_eq!(super::decode(b"\xC3\xA9\r\n\xE9").unwrap(), "é\né\n");
    }
}
