//! Other programs that some tests need, and that a machine may lack.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;

/// The program that a variable of the environment names, or else the first of some on the `PATH`.
pub fn program(setting: &str, names: &[&str]) -> Option<PathBuf> {
    env::var_os(setting).map(PathBuf::from).or_else(|| {
        let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH")?));
        let mut paths = names
            .iter()
            .flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
        paths.find(|path| path.is_file())
    })
}

/// Says that the current test is skipped for a `lack`, or fails it if the environment has `requirement`.
pub fn skip(requirement: &str, lack: &str) {
    assert!(env::var_os(requirement).is_none(), "{lack}");
    let thread = std::thread::current();
    let line = format!("SKIPPED {}: {lack}\n", thread.name().unwrap_or("a test"));
    // The test harness would hide what `eprintln!` prints.
    io::stderr().write_all(line.as_bytes()).unwrap();
}
