//! Finds the gaps, the overlaps and the dead rows of a table, exactly.

use std::ops::Range;

use smart_table_rules::{Collect, Random, sort};

use super::cover::{Remainder, Uncovered, Witnessed};
use super::points::Points;
use super::policy::HitPolicy;
use super::region::Region;
use super::space::{Block, common, meet};
use super::table::{Table, Way};
use super::witness::{Exhausted, WorkLeft, find_case};

/// A full check lists this many gaps. Each takes a pass over the table, and nobody reads more.
const MAX_GAPS: usize = 100;
/// It lists this many overlaps and only counts the rest, since there may be one for each pair of
/// rows.
const MAX_OVERLAPS: usize = 100_000;
/// This many random cases are tried on a row before a search is made for one that only it matches.
/// They cost less than the search does, and nearly always find one in a row that is alive.
const RANDOM_CASES: usize = 24;
/// The work of making the region of an overlap, for each axis. Most of it is allocation.
const WORK_PER_OVERLAP_AXIS: usize = 20;
/// Ranks are small integers, so this many hulls are compared in one unit of work.
const HULLS_PER_WORK: usize = 6;

/// Two rows that match the same cases.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overlap {
    /// Ascending, and counted from 1.
    pub rows: [usize; 2],
    /// Whether the hit policy forbids it.
    pub is_forbidden: bool,
    /// Cases that both match.
    pub region: Region,
}

/// A row that can never fire.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeadRow {
    /// Counted from 1.
    pub row: usize,
    /// The rows that take its cases. There are none if it matches no case at all.
    pub hidden_by: Vec<usize>,
}

/// What a check has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Cases that no row matches, as large regions, which may overlap. A default output leaves none.
    pub gaps: Vec<Region>,
    /// Whether it takes more regions than those listed to hold every such case.
    pub has_more_gaps: bool,
    /// Pairs of rows that match together, the forbidden ones first.
    pub overlaps: Vec<Overlap>,
    /// How many pairs match together, listed or not.
    pub overlap_count: usize,
    /// How many of them are forbidden.
    pub forbidden_count: usize,
    /// The rows that can never fire.
    pub dead: Vec<DeadRow>,
    /// False if the work allowed ran out. What is listed is still true, but there may be more.
    pub is_finished: bool,
    allows_gaps: bool,
    /// Whether at least the gaps and the overlaps are certain.
    #[doc(hidden)]
    pub are_faults_known: bool,
}

impl Report {
    /// Whether the table is proved to have no gap, no forbidden overlap and no dead row. Gaps do not
    /// count in a sheet that allows them.
    pub fn passes(&self) -> bool {
        self.is_finished
            && (self.gaps.is_empty() || self.allows_gaps)
            && self.forbidden_count == 0
            && self.dead.is_empty()
    }
}

/// What to look for.
#[derive(Clone)]
pub struct Scope {
    /// Where to look for gaps, if anywhere, and how many regions to list.
    pub gaps: Option<(Block, usize)>,
    /// Where to look for overlaps, if anywhere, and how many to list.
    pub overlaps: Option<(Block, usize)>,
    /// Whether to look for dead rows.
    pub dead_rows: bool,
    /// The work allowed for the gaps, and again for the rest.
    pub max_work: u64,
}

impl Scope {
    /// The work allowed unless the user asks for more. It takes some seconds.
    pub const DEFAULT_WORK: u64 = 1_000_000_000;

    /// The scope of a check for gaps, overlaps and dead rows alike.
    pub fn all(table: &Table, max_work: u64) -> Self {
        let (gaps, overlaps) = (
            (table.space.expected(), MAX_GAPS),
            (table.space.whole.clone(), MAX_OVERLAPS),
        );
        Self {
            gaps: Some(gaps),
            overlaps: Some(overlaps),
            dead_rows: true,
            max_work,
        }
    }
}

/// Checks a table.
pub fn check(table: &Table, scope: &Scope) -> Report {
    let report = Report {
        allows_gaps: table.allows_gaps,
        is_finished: true,
        are_faults_known: true,
        ..Report::default()
    };
    let mut checker = Checker {
        table,
        scope,
        report,
        allowed: Vec::new(),
        counted_with: vec![None; table.rules.len()],
        random: Random::default(),
    };
    checker.find_gaps();
    if scope.overlaps.is_some() || scope.dead_rows {
        checker.compare_rows();
    }
    let Checker {
        mut report,
        allowed,
        ..
    } = checker;
    let room = scope.overlaps.as_ref().map_or(0, |&(_, most)| most) - report.overlaps.len();
    report.overlaps.extend(allowed.into_iter().take(room));
    let key = |overlap: &Overlap| (!overlap.is_forbidden, overlap.rows);
    sort::by(&mut report.overlaps, |a, b| key(a).cmp(&key(b)));
    sort::by_key(&mut report.dead, |dead| dead.row as u64);
    report
}

