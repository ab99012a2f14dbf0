//! Works out which values each column has, where its heading does not declare them.
//!
//! A sheet *closes* a column if each of its rows accepts only finitely many values there. No
//! product has any other value, so those are all that the column needs. Where no sheet closes it,
//! a column has the values that its cells name, and those of the columns that it can equal.

use smart_table_rules::datum::{Date, Format, quoted};
use smart_table_rules::{Collect, Span, ValueSet, sort};

use super::data::{Sheet, Variable};
use super::grid::MAX_VALUE;
use super::way::{Axis, Way};

/// The most values that a column may have if they are not next to each other, as with a step.
const MAX_SCATTERED_VALUES: usize = 100_000;

/// What is wrong with a variable, and the sheet and the position of the row that shows it.
pub(super) struct Flaw {
    pub variable: usize,
    pub row: Option<(usize, usize)>,
    pub cause: String,
}

/// Whether a set ends on both sides before the numbers or the calendar do.
fn is_finite(set: &ValueSet, format: &Format) -> bool {
    let [least, most] = match format {
        Format::Date => Date::ENDS.map(|end| end.days().into()),
        _ => [-MAX_VALUE - 1, MAX_VALUE + 1],
    };
    set.min().is_none_or(|own| own > least) && set.max().is_none_or(|own| own < most)
}

/// Replaces each variable's `values`, which are what its headings allow, by those that it has.
/// Only the multiples of its stride count.
#[inline(never)]
pub(super) fn settle(
    variables: &mut [Variable],
    sheets: &[Sheet],
    strides: &[i128],
) -> Result<(), Flaw> {
    let mut sheets_of = vec![Vec::new(); variables.len()];
    for (at, sheet) in sheets.iter().enumerate() {
        sheet
            .scope
            .iter()
            .for_each(|&own| sheets_of[own].push((at, sheet)));
    }
    let of_cells = |(at, variable)| from_cells(at, variable, &sheets_of[at]);
    let found = variables.iter().enumerate().map(of_cells).collect_vec();
    for at in 0..variables.len() {
        let (values, is_closed) = &found[at];
        let mut values = values.clone();
        let flaw = |row, cause| Flaw {
            variable: at,
            row,
            cause,
        };
        if variables[at].is_total {
            continue;
        } else if !is_closed {
            let of_other = |other: usize| (!variables[other].is_total).then_some(&found[other].0);
            values = ValueSet::union_of([
                &values,
                &from_links(at, &variables[at], &sheets_of[at], of_other),
            ]);
        }
        let (variable, name) = (&variables[at], quoted(&variables[at].name));
        let values = multiples(&values.intersection(&variable.values), strides[at]).ok_or_else(|| {
            let cause = format!("{name} has more than {MAX_SCATTERED_VALUES} values with gaps between them, which is the limit");
            flaw(None, cause)
        })?;
        let declared = match variable.format {
            Format::Number { .. } => "1..=8",
            Format::Date => "2026-01-01..2026-12-31",
            _ => "Small, Large",
        };
        let example = quoted(&format!("{}: {declared}", variable.name));
        if values.is_empty() {
            let cause = format!(
                "no sheet gives {name} a value; check its spelling, declare its values as in \
                 {example}, or start its heading with `#` to leave it out"
            );
            return Err(flaw(None, cause));
        } else if let Some(row) =
            unmet_bound(at, variable, &values, &sheets_of[at]).filter(|_| !is_closed)
        {
            let cause = format!(
                "this accepts none of the values that the sheets give {name}; declare them all, as in {example}"
            );
            return Err(flaw(Some(row), cause));
        }
        variables[at].values = values;
    }
    Ok(())
}

