//! Makes one draft of all the sheets, so that the columns of one name are typed together.

use std::path::Path;

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation, sort};

use super::header::columns_by_name;
use super::phrases::{self, has_row_for_each};
use crate::decision::build::joined::Part;
use crate::decision::{Dialect, Draft, DraftCell, DraftRow, Fault, HitPolicy, place_in_sheet};
use crate::notation::{Kind, Syntax, folded_name, units};
use crate::sheet::{Source, TableError, TableErrorKind, limits};

/// What is left of a sheet's own draft.
pub(super) struct Origin {
    pub name: String,
    pub source: Source,
    /// As a spreadsheet numbers it.
    pub header: usize,
    /// The rows from this one on, counted in the sheet from 0, hold only where no row above does.
    pub first_fallback: usize,
    /// Whether it lists parts, and does not only state rules.
    pub lists_parts: bool,
}

pub(super) struct Joined {
    /// All its columns count as inputs.
    pub draft: Draft,
    pub parts: Vec<Part>,
    pub origins: Vec<Origin>,
    /// For each column, whether it was a share or an output.
    pub is_given: Vec<bool>,
}

impl Joined {
    pub fn new(drafts: Vec<Draft>, path: &Path) -> Result<Self, TableError> {
        let columns = drafts.iter().map(|draft| draft.columns.len());
        let cells = drafts.iter().map(|own| own.columns.len() * own.rows.len());
        if columns.sum::<usize>() > limits::MAX_CATALOGUE_COLUMNS {
            let what = "columns in all the sheets";
            return Err(Source::new(path).too_large(limits::MAX_CATALOGUE_COLUMNS, what));
        } else if cells.sum::<usize>() > limits::MAX_CELLS {
            return Err(Source::new(path).too_large(limits::MAX_CELLS, "cells in all the sheets"));
        }
        // Values take their order and their spelling from the first sheet that names them.
        // So a list of parts goes before a sheet of surcharges on them, and that before a rule.
        let ranked = drafts.into_iter().map(|draft| {
            let (is_rule, is_surcharge) = (!lists_parts(&draft), !has_row_for_each(&draft));
            (sort::pair(is_rule.into(), is_surcharge.into()), draft)
        });
        let mut drafts = ranked.collect_vec();
        sort::by_key(&mut drafts, |&(rank, _)| rank);
        let mut joined = Self {
            draft: Draft {
                name: String::new(),
                source: Source::new(path),
                dialect: Dialect::Sheet,
                policy: None,
                allows_gaps: true,
                columns: Vec::new(),
                header: 0,
                rows: Vec::new(),
                notes: Vec::new(),
            },
            parts: Vec::new(),
            origins: Vec::new(),
            is_given: Vec::new(),
        };
        let mut drafts = drafts.into_iter().map(|(_, draft)| draft).collect_vec();
        share_units(&mut drafts);
        phrases::read(&mut drafts)?;
        for mut draft in drafts {
            let first_fallback = prepare(&mut draft).map_err(|fault| draft.locate(&fault))?;
            joined.add(draft, first_fallback);
        }
        Ok(joined)
    }

    fn add(&mut self, own: Draft, first_fallback: usize) {
        let lists_parts = lists_parts(&own);
        let (rows, columns) = (self.draft.rows.len(), self.draft.columns.len());
        self.parts.push(Part {
            rows: rows..rows + own.rows.len(),
            columns: columns..columns + own.columns.len(),
        });
        self.draft.rows.extend(own.rows);
        for mut column in own.columns {
            (self.is_given).push(std::mem::take(&mut column.heading.is_output));
            self.draft.columns.push(column);
        }
        self.origins.push(Origin {
            name: own.name,
            source: own.source,
            header: own.header,
            first_fallback,
            lists_parts,
        });
    }

    /// The sheet that has a column.
    pub fn sheet_of(&self, column: usize) -> usize {
        (self.parts).partition_point(|part| part.columns.end <= column)
    }

    /// The number of a row as a spreadsheet shows it, or that of the column's header.
    pub fn row_number(&self, row: Option<usize>, column: usize) -> usize {
        let header = self.origins[self.sheet_of(column)].header;
        row.map_or(header, |row| self.draft.rows[row].sheet_row)
    }

    /// The fault with its file, its worksheet and its cell.
    pub fn locate(&self, fault: Fault) -> TableError {
        let Some(column) = fault.column else {
            return self.draft.locate(&fault);
        };
        let source = &self.origins[self.sheet_of(column)].source;
        (source.error(fault.kind, fault.cause)).at(self.place(fault.row, column))
    }

