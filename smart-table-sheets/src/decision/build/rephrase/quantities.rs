//! The ranges and the bounds of a column of numbers or dates, and its unit.

use std::ops::Bound;

use smart_table_rules::datum::{ONE, Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::bounds::{Reader, end};
use super::cells::Cells;
use crate::decision::draft::Fault;
use crate::notation::units::{self, is_same_unit, is_unit};
use crate::notation::{Form, Kind, Syntax, Topic, Word, calendar, phrases, words_of};

/// Whether the column has turned out to hold numbers or dates.
pub(super) fn read(cells: &mut Cells<'_>) -> Result<bool, Fault> {
    let mut reader = Reader {
        habits: cells.own().habits,
        inputs: None,
        reads_times: false,
    };
    let kind = cells.own().heading.kind;
    let lists_text = (cells.declared.names.iter()).any(|name| !reader.is_value(name));
    if lists_text || matches!(kind, Some(Kind::Text | Kind::Bool)) {
        return Ok(false);
    }
    // `Over Budget` is a name, unless its column shows that it holds numbers.
    let shows_numbers = |&(word, is_ordered): &(&Word, bool)| {
        is_ordered || reader.is_value(&word.text) || reader.test(&word.text).is_some()
    };
    if kind.is_some() || !cells.declared.names.is_empty() || cells.words().iter().any(shows_numbers)
    {
        reader.inputs = Some(cells.names);
    }
    read_minimums(cells, &reader)?;
    read_open_ends(cells, &reader)?;
    cells.each_test(&mut |test| {
        if let Syntax::Compare(relation, word) = test
            && word.form == Form::Operand
            && let Some(range) = reader
                .after_bound(*relation, &word.text)
                .filter(|_| *relation != Relation::Eq)
        {
            *test = range;
        }
    });
    cells.restate(&mut |text| Ok(reader.test(&phrases::tidied(text))))?;
    let words = cells.words();
    let is_ordered = words.iter().any(|&(_, is_ordered)| is_ordered);
    let first_unit = words
        .iter()
        .find_map(|(word, _)| reader.quantity(&word.text))
        .map(|(_, unit)| unit);
    // Without an order, `4070 Ti` is a name, and so are `512 GB` and `1 TB` beside each other.
    let is_plain = |&(word, _): &(&Word, bool)| match reader.quantity(&word.text) {
        Some((_, unit)) => {
            word.form != Form::Quoted
                && is_unit(unit)
                && first_unit.is_some_and(|first| is_same_unit(first, unit))
        }
        None => reader.is_value(&word.text),
    };
    let names_its_values = !is_ordered && first_unit.is_some();
    let holds_numbers = is_ordered || words.iter().all(is_plain);
    if holds_numbers {
        read_unit(cells, &reader)?;
        cells.own().names_its_values = names_its_values;
    }
    Ok(holds_numbers)
}

/// `10 min` is in minutes if its heading or a bound has those, and is a minimum beside `9 max`.
fn read_minimums(cells: &mut Cells<'_>, reader: &Reader<'_>) -> Result<(), Fault> {
    let is_bare = |text: &str| {
        (reader.quantity(text)).is_some_and(|(_, unit)| unit.eq_ignore_ascii_case("min"))
    };
    if !cells.open_words().into_iter().any(is_bare) {
        return Ok(());
    }
    let heading = cells.own().heading.name.clone();
    let mut has_minutes = Topic::Duration.is_in(&heading)
        || units::unit_of_heading(&heading).is_some_and(|unit| is_same_unit(unit, "min"));
    let mut has_maximum = false;
    for (word, is_ordered) in cells.words() {
        let unit = units::split_unit(&word.text).map_or("", |(_, unit)| unit);
        has_maximum |= unit.eq_ignore_ascii_case("max");
        has_minutes |= (is_ordered || !is_bare(&word.text))
            && ["min", "h"].iter().any(|own| is_same_unit(unit, own));
    }
    cells.restate(
        &mut |text| match reader.quantity(text).filter(|_| is_bare(text)) {
            Some((least, _)) if has_maximum => Ok(Some(Syntax::Compare(Relation::Ge, end(least)))),
            Some((number, _)) if !has_minutes => Err(format!(
                "may be a minimum or in minutes; write `>= {number}` or `{number} minutes`"
            )),
            _ => Ok(None),
        },
    )
}

/// Reads the ends of the ladder `-10`, `11-20`, `21-`. By themselves they are negative numbers.
fn read_open_ends(cells: &mut Cells<'_>, reader: &Reader<'_>) -> Result<(), Fault> {
    const DASHES: [char; 3] = ['-', '–', '—'];
    let size = |text: &str| reader.size(text.trim()).filter(|&size| size >= 0);
    let (mut tops, mut bottoms, mut starts) = (Vec::new(), Vec::new(), Vec::new());
    let words = cells.open_words();
    if !words
        .iter()
        .any(|text| text.starts_with(DASHES) || text.ends_with(DASHES))
    {
        return Ok(());
    }
    let mut is_ladder = cells.words().iter().any(|&(_, is_ordered)| is_ordered);
    for text in words {
        tops.extend(text.strip_suffix(DASHES).and_then(size));
        bottoms.extend(text.strip_prefix(DASHES).and_then(size));
        let test = reader.test(&phrases::tidied(text));
        is_ladder |= test.is_some();
        if let Some(Syntax::Range(Bound::Included(low), _) | Syntax::Compare(Relation::Ge, low)) =
            &test
        {
            starts.extend(reader.size(&low.text));
        }
    }
    let has_top = !tops.is_empty() && (is_ladder || !bottoms.is_empty());
    let lowest = starts.iter().chain(&tops).min().copied();
    // `-1` beside `1-5` rather stands for no value.
    let is_bottom = |size: i128| {
        lowest
            .is_some_and(|lowest| size <= lowest && (has_top || size > ONE && lowest - size <= ONE))
    };
    let is_date = |text: &str| reader.habits.date(text).is_some();
    cells.restate(&mut |text| {
        let [above, below] =
            [text.strip_suffix(DASHES), text.strip_prefix(DASHES)].map(|own| own.map(str::trim));
        Ok(match (above, below) {
            (Some(low), _) if is_date(low) || has_top && size(low).is_some() => {
                Some(Syntax::Compare(Relation::Ge, end(low)))
            }
            (_, Some(high)) if is_date(high) || size(high).is_some_and(is_bottom) => {
                Some(Syntax::Compare(Relation::Le, end(high)))
            }
            _ => None,
        })
    })
}

/// Takes the unit off each number, and gives it to the column.
fn read_unit(cells: &mut Cells<'_>, reader: &Reader<'_>) -> Result<(), Fault> {
    let (at, name) = (cells.column, cells.own().heading.name.clone());
    let mut unit = units::unit_of_heading(&name).map(str::to_owned);
    let bracketed = (name.strip_suffix([')', ']'])).and_then(|rest| rest.rsplit_once(['(', '[']));
    let is_money = Topic::Money.is_in(&name);
    // What the heading names is a unit, and so is `pallet` beside `pallets`.
    let mut spellings = Symbols::default();
    for (word, _) in cells.words() {
        (reader.quantity(&word.text).into_iter()).for_each(|(_, own)| _ = spellings.add(own));
    }
    let in_cells = (spellings.names.iter().map(String::as_str))
        .find(|&own| units::may_be_unit(own) && own != "M" && !(own == "m" && is_money));
    let known = words_of(&name).into_iter().chain(in_cells).collect_vec();
    for (row, rule) in cells.draft.rows.iter_mut().enumerate() {
        let mut fault = None;
        let mut strip = |word: &mut Word| {
            let Some((number, own)) = reader.quantity(&word.text) else {
                return;
            };
            let is_multiple = own == "M" || own == "m" && is_money;
            let has_sign = (reader.habits.number(number))
                .is_some_and(|read| read.is_ok_and(|read| read.unit.is_some()));
            let is_known =
                known.iter().any(|known| is_same_unit(known, own)) || units::may_be_unit(own);
            let first = unit.get_or_insert_with(|| own.into());
            let problem = if calendar::position(own, false).is_some() {
                "has no year; write a date in full, as in `2026-07-01 - 2026-08-31`".into()
            } else if !is_known || is_multiple || has_sign {
                "has no unit that is known; write the number in full, a bound as `>= 10`, and a rare unit in the heading too".into()
            } else if !is_same_unit(first, own) {
                format!("is in {own}, and its column is in {first}; write one unit throughout")
            } else {
                return word.text = number.into();
            };
            fault.get_or_insert(format!("{} {problem}", quoted(&word.text)));
        };
        rule.cells[at].syntax.each_word_mut(&mut strip);
        fault.map_or(Ok(()), |cause| Err(Fault::at(Some(row), at, cause)))?;
    }
    let column = cells.own();
    if let Some((bare, _)) = bracketed.filter(|&(_, own)| is_unit(own)) {
        column.label = Some(bare.trim().into());
    }
    column.unit = unit;
    Ok(())
}
