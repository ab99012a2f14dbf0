//! Finds the titles of sections among a sheet's rows, which would be sold as parts.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Symbols, quoted};

use super::data::{Slip, SlipKind};
use super::header::Headed;
use crate::decision::from_sheet::is_for_people;
use crate::notation::{Commas, Form, Parser, Syntax, is_among, phrases};
use crate::sheet::{Record, cell_name};

/// A row of nothing but one of these leaves a part out.
const WORDS_FOR_NONE: &str = "none no without keine ohne";

/// Removes a title that is merged across its row. One that merely stands alone in its row may be a
/// part that fits everything, so it stays. Both are named.
pub(super) fn set_aside(sheets: &mut [Headed], slips: &mut Vec<Slip>) {
    let found = sheets.iter().map(candidates).collect_vec();
    let mut texts = Symbols::new(true);
    for (own, rows) in sheets.iter().zip(&found) {
        rows.iter()
            .for_each(|&at| _ = texts.add(first_cell(&own.sheet.records[at]).1));
    }
    if texts.names.is_empty() {
        return;
    }
    // A text that any other row has too is a value.
    let mut is_value = vec![false; texts.names.len()];
    for (own, rows) in sheets.iter().zip(&found) {
        let records = own.sheet.records.iter().enumerate().skip(own.header);
        for (_, record) in records.filter(|(at, _)| rows.binary_search(at).is_err()) {
            let words = record
                .filled()
                .flat_map(|(_, text)| text.split([',', '(', ')', '=', ':']));
            words
                .filter_map(|word| texts.find(word.trim()))
                .for_each(|at| is_value[at] = true);
        }
    }
    for (own, rows) in sheets.iter_mut().zip(found) {
        let mut merged = Vec::new();
        for record in rows.into_iter().map(|at| &own.sheet.records[at]) {
            let (column, text) = first_cell(record);
            if texts.find(text).is_some_and(|at| is_value[at]) {
                continue;
            }
            let effect = match record.width() > 1 {
                true => {
                    "is merged across its row, and is left out as a title; start it with `#` to say so"
                }
                false => {
                    "is alone in its row, and is sold as an option; start it with `#` if it is a title, or write `*` beside it"
                }
            };
            merged.extend((record.width() > 1).then_some(record.row));
            let sentence = format!(
                "{} in {}, {} {effect}",
                quoted(text),
                own.name,
                cell_name(record.row, column)
            );
            slips.push(Slip::new(
                SlipKind::Doubt,
                &own.name,
                Some(record.row),
                sentence,
            ));
        }
        own.sheet
            .records
            .retain(|record| merged.binary_search(&record.row).is_err());
    }
}

fn first_cell(record: &Record) -> (usize, &str) {
    record.filled().next().unwrap_or_default()
}

/// The positions of the records that have one name and nothing else, and stand above a full row.
fn candidates(own: &Headed) -> Vec<usize> {
    let (records, first) = (&own.sheet.records, first_cell(own.header()).0);
    let columns = own
        .header()
        .filled()
        .filter(|(_, text)| !is_for_people(text));
    let columns = columns.map(|(at, _)| at).collect_vec();
    let is_lone = |record: &Record| {
        (record.filled().skip(1)).all(|(at, _)| record.cells[at].look.continues_merge)
    };
    let is_full = |record: &Record| {
        !is_lone(record) && columns.iter().all(|&at| !record.content(at).is_empty())
    };
    // Where empty cells are the sheet's way to say "any", a lone one shows nothing.
    let has_no_gaps = own
        .body()
        .iter()
        .all(|record| is_lone(record) || is_full(record));
    let is_candidate = |&at: &usize| {
        let (column, text) = first_cell(&records[at]);
        is_lone(&records[at])
            && column == first
            && (has_no_gaps || records[at].width() > 1)
            && records.get(at + 1).is_some_and(|next| !is_lone(next))
            && is_name(text)
    };
    (own.header + 1..records.len())
        .filter(is_candidate)
        .collect_vec()
}

fn is_name(text: &str) -> bool {
    let parser = Parser {
        commas: Commas::Separate,
        has_escapes: false,
    };
    text.contains(char::is_alphabetic)
        && !text.starts_with('#')
        && !is_among(text, WORDS_FOR_NONE)
        && !phrases::is_anything(text)
        && phrases::bound(text).is_none()
        && matches!(parser.cell(text), Ok(Syntax::Compare(_, word)) if word.form == Form::Bare)
}
