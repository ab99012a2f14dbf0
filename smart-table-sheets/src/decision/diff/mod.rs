//! Finds the cases that two versions of a table decide differently, exactly.
//!
//! Both are first put into one space. The ways that they then have in common, in the same order,
//! cannot make a difference by themselves, so only the surroundings of the others are searched.

mod shared;
mod version;

use smart_table_rules::Collect;

use super::cover::{Part, Remainder};
use super::region::Region;
use super::space::{Block, common, meet};
use super::table::Table;
use super::witness::{Exhausted, WorkLeft, find_case};
use shared::Shared;
pub use version::Verdict;
use version::{Entry, Version, mark_common};

/// No more changes are listed, nor more regions for one.
const MAX_CHANGES: usize = 200;
const MAX_REGIONS: usize = 20;

/// The work of testing whether two blocks meet. Most pairs are apart on one of their first axes.
const WORK_PER_PAIR: usize = 2;
/// The work of cutting a part in two, for each of its axes and for each block near it.
const WORK_PER_CUT_AXIS: usize = 20;
const WORK_PER_CUT_BLOCK: usize = 4;

/// Cases in which the same rows gave one answer, and the same rows now give another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    /// There is at least one.
    pub regions: Vec<Region>,
    /// Whether it takes more regions than those to hold every such case.
    pub has_more_regions: bool,
    /// The answer of the old table.
    pub old: Verdict,
    /// The answer of the new one.
    pub new: Verdict,
}

/// How two tables differ.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Diff {
    /// Cases that they decide differently.
    pub changes: Vec<Change>,
    /// Whether there are more changes than those.
    pub has_more_changes: bool,
    /// Differences that are no region, such as a column that now takes fractions.
    pub remarks: Vec<String>,
    /// False if the work allowed ran out. What is listed is still true, but there may be more.
    pub is_finished: bool,
}

impl Diff {
    /// Whether it is proved that they decide every case alike.
    pub fn is_alike(&self) -> bool {
        self.is_finished && self.changes.is_empty() && self.remarks.is_empty()
    }
}

/// Compares two tables. Their columns are matched by name.
pub fn diff(old: &Table, new: &Table, max_work: u64) -> Diff {
    let mut found = Diff {
        is_finished: true,
        ..Diff::default()
    };
    let Some(shared) = Shared::new([old, new], &mut found.remarks) else {
        return found;
    };
    let mut differ = Differ {
        shared: &shared,
        work: WorkLeft(max_work),
        found,
    };
    differ.found.is_finished = differ.run([old, new]).is_ok();
    differ.found
}

struct Differ<'a> {
    shared: &'a Shared,
    work: WorkLeft,
    found: Diff,
}

fn blocks<'e>(entries: impl Iterator<Item = &'e Entry>) -> Vec<&'e Block> {
    entries.map(|entry| &entry.block).collect_vec()
}

