//! A folder with some files, in which the command runs.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use super::command::{Ran, finish};

pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str, files: &[(&str, &[u8])]) -> Self {
        let folder = Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name));
        std::fs::create_dir_all(&folder.0).unwrap();
        files
            .iter()
            .for_each(|(name, bytes)| folder.write(name, bytes));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), bytes).unwrap();
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.run_other(
            &mut Command::new(env!("CARGO_BIN_EXE_smart-table")),
            arguments,
        )
    }

    pub fn run_other(&self, command: &mut Command, arguments: &str) -> Ran {
        command.args(arguments.split(' ')).current_dir(&self.0);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        finish(command.spawn().unwrap())
    }
}
