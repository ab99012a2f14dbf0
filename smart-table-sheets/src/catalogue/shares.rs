//! Reads the shares that are formulas, and works out those that name only options.
//!
//! `60 + 0.055 * width` is as good as a row for each width, so that is what it becomes. A formula on
//! a total would need a row for each cent, and one on two sizes millions. Those are left to `computation`.

use std::sync::{Arc, OnceLock};

use smart_table_rules::datum::{Decimal, Format, ONE, Symbols, quoted};
use smart_table_rules::{Collect, Relation, ValueSet};

use super::amounts::CENTS;
use super::data::{Amount, Computed, Sheet, Variable};
use super::estimate::exactly;
use super::join::Joined;
use super::way::{Axis, Way};
use crate::decision::Fault;
use crate::formula::{self, Formula, Language, Misread, Names, Spelling};
use crate::notation::{Form, Kind, Syntax, Word, folded_name, is_slip_for, units};
use crate::sheet::{TableError, TableErrorKind};

/// The most combinations of options that the formulas of one sheet are worked out for.
const MAX_CASES: u64 = 100_000;
/// With more than these, they are worked out only if the sheet cannot be sized. The time to compile
/// grows with the square of their number.
pub(super) const FEW_CASES: u64 = 1_000;

/// A formula, after its row and its column in the joined draft.
pub(super) type Placed = ([usize; 2], Arc<Computed>);

/// The names of the columns, numbered as the catalogue's variables are.
struct Columns {
    folded: Symbols,
    names: Vec<String>,
}

impl Names for Columns {
    fn find(&mut self, name: &str) -> Option<usize> {
        let with_unit = || units::find_without_unit(name, self.names.iter().map(|own| &**own));
        self.folded.find(&folded_name(name)).or_else(with_unit)
    }

    fn unknown(&mut self, name: &str) -> Result<usize, String> {
        let is_near = |own: &&String| is_slip_for(name, units::without_unit(own).unwrap_or(own));
        let advice = match self.names.iter().find(is_near) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None => "add one with its values".into(),
        };
        Err(format!(
            "names {}, which is no column; {advice}",
            quoted(name)
        ))
    }

    fn may_be_rate(&mut self, _: usize) -> bool {
        false
    }
}

/// Takes the formulas out of the cells. A zero with the decimal
/// places of the result takes its place, so that its total gets those.
pub(super) fn take(joined: &mut Joined) -> Result<Vec<Placed>, Fault> {
    let mut columns = Columns {
        folded: Symbols::default(),
        names: Vec::new(),
    };
    for own in &joined.draft.columns {
        if columns.folded.insert(&folded_name(&own.heading.name)) {
            columns.names.push(own.heading.name.clone());
        }
    }
    let mut taken = Vec::new();
    for part in joined.parts.clone() {
        for column in part.columns.clone() {
            let own = &joined.draft.columns[column];
            if !own.heading.is_share {
                continue;
            }
            let (habits, before) = (own.habits, taken.len());
            let written = own
                .heading
                .step
                .as_ref()
                .map(|word| habits.number(&word.text)?.ok());
            let step = match written {
                None => Decimal::from_units(ONE / 10_i128.pow(CENTS as u32)),
                Some(Some(step)) if step.value.units() > 0 => step.value,
                // The reader of headings says what is wrong with it.
                Some(_) => continue,
            };
            for row in part.rows.clone() {
                let in_part = column - part.columns.start;
                let text = &joined.draft.rows[row].cells[in_part].text;
                if !text.contains(char::is_alphabetic) || habits.number(text).is_some() {
                    continue;
                }
                let (text, place) = (text.clone(), joined.place(Some(row), column));
                let cell = &mut joined.draft.rows[row].cells[in_part];
                let formula = match formula::parse(
                    text.trim_start_matches('='),
                    Spelling::Sheet(habits),
                    &mut columns,
                ) {
                    Ok(Formula::Variable(_)) if !text.starts_with(['=', '(']) => Err(format!(
                        "is the name of a column; write {} for its value",
                        quoted(&format!("= {text}"))
                    )),
                    Ok(formula) => Ok(formula),
                    Err(_) if !text.contains(['=', '(', '*', '×', '+', '%']) => continue,
                    Err(Misread::Mistake(problem) | Misread::Grammar(problem)) => Err(problem),
                };
                let fault =
                    |problem| Fault::at(Some(row), column, format!("{} {problem}", quoted(&text)));
                let formula = formula.map_err(fault)?;
                let zero = format!("{:.*}", step.places(), 0.0);
                cell.syntax = Syntax::Compare(
                    Relation::Eq,
                    Word {
                        text: zero,
                        form: Form::Bare,
                    },
                );
                cell.is_plain = true;
                taken.push((
                    [row, column],
                    Arc::new(Computed {
                        formula,
                        step: step.units(),
                        text,
                        place,
                        grain: OnceLock::new(),
                    }),
                ));
            }
            // The step is for rounding these, and says nothing of the total's other shares.
            if taken.len() > before {
                joined.draft.columns[column].heading.step = None;
            }
        }
    }
    Ok(taken)
}

