//! Finds the header of a sheet. Unlike a decision table's, it need have no word that marks it.

use smart_table_rules::datum::Symbols;

use crate::decision::Draft;
use crate::decision::from_sheet::is_for_people;
use crate::notation::{Heading, folded_name};
use crate::sheet::{Record, Sheet, find_header};

/// How many rows below a header are looked at to see whether it stands over them. A few are enough
/// to outvote a remark.
const ROWS_BELOW: usize = 5;

/// A sheet whose header has been found.
pub(super) struct Headed {
    /// As messages give it.
    pub name: String,
    pub sheet: Sheet,
    /// The position of the header among the records.
    pub header: usize,
}

impl Headed {
    pub fn header(&self) -> &Record {
        &self.sheet.records[self.header]
    }

    pub fn body(&self) -> &[Record] {
        &self.sheet.records[self.header + 1..]
    }
}

/// For each name of a column, the sheets that have it, each with the column's position there.
pub(super) fn columns_by_name(drafts: &[Draft]) -> Vec<Vec<[usize; 2]>> {
    let (mut names, mut places) = (Symbols::default(), Vec::<Vec<[usize; 2]>>::new());
    for (sheet, draft) in drafts.iter().enumerate() {
        for (column, own) in draft.columns.iter().enumerate() {
            let name = names.add(&folded_name(&own.heading.name));
            places.resize_with(names.names.len(), Vec::new);
            places[name].push([sheet, column]);
        }
    }
    places
}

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
    let is_merged = record.width() > 1 && record.filled().all(|(_, text)| text == first);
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
pub(super) fn find(records: &[Record], is_known: &dyn Fn(&str) -> bool) -> Option<usize> {
    let is_over = |at: usize| stands_over(&records[at], &records[at + 1..]);
    let known_names = |at: usize| names(&records[at]).filter(|name| is_known(name)).count();
    let by_shape = find_header(records, &|at| {
        let record = &records[at];
        // In a sheet of one column, only the empty row below it shows that a line is a title.
        let is_set_off = record.width() == 1
            && (records.get(at + 1)).is_some_and(|next| next.row > record.row + 1);
        could_be_header(record).then(|| match (is_over(at), is_set_off) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => 2,
        })
    })?;
    // A mark, or names that other sheets have too, count for more than the shape.
    let shares_a_name = known_names(by_shape) > 0;
    let by_signs = find_header(records, &|at| {
        let record = &records[at];
        if at > by_shape && shares_a_name || !could_be_header(record) {
            return None;
        }
        let is_marked = record.filled().any(|(_, text)| is_marked(text));
        let is_wide = record.width() > 1 || at == by_shape;
        let is_mostly_known = 2 * known_names(at) >= record.width();
        (is_marked && is_wide || is_mostly_known && (is_wide || is_over(at))).then_some(0)
    });
    Some(by_signs.unwrap_or(by_shape))
}
