//! Writes a table as a `smart_table!`, below a comment with the variables that its stars rely on.

use rustc_hash::{FxHashMap, FxHashSet};
use smart_table_core::{Entry, Relation, ValueSet};
use smart_table_rules::datum::{Decimal, ONE};
use smart_table_rules::{Cell, Meaning, Row};

use super::input::{Input, Scale, runs};
use super::table::Table;

/// Rust's keywords, and the names that the pasted code or the code around it needs.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self static struct super trait true try type typeof unsafe unsized use virtual where \
    while yield model Self Box Choice Model Option Result String ValueSet Vec";

/// Hands out identifiers, no two of them the same.
struct Identifiers(FxHashSet<String>);

/// The enum for a column of text, and for those that are linked with it.
struct Enum {
    name: String,
    /// In the order of their declaration.
    variants: Vec<String>,
    variant_of: FxHashMap<i64, usize>,
}

struct Writer<'t> {
    table: &'t Table,
    names: Vec<String>,
    /// For each column, the first of those that links connect it with.
    leaders: Vec<usize>,
    /// By the leader of their columns.
    enums: FxHashMap<usize, Enum>,
}

pub fn write(table: &Table) -> String {
    let writer = Writer::new(table);
    let rows = table.groups.iter().flat_map(|group| group.rows.iter());
    let mut grid = vec![writer.names.clone()];
    grid.extend(rows.map(|row| writer.cells(row)));
    let width = |column: usize| {
        grid.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths = Vec::from_iter((0..writer.names.len()).map(width));
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths);
        let padded = cells
            .map(|(cell, width)| format!("| {cell}{} ", " ".repeat(width - cell.chars().count())));
        format!("    {}|\n", String::from_iter(padded))
    };
    let rule = String::from_iter(
        widths
            .iter()
            .map(|width| format!("|{}", "-".repeat(width + 2))),
    );
    let comment = String::from_iter(
        writer
            .declarations()
            .iter()
            .map(|line| format!("// {line}\n")),
    );
    let (header, body) = (
        line(&grid[0]),
        String::from_iter(grid[1..].iter().map(line)),
    );
    format!("{comment}smart_table! {{\n{header}    {rule}|\n{body}}}\n")
}

impl Identifiers {
    fn new() -> Self {
        Self(RESERVED.split_whitespace().map(String::from).collect())
    }

    fn snake_case(&mut self, text: &str) -> String {
        self.unique(
            Vec::from_iter(words(text).map(str::to_lowercase)).join("_"),
            "x",
        )
    }

    fn camel_case(&mut self, text: &str) -> String {
        let capitalised = |word: &str| {
            let mut letters = word.chars();
            String::from_iter(
                letters
                    .next()
                    .into_iter()
                    .flat_map(char::to_uppercase)
                    .chain(letters),
            )
        };
        self.unique(words(text).map(capitalised).collect(), "V")
    }

    /// One that would start with no letter gets the prefix.
    fn unique(&mut self, wish: String, prefix: &str) -> String {
        let prefix = if wish.starts_with(char::is_alphabetic) {
            ""
        } else {
            prefix
        };
        let mut name = format!("{prefix}{wish}");
        for number in 2.. {
            if self.0.insert(name.clone()) {
                break;
            }
            name = format!("{prefix}{wish}{number}");
        }
        name
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|own: char| !own.is_alphabetic() && !own.is_ascii_digit());
    words.filter(|word| !word.is_empty())
}

impl<'t> Writer<'t> {
    fn new(table: &'t Table) -> Self {
        let mut leaders = Vec::from_iter(0..table.inputs.len());
        for entry in table.groups.iter().flat_map(|group| group.rows.entries()) {
            let ends =
                [entry.column(), entry.other().unwrap_or(entry.column())].map(|end| leaders[end]);
            let followers = leaders.iter_mut().filter(|leader| ends.contains(leader));
            followers.for_each(|leader| *leader = ends[0].min(ends[1]));
        }
        let (mut identifiers, mut enums) = (Identifiers::new(), FxHashMap::default());
        let names = table
            .inputs
            .iter()
            .map(|own| identifiers.snake_case(&own.name))
            .collect();
        let mut variants = FxHashMap::default();
        for (input, &leader) in
            (table.inputs.iter().zip(&leaders)).filter(|(own, _)| own.scale == Scale::Text)
        {
            let own = enums.entry(leader).or_insert_with(|| Enum {
                name: identifiers.camel_case(&input.name),
                variants: Vec::new(),
                variant_of: FxHashMap::default(),
            });
            let variants = variants
                .entry(leader)
                .or_insert_with(|| Identifiers(FxHashSet::from_iter(["Self".into()])));
            for &text in &input.texts {
                own.variant_of.entry(text).or_insert_with(|| {
                    own.variants
                        .push(variants.camel_case(&table.texts.names[text as usize]));
                    own.variants.len() - 1
                });
            }
        }
        Self {
            table,
            names,
            leaders,
            enums,
        }
    }

