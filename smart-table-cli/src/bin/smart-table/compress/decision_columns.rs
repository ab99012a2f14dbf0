//! Numbers the values of a decision table's columns, and chooses what their headings declare.

use rustc_hash::FxHashSet;
use smart_table_core::ValueSet;
use smart_table_rules::datum::{ONE, Symbols};
use smart_table_sheets::decision::{Column, HitPolicy, Points, Rule, Table};
use smart_table_sheets::notation::Kind;

use super::input::{Between, Declaration, Input, Scale, Step, place_of};
use super::table::{equal_or_not, unit_in};

/// A column with this many more texts than its cells have characters has ranges of codes.
const MAX_UNWRITTEN_TEXTS: usize = 64;

/// Turns the points of a column into its integers.
pub struct Numbering {
    unit: i128,
    /// For a column of text, the place of each of its symbols among the table's texts.
    places: Option<Vec<i64>>,
}

impl Numbering {
    /// The points in the column's unit, which for texts gives their own positions.
    pub fn integers(&self, points: &Points) -> ValueSet {
        let round_up = |point: i128| -(-point).div_euclid(self.unit);
        let ranges = points.ranges();
        let sets =
            ranges.map(|range| ValueSet::between(round_up(range.start), round_up(range.end) - 1));
        ValueSet::from_spans(sets.filter_map(|set| set.spans().next()))
    }

    pub fn set(&self, points: &Points) -> ValueSet {
        let (own, Some(places)) = (self.integers(points), &self.places) else {
            return self.integers(points);
        };
        let named = ValueSet::between(0, places.len() as i128 - 1);
        let placed =
            |set: ValueSet| ValueSet::from_iter(set.values().map(|at| places[at as usize]));
        match own.contains(places.len() as i64) {
            true => placed(named.difference(&own)).complement(),
            false => placed(named.intersection(&own)),
        }
    }
}

/// Whether a column's cells can be written anew without losing a pattern, a time, a wording or a
/// unit. The outputs count on from the inputs.
fn has_plain_values(table: &Table, at: usize, column: &Column) -> bool {
    let is_bare = |rule: &Rule| {
        let signs = rule.cells[at].replace("and", "").replace("not", "");
        signs
            .chars()
            .all(|own| own.is_ascii_digit() || " .,-+*<>=![]()".contains(own))
    };
    let is_in_heading =
        |unit| unit_in(column.name()) == Some(unit) || table.rules.iter().all(is_bare);
    // Such a column knows how long its codes are only from the ranges in its cells.
    let has_ranges = column
        .respellings()
        .is_some_and(|own| own.digits > 0 && !own.is_postal);
    column.is_plain()
        && !column.goes_by_wording()
        && !has_ranges
        && column.measure().is_none_or(is_in_heading)
}

/// The column at a position among the inputs and then the outputs.
pub fn input_of(table: &Table, at: usize, texts: &mut Symbols) -> (Input, Numbering) {
    let inputs = &table.space.columns;
    let column = inputs
        .get(at)
        .unwrap_or_else(|| &table.outputs[at - inputs.len()]);
    let (domain, step, is_declared) = column.domain();
    let (places, is_dense) = (column.places(), column.kind() == Kind::Decimal && step == 1);
    let (unit, between) = match column.rounds_up() {
        _ if is_dense => (ONE / 10_i128.pow(places as u32) / 2, Between::Kept),
        Some(true) => (step, Between::RoundedUp),
        Some(false) => (step, Between::RoundedDown),
        None => (step, Between::Refused),
    };
    let (scale, kind) = match column.kind() {
        Kind::Integer => (
            Scale::Number {
                unit,
                places,
                between,
            },
            "integer",
        ),
        Kind::Decimal => (
            Scale::Number {
                unit,
                places,
                between,
            },
            "decimal",
        ),
        Kind::Date => (Scale::Date, "date"),
        Kind::Bool => (Scale::Bool, "bool"),
        _ => (Scale::Text, "text"),
    };
    let names = column.symbols().names.iter();
    let numbering = Numbering {
        unit,
        places: (scale == Scale::Text).then(|| names.map(|name| place_of(name, texts)).collect()),
    };
    let is_verbatim = !has_plain_values(table, at, column);
    let values = numbering.set(domain);
    let has_values = is_declared && column.is_plain();
    // A stated kind would stop fractions from being rounded, words from being read as tests, and
    // `Saturday` from being taken for `Sat`.
    let may_state_kind =
        !is_verbatim && column.rounds_up().is_none() && column.respellings().is_none();
    let input = Input {
        name: column.name().into(),
        scale,
        declaration: Declaration {
            kind: (may_state_kind && (!has_values || kind == "decimal")).then_some(kind),
            has_values,
            step: match scale {
                Scale::Number { .. } if !is_dense && (step != ONE || kind == "decimal") => {
                    Step::Unit
                }
                _ => Step::Unstated,
            },
        },
        texts: Vec::from_iter(
            numbering
                .places
                .iter()
                .flatten()
                .copied()
                .filter(|&own| values.contains(own)),
        ),
        values,
        is_verbatim,
    };
    (input, numbering)
}

