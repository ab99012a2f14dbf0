//! Values for some variables of an instance, from a solver's output, from XML or from JSON.

use super::names::Names;
use super::parts::Parts;
use super::source::Source;
use super::text::{Scanner, Text};
use super::xml::{Xml, XmlElement};
use crate::error::{Error, ErrorKind, Position, Result};
use crate::xcsp3::instance::VariableId;
use serde_json::{Map, Value};
use std::io::{BufRead, Read};

#[derive(Default)]
pub struct Hint {
    pub values: Vec<(VariableId, i64)>,
    /// As in `x[2] = 9`, for each value that is not in its variable's domain.
    strays: Vec<String>,
}

/// The form is told from the first character.
pub fn read(input: impl Read, names: &Names) -> Result<Hint> {
    let (mut source, mut content) = (Source::new(input)?, String::new());
    while let chunk @ 1.. = source.peek(1)?.len() {
        content.push_str(source.peek(1)?);
        source.consume(chunk);
    }
    let mut hint = Hint::default();
    match content.trim_start().bytes().next() {
        Some(b'{') => hint.add_json(&content, names)?,
        Some(b'<') => hint.add_xml(&content, names)?,
        _ => hint.add_xml(&solution_lines(&content), names)?,
    }
    Ok(hint)
}

/// What the `v` lines of a solver's output say, each in its old line and column.
fn solution_lines(output: &str) -> String {
    let keep = |line: &str| match uncoloured(line).strip_prefix('v') {
        Some(rest) if rest.starts_with(char::is_whitespace) => format!(" {rest}\n"),
        _ => "\n".into(),
    };
    output.lines().map(keep).collect()
}

/// Some solvers colour their output even when it goes to a file.
fn uncoloured(line: &str) -> String {
    let mut pieces = line.split("\u{1b}[");
    let first = pieces.next();
    let rest = pieces.map(|piece| piece.split_once('m').map_or(piece, |(_, text)| text));
    first.into_iter().chain(rest).collect()
}

fn no_solution() -> Error {
    let message = "holds no solution: expected an <instantiation>, a `v` line or a JSON object";
    Error::new(ErrorKind::Malformed, message)
}

/// A value as it is written, and how often it is repeated: `7x3` is three times 7.
fn run<'a>(word: &'a str, names: &Names) -> (&'a str, usize) {
    let repeated = word.rsplit_once('x').filter(|(value, _)| {
        let is_value = *value == "*" || value.parse::<i64>().is_ok();
        names.symbol(word).is_none() && (is_value || names.symbol(value).is_some())
    });
    let repeated = repeated.and_then(|(value, times)| Some((value, times.parse().ok()?)));
    repeated.unwrap_or((word, 1))
}

/// The numbers and symbols of a JSON value, row by row. A `null` is a `*`.
fn words(value: &Value, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| words(item, found)),
        Value::Null => found.push("*".into()),
        Value::Bool(flag) => found.push(u8::from(*flag).to_string()),
        Value::String(symbol) => found.push(symbol.clone()),
        // Programs that keep all numbers as doubles write 5 as `5.0`.
        _ => found.push(value.to_string().trim_end_matches(".0").into()),
    }
}

/// The `places` that `count` values are for. Some solvers write a `*` for a cell that has no
/// domain, and some write nothing.
fn matched(
    mut places: Vec<usize>,
    count: usize,
    names: &Names,
) -> std::result::Result<Vec<usize>, String> {
    if places.len() != count {
        places.retain(|&place| names.variables.domain(place).is_some());
    }
    match places.len() {
        needed if needed == count => Ok(places),
        needed => Err(format!("needs {needed} values, but has {count}")),
    }
}

impl Hint {
    /// What the user should know about it.
    pub fn note(&self) -> Option<String> {
        Some(match &self.strays[..] {
            [] => return None,
            [only] => format!("the hint {only} is outside the variable's domain, and is ignored"),
            [first, more @ ..] => format!(
                "the hint {first} and {} more are outside their variables' domains, and are ignored",
                more.len()
            ),
        })
    }

