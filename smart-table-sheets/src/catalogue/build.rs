//! Reads a catalogue, from its files to its tables.

use smart_table_rules::datum::{Decimal, ONE, quoted};
use smart_table_rules::{Collect, ValueSet, sort};

use super::data::{Amount, Extra, Given, Mention, Row, Sheet, Sheets, Variable};
use super::grid::Grid;
use super::join::Joined;
use super::open;
use super::overlaps::Overlaps;
use super::values::{self, Flaw};
use super::way::{Axis, Way};
use super::{accidents, captions, computation, defaults, shares};
use crate::decision::Fault;
use crate::decision::build::joined::{self, Meanings};
use crate::sheet::{Input, TableError, TableErrorKind, limits};

/// The catalogue in a folder, a workbook or a single sheet.
pub fn read(input: Input<'_>) -> Result<Sheets, TableError> {
    let mut slips = Vec::new();
    let opened = open::read(input, &mut slips)?;
    let mut joined = Joined::new(opened.drafts, input.path())?;
    let mut formulas = shares::take(&mut joined).map_err(|fault| joined.locate(fault))?;
    sort::by(&mut formulas, |own, other| own.0.cmp(&other.0));
    let meanings = joined::read(&joined.draft, &joined.parts, &joined.is_given);
    let meanings = meanings.map_err(|fault| joined.locate(fault))?;
    let reader = Reader {
        joined: &joined,
        meanings: &meanings,
        formulas: &formulas,
        extras: &opened.extras,
        grid: Grid::new(&meanings.space, &meanings.places),
    };
    let mut variables = reader.variables().map_err(|fault| joined.locate(fault))?;
    let mut sheets = (0..joined.parts.len())
        .map(|at| reader.sheet(at, &variables))
        .collect_vec();
    (0..sheets.len()).try_for_each(|at| accidents::refuse(&joined, &sheets, at, &variables))?;
    let strides = (0..variables.len())
        .map(|at| reader.grid.stride(at))
        .collect_vec();
    values::settle(&mut variables, &sheets, &strides).map_err(|flaw| reader.locate(flaw))?;

    defaults::apply(&opened.defaults, &mut variables)?;

    let mut overlaps = Overlaps::new(&variables);
    for (at, sheet) in sheets.iter_mut().enumerate() {
        shares::check_types(sheet, &variables)?;
        overlaps.yield_to_earlier(sheet, joined.origins[at].first_fallback)?;
        overlaps.check(sheet, at)?;
        reader.finish(sheet, at, &variables)?;
        captions::attach(&opened.captions, sheet);
        if sheet
            .scope
            .iter()
            .any(|&own| variables[own].extra.is_some())
        {
            rejoin_rows(sheet);
        }
    }
    overlaps.refuse_circles(&sheets)?;
    computation::mark(&mut sheets, &mut variables);
    for sheet in sheets
        .iter_mut()
        .filter(|own| !own.is_late && !own.is_sized)
    {
        shares::work_out(sheet, &variables)?;
    }
    let mut data = Sheets {
        variables,
        sheets,
        slips,
        steps: Vec::new(),
    };
    computation::plan(&mut data)?;
    Ok(data)
}

/// A cell about extras has made a row of each of its ways. They become one row again.
fn rejoin_rows(sheet: &mut Sheet) {
    sheet.rows.dedup_by(|later, earlier| {
        let is_same = later.number == earlier.number && later.given == earlier.given;
        if is_same {
            earlier.ways.append(&mut later.ways);
            earlier.hides_later_row |= later.hides_later_row;
        }
        is_same
    });
}

struct Reader<'a> {
    joined: &'a Joined,
    meanings: &'a Meanings,
    /// By their rows and then their columns.
    formulas: &'a [shares::Placed],
    extras: &'a [Extra],
    grid: Grid<'a>,
}

