//! The macros compile in a crate whose one dependency is the core, under another name.

use std::fs;
use std::path::Path;
use std::process::Command;

const PROGRAM: &str = "
#![deny(warnings)]
use solver::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Color { Red, Gold }

fn main() {
    let mut model = Model::new();
    let (body, n) = (model.choice::<Color>(), model.int(0..3));
    model.post(smart_table! { | body | n | | Color::Red | > 0 | }).unwrap();
    model.post(rule! { vars: body, n; body == Color::Gold => n < 2 }).unwrap();
    model.post(constraint!(2 * n == 2)).unwrap();
}
";

#[test]
fn the_core_may_be_renamed() {
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("renamed");
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2021'\n[workspace]\n[dependencies]\n\
         solver = {{ package = 'smart-table-core', path = {:?} }}\n",
        root.join("smart-table-core")
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/main.rs"), PROGRAM).unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--offline", "--target-dir", "target"]);
    let output = cargo.current_dir(&folder).output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}
