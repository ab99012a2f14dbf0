//! Gives the words of a draft their meaning.
//!
//! `rephrase` restates the tests that a sheet has in words. Then `words` reads one word, `kinds`
//! finds what each column holds, `columns` which values it has, `conditions` what a cell accepts,
//! and `outputs` what a row gives. `joined` does the latter for the sheets of a catalogue.

mod columns;
mod conditions;
pub(crate) mod joined;
mod kinds;
mod outputs;
pub(crate) mod rephrase;
mod steps;
mod words;

use std::sync::Arc;

use smart_table_rules::Collect;

use super::column::Column;
use super::draft::{Dialect, Draft, Fault};
use super::points::{EMPTY, Points};
use super::space::Space;
use super::table::{Rule, Table, Way};
use crate::notation::Form;
use crate::sheet::{TableErrorKind, limits};
use conditions::Conditions;
use words::Words;

/// A table may have this many sets, which is its ways times its axes, and as many ranges in them.
/// That bounds its memory.
const MAX_SETS: usize = 2 * limits::MAX_CELLS;

/// The inputs of a draft, without the work of reading its rows.
pub(crate) fn inputs(draft: &Draft) -> Result<Vec<Column>, Fault> {
    columns::inputs(&Words::new(draft)?)
}

/// The table that a draft describes. A sheet's draft must have been rephrased.
pub fn build(draft: &Draft) -> Result<Table, Fault> {
    let too_large = |cause: String| Fault {
        kind: TableErrorKind::TooLarge,
        ..Fault::of_table(cause)
    };
    let (rows, width) = (draft.rows.len(), draft.columns.len());
    if rows > limits::MAX_ROWS || width > limits::MAX_COLUMNS || rows * width > limits::MAX_CELLS {
        let limits = format!(
            "{} rows, {} columns and {} cells",
            limits::MAX_ROWS,
            limits::MAX_COLUMNS,
            limits::MAX_CELLS
        );
        return Err(too_large(format!(
            "there are {rows} rows of {width} columns, and the limits are {limits}"
        )));
    }
    let (words, mut notes) = (Words::new(draft)?, draft.notes.clone());
    let (inputs, outputs) = columns::all(&words, &mut notes)?;
    let mut space = Space::new(inputs);
    let mut conditions = Conditions {
        words: &words,
        space: &mut space,
    };
    let terms = (0..rows)
        .map(|row| conditions.of_row(row))
        .try_collect_vec()?;
    let mut sets = 0;
    for term in terms.iter().flatten() {
        sets += space.whole.len();
        term.iter()
            .for_each(|(_, set)| sets += set.edges().len() / 2);
    }
    if sets > 2 * MAX_SETS {
        return Err(too_large(format!(
            "the cells have more than {MAX_SETS} values and links, which is the limit"
        )));
    }
    let given = outputs::read(&words, &outputs)?;
    let mut ways = Vec::new();
    for &row in &given.preference {
        for term in &terms[row] {
            let mut block = space.whole.clone();
            term.iter()
                .for_each(|(axis, set)| block[*axis] = block[*axis].and(set));
            let tests = term.iter().filter(|(axis, set)| {
                draft.dialect == Dialect::Dmn && *axis < space.columns.len() && !set.contains(EMPTY)
            });
            let refuses_null = tests.map(|&(axis, _)| axis).collect_vec();
            ways.extend((!block.iter().any(Points::is_empty)).then_some(Way {
                row,
                block,
                refuses_null,
            }));
        }
    }
    let rules = draft.rows.iter().zip(given.rows).map(|(row, outputs)| {
        let joined = |columns: &Vec<usize>| {
            let texts = columns.iter().map(|&column| &*row.cells[column].text);
            texts
                .filter(|text| columns.len() == 1 || !matches!(*text, "" | "-" | "*"))
                .join(" and ")
        };
        let cells = words
            .inputs
            .iter()
            .chain(&words.outputs)
            .map(joined)
            .collect_vec();
        let formula = |column: usize| row.cells[column].syntax.as_formula();
        let guard = |&column: &usize| Some((column, formula(column)?.into()));
        Rule {
            computed: (0..outputs.len())
                .filter(|&at| formula(words.outputs[at][0]).is_some())
                .collect_vec(),
            guards: words
                .inputs
                .iter()
                .flatten()
                .filter_map(guard)
                .collect_vec(),
            line: row.line,
            cells,
            outputs,
        }
    });
    let is_formula = |&at: &usize| {
        draft.columns[words.outputs[at][0]]
            .heading
            .default
            .as_ref()
            .is_some_and(|word| word.form == Form::Formula)
    };
    let computed_defaults = (0..outputs.len()).filter(is_formula).collect_vec();
    Ok(Table {
        name: draft.name.clone(),
        source: draft.source.clone(),
        policy: draft.policy.unwrap_or_default(),
        allows_gaps: draft.allows_gaps,
        space: Arc::new(space),
        rules: rules.collect_vec(),
        outputs,
        defaults: given.defaults,
        computed_defaults,
        ways,
        notes,
    })
}
