//! Tables that are not one rule a row with one column an input: grids, and pairs of bounds.

use std::ops::Bound;

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::draft::{Draft, DraftColumn, DraftRow};
use super::policy::HitPolicy;
use crate::notation::{
    Clock, Form, Heading, Kind, Syntax, Topic, folded_name, has_text, units, words_of,
};
use crate::sheet::{Cell, Record, Sheet, TableError, TableErrorKind, cell_name};

/// What a pair's headings have before the input's name or after it, with the lower end first.
const ENDS: [[&str; 2]; 4] = [
    ["from", "to"],
    ["min", "max"],
    ["minimum", "maximum"],
    ["from", "until"],
];

/// In one of a pair, each of these leaves its end open.
const OPEN_ENDS: [&str; 24] = [
    "no limit",
    "nolimit",
    "no max",
    "no maximum",
    "no min",
    "no minimum",
    "no upper limit",
    "unlimited",
    "none",
    "n/a",
    "any",
    "open",
    "∞",
    "infinity",
    "max",
    "+",
    "above",
    "and above",
    "and over",
    "and up",
    "or more",
    "onwards",
    "ongoing",
    "unbegrenzt",
];

fn is_open_end(syntax: &Syntax) -> bool {
    match syntax {
        Syntax::Compare(Relation::Eq, word) if word.form == Form::Bare => {
            let text = word.text.trim_end_matches('.').replace('&', "and");
            OPEN_ENDS.iter().any(|own| own.eq_ignore_ascii_case(&text))
        }
        other => *other == Syntax::Any,
    }
}

/// A grid as a sheet with a rule for each cell of its body, and the position of that sheet's header.
/// A grid has `weight \ zone` in its first cell, under a line `out price`. In a catalogue that line
/// may be `sum price`, and without one the body marks the pairs that are allowed.
pub(crate) fn grid_as_rules(
    sheet: &Sheet,
    is_catalogue: bool,
) -> Result<Option<(Sheet, usize)>, TableError> {
    let is_corner = |record: &Record| first_text(record).contains('\\') && record.width() > 1;
    let Some(at) = sheet.records.iter().position(is_corner) else {
        return Ok(None);
    };
    let (titles, header) = (&sheet.records[..at], &sheet.records[at]);
    let names_output = |title: &&Record| {
        (Heading::after_out(first_text(title)).is_some()
            || is_catalogue && Heading::after_sum(first_text(title)).is_some())
            && title.filled().all(|(_, text)| text == first_text(title))
    };
    let output = titles.iter().rfind(names_output);
    // A backslash further down, as in a path, is no corner.
    let is_top = titles.iter().all(|title| title.width() < header.width());
    let Some((down, across)) = first_text(header)
        .split_once('\\')
        .filter(|_| is_top && (output.is_some() || is_catalogue))
    else {
        return Ok(None);
    };
    let mut rules = Sheet::new(sheet.source.clone(), sheet.separator);
    rules.notes.clone_from(&sheet.notes);
    titles
        .iter()
        .try_for_each(|title| rules.push(title.clone()))?;
    let cells = [down, across, output.map_or("", first_text)].map(|text| Cell {
        text: text.into(),
        ..Cell::default()
    });
    rules.push(Record {
        cells: cells.into(),
        ..header.clone()
    })?;
    let first = header.filled().next().map_or(0, |(column, _)| column);
    let body = &sheet.records[at + 1..];
    for record in body[..body.len() - notes_below(body)]
        .iter()
        .filter(|record| !record.repeats(header))
    {
        for column in (0..record.cells.len().max(header.cells.len())).filter(|&at| at != first) {
            if header.content(column).is_empty() && !record.content(column).is_empty() {
                let cause = format!("{} has no heading above it", quoted(record.content(column)));
                return Err(sheet
                    .source
                    .error(TableErrorKind::Malformed, cause)
                    .at(cell_name(record.row, column)));
            } else if !header.content(column).is_empty() {
                let own = |at: usize| record.cells.get(at).cloned().unwrap_or_default();
                let mut cells = vec![own(first), header.cells[column].clone()];
                match (output, mark(record.content(column))) {
                    (Some(_), _) => cells.push(own(column)),
                    (None, Some(true)) => {}
                    (None, Some(false)) => continue,
                    (None, None) => {
                        let cause = format!(
                            "{} is no mark such as `x`; for a grid of prices, add a line `sum price` above it",
                            quoted(record.content(column))
                        );
                        return Err(sheet
                            .source
                            .error(TableErrorKind::Malformed, cause)
                            .at(cell_name(record.row, column)));
                    }
                }
                rules.push(Record {
                    line: record.line,
                    row: record.row,
                    cells,
                    grid_columns: Some([first, column]),
                    ..Record::default()
                })?;
            }
        }
    }
    Ok(Some((rules, at)))
}

/// Whether a cell of a grid allows its pair, if it says either.
pub(crate) fn mark(text: &str) -> Option<bool> {
    match text {
        "x" | "X" | "✓" | "✔" | "☑" | "●" | "•" => Some(true),
        "" | "-" | "–" | "—" | "✗" | "✘" => Some(false),
        _ => crate::notation::truth(text, true),
    }
}

fn first_text(record: &Record) -> &str {
    record.filled().next().map_or("", |(_, text)| text)
}

/// How many of the last rows are for people: they follow an empty row, and each is one sentence.
pub(super) fn notes_below(rules: &[Record]) -> usize {
    // Two words may be a rule that lacks its output.
    const MIN_WORDS: usize = 3;
    let is_sentence = |record: &&Record| {
        let text = first_text(record);
        record.filled().all(|(_, own)| own == text)
            && text
                .split_whitespace()
                .filter(|word| word.contains(char::is_alphabetic))
                .count()
                >= MIN_WORDS - usize::from(text.starts_with("* "))
    };
    let first = rules.len() - rules.iter().rev().take_while(is_sentence).count();
    let is_apart = |&at: &usize| at > 0 && rules[at].row > rules[at - 1].row + 1;
    (first..rules.len())
        .find(is_apart)
        .map_or(0, |at| rules.len() - at)
}

