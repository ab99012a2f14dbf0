//! The bytes of a file, decompressed if they need it, and cut off at the size limit.

use crate::error::{Error, ErrorKind};
use crate::limits::{MAX_DICTIONARY_BYTES, MAX_FILE_BYTES};
use lzma_rust2::{LzmaReader, XzReader};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

/// A compressed file that yields more than this is measured before any more of it is parsed, so
/// that one past the limit is refused before its content fills the memory.
const MAX_UNMEASURED_BYTES: u64 = 16 << 20;

/// The header of an lzma file and the first byte after it, which tell any format from the others.
const HEAD_BYTES: u64 = 14;

pub struct Bytes<'a> {
    inner: Box<dyn Read + 'a>,
    count: u64,
    unmeasured: Option<(Format, Rc<[u8]>)>,
    compressed: bool,
}

#[derive(Clone, Copy)]
enum Format {
    Xz,
    Lzma,
}

impl Format {
    /// Goes by the content, since standard input has no extension.
    fn of(head: &[u8]) -> Option<Self> {
        match *head {
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The usual start is enough, so that a damaged file is still reported as one.
            [0x5D, 0, ..] => Some(Self::Lzma),
            // Lzma has no magic number. After a byte of properties and four of dictionary size
            // come the content's size, which is all ones if unknown, and then a zero. No text has
            // eight bytes of ones, or the run of zeros that follows a size below a terabyte.
            [0..=224, _, _, _, _, ref size @ .., 0] => {
                let size = u64::from_le_bytes(size.try_into().ok()?);
                (size == u64::MAX || (1..1 << 40).contains(&size)).then_some(Self::Lzma)
            }
            _ => None,
        }
    }

    fn open(self, packed: Rc<[u8]>) -> io::Result<Box<dyn Read>> {
        // The decoder counts its own tables too.
        let kilobytes = MAX_DICTIONARY_BYTES / 1024 + 1024;
        let packed = Cursor::new(packed);
        Ok(match self {
            Self::Xz => Box::new(XzReader::new_mem_limit(packed, true, kilobytes)),
            Self::Lzma => Box::new(LzmaReader::new_mem_limit(packed, kilobytes, None)?),
        })
    }
}

type Opened = Result<Box<dyn Read>, Error>;

/// The name that errors give a file, and its bytes.
pub fn open_input(path: &Path) -> (Option<Arc<str>>, Opened) {
    if path == Path::new("-") {
        return (
            Some("<stdin>".into()),
            Ok(Box::new(std::io::stdin().lock())),
        );
    }
    let input = open_file(path).map(|file| Box::new(file) as _);
    (Some(path.to_string_lossy().into()), input)
}

fn open_file(path: &Path) -> Result<File, Error> {
    let file = File::open(path).map_err(unreadable)?;
    match file.metadata() {
        Ok(metadata) if metadata.len() > MAX_FILE_BYTES => Err(file_too_large()),
        _ => Ok(file),
    }
}

fn file_too_large() -> Error {
    let message = format!(
        "the content is larger than the limit of {} GiB",
        MAX_FILE_BYTES >> 30
    );
    Error::new(ErrorKind::TooLarge, message)
}

fn unreadable(error: io::Error) -> Error {
    Error::new(
        ErrorKind::Unreadable,
        format!("cannot read the file: {error}"),
    )
}

fn corrupt(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::OutOfMemory {
        let limit = MAX_DICTIONARY_BYTES >> 20;
        let message = format!("the compression dictionary is larger than the limit of {limit} MiB");
        return Error::new(ErrorKind::TooLarge, message);
    }
    Error::new(
        ErrorKind::Unreadable,
        format!("cannot decompress the file: {error}"),
    )
}

impl<'a> Bytes<'a> {
    pub fn new(mut input: impl Read + 'a) -> Result<Self, Error> {
        let mut head = Vec::new();
        input
            .by_ref()
            .take(HEAD_BYTES)
            .read_to_end(&mut head)
            .map_err(unreadable)?;
        if matches!(
            head[..],
            [0x1F, 0x8B, ..] | [b'P', b'K', 3, 4, ..] | [b'B', b'Z', b'h', ..]
        ) {
            let message = "only xz and lzma compression are read; unpack this file first";
            return Err(Error::new(ErrorKind::Unreadable, message));
        }
        let Some(format) = Format::of(&head) else {
            let inner = Box::new(Cursor::new(head).chain(input));
            return Ok(Self {
                inner,
                count: 0,
                unmeasured: None,
                compressed: false,
            });
        };
        input
            .take(MAX_FILE_BYTES)
            .read_to_end(&mut head)
            .map_err(unreadable)?;
        if head.len() as u64 > MAX_FILE_BYTES {
            return Err(file_too_large());
        }
        let packed = Rc::<[u8]>::from(head);
        let inner = format.open(packed.clone()).map_err(corrupt)?;
        Ok(Self {
            inner,
            count: 0,
            unmeasured: Some((format, packed)),
            compressed: true,
        })
    }

    /// Appends up to `most` bytes, and says how many. Fewer means that the file has ended.
    pub fn append_to(&mut self, buffer: &mut Vec<u8>, most: usize) -> Result<usize, Error> {
        let added = self.inner.by_ref().take(most as u64).read_to_end(buffer);
        let added = added.map_err(if self.compressed { corrupt } else { unreadable })?;
        self.count += added as u64;
        let mut size = self.count;
        if let Some((format, packed)) = self.unmeasured.take_if(|_| size > MAX_UNMEASURED_BYTES) {
            let mut whole = format
                .open(packed)
                .map_err(corrupt)?
                .take(MAX_FILE_BYTES + 1);
            size = io::copy(&mut whole, &mut io::sink()).map_err(corrupt)?;
        }
        if size > MAX_FILE_BYTES {
            Err(file_too_large())
        } else {
            Ok(added)
        }
    }
}
