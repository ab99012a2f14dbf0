//! Builds of a user's crate, and the time that they take.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

pub type Failure = Box<dyn Error>;

/// The root of this checkout.
pub fn checkout() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// The CPU seconds of all finished child processes, where Linux tells. Other load moves that less
/// than it moves the clock.
fn cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    ticks
        .map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0))
        .sum()
}

/// What the seconds of [`UserCrate::cargo`] are.
pub fn kind_of_time() -> &'static str {
    cpu_seconds().map_or("elapsed", |_| "CPU")
}

/// Runs some commands at once, and gives the seconds that each took: of CPU if known, else elapsed.
pub fn run(commands: &mut [Command]) -> Result<Vec<f64>, Failure> {
    let start = Instant::now();
    let children = commands.iter_mut().map(Command::spawn);
    let children: Vec<_> = children.collect::<Result<_, _>>()?;
    let (mut seconds, mut failure) = (Vec::new(), None);
    for (mut child, command) in children.into_iter().zip(commands) {
        // A child's time is counted only when it is waited for, whenever it has ended.
        let before = cpu_seconds();
        if !child.wait()?.success() {
            failure = Some(format!("{command:?} failed").into());
        }
        let cpu = before
            .zip(cpu_seconds())
            .map(|(before, after)| after - before);
        seconds.push(cpu.unwrap_or(start.elapsed().as_secs_f64()));
    }
    failure.map_or(Ok(seconds), Err)
}

/// A program outside the workspace, whose one dependency is the core.
pub struct UserCrate {
    folder: PathBuf,
}

impl UserCrate {
    /// Writes it to `folder`. It depends on the core in `sources`, with the versions that are
    /// locked there.
    pub fn new(folder: PathBuf, sources: &Path, program: &str) -> Result<Self, Failure> {
        let core = sources.join("smart-table-core");
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n\n\
             [dependencies]\nsmart-table-core = {{ path = {core:?} }}\n"
        );
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::copy(sources.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let user = Self { folder };
        user.set_program(program)?;
        Ok(user)
    }

    pub fn set_program(&self, program: &str) -> Result<(), Failure> {
        Ok(fs::write(self.folder.join("src/main.rs"), program)?)
    }

    /// The command that runs Cargo on it.
    pub fn command(&self, arguments: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(arguments.split(' '))
            .arg("--quiet")
            .env("CARGO_TARGET_DIR", self.folder.join("target"))
            .current_dir(&self.folder);
        cargo
    }

    /// Runs Cargo on it, and gives the seconds that this took.
    pub fn cargo(&self, arguments: &str) -> Result<f64, Failure> {
        Ok(run(&mut [self.command(arguments)])?[0])
    }
}
