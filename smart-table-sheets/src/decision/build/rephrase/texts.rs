//! Patterns such as `IV*`, and ranges of codes. Each becomes a list of texts, so checks and
//! comparisons stay exact. The texts that no cell names are there as the words of `patterns`.
//!
//! Only `contains` cannot be listed, unless the heading has all the texts. It becomes a guard.

use smart_table_rules::datum::{Symbols, composed};
use smart_table_rules::{Collect, Relation, sort};

use super::cells::{Cells, is_open, word};
use super::names::is_footnoted;
use crate::decision::doubts::Doubted;
use crate::decision::draft::Fault;
use crate::decision::patterns;
use crate::notation::phrases::{self, Codes, Pattern, Place};
use crate::notation::{Form, Kind, Syntax, Topic, Word, is_zero_padded, postcodes};

/// The ranges of one column may have this many codes, which is twice all those of five digits.
const MAX_CODES: u64 = 200_000;
/// A word such as `nuts` is looked for in this many of the other texts, since each pair is compared.
const MAX_NAMES_SEARCHED: usize = 200;
/// Its patterns may match this many texts in all, since each row lists its own.
const MAX_MATCHES: usize = 1_000_000;

fn any_of(texts: impl Iterator<Item = String>) -> Syntax {
    let is = |text| Syntax::Compare(Relation::Eq, word(text, Form::Quoted));
    Syntax::AnyOf(texts.map(is).collect_vec())
}

/// The pattern that a word is, unless it is a name.
type ReadPattern<'r> = &'r dyn Fn(&str) -> Option<Pattern>;

/// Whether the column has turned out to hold text.
pub(super) fn read(cells: &mut Cells<'_>) -> Result<bool, Fault> {
    let (kind, mut named) = (cells.own().heading.kind, Symbols::new(true));
    if kind.is_some_and(|kind| kind != Kind::Text) {
        return Ok(false);
    }
    for (word, _) in cells.words() {
        named.add(&word.text);
    }
    // `3*` beside `3` is a name, and so is `contains nuts` beside `no nuts`.
    // Among other patterns, that holds only for a grade or a number of stars.
    let is_beside = |pattern: &Pattern| !pattern.is_negated && named.find(&pattern.part).is_some();
    let has_patterns = cells
        .open_words()
        .into_iter()
        .filter_map(Pattern::of)
        .any(|own| own.is_quoted || !is_beside(&own));
    let plain = named
        .names
        .iter()
        .take(MAX_NAMES_SEARCHED)
        .filter(|name| Pattern::of(name).is_none());
    let plain = plain.map(|name| name.to_lowercase()).collect_vec();
    let heading = cells.own().heading.name.clone();
    let has_ratings = Topic::Rating.is_in(&heading);
    let is_name = |text: &str, pattern: &Pattern| match pattern.place {
        Place::Start if has_ratings && text.chars().count() == 2 => true,
        _ if pattern.is_quoted => false,
        Place::Inside if !text.starts_with('*') => plain.iter().any(|other| pattern.is_in(other)),
        _ => {
            text.contains('*')
                && is_beside(pattern)
                && (!has_patterns || pattern.part.chars().count() == 1)
        }
    };
    let pattern = |text: &str| Pattern::of(text).filter(|own| !is_name(text, own));
    cells.refuse(&|text| {
        let is_unread = phrases::has_wildcard(text) && Pattern::of(text).is_none();
        is_unread.then_some("a pattern, and only `IV*`, `*-X` and `*gift*` are read")
    })?;

    let words = cells.open_words();
    let shows_text = |text: &&str| {
        pattern(text).is_some() || Codes::of(text).is_some_and(|codes| codes.are_text())
    };
    let has_codes = words.iter().any(|text| Codes::of(text).is_some());
    // Under `postcode`, `10-19` has the codes that start so.
    let is_region = |text: &&str| {
        let code = Codes::of(text).map_or(text.len(), |codes| codes.ends()[1].len());
        (2..=postcodes::MAX_REGION_DIGITS).contains(&code)
    };
    let has_regions = has_codes
        && Topic::Postcode.is_in(&heading)
        && words.iter().all(is_region)
        && cells.words().iter().all(|&(_, is_ordered)| !is_ordered);
    let are_footnoted = words
        .iter()
        .all(|text| pattern(text).is_none() || is_footnoted(text));
    let is_text = words.iter().any(shows_text)
        || has_regions
        || has_codes && (kind.is_some() || words.iter().any(|text| is_zero_padded(text)));
    if is_text {
        cells.own().heading.kind = Some(Kind::Text);
        cells.own().names_its_values = are_footnoted;
        read_codes(cells)?;
        if cells.declared.names.is_empty() {
            make_guards(cells, &pattern);
        }
        read_patterns(cells, &pattern)?;
    }
    Ok(is_text)
}

fn make_guards(cells: &mut Cells<'_>, pattern: ReadPattern<'_>) {
    let pattern = |word: &Word| pattern(&word.text).filter(|_| is_open(word, &cells.declared));
    let compare = |relation: Relation, word: &Word| match pattern(word) {
        Some(Pattern {
            place,
            part,
            is_negated,
            ..
        }) => {
            let function = ["starts with", "ends with", "contains"][place as usize];
            format!(
                "{function}(?, {}) = {}",
                Word::in_quotes(&part),
                is_negated == (relation == Relation::Ne)
            )
        }
        None if word.form == Form::Empty => format!("? {relation} null"),
        None => format!("? {relation} {}", Word::in_quotes(&word.text)),
    };
    for row in &mut cells.draft.rows {
        let (syntax, mut looks_inside) = (&mut row.cells[cells.column].syntax, false);
        syntax.each_word(&mut |word, _| {
            looks_inside |= pattern(word).is_some_and(|own| own.place == Place::Inside)
        });
        if looks_inside {
            *syntax = Syntax::formula(syntax.spell_as_formula(&compare));
            cells.draft.columns[cells.column].is_open = true;
        }
    }
}

