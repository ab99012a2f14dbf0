//! Looks again at the cells such as `41,5` that their own sheet has read as a list of two numbers.
//!
//! They stay lists if the catalogue shows that they are: a heading declares the column's values, or
//! another sheet has both numbers. In a list of parts with prices each row is one part, so there they
//! are decimals, unless the numbers count up as `1,2` and `3,4` do. Either reading is named.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::data::{Slip, SlipKind};
use super::header::columns_by_name;
use crate::decision::{Draft, DraftCell};
use crate::notation::{Form, Kind, Syntax, Word, units};

/// The numbers before and after the comma of such a cell.
fn halves(cell: &DraftCell) -> Option<[&str; 2]> {
    matches!(cell.syntax, Syntax::AnyOf(_)).then_some(())?;
    let measure = units::split_unit(&cell.text).filter(|(_, unit)| units::is_unit(unit));
    let (whole, fraction) = measure
        .map_or(&*cell.text, |(number, _)| number)
        .split_once(',')?;
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|own| own.is_ascii_digit());
    (is_number(whole) && is_number(fraction) && fraction.len() <= 2).then_some([whole, fraction])
}

pub(super) fn read(drafts: &mut [Draft], slips: &mut Vec<Slip>) {
    for places in columns_by_name(drafts) {
        let doubt = places.iter().find_map(|&[sheet, column]| {
            let row =
                (drafts[sheet].rows.iter()).position(|row| halves(&row.cells[column]).is_some())?;
            Some((sheet, column, row))
        });
        let Some((sheet, column, row)) = doubt.filter(|_| !shows_lists(drafts, &places)) else {
            continue;
        };
        let is_decimal = places
            .iter()
            .any(|&[sheet, column]| column == 0 && prices_decimals(&drafts[sheet]));
        let (draft, text) = (&drafts[sheet], &drafts[sheet].rows[row].cells[column].text);
        let sentence = format!(
            "{} in {}, {} may be one number or a list, and is taken as {}; write {} or {}",
            quoted(text),
            draft.name,
            draft.place(Some(row), column),
            if is_decimal { "one number" } else { "a list" },
            quoted(&text.replace(',', ".")),
            quoted(&text.replace(',', ", ")),
        );
        slips.push(Slip::new(
            SlipKind::Doubt,
            &draft.name,
            Some(draft.rows[row].sheet_row),
            sentence,
        ));
        for &[sheet, column] in places.iter().filter(|_| is_decimal) {
            let cells = drafts[sheet]
                .rows
                .iter_mut()
                .map(|row| &mut row.cells[column]);
            for cell in cells.filter(|cell| halves(cell).is_some()) {
                cell.text = cell.text.replace(',', ".");
                let word = Word {
                    text: cell.text.clone(),
                    form: Form::Bare,
                };
                (cell.syntax, cell.is_plain) = (Syntax::Compare(Relation::Eq, word), true);
            }
        }
    }
}

fn shows_lists(drafts: &[Draft], places: &[[usize; 2]]) -> bool {
    let (mut singles, mut pairs) = (Symbols::default(), Vec::new());
    for &[sheet, column] in places {
        let heading = &drafts[sheet].columns[column].heading;
        if heading.values.is_some() || heading.kind == Some(Kind::Integer) {
            return true;
        }
        for cell in drafts[sheet].rows.iter().map(|row| &row.cells[column]) {
            match halves(cell) {
                Some(pair) => pairs.extend(pair),
                None => cell
                    .syntax
                    .each_word(&mut |word, _| _ = singles.add(&word.text)),
            }
        }
    }
    places.len() > 1 && pairs.iter().all(|half| singles.find(half).is_some())
}

/// Whether a sheet has prices, and a first column with such cells that makes no sense as lists.
fn prices_decimals(draft: &Draft) -> bool {
    let cells = draft.rows.iter().map(|row| &row.cells[0]);
    let mut numbers = Vec::new();
    for cell in cells.clone() {
        let texts = halves(cell).map_or(vec![&*cell.text], Vec::from);
        numbers.extend(
            texts
                .into_iter()
                .filter_map(|text| text.parse::<u64>().ok()),
        );
    }
    let mut doubtful = cells
        .filter(|cell| halves(cell).is_some())
        .collect_vec()
        .into_iter();
    let counts_up = numbers.is_sorted_by(|own, next| own < next);
    draft.columns.iter().any(|own| own.heading.is_share)
        && doubtful.any(|cell| !counts_up || cell.text.contains(char::is_alphabetic))
}
