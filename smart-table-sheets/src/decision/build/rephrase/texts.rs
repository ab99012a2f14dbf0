//! Starts such as `IV*`, ranges of codes, and `is empty`. Each becomes a list of texts, so checks
//! and comparisons stay exact.
//!
//! All the texts that no cell names, and whose longest start among the cells is `IV`, behave alike.
//! One word stands for them, which is `IV*` itself.

use smart_table_rules::datum::Symbols;
use smart_table_rules::{Collect, Relation, sort};

use super::cells::{Cells, word};
use crate::decision::draft::Fault;
use crate::notation::phrases::{self, Codes};
use crate::notation::{Form, Kind, Syntax, is_zero_padded};

/// The ranges of one column may have this many codes, which is twice all those of five digits.
const MAX_CODES: u64 = 200_000;
/// Its starts may match this many texts in all, since each row lists its own.
const MAX_MATCHES: usize = 1_000_000;

fn any_of(texts: impl Iterator<Item = String>) -> Syntax {
    let is = |text| Syntax::Compare(Relation::Eq, word(text, Form::Quoted));
    Syntax::AnyOf(texts.map(is).collect_vec())
}

/// Whether the column has turned out to hold text.
pub(super) fn read(cells: &mut Cells<'_>) -> Result<bool, Fault> {
    let (kind, mut named) = (cells.own().heading.kind, Symbols::new(true));
    if kind.is_some_and(|kind| kind != Kind::Text) {
        return Ok(false);
    }
    for (word, _) in cells.words() {
        named.add(&word.text);
    }
    // A name such as `3*` beside `3` is no pattern.
    let is_name = |text: &str| {
        text.strip_suffix('*')
            .is_some_and(|start| named.find(start).is_some())
    };
    let prefix = |text: &str| phrases::prefix(text).filter(|_| !is_name(text));
    cells.refuse(&|text| {
        phrases::unread(text).filter(|_| !is_name(text) && prefix(text).is_none())
    })?;

    let words = cells.open_words();
    let shows_text = |text: &&str| {
        prefix(text).is_some() || Codes::of(text).is_some_and(|codes| codes.are_text())
    };
    let has_codes = words.iter().any(|text| Codes::of(text).is_some());
    let is_text = words.iter().any(shows_text)
        || has_codes && (kind.is_some() || words.iter().any(|text| is_zero_padded(text)));
    if is_text {
        cells.own().heading.kind = Some(Kind::Text);
        read_codes(cells)?;
        read_prefixes(cells, &prefix)?;
    }
    let has_numbers = cells
        .words()
        .iter()
        .any(|&(word, is_ordered)| is_ordered || word.text.parse::<f64>().is_ok());
    cells.restate(&mut |text| match phrases::emptiness(text) {
        Some(_) if has_numbers && !is_text => Err("is read only in a column of text".into()),
        Some(true) => Ok(Some(any_of([String::new()].into_iter()))),
        Some(false) => Ok(Some(Syntax::Compare(Relation::Ne, word("", Form::Quoted)))),
        None => Ok(None),
    })?;
    Ok(is_text)
}

fn read_codes(cells: &mut Cells<'_>) -> Result<(), Fault> {
    let (declared, mut room) = (cells.declared.clone(), MAX_CODES);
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
        let all = codes.each().chain([text.into()]);
        Ok(Some(any_of(all.filter(|code| declared.names.is_empty() || declared.find(code).is_some()))))
    })
}

fn read_prefixes(
    cells: &mut Cells<'_>,
    prefix: &dyn Fn(&str) -> Option<String>,
) -> Result<(), Fault> {
    let (mut texts, mut prefixes) = (cells.declared.clone(), Symbols::new(true));
    if texts.names.is_empty() {
        for (word, _) in cells.words() {
            match prefix(&word.text).filter(|_| word.form != Form::Quoted) {
                Some(start) => _ = prefixes.add(&start),
                None => _ = texts.add(&word.text),
            }
        }
    }
    let is_taken = |start: &str| texts.find(&format!("{start}*")).is_some();
    let starred = prefixes.names.iter().map(|start| format!("{start}*"));
    let all = texts.names.iter().cloned().chain(starred);
    let mut sorted = all.map(|text| (text.to_lowercase(), text)).collect_vec();
    sort::by(&mut sorted, Ord::cmp);
    let mut room = MAX_MATCHES;
    cells.restate(&mut |text| {
        let Some(start) = prefix(text) else {
            return Ok(None);
        };
        let folded = start.to_lowercase();
        let later = &sorted[sorted.partition_point(|(own, _)| *own < folded)..];
        let matched = &later[..later.partition_point(|(own, _)| own.starts_with(&folded))];
        room = (room.checked_sub(matched.len())).ok_or_else(|| {
            format!("takes the texts that the starts match past {MAX_MATCHES}, which is the limit")
        })?;
        match matched {
            [] => Err("matches none of the values in its heading".into()),
            _ if is_taken(&start) && !prefixes.names.is_empty() => {
                Err("is a pattern, and also a name in its column; rename that".into())
            }
            _ => Ok(Some(any_of(matched.iter().map(|(_, own)| own.clone())))),
        }
    })?;
    cells.own().prefixes = prefixes.names;
    Ok(())
}
