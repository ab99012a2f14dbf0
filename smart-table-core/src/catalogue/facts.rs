//! What the rows in the way of some choices say, by columns and values.
//!
//! Each fact is true of its sheet alone. Together they lead from the choices to their clash, as
//! "with case Pebble, room is 170" and "length must be at most room" do.

use smart_table_rules::datum::Format;
use smart_table_rules::{Collect, Span, ValueSet, sort};
use smart_table_sheets::catalogue::{Axis, Given, Sheet, Sheets, Variable, Way};
use smart_table_sheets::notation::name_and_unit;

use super::error::listed;
use super::rows::Found;

/// Up to this many values are spelt out.
const MAX_LISTED: u64 = 4;
/// No offset of a link is this large.
const FAR: i64 = 100_000_000_000_000;

/// The facts of some sheets, from what is `found` in each. `is_given` tells whether a variable is
/// chosen, or is a total that is in the way.
pub(super) fn of_sheets(
    data: &Sheets,
    sheets: &[usize],
    found: &[Found<'_>],
    is_given: &dyn Fn(usize) -> bool,
) -> Vec<String> {
    let is_shared = |variable: usize, counts: &dyn Fn(&Sheet) -> bool| {
        is_given(variable)
            || sheets
                .iter()
                .filter(|&&at| counts(&data.sheets[at]))
                .nth(1)
                .is_some()
    };
    let is_named = |variable: usize| is_shared(variable, &|sheet| sheet.scope.contains(&variable));
    // A link says nothing of one end if nothing else speaks of the other.
    let is_relevant = |variable: usize| {
        let says = |axis: Axis| {
            axis.variables().any(|own| own == variable) && axis.variables().all(is_named)
        };
        is_shared(variable, &|sheet| {
            sheet
                .ways()
                .iter()
                .any(|way| way.tests.iter().any(|test| says(test.0)))
        })
    };
    // Nor does a column on which all the sheets' rows can agree, unless it has narrowed one of them.
    let is_agreed = |variable: usize| {
        let mut common = data.variables[variable].values.clone();
        for (&at, own) in sheets
            .iter()
            .zip(found)
            .filter(|(at, _)| data.sheets[**at].scope.contains(&variable))
        {
            match Way::union_on(Axis::Value(variable), own.left.iter().map(|left| left.1)) {
                Some(set)
                    if own.given.iter().all(|given| given.0 != variable)
                        && !own.given.is_empty()
                        && data.sheets[at].scope[0] != variable =>
                {
                    common.intersect(set.spans())
                }
                _ => return false,
            }
        }
        !is_given(variable) && common.size() == 1
    };
    let is_relevant = |variable: usize| is_relevant(variable) && !is_agreed(variable);
    let mut order = (0..sheets.len()).collect_vec();
    sort::by_key(&mut order, |&at| {
        sort::pair(found[at].given.is_empty().into(), found[at].turn as u32)
    });
    let facts = order
        .into_iter()
        .filter_map(|at| of_sheet(data, sheets[at], &found[at], &is_relevant));
    let totals =
        (0..data.variables.len()).filter(|&own| data.variables[own].is_total && is_given(own));
    facts
        .chain(totals.filter_map(|total| other_shares(data, sheets, total)))
        .collect_vec()
}

/// The least that the sheets which are not in the way add to a total.
fn other_shares(data: &Sheets, blamed: &[usize], total: usize) -> Option<String> {
    let others =
        (0..data.sheets.len()).filter(|at| !blamed.contains(at) && !data.sheets[*at].is_late);
    let least = others.filter_map(|at| {
        let share = data.sheets[at].share_of(total)?;
        data.amounts(at, share).min()
    });
    let (least, total) = (least.sum::<i64>(), &data.variables[total]);
    (least > 0).then(|| {
        format!(
            "the other parts add at least {} to the {}",
            spelt(total, least),
            name(total)
        )
    })
}

fn of_sheet(
    data: &Sheets,
    at: usize,
    found: &Found<'_>,
    is_relevant: &dyn Fn(usize) -> bool,
) -> Option<String> {
    let (sheet, variables) = (&data.sheets[at], &data.variables);
    let given = found
        .given
        .iter()
        .map(|(own, values)| condition(&variables[*own], values));
    let with = match &given.collect_vec()[..] {
        [] => String::new(),
        given if found.lacks.is_some() => {
            return Some(format!("nothing goes with {}", listed(given)));
        }
        given => format!("with {}, ", listed(given)),
    };
    let is_open = |own: usize| is_relevant(own) && found.given.iter().all(|given| given.0 != own);
    // Where the part itself is not named, its name tells whose length is meant.
    let part = (sheet.scope.first().copied())
        .filter(|&own| variables[own].sheet == at && !is_relevant(own) && !variables[own].is_total);
    let mut claims = Vec::new();
    for (axis, _) in found.left.first().iter().flat_map(|own| &own.1.tests) {
        let Some(set) = Way::union_on(*axis, found.left.iter().map(|own| own.1)) else {
            continue;
        };
        claims.extend(match *axis {
            Axis::Value(own) if is_open(own) => {
                claim(&variables[own], part.map(|part| &variables[part]), &set)
            }
            Axis::Difference(own, other) if is_relevant(own) && is_relevant(other) => {
                if sheet
                    .scope
                    .iter()
                    .find(|&&first| first == own || first == other)
                    == Some(&own)
                {
                    link(&variables[own], &variables[other], &set)
                } else {
                    let negated = set.spans().map(|span| {
                        Span::new(span.high.saturating_neg(), span.low.saturating_neg())
                    });
                    link(
                        &variables[other],
                        &variables[own],
                        &ValueSet::from_spans(negated),
                    )
                }
            }
            _ => None,
        });
    }
    claims.extend(shares(data, sheet, found, is_relevant));
    (!claims.is_empty()).then(|| with + &listed(&claims))
}

fn name(variable: &Variable) -> &str {
    name_and_unit(&variable.name).0
}

fn spelt(variable: &Variable, value: i64) -> String {
    let (text, unit) = (
        variable.format.spell(value),
        name_and_unit(&variable.name).1,
    );
    unit.map_or(text.clone(), |unit| format!("{text} {unit}"))
}

/// `socket AM5`, `width at most 1600 mm`, `Lamp` or `Lamp left out`.
fn condition(variable: &Variable, values: &ValueSet) -> String {
    match &variable.extra {
        Some(extra) if values.contains(1) => extra.name.clone(),
        Some(extra) => format!("{} left out", extra.name),
        None => format!("{} {}", name(variable), in_words(variable, values)),
    }
}

/// `None` if it rules nothing out.
fn claim(variable: &Variable, part: Option<&Variable>, values: &ValueSet) -> Option<String> {
    if variable.values.difference(values).is_empty() || !variable.values.meets(values) {
        return None;
    }
    let owner = part
        .map(|part| format!("the {}'s ", name(part)))
        .unwrap_or_default();
    Some(match &variable.extra {
        Some(extra) if values.contains(1) => format!("{} is needed", extra.name),
        Some(extra) => format!("{} is not possible", extra.name),
        None => format!(
            "{owner}{} is {}",
            name(variable),
            in_words(variable, values)
        ),
    })
}

fn in_words(variable: &Variable, values: &ValueSet) -> String {
    let (all, values) = (&variable.values, values.intersection(&variable.values));
    let each = |set: &ValueSet| {
        set.values()
            .map(|own| spelt(variable, own))
            .collect_vec()
            .join(" or ")
    };
    let (low, high) = (values.min().unwrap_or(0), values.max().unwrap_or(0));
    let others = all.difference(&values);
    let is_text = matches!(variable.format, Format::Text(_));
    let has_gaps = is_text || others.meets(&ValueSet::between(low.into(), high.into()));
    match (spelt(variable, low), spelt(variable, high)) {
        _ if values.size() <= MAX_LISTED => each(&values),
        _ if has_gaps && (1..=MAX_LISTED).contains(&others.size()) => {
            format!("not {}", each(&others))
        }
        (first, _) if is_text => format!("{first} or one of {} others", values.size() - 1),
        (_, last) if !has_gaps && all.min() == Some(low) => format!("at most {last}"),
        (first, _) if !has_gaps && all.max() == Some(high) => format!("at least {first}"),
        (first, last) => format!("between {first} and {last}"),
    }
}

/// `differences` are those that the first variable may have from the second.
fn link(first: &Variable, second: &Variable, differences: &ValueSet) -> Option<String> {
    let (low, high) = differences.min().zip(differences.max())?;
    // A total has no values of its own to tell where a link is open.
    let is_open_below = low <= (first.values.min()?.saturating_sub(second.values.max()?)).max(-FAR);
    let is_open_above = high >= (first.values.max()?.saturating_sub(second.values.min()?)).min(FAR);
    let (words, offset) = match differences.as_spans() {
        [_] if low == high => ("the same as", low),
        [_] if is_open_below && high == -1 => ("less than", 0),
        [_] if is_open_above && low == 1 => ("more than", 0),
        [_] if is_open_below && !is_open_above => ("at most", high),
        [_] if is_open_above && !is_open_below => ("at least", low),
        [_, _, ..] if !differences.contains(0) => ("other than", 0),
        _ => return None,
    };
    let amount = match first.format {
        Format::Number { .. } => spelt(first, offset.saturating_abs()),
        _ => offset.unsigned_abs().to_string(),
    };
    let shift = match offset {
        0 => String::new(),
        1.. => format!(" plus {amount}"),
        _ => format!(" less {amount}"),
    };
    Some(format!(
        "{} must be {words} {}{shift}",
        name(first),
        name(second)
    ))
}

/// What the rows add to the totals that are in the way.
fn shares(
    data: &Sheets,
    sheet: &Sheet,
    found: &Found<'_>,
    is_relevant: &dyn Fn(usize) -> bool,
) -> Vec<String> {
    let subject = match sheet.scope.first().map(|&own| &data.variables[own]) {
        Some(Variable { extra: Some(_), .. }) if found.given.is_empty() => return Vec::new(),
        Some(Variable { extra: Some(_), .. }) | None => "this".into(),
        Some(_) if matches!(found.given[..], [(only, _)] if only == sheet.scope[0]) => {
            "this".into()
        }
        Some(part) => format!("the {}", name(part)),
    };
    let relevant = sheet
        .given
        .iter()
        .enumerate()
        .filter(|(_, own)| own.is_share && is_relevant(own.variable));
    let share = |(at, given): (usize, &Given)| {
        let total = &data.variables[given.variable];
        let amounts = found.left.iter().map(|own| own.0.given[at].fixed());
        let amounts = amounts.collect::<Option<ValueSet>>()?;
        let least = amounts.min().filter(|&least| least != 0)?;
        let bound = if amounts.size() > 1 { "at least " } else { "" };
        Some(format!(
            "{subject} adds {bound}{} to the {}",
            spelt(total, least),
            name(total)
        ))
    };
    relevant.filter_map(share).collect_vec()
}