struct Checker<'a> {
    table: &'a Table,
    scope: &'a Scope,
    report: Report,
    allowed: Vec<Overlap>,
    /// For each row, the last row with which its overlap has been counted.
    counted_with: Vec<Option<usize>>,
    random: Random,
}

impl Checker<'_> {
    fn region(&self, (block, case): Witnessed) -> Region {
        Region {
            space: self.table.space.clone(),
            block,
            case,
        }
    }

    fn find_gaps(&mut self) {
        let table = self.table;
        let Some((within, most)) = self
            .scope
            .gaps
            .as_ref()
            .filter(|_| table.defaults.is_none())
        else {
            return;
        };
        let blocks = table.ways.iter().map(|way| &way.block).collect_vec();
        let gaps = Remainder::find(
            &table.space,
            within,
            &blocks,
            *most,
            &mut WorkLeft(self.scope.max_work),
        );
        self.report.gaps = gaps
            .blocks
            .into_iter()
            .map(|gap| self.region(gap))
            .collect_vec();
        self.report.has_more_gaps = gaps.has_more;
        (self.report.is_finished, self.report.are_faults_known) =
            (!gaps.is_unfinished, !gaps.is_unfinished);
    }

    /// Compares each row with the ways that come before it, to find overlaps and dead rows.
    fn compare_rows(&mut self) {
        let (table, mut first) = (self.table, 0);
        let (mut work, mut work_for_dead) =
            (WorkLeft(self.scope.max_work), WorkLeft(self.scope.max_work));
        let (hulls, mut has_way) = (Hulls::new(&table.ways), vec![false; table.rules.len()]);
        for own in table.ways.chunk_by(|a, b| a.row == b.row) {
            let earlier = &table.ways[..first];
            let near = (first..first + own.len())
                .map(|way| hulls.near(way, earlier, &table.ways[way].block, &mut work));
            let Ok(near) = near
                .try_collect_vec()
                .and_then(|near| self.note_overlaps(own, &near, &mut work).map(|()| near))
            else {
                self.report.is_finished = false;
                self.report.are_faults_known &= self.scope.overlaps.is_none();
                return;
            };
            if self.scope.dead_rows {
                self.report.is_finished &=
                    self.note_if_dead(own, &near, &mut work_for_dead).is_ok();
            }
            (first, has_way[own[0].row]) = (first + own.len(), true);
        }
        let empty = (0..has_way.len()).filter(|&row| !has_way[row] && self.scope.dead_rows);
        self.report.dead.extend(empty.map(|row| DeadRow {
            row: row + 1,
            hidden_by: Vec::new(),
        }));
    }

    #[inline(never)]
    fn note_overlaps(
        &mut self,
        own: &[Way],
        near: &[Vec<&Way>],
        work: &mut WorkLeft,
    ) -> Result<(), Exhausted> {
        let table = self.table;
        let Some((within, most)) = &self.scope.overlaps else {
            return Ok(());
        };
        let is_plain = table.space.links.is_empty() && *within == table.space.whole;
        for (way, other) in own
            .iter()
            .zip(near)
            .flat_map(|(way, near)| near.iter().map(move |other| (way, other)))
        {
            let is_forbidden = table.forbids(way.row, other.row);
            let is_listed = if is_forbidden {
                self.report.overlaps.len()
            } else {
                self.allowed.len()
            } < *most;
            if self.counted_with[other.row] == Some(way.row) {
                continue;
            } else if is_listed || !is_plain {
                work.spend(WORK_PER_OVERLAP_AXIS * within.len())?;
                let block = common(&common(&way.block, &other.block), within);
                let Some(case) = find_case(&table.space, &block, work)? else {
                    continue;
                };
                let rows = [way.row.min(other.row) + 1, way.row.max(other.row) + 1];
                let overlap = is_listed.then(|| Overlap {
                    rows,
                    is_forbidden,
                    region: self.region((block, case)),
                });
                if is_forbidden {
                    &mut self.report.overlaps
                } else {
                    &mut self.allowed
                }
                .extend(overlap);
            }
            self.counted_with[other.row] = Some(way.row);
            self.report.overlap_count += 1;
            self.report.forbidden_count += usize::from(is_forbidden);
        }
        Ok(())
    }

    #[inline(never)]
    fn note_if_dead(
        &mut self,
        own: &[Way],
        near: &[Vec<&Way>],
        work: &mut WorkLeft,
    ) -> Result<(), Exhausted> {
        let (space, mut hidden_by) = (&self.table.space, Vec::new());
        let are_ranked = matches!(self.table.policy, HitPolicy::First | HitPolicy::Priority);
        for (way, near) in own.iter().zip(near) {
            let near = if are_ranked { &near[..] } else { &[] };
            let blocks = near.iter().map(|other| &other.block).collect_vec();
            if space.links.is_empty() && self.finds_own_case(&way.block, &blocks)
                || Uncovered::new(space, way.block.clone(), &blocks, work)?
                    .next(work)?
                    .is_some()
            {
                return Ok(());
            }
            let whole = near.iter().find(|other| {
                other
                    .block
                    .iter()
                    .zip(&way.block)
                    .all(|(set, own)| set.includes(own))
            });
            for other in whole.map_or(near, std::slice::from_ref) {
                hidden_by.extend(
                    find_case(space, &common(&way.block, &other.block), work)?
                        .map(|_| other.row + 1),
                );
            }
        }
        sort::ascending(&mut hidden_by);
        hidden_by.dedup();
        self.report.dead.push(DeadRow {
            row: own[0].row + 1,
            hidden_by,
        });
        Ok(())
    }

    /// Most rows are far from dead, and a few random cases show that sooner than a search. The
    /// ends of a range are tried most, since other blocks cover those least.
    fn finds_own_case(&mut self, block: &Block, others: &[&Block]) -> bool {
        let mut pick = |(set, step): (&Points, &i128)| {
            let (edges, roll) = (set.edges(), self.random.bits() as usize);
            let at = (roll / 64 % edges.len()) & !1;
            // Half of the rolls give an end of the range, and the others a point between the ends.
            let steps = (edges[at + 1] - edges[at]) / step - 1;
            edges[at]
                + step
                    * (steps / 16 * (roll as i128 % 32 - 8).clamp(0, 16)
                        + steps % 16 * (roll as i128 % 32 / 16))
        };
        (0..RANDOM_CASES).any(|_| {
            let case = block
                .iter()
                .zip(&self.table.space.steps)
                .map(&mut pick)
                .collect_vec();
            !others.iter().any(|other| {
                other
                    .iter()
                    .zip(&case)
                    .all(|(set, &point)| set.contains(point))
            })
        })
    }
}

