//! Lets a part of a postcode have the smaller parts that its column names. A case is looked up by
//! the smallest that is named, so without this `IV` would miss `IV12 4AB` beside a row for `IV12`.

use smart_table_rules::datum::Symbols;
use smart_table_rules::{Collect, Relation};

use super::cells::{Cells, word};
use crate::notation::{Form, Syntax, postcodes};

pub(super) fn read(cells: &mut Cells<'_>) {
    let (mut texts, mut rows) = (Symbols::new(true), Vec::<Vec<usize>>::new());
    for (row, rule) in cells.draft.rows.iter().enumerate() {
        rule.cells[cells.column].syntax.each_word(&mut |own, _| {
            let at = texts.add(&own.text);
            rows.resize_with(texts.names.len(), Vec::new);
            rows[at].push(row);
        });
    }
    (cells.own().unlisted.iter()).for_each(|text| _ = texts.add(text));
    rows.resize_with(texts.names.len(), Vec::new);
    let mut inside = vec![Vec::new(); texts.names.len()];
    for (at, text) in texts.names.iter().enumerate() {
        // A range and a start lie where their first code does.
        let code = text.split(['-', '*']).next().and_then(postcodes::wider);
        let wider = std::iter::successors(code, |code| postcodes::wider(code));
        (wider.filter_map(|code| texts.find(code))).for_each(|outer| inside[outer].push(at));
    }
    if inside.iter().all(Vec::is_empty) {
        return;
    }
    for row in 0..cells.draft.rows.len() {
        let mut syntax = cells.draft.rows[row].cells[cells.column].syntax.clone();
        let is_listed = syntax.listed().is_some();
        syntax.each_test(&mut |test| {
            let Syntax::Compare(relation @ (Relation::Eq | Relation::Ne), own) = test else {
                return;
            };
            let Some(outer) = texts.find(&own.text).filter(|&at| !inside[at].is_empty()) else {
                return;
            };
            // A row that singles a part out keeps it.
            let is_free = |&&at: &&usize| {
                !is_listed || !rows[at].iter().any(|&other| cells.clashes(row, other))
            };
            let all = [&outer]
                .into_iter()
                .chain(inside[outer].iter().filter(is_free));
            let is =
                |&at: &usize| Syntax::Compare(Relation::Eq, word(&texts.names[at], Form::Quoted));
            let listed = Syntax::AnyOf(all.map(is).collect_vec());
            *test = if *relation == Relation::Eq {
                listed
            } else {
                Syntax::Not(Box::new(listed))
            };
        });
        cells.draft.rows[row].cells[cells.column].syntax = syntax;
    }
}