pub fn inputs_of(table: &Table, texts: &mut Symbols) -> (Vec<Input>, Vec<Numbering>) {
    let columns = 0..table.space.columns.len();
    let (mut inputs, numberings): (Vec<_>, Vec<_>) =
        columns.map(|at| input_of(table, at, texts)).unzip();
    for (column, input) in inputs.iter_mut().enumerate() {
        if input.scale == Scale::Text && has_ranges_of_codes(table, column) {
            keep_verbatim(input);
        }
    }
    while let Some(ends) = inexact_link(table, &inputs, &numberings) {
        ends.into_iter()
            .for_each(|end| keep_verbatim(&mut inputs[end]));
    }
    // A default answers a case that no row matches, and so does a count.
    if table.defaults.is_none() && table.policy != HitPolicy::Count {
        for (column, input) in inputs.iter_mut().enumerate() {
            declare_values_in_use(input, table, column, &numberings[column]);
        }
    }
    (inputs, numberings)
}

fn keep_verbatim(input: &mut Input) {
    input.is_verbatim = true;
    input.declaration.kind.take_if(|kind| *kind == "text");
}

/// A heading that lists its values has them all written out already.
fn has_ranges_of_codes(table: &Table, column: usize) -> bool {
    let own = &table.space.columns[column];
    let (.., is_declared) = own.domain();
    let written = table.rules.iter().map(|rule| rule.cells[column].as_str());
    let characters: usize = FxHashSet::from_iter(written)
        .iter()
        .map(|cell| cell.len())
        .sum();
    !is_declared && own.symbols().names.len() > characters + MAX_UNWRITTEN_TEXTS
}

/// Two inputs, not both verbatim yet, with a link that their integers cannot state.
fn inexact_link(table: &Table, inputs: &[Input], numberings: &[Numbering]) -> Option<[usize; 2]> {
    let is_inexact = |&(axis, &[own, other]): &(usize, &[usize; 2])| {
        let (first, second) = (&inputs[own], &inputs[other]);
        let goes_by_order = || {
            let tests = table.ways.iter().map(|way| &way.block[axis]);
            let mut tests = tests.filter(|&points| *points != table.space.whole[axis]);
            tests.any(|points| equal_or_not(&numberings[own].integers(points)).is_none())
        };
        !(first.is_verbatim && second.is_verbatim)
            && (first.is_verbatim
                || second.is_verbatim
                || first.scale != second.scale
                || first.between() != Between::Refused
                || matches!(first.scale, Scale::Text | Scale::Bool) && goes_by_order())
    };
    let mut links = (inputs.len()..).zip(&table.space.links);
    links.find(is_inexact).map(|(_, &ends)| ends)
}

/// Where every row accepts only values that it names, no other has an answer. The heading then
/// declares those, so that a cell with all of them can be a star.
fn declare_values_in_use(input: &mut Input, table: &Table, column: usize, numbering: &Numbering) {
    let is_rounded = matches!(input.between(), Between::RoundedUp | Between::RoundedDown);
    if input.is_verbatim || is_rounded || input.declaration.has_values || input.scale == Scale::Bool
    {
        return;
    }
    let sets = Vec::from_iter(
        table
            .ways
            .iter()
            .map(|way| numbering.set(&way.block[column])),
    );
    let in_use = ValueSet::union_of(&sets);
    if !in_use.is_empty() && in_use.min() > input.values.min() && in_use.max() < input.values.max()
    {
        input.texts.retain(|&text| in_use.contains(text));
        input.values = in_use;
        input.declaration.has_values = true;
        input.declaration.kind.take_if(|kind| *kind != "decimal");
    }
}
