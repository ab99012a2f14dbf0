//! Joins the samples of each page on which they continue each other into one program.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const PAGES: [&str; 2] = ["guide.md", "embedding.md"];

fn main() -> Result<(), Box<dyn Error>> {
    for name in PAGES {
        let path = format!("../../docs/{name}");
        println!("cargo::rerun-if-changed={path}");
        let page = fs::read_to_string(path)?;
        let samples = page.split("```rust").skip(1);
        let body: String = samples
            .filter_map(|rest| rest.split("```").next())
            .collect();
        let doctest = format!("```\n{body}\nOk::<(), Box<dyn std::error::Error>>(())\n```");
        fs::write(Path::new(&env::var("OUT_DIR")?).join(name), doctest)?;
    }
    Ok(())
}
