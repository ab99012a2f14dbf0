//! Works out the values of each column. Inputs that are linked are worked out together.

use std::ops::Bound;
use std::sync::Arc;

use smart_table_rules::datum::{ONE, Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::conditions::{Conditions, point};
use super::kinds;
use super::steps::{Steps, step};
use super::words::{Use, Value, Words};
use crate::decision::column::{Column, UNBOUNDED, all_points};
use crate::decision::draft::{Dialect, Fault};
use crate::decision::patterns::Patterns;
use crate::decision::points::Points;
use crate::decision::respellings::Respellings;
use crate::decision::space::Space;
use crate::notation::{Form, Kind, Syntax, units};
use crate::sheet::TableErrorKind;

/// What the cells of a column say of it.
struct Survey<'d> {
    /// Its words that are no links.
    uses: Vec<Use<'d>>,
    kind: Option<Kind>,
    /// The least column among those that it is linked with.
    group: usize,
    has_fractional_offset: bool,
}

/// Works out all the columns, and gives the inputs and then the outputs.
pub(super) fn all(
    words: &Words<'_>,
    notes: &mut Vec<String>,
) -> Result<(Vec<Column>, Vec<Column>), Fault> {
    let mut inputs = work_out(
        words,
        &words.inputs.iter().chain(&words.outputs).collect_vec(),
        notes,
    )?;
    let outputs = inputs.split_off(words.inputs.len());
    Ok((inputs, outputs))
}

/// Works out the inputs alone.
pub(super) fn inputs(words: &Words<'_>) -> Result<Vec<Column>, Fault> {
    work_out(words, &words.inputs.iter().collect_vec(), &mut Vec::new())
}

fn work_out(
    words: &Words<'_>,
    positions: &[&Vec<usize>],
    notes: &mut Vec<String>,
) -> Result<Vec<Column>, Fault> {
    let (mut surveys, mut links) = (Vec::new(), Vec::new());
    for (own, columns) in positions.iter().enumerate() {
        let (mut uses, mut has_fractional_offset) = (Vec::new(), false);
        for at in words.uses(columns) {
            match words.link(at)? {
                Some((other, offset)) => {
                    links.push((own, other, at));
                    has_fractional_offset |= offset % ONE != 0;
                }
                None => uses.push(at),
            }
        }
        surveys.push(Survey {
            uses,
            kind: None,
            group: own,
            has_fractional_offset,
        });
    }
    let mut is_linked = vec![false; surveys.len()];
    for &(own, other, _) in &links {
        (is_linked[own], is_linked[other]) = (true, true);
        let groups = [own, other].map(|column| surveys[column].group);
        if groups[0] != groups[1] {
            let members = (surveys.iter_mut()).filter(|survey| groups.contains(&survey.group));
            members.for_each(|survey| survey.group = groups[0].min(groups[1]));
        }
    }
    for (own, survey) in surveys.iter_mut().enumerate() {
        let may_mix = words.is_joined() && !is_linked[own];
        survey.kind = kinds::infer(words, positions[own], &survey.uses, may_mix, notes)?;
        let column = &words.draft.columns[positions[own][0]];
        // A formula may give fractions where the cells have none.
        if survey.kind.is_none_or(|kind| {
            kind == Kind::Integer
                && column.heading.kind.is_none()
                && column.computed == Some(Kind::Decimal)
        }) {
            survey.kind = column.computed;
        }
    }
    let mut columns: Vec<Option<Column>> = vec![None; surveys.len()];
    for group in (0..surveys.len()).filter(|&own| surveys[own].group == own) {
        let members = (group..surveys.len())
            .filter(|&own| surveys[own].group == group)
            .collect_vec();
        let is_ordered = is_linked[group]
            && links.iter().any(|&(own, _, at)| {
                members.contains(&own)
                    && (at.is_ordered || at.word.text.ends_with(|c: char| c.is_ascii_digit()))
            });
        let usual = match words.draft.dialect {
            _ if !is_ordered => Kind::Text,
            Dialect::Dmn => Kind::Decimal,
            _ => Kind::Integer,
        };
        let usual = members
            .iter()
            .find_map(|&own| surveys[own].kind)
            .unwrap_or(usual);
        let symbols = Arc::new(symbols(words, &surveys, &members, usual));
        let mut has_decimals = false;
        for is_inferred in [true, false] {
            for &own in members
                .iter()
                .filter(|&&own| surveys[own].kind.is_some() == is_inferred)
            {
                // A column with no values of its own is like those that it is compared with.
                let kind =
                    surveys[own]
                        .kind
                        .unwrap_or(if has_decimals { Kind::Decimal } else { usual });
                let column = column_of(
                    words,
                    positions[own],
                    &surveys[own],
                    kind,
                    (&symbols, members.len()),
                    notes,
                )?;
                has_decimals |= column.kind == Kind::Decimal;
                columns[own] = Some(column);
            }
        }
    }
    let inputs = columns.into_iter().flatten().collect_vec();
    if let Some(&(own, other, at)) = links
        .iter()
        .find(|&&(own, other, _)| !inputs[own].kind.matches(inputs[other].kind))
    {
        let [own, other] = [own, other].map(|column| inputs[column].kind.plural());
        return Err(at.fault(format!("holds {other}, and cannot be compared with {own}")));
    }
    for &(own, other, at) in &links {
        if let Some([own, other]) = inputs[own].other_unit(&inputs[other]) {
            return Err(at.fault(format!("is in {other}, and cannot be compared with {own}")));
        }
    }
    Ok(inputs)
}

