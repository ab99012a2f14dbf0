//! Gives meaning to the words of several sheets at once, in which columns of one name are one axis.

use smart_table_rules::datum::{Decimal, Symbols};
use smart_table_rules::{Collect, Relation, sort};

use super::columns;
use super::conditions::{Conditions, own_point, point};
use super::words::{Use, Value, Words};
use crate::decision::column::{Column, DENSE};
use crate::decision::draft::{Draft, Fault};
use crate::decision::space::Space;
use crate::notation::{Kind, Syntax, Word};

pub(crate) use super::conditions::Term;
pub(crate) use super::words::Part;

/// A value that a heading or a cell names, as opposed to one that it compares with.
pub(crate) struct Named {
    pub point: i128,
    /// As written there.
    pub text: String,
    /// `None` in the heading.
    pub row: Option<usize>,
    pub column: usize,
}

/// What the cells of a joined draft mean.
pub(crate) struct Meanings {
    pub space: Space,
    /// The axis of each of the draft's columns.
    pub axes: Vec<usize>,
    /// For each axis, the decimal places of its values.
    pub places: Vec<usize>,
    /// For each axis, the first use of each spelling in each of its columns.
    pub named: Vec<Vec<Named>>,
    /// For each row, the alternatives that it accepts, and its points in the columns that it gives.
    pub rows: Vec<(Vec<Term>, Vec<i128>)>,
}

/// A column that `is_given` has one value in each row, and tests nothing.
pub(crate) fn read(draft: &Draft, parts: &[Part], is_given: &[bool]) -> Result<Meanings, Fault> {
    let words = Words::joined(draft, parts)?;
    let mut space = Space::new(columns::all(&words, &mut Vec::new())?.0);
    let (mut axes, mut named) = (vec![0; draft.columns.len()], Vec::new());
    let mut places = Vec::new();
    let mut spellings = vec![Symbols::default(); draft.columns.len()];
    let mut given = vec![Vec::new(); draft.rows.len()];
    for (axis, columns) in words.inputs.iter().enumerate() {
        columns.iter().for_each(|&column| axes[column] = axis);
        let mut own = Vec::new();
        let (uses, column) = (words.uses(columns), &space.columns[axis]);
        places.push(places_of(&words, &uses, column)?);
        for at in uses {
            if at.is_ordered || words.link(at)?.is_some() {
                continue;
            }
            let point = point(&words, at, column)?;
            // What a heading declares of a total is about the sum, and not about its shares.
            let is_share = draft.columns[at.column].heading.is_share && point % column.step == 0;
            match own_point(&words, at, column) {
                // One heading may list a value that another leaves out.
                Err(_) if at.row.is_none() => continue,
                Err(fault) if !is_share => return Err(fault),
                _ => {}
            }
            if let Some(row) = at.row.filter(|_| is_given[at.column]) {
                given[row].push((at.column, point));
            }
            if spellings[at.column].insert(&at.word.text) {
                own.push(Named {
                    point,
                    text: at.word.text.clone(),
                    row: at.row,
                    column: at.column,
                });
            }
        }
        named.push(own);
    }
    let mut conditions = Conditions {
        words: &words,
        space: &mut space,
    };
    let mut rows = Vec::with_capacity(draft.rows.len());
    for part in parts {
        let tested = part.columns.clone().filter(|&column| !is_given[column]);
        let tested = tested.map(|column| (axes[column], column)).collect_vec();
        for row in part.rows.clone() {
            let terms = conditions.of_cells(row, &tested)?;
            sort::by_key(&mut given[row], |&(column, _)| column as u64);
            rows.push((
                terms,
                given[row].iter().map(|&(_, point)| point).collect_vec(),
            ));
        }
    }
    Ok(Meanings {
        space,
        axes,
        places,
        named,
        rows,
    })
}

/// The most decimal places in the words that give a column values. A mere threshold gives none:
/// `fans: 1..=2` has two values, even if some cell says `< 1.5` or `!= length - 0.5`.
fn places_of<'d>(words: &Words<'d>, uses: &[Use<'d>], column: &Column) -> Result<usize, Fault> {
    if column.kind != Kind::Decimal {
        return Ok(0);
    }
    let step = Some(column.step).filter(|&step| step != DENSE);
    let mut places = step.map_or(0, |step| Decimal::from_units(step).places());
    for &at in uses {
        let is_threshold = at.row.is_some_and(|row| {
            at.is_ordered && (column.is_declared || !has_range(&words.cell(row, at.column).syntax))
        });
        if is_threshold {
            continue;
        } else if let Some((_, offset)) = words.link(at)? {
            let cell = at.row.map(|row| &words.cell(row, at.column).syntax);
            if !column.is_declared && cell.is_some_and(|cell| offers(cell, at.word)) {
                places = places.max(Decimal::from_units(offset).places());
            }
        } else if let Some(Value::Number(number)) = words.value(at, Kind::Decimal)? {
            places = places.max(number.places).max(number.value.places());
        }
    }
    Ok(places)
}

/// Whether a word of a cell says what the column can be, and not what it cannot.
fn offers(syntax: &Syntax, word: &Word) -> bool {
    match syntax {
        Syntax::Compare(relation, own) => *relation != Relation::Ne && std::ptr::eq(own, word),
        Syntax::Range(..) => true,
        Syntax::All(parts) | Syntax::AnyOf(parts) => parts.iter().any(|part| offers(part, word)),
        Syntax::Any | Syntax::Not(_) => false,
    }
}

fn has_range(syntax: &Syntax) -> bool {
    match syntax {
        Syntax::Range(..) => true,
        Syntax::All(parts) | Syntax::AnyOf(parts) => parts.iter().any(has_range),
        _ => false,
    }
}
