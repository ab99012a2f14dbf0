//! Refuses what an export leaves by accident, since reading it would change the products in silence.

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::data::{Row, Sheet, Variable};
use super::join::Joined;
use crate::decision::Fault;
use crate::notation::folded_name;
use crate::sheet::{TableError, TableErrorKind};

/// The first cell of a row of sums starts or ends with one of these, once it is folded.
const WORDS_FOR_SUM: [&str; 6] = ["total", "sum", "gesamt", "somme", "totaal", "合计"];

/// `at` is the sheet's position, and its rows are as they are written.
pub(super) fn refuse(
    joined: &Joined,
    sheets: &[Sheet],
    at: usize,
    variables: &[Variable],
) -> Result<(), TableError> {
    let (part, sheet) = (&joined.parts[at], &sheets[at]);
    let columns = &joined.draft.columns[part.columns.clone()];
    if sheet.rows.is_empty() && columns.iter().all(|own| own.heading.values.is_none()) {
        let cause = "it has a header and no rows; add its rows, or start the sheet's name with `#` \
                     to leave it out";
        return Err(sheet.source.error(TableErrorKind::NoTable, cause));
    }
    let Some(last) = part.rows.clone().last() else {
        return Ok(());
    };
    // Neither sign is enough alone: a cover may be called `Total`, and a bundle may cost what its
    // parts do.
    let extra = sheet
        .scope
        .first()
        .and_then(|&own| variables[own].extra.as_ref());
    let (label, last, rows) =
        match extra.filter(|_| joined.draft.rows[last].sheet_row == joined.origins[at].header) {
            // Each row of a list of extras has become a sheet, which starts with that row.
            Some(extra) => {
                let list = sheets[..=at].iter().filter(|own| {
                    own.source.file == sheet.source.file && own.source.table == sheet.source.table
                });
                (
                    &extra.name,
                    part.rows.start,
                    list.flat_map(|own| own.rows.first()).collect_vec(),
                )
            }
            None => (
                &joined.draft.rows[last].cells[0].text,
                last,
                sheet.rows.iter().collect_vec(),
            ),
        };
    if is_word_for_sum(label) && ends_in_sums(sheet, &rows) {
        let cause = format!(
            "{} adds up the rows above it, and would be sold as an option; delete the row, or \
             start it with `#`. If it is an option, move it up",
            quoted(label)
        );
        return Err(joined.locate(Fault::at(Some(last), part.columns.start, cause)));
    }
    Ok(())
}

fn is_word_for_sum(label: &str) -> bool {
    let folded = folded_name(label);
    let folded = folded.trim_matches(|c: char| !c.is_alphabetic());
    (WORDS_FOR_SUM.iter()).any(|word| folded.starts_with(word) || folded.ends_with(word))
}

/// Whether some share of the last row is the sum of several above it.
fn ends_in_sums(sheet: &Sheet, rows: &[&Row]) -> bool {
    let [above @ .., last] = rows else {
        return false;
    };
    let mut shares = (0..sheet.given.len()).filter(|&at| sheet.given[at].is_share);
    shares.any(|at| {
        let amount = |row: &&Row| i128::from(row.given[at].fixed().unwrap_or(0));
        let amounts = above.iter().map(amount).filter(|&amount| amount != 0);
        amounts.clone().count() > 1 && amounts.sum::<i128>() == amount(last)
    })
}
