//! Finds what a column holds, from its heading and its cells.

use smart_table_rules::Collect;
use smart_table_rules::datum::{ONE, quoted};

use super::words::{Use, Value, Words};
use crate::decision::draft::{Dialect, Fault};
use crate::notation::{Form, Kind, is_zero_padded, truth};

const KINDS: [Kind; 8] = [
    Kind::Integer,
    Kind::Date,
    Kind::Bool,
    Kind::Text,
    Kind::Time,
    Kind::DateTime,
    Kind::Duration,
    Kind::Months,
];

/// `not Red` is looked for beside `Red` only in a column of fewer than this many words, since that
/// compares every pair.
const MAX_WORDS_COMPARED: usize = 2000;

/// What a column holds, or `None` if nothing shows it. `uses` are the words that are no links.
/// Numbers count as whole here, unless they are declared otherwise. A column that `may_mix` is text
/// if any word is, as the products `4060`, `4070` and `4070 Ti` are.
pub(super) fn infer<'d>(
    words: &Words<'d>,
    columns: &[usize],
    uses: &[Use<'d>],
    may_mix: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Kind>, Fault> {
    let (draft, heading) = (words.draft, &words.draft.columns[columns[0]].heading);
    let declared = columns
        .iter()
        .find_map(|&column| draft.columns[column].heading.kind);
    if declared.is_some() && draft.dialect != Dialect::Dmn {
        return Ok(declared);
    }
    let looks = uses
        .iter()
        .filter_map(|&at| Some((at, words.looks(at)?)))
        .collect_vec();
    let mut counts = [0; Kind::Months as usize + 1];
    looks
        .iter()
        .for_each(|&(_, kind)| counts[kind as usize] += 1);
    let count = |kind: Kind| counts[kind as usize];
    let commonest = KINDS
        .into_iter()
        .max_by_key(|&kind| count(kind))
        .filter(|_| !looks.is_empty());
    if draft.dialect == Dialect::Dmn {
        return Ok(match (declared, commonest) {
            // Camunda's editor has one type for dates, and writes a time in their cells.
            (None | Some(Kind::Date), _) if count(Kind::DateTime) > 0 => Some(Kind::DateTime),
            (Some(Kind::DateTime), Some(Kind::Date)) => declared,
            (Some(declared), Some(seen))
                if !declared.matches(seen) && count(seen) == looks.len() =>
            {
                let (name, declared, seen_as) =
                    (quoted(&heading.name), declared.plural(), seen.plural());
                notes.push(format!("{name} is declared as {declared}, and is taken as {seen_as}, like all its cells"));
                Some(if seen == Kind::Integer {
                    Kind::Decimal
                } else {
                    seen
                })
            }
            (None, Some(Kind::Integer)) => Some(Kind::Decimal),
            _ => declared.or(commonest),
        });
    }
    let ordered = looks
        .iter()
        .find(|(at, kind)| at.is_ordered && matches!(kind, Kind::Integer | Kind::Date));
    let is_code = |at: &Use<'_>| is_zero_padded(&at.word.text);
    let lists_text = looks
        .iter()
        .any(|(at, kind)| at.row.is_none() && *kind == Kind::Text);
    let kind = match ordered {
        Some(&(_, kind)) => Some(kind),
        None if heading.step.is_some() => Some(Kind::Integer),
        None if count(Kind::Bool) > 0
            && uses.iter().all(|at| truth(&at.word.text, true).is_some()) =>
        {
            Some(Kind::Bool)
        }
        None if lists_text || uses.iter().any(is_code) => Some(Kind::Text),
        None if may_mix && count(Kind::Text) > 0 => Some(Kind::Text),
        None => commonest,
    };
    if kind == Some(Kind::Text) && !lists_text && !heading.is_output {
        uses.iter()
            .try_for_each(|&at| refuse_lookalike(words, at, uses))?;
    }
    Ok(kind)
}

/// Refuses a word of a text column that looks like a test. As text, `1-5` would match no case, and
/// nobody would notice.
fn refuse_lookalike<'d>(words: &Words<'d>, at: Use<'d>, uses: &[Use<'d>]) -> Result<(), Fault> {
    let text = &at.word.text;
    let number = |part: &str| {
        words.draft.columns[at.column]
            .habits
            .number(part)?
            .ok()
            .map(|number| number.value)
    };
    let ends = ["-", "–", " to "]
        .iter()
        .find_map(|dash| text.split_once(dash));
    let negated = text.strip_prefix("not ").filter(|rest| {
        uses.len() < MAX_WORDS_COMPARED
            && uses
                .iter()
                .any(|other| other.word.text.eq_ignore_ascii_case(rest))
    });
    let meant = match (
        ends.and_then(|(low, high)| number(low).zip(number(high))),
        text.strip_suffix('+').and_then(number),
        negated,
    ) {
        _ if at.word.form == Form::Quoted => return Ok(()),
        (Some((low, high)), ..) if low < high => format!("{low}..{high}"),
        (_, Some(low), _) => format!(">= {low}"),
        (.., Some(rest)) => format!("not({rest})"),
        _ => return Ok(()),
    };
    Err(at.fault(format!(
        "would be read as text; write {}, or write `: text` after the heading",
        quoted(&meant)
    )))
}

/// The most decimal places in a column of numbers, the greatest if they are percentages, and
/// their `%` or their currency.
pub(super) fn measure<'d>(
    words: &Words<'d>,
    uses: &[Use<'d>],
) -> Result<(usize, Option<i128>, Option<&'static str>), Fault> {
    let (mut places, mut first_unit, mut beyond_one) = (0, None, None);
    let mut greatest = 0;
    for &at in uses {
        let Some(Value::Number(number)) = words.value(at, Kind::Decimal)? else {
            continue;
        };
        places = places.max(number.places).max(number.value.places());
        greatest = greatest.max(number.value.units());
        match number.unit {
            Some(unit) if *first_unit.get_or_insert(unit) != unit => {
                return Err(at.fault(format!(
                    "is in {unit}, and the cells above it are in {}",
                    first_unit.unwrap_or_default()
                )));
            }
            None if number.value.units().abs() > ONE => beyond_one = beyond_one.or(Some(at)),
            _ => {}
        }
    }
    match beyond_one.filter(|_| first_unit == Some("%")) {
        Some(at) => Err(at
            .fault("stands among percentages, where 15% is 0.15; write its `%`, or drop them all")),
        None => Ok((
            places,
            (first_unit == Some("%")).then_some(greatest),
            first_unit,
        )),
    }
}