impl Differ<'_> {
    fn run(&mut self, tables: [&Table; 2]) -> Result<(), Exhausted> {
        let mut versions = [
            Version::new(tables[0], 0, self.shared, &mut self.work)?,
            Version::new(tables[1], 1, self.shared, &mut self.work)?,
        ];
        mark_common(&mut versions);
        match tables.iter().all(|table| table.policy.picks_one()) {
            true => self.compare_pairs(&versions),
            false => self.compare_sets(&versions),
        }
    }

    /// Notes what the `others` leave of a block, if anything. False once there are enough changes.
    fn note(
        &mut self,
        block: &Block,
        others: &[&Block],
        [old, new]: [Verdict; 2],
    ) -> Result<bool, Exhausted> {
        let space = &self.shared.space;
        let left = Remainder::find(space, block, others, MAX_REGIONS, &mut self.work);
        let region = |(block, case)| Region {
            space: space.clone(),
            block,
            case,
        };
        let regions = left.blocks.into_iter().map(region).collect_vec();
        self.found.has_more_changes =
            !regions.is_empty() && self.found.changes.len() == MAX_CHANGES;
        if !regions.is_empty() && !self.found.has_more_changes {
            let has_more_regions = left.has_more || left.is_unfinished;
            self.found.changes.push(Change {
                regions,
                has_more_regions,
                old,
                new,
            });
        }
        if left.is_unfinished {
            Err(Exhausted)
        } else {
            Ok(!self.found.has_more_changes)
        }
    }

    /// Where the first entry that matches decides, a change is a pair of entries with different
    /// answers, less all that come before either.
    fn compare_pairs(&mut self, [old, new]: &[Version<'_>; 2]) -> Result<(), Exhausted> {
        let changed = (0..new.entries.len())
            .filter(|&at| !new.entries[at].is_common)
            .collect_vec();
        let all = (0..new.entries.len()).collect_vec();
        for (at, own) in old.entries.iter().enumerate() {
            let rivals = if own.is_common { &changed } else { &all };
            self.work.spend(WORK_PER_PAIR * rivals.len())?;
            for &other_at in rivals
                .iter()
                .filter(|&&other| meet(&own.block, &new.entries[other].block))
            {
                let other = &new.entries[other_at];
                let verdicts = [old.verdict(&[own]), new.verdict(&[other])];
                if verdicts[0].is_same(&verdicts[1], false) {
                    continue;
                }
                let block = common(&own.block, &other.block);
                let before = old.entries[..at].iter().chain(&new.entries[..other_at]);
                self.work.spend(WORK_PER_PAIR * (at + other_at))?;
                if !self.note(
                    &block,
                    &blocks(before.filter(|entry| meet(&entry.block, &block))),
                    verdicts,
                )? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Otherwise the space is cut until each entry holds all of a part or none of it.
    fn compare_sets(&mut self, versions: &[Version<'_>; 2]) -> Result<(), Exhausted> {
        let entries = versions[0]
            .entries
            .iter()
            .chain(&versions[1].entries)
            .collect_vec();
        let (all, first_new) = (
            blocks(entries.iter().copied()),
            versions[0].entries.len() as u32,
        );
        let is_unordered = versions.iter().all(Version::is_unordered);
        let mut parts = vec![Part::new(
            self.shared.space.whole.clone(),
            &all,
            &mut self.work,
        )?];
        // Each of these has been noted as a change, so they are few.
        let mut seen = Vec::new();
        while let Some(part) = parts.pop() {
            self.work.spend(
                WORK_PER_CUT_AXIS * part.block.len() + WORK_PER_CUT_BLOCK * part.near.len(),
            )?;
            if part
                .near
                .iter()
                .all(|near| entries[near.number as usize].is_common)
            {
                continue;
            }
            let open = part.near.iter().filter(|near| near.open > 0);
            if let Some(near) =
                open.min_by_key(|near| (entries[near.number as usize].is_common, near.open))
            {
                let block = all[near.number as usize];
                let axis = part.open_axis(block);
                parts.extend(part.split(axis, &block[axis], &all).into_iter().rev());
                continue;
            }
            let numbers = part.near.iter().map(|near| near.number).collect_vec();
            let matching = numbers
                .iter()
                .map(|&number| entries[number as usize])
                .collect_vec();
            let (old, new) =
                matching.split_at(numbers.partition_point(|&number| number < first_new));
            let verdicts = [versions[0].verdict(old), versions[1].verdict(new)];
            if verdicts[0].is_same(&verdicts[1], is_unordered)
                || seen.contains(&numbers)
                || find_case(&self.shared.space, &part.block, &mut self.work)?.is_none()
            {
                continue;
            }
            let block = matching
                .iter()
                .fold(self.shared.space.whole.clone(), |block, entry| {
                    common(&block, &entry.block)
                });
            let others = (0..)
                .zip(&entries)
                .filter(|(number, _)| numbers.binary_search(number).is_err());
            if !self.note(&block, &blocks(others.map(|(_, &entry)| entry)), verdicts)? {
                break;
            }
            seen.push(numbers);
        }
        Ok(())
    }
}
