//! The gaps of a table that other tables feed, among the cases that can reach it.
//!
//! The table and those before it are put into one space. There a case is *impossible* if it has
//! another value for an output than its table gives, and the gaps are what neither the rows nor the
//! impossible cases cover. So two inputs that come from one row upstream are not tried apart.

use smart_table_rules::Collect;
use smart_table_rules::datum::Datum;

use super::check::{MAX_GAPS, Report};
use super::cover::{Remainder, Uncovered};
use super::neighbours::Neighbours;
use super::points::{EMPTY, Points};
use super::region::Region;
use super::shared::Shared;
use super::space::Block;
use super::table::{Outputs, Table};
use super::witness::{Exhausted, WorkLeft};
use crate::notation::Kind;

/// A table of a chain. Columns that have the same key hold the same value.
pub(crate) struct Member<'t> {
    pub table: &'t Table,
    /// The key of each input, and of each output.
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

struct Joined<'m> {
    members: &'m [Member<'m>],
    shared: Shared,
    /// The key of each shared column.
    keys: Vec<usize>,
}

/// Finds the gaps of the first member, whose inputs have only the `possible` values where those are
/// known. The other members must each pick one row and have no guards. It returns false if they
/// have no space in common.
pub(crate) fn find_gaps(
    members: &[Member<'_>],
    possible: &[Option<Vec<Datum<'static>>>],
    max_work: u64,
    report: &mut Report,
) -> bool {
    let mut keys = Vec::new();
    let mut place = |key: &usize| {
        keys.iter().position(|own| own == key).unwrap_or_else(|| {
            keys.push(*key);
            keys.len() - 1
        })
    };
    let columns = members
        .iter()
        .map(|member| member.inputs.iter().map(&mut place).collect_vec())
        .collect_vec();
    let mut names = possible
        .iter()
        .flatten()
        .flatten()
        .map(Datum::to_string)
        .collect_vec();
    for rule in members[1..].iter().flat_map(|member| &member.table.rules) {
        names.extend(rule.outputs.iter().flatten().map(Datum::to_string));
    }
    let tables = members.iter().map(|member| member.table).collect_vec();
    let links_itself = |(table, own): (&&Table, &Vec<usize>)| {
        table.space.links.iter().any(|&[a, b]| own[a] == own[b])
    };
    if tables.iter().zip(&columns).any(links_itself) {
        return false;
    }
    let Some(shared) = Shared::new(&tables, columns, &names, &mut Vec::new()) else {
        return false;
    };
    let (joined, work) = (
        Joined {
            members,
            shared,
            keys,
        },
        &mut WorkLeft(max_work),
    );
    let (space, rows) = (&joined.shared.space, joined.ways(0));
    let (rows, within) = (
        rows.iter().map(|(block, _)| block).collect_vec(),
        joined.within(possible),
    );
    let mut gaps = Remainder::find(space, &within, &rows, 1, work);
    if !gaps.blocks.is_empty() {
        let Ok(impossible) = (1..members.len())
            .map(|at| joined.impossible(at, work))
            .try_collect_vec()
        else {
            return false;
        };
        gaps = Remainder::find_possible(
            space,
            &within,
            [&rows, &impossible.iter().flatten().collect_vec()],
            MAX_GAPS,
            work,
        );
    }
    let region = |(block, case)| Region {
        space: space.clone(),
        block,
        case,
    };
    report.gaps.extend(gaps.blocks.into_iter().map(region));
    report.has_more_gaps |= gaps.has_more;
    report.is_finished &= !gaps.is_unfinished;
    report.are_faults_known &= !gaps.is_unfinished;
    true
}

impl Joined<'_> {
    /// A member's ways in the shared space, each with its row.
    fn ways(&self, member: usize) -> Vec<(Block, usize)> {
        let (table, mut ways) = (self.members[member].table, Vec::new());
        for way in &table.ways {
            ways.extend(
                self.shared
                    .blocks(member, table, &way.block)
                    .into_iter()
                    .map(|block| (block, way.row)),
            );
        }
        ways
    }

    /// The set of one value on an axis. It is empty if the axis lacks the value.
    fn set_of(&self, axis: usize, value: &Datum<'_>) -> Points {
        let space = &self.shared.space;
        match space.columns[axis].point_of_passed(value) {
            Some(EMPTY) => Points::of_empty(),
            Some(point) => Points::between(point, point + space.steps[axis]),
            None => Points::default(),
        }
    }

    /// The cases that the first member is expected to cover.
    fn within(&self, possible: &[Option<Vec<Datum<'static>>>]) -> Block {
        let (table, mut within) = (self.members[0].table, self.shared.space.whole.clone());
        for (own, (column, values)) in table.space.columns.iter().zip(possible).enumerate() {
            let axis = self.shared.columns[0][own];
            let expected = match values {
                // A text that another table names is as likely to come as one that this table does.
                None if column.kind == Kind::Text && column.expected != column.domain => {
                    let mut named = Points::default();
                    for (member, Member { table, .. }) in self.members.iter().enumerate() {
                        let columns = (0..table.space.columns.len()).filter(|&at| {
                            self.shared.columns[member][at] == axis
                                && !table.space.columns[at].is_blank()
                        });
                        columns.for_each(|at| {
                            named = named.or(&self.shared.set(
                                member,
                                table,
                                at,
                                &table.space.columns[at].expected,
                            ))
                        });
                    }
                    named
                }
                None => self.shared.set(0, table, own, &column.expected),
                Some(values) => {
                    let sets = values
                        .iter()
                        .map(|value| self.set_of(axis, value))
                        .collect_vec();
                    Points::union_of(sets.iter()).and(&self.shared.set(
                        0,
                        table,
                        own,
                        &column.domain,
                    ))
                }
            };
            within[axis] = within[axis].and(&expected);
        }
        within
    }

    /// The cases that a member refuses, and those with outputs other than its own.
    fn impossible(&self, member: usize, work: &mut WorkLeft) -> Result<Vec<Block>, Exhausted> {
        let (Member { table, outputs, .. }, space) = (&self.members[member], &*self.shared.space);
        let mut impossible = self.shared.outside(member, table);
        let axes = outputs
            .iter()
            .enumerate()
            .filter_map(|(at, key)| Some((at, self.keys.iter().position(|own| own == key)?)))
            .collect_vec();
        let mut note = |pieces: Vec<Block>, given: Option<&Outputs>, computed: &[usize]| {
            for &(at, axis) in axes.iter().filter(|(at, _)| !computed.contains(at)) {
                let value = self.set_of(
                    axis,
                    given
                        .and_then(|own| own[at].as_ref())
                        .unwrap_or(&Datum::Empty),
                );
                for mut block in pieces.iter().cloned() {
                    block[axis] = block[axis].without(&value);
                    impossible.extend((!block[axis].is_empty()).then_some(block));
                }
            }
        };
        let ways = self.ways(member);
        let blocks = ways.iter().map(|(block, _)| block).collect_vec();
        let neighbours = Neighbours::new(blocks.clone());
        for (at, (block, row)) in ways.iter().enumerate() {
            let limit = if table.policy.is_ranked() { at } else { 0 };
            let earlier = neighbours
                .listed(block, limit, work)?
                .into_iter()
                .map(|other| blocks[other])
                .collect_vec();
            let rule = &table.rules[*row];
            note(
                Uncovered::new(space, block.clone(), &earlier, work)?.all(work)?,
                Some(&rule.outputs),
                &rule.computed,
            );
        }
        note(
            Uncovered::new(space, space.whole.clone(), &blocks, work)?.all(work)?,
            table.defaults.as_ref(),
            &table.computed_defaults,
        );
        Ok(impossible)
    }
}
