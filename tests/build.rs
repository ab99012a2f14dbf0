//! Writes seeded decision tables over every kind of type, for `api/decision_macro_random.rs`. A
//! macro's table must exist before the tests are compiled. `SEEDS=5` writes five times as many.

use std::fmt::Write;

use fastrand::Rng;

const TABLES: u64 = 44;
const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];
const POLICIES: [&str; 6] = ["first", "collect", "sum", "min", "max", "count"];

/// A type, with some of its values in ascending order.
struct Kind {
    rust: &'static str,
    /// What a sheet's heading declares.
    declared: &'static str,
    values: &'static [&'static str],
}

const fn integers(rust: &'static str, values: &'static [&'static str]) -> Kind {
    let declared = "integer";
    Kind {
        rust,
        declared,
        values,
    }
}

const KINDS: [Kind; 11] = [
    integers("u8", &["0", "1", "7", "254", "255"]),
    integers("i8", &["-128", "-127", "0", "126", "127"]),
    integers(
        "i64",
        &[
            "-9223372036854775808",
            "-1",
            "0",
            "9223372036854775806",
            "9223372036854775807",
        ],
    ),
    integers(
        "u64",
        &[
            "0",
            "9223372036854775807",
            "9223372036854775808",
            "18446744073709551615",
        ],
    ),
    integers(
        "i128",
        &[
            "-170141183460469231731687303715884105728",
            "-5",
            "-4",
            "170141183460469231731687303715884105726",
            "170141183460469231731687303715884105727",
        ],
    ),
    integers(
        "u128",
        &[
            "0",
            "3",
            "170141183460469231731687303715884105728",
            "340282366920938463463374607431768211454",
            "340282366920938463463374607431768211455",
        ],
    ),
    Kind {
        rust: "bool",
        declared: "bool",
        values: &["false", "true"],
    },
    Kind {
        rust: "Tier",
        declared: "Gold, Silver, Bronze",
        values: &["Gold", "Silver", "Bronze"],
    },
    Kind {
        rust: "&str",
        declared: "small, medium, large",
        values: &["small", "medium", "large"],
    },
    Kind {
        rust: "Date",
        declared: "date",
        values: &["1969-12-31", "2024-02-29", "2024-03-01"],
    },
    Kind {
        rust: "Decimal",
        declared: "decimal",
        values: &["-0.5", "0.25", "0.26", "3.0"],
    },
];

/// No cell can name a number with more digits.
const MAX_DIGITS: usize = 20;

impl Kind {
    fn in_grid(&self, value: &str) -> String {
        match self.rust {
            "&str" | "Date" => format!("{value:?}"),
            _ => value.into(),
        }
    }

    fn grid_heading(&self, name: &str) -> String {
        let values = Vec::from_iter(self.values.iter().map(|value| self.in_grid(value)));
        match self.rust {
            "&str" | "Tier" => format!("{name}: {}", values.join(", ")),
            _ => name.into(),
        }
    }
}

/// A cell compares its column with one of its values, or with the first column.
enum Cell {
    Any,
    Value(&'static str, usize),
    Link(&'static str),
}

impl Cell {
    fn random(random: &mut Rng, kind: &Kind, may_link: bool) -> Self {
        let relation = RELATIONS[random.usize(..if kind.rust == "bool" { 2 } else { 6 })];
        let value = random.usize(..kind.values.len());
        match random.u8(..5) {
            _ if may_link && random.bool() => Self::Link(relation),
            2.. if kind.values[value].len() <= MAX_DIGITS => Self::Value(relation, value),
            _ => Self::Any,
        }
    }

    fn text(&self, value: impl Fn(usize) -> String) -> String {
        match *self {
            Self::Any => "*".into(),
            Self::Value(relation, at) => format!("{relation} {}", value(at)),
            Self::Link(relation) => format!("{relation} a"),
        }
    }

    /// The same test in plain Rust, on the positions of the values.
    fn plain(&self, column: usize) -> String {
        match *self {
            Self::Any => "true".into(),
            Self::Value(relation, at) => format!("at[{column}] as i8 - {at} {relation} 0"),
            Self::Link(relation) => format!("at[{column}] {relation} at[0]"),
        }
    }
}

/// The macro call, and the `Sample` that goes with it.
fn table(seed: u64) -> (String, String) {
    let random = &mut Rng::with_seed(seed);
    let linked = &KINDS[seed as usize % KINDS.len()];
    let kinds = [linked, linked, &KINDS[random.usize(..KINDS.len())]];
    let policy = POLICIES[random.usize(..POLICIES.len())];
    let [a, b, c] = kinds.map(|kind| kind.rust);
    let (mut grid, mut sheet, mut plain) =
        ("|".to_owned(), format!("hit: {policy}\n"), String::new());
    for (kind, name) in kinds.iter().zip(["a", "b", "c"]) {
        grid += &format!(" {} |", kind.grid_heading(name));
        sheet += &format!("\"{name}: {}\",", kind.declared);
    }
    grid += " out given |\n";
    sheet += "out given\n";
    for _ in 0..random.usize(2..6) {
        grid += "|";
        plain += "(true";
        for (column, kind) in kinds.iter().enumerate() {
            let cell = Cell::random(random, kind, column == 1);
            grid += &format!(" {} |", cell.text(|at| kind.in_grid(kind.values[at])));
            sheet += &format!("{},", cell.text(|at| kind.values[at].into()));
            plain += &format!(" && ({})", cell.plain(column));
        }
        let given = random.i8(-9..10);
        grid += &format!(" {given} |\n");
        sheet += &format!("{given}\n");
        plain += &format!(", {given}), ");
    }
    let call = format!(
        "decision_table! {{ #[allow(deprecated)] #[partial] #[hit({policy})] \
         fn table_{seed}(a: {a}, b: {b}, c: {c}) -> i64 {{\n{grid}}} }}\n"
    );
    let constraint = match [a, c].contains(&"Decimal") {
        true => "None".into(),
        false => format!(
            "Some(|model, [a, b, c], given| {{ let vars = (<{a}>::var(model, a), <{b}>::var(model, b), <{c}>::var(model, c)); \
             model.post(table_{seed}::constraint(vars.0, vars.1, vars.2, given)) }})"
        ),
    };
    let listed = format!("table_{seed}(read(a), read(b), read(c))");
    let values = kinds.map(|kind| format!("&{:?}", kind.values)).join(", ");
    let sample = format!(
        "Sample {{ policy: {policy:?}, sheet: {sheet:?}, values: [{values}], plain: |at| vec![{plain}], \
         function: |[a, b, c]| Vec::from_iter({listed}), constraint: {constraint} }},\n"
    );
    (call, sample)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=SEEDS");
    let factor: u64 = std::env::var("SEEDS").map_or(Ok(1), |factor| factor.parse())?;
    let (mut code, samples): (String, String) = (0..TABLES * factor).map(table).unzip();
    write!(
        code,
        "pub(super) const SAMPLES: &[Sample] = &[\n{samples}];"
    )?;
    let file = std::path::Path::new(&std::env::var("OUT_DIR")?).join("decision_tables.rs");
    Ok(std::fs::write(file, code)?)
}
