//! Text in UTF-8, UTF-16 or Windows-1252, one line at a time, with any kind of line end.

use std::io::{self, BufRead, ErrorKind};

/// Windows-1252 from 0x80 to 0x9F. All its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Width {
    /// A line that is no UTF-8 is taken as Windows-1252.
    Bytes,
    LittleEndian,
    BigEndian,
}

impl Width {
    /// That of a file which starts so.
    fn of(start: &[u8]) -> Self {
        let start = &start[..start.len().min(256)];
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
    longest: usize,
    follows_return: bool,
    bytes: Vec<u8>,
}

impl<R: BufRead> Lines<R> {
    /// A line of more than `longest` bytes is an error.
    pub fn new(mut reader: R, longest: usize) -> io::Result<Self> {
        let width = Width::of(reader.fill_buf()?);
        Ok(Self {
            reader,
            width,
            longest,
            follows_return: false,
            bytes: Vec::new(),
        })
    }

    /// Fills `bytes` with a line. False at the end of the file.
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
            if self.bytes.len() > self.longest {
                let cause = format!(
                    "a line is longer than {} bytes, which is the limit",
                    self.longest
                );
                return Err(io::Error::new(ErrorKind::FileTooLarge, cause));
            } else if has_ended {
                return Ok(true);
            }
        }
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
        let legacy = |&byte: &u8| {
            WINDOWS_1252
                .chars()
                .nth(usize::from(byte).wrapping_sub(0x80))
                .unwrap_or(byte.into())
        };
        let line = match self.width {
            Width::LittleEndian => units(u16::from_le_bytes),
            Width::BigEndian => units(u16::from_be_bytes),
            Width::Bytes => Some(
                str::from_utf8(&self.bytes)
                    .map_or_else(|_| self.bytes.iter().map(legacy).collect(), str::to_owned),
            ),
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
