//! Reads the columns that are for customers and rule nothing out, such as `# description`.

use smart_table_rules::Collect;

use super::data::{Caption, Sheet};
use super::header::Headed;
use crate::notation::folded_name;
use crate::sheet::{Record, Source, is_error_value};

/// The captions of one sheet, each with the number of its row, in their order.
pub(super) struct Captions {
    source: Source,
    rows: Vec<(usize, Caption)>,
}

/// `None` if the sheet has no such column.
pub(super) fn read(own: &Headed) -> Option<Captions> {
    let column = |name: &str| {
        let is_it = |text: &str| {
            text.strip_prefix('#')
                .is_some_and(|rest| folded_name(rest) == name)
        };
        own.header()
            .filled()
            .find(|(_, text)| is_it(text))
            .map(|(at, _)| at)
    };
    let columns = ["sku", "description", "picture", "reason"].map(column);
    let caption = |record: &Record| {
        let [sku, description, picture, reason] = columns.map(|column| {
            let text = record.content(column?);
            (!matches!(text, "" | "-") && !is_error_value(text)).then(|| text.to_owned())
        });
        (
            record.row,
            Caption {
                sku,
                description,
                picture,
                reason,
            },
        )
    };
    columns.iter().any(Option::is_some).then(|| Captions {
        source: own.sheet.source.clone(),
        rows: own.body().iter().map(caption).collect_vec(),
    })
}

/// Gives a sheet's rows their captions.
pub(super) fn attach(all: &[Captions], sheet: &mut Sheet) {
    let is_own = |own: &&Captions| {
        own.source.file == sheet.source.file && own.source.table == sheet.source.table
    };
    let Some(Captions { rows, .. }) = all.iter().find(is_own) else {
        return;
    };
    for row in &mut sheet.rows {
        if let Ok(at) = rows.binary_search_by_key(&row.number, |own| own.0) {
            row.caption = Some(Box::new(rows[at].1.clone()));
        }
    }
}