fn read_codes(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let (declared, mut room) = (cells.declared.clone(), MAX_CODES);
    let words = cells.open_words_by_row();
    let mut ranges = words
        .iter()
        .filter_map(|(_, text)| Codes::of(text))
        .collect_vec();
    cells.own().has_code_ranges = !ranges.is_empty();
    // The sizes `A4-A5` do not promise a row for `A6`.
    if !Topic::Code.is_in(&cells.own().heading.name) {
        ranges.retain(|codes| codes.start.is_empty());
    }
    if declared.names.is_empty() {
        cells.own().unlisted = Codes::left_out(ranges);
    }
    let is_of_digits = |text: &str| Codes::of(text).is_some_and(|codes| codes.start.is_empty());
    if let Some((row, text)) = words.iter().find(|(_, text)| is_of_digits(text)) {
        cells.doubt(
            *row,
            Doubted::Moments,
            text,
            "write times as in `09:00-17:00`",
        );
    }
    cells.restate(&mut |text| {
        let Some(codes) = Codes::of(text) else {
            let is_code = |end: &&str| end.trim_start_matches(char::is_alphabetic).parse::<u64>().is_ok();
            let is_range = |[first, last]: &[&str; 2]| {
                let start = |end: &str| end.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
                is_code(first) && is_code(last) && start(first) == start(last) && first.len() < last.len()
            };
            return match phrases::ends(text).iter().any(is_range) {
                true => Err("has ends of two lengths; write a range of codes for each length, or put it in quotes".into()),
                false => Ok(None),
            };
        };
        room = (room.checked_sub(codes.count()))
            .ok_or_else(|| format!("takes its column past {MAX_CODES} codes, which is the limit"))?;
        // A stored sheet may mean it as a name, so it matches itself too.
        let all = codes.each().chain([text.into()]).filter(|code| declared.names.is_empty() || declared.find(code).is_some());
        Ok(Some(any_of(all)))
    })
}

fn read_patterns(cells: &mut Cells<'_>, pattern: ReadPattern<'_>) -> Result<(), Fault> {
    let (mut texts, mut affixes) = (
        cells.declared.clone(),
        [Symbols::new(true), Symbols::new(true)],
    );
    if texts.names.is_empty() {
        cells
            .own()
            .unlisted
            .iter()
            .for_each(|text| _ = texts.add(text));
        for (word, _) in cells.words() {
            match pattern(&word.text).filter(|_| word.form != Form::Quoted) {
                Some(own) => _ = affixes[usize::from(own.place == Place::End)].add(&own.part),
                None => _ = texts.add(&word.text),
            }
        }
    }
    let affixes = affixes.map(|own| own.names);
    if affixes[0].len().saturating_mul(affixes[1].len()) > MAX_MATCHES / 2 {
        let cause = format!(
            "its starts and ends make more than {} pairs, which is the limit",
            MAX_MATCHES / 2
        );
        return Err(Fault::at(None, cells.column, cause));
    }
    let stand_ins = patterns::words([&affixes[0], &affixes[1]]);
    if let Some(taken) = stand_ins.iter().find(|word| texts.find(word).is_some()) {
        let cause = format!("`{taken}` is a pattern, and also a name in its column; rename that");
        return Err(Fault::at(None, cells.column, cause));
    }
    // With the texts in order, those that have a start are together. So are those that have an end,
    // if they are spelt backwards.
    let key = |text: &str, place: Place| match composed(text).to_lowercase() {
        lowered if place == Place::End => lowered.chars().rev().collect(),
        lowered => lowered,
    };
    let mut lists = [None, None, None];
    let mut room = MAX_MATCHES;
    cells.restate(&mut |text| {
        let Some(own) = pattern(text) else {
            return Ok(None);
        };
        let sorted: &Vec<(String, &String)> = lists[own.place as usize].get_or_insert_with(|| {
            let mut all = texts
                .names
                .iter()
                .chain(&stand_ins)
                .map(|text| (key(text, own.place), text))
                .collect_vec();
            sort::by(&mut all, Ord::cmp);
            all
        });
        let part = key(&own.part, own.place);
        let later = &sorted[sorted.partition_point(|(key, _)| *key < part)..];
        let matched = match own.place {
            Place::Inside => sorted
                .iter()
                .filter(|(key, _)| own.is_in(key))
                .collect_vec(),
            _ => later
                .iter()
                .take_while(|(key, _)| key.starts_with(&part))
                .collect_vec(),
        };
        room = (room.checked_sub(matched.len())).ok_or_else(|| {
            format!(
                "takes the texts that the patterns match past {MAX_MATCHES}, which is the limit"
            )
        })?;
        match any_of(matched.iter().map(|&&(_, text)| text.clone())) {
            _ if matched.is_empty() => Err("matches none of the values of its column".into()),
            listed if own.is_negated => Ok(Some(Syntax::Not(Box::new(listed)))),
            listed => Ok(Some(listed)),
        }
    })?;
    cells.own().affixes = affixes;
    Ok(())
}