/// The texts that a group of linked columns names, with the declared ones first.
#[inline(never)]
fn symbols<'d>(
    words: &Words<'d>,
    surveys: &[Survey<'d>],
    members: &[usize],
    usual: Kind,
) -> Symbols {
    let (mut declared, mut used) = (Vec::new(), Vec::new());
    for survey in members.iter().map(|&own| &surveys[own]) {
        if survey.kind.unwrap_or(usual) != Kind::Text {
            continue;
        }
        for &at in &survey.uses {
            if let Ok(Some(Value::Text(text))) = words.value(at, Kind::Text) {
                match at.row {
                    None => declared.push(text),
                    Some(_) => used.push(text),
                }
            }
        }
    }
    let is_exact = words.draft.dialect != Dialect::Sheet
        || Symbols::differ_only_in_case(declared.iter().copied());
    let mut symbols = Symbols::new(!is_exact);
    for text in declared.iter().chain(&used) {
        symbols.add(text);
    }
    let inputs = members
        .iter()
        .filter_map(|&own| words.inputs.get(own))
        .flatten();
    inputs
        .flat_map(|&at| &words.draft.columns[at].unlisted)
        .for_each(|text| _ = symbols.add(text));
    symbols
}

/// Works out one column from the draft's `columns` of its name. `linked` has the symbols of the
/// group of columns that it is linked with, and the size of that group.
#[inline(never)]
fn column_of<'d>(
    words: &Words<'d>,
    columns: &[usize],
    survey: &Survey<'d>,
    kind: Kind,
    linked: (&Arc<Symbols>, usize),
    notes: &mut Vec<String>,
) -> Result<Column, Fault> {
    let (own, (symbols, group_size)) = (&words.draft.columns[columns[0]], linked);
    let has_patterns = columns.iter().any(|&at| {
        words.draft.columns[at]
            .affixes
            .iter()
            .any(|own| !own.is_empty())
    });
    if has_patterns && (group_size > 1 || columns.len() > 1) {
        let cause =
            "a column with patterns cannot be linked with another, or stand in the header twice";
        return Err(Fault::at(None, columns[0], cause.into()));
    }
    let mut units = columns
        .iter()
        .filter_map(|&at| words.draft.columns[at].unit.as_ref());
    if let Some(first) = units.next()
        && let Some(other) = units.find(|other| !units::is_same_unit(first, other))
    {
        let cause = format!("this column is in {first} and in {other}; write one unit throughout");
        return Err(Fault::at(None, columns[0], cause));
    }
    let is_number = kind.matches(Kind::Integer);
    let (mut places, greatest_percentage, sign) = if is_number {
        kinds::measure(words, &survey.uses)?
    } else {
        (0, None, None)
    };
    let step = step(words, columns, kind)?;
    places = places.max(step.map_or(0, |step| {
        smart_table_rules::datum::Decimal::from_units(step).places()
    }));
    let has_fractions = (places > 0 || survey.has_fractional_offset) && own.heading.kind.is_none();
    let kind = if is_number && has_fractions {
        Kind::Decimal
    } else {
        kind
    };
    let is_sheet = words.draft.dialect == Dialect::Sheet;
    let steps = step.map(|step| Steps::new(words, &survey.uses, step));
    let open = Column::open(&own.heading.name, kind);
    // A sheet's times are to the second, so none lies between `06:59:59` and `07:00`.
    let step = steps.map_or(
        if is_sheet && kind.is_clock() {
            ONE
        } else {
            open.step
        },
        Steps::common_divisor,
    );
    let all = match (kind, own.limits) {
        (_, Some((least, most))) => Points::between(least * ONE, (most + 1) * ONE),
        (Kind::Duration, _) if is_sheet => Points::between(0, UNBOUNDED),
        _ => all_points(kind, symbols.names.len() + group_size),
    };
    let zone = |&at: &Use<'d>| match words.value(at, kind) {
        Ok(Some(Value::Clock(clock))) => Some(clock.offset),
        _ => None,
    };
    let takes_respellings = kind == Kind::Text
        && is_sheet
        && !words.is_joined()
        && !own.heading.is_output
        && !own.heading.is_literal;
    let mut column = Column {
        label: own.label.clone(),
        step,
        domain: all.snapped(step),
        symbols: symbols.clone(),
        places: if kind == Kind::Decimal { places } else { 0 },
        greatest_percentage,
        currency: (sign.filter(|&sign| sign != "%")).or_else(|| {
            units::currency_of_heading(&own.heading.name).filter(|_| is_number && is_sheet)
        }),
        respellings: takes_respellings
            .then(|| Respellings::new(symbols, &own.heading.name, own.has_code_ranges))
            .filter(|own| *own != Respellings::default()),
        doubts: (kind == Kind::Text && !own.doubts.is_empty())
            .then(|| Arc::new(own.doubts.clone())),
        wordings: (own.wordings.clone())
            .filter(|_| kind != Kind::Text && group_size == 1 && columns.len() == 1),
        unit: columns
            .iter()
            .find_map(|&at| words.draft.columns[at].unit.clone()),
        patterns: Arc::new(Patterns::new(&own.affixes, symbols)),
        may_be_empty: columns
            .iter()
            .any(|&at| words.draft.columns[at].may_be_empty),
        zone: survey
            .uses
            .iter()
            .take_while(|_| kind.is_clock())
            .find_map(zone),
        ..open
    };
    for &at in columns {
        declare(words, at, steps, &mut column)?;
    }
    let is_inferred = own.heading.kind.is_none() && steps.is_none() && !column.is_declared;
    if kind == Kind::Integer && is_sheet && is_inferred && group_size == 1 && !own.heading.is_output
    {
        column.rounds_up = rounding(words, columns);
    }
    if column.may_be_empty {
        column.domain = column.domain.or(&Points::of_empty().snapped(step));
    }
    column.expected = column.domain.clone();
    let names_others =
        |&at: &usize| (words.rows_of(at)).any(|row| negates(&words.cell(row, at).syntax));
    if own.names_its_values
        && is_number
        && !column.is_declared
        && !own.is_open
        && !columns.iter().any(names_others)
    {
        let points = survey
            .uses
            .iter()
            .map(|&at| point(words, at, &column))
            .try_collect_vec()?;
        column.expected = Points::of(points.into_iter().map(|point| point..point + step));
    }
    let is_closed =
        kind == Kind::Text && !column.is_declared && !own.is_open && !own.heading.is_output;
    if is_closed
        && group_size == 1
        && (!has_patterns || own.names_its_values)
        && !symbols.names.is_empty()
        && !columns.iter().any(names_others)
    {
        column.expected = column.domain.and(&column.named().or(&Points::of_empty()));
        notes.push(format!(
            "{} declares no values, so gaps are looked for among those that its cells name",
            quoted(&column.name)
        ));
    }
    Ok(column)
}

