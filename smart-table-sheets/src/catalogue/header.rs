//! Finds the header of a sheet. Unlike a decision table's, it need have no word that marks it.

use crate::decision::from_sheet::{TOP_ROWS, is_for_people};
use crate::notation::{Heading, folded_name};
use crate::sheet::Record;

/// How many rows below a header are looked at to see whether it stands over them.
const ROWS_BELOW: usize = 5;

/// Whether a heading starts with `sum` or `out`.
pub(super) fn is_marked(text: &str) -> bool {
    Heading::after_sum(text)
        .or(Heading::after_out(text))
        .is_some()
}

/// The names that a record would give its columns, folded.
pub(super) fn names(record: &Record) -> impl Iterator<Item = String> {
    record.filled().map(|(_, text)| {
        let unmarked = Heading::after_sum(text).or(Heading::after_out(text));
        folded_name(name_in(unmarked.unwrap_or(text)))
    })
}

fn name_in(heading: &str) -> &str {
    heading.split(':').next().unwrap_or_default().trim()
}

/// Whether every cell could be a name, and the record is no setting, remark or merged title.
fn could_be_header(record: &Record) -> bool {
    let is_name = |text: &str| {
        is_for_people(text)
            || name_in(text).contains(char::is_alphabetic)
                && !text.starts_with(['<', '>', '=', '!'])
    };
    let first = record.filled().next().map_or("", |(_, text)| text);
    let is_merged = record.filled().count() > 1 && record.filled().all(|(_, text)| text == first);
    let is_setting = ["hit", "hitpolicy", "gaps"].contains(&&*folded_name(name_in(first)));
    record.filled().all(|(_, text)| is_name(text))
        && record.filled().any(|(_, text)| !is_for_people(text))
        && !is_merged
        && !is_setting
}

/// Whether most of the next rows have their cells under this one's. A title's have not.
fn stands_over(record: &Record, below: &[Record]) -> bool {
    let below = &below[..below.len().min(ROWS_BELOW)];
    let fits = |row: &&Record| row.filled().all(|(at, _)| !record.content(at).is_empty());
    2 * below.iter().filter(fits).count() > below.len() || below.is_empty()
}

/// The position of the header among the records. `is_known` tells whether another sheet has a
/// column of a folded name.
pub(super) fn find(records: &[Record], is_known: impl Fn(&str) -> bool) -> Option<usize> {
    let top = &records[..records.len().min(TOP_ROWS)];
    let candidates = (0..top.len()).filter(|&at| could_be_header(&top[at]));
    let width = |at: usize| records[at].filled().count();
    let is_over = |&at: &usize| stands_over(&records[at], &records[at + 1..]);
    // In a sheet of one column, only the empty row below it shows that a line is a title.
    let is_set_off = |&at: &usize| {
        width(at) == 1 && (records.get(at + 1)).is_some_and(|next| next.row > records[at].row + 1)
    };
    let by_shape = (candidates.clone())
        .find(|at| is_over(at) && !is_set_off(at))
        .or(candidates.clone().find(is_over))
        .or(candidates.clone().next())?;
    let has_signs = |&at: &usize| {
        let known = names(&records[at]).filter(|name| is_known(name)).count();
        let is_marked = records[at].filled().any(|(_, text)| is_marked(text));
        let is_wide = width(at) > 1 || at == by_shape;
        is_marked && is_wide || 2 * known >= width(at) && (is_wide || is_over(&at))
    };
    let shares_a_name = names(&records[by_shape]).any(|name| is_known(&name));
    let by_signs = candidates
        .filter(|&at| at <= by_shape || !shares_a_name)
        .find(has_signs);
    Some(by_signs.unwrap_or(by_shape))
}