    /// The address of a cell, or of the column's heading.
    pub fn place(&self, row: Option<usize>, column: usize) -> String {
        let rows = [None, row].map(|own| self.row_number(own, column));
        let grid = row.and_then(|row| self.draft.rows[row].grid_columns);
        place_in_sheet(rows, self.draft.columns[column].position, grid)
    }
}

/// Makes `width` the same column as another sheet's `width (mm)`, unless some sheet has both.
fn share_units(drafts: &mut [Draft]) {
    let columns = columns_by_name(drafts);
    let names = columns
        .iter()
        .map(|places| {
            drafts[places[0][0]].columns[places[0][1]]
                .heading
                .name
                .clone()
        })
        .collect_vec();
    // For each name without its unit, the column that has it, unless several have.
    let (mut bare, mut measures) = (Symbols::default(), Vec::new());
    for (at, name) in names.iter().enumerate() {
        match units::without_unit(name).map(|name| bare.add(&folded_name(name))) {
            Some(known) if known < measures.len() => measures[known] = None,
            Some(_) => measures.push(Some(at)),
            None => {}
        }
    }
    for (places, name) in columns.iter().zip(&names) {
        let found = bare.find(&folded_name(name)).and_then(|at| measures[at]);
        let are_apart = |&other: &usize| {
            columns[other]
                .iter()
                .all(|a| places.iter().all(|b| a[0] != b[0]))
        };
        if let Some(measure) = found.filter(are_apart) {
            for &[sheet, column] in places {
                drafts[sheet].columns[column]
                    .heading
                    .name
                    .clone_from(&names[measure]);
            }
        }
    }
}

fn lists_parts(draft: &Draft) -> bool {
    draft.columns.iter().any(|column| column.heading.is_share) || has_row_for_each(draft)
}

/// Refuses what a catalogue cannot use, and writes the outputs' defaults as a last row. It returns
/// the first row that yields to those above it.
fn prepare(draft: &mut Draft) -> Result<usize, Fault> {
    let mut given = Symbols::default();
    for (at, column) in draft.columns.iter_mut().enumerate() {
        let heading = &mut column.heading;
        let name = quoted(&heading.name);
        let is_number = (heading.kind).is_none_or(|kind| kind.matches(Kind::Decimal));
        if heading.is_share && (heading.values.is_some() || !is_number) {
            let cause = format!(
                "a share is a number and declares no values; to limit the total, test {name} in \
                 a column of its own"
            );
            return Err(Fault::at(None, at, cause));
        } else if heading.is_output && !given.insert(&folded_name(&heading.name)) {
            let cause =
                format!("two columns of this sheet give {name}; add them up, or rename one");
            return Err(Fault::at(None, at, cause));
        } else if heading.is_share {
            heading.kind.get_or_insert(Kind::Decimal);
        }
        let is_missing = |row: &DraftRow| heading.is_output && row.cells[at].syntax == Syntax::Any;
        if let Some(row) = draft.rows.iter().position(is_missing) {
            let cause = format!(
                "in a catalogue the output {name} needs a value; write one, such as `none`"
            );
            return Err(Fault::at(Some(row), at, cause));
        }
    }
    let first_fallback = match draft.policy.unwrap_or_default() {
        HitPolicy::Unique | HitPolicy::Any => draft.rows.len(),
        HitPolicy::First => 0,
        other => {
            let cause = format!(
                "a catalogue cannot use the hit policy `{other}`; use `unique`, `any` or `first`"
            );
            return Err(Fault {
                kind: TableErrorKind::Unsupported,
                ..Fault::of_table(cause)
            });
        }
    };
    add_defaults(draft)?;
    Ok(first_fallback)
}

fn add_defaults(draft: &mut Draft) -> Result<(), Fault> {
    if (draft.columns.iter()).all(|column| column.heading.default.is_none()) {
        return Ok(());
    }
    let mut cells = Vec::new();
    for (at, column) in draft.columns.iter_mut().enumerate() {
        let (text, syntax) = match column.heading.default.take() {
            Some(word) => (word.text.clone(), Syntax::Compare(Relation::Eq, word)),
            None if column.heading.is_output => {
                let cause = "this column has no default, and another has; write a last row for \
                             all other cases, and `hit: first` above the header";
                return Err(Fault::at(None, at, cause.into()));
            }
            None => (String::new(), Syntax::Any),
        };
        cells.push(DraftCell {
            text,
            syntax,
            is_plain: false,
        });
    }
    draft.rows.push(DraftRow {
        line: draft.header,
        sheet_row: draft.header,
        grid_columns: None,
        cells,
    });
    Ok(())
}
