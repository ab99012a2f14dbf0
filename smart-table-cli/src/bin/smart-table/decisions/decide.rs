//! `smart-table decide`.

use std::path::PathBuf;

use smart_table_core::decide::{Answer, CaseError, DecisionTable};
use smart_table_rules::datum::quoted;

use super::common::{Ended, Ending, print};
use super::{cases, json};

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if every case was looked up, even where no row matches; 1 if some of the --cases were bad; 2 on an error."
)]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file
    file: PathBuf,
    /// One value for each input
    #[arg(value_name = "NAME=VALUE", conflicts_with = "cases")]
    values: Vec<String>,
    /// Use this worksheet or decision
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Decide each row of this CSV file, or of standard input for `-`, and print it with its outputs
    #[arg(long, value_name = "CASES")]
    cases: Option<PathBuf>,
    /// Print JSON; with --cases, a line for each
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Ended {
    let table = match &arguments.table {
        Some(name) => DecisionTable::open_named(&arguments.file, name)?,
        None => DecisionTable::open(&arguments.file)?,
    };
    if let Some(path) = &arguments.cases {
        return cases::run(&table, path, arguments.json);
    }
    let inputs =
        Vec::from_iter(table.inputs().iter().map(|column| quoted(column.name()))).join(", ");
    let mut case = Vec::new();
    for pair in &arguments.values {
        let (name, text) = pair
            .split_once('=')
            .ok_or_else(|| format!("{} is not NAME=VALUE", quoted(pair)))?;
        let input = table.input_named(name).ok_or_else(|| {
            format!(
                "the table has no input {}; its inputs are {inputs}",
                quoted(name)
            )
        })?;
        let unquoted = text
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        case.push((name, table.inputs()[input].parse(unquoted.unwrap_or(text))?));
    }
    let answer = table.decide_named(case).map_err(|error| match error {
        CaseError::MissingInput(_) => format!("{error}; write NAME=VALUE for each of {inputs}"),
        _ => error.to_string(),
    })?;
    print(&match arguments.json {
        true => json::object(json::answer(&table, &answer)) + "\n",
        false => as_text(&table, &answer),
    })?;
    Ok(Ending::AllIsWell)
}

fn as_text(table: &DecisionTable, answer: &Answer<'_>) -> String {
    let rows = Vec::from_iter(answer.rows().iter().map(usize::to_string));
    let mut text = String::new();
    for (at, values) in answer.results().enumerate() {
        for (column, value) in table.outputs().iter().zip(values) {
            text += &format!(
                "{} = {}\n",
                column.name(),
                value
                    .as_ref()
                    .map_or("-".into(), |value| column.spell(value))
            );
        }
        text += &match &rows[..] {
            [] => "no row matches, so this is the default\n".into(),
            _ if table.hit_policy().lists() || rows.len() == 1 => format!("row {}\n", rows[at]),
            _ => format!("rows {}\n", rows.join(", ")),
        };
    }
    if text.is_empty() {
        "no row matches\n".into()
    } else {
        text
    }
}