/// Makes one input of `weight from` and `weight to`, with both ends included. `may_join` is given
/// the name of that input and those of the pair, which other sheets may have a say in.
pub(crate) fn join_bounds(draft: &mut Draft, may_join: &dyn Fn(&str, [&str; 2]) -> bool) {
    for low in 0..draft.columns.len() {
        for [first, last] in ENDS {
            let is_measure = |name: &String| last != "to" || !is_journey(name);
            let Some(name) = input_beside(&draft.columns[low], first).filter(is_measure) else {
                continue;
            };
            let is_high = |column: &DraftColumn| {
                input_beside(column, last)
                    .is_some_and(|own| folded_name(&own) == folded_name(&name))
            };
            let Some(high) = draft.columns.iter().position(is_high).filter(|&high| {
                may_join(
                    &name,
                    [low, high].map(|at| &*draft.columns[at].heading.name),
                ) && is_range(draft, [low, high])
            }) else {
                continue;
            };
            for row in &mut draft.rows {
                for at in [low, high] {
                    if is_open_end(&row.cells[at].syntax) {
                        row.cells[at].syntax = Syntax::Any;
                    }
                }
            }
            if draft
                .rows
                .iter()
                .any(|row| row.cells[low].text.contains(':'))
            {
                join_times(draft, [low, high]);
            }
            for (at, relation) in [(low, Relation::Ge), (high, Relation::Le)] {
                draft.columns[at].heading.name.clone_from(&name);
                for row in &mut draft.rows {
                    let cell = &mut row.cells[at];
                    if let Syntax::Compare(own, _) = &mut cell.syntax {
                        (*own, cell.text) = (relation, format!("{relation} {}", cell.text));
                    }
                }
            }
        }
    }
}

/// `zone from` and `zone to` are the ends of a journey, and `stock level from` is a bound.
fn is_journey(name: &str) -> bool {
    match words_of(name)[..] {
        [] | [_, .., "level" | "Level"] => false,
        [.., last] => Topic::Stop.is_in(last),
    }
}

/// A night runs past midnight, which two bounds that must both hold cannot say, and one range can.
fn join_times(draft: &mut Draft, [low, high]: [usize; 2]) {
    for row in &mut draft.rows {
        let end = |at: usize| match &row.cells[at].syntax {
            Syntax::Compare(_, word) => Bound::Included(word.clone()),
            _ => Bound::Unbounded,
        };
        (row.cells[low].syntax, row.cells[high].syntax) =
            (Syntax::Range(end(low), end(high)), Syntax::Any);
    }
}

/// The rest of an input's name, if one of its words is `end`.
fn input_beside(column: &DraftColumn, end: &str) -> Option<String> {
    let mut words = column.heading.name.split([' ', '_']).collect_vec();
    let at = words
        .iter()
        .position(|word| word.trim_end_matches('.').eq_ignore_ascii_case(end))?;
    words.remove(at);
    let Heading {
        is_output,
        is_literal,
        is_quoted,
        ..
    } = column.heading;
    (!is_output && !is_literal && !is_quoted && !words.is_empty()).then(|| words.join(" "))
}

/// Whether each row has an ascending pair of plain numbers, dates or times, or leaves an end open, and no
/// cell names either column.
fn is_range(draft: &Draft, pair: [usize; 2]) -> bool {
    let names = pair.map(|at| folded_name(&draft.columns[at].heading.name));
    let (mut is_named, mut has_room) = (false, false);
    for row in &draft.rows {
        let ends = pair.map(|at| match &row.cells[at].syntax {
            open if is_open_end(open) => Some(None),
            Syntax::Compare(Relation::Eq, word) if word.form == Form::Bare => {
                let habits = draft.columns[at].habits_of(&row.cells[at]);
                let digits =
                    units::split_unit(&word.text).filter(|&(_, unit)| units::is_unit(unit));
                let number = || {
                    Some(
                        habits
                            .number(digits.map_or(&word.text, |(digits, _)| digits))?
                            .ok()?
                            .value
                            .units(),
                    )
                };
                number()
                    .or_else(|| Some(habits.date(&word.text)?.ok()?.days().into()))
                    .or_else(|| Some(Clock::parse(Kind::Time, &word.text)?.units))
                    .map(Some)
            }
            _ => None,
        });
        match ends {
            [Some(Some(low)), Some(Some(high))]
                if low > high && !row.cells[pair[0]].text.contains(':') =>
            {
                return false;
            }
            [Some(low), Some(high)] => has_room |= low != high,
            _ => return false,
        }
        for cell in &row.cells {
            cell.syntax.each_word(&mut |word, _| {
                is_named |= names
                    .iter()
                    .any(|name| has_text(&folded_name(&word.text), name))
            });
        }
    }
    // A table of fares has several rows from one zone, which as ranges could only overlap.
    let mut starts = Symbols::default();
    let start = |row: &DraftRow| {
        (0..row.cells.len())
            .filter(|&at| at != pair[1] && !draft.columns[at].heading.is_output)
            .map(|at| &row.cells[at].text)
            .join("\0")
    };
    let may_overlap = draft
        .policy
        .is_some_and(|policy| policy != HitPolicy::Unique);
    has_room
        && !is_named
        && (may_overlap || draft.rows.iter().all(|row| starts.insert(&start(row))))
}
