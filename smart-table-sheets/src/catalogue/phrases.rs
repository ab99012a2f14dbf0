//! Tells the tests in a catalogue's cells from the names of its options.
//!
//! In a decision table `16 GB` and `up to 2` are numbers. In a catalogue they may be what a customer
//! picks, so all the columns of a name are looked at together. They are read as numbers if one of
//! them shows that it holds numbers. Otherwise a pattern is read if it matches an option.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::header::columns_by_name;
use crate::decision::build::rephrase::rephrase_for_catalogue;
use crate::decision::{Draft, DraftCell, Fault, layouts};
use crate::notation::phrases::{self, Codes, Pattern};
use crate::notation::{Form, Kind, Syntax, Word, folded_name, is_zero_padded, truth, units};
use crate::sheet::TableError;

/// Whether its first column has another value in each row.
pub(super) fn has_row_for_each(draft: &Draft) -> bool {
    let mut seen = Symbols::default();
    let is_new_value = |row| match row {
        &DraftCell {
            syntax: Syntax::Compare(Relation::Eq, ref word),
            ..
        } => word.form != Form::Column && seen.insert(&word.text),
        _ => false,
    };
    draft
        .rows
        .iter()
        .filter_map(|row| row.cells.first())
        .all(is_new_value)
}

/// The words of a column's cells, each with whether it is compared by order.
fn words(draft: &Draft, column: usize) -> Vec<(&Word, bool)> {
    let mut words = Vec::new();
    draft.rows.iter().for_each(|row| {
        row.cells[column]
            .syntax
            .each_word(&mut |word, is_ordered| words.push((word, is_ordered)))
    });
    words
}

/// Rephrases the sheets, of which those that list parts come first.
pub(super) fn read(drafts: &mut [Draft]) -> Result<(), TableError> {
    let [mut names, mut shared, mut texts] = [(); 3].map(|()| Symbols::default());
    for draft in &*drafts {
        for (at, column) in draft.columns.iter().enumerate() {
            if !names.insert(&folded_name(&column.heading.name)) {
                shared.add(&folded_name(&column.heading.name));
            }
            words(draft, at)
                .into_iter()
                .filter(|(word, _)| word.text.contains(char::is_alphabetic))
                .for_each(|(word, _)| _ = texts.add(&folded_name(&word.text)));
        }
    }
    for draft in &mut *drafts {
        refuse_bare_grid(draft, &texts).map_err(|fault| draft.locate(&fault))?;
        // A part may well have a least and a greatest length that no other sheet uses.
        let is_named = |name: &str| {
            shared.find(&folded_name(name)).is_some()
                || texts
                    .names
                    .iter()
                    .any(|text| text.starts_with(&folded_name(name)))
        };
        layouts::join_bounds(draft, &|name, pair| {
            names.find(&folded_name(name)).is_some() && !pair.into_iter().any(is_named)
        });
    }
    for places in columns_by_name(drafts)
        .iter()
        .filter(|places| {
            places
                .iter()
                .all(|&[sheet, column]| !drafts[sheet].columns[column].heading.is_literal)
        })
        .collect_vec()
    {
        let options = (!holds_numbers(drafts, places)).then(|| options(drafts, places));
        for &[sheet, column] in places
            .iter()
            .filter(|&&[sheet, column]| !drafts[sheet].columns[column].heading.is_output)
            .collect_vec()
        {
            let draft = &mut drafts[sheet];
            rephrase_for_catalogue(draft, column, options.as_ref())
                .map_err(|fault| draft.locate(&fault))?;
        }
    }
    Ok(())
}

/// Read as a list, a grid of marks would make an option of `x`, and allow every pair.
fn refuse_bare_grid(draft: &Draft, texts: &Symbols) -> Result<(), Fault> {
    let (body, width) = (1..draft.columns.len(), draft.columns.len());
    let cells = |at: usize| draft.rows.iter().map(move |row| &*row.cells[at].text);
    let is_value = |at: usize| {
        texts
            .find(&folded_name(&draft.columns[at].heading.name))
            .is_some()
    };
    let has_marks = |at: usize| {
        let is_mark =
            |text: &str| layouts::mark(text).is_some() || text.eq_ignore_ascii_case("n/a");
        !draft.columns[at].heading.is_output && cells(at).all(is_mark)
    };
    // Truths may be properties of a part, so then every heading must be some column's value.
    let is_cross = |text: &str| layouts::mark(text) == Some(true) && truth(text, true).is_none();
    match !draft.rows.is_empty()
        && body.clone().all(has_marks)
        && (width > 2 && body.clone().all(is_value)
            || body
                .clone()
                .any(|at| is_value(at) && cells(at).any(is_cross)))
    {
        true => {
            let corner = quoted(&format!("{} \\ …", draft.columns[0].heading.name));
            Err(Fault::at(
                None,
                0,
                format!(
                    "this looks like a grid of the pairs that are allowed; write {corner} here, with the name of the column that the header's values belong to"
                ),
            ))
        }
        false => Ok(()),
    }
}

