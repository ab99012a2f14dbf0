//! The files of a folder, and the bytes of one.

use std::io::Read;
use std::path::{Path, PathBuf};

use smart_table_rules::sort;

use super::error::{Source, TableError};
use super::limits;

/// A first tag is looked for in this many bytes, which leaves room for empty lines in UTF-16.
const XML_SAMPLE_BYTES: usize = 400;

/// A whole file, unless it is past the limit.
pub(crate) fn read_bytes(source: &Source) -> Result<Vec<u8>, TableError> {
    let file = std::fs::File::open(&source.file).map_err(|error| source.unreadable(&error))?;
    let mut bytes = Vec::new();
    let stated = file.metadata().map_or(0, |metadata| metadata.len());
    if stated <= limits::MAX_FILE_BYTES {
        file.take(limits::MAX_FILE_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| source.unreadable(&error))?;
    }
    match stated.max(bytes.len() as u64) > limits::MAX_FILE_BYTES {
        true => Err(source.too_large(limits::MAX_FILE_BYTES >> 20, "MB in the file")),
        false => Ok(bytes),
    }
}

/// Whether a file starts as xlsx, ods and xls files do.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// Whether a file starts with a tag.
pub(crate) fn is_xml(bytes: &[u8]) -> bool {
    let mut start = bytes
        .iter()
        .take(XML_SAMPLE_BYTES)
        .filter(|byte| byte.is_ascii_graphic());
    start.next() == Some(&b'<')
        && (start.next())
            .is_some_and(|second| second.is_ascii_alphabetic() || b"?!".contains(second))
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

/// The files directly in a folder that have one of these extensions, by name.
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
    sort::by(&mut files, PathBuf::cmp);
    Ok(files)
}
