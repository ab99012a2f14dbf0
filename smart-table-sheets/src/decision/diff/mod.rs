//! Finds the cases that two versions of a table decide differently, exactly.
//!
//! Both are first put into one space. The ways that they then have in common, in the same order,
//! cannot make a difference by themselves, so only the surroundings of the others are searched.

mod ladders;
mod version;

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::column::Column;
use super::cover::{Part, Remainder};
use super::neighbours::Neighbours;
use super::region::Region;
use super::shared::Shared;
use super::space::{Block, common};
use super::table::Table;
use super::witness::{Exhausted, WorkLeft, find_case};
pub use version::Verdict;
use version::{Entry, Version, mark_common};

/// No more changes are listed, nor more regions for one.
const MAX_CHANGES: usize = 200;
const MAX_REGIONS: usize = 20;

/// The work of comparing what two rows give. Most of it is allocation.
const WORK_PER_VERDICT: usize = 20;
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
    if old.has_guards() || new.has_guards() {
        found.remarks.extend(compare_as_written(old, new));
        return found;
    }
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    let columns = [old, new].map(|table| unite(&mut inputs, &table.space.columns));
    match [old, new].map(|table| &table.outputs[..]) {
        // DMN need not name the only output.
        [[_], [only]] => outputs.push(only),
        both => both.iter().for_each(|own| drop(unite(&mut outputs, own))),
    }
    for (own, other) in old
        .outputs
        .iter()
        .flat_map(|own| new.outputs.iter().map(move |other| (own, other)))
    {
        let units = own
            .other_unit(other)
            .filter(|_| outputs.len() == 1 || own.is_named(&other.name));
        found.remarks.extend(
            units.map(|[was, now]| {
                format!("{} was in {was} and is now in {now}", quoted(&own.name))
            }),
        );
    }
    let Some(shared) = Shared::new(&[old, new], columns.into(), &[], &mut found.remarks) else {
        return found;
    };
    let mut differ = Differ {
        shared: &shared,
        outputs,
        work: WorkLeft(max_work),
        found,
    };
    differ.found.is_finished = differ.run([old, new]).is_ok();
    differ.found
}

/// Adds the columns that are new by name, and gives the position of each.
fn unite<'c>(all: &mut Vec<&'c Column>, own: &'c [Column]) -> Vec<usize> {
    let known = all.len();
    let place = |column: &'c Column| {
        all[..known]
            .iter()
            .position(|other| other.is_named(&column.name))
            .unwrap_or_else(|| {
                all.push(column);
                all.len() - 1
            })
    };
    own.iter().map(place).collect_vec()
}

/// Which cases pass a guard is not known, so such tables are alike only if they are written alike.
fn compare_as_written(old: &Table, new: &Table) -> Option<String> {
    let [was, now] = [old, new].map(|table| {
        let columns = table.space.columns.iter().chain(&table.outputs);
        (
            table.policy,
            &table.defaults,
            columns
                .map(|own| (&own.name, own.kind, own.is_declared.then_some(&own.domain)))
                .collect_vec(),
        )
    });
    let is_changed = |&at: &usize| {
        old.rules.get(at).map(|rule| &rule.cells) != new.rules.get(at).map(|rule| &rule.cells)
    };
    let changed = (0..old.rules.len().max(new.rules.len())).find(is_changed);
    let what = changed.map(|at| format!("the rows differ from row {} on", at + 1));
    let what =
        what.or_else(|| (was != now).then(|| "the headings or the hit policy differ".into()))?;
    Some(format!(
        "{what}; it is not proved which cases change, since tests such as `contains` are not compared"
    ))
}

struct Differ<'a> {
    shared: &'a Shared,
    /// The outputs of both tables.
    outputs: Vec<&'a Column>,
    work: WorkLeft,
    found: Diff,
}

fn blocks<'e>(entries: impl Iterator<Item = &'e Entry>) -> Vec<&'e Block> {
    entries.map(|entry| &entry.block).collect_vec()
}

impl Differ<'_> {
    fn run(&mut self, tables: [&Table; 2]) -> Result<(), Exhausted> {
        let mut versions = [
            Version::new(tables[0], 0, self.shared, &self.outputs, &mut self.work)?,
            Version::new(tables[1], 1, self.shared, &self.outputs, &mut self.work)?,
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
        let [olds, news] =
            [old, new].map(|version| Neighbours::new(blocks(version.entries.iter())));
        let changed = (0..new.entries.len())
            .filter(|&at| !new.entries[at].is_common)
            .collect_vec();
        let among_changed = Neighbours::new(blocks(changed.iter().map(|&at| &new.entries[at])));
        for (at, own) in old.entries.iter().enumerate() {
            let rivals = if own.is_common { &among_changed } else { &news };
            for rival in rivals.listed(&own.block, usize::MAX, &mut self.work)? {
                let other_at = if own.is_common { changed[rival] } else { rival };
                let other = &new.entries[other_at];
                self.work.spend(WORK_PER_VERDICT)?;
                let verdicts = [old.verdict(&[own]), new.verdict(&[other])];
                if verdicts[0].is_same(&verdicts[1], false) {
                    continue;
                }
                let (block, mut before) = (common(&own.block, &other.block), Vec::new());
                for (version, neighbours, limit) in [(old, &olds, at), (new, &news, other_at)] {
                    let earlier = neighbours.listed(&block, limit, &mut self.work)?;
                    before.extend(
                        earlier
                            .into_iter()
                            .map(|earlier| &version.entries[earlier].block),
                    );
                }
                if !self.note(&block, &before, verdicts)? {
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
