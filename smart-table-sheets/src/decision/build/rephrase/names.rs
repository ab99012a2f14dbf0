//! Words that look like tests and are names, as the rest of their column shows: the adapter
//! `RJ11-RJ45` beside `RJ45`, the currency `ALL`, or `Contains Nuts` beside `Vegan`.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::cells::Cells;
use super::lists::Lister;
use crate::decision::doubts::Doubted;
use crate::decision::draft::Fault;
use crate::notation::lists::{Opening, is_code};
use crate::notation::phrases::{Codes, Pattern, Place};
use crate::notation::{Form, Syntax, Topic, has_text, is_among};

/// Only this many words are held against the other rows, since each takes a pass over those.
const MAX_SUSPECTS: usize = 200;
/// Of a range that is a name, this many codes are refused as cases.
const MAX_CODES_DOUBTED: usize = 1000;

const CURRENCIES: &str =
    "EUR USD GBP CHF JPY CAD AUD SEK NOK DKK PLN CZK HUF RON BGN RSD MKD TRY CNY INR";

/// The one word of a cell, if it has no sign before it.
fn bare(syntax: &Syntax) -> Option<&str> {
    match syntax {
        Syntax::Compare(Relation::Eq, word) if word.form == Form::Bare => Some(&word.text),
        _ => None,
    }
}

pub(super) fn keep(cells: &mut Cells<'_>, lister: &Lister) -> Result<(), Fault> {
    if !cells.declared.names.is_empty() {
        return Ok(());
    }
    let heading = cells.own().heading.name.clone();
    let own = cells
        .draft
        .rows
        .iter()
        .map(|row| &row.cells[cells.column].syntax)
        .collect_vec();
    let texts = own.iter().map(|syntax| bare(syntax)).collect_vec();
    let has_rest = own.contains(&&Syntax::Any);
    let ends_with_rest = has_rest && cells.draft.policy.is_some_and(|own| own.is_ranked());
    let has_plain = texts
        .iter()
        .flatten()
        .any(|text| Pattern::of(text).is_none());
    let has_currencies = Topic::Currency.is_in(&heading)
        || texts
            .iter()
            .flatten()
            .any(|text| is_among(text, CURRENCIES));
    let (mut names, mut doubts, mut room) = (Symbols::new(true), Vec::new(), MAX_SUSPECTS);
    for (row, text) in texts
        .iter()
        .enumerate()
        .filter_map(|(row, text)| Some((row, (*text)?)))
    {
        // Whether, as a test, it would take the name that another row is there for.
        let mut clashes = |takes: &dyn Fn(&str) -> bool| {
            let is_taken = |(other, name): (usize, &Option<&str>)| {
                name.is_some_and(|name| name != text && takes(name)) && cells.clashes(row, other)
            };
            room = room.saturating_sub(1);
            room > 0 && texts.iter().enumerate().any(is_taken)
        };
        let mut doubted = None;
        let is_name = if text == "ALL" {
            has_currencies && (has_rest || clashes(&|_| true))
        } else if text.chars().all(char::is_alphanumeric) || lister.is_postal {
            false
        } else if let Some(pattern) = Pattern::of(text).filter(|own| !own.is_quoted) {
            if pattern.place == Place::Inside && !text.starts_with('*') {
                let is_title = pattern.part.starts_with(char::is_uppercase)
                    && text.starts_with(char::is_uppercase);
                doubted = Some((
                    Doubted::Matching(pattern),
                    "put what it looks for in quotes, as in `contains \"gift\"`",
                ));
                !ends_with_rest && (has_plain || is_title)
            } else {
                is_footnoted(text) && clashes(&|name| pattern.is_in(&name.to_lowercase()))
            }
        } else if let Some(codes) = Codes::of(text).filter(|own| !own.start.is_empty()) {
            let is_name = clashes(&|name| {
                codes
                    .ends()
                    .iter()
                    .any(|end| end.eq_ignore_ascii_case(name))
            });
            let within = codes
                .each()
                .take(if is_name { MAX_CODES_DOUBTED } else { 0 });
            doubted = Some((
                Doubted::Texts(within.collect_vec()),
                "as a range it overlaps another row, so list its codes",
            ));
            is_name
        } else if let Some(own) = lister.exception(text) {
            let is_of_places = lister.has_places || is_code(own.left_out);
            let is_capital_not =
                own.opening == Opening::Not && text.starts_with(char::is_uppercase);
            own.opening != Opening::Sure
                && (is_capital_not || !is_of_places)
                && !own.left_out.contains(|c: char| c.is_ascii_digit())
                && clashes(&|name| {
                    !has_text(&own.left_out.to_lowercase(), &name.to_lowercase())
                        && !lister.is_of_calendar(name)
                })
        } else if let Some(items) = lister.items(text, false) {
            let is_plain = |item: &&str| {
                !lister.is_of_calendar(item) && !item.contains(|c: char| c.is_ascii_digit())
            };
            let are_countries = lister.has_places && items.iter().all(|item| is_code(item));
            !are_countries
                && items.iter().all(is_plain)
                && clashes(&|name| items.iter().any(|item| item.eq_ignore_ascii_case(name)))
        } else {
            false
        };
        if is_name && names.insert(text) {
            doubts.push((row, text.to_owned(), doubted));
        }
    }
    for (row, text, doubted) in doubts {
        cells.note(row, &format!("{} is taken for a name", quoted(&text)));
        if let Some((doubted, advice)) = doubted {
            cells.doubt(row, doubted, &text, advice);
        }
    }
    cells.keep_names(&names)
}

/// Whether a star may well point to a footnote, as in `Standard*`, and not only end a start.
pub(super) fn is_footnoted(text: &str) -> bool {
    const MIN_SMALL_LETTERS: usize = 3;
    text.matches('*').count() == 1
        && text.matches(char::is_lowercase).count() >= MIN_SMALL_LETTERS
        && !text.contains(['"', '_'])
}
