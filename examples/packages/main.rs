//! Resolves packages, newest first, and explains a conflict in sentences. One model answers all requests.
//!
//! `cargo run --release --example packages`

#[path = "../common/mod.rs"]
mod common;
mod index;
mod resolver;

use std::error::Error;
use std::time::Instant;

use index::{Index, NEWEST};
use resolver::Resolver;

fn main() -> Result<(), Box<dyn Error>> {
    let index = Index::made_up(200, 6, 40, 1);
    let resolver = Resolver::new(&index)?;
    let requests = [
        vec![(0, 1..=NEWEST)],
        vec![(0, 1..=NEWEST), (60, 1..=5)],
        vec![(0, 12..=NEWEST), (1, 14..=NEWEST), (60, 1..=1)],
    ];
    for wishes in requests {
        let start = Instant::now();
        if let Some(installed) = resolver.resolve(&wishes) {
            let first = installed
                .iter()
                .take(6)
                .map(|&(package, version)| format!("{} {version}", index.packages[package].name));
            println!(
                "{} packages in {:.0?}: {}, ...",
                installed.len(),
                start.elapsed(),
                Vec::from_iter(first).join(", ")
            );
        } else if let Some(sentences) = resolver.explain(&wishes) {
            println!(
                "No versions fit, as found in {:.0?}:\n  {}",
                start.elapsed(),
                sentences.join("\n  ")
            );
        }
    }
    Ok(())
}
