//! What the planning examples share: their command line, and their drawings.

#![allow(dead_code, reason = "each example uses only a part of it")]

pub mod drawing;
pub mod gantt;
pub mod map;

use std::error::Error;
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use smart_table_core::{Model, Search};

const USAGE: &str = "[FILE] [--seconds N] [--threads N] [--seed N] [--json]";

pub struct Options {
    /// The name and the text of the file, if one is given.
    pub file: Option<(String, String)>,
    pub seconds: Option<Duration>,
    /// Whether to print the plan as one line of JSON, and draw nothing.
    pub json: bool,
    threads: usize,
    seed: u64,
}

impl Options {
    fn read() -> Result<Self, String> {
        let (mut file, mut seconds, mut json, mut threads, mut seed) = (None, None, false, 1, 0);
        let mut words = std::env::args_os().skip(1);
        while let Some(word) = words.next() {
            let mut value = || words.next().unwrap_or_default().display().to_string();
            match &*word.to_string_lossy() {
                "--json" => json = true,
                "--threads" => threads = number(&value())?,
                "--seed" => seed = number(&value())?,
                "--seconds" => {
                    let limit = Duration::try_from_secs_f64(number(&value())?);
                    seconds = Some(limit.map_err(|cause| format!("--seconds: {cause}"))?);
                }
                name if name.starts_with("--") || file.is_some() => {
                    return Err(format!("unexpected `{name}`; the arguments are {USAGE}"));
                }
                name => {
                    let text = std::fs::read_to_string(&word);
                    let text = text.map_err(|cause| format!("cannot read {name}: {cause}"))?;
                    file = Some((name.into(), text.trim_start_matches('\u{feff}').into()));
                }
            }
        }
        Ok(Self {
            file,
            seconds,
            json,
            threads,
            seed,
        })
    }

    /// The default search, for 10 seconds unless the command line says otherwise.
    pub fn search<'m>(&self, model: &'m Model) -> Search<'m> {
        let limit = self.seconds.unwrap_or(Duration::from_secs(10));
        model
            .search()
            .time_limit(limit)
            .threads(self.threads)
            .seed(self.seed)
    }
}

/// Runs an example with its command line, and reports its error.
pub fn run(example: fn(&Options) -> Result<(), Box<dyn Error>>) -> ExitCode {
    match Options::read()
        .map_err(Into::into)
        .and_then(|options| example(&options))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

pub fn number<T: FromStr>(word: &str) -> Result<T, String> {
    (word.trim().parse()).map_err(|_| format!("expected a number, but found `{word}`"))
}

/// Made-up data that is the same on every run.
pub struct Dice(pub u64);

impl Dice {
    /// A number from 0 up to, and without, `count`.
    pub fn below(&mut self, count: i64) -> i64 {
        self.0 = self
            .0
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.0 >> 33) as i64 % count
    }
}