/// A problem with a formula, as an error at its cell.
pub(super) fn error(sheet: &Sheet, share: &Computed, problem: &str) -> TableError {
    let cause = format!("{} {problem}", quoted(&share.text));
    (sheet.source.error(TableErrorKind::Malformed, cause)).at(share.place.clone())
}

/// Refuses a formula that does not give a number.
pub(super) fn check_types(sheet: &Sheet, variables: &[Variable]) -> Result<(), TableError> {
    let type_of = |variable: usize| match variables[variable].format {
        Format::Number { .. } => Kind::Decimal.into(),
        Format::Date => Kind::Date.into(),
        Format::Bool => Kind::Bool.into(),
        Format::Text(_) => Kind::Text.into(),
    };
    for share in sheet.formulas() {
        match share.formula.type_of(&type_of, Language::Sheet) {
            Ok(own) if own.kind().is_some_and(Kind::is_number) => {}
            Ok(_) => return Err(error(sheet, share, "gives no number, and a share is one")),
            Err(problem) => return Err(error(sheet, share, &problem)),
        }
    }
    Ok(())
}

/// The values that a way leaves to a variable.
fn left<'a>(way: &'a Way, variable: usize, variables: &'a [Variable]) -> &'a ValueSet {
    way.test(Axis::Value(variable))
        .unwrap_or(&variables[variable].values)
}

fn combinations(way: &Way, named: &[usize], variables: &[Variable]) -> u64 {
    let sizes = named.iter().map(|&own| left(way, own, variables).size());
    sizes.fold(1, u64::saturating_mul)
}

/// The formula with which a sheet has more combinations than a limit, if there is one.
pub(super) fn beyond_limit<'s>(
    sheet: &'s Sheet,
    variables: &[Variable],
    limit: u64,
) -> Option<&'s Computed> {
    let mut cases = 0_u64;
    sheet.rows.iter().find_map(|row| {
        let (first, named) = (
            row.given.iter().find_map(Amount::computed)?,
            row.variables_in_formulas(),
        );
        let own = row
            .ways
            .iter()
            .map(|way| combinations(way, &named, variables));
        cases = own.fold(cases, u64::saturating_add);
        (cases > limit).then_some(first)
    })
}

/// Gives each row that has formulas its amounts for all the values of the options that they name.
pub(super) fn work_out(sheet: &mut Sheet, variables: &[Variable]) -> Result<(), TableError> {
    if let Some(share) = beyond_limit(sheet, variables, MAX_CASES) {
        let problem = format!(
            "takes its sheet beyond {MAX_CASES} combinations of options, which is the limit for one that \
             tests a total, counts days, or could divide by zero within the ranges of its columns"
        );
        return Err(error(sheet, share, &problem));
    }
    for at in 0..sheet.rows.len() {
        let (row, mut cases) = (&sheet.rows[at], Vec::new());
        if row.given.iter().all(|own| own.fixed().is_some()) {
            continue;
        }
        let named = row.variables_in_formulas();
        for way in &row.ways {
            let count = combinations(way, &named, variables);
            let lists = named
                .iter()
                .map(|own| left(way, *own, variables).values().collect_vec())
                .collect_vec();
            for mut rest in 0..count as usize {
                let mut values = Vec::new();
                for list in &lists {
                    values.push(list[rest % list.len()]);
                    rest /= list.len();
                }
                cases.push(case(sheet, at, way, (&named, &values), variables)?);
            }
        }
        sheet.rows[at].worked_out = cases;
    }
    Ok(())
}

/// One way of a row, narrowed to some values of the variables that its formulas name.
fn case(
    sheet: &Sheet,
    row: usize,
    way: &Way,
    (named, values): (&[usize], &[i64]),
    variables: &[Variable],
) -> Result<(Way, Vec<i64>), TableError> {
    let (mut way, pairs) = (way.clone(), named.iter().zip(values));
    for (&own, &value) in pairs.clone() {
        way.require(
            Axis::Value(own),
            &ValueSet::between(value.into(), value.into()),
        );
    }
    let value_of = |variable| {
        pairs
            .clone()
            .find(|pair| *pair.0 == variable)
            .map_or(0, |pair| *pair.1)
    };
    let mut amounts = Vec::new();
    for (given, amount) in sheet.given.iter().zip(&sheet.rows[row].given) {
        amounts.push(match amount {
            Amount::Fixed(amount) => *amount,
            Amount::Computed(share) => exactly(share, given.variable, variables, &value_of)
                .map_err(|problem| {
                    let spell = |(&own, &value): (&usize, &i64)| {
                        quoted(&format!(
                            "{} = {}",
                            variables[own].name,
                            variables[own].format.spell(value)
                        ))
                    };
                    error(
                        sheet,
                        share,
                        &format!("{problem}, for {}", pairs.clone().map(spell).join(", ")),
                    )
                })?,
        });
    }
    Ok((way, amounts))
}
