//! Gives each day and each month one spelling in its column, and lists those of `Mon-Fri`.

use smart_table_rules::{Collect, Relation};

use super::cells::{Cells, word};
use crate::decision::doubts::Doubted;
use crate::decision::draft::Fault;
use crate::notation::{Form, Syntax, Topic, calendar, folded_name, phrases};

pub(super) fn read(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let is_named = Topic::Day.is_in(&cells.own().heading.name);
    let range = |text: &str| calendar::range(&phrases::tidied(text), is_named);
    let has_range = cells
        .open_words()
        .into_iter()
        .any(|text| range(text).is_some());
    let inputs = cells.names;
    // `= jan` may compare with another input.
    let position = |text: &str| {
        calendar::position(text, is_named || has_range)
            .filter(|_| inputs.find(&folded_name(text)).is_none())
    };
    // A spelling that cannot be changed comes first.
    let mut spellings = [const { None }; calendar::COUNT];
    let words = cells.words();
    let fixed = words.iter().filter(|(own, _)| own.form == Form::Quoted);
    let texts = (cells.declared.names.iter()).chain(fixed.chain(&words).map(|(own, _)| &own.text));
    let is_declared = !cells.declared.names.is_empty();
    for text in texts.take(if is_declared {
        cells.declared.names.len()
    } else {
        usize::MAX
    }) {
        if let Some(at) = position(text) {
            spellings[at].get_or_insert_with(|| text.clone());
        }
    }
    if !has_range && spellings.iter().all(Option::is_none) {
        return Ok(());
    }
    let is_one = |text: &str| position(text).is_some() || range(text).is_some();
    if let Some((row, text)) = cells
        .open_words_by_row()
        .into_iter()
        .find(|(_, text)| is_one(text))
    {
        cells.doubt(
            row,
            Doubted::Measures,
            &text,
            "give the case as such a name, or write dates in full, as in `2026-07-01 - 2026-08-31`",
        );
    }
    let is = |text: &str| Syntax::Compare(Relation::Eq, word(text, Form::Quoted));
    cells.restate(&mut |text| {
        let Some(within) = range(text) else {
            return Ok(position(text)
                .and_then(|at| spellings[at].as_deref())
                .map(is));
        };
        let spelt = |at: usize| {
            (spellings[at].as_deref()).or((!is_declared).then(|| calendar::short_name(at)))
        };
        // It may be meant as a name, so it matches itself too.
        let names = within
            .into_iter()
            .filter_map(spelt)
            .chain((!is_declared).then_some(text));
        Ok(Some(Syntax::AnyOf(names.map(is).collect_vec())))
    })
}
