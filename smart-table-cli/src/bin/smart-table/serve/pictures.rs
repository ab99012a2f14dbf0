//! The pictures that a catalogue's sheets name: files beside the sheets, or addresses on the web.
//!
//! A file is asked for by its number, so no request can name one that the sheets do not.

use axum::http::Uri;
use std::fs;
use std::path::{Path, PathBuf};

/// A larger file is no picture for a tile, and would be held in memory for each request.
const MAX_BYTES: u64 = 10 << 20;

/// Each extension with its type. SVG is not among them, since it can hold scripts.
const TYPES: [(&str, &str); 6] = [
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("avif", "image/avif"),
];

#[derive(Default)]
pub struct Pictures {
    /// What the names of files count from, and what they may not leave.
    folder: PathBuf,
    files: Vec<(PathBuf, &'static str)>,
    /// The sites that the page must be allowed to load from.
    pub origins: Vec<String>,
    /// Why some pictures are not shown.
    pub problems: Vec<String>,
}

impl Pictures {
    /// For the catalogue at a path.
    pub fn beside(path: &Path) -> Self {
        let whole = path.canonicalize().unwrap_or_default();
        let folder = if whole.is_dir() {
            &whole
        } else {
            whole.parent().unwrap_or(&whole)
        };
        Self {
            folder: folder.into(),
            ..Self::default()
        }
    }

    /// The address from which the page loads the picture that a cell names, if it can.
    pub fn address(&mut self, text: &str, version: &str) -> Option<String> {
        let address = match text.contains("://") {
            true => self.on_the_web(text),
            false => self
                .file(text)
                .map(|number| format!("pictures/{number}?{version}")),
        };
        let note = |problem| {
            self.problems
                .push(format!("the picture `{text}` is not shown: {problem}"))
        };
        address.map_err(note).ok()
    }

    fn on_the_web(&mut self, text: &str) -> Result<String, &'static str> {
        let site = String::from_iter(text.split_inclusive('/').take(3))
            .parse::<Uri>()
            .ok();
        let site = site.filter(|site| matches!(site.scheme_str(), Some("http" | "https")));
        let origin = site.and_then(|site| {
            let host = site.authority()?.as_str();
            let is_plain = host
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || ".-:".contains(c));
            is_plain.then_some(format!("{}://{host}", site.scheme_str()?))
        });
        let origin =
            origin.ok_or("an address must start with `https://` and the name of a site")?;
        if !self.origins.contains(&origin) {
            self.origins.push(origin);
        }
        Ok(text.into())
    }

    fn file(&mut self, text: &str) -> Result<usize, &'static str> {
        let path = self.folder.join(text.replace('\\', "/")).canonicalize();
        let path = path.map_err(|_| "there is no such file")?;
        let extension = path.extension().unwrap_or_default();
        let kind = TYPES
            .iter()
            .find(|(own, _)| extension.eq_ignore_ascii_case(own));
        let (_, kind) = kind.ok_or("it is no png, jpg, gif, webp or avif file")?;
        if !path.starts_with(&self.folder) {
            return Err("it is outside the catalogue's folder");
        } else if !fs::metadata(&path).is_ok_and(|own| own.is_file() && own.len() <= MAX_BYTES) {
            return Err("it is no file of up to 10 MiB");
        }
        self.files.push((path, kind));
        Ok(self.files.len() - 1)
    }

    /// The type and the bytes of a file.
    pub fn read(&self, number: usize) -> Option<(&'static str, Vec<u8>)> {
        let (path, kind) = self.files.get(number)?;
        Some((kind, fs::read(path).ok()?))
    }
}
