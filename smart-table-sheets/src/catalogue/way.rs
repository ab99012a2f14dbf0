//! One way in which a row can hold: a set of values for each of some axes.

use smart_table_rules::{Collect, Entry, Relation, Span, ValueSet};

/// What a test is about. Variables are known by their positions in the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Axis {
    /// A variable's value.
    Value(usize),
    /// The first variable less the second, which is how a link tests them.
    Difference(usize, usize),
}

impl Axis {
    /// Its one or two variables.
    pub fn variables(self) -> impl Iterator<Item = usize> {
        let (both, count) = match self {
            Self::Value(only) => ([only, only], 1),
            Self::Difference(first, second) => ([first, second], 2),
        };
        (0..count).map(move |at| both[at])
    }
}

/// Tests that must all hold, at most one for each axis.
#[derive(Clone, Debug, Default)]
pub struct Way {
    /// Each axis that is tested, with the values that pass.
    pub tests: Vec<(Axis, ValueSet)>,
}

impl Way {
    /// The values that pass on an axis, or `None` if all do.
    pub fn test(&self, axis: Axis) -> Option<&ValueSet> {
        let found = self.tests.iter().find(|(own, _)| *own == axis);
        found.map(|(_, set)| set)
    }

    /// The value of a variable, if just one passes.
    pub fn only_value(&self, variable: usize) -> Option<i64> {
        self.test(Axis::Value(variable)).and_then(only)
    }

    /// The values on an axis that pass in one of several ways, or `None` if one does not test it.
    pub fn union_on<'w>(axis: Axis, ways: impl Iterator<Item = &'w Self>) -> Option<ValueSet> {
        let tests = ways.map(|way| way.test(axis)).collect::<Option<Vec<_>>>();
        tests.map(ValueSet::union_of)
    }

    /// Adds a test.
    pub fn require(&mut self, axis: Axis, set: &ValueSet) {
        match self.tests.iter_mut().find(|(own, _)| *own == axis) {
            Some((_, own)) => own.intersect(set.spans()),
            None => self.tests.push((axis, set.clone())),
        }
    }

    /// Whether some test lets nothing pass.
    pub fn is_empty(&self) -> bool {
        self.tests.iter().any(|(_, set)| set.is_empty())
    }

    /// Whether some value passes both on each axis. With links, no product need pass both.
    pub fn meets(&self, other: &Self) -> bool {
        (self.tests.iter()).all(|(axis, own)| {
            (other.test(*axis)).is_none_or(|others| own.spans().any(|span| touches(others, span)))
        })
    }

    /// Ways that between them hold where this one does and the other does not.
    pub(super) fn without(mut self, other: &Self) -> Vec<Self> {
        if !self.meets(other) {
            return vec![self];
        }
        let mut pieces = Vec::new();
        for (axis, set) in &other.tests {
            let mut outside = self.clone();
            outside.require(*axis, &set.complement());
            pieces.push(outside);
            self.require(*axis, set);
        }
        pieces
    }

    /// Rows of a smart table that between them hold where this way does. There are several only
    /// if a link accepts several ranges. `column` gives a variable's place in the table.
    pub fn entries(&self, column: impl Fn(usize) -> usize) -> Vec<Vec<Entry>> {
        let mut rows = vec![Vec::new()];
        for (axis, set) in &self.tests {
            let alternatives = match *axis {
                Axis::Value(variable) => vec![match only(set) {
                    Some(value) => Entry::compare(column(variable), Relation::Eq, value),
                    None => Entry::one_of(column(variable), set.clone()),
                }],
                Axis::Difference(own, other) => links(column(own), column(other), set),
            };
            let before = rows.len();
            rows = std::iter::repeat_n(rows, alternatives.len())
                .flatten()
                .collect_vec();
            for (at, row) in rows.iter_mut().enumerate() {
                row.push(alternatives[at / before].clone());
            }
        }
        rows
    }

    /// How many rows [`entries`](Self::entries) gives.
    pub(super) fn row_count(&self) -> usize {
        let alternatives = self.tests.iter().map(|(axis, set)| match axis {
            Axis::Value(_) => 1,
            Axis::Difference(..) => links(0, 1, set).len(),
        });
        alternatives.fold(1, usize::saturating_mul)
    }
}

/// The value of a set that has just one.
fn only(set: &ValueSet) -> Option<i64> {
    set.min().filter(|&least| Some(least) == set.max())
}

/// Whether a set has a value in a span.
pub(super) fn touches(set: &ValueSet, span: Span) -> bool {
    let spans = set.as_spans();
    let first = spans.partition_point(|own| own.high < span.low);
    spans.get(first).is_some_and(|own| own.low <= span.high)
}

/// Links of which one holds exactly if `own` less `other` is in the set.
fn links(own: usize, other: usize, differences: &ValueSet) -> Vec<Entry> {
    if let Some(offset) = only(&differences.complement()) {
        return vec![Entry::link(own, Relation::Ne, other, offset)];
    }
    let link = |span: Span| match (span.low, span.high) {
        (i64::MIN, high) => Entry::link(own, Relation::Le, other, high),
        (low, i64::MAX) => Entry::link(own, Relation::Ge, other, low),
        (low, high) if low == high => Entry::link(own, Relation::Eq, other, low),
        (low, high) => Entry::window(own, other, low, high),
    };
    differences.spans().map(link).collect_vec()
}
