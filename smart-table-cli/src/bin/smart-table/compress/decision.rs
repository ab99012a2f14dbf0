//! A table as `decide` reads it: an input may take values that no cell names, and the order of the
//! rows may count.

use std::path::Path;

use smart_table_core::decide::{Datum, Verdict};
use smart_table_core::{Entry, ValueSet};
use smart_table_rules::datum::Symbols;
use smart_table_sheets::catalogue::{Axis, Way, is_catalogue};
use smart_table_sheets::chain::{Chain, Declared};
use smart_table_sheets::decision::{self, Change, HitPolicy, Report, Rule, Scope, check, diff};
use smart_table_sheets::notation::{Heading, Kind};
use smart_table_sheets::sheet::{self, TableError, TableErrorKind};

use super::cells::Speller;
use super::decision_columns::{Numbering, input_of, inputs_of};
use super::groups::Groups;
use super::input::{Declaration, Scale};
use super::table::{Table, counts_each_match, equal_or_not, with_open_ends};
use super::words;

/// The overlaps that are listed to see how far each row may move.
const MAX_OVERLAPS: usize = 200_000;
/// Comparing a long export with its few rows takes more than `diff` allows by itself.
const COMPARING_WORK: u64 = 30 * Scope::DEFAULT_WORK;

/// The decision tables at a path. `None` if it has none, or has shares of a total.
pub fn open(path: &Path, name: Option<&str>) -> Result<Option<Chain>, TableError> {
    let read = |name| Chain::read(sheet::Input::Disk(path), name, &Declared::default());
    let has_tables =
        |chain: &Chain| chain.found.iter().any(|own| own.is_table) && !is_catalogue(path);
    let chain = match read(name) {
        Err(error)
            if error.kind() == TableErrorKind::NoTable
                && !read(None).is_ok_and(|all| has_tables(&all)) =>
        {
            return Ok(None);
        }
        chain => chain?,
    };
    let is_share = |column: &decision::Column| Heading::after_sum(column.name()).is_some();
    let is_decided = match chain.only_table() {
        Ok(step) => !chain.steps[step].table.space.columns.iter().any(is_share),
        Err(_) => has_tables(&chain),
    };
    Ok(is_decided.then_some(chain))
}

pub fn read(original: &decision::Table) -> Result<Table, TableError> {
    let refusal = |cause: String| original.source.error(TableErrorKind::Unsupported, cause);
    if let Some(row) = original
        .rules
        .iter()
        .position(|rule| !rule.guards.is_empty())
    {
        let row = original.name_rows(&[row + 1], true);
        return Err(refusal(format!(
            "{row} has a test that computes or uses `contains`, and those cannot be compared exactly"
        )));
    }
    let overlaps = overlaps(original, MAX_OVERLAPS);
    if let Some(overlap) = overlaps
        .overlaps
        .iter()
        .find(|overlap| overlap.is_forbidden)
    {
        let (rows, region) = (original.name_rows(&overlap.rows, true), &overlap.region);
        return Err(refusal(format!(
            "{rows} both match {region}, which the hit policy forbids; mend that first"
        )));
    }
    let mut texts = Symbols::new(false);
    let (inputs, numberings) = inputs_of(original, &mut texts);
    let mut table = Table {
        source: original.source.clone(),
        rows_in_file: original.rules.len(),
        // The rows are written in the order of their rank, so the outputs need not be ranked again.
        policy: match original.policy {
            HitPolicy::Unique => HitPolicy::Any,
            HitPolicy::Priority => HitPolicy::First,
            HitPolicy::OutputOrder => HitPolicy::RuleOrder,
            policy => policy,
        },
        allows_gaps: original.allows_gaps,
        inputs,
        outputs: Vec::from_iter((0..original.outputs.len()).map(|at| output_heading(original, at))),
        texts,
        groups: Vec::new(),
    };
    table.groups = grouped(original, &table, &numberings, &overlaps).finish();
    Ok(table)
}