/// The values that a variable's own headings and cells give it, and whether there can be no more.
fn from_cells(at: usize, variable: &Variable, sheets: &[(usize, &Sheet)]) -> (ValueSet, bool) {
    let is_finite = |set: &&ValueSet| is_finite(set, &variable.format);
    let is_declared = variable.is_declared && is_finite(&&variable.values);
    if is_declared || variable.is_total || matches!(variable.format, Format::Bool) {
        return (variable.values.clone(), true);
    }
    let (mut closed, mut ranges) = (None::<ValueSet>, Vec::new());
    for (_, sheet) in sheets.iter().filter(|(_, sheet)| !sheet.rows.is_empty()) {
        let tests = sheet
            .ways()
            .into_iter()
            .map(|way| way.test(Axis::Value(at)).filter(is_finite));
        let tests = tests.collect_vec();
        let accepted = ValueSet::union_of(tests.iter().copied().flatten());
        if tests.iter().all(Option::is_some) {
            (closed.get_or_insert_with(|| accepted.clone())).intersect(accepted.spans());
        }
        ranges.push(accepted);
    }
    let is_output = sheets
        .iter()
        .any(|(_, sheet)| sheet.given.iter().any(|own| own.variable == at));
    let is_closed = closed.is_some() || is_output;
    let named = variable.values_named(&|_| true);
    let others = match closed {
        _ if is_output => ValueSet::default(),
        Some(closed) => closed,
        None => ValueSet::union_of(&ranges),
    };
    (ValueSet::union_of([&named, &others]), is_closed)
}

/// The values that links such as `same as body` and `= start + 2` lead a variable to.
fn from_links<'v>(
    at: usize,
    variable: &Variable,
    sheets: &[(usize, &Sheet)],
    values_of: impl Fn(usize) -> Option<&'v ValueSet>,
) -> ValueSet {
    let (mut tests, mut shifts) = (Vec::new(), Vec::new());
    for (_, sheet) in sheets {
        for way in sheet.ways() {
            tests.extend(&way.tests);
        }
    }
    for (axis, differences) in tests {
        let (other, sign) = match *axis {
            Axis::Difference(own, other) if own == at => (other, 1),
            Axis::Difference(other, own) if own == at => (other, -1),
            _ => continue,
        };
        if let Format::Text(symbols) = &variable.format {
            // Linked columns of text share one list, and this one may have anything on it.
            return ValueSet::between(0, symbols.names.len() as i128 - 1);
        } else if is_finite(differences, &Format::INTEGER) {
            let ends = differences
                .spans()
                .map(|span| [sign * span.low, sign * span.high]);
            shifts.extend(ends.map(|[a, b]| (other, a.min(b), a.max(b))));
        }
    }
    sort::by(&mut shifts, Ord::cmp);
    shifts.dedup();
    let mut shifted = Vec::new();
    for (other, least, most) in shifts {
        for span in values_of(other).map_or(&[][..], ValueSet::as_spans) {
            shifted.push(Span::new(span.low + least, span.high + most));
        }
    }
    ValueSet::from_spans(shifted)
}

/// A row whose test, such as `>= 2`, shows that there are meant to be more values than these.
fn unmet_bound(
    at: usize,
    variable: &Variable,
    values: &ValueSet,
    sheets: &[(usize, &Sheet)],
) -> Option<(usize, usize)> {
    let is_unmet = |way: &Way| {
        way.test(Axis::Value(at)).is_some_and(|set| {
            !is_finite(set, &variable.format) && set.intersection(values).is_empty()
        })
    };
    sheets.iter().find_map(|&(position, sheet)| {
        let row = sheet
            .rows
            .iter()
            .position(|row| row.ways.iter().any(is_unmet))?;
        Some((position, row))
    })
}

/// The values that are multiples of the stride, or `None` if there are too many.
fn multiples(values: &ValueSet, stride: i128) -> Option<ValueSet> {
    if stride == 1 {
        return Some(values.clone());
    }
    let mut multiples = ValueSet::default();
    for span in values.spans() {
        let first = -(-i128::from(span.low)).div_euclid(stride);
        for times in first..=i128::from(span.high).div_euclid(stride) {
            if multiples.as_spans().len() == MAX_SCATTERED_VALUES {
                return None;
            }
            let value = (times * stride) as i64;
            multiples.push(Span::new(value, value));
        }
    }
    Some(multiples)
}
