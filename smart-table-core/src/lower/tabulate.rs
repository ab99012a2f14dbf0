//! A predicate on few values as a table, by trying them.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use smart_table_rules::{Entry, Relation, RowWriter, Rows, ValueSet, sort};

use super::entries::unary_entry;
use crate::formula::{Interval, Program};

/// A predicate on more columns almost always has too many combinations, so it is not tried.
const MAX_COLUMNS: usize = 8;
/// For each column but the widest. Past this, reasoning on bounds is the better bargain.
const MAX_VALUES: u64 = 128;
/// Combinations of the values of those columns, and so rows.
const MAX_COMBINATIONS: u64 = 4096;
/// Ranges that one row may leave to the widest column.
const MAX_RANGES: usize = 2048;
/// Nodes evaluated for one table.
const MAX_WORK: usize = 2_000_000;

struct Tabulation<'a> {
    program: &'a Program,
    writer: RowWriter,
    /// The values being tried, and the whole bounds of the other columns.
    columns: Vec<Interval>,
    entries: Vec<Entry>,
    scratch: Vec<Interval>,
    work_left: usize,
}

/// `None` if the table would be large. The work is taken from `work_left`.
pub fn tabulate(program: &Program, work_left: &mut usize) -> Option<Rows> {
    let size = |&column: &usize| program.domains[column].size();
    let mut order: Vec<usize> = (0..program.domains.len()).collect();
    sort::by_key(&mut order, size);
    let (&widest, others) = order.split_last()?;
    if order.len() > MAX_COLUMNS
        || others.iter().any(|column| size(column) > MAX_VALUES)
        || others.iter().map(size).product::<u64>() > MAX_COMBINATIONS
    {
        return None;
    }
    let allowed = MAX_WORK.min(*work_left);
    let mut tabulation = Tabulation {
        program,
        writer: RowWriter::default(),
        columns: program.domains.iter().map(Interval::of).collect(),
        entries: Vec::new(),
        scratch: Vec::new(),
        work_left: allowed,
    };
    let done = tabulation.rows(others, widest);
    *work_left -= allowed - tabulation.work_left;
    done.map(|()| tabulation.writer.finish())
}

impl Tabulation<'_> {
    fn truth(&mut self) -> Option<Interval> {
        self.work_left = self.work_left.checked_sub(self.program.size)?;
        Some(self.program.evaluate(&self.columns, &mut self.scratch))
    }

    fn add_row(&mut self, more: &[(usize, &ValueSet)]) {
        let domains = &self.program.domains;
        let restricted = more
            .iter()
            .filter(|&&(column, values)| *values != domains[column]);
        let more =
            restricted.map(|&(column, values)| unary_entry(column, values, &domains[column]));
        self.writer.push(self.entries.iter().cloned().chain(more));
    }

    fn rows(&mut self, open: &[usize], widest: usize) -> Option<()> {
        match self.truth()? {
            Interval::FALSE => return Some(()),
            Interval::TRUE => {
                self.add_row(&[]);
                return Some(());
            }
            _ => {}
        }
        let Some((&column, rest)) = open.split_first() else {
            let allowed = self.allowed(widest)?;
            if !allowed.is_empty() {
                self.add_row(&[(widest, &allowed)]);
            }
            return Some(());
        };
        // Values of the last of these columns that allow the same values share a row.
        let mut sharing: FxHashMap<ValueSet, Vec<i64>> = FxHashMap::default();
        let domain = &self.program.domains[column];
        for value in domain.values() {
            self.columns[column] = Interval::point(value.into());
            if rest.is_empty() {
                sharing
                    .entry(self.allowed(widest)?)
                    .or_default()
                    .push(value);
            } else {
                self.entries
                    .push(Entry::compare(column, Relation::Eq, value));
                self.rows(rest, widest)?;
                self.entries.pop();
            }
        }
        self.columns[column] = Interval::of(domain);
        for (allowed, values) in sharing
            .into_iter()
            .filter(|(allowed, _)| !allowed.is_empty())
        {
            self.add_row(&[(column, &values.into_iter().collect()), (widest, &allowed)]);
        }
        Some(())
    }

    /// The values of `column` for which the predicate holds, with all the others fixed.
    fn allowed(&mut self, column: usize) -> Option<ValueSet> {
        let domain = &self.program.domains[column];
        let mut ranges = Vec::new();
        self.bisect(column, Interval::of(domain), &mut ranges)?;
        self.columns[column] = Interval::of(domain);
        Some(domain.intersection(&ranges.into_iter().collect()))
    }

    fn bisect(
        &mut self,
        column: usize,
        part: Interval,
        ranges: &mut Vec<RangeInclusive<i64>>,
    ) -> Option<()> {
        // A few values are a few cases, however far apart they lie.
        let spans = self.program.domains[column].as_spans();
        let spans = &spans[spans.partition_point(|span| i128::from(span.high) < part.low)..];
        let spans = &spans[..spans.partition_point(|span| i128::from(span.low) <= part.high)];
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else {
            return Some(());
        };
        let part = Interval::new(
            part.low.max(first.low.into()),
            part.high.min(last.high.into()),
        );
        self.columns[column] = part;
        match self.truth()? {
            Interval::FALSE => {}
            Interval::TRUE => ranges.push(part.low as i64..=part.high as i64),
            _ => {
                let middle = (part.low + part.high) >> 1;
                self.bisect(column, Interval::new(part.low, middle), ranges)?;
                self.bisect(column, Interval::new(middle + 1, part.high), ranges)?;
            }
        }
        (ranges.len() <= MAX_RANGES).then_some(())
    }
}