/// The sheet for fewer rows, if it decides every case as the original does. A case that no row
/// matched may now be refused, since the headings declare their values.
pub fn proved_sheet(
    chain: &Chain,
    original: &decision::Table,
    fewer: &mut Table,
) -> Option<String> {
    let reread = |table: &Table| {
        let (text, others) = (super::sheet::write(table), stand_ins(chain, original));
        let files = [("sheet.csv".into(), text.clone())]
            .into_iter()
            .chain(others);
        let read =
            |input: sheet::Input<'_>| Chain::read(input, Some("sheet"), &Declared::default());
        let mut chain = sheet::Input::with_files(files, read).ok()?;
        Some((
            chain.steps.swap_remove(chain.only_table().ok()?).table,
            text,
        ))
    };
    let (draft, _) = reread(fewer)?;
    if original.policy == HitPolicy::Unique {
        let found = overlaps(&draft, 1);
        if found.is_finished && found.overlap_count == 0 {
            fewer.policy = HitPolicy::Unique;
        }
    }
    // Only under `: text` does a column of days or postcodes take no other spellings of them.
    for (at, input) in fewer.inputs.iter_mut().enumerate() {
        if respellings(original).nth(at) == Some(None) && respellings(&draft).nth(at) != Some(None)
        {
            input.declaration.kind = Some("text");
        }
    }
    let (again, text) = reread(fewer)?;
    let found = diff(original, &again, COMPARING_WORK);
    let is_harmless = |change: &Change| {
        change.new == Verdict::Refused
            && matches!(&change.old, Verdict::Answer { results, .. } if results.is_empty())
    };
    let is_complete = found.is_finished && !found.has_more_changes && found.remarks.is_empty();
    let reads_alike = respellings(original).eq(respellings(&again));
    (is_complete && reads_alike && found.changes.iter().all(is_harmless)).then_some(text)
}

/// For each input, which other spellings of its texts it takes. `diff` does not compare those.
fn respellings(table: &decision::Table) -> impl Iterator<Item = Option<(bool, bool, usize)>> {
    let columns = table.space.columns.iter();
    columns.map(|column| {
        column
            .respellings()
            .map(|own| (own.has_districts, own.is_postal, own.digits))
    })
}

/// A file with one row for each output of the chain's other tables. A cell is a formula only if the
/// names in it are known, so a table that computes is read beside these.
fn stand_ins(chain: &Chain, original: &decision::Table) -> Vec<(String, String)> {
    let computes = original.rules.iter().any(|rule| !rule.computed.is_empty())
        || !original.computed_defaults.is_empty();
    let others = chain
        .steps
        .iter()
        .filter(|step| computes && !std::ptr::eq(&step.table, original));
    let file = |(at, column): (usize, &decision::Column)| {
        let value = match column.kind() {
            Kind::Integer => "1",
            Kind::Decimal => "0.5",
            Kind::Date => "2000-01-01",
            Kind::Bool => "true",
            _ => "word",
        };
        let name = words::name(column.name()).replace('"', "\"\"");
        (
            format!("{at}.csv"),
            format!("unused {at},\"out {name}\"\n*,{value}\n"),
        )
    };
    others
        .flat_map(|step| &step.table.outputs)
        .enumerate()
        .map(file)
        .collect()
}

fn overlaps(table: &decision::Table, most: usize) -> Report {
    let scope = Scope {
        gaps: None,
        overlaps: Some((table.space.whole.clone(), most)),
        dead_rows: false,
        max_work: Scope::DEFAULT_WORK,
    };
    check(table, &scope)
}

