//! A table from any kind of file, as groups of rows on integers.

use smart_table_core::ValueSet;
use smart_table_core::compress::{
    Column, DEFAULT_WORK, Linking, Overlaps, are_equivalent, fewer_rows,
};
use smart_table_rules::datum::Symbols;
use smart_table_rules::{Rows, Span};
use smart_table_sheets::decision::HitPolicy;
use smart_table_sheets::sheet::Source;

use super::input::{Between, Input, Scale};
use super::words::is_plain_name;

pub struct Table {
    pub source: Source,
    pub rows_in_file: usize,
    pub policy: HitPolicy,
    pub allows_gaps: bool,
    pub inputs: Vec<Input>,
    /// The headings of the outputs and the shares, as a sheet has them.
    pub outputs: Vec<String>,
    /// The texts of all the inputs are numbered together, so that two inputs can be equal.
    pub texts: Symbols,
    pub groups: Vec<Group>,
}

/// Rows that give the same, and so may be joined.
pub struct Group {
    /// The cells of the verbatim inputs and then of the outputs, as a sheet has them.
    pub cells: Vec<String>,
    pub rows: Rows,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewLinks {
    Wanted,
    Unwanted,
}

impl Table {
    pub fn row_count(&self) -> usize {
        self.groups.iter().map(|group| group.rows.len()).sum()
    }

    pub fn has_cycle(&self) -> bool {
        (self.groups.iter()).any(|group| group.rows.first_cycle().is_some())
    }

    /// Each group gets a part of the work, by its rows.
    pub fn compressed(&self, new_links: NewLinks) -> Self {
        let columns = self.columns(new_links);
        let work_per_row = DEFAULT_WORK / self.row_count().max(1) as u64;
        let overlaps = match counts_each_match(self.policy) {
            true => Overlaps::Forbidden,
            false => Overlaps::Allowed,
        };
        let fewer = |Group { cells, rows }: &Group| Group {
            cells: cells.clone(),
            rows: fewer_rows(&columns, rows, overlaps, work_per_row * rows.len() as u64),
        };
        Self {
            source: self.source.clone(),
            inputs: self.inputs.clone(),
            outputs: self.outputs.clone(),
            texts: self.texts.clone(),
            groups: self.groups.iter().map(fewer).collect(),
            ..*self
        }
    }

    /// Whether it is proved that the other has the same inputs, and the same tuples in each group.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        let is_same_input = |(own, other): (&Input, &Input)| {
            (&own.name, own.scale, &own.values) == (&other.name, other.scale, &other.values)
        };
        let columns = self.columns(NewLinks::Unwanted);
        let is_same_group = |(own, other): (&Group, &Group)| {
            own.cells == other.cells
                && are_equivalent(&columns, &own.rows, &other.rows, DEFAULT_WORK)
        };
        let sizes = |table: &Self| (table.inputs.len(), table.groups.len());
        sizes(self) == sizes(other)
            && self.outputs == other.outputs
            && self.inputs.iter().zip(&other.inputs).all(is_same_input)
            && self.groups.iter().zip(&other.groups).all(is_same_group)
    }

    fn columns(&self, new_links: NewLinks) -> Vec<Column> {
        let column = |input: &Input| Column {
            values: input.values.clone(),
            linking: match new_links {
                NewLinks::Wanted => self.linking(input),
                NewLinks::Unwanted => Linking::Never,
            },
        };
        self.inputs.iter().map(column).collect()
    }

    /// Numbers are compared only in one scale and one unit, and texts only if they share a value.
    fn linking(&self, input: &Input) -> Linking {
        let is_named_value = |span: Span| span.low == span.high && span.low % 2 == 0;
        let is_exact = match input.between() {
            Between::Refused => true,
            Between::Kept => input.values.spans().all(is_named_value),
            Between::RoundedUp | Between::RoundedDown => false,
        };
        let is_kin = |other: &Input| {
            other.scale == input.scale
                && unit_in(&other.name) == unit_in(&input.name)
                && (input.scale != Scale::Text || share_a_text(input, other))
        };
        match self.inputs.iter().position(is_kin) {
            _ if input.is_verbatim || !is_exact || !is_plain_name(&input.name) => Linking::Never,
            Some(first) if matches!(input.scale, Scale::Text | Scale::Bool) => {
                Linking::Names(first)
            }
            Some(first) => Linking::Numbers(first),
            None => Linking::Never,
        }
    }
}

/// Whether a case that two rows match gets another answer than if only one did, with the same outputs.
pub fn counts_each_match(policy: HitPolicy) -> bool {
    policy.lists() || matches!(policy, HitPolicy::Sum | HitPolicy::Count)
}

/// What a name such as `width (mm)` has in brackets.
pub fn unit_in(name: &str) -> Option<&str> {
    Some(name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1)
}

fn share_a_text(first: &Input, second: &Input) -> bool {
    let own = ValueSet::from_iter(first.texts.iter().copied());
    second.texts.iter().any(|&text| own.contains(text))
}

/// The differences that a link accepts, where an end that the values cannot pass is left open. So a
/// link is written as it was meant, and reads the same whatever its columns declare.
pub fn with_open_ends(differences: &ValueSet, own: &ValueSet, other: &ValueSet) -> ValueSet {
    let ends = |set: &ValueSet| [set.min(), set.max()].map(|end| i128::from(end.unwrap_or(0)));
    let ([own_least, own_most], [other_least, other_most]) = (ends(own), ends(other));
    let opened = |span: Span| match span.low == span.high {
        true => span,
        false => Span::new(
            if i128::from(span.low) <= own_least - other_most {
                i64::MIN
            } else {
                span.low
            },
            if i128::from(span.high) >= own_most - other_least {
                i64::MAX
            } else {
                span.high
            },
        ),
    };
    ValueSet::from_spans(differences.spans().map(opened))
}

/// What a link between texts says, unless it goes by their order.
pub fn equal_or_not(differences: &ValueSet) -> Option<ValueSet> {
    let zero = ValueSet::from_iter([0]);
    match (
        differences.contains(-1),
        differences.contains(0),
        differences.contains(1),
    ) {
        (false, true, false) if *differences == zero => Some(zero),
        (true, false, true) if differences.as_spans().len() == 2 => Some(zero.complement()),
        _ => None,
    }
}
