//! The files that sheets are read from, on disk or in memory.

use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

use smart_table_rules::sort;

use super::error::{Source, TableError};
use super::limits;

/// A first tag is looked for in this many bytes, which leaves room for empty lines in UTF-16.
const XML_SAMPLE_BYTES: usize = 400;

/// A file or a folder.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// One at a path.
    Disk(&'a Path),
    /// The name and the contents of a file, or of each file of a folder.
    Memory(&'a [(&'a Path, &'a [u8])]),
}

/// One file of an [`Input`].
pub(crate) struct File<'a> {
    pub path: PathBuf,
    contents: Option<&'a [u8]>,
}

impl<'a> Input<'a> {
    /// Calls `read` with the name and the contents of each of these files as its input.
    pub fn with_files<T>(
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
        read: impl FnOnce(Input<'_>) -> T,
    ) -> T {
        let files = Vec::from_iter(files);
        let borrowed = files
            .iter()
            .map(|(name, bytes)| (name.as_ref(), bytes.as_ref()));
        read(Input::Memory(&Vec::from_iter(borrowed)))
    }

    /// What messages call the whole.
    pub fn path(self) -> &'a Path {
        match self {
            Self::Disk(path) | Self::Memory(&[(path, _)]) => path,
            Self::Memory(_) => Path::new("the files"),
        }
    }

    pub(crate) fn is_folder(self) -> bool {
        match self {
            Self::Disk(path) => path.is_dir(),
            Self::Memory(files) => files.len() != 1,
        }
    }

    /// Its files, by name. Of a folder on disk, they are those with one of these extensions.
    pub(crate) fn files(self, extensions: &[&str]) -> Result<Vec<File<'a>>, TableError> {
        let mut files = Vec::new();
        let mut add = |path: PathBuf, contents| files.push(File { path, contents });
        match self {
            Self::Disk(path) if path.is_dir() => {
                for path in in_folder(path, extensions)? {
                    add(path, None);
                }
            }
            Self::Disk(path) => add(path.into(), None),
            Self::Memory(given) => {
                for &(path, contents) in given {
                    add(path.into(), Some(contents));
                }
            }
        }
        sort::by(&mut files, |first, second| first.path.cmp(&second.path));
        Ok(files)
    }
}

impl<'a> File<'a> {
    /// All of it, unless it is past the limit.
    pub fn bytes(&self) -> Result<Cow<'a, [u8]>, TableError> {
        let (source, mut stated) = (Source::new(&self.path), 0);
        let mut bytes = Cow::Borrowed(self.contents.unwrap_or_default());
        if self.contents.is_none() {
            let unreadable = |error| source.unreadable(&error);
            let file = std::fs::File::open(&self.path).map_err(unreadable)?;
            stated = file.metadata().map_or(0, |metadata| metadata.len());
            if stated <= limits::MAX_FILE_BYTES {
                let mut limited = file.take(limits::MAX_FILE_BYTES + 1);
                limited.read_to_end(bytes.to_mut()).map_err(unreadable)?;
            }
        }
        match stated.max(bytes.len() as u64) > limits::MAX_FILE_BYTES {
            true => Err(source.too_large(limits::MAX_FILE_BYTES >> 20, "MB in the file")),
            false => Ok(bytes),
        }
    }
}

/// Whether a file starts as xlsx, ods and xls files do.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// Whether a file starts with a tag. A title such as `<Draft> rates` is none, since text follows it.
pub(crate) fn is_xml(bytes: &[u8]) -> bool {
    let start = || {
        bytes
            .iter()
            .take(XML_SAMPLE_BYTES)
            .filter(|byte| byte.is_ascii_graphic())
    };
    let after_tag = start().skip_while(|&&byte| byte != b'>').nth(1);
    let is_title =
        after_tag.is_some_and(|&next| next != b'<') && !bytes.windows(2).any(|pair| pair == b"</");
    start().next() == Some(&b'<')
        && start().nth(1).is_some_and(|second| {
            second.is_ascii_alphabetic() && !is_title || b"?!".contains(second)
        })
}

/// A file's name without its extension.
pub(crate) fn stem(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

/// Whether a file's name ends in one of these, in any letter case.
pub(crate) fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|known| own.eq_ignore_ascii_case(known))
    })
}

/// The files directly in a folder that have one of these extensions.
pub(crate) fn in_folder(path: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, TableError> {
    let unreadable = |error| Source::new(path).unreadable(&error);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(path).map_err(unreadable)? {
        files.push(entry.map_err(unreadable)?.path());
    }
    // Office programs leave lock files with such names beside the files that are open.
    let is_hidden = |file: &Path| {
        file.file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']))
    };
    files.retain(|file| has_extension(file, extensions) && !is_hidden(file) && file.is_file());
    Ok(files)
}
