//! How long a large `smart_table!` takes to compile in release, beside the core crate itself.
//!
//!     cargo run --release -p smart-table-benches --bin compile_time [ROWS...]
//!
//! Each grid has 8 columns and a dozen shapes of row. It is built as a crate of its own under
//! `target/compile-time/`, where its source stays.

use fastrand::Rng;
use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

/// `#` stands for a constant, and `+#` for an offset, which enums do without.
const SHAPES: [&str; 12] = [
    "# | # | # | # | # | # | # | #",
    "# | * | != # | * | # | * | >= # | *",
    "<= # | > # | * | * | in [#, #] | # | * | #",
    "* | == a | # | # | * | not in [#, #, #] | * | *",
    "< b +# | * | # | != # | * | * | # | #",
    "# | != a | > a +# | * | # | * | * | < #",
    "* | * | # | <= c +# | >= d | != e | # | *",
    ">= #, != # | # | * | * | * | == h +# | # | *",
    "in #..=# | # | # | * | * | * | != h | >= #",
    "!= # | != # | != # | != # | * | * | * | *",
    "== b | <= c | * | > c +# | # | * | # | < g",
    "* | # | * | # | * | # | * | #",
];

type Constant = fn(&mut Rng) -> String;

const KINDS: [(&str, Constant); 4] = [
    ("literals", |rng| rng.u8(..60).to_string()),
    ("enums", |rng| format!("Part::P{}", rng.u8(..60))),
    ("sums", |rng| format!("limit + {}", rng.u16(..1000))),
    ("calls", |rng| format!("price({})", rng.u16(..1000))),
];

fn program(kind: &str, constant: Constant, rows: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut grid = String::new();
    for shape in SHAPES.iter().cycle().take(rows) {
        let shape = shape.replace(" +#", if kind == "enums" { "" } else { " + #" });
        let mut parts = shape.split('#');
        grid += &format!("        | {}", parts.next().unwrap_or_default());
        parts.for_each(|part| grid += &(constant(&mut rng) + part));
        grid += " |\n";
    }
    let variants = Vec::from_iter((0..60).map(|n| format!("P{n}"))).join(", ");
    let variable = if kind == "enums" {
        "choice::<Part>()"
    } else {
        "int(0..60)"
    };
    format!(
        "#![allow(unused)]
use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy)]
enum Part {{ {variants} }}

fn main() {{
    let limit = std::env::args().count();
    let price = |item: usize| (item * limit) % 60;
    let mut model = Model::new();
    let [a, b, c, d, e, f, g, h] = [(); 8].map(|()| model.{variable});
    model.post(smart_table! {{
        | a | b | c | d | e | f | g | h |
{grid}    }}).unwrap();
    println!(\"{{}}\", model.solve().is_some());
}}
"
    )
}

/// The CPU seconds of all finished child processes, where Linux tells. Other load hardly moves it.
fn cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    ticks
        .map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0))
        .sum()
}

/// Runs Cargo in `folder`, and returns the seconds that it took: of CPU if known, else elapsed.
fn cargo(folder: &Path, arguments: &str) -> Result<f64, Box<dyn Error>> {
    let mut command = Command::new(env!("CARGO"));
    command
        .args(arguments.split(' '))
        .args(["--release", "--quiet"])
        .current_dir(folder);
    let (start, cpu) = (Instant::now(), cpu_seconds());
    if !command
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .status()?
        .success()
    {
        return Err(format!("`cargo {arguments}` failed in {}", folder.display()).into());
    }
    let cpu = cpu.zip(cpu_seconds()).map(|(before, after)| after - before);
    Ok(cpu.unwrap_or(start.elapsed().as_secs_f64()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let sizes = env::args().skip(1).map(|rows| {
        rows.parse()
            .map_err(|_| format!("`{rows}` is no number of rows"))
    });
    let mut sizes = sizes.collect::<Result<Vec<usize>, _>>()?;
    if sizes.is_empty() {
        sizes = vec![1_000, 10_000];
    }
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let folder = root.join("target/compile-time");
    fs::create_dir_all(folder.join("src"))?;
    let manifest = "[package]\nname = \"grid\"\nedition = \"2024\"\n\n[workspace]\n\n\
                    [dependencies]\nsmart-table-core = { path = \"../../smart-table-core\" }\n";
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::write(folder.join("src/main.rs"), "fn main() {}\n")?;
    cargo(&folder, "build")?;
    cargo(&folder, "clean --package smart-table-core")?;
    let core = cargo(&folder, "build --package smart-table-core")?;
    println!(
        "{:<10}{:>8}{:>10}",
        "constants",
        "rows",
        if cpu_seconds().is_some() {
            "CPU"
        } else {
            "elapsed"
        }
    );
    println!("{:<10}{:>8}{core:>8.1} s", "the core", "");
    for (kind, constant) in KINDS {
        for &rows in &sizes {
            fs::write(folder.join("src/main.rs"), program(kind, constant, rows))?;
            let seconds = cargo(&folder, "build")?;
            println!(
                "{kind:<10}{rows:>8}{seconds:>8.1} s{:>8.2} x the core",
                seconds / core
            );
        }
    }
    Ok(())
}
