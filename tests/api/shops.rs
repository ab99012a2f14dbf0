//! Catalogues that are written to a folder of their own and opened from there.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use smart_table_core::Catalogue;
use smart_table_core::decide::TableError;

/// Each sheet is a file's name and its text.
pub fn open(sheets: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Result<Catalogue, TableError> {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let name = format!(
        "shop-{}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    );
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (name, text) in sheets {
        std::fs::write(folder.join(name.as_ref()), text).unwrap();
    }
    let catalogue = Catalogue::open(&folder);
    std::fs::remove_dir_all(&folder).unwrap();
    catalogue
}