    fn declarations(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for own in (0..self.names.len()).filter_map(|leader| self.enums.get(&leader)) {
            lines.push("#[derive(Choice, Clone, Copy, Debug, PartialEq)]".into());
            lines.push(format!(
                "enum {} {{ {} }}",
                own.name,
                own.variants.join(", ")
            ));
        }
        for (column, Input { scale, values, .. }) in self.table.inputs.iter().enumerate() {
            let variable = match (scale, values.as_spans()) {
                (Scale::Text, _) => {
                    format!("choice::<{}>()", self.enums[&self.leaders[column]].name)
                }
                (Scale::Bool, _) => "bool()".into(),
                (_, [only]) => format!("int({}..={})", literal(only.low), literal(only.high)),
                (_, spans) if values.size() <= 2 * spans.len() as u64 => {
                    format!(
                        "int([{}])",
                        Vec::from_iter(values.values().map(literal)).join(", ")
                    )
                }
                (_, spans) => {
                    let ranges = spans
                        .iter()
                        .map(|span| format!("{}..={}", span.low, span.high));
                    format!(
                        "int(ValueSet::from_iter([{}]))",
                        Vec::from_iter(ranges).join(", ")
                    )
                }
            };
            let remark = match *scale {
                Scale::Number { unit, .. } if unit != ONE => {
                    format!(" // in units of {}", Decimal::from_units(unit))
                }
                Scale::Date => " // in days from 1970-01-01".into(),
                _ => String::new(),
            };
            lines.push(format!(
                "let {} = model.{variable};{remark}",
                self.names[column]
            ));
        }
        lines
    }

    /// The values of a column's variable, which may be more than the column has.
    fn declared(&self, column: usize) -> ValueSet {
        let input = &self.table.inputs[column];
        match input.scale {
            Scale::Text => self.enums[&self.leaders[column]]
                .variant_of
                .keys()
                .copied()
                .collect(),
            Scale::Bool => ValueSet::from_iter([0, 1]),
            _ => input.values.clone(),
        }
    }

    fn cells(&self, row: Row<'_>) -> Vec<String> {
        let cell = |(column, input): (usize, &Input)| {
            let (mut set, mut parts) = (input.values.clone(), Vec::new());
            for entry in row.entries().filter(|entry| entry.column() == column) {
                match entry.meaning() {
                    Meaning::Unary(own) => set = set.intersection(&own),
                    Meaning::Link(..) => parts.push(self.link(entry)),
                }
            }
            parts.splice(..0, self.set(column, &set));
            if parts.is_empty() {
                "*".into()
            } else {
                parts.join(", ")
            }
        };
        self.table.inputs.iter().enumerate().map(cell).collect()
    }

    /// `None` for all the values.
    fn set(&self, column: usize, set: &ValueSet) -> Option<String> {
        let all = self.declared(column);
        let lacking = Some(all.difference(set)).filter(|lacking| !lacking.is_empty())?;
        let [own, others] = [set, &lacking].map(|set| self.items(column, set, &all));
        let is_ordered = !matches!(self.table.inputs[column].scale, Scale::Text | Scale::Bool);
        Some(match &runs(set, &all)[..] {
            _ if set.size() == 1 => own.concat(),
            _ if lacking.size() == 1 => format!("!= {}", others.concat()),
            [run] if is_ordered && run.low.is_none() => format!("<= {}", run.span.high),
            [run] if is_ordered && run.high.is_none() => format!(">= {}", run.span.low),
            _ if others.len() < own.len() => format!("not in [{}]", others.join(", ")),
            _ => format!("in [{}]", own.join(", ")),
        })
    }

    /// The values and the ranges that make up a set.
    fn items(&self, column: usize, set: &ValueSet, all: &ValueSet) -> Vec<String> {
        let variant = |text: i64| {
            let own = &self.enums[&self.leaders[column]];
            format!("{}::{}", own.name, own.variants[own.variant_of[&text]])
        };
        match self.table.inputs[column].scale {
            Scale::Text => set.values().map(variant).collect(),
            Scale::Bool => set.values().map(|value| (value == 1).to_string()).collect(),
            _ => Vec::from_iter(runs(set, all).iter().flat_map(|run| match run.size {
                1 => vec![run.span.low.to_string()],
                2 => vec![run.span.low.to_string(), run.span.high.to_string()],
                _ => vec![format!("{}..={}", run.span.low, run.span.high)],
            })),
        }
    }

    fn link(&self, entry: &Entry) -> String {
        let shifted = |other: usize, offset: i128| match offset {
            0 => self.names[other].clone(),
            _ => format!(
                "{} {} {}",
                self.names[other],
                if offset < 0 { '-' } else { '+' },
                offset.unsigned_abs()
            ),
        };
        let compared =
            |relation: Relation, other, offset| format!("{relation} {}", shifted(other, offset));
        match *entry.cell() {
            Cell::Link {
                relation,
                other,
                offset,
            } => compared(relation, other, offset),
            Cell::Window { other, low, high } => {
                format!("in {}..={}", shifted(other, low), shifted(other, high))
            }
            _ => unreachable!("an entry that is not unary is a link or a window"),
        }
    }
}

/// Outside the macro, Rust takes a number for an `i32` unless it says otherwise.
fn literal(value: i64) -> String {
    format!(
        "{value}{}",
        if i32::try_from(value).is_ok() {
            ""
        } else {
            "_i64"
        }
    )
}