/// Whether a fraction does as the whole number above it, or as the one below, in every cell.
fn rounding(words: &Words<'_>, columns: &[usize]) -> Option<bool> {
    fn note(syntax: &Syntax, seen: &mut [bool; 2]) {
        match syntax {
            Syntax::Any => {}
            Syntax::Compare(_, word) if matches!(word.form, Form::Empty | Form::Formula) => {}
            Syntax::Compare(Relation::Le | Relation::Gt, _) => seen[1] = true,
            Syntax::Compare(Relation::Lt | Relation::Ge, _) => seen[0] = true,
            Syntax::Compare(..) => *seen = [true; 2],
            Syntax::Range(low, high) => {
                seen[0] |= matches!(low, Bound::Included(_)) || matches!(high, Bound::Excluded(_));
                seen[1] |= matches!(low, Bound::Excluded(_)) || matches!(high, Bound::Included(_));
            }
            Syntax::Not(inner) => note(inner, seen),
            Syntax::All(parts) | Syntax::AnyOf(parts) => {
                parts.iter().for_each(|part| note(part, seen))
            }
        }
    }
    let mut seen = [false; 2];
    for &column in columns {
        words
            .rows_of(column)
            .for_each(|row| note(&words.cell(row, column).syntax, &mut seen));
    }
    (seen[0] != seen[1]).then_some(seen[1])
}

