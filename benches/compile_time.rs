//! How long a large `smart_table!` takes to compile in release, beside the core crate itself.
//!
//!     cargo run --release -p smart-table-benches --bin compile_time [ROWS...]
//!
//! Each grid has 8 columns and a dozen shapes of row. It is built as a crate of its own under
//! `target/compile-time/`, where its source stays.

mod timed_builds;

use std::env;

use fastrand::Rng;
use timed_builds::{Failure, UserCrate, checkout, kind_of_time};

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

fn main() -> Result<(), Failure> {
    let sizes = env::args().skip(1).map(|rows| {
        rows.parse()
            .map_err(|_| format!("`{rows}` is no number of rows"))
    });
    let mut sizes = sizes.collect::<Result<Vec<usize>, _>>()?;
    if sizes.is_empty() {
        sizes = vec![1_000, 10_000];
    }
    let folder = checkout().join("target/compile-time");
    let user = UserCrate::new(folder, checkout(), "fn main() {}\n")?;
    user.cargo("build --release")?;
    user.cargo("clean --release --package smart-table-core")?;
    let core = user.cargo("build --release --package smart-table-core")?;
    println!("{:<10}{:>8}{:>10}", "constants", "rows", kind_of_time());
    println!("{:<10}{:>8}{core:>8.1} s", "the core", "");
    for (kind, constant) in KINDS {
        for &rows in &sizes {
            user.set_program(&program(kind, constant, rows))?;
            let seconds = user.cargo("build --release")?;
            println!(
                "{kind:<10}{rows:>8}{seconds:>8.1} s{:>8.2} x the core",
                seconds / core
            );
        }
    }
    Ok(())
}
