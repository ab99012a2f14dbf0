//! `smart-table decide`.

use std::error::Error;
use std::path::PathBuf;

use smart_table_core::decide::CaseError;
use smart_table_rules::datum::quoted;
use smart_table_sheets::chain::Chain;
use smart_table_sheets::formula::{Language, Value};
use smart_table_sheets::notation::folded_name;

use super::asking::Asking;
use super::common::{Ended, Ending, open_to_run, print};
use super::{decide_cases, json, json_case};

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if every case was looked up, even where no row matches; 1 if some of the --cases were bad; 2 on an error."
)]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file, or a folder of them
    file: PathBuf,
    /// One value for each input. What another table gives may be left out
    #[arg(value_name = "NAME=VALUE", conflicts_with = "cases")]
    values: Vec<String>,
    /// Give only the outputs of this worksheet, file or decision
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// Take the values from this JSON object, or from standard input for `-`
    #[arg(long, value_name = "CASE", conflicts_with = "cases")]
    input: Option<PathBuf>,
    /// Decide each row of this CSV file, or of standard input for `-`, and print it with its outputs
    #[arg(long, value_name = "CASES")]
    cases: Option<PathBuf>,
    /// Print JSON; with --cases, a line for each
    #[arg(long)]
    json: bool,
}

/// The question for a case with these names, none of which may be lost.
fn ask<'c>(chain: &'c Chain, names: &[&str]) -> Result<Asking<'c>, Box<dyn Error>> {
    let (asking, known) = (Asking::new(chain, names)?, chain.input_names());
    for (at, name) in names.iter().enumerate() {
        let inputs = &asking.question.inputs;
        if inputs.iter().any(|input| input.given == Some(at)) {
            continue;
        } else if inputs
            .iter()
            .any(|input| input.given.is_some() && input.column.is_named(name))
            && !chain.has_own_variable(name, &asking.question)
        {
            return Err(CaseError::RepeatedInput((*name).into()).into());
        } else if known.find(&folded_name(name)).is_none() {
            let is_end = |word: &str| ["from", "to", "min", "max"].contains(&&*word.to_lowercase());
            let advice = match name.split([' ', '_']).any(is_end) {
                true => ". A pair of bounds is one input, unless a heading of it is in quotes",
                false => "",
            };
            return Err(format!(
                "the table has no input {}; its inputs are {}{advice}",
                quoted(name),
                asking.question.list_inputs()
            )
            .into());
        }
    }
    Ok(asking)
}

pub fn run(arguments: &Arguments) -> Ended {
    let chain = open_to_run(&arguments.file, arguments.table.as_deref())?;
    if let Some(path) = &arguments.cases {
        return decide_cases::run(&chain, path, arguments.json);
    }
    let split = |pair: &'_ String| {
        pair.split_once('=')
            .map(|(name, _)| name.len())
            .ok_or_else(|| format!("{} is not NAME=VALUE", quoted(pair)))
    };
    let typed = arguments
        .values
        .iter()
        .map(|pair| Ok(pair.split_at(split(pair)?)))
        .collect::<Result<Vec<_>, String>>()?;
    let stored = arguments
        .input
        .as_deref()
        .map(json_case::read)
        .transpose()?
        .unwrap_or_default();
    let names = Vec::from_iter(
        typed
            .iter()
            .map(|&(name, _)| name)
            .chain(stored.iter().map(|(name, _)| &**name)),
    );
    let asking = ask(&chain, &names)?;
    asking.missing(if arguments.input.is_some() {
        "the case needs"
    } else {
        "write NAME=VALUE for each of"
    })?;
    let (question, mut run) = (&asking.question, asking.question.start(&chain));
    for (input, given) in question
        .inputs
        .iter()
        .enumerate()
        .filter_map(|(at, input)| Some((at, input.given?)))
    {
        match typed.get(given) {
            Some((_, text)) => {
                let unquoted = text[1..]
                    .strip_prefix('"')
                    .and_then(|rest| rest.strip_suffix('"'));
                question.give_text(&mut run, input, unquoted.unwrap_or(&text[1..]), None)?;
            }
            None => match &stored[given - typed.len()].1 {
                // A sheet reads `"15%"` or `"31.01.2026"` as it would on the command line.
                Value::Text(text) if chain.language() == Language::Sheet => {
                    question.give_text(&mut run, input, text, None)?
                }
                value => question.give(&mut run, input, value.borrowed())?,
            },
        }
    }
    question.answer(&mut run)?;
    print(&match arguments.json {
        true => json::object(asking.as_json(&run)) + "\n",
        false => asking.as_text(&run),
    })?;
    Ok(Ending::AllIsWell)
}
