//! The axes of a table: its input columns, and then the difference of each pair that a cell links.
//!
//! A link is thus a test of one axis like any other, and only `witness` knows that axes depend on
//! each other.

use smart_table_rules::datum::Datum;
use smart_table_rules::{Collect, gcd};

use super::column::{Column, nth};
use super::points::Points;

/// A set of points for each axis.
pub type Block = Vec<Points>;

/// All the cases of a table.
#[derive(Debug)]
pub struct Space {
    /// The first axes.
    pub columns: Vec<Column>,
    /// For each further axis, the column and the earlier one that is subtracted from it.
    pub links: Vec<[usize; 2]>,
    /// Every point of each axis.
    pub whole: Block,
    /// The points of each axis are multiples of its step.
    pub(super) steps: Vec<i128>,
}

impl Space {
    pub(super) fn new(columns: Vec<Column>) -> Self {
        Self {
            whole: columns
                .iter()
                .map(|column| column.domain.clone())
                .collect_vec(),
            steps: columns.iter().map(|column| column.step).collect_vec(),
            links: Vec::new(),
            columns,
        }
    }

    /// The axis for the later of two columns less the earlier, which is added if it is new.
    pub(super) fn link(&mut self, first: usize, second: usize) -> usize {
        let pair = [first.max(second), first.min(second)];
        let known = self.links.iter().position(|&link| link == pair);
        self.columns.len()
            + known.unwrap_or_else(|| {
                let [(own, own_step), (other, other_step)] =
                    pair.map(|column| (self.whole[column].hull(), self.steps[column]));
                let (least, most) = (
                    own.start - (other.end - other_step),
                    own.end - own_step - other.start,
                );
                let step = gcd(own_step, other_step);
                self.whole.push(Points::between(least, most + step));
                self.steps.push(step);
                self.links.push(pair);
                self.links.len() - 1
            })
    }

    /// The cases that the table is expected to cover.
    pub fn expected(&self) -> Block {
        let columns = self.columns.iter().map(|column| &column.expected);
        columns
            .chain(&self.whole[self.columns.len()..])
            .cloned()
            .collect_vec()
    }

    /// The point of a link's axis, given a case and the points of its columns.
    #[inline]
    pub fn difference(
        &self,
        [own, other]: [usize; 2],
        case: &[Datum<'_>],
        points: &[i128],
    ) -> i128 {
        let ignores_case = self.columns[own].symbols.ignores_case;
        match (points[own] - points[other], &case[own], &case[other]) {
            (0, Datum::Text(a), Datum::Text(b))
                if !smart_table_rules::datum::Symbols::are_equal(a, b, ignores_case) =>
            {
                nth(1)
            }
            (difference, ..) => difference,
        }
    }
}

/// Whether two blocks share a point on every axis. With links, they may still share no case.
pub(super) fn meet(first: &[Points], second: &[Points]) -> bool {
    first
        .iter()
        .zip(second)
        .all(|(own, other)| own.meets(other))
}

#[inline(never)]
pub(super) fn common(first: &[Points], second: &[Points]) -> Block {
    first
        .iter()
        .zip(second)
        .map(|(own, other)| own.and(other))
        .collect()
}