    fn add(&mut self, place: usize, word: &str, names: &Names) -> std::result::Result<(), String> {
        let name = || names.variables.name(place);
        let Some(domain) = names.variables.domain(place).filter(|_| word != "*") else {
            return Ok(());
        };
        let value = if domain.symbolic {
            let symbol = names.symbol(word);
            i64::from(symbol.ok_or_else(|| format!("`{}` has no symbol `{word}`", name()))?)
        } else {
            let complaint = || format!("`{}` takes an integer of 64 bits, not `{word}`", name());
            word.parse().map_err(|_| complaint())?
        };
        match domain.values.contains(value) {
            true => self.values.push((VariableId(place as u32), value)),
            false => self.strays.push(format!("{} = {word}", name())),
        }
        Ok(())
    }

    /// Of several instantiations the last counts, since solvers print ever better ones.
    fn add_xml(&mut self, content: &str, names: &Names) -> Result<()> {
        // The text is decoded already, and the mark overrules an encoding that it declares.
        let mut xml = Xml::new("\u{feff}".as_bytes().chain(content.as_bytes()))?;
        let mut last = None;
        while let Some(tag) = xml.child(None)? {
            if tag.name != "instantiation" {
                return Err(tag.error("is not <instantiation>, so this is not a solution"));
            }
            last = Some(xml.node(tag)?);
        }
        self.add_instantiation(&last.ok_or_else(no_solution)?, names)
    }

    fn add_instantiation(&mut self, node: &XmlElement, names: &Names) -> Result<()> {
        let mut parts = Parts::of(node, &["list", "values"])?;
        let (list, values) = (parts.text("list")?, parts.text("values")?);
        parts.finish()?;
        let (mut scanner, mut runs) = (values.scan(), Vec::<(Scanner<'_>, _)>::new());
        while scanner.peek().is_some() {
            runs.push((scanner, run(scanner.until_space(), names)));
        }
        let count = (runs.iter()).fold(0, |sum: usize, (_, run)| sum.saturating_add(run.1));
        let places = matched(names.cells(list)?, count, names);
        let mut places = (places.map_err(|complaint| node.tag.error(complaint))?).into_iter();
        for (at, (word, times)) in runs {
            for place in places.by_ref().take(times) {
                (self.add(place, word, names)).map_err(|complaint| at.error(complaint))?;
            }
        }
        Ok(())
    }

    fn add_json(&mut self, content: &str, names: &Names) -> Result<()> {
        let whole: Map<String, Value> = serde_json::from_str(content).map_err(|cause| {
            let (line, column) = (cause.line() as u32, cause.column().max(1) as u32);
            let cause = cause.to_string();
            let (cause, _) = cause.split_once(" at line").unwrap_or((&cause, ""));
            Position { line, column }.malformed(format!("bad JSON: {cause}"))
        })?;
        // The command's own answer has these keys, unless they are variables of the file.
        let part = |key| whole.get(key).filter(|_| !names.is_declared(key));
        let listed = part("all").and_then(|all| all.as_array()?.last());
        let solution = match listed.or(whole.get("solution").filter(|found| found.is_object())) {
            Some(solution) => solution.as_object().ok_or_else(no_solution)?,
            None if part("status").or(part("solution")).is_some() => return Err(no_solution()),
            None => &whole,
        };
        for (key, value) in solution {
            let of_key = |complaint| Error::new(ErrorKind::Malformed, complaint);
            let places = names.cells(&Text::of(key)).map_err(Error::unplaced)?;
            let mut values = Vec::new();
            words(value, &mut values);
            let places = matched(places, values.len(), names)
                .map_err(|complaint| of_key(format!("`{key}` {complaint}")))?;
            for (place, word) in places.into_iter().zip(&values) {
                self.add(place, word, names).map_err(of_key)?;
            }
        }
        Ok(())
    }
}
