//! The files of a catalogue, seen from outside: whether they have changed, and what they hold.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A file is hashed in pieces of this size, so that a large one is never held whole.
const PIECE_BYTES: usize = 1 << 16;

/// Differs from an earlier one if a file has been saved, replaced, added or removed since.
#[derive(PartialEq, Eq)]
pub struct Snapshot(Vec<Stamp>);

#[derive(PartialEq, Eq)]
struct Stamp {
    path: PathBuf,
    size: u64,
    modified: Option<SystemTime>,
    /// A copy can keep the size and the time of the file that it replaces, but not the inode and
    /// the time of its last change.
    #[cfg(unix)]
    identity: (u64, i64, i64),
}

impl Snapshot {
    /// Files are found by name each time, so it does not matter how an editor saves them, or whether
    /// `path` is a link that is moved to another folder.
    pub fn of(path: &Path) -> Self {
        // The loader reports a folder that cannot be read.
        let paths = smart_table_sheets::catalogue::files(path).unwrap_or_default();
        Self(paths.into_iter().filter_map(Stamp::of).collect())
    }

    /// Depends only on the files' names and bytes, and on some settings, so that copies of a server agree on it.
    pub fn version(&self, settings: impl Hash) -> String {
        let (mut hasher, mut piece) = (DefaultHasher::new(), vec![0; PIECE_BYTES]);
        settings.hash(&mut hasher);
        for stamp in &self.0 {
            (stamp.path.file_name(), stamp.size).hash(&mut hasher);
            // The loader reports a file that cannot be read.
            let Ok(mut file) = File::open(&stamp.path) else {
                continue;
            };
            while let Ok(length @ 1..) = file.read(&mut piece) {
                hasher.write(&piece[..length]);
            }
        }
        format!("{:016x}", hasher.finish())
    }
}

impl Stamp {
    /// `None` for what is no regular file. A pipe, for one, can be read only once.
    fn of(path: PathBuf) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let facts = fs::metadata(&path).ok().filter(fs::Metadata::is_file)?;
        Some(Self {
            path,
            size: facts.len(),
            modified: facts.modified().ok(),
            #[cfg(unix)]
            identity: (facts.ino(), facts.ctime(), facts.ctime_nsec()),
        })
    }
}