/// The first and the last point of each way on each axis, by rank, as one flat list. Comparing every
/// pair of rows reads mostly this.
struct Hulls {
    ranks: Vec<(u32, u32)>,
    axes: usize,
}

impl Hulls {
    fn new(ways: &[Way]) -> Self {
        let axes = ways.first().map_or(0, |way| way.block.len());
        let mut ranks = vec![(0, 0); axes * ways.len()];
        for axis in 0..axes {
            let hulls = ways.iter().map(|way| way.block[axis].hull()).collect_vec();
            let mut starts = hulls.iter().map(|hull| hull.start).collect_vec();
            starts.sort_unstable();
            let rank = |edge: i128| starts.partition_point(|&start| start < edge) as u32;
            for (way, hull) in hulls.iter().enumerate() {
                ranks[way * axes + axis] = (rank(hull.start), rank(hull.end));
            }
        }
        Self { ranks, axes }
    }

    /// The `earlier` ways that meet the way at position `way`, whose block is `block`.
    fn near<'w>(
        &self,
        way: usize,
        earlier: &'w [Way],
        block: &Block,
        work: &mut WorkLeft,
    ) -> Result<Vec<&'w Way>, Exhausted> {
        let (mut near, mut tested, mut from) = (Vec::new(), 0, 0);
        while let Some(at) = self.first_meeting(way, from..earlier.len()) {
            (tested, from) = (tested + self.axes, at + 1);
            if meet(block, &earlier[at].block) {
                near.push(&earlier[at]);
            }
        }
        work.spend(earlier.len() / HULLS_PER_WORK + tested)?;
        Ok(near)
    }

    /// The first of some ways whose hull meets that of `way`. A check of a large table spends most
    /// of its time here, and in a function of its own the loop stays in registers.
    #[inline(never)]
    fn first_meeting(&self, way: usize, among: Range<usize>) -> Option<usize> {
        let own = &self.ranks[way * self.axes..][..self.axes];
        let (mut at, mut rest) = (among.start, &self.ranks[among.start * self.axes..]);
        while at < among.end {
            let (mut mine, mut theirs) = (own, rest);
            while let ([first, more @ ..], [second, others @ ..]) = (mine, theirs)
                && first.0 < second.1
                && second.0 < first.1
            {
                (mine, theirs) = (more, others);
            }
            if mine.is_empty() {
                return Some(at);
            }
            (at, rest) = (at + 1, &rest[self.axes..]);
        }
        None
    }
}
