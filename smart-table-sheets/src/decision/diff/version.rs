//! One of the two tables, as a list of blocks in the shared space with what each does.

use std::fmt;

use rustc_hash::FxHashMap;
use smart_table_rules::datum::Datum;
use smart_table_rules::{Collect, sort};

use super::ladders;
use crate::decision::column::Column;
use crate::decision::neighbours::Neighbours;
use crate::decision::policy::HitPolicy;
use crate::decision::shared::Shared;
use crate::decision::space::{Block, common};
use crate::decision::table::{Outputs, Table};
use crate::decision::witness::{Exhausted, WorkLeft};

/// The work that a clash of two rows is charged for each axis. It is high because each clash is
/// kept, so this also bounds the memory.
const WORK_PER_CLASH_AXIS: usize = 1000;

/// What a table answers in some region.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// A value is outside its column.
    Refused,
    /// These two rows match, which the hit policy forbids. They count from 1.
    Conflict([usize; 2]),
    /// An answer, or the lack of one.
    Answer {
        /// The rows that fire, counted from 1.
        rows: Vec<usize>,
        /// The outputs that have values, by name: for one row or a total, or for each row of a list.
        results: Vec<Vec<(String, Datum<'static>)>>,
    },
}

impl Verdict {
    pub(super) fn is_same(&self, other: &Self, is_unordered: bool) -> bool {
        match (self, other) {
            (
                Self::Answer { results: own, .. },
                Self::Answer {
                    results: others, ..
                },
            ) => {
                let in_order = |results| {
                    let mut results = <[_]>::iter(results).collect_vec();
                    if is_unordered {
                        sort::by(&mut results, Ord::cmp);
                    }
                    results
                };
                in_order(own) == in_order(others)
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, results) = match self {
            Self::Refused => return f.write_str("refused, since a value is outside its column"),
            Self::Conflict([first, second]) => {
                return write!(f, "an error, since rows {first} and {second} both match");
            }
            Self::Answer { results, .. } if results.is_empty() => {
                return f.write_str("no row matches");
            }
            Self::Answer { rows, results } => (rows, results),
        };
        let spell = |result: &Vec<(String, Datum<'_>)>| {
            result
                .iter()
                .map(|(name, value)| {
                    format!("{name} = {}", value.to_string().trim_start_matches("= "))
                })
                .join(", ")
        };
        let outputs = results
            .iter()
            .map(spell)
            .join("; ")
            .replace(char::is_control, " ");
        match &rows[..] {
            [] => write!(f, "{outputs} (by default)"),
            [row] => write!(f, "{outputs} (row {row})"),
            _ => write!(
                f,
                "{outputs} (rows {})",
                rows.iter().map(usize::to_string).join(", ")
            ),
        }
    }
}

#[derive(Clone, Copy)]
enum Effect {
    Refuses,
    Clashes([usize; 2]),
    Fires(usize),
    /// It holds every case, and comes last.
    Rest,
}

pub(super) struct Entry {
    pub block: Block,
    effect: Effect,
    /// Whether the other version has an equal entry, in the same order among the common ones.
    pub is_common: bool,
}

pub(super) struct Version<'a> {
    table: &'a Table,
    /// The shared name of each of its outputs, with its position, in the shared order.
    outputs: Vec<(&'a str, usize)>,
    pub entries: Vec<Entry>,
}

impl<'a> Version<'a> {
    pub fn new(
        table: &'a Table,
        side: usize,
        shared: &Shared,
        outputs: &[&'a Column],
        work: &mut WorkLeft,
    ) -> Result<Self, Exhausted> {
        let entry = |block, effect| Entry {
            block,
            effect,
            is_common: false,
        };
        let mut entries = shared
            .outside(side, table)
            .into_iter()
            .map(|block| entry(block, Effect::Refuses))
            .collect_vec();
        let mut ways = Vec::<(Block, usize)>::new();
        for way in &table.ways {
            for block in shared.blocks(side, table, &way.block) {
                ways.push((block, way.row));
            }
        }
        if matches!(table.policy, HitPolicy::Unique | HitPolicy::Any) {
            let neighbours = Neighbours::new(ways.iter().map(|(block, _)| block).collect_vec());
            for (at, (block, row)) in ways.iter().enumerate() {
                let near = neighbours
                    .listed(block, at, work)?
                    .into_iter()
                    .map(|other| &ways[other]);
                for (other, earlier) in
                    near.filter(|(_, earlier)| earlier != row && table.forbids(*row, *earlier))
                {
                    work.spend(WORK_PER_CLASH_AXIS * block.len())?;
                    entries.push(entry(
                        common(block, other),
                        Effect::Clashes([earlier + 1, row + 1]),
                    ));
                }
            }
        } else if table.policy.picks_one() {
            ladders::separate(&mut ways);
        }
        for (block, row) in ways {
            entries.push(entry(block, Effect::Fires(row)));
        }
        entries.push(entry(shared.space.whole.clone(), Effect::Rest));
        let position = |name: &str| {
            table
                .outputs
                .iter()
                .position(|own| own.is_named(name) || outputs.len() == 1)
        };
        let outputs = outputs
            .iter()
            .filter_map(|column| Some((column.name(), position(column.name())?)));
        Ok(Self {
            table,
            outputs: outputs.collect_vec(),
            entries,
        })
    }

    pub fn is_unordered(&self) -> bool {
        !matches!(
            self.table.policy,
            HitPolicy::RuleOrder | HitPolicy::OutputOrder
        )
    }

    fn result(&self, outputs: &Outputs) -> Vec<(String, Datum<'static>)> {
        (self.outputs.iter())
            .filter_map(|&(name, at)| Some((name.into(), outputs.get(at)?.clone()?)))
            .collect_vec()
    }

    /// What the table answers for the cases that exactly these of its entries hold.
    pub fn verdict(&self, entries: &[&Entry]) -> Verdict {
        let (table, mut rows) = (self.table, Vec::new());
        for entry in entries {
            match entry.effect {
                Effect::Refuses => return Verdict::Refused,
                Effect::Clashes(rows) => return Verdict::Conflict(rows),
                Effect::Fires(row)
                    if rows.is_empty()
                        || !table.policy.picks_one() && rows.last() != Some(&row) =>
                {
                    rows.push(row)
                }
                _ => {}
            }
        }
        let results = match &table.defaults {
            Some(defaults) if rows.is_empty() => vec![self.result(defaults)],
            // Formulas cannot be added up without a case, so they are listed.
            _ if table.policy.picks_one()
                || table.policy.lists()
                || rows
                    .iter()
                    .any(|&row| !table.rules[row].computed.is_empty()) =>
            {
                rows.iter()
                    .map(|&row| self.result(&table.rules[row].outputs))
                    .collect_vec()
            }
            _ => match table.total(rows.iter().copied()) {
                Some(total) => vec![self.result(&vec![Some(total)])],
                None => Vec::new(),
            },
        };
        Verdict::Answer {
            rows: rows.iter().map(|row| row + 1).collect_vec(),
            results,
        }
    }
}

/// Pairs up equal entries. Where order matters, it keeps the longest chain that is in order in both.
pub(super) fn mark_common([old, new]: &mut [Version<'_>; 2]) {
    let policies = [old.table.policy, new.table.policy];
    let picks_one = policies.iter().all(|policy| policy.picks_one());
    // A row with several ways counts once in a list or a sum, so its ways cannot be paired singly.
    let has_split_row = |version: &Version<'_>| {
        let mut pairs = version
            .entries
            .windows(2)
            .map(|pair| (pair[0].effect, pair[1].effect));
        pairs.any(
            |pair| matches!(pair, (Effect::Fires(first), Effect::Fires(second)) if first == second),
        )
    };
    if !picks_one && policies[0] != policies[1] {
        return;
    }
    let are_split = !picks_one && (has_split_row(old) || has_split_row(new));
    let key = |version: &Version<'_>, entry: &Entry| {
        let siblings = version.entries.iter().filter(|other| matches!((entry.effect, other.effect), (Effect::Fires(a), Effect::Fires(b)) if a == b));
        let siblings = if are_split {
            siblings.map(|other| other.block.clone()).collect_vec()
        } else {
            Vec::new()
        };
        let results = match version.verdict(&[entry]) {
            Verdict::Answer { results, .. } => results,
            _ => Vec::new(),
        };
        (
            entry.block.clone(),
            std::mem::discriminant(&entry.effect),
            results,
            siblings,
        )
    };
    let mut unpaired = FxHashMap::<_, Vec<usize>>::default();
    for (at, entry) in new.entries.iter().enumerate().rev() {
        unpaired.entry(key(new, entry)).or_default().push(at);
    }
    let partner = |(at, entry)| Some((at, unpaired.get_mut(&key(old, entry))?.pop()?));
    let mut pairs = old
        .entries
        .iter()
        .enumerate()
        .filter_map(partner)
        .collect_vec();
    if policies.iter().any(|policy| {
        matches!(
            policy,
            HitPolicy::First | HitPolicy::Priority | HitPolicy::RuleOrder | HitPolicy::OutputOrder
        )
    }) {
        pairs = longest_ascending(&pairs);
    }
    for (own, other) in pairs {
        (old.entries[own].is_common, new.entries[other].is_common) = (true, true);
    }
}

/// The most pairs whose second parts ascend too, by patience sorting.
fn longest_ascending(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let (mut tops, mut previous) = (Vec::<usize>::new(), Vec::new());
    for (at, pair) in pairs.iter().enumerate() {
        let pile = tops.partition_point(|&top| pairs[top].1 < pair.1);
        previous.push(pile.checked_sub(1).map(|below| tops[below]));
        tops.resize(tops.len().max(pile + 1), at);
        tops[pile] = at;
    }
    std::iter::successors(tops.last().copied(), |&at| previous[at])
        .map(|at| pairs[at])
        .collect_vec()
}