/// Narrows a column to the values that one of its headings declares.
#[inline(never)]
fn declare(
    words: &Words<'_>,
    at: usize,
    steps: Option<Steps>,
    column: &mut Column,
) -> Result<(), Fault> {
    let heading = &words.draft.columns[at].heading;
    let Some(values) = &heading.values else {
        return Ok(());
    };
    // Where several headings list the values, the first one says in which order.
    let gives_order = column.order.is_empty() && values.listed().is_some();
    let mut space = Space::new(vec![column.clone()]);
    let mut conditions = Conditions {
        words,
        space: &mut space,
    };
    let declared = conditions.of_heading(values, at)?;
    if let (Syntax::AnyOf(tests), None, true) = (values, values.listed(), heading.is_output) {
        column.ranks = tests
            .iter()
            .map(|test| conditions.of_heading(test, at))
            .try_collect_vec()?;
    }
    for at in words
        .uses(&[at])
        .into_iter()
        .take_while(|at| at.row.is_none())
    {
        let is_listed = heading
            .default
            .as_ref()
            .is_none_or(|default| !std::ptr::eq(default, at.word));
        if let Some(steps) = steps.filter(|_| heading.step.is_some())
            && !steps.reach(point(words, at, column)?)
        {
            return Err(at.fault(if steps.count_from_zero() {
                "is no multiple of the step, as every value of its column must be"
            } else {
                "is no whole number of steps from the first value of its heading"
            }));
        } else if is_listed && gives_order {
            column.order.push(point(words, at, column)?);
        }
    }
    column.domain = column.domain.and(&declared);
    if let Some(steps) = steps.filter(|steps| heading.step.is_some() && !steps.count_from_zero()) {
        let listed = steps.within(&column.domain, words.rows_of(at).len());
        column.domain = listed.map_err(|cause| Fault {
            kind: TableErrorKind::TooLarge,
            ..Fault::at(None, at, cause)
        })?;
    }
    column.is_declared = column.kind != Kind::Text || column.named().includes(&column.domain);
    match column.domain.is_empty() {
        true => Err(Fault::at(
            None,
            at,
            "the heading leaves its column no value".into(),
        )),
        false => Ok(()),
    }
}

/// Whether a cell speaks of what is not some value, and so shows that there are more values.
fn negates(syntax: &Syntax) -> bool {
    match syntax {
        Syntax::Not(_) | Syntax::Compare(Relation::Ne, _) => true,
        Syntax::All(parts) | Syntax::AnyOf(parts) => parts.iter().any(negates),
        _ => false,
    }
}