impl Reader<'_> {
    /// The variables, each with all the values that its headings allow.
    fn variables(&self) -> Result<Vec<Variable>, Fault> {
        let Self {
            joined,
            meanings,
            grid,
            ..
        } = self;
        let mut columns_of = vec![Vec::new(); meanings.named.len()];
        (meanings.axes.iter().enumerate())
            .for_each(|(column, &axis)| columns_of[axis].push(column));
        let variable = |(at, columns): (usize, &Vec<usize>)| {
            let column = &meanings.space.columns[at];
            let mention = |named: &joined::Named| {
                let too_large = || too_many_digits(named, &meanings.named[at], column.name());
                Ok(Mention {
                    value: grid.value(at, named.point).ok_or_else(too_large)?,
                    text: named.text.clone(),
                    sheet: joined.sheet_of(named.column),
                    row: joined.row_number(named.row, named.column),
                    column: joined.draft.columns[named.column].position,
                })
            };
            let mentions = meanings.named[at].iter().map(mention).try_collect_vec()?;
            let is_total = columns
                .iter()
                .any(|&own| joined.draft.columns[own].heading.is_share);
            let leads = |&&own: &&usize| joined.parts[joined.sheet_of(own)].columns.start == own;
            let lists = |&&own: &&usize| joined.origins[joined.sheet_of(own)].lists_parts;
            let home = columns
                .iter()
                .filter(lists)
                .find(leads)
                .unwrap_or(&columns[0]);
            let (domain, _, is_declared) = column.domain();
            Ok(Variable {
                name: column.name().into(),
                format: grid.formats[at].clone(),
                values: grid.set(at, domain),
                is_total,
                is_computed: false,
                extra: self
                    .extras
                    .iter()
                    .find(|own| own.variable_name() == column.name())
                    .cloned(),
                default: None,
                is_declared,
                sheet: joined.sheet_of(*home),
                mentions: if is_total { Vec::new() } else { mentions },
            })
        };
        columns_of
            .iter()
            .enumerate()
            .map(variable)
            .try_collect_vec()
    }

    /// A sheet with its rows as they are written.
    fn sheet(&self, at: usize, variables: &[Variable]) -> Sheet {
        let Self {
            joined,
            meanings,
            grid,
            ..
        } = self;
        let (part, origin) = (&joined.parts[at], &joined.origins[at]);
        let columns = part
            .columns
            .clone()
            .filter(|&column| joined.is_given[column])
            .collect_vec();
        let given = columns
            .iter()
            .map(|&column| Given {
                variable: meanings.axes[column],
                is_share: joined.draft.columns[column].heading.is_share,
                position: joined.draft.columns[column].position,
            })
            .collect_vec();
        let rows = part
            .rows
            .clone()
            .map(|row| {
                let (terms, points) = &meanings.rows[row];
                let amount = |at: usize| match self
                    .formulas
                    .binary_search_by_key(&[row, columns[at]], |own| own.0)
                {
                    Ok(formula) => Amount::Computed(self.formulas[formula].1.clone()),
                    Err(_) => Amount::Fixed(
                        (grid.value(given[at].variable, points[at]))
                            .expect("every value that is named has been checked"),
                    ),
                };
                Row {
                    number: joined.draft.rows[row].sheet_row,
                    ways: terms.iter().map(|term| grid.way(term)).collect_vec(),
                    given: (0..given.len()).map(amount).collect_vec(),
                    worked_out: Vec::new(),
                    caption: None,
                    hides_later_row: false,
                }
            })
            .collect_vec();
        let headed = part
            .columns
            .clone()
            .filter(|&own| !joined.draft.columns[own].heading.is_share);
        let mut scope = Vec::new();
        let mut add = |variable| {
            if !scope.contains(&variable) {
                scope.push(variable);
            }
        };
        headed.for_each(|column| add(meanings.axes[column]));
        for row in &rows {
            let is_option = |&own: &usize| !variables[own].is_total;
            row.variables_in_formulas()
                .into_iter()
                .filter(is_option)
                .for_each(&mut add);
            for way in &row.ways {
                for (axis, _) in &way.tests {
                    axis.variables().for_each(&mut add);
                }
            }
        }
        Sheet {
            name: origin.name.clone(),
            source: origin.source.clone(),
            scope,
            given,
            rows,
            is_late: false,
            is_sized: false,
        }
    }

    /// Makes tests of the outputs, and of the limits that the sheet's headings put on totals.
    #[inline(never)]
    fn finish(
        &self,
        sheet: &mut Sheet,
        at: usize,
        variables: &[Variable],
    ) -> Result<(), TableError> {
        let Self {
            joined, meanings, ..
        } = self;
        let declaring = joined.parts[at].columns.clone();
        let declaring = declaring.filter(|&own| joined.draft.columns[own].heading.values.is_some());
        let limited = declaring.map(|column| meanings.axes[column]);
        let limited = limited.filter(|&own| variables[own].is_total).collect_vec();
        if sheet.rows.is_empty() && sheet.given.is_empty() && !limited.is_empty() {
            sheet.rows.push(Row {
                number: joined.origins[at].header,
                ways: vec![Way::default()],
                given: Vec::new(),
                worked_out: Vec::new(),
                caption: None,
                hides_later_row: false,
            });
        }
        let mut size = 0_usize;
        for Row { ways, given, .. } in &mut sheet.rows {
            for way in ways.iter_mut() {
                for (output, value) in
                    sheet.given.iter().zip(&*given).filter_map(|(own, amount)| {
                        Some((own, amount.fixed().filter(|_| !own.is_share)?))
                    })
                {
                    let value = ValueSet::between(value.into(), value.into());
                    way.require(Axis::Value(output.variable), &value);
                }
                (limited.iter())
                    .for_each(|&total| way.require(Axis::Value(total), &variables[total].values));
                for (axis, set) in &mut way.tests {
                    if let Axis::Value(variable) = *axis {
                        *set = set.intersection(&variables[variable].values);
                    }
                }
                size = size.saturating_add(way.row_count());
            }
            ways.retain(|way| !way.is_empty());
        }
        match size > limits::MAX_CELLS {
            true => Err(sheet
                .source
                .too_large(limits::MAX_CELLS, "alternatives in its rows")),
            false => Ok(()),
        }
    }

    fn locate(&self, flaw: Flaw) -> TableError {
        let Self {
            joined, meanings, ..
        } = self;
        let is_own = |&column: &usize| meanings.axes[column] == flaw.variable;
        let in_row = flaw.row.and_then(|(sheet, row)| {
            let part = &joined.parts[sheet];
            Some((
                Some(part.rows.start + row),
                part.columns.clone().find(is_own)?,
            ))
        });
        let first = (0..meanings.axes.len()).find(is_own).unwrap_or_default();
        let (row, column) = in_row.unwrap_or((None, first));
        joined.locate(Fault::at(row, column, flaw.cause))
    }
}

/// A sound amount runs out of digits if another of its column has very many decimal places, as the
/// result of a division has. Then that one is to blame.
fn too_many_digits(large: &joined::Named, all: &[joined::Named], column: &str) -> Fault {
    let places = |own: &joined::Named| Decimal::from_units(own.point).places();
    let whole_digits = (large.point / ONE).unsigned_abs().to_string().len();
    let finest = all.iter().rev().max_by_key(|own| places(own));
    let (blamed, cause) = match finest.filter(|own| places(own) > whole_digits.min(6)) {
        Some(finest) => (
            finest,
            format!(
                "has {} decimal places, with which {} needs more than 15 digits, the limit; round it",
                places(finest),
                quoted(column)
            ),
        ),
        None => (
            large,
            format!(
                "has more than 15 digits with the decimal places of {}, which is the limit",
                quoted(column)
            ),
        ),
    };
    Fault {
        kind: TableErrorKind::TooLarge,
        ..Fault::at(
            blamed.row,
            blamed.column,
            format!("{} {cause}", quoted(&blamed.text)),
        )
    }
}