/// Whether the columns of one name hold numbers or dates.
fn holds_numbers(drafts: &[Draft], places: &[[usize; 2]]) -> bool {
    let (mut is_shown, mut lists_text) = (false, false);
    for (at, &[sheet, column]) in places.iter().enumerate() {
        let (own, words) = (
            &drafts[sheet].columns[column],
            words(&drafts[sheet], column),
        );
        let is_value = |text: &str| {
            (own.habits.number(text).is_some() || own.habits.date(text).is_some())
                && !is_zero_padded(text)
        };
        let is_measure = |word: &Word| {
            is_value(
                units::split_unit(&word.text)
                    .filter(|(_, unit)| units::is_unit(unit))
                    .map_or(&word.text, |(number, _)| number),
            )
        };
        own.heading.values.iter().for_each(|values| {
            values.each_word(&mut |word, _| {
                *(if is_value(&word.text) {
                    &mut is_shown
                } else {
                    &mut lists_text
                }) = true
            })
        });
        is_shown |= own.heading.is_share
            || own.heading.step.is_some()
            || own
                .heading
                .kind
                .is_some_and(|kind| kind.is_number() || kind == Kind::Date);
        is_shown |= words
            .iter()
            .any(|&(word, is_ordered)| is_ordered && is_measure(word));
        // `4070 Ti` in a later sheet may join the `4060` and `4070` of the first, but `4060-4070` hardly does.
        let is_test = |&[sheet, column]: &[usize; 2]| {
            self::words(&drafts[sheet], column).iter().all(|(word, _)| {
                is_value(&word.text)
                    || phrases::bound(&word.text).is_some()
                    || !phrases::ends(&word.text).is_empty()
                    || phrases::is_anything(&word.text)
            })
        };
        is_shown |= at == 0
            && !words.is_empty()
            && words.iter().all(|(word, _)| is_value(&word.text))
            && places[1..].iter().all(is_test);
    }
    is_shown && !lists_text
}

/// The texts that the columns of one name have as names.
fn options(drafts: &[Draft], places: &[[usize; 2]]) -> Symbols {
    let (mut options, mut tests) = (Symbols::new(true), Symbols::new(true));
    for (at, &[sheet, column]) in places.iter().enumerate() {
        let (draft, heading) = (&drafts[sheet], &drafts[sheet].columns[column].heading);
        heading
            .values
            .iter()
            .filter_map(Syntax::listed)
            .flatten()
            .for_each(|word| _ = options.add(&word.text));
        let lists_them = heading.is_output || at == 0 && column == 0 && has_row_for_each(draft);
        for (Word { text, form }, _) in words(draft, column) {
            match lists_them || *form == Form::Quoted {
                false if phrases::is_anything(text) && *form == Form::Bare => {}
                false if phrases::emptiness(text).is_some() => {}
                false if Pattern::of(text).is_some() || Codes::of(text).is_some() => {
                    _ = tests.add(text)
                }
                _ => _ = options.add(text),
            }
        }
    }
    let lowered = options
        .names
        .iter()
        .map(|name| name.to_lowercase())
        .collect_vec();
    let matches_option = |text: &&String| match (Pattern::of(text), Codes::of(text)) {
        (Some(pattern), _) => {
            lowered.iter().any(|option| pattern.is_in(option))
                && (pattern.is_quoted || options.find(&pattern.part).is_none())
        }
        (_, Some(codes)) => codes.are_text() && lowered.iter().any(|option| codes.has(option)),
        _ => false,
    };
    tests
        .names
        .iter()
        .filter(|text| !matches_option(text))
        .collect_vec()
        .into_iter()
        .for_each(|name| _ = options.add(name));
    options
}
