//! `smart-table compress`, judged by what `configure` and `decide` make of its sheets.

mod examples;
mod proof;
mod random;

use crate::common::folder::Folder;

/// Compresses `flat.csv` into `short.csv`, and gives that.
#[track_caller]
fn compress(folder: &Folder, flat: &str) -> String {
    folder.write("flat.csv", flat);
    let ran = folder.run("compress flat.csv");
    assert_eq!(ran.code, Some(0), "{flat}\n{}", ran.err);
    folder.write("short.csv", &ran.out);
    ran.out
}
