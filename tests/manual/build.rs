//! Joins the samples of the guide, which continue each other, into one program.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const GUIDE: &str = "../../docs/guide.md";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={GUIDE}");
    let guide = fs::read_to_string(GUIDE)?;
    let samples = guide.split("```rust").skip(1);
    let body: String = samples
        .filter_map(|rest| rest.split("```").next())
        .collect();
    let doctest = format!("```\n{body}\nOk::<(), Box<dyn std::error::Error>>(())\n```");
    fs::write(Path::new(&env::var("OUT_DIR")?).join("guide.md"), doctest)?;
    Ok(())
}
