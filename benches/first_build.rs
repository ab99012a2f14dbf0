//! How long a user's first release build of a `smart_table!` program takes, with all that it
//! depends on.
//!
//!     cargo run -p smart-table-benches --bin first_build [REVISION]
//!
//! It builds `examples/vectors.rs` from clean as a crate of its own, under `target/first-build/`.
//! With a git revision, it then does the same against that revision, and gives the ratio.

mod timed_builds;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use timed_builds::{Failure, UserCrate, checkout, kind_of_time, run};

const PROGRAM: &str = include_str!("../examples/vectors.rs");

/// The seconds of a build from clean against the core in `sources`, without the downloads.
fn first_build(folder: PathBuf, sources: &Path) -> Result<f64, Failure> {
    let user = UserCrate::new(folder, sources, PROGRAM)?;
    user.cargo("fetch")?;
    user.cargo("build --release")
}

/// Writes the files of a revision to `folder`.
fn export(revision: &str, folder: &Path) -> Result<(), Failure> {
    let archive = folder.with_extension("tar");
    fs::create_dir_all(folder)?;
    run(Command::new("git")
        .current_dir(checkout())
        .args(["archive", "--output"])
        .arg(&archive)
        .args(["--end-of-options", revision]))?;
    run(Command::new("tar")
        .current_dir(folder)
        .arg("-xf")
        .arg(&archive))?;
    Ok(())
}

fn main() -> Result<(), Failure> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let revision = match &arguments[..] {
        [] => None,
        [revision] => Some(revision),
        _ => return Err("usage: first_build [REVISION]".into()),
    };
    let folder = checkout().join("target/first-build");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    // A mistyped revision is reported before the first build, not after it.
    let sources = folder.join("sources");
    if let Some(revision) = revision {
        export(revision, &sources)?;
    }
    println!("| Against | {} seconds |\n|---|--:|", kind_of_time());
    let now = first_build(folder.join("checkout"), checkout())?;
    println!("| this checkout | {now:.0} |");
    if let Some(revision) = revision {
        let before = first_build(folder.join("revision"), &sources)?;
        println!("| {revision} | {before:.0} |");
        println!("\nThis checkout takes {:.2} times as long.", now / before);
    }
    Ok(())
}