fn grouped(
    original: &decision::Table,
    table: &Table,
    numberings: &[Numbering],
    overlaps: &Report,
) -> Groups {
    let counts_each = counts_each_match(original.policy);
    let has_order = counts_each || original.policy.is_ranked();
    let are_rivals_known =
        overlaps.is_finished && overlaps.overlaps.len() == overlaps.overlap_count;
    let mut rivals = vec![Vec::new(); original.rules.len()];
    for [first, second] in overlaps
        .overlaps
        .iter()
        .map(|overlap| overlap.rows.map(|row| row - 1))
    {
        if counts_each || original.rules[first].outputs != original.rules[second].outputs {
            rivals[first].push(second);
            rivals[second].push(first);
        }
    }
    let outputs = (table.inputs.len()..).take(original.outputs.len());
    let is_verbatim = Vec::from_iter(outputs.map(|at| {
        input_of(original, at, &mut Symbols::new(false))
            .0
            .is_verbatim
    }));
    let (mut groups, mut places) = (Groups::default(), vec![None; original.rules.len()]);
    for ways in original
        .ways
        .chunk_by(|first, second| first.row == second.row)
    {
        let (row, rule) = (ways[0].row, &original.rules[ways[0].row]);
        let earliest = match (has_order, are_rivals_known) {
            (false, _) => 0,
            (true, true) => rivals[row]
                .iter()
                .filter_map(|&rival| places[rival])
                .max()
                .map_or(0, |last| last + 1),
            (true, false) => groups.count().saturating_sub(usize::from(!counts_each)),
        };
        let kept = table
            .inputs
            .iter()
            .zip(&rule.cells)
            .filter(|(input, _)| input.is_verbatim);
        let kept = kept.map(|(_, cell)| {
            if cell.is_empty() {
                "*".into()
            } else {
                cell.clone()
            }
        });
        let outputs =
            (0..original.outputs.len()).map(|at| output_cell(original, rule, at, is_verbatim[at]));
        let rows = ways
            .iter()
            .flat_map(|way| entries(original, table, numberings, &way.block));
        places[row] = Some(groups.add(kept.chain(outputs).collect(), rows.collect(), earliest));
    }
    groups
}

/// Rows that between them have the cases of a block, apart from its verbatim inputs.
fn entries(
    original: &decision::Table,
    table: &Table,
    numberings: &[Numbering],
    block: &decision::Block,
) -> Vec<Vec<Entry>> {
    let (space, mut way) = (&original.space, Way::default());
    for (axis, points) in block
        .iter()
        .enumerate()
        .filter(|&(axis, points)| *points != space.whole[axis])
    {
        let link = axis
            .checked_sub(space.columns.len())
            .map(|link| space.links[link]);
        let [own, other] = link.unwrap_or([axis; 2]);
        if table.inputs[own].is_verbatim {
            continue;
        } else if link.is_none() {
            way.require(Axis::Value(own), &numberings[own].set(points));
            continue;
        }
        let differences = numberings[own].integers(points);
        let differences: ValueSet = match table.inputs[own].scale {
            Scale::Text | Scale::Bool => equal_or_not(&differences).unwrap_or(differences),
            _ => {
                let [own, other] =
                    [own, other].map(|end| numberings[end].integers(&space.whole[end]));
                with_open_ends(&differences, &own, &other)
            }
        };
        way.require(Axis::Difference(own, other), &differences);
    }
    way.entries(|column| column)
}

fn output_heading(original: &decision::Table, at: usize) -> String {
    let mut texts = Symbols::new(false);
    let (mut input, _) = input_of(original, original.space.columns.len() + at, &mut texts);
    let is_computed = original
        .rules
        .iter()
        .any(|rule| rule.computed.contains(&at));
    // The kind of a formula's values, and that of numbers with a unit, show in the cells.
    if is_computed || input.is_verbatim {
        input.declaration = Declaration {
            kind: None,
            ..input.declaration
        };
    }
    let heading = format!("out {}", Speller::new(&[], &texts).heading(&input));
    match original
        .defaults
        .as_ref()
        .and_then(|defaults| defaults[at].as_ref())
    {
        Some(formula) if original.computed_defaults.contains(&at) => {
            format!("{heading} default {}", formula_cell(&formula.to_string()))
        }
        Some(value) => format!("{heading} default {}", value_cell(original, at, value)),
        None => heading,
    }
}

fn output_cell(original: &decision::Table, rule: &Rule, at: usize, is_verbatim: bool) -> String {
    let written = &rule.cells[original.space.columns.len() + at];
    match &rule.outputs[at] {
        None => "-".into(),
        Some(_) if rule.computed.contains(&at) => formula_cell(written),
        Some(_) if is_verbatim => written.clone(),
        Some(value) => value_cell(original, at, value),
    }
}

fn value_cell(original: &decision::Table, at: usize, value: &Datum<'_>) -> String {
    match value {
        Datum::Text(text) => words::text(
            text,
            original.space.columns.iter().map(|column| column.name()),
        ),
        _ => original.outputs[at].spell(value),
    }
}

/// In brackets where a spreadsheet would take it for one of its own.
fn formula_cell(formula: &str) -> String {
    match formula.starts_with(['=', '+', '-']) {
        true => format!("({})", formula.trim_start_matches('=').trim()),
        false => formula.into(),
    }
}
