//! How long a user's first release build of a `smart_table!` program takes, with all that it
//! depends on.
//!
//!     cargo run -p smart-table-benches --bin first_build [REVISION]
//!
//! It builds `examples/vectors.rs` from clean as a crate of its own, under `target/first-build/`.
//! With a git revision, it builds against that revision too, and gives the ratio. The two builds run at
//! the same time, since on a busy machine even CPU time varies by a third from minute to minute.

mod timed_builds;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use timed_builds::{Failure, UserCrate, checkout, kind_of_time, run};

const PROGRAM: &str = include_str!("../examples/vectors.rs");

/// The command for a build from clean against the core in `sources`, with the downloads done.
fn first_build(folder: PathBuf, sources: &Path) -> Result<Command, Failure> {
    let user = UserCrate::new(folder, sources, PROGRAM)?;
    user.cargo("fetch")?;
    Ok(user.command("build --release"))
}

/// Writes the files of a revision to `folder`.
fn export(revision: &str, folder: &Path) -> Result<(), Failure> {
    let archive = folder.with_extension("tar");
    fs::create_dir_all(folder)?;
    let (mut git, mut tar) = (Command::new("git"), Command::new("tar"));
    git.current_dir(checkout())
        .args(["archive", "--output"])
        .arg(&archive)
        .args(["--end-of-options", revision]);
    tar.current_dir(folder).arg("-xf").arg(&archive);
    run(&mut [git])?;
    run(&mut [tar])?;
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
    let mut builds = vec![first_build(folder.join("checkout"), checkout())?];
    if let Some(revision) = revision {
        let sources = folder.join("sources");
        export(revision, &sources)?;
        builds.push(first_build(folder.join("revision"), &sources)?);
    }
    let seconds = run(&mut builds)?;
    println!("| Against | {} seconds |\n|---|--:|", kind_of_time());
    println!("| this checkout | {:.0} |", seconds[0]);
    if let (Some(revision), &[now, before]) = (revision, &seconds[..]) {
        println!("| {revision} | {before:.0} |");
        println!("\nThis checkout takes {:.2} times as long.", now / before);
    }
    Ok(())
}
