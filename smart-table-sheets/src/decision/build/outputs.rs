//! What each row gives, and in which order the hit policy prefers the rows.

use smart_table_rules::datum::{Datum, MAX_UNITS, Symbols};
use smart_table_rules::{Collect, sort};

use super::conditions::own_point;
use super::words::{Use, Words};
use crate::decision::column::Column;
use crate::decision::draft::{Dialect, Fault};
use crate::decision::policy::HitPolicy;
use crate::decision::table::Outputs;
use crate::notation::{Form, Kind, Syntax, Word};

pub(super) struct Given {
    pub rows: Vec<Outputs>,
    pub defaults: Option<Outputs>,
    pub preference: Vec<usize>,
}

pub(super) fn read<'d>(words: &Words<'d>, columns: &[Column]) -> Result<Given, Fault> {
    let draft = words.draft;
    let policy = draft.policy.unwrap_or_default();
    let is_ranked = matches!(policy, HitPolicy::Priority | HitPolicy::OutputOrder);
    let read_row = |row: Option<usize>| {
        let read = |word: &'d Word, at: usize, column: &Column| {
            let at = Use {
                word,
                row,
                column: at,
                is_ordered: false,
            };
            let may_compute = !is_ranked || column.order.is_empty() && column.ranks.is_empty();
            if word.form == Form::Formula && !may_compute {
                return Err(at.fault(format!("is a formula, and the hit policy `{policy}` ranks rows by this output; write one of its values")));
            } else if word.form == Form::Formula
                || draft.dialect == Dialect::Rust
                    && may_compute
                    && words.value(at, column.kind)?.is_none()
            {
                return Ok(word.text.clone().into());
            }
            let point = own_point(words, at, column)?;
            Ok(if column.kind == Kind::Text && !column.is_declared {
                word.text.clone().into()
            } else {
                column.datum(point)
            })
        };
        let outputs = words
            .outputs
            .iter()
            .map(|own| own[0])
            .zip(columns)
            .map(|(at, column)| {
                let word = match row.map(|row| &draft.rows[row].cells[at].syntax) {
                    None => draft.columns[at].heading.default.as_ref(),
                    Some(Syntax::Compare(_, word)) => Some(word),
                    Some(_) => None,
                };
                word.map(|word| read(word, at, column)).transpose()
            });
        outputs.try_collect_vec()
    };
    let defaults = Some(read_row(None)?).filter(|defaults| defaults.iter().any(Option::is_some));
    let rows = (0..draft.rows.len())
        .map(|row| read_row(Some(row)))
        .try_collect_vec()?;
    let mut preference = (0..rows.len()).collect_vec();
    if is_ranked {
        let listed = listed_values(columns, policy)?;
        let rank = |(at, output): (usize, &Option<Datum<'static>>)| {
            let position = output
                .as_ref()
                .and_then(|own| match &columns[at].ranks[..] {
                    [] => listed[at].find(&own.to_string()),
                    tests => {
                        let point = columns[at].point(own)?;
                        tests.iter().position(|test| test.contains(point))
                    }
                });
            position.unwrap_or(usize::MAX)
        };
        let of_row = |row: &Outputs| row.iter().enumerate().map(rank).collect_vec();
        let ranks = rows.iter().map(of_row).collect_vec();
        sort::by(&mut preference, |&a, &b| ranks[a].cmp(&ranks[b]));
    } else if !policy.picks_one() && !policy.lists() {
        check_total(columns, &rows, policy)?;
    }
    Ok(Given {
        rows,
        defaults,
        preference,
    })
}

/// For each output, the values that its heading lists, with the most important first.
fn listed_values(columns: &[Column], policy: HitPolicy) -> Result<Vec<Symbols>, Fault> {
    if columns
        .iter()
        .all(|column| column.order.is_empty() && column.ranks.is_empty())
    {
        let advice = "list an output's values with the most important first, as in `out status: Declined, Approved`";
        return Err(Fault::of_table(format!(
            "the hit policy `{policy}` goes by the order of the outputs' values, and none are listed; {advice}"
        )));
    }
    let listed = |column: &Column| {
        let mut listed = Symbols::default();
        for &point in &column.order {
            listed.add(&column.datum(point).to_string());
        }
        listed
    };
    Ok(columns.iter().map(listed).collect_vec())
}

fn check_total(columns: &[Column], rows: &[Outputs], policy: HitPolicy) -> Result<(), Fault> {
    let sizes = rows
        .iter()
        .filter_map(|outputs| outputs[0].as_ref()?.as_number())
        .map(|number| number.units().abs());
    let problem = match (policy, columns) {
        (_, [_, _, ..]) => "just one output",
        (HitPolicy::Sum, [only]) if !only.kind.matches(Kind::Integer) => "an output of numbers",
        (HitPolicy::Sum, _) if sizes.fold(0, i128::saturating_add) > MAX_UNITS => {
            "outputs that add up to no more than 2 × 10^19"
        }
        (HitPolicy::Min | HitPolicy::Max, [only])
            if matches!(only.kind, Kind::Text | Kind::Bool) =>
        {
            "an output of numbers or dates"
        }
        _ => return Ok(()),
    };
    Err(Fault::of_table(format!(
        "the hit policy `{policy}` needs {problem}"
    )))
}
