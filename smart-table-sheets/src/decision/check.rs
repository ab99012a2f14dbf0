//! Finds the gaps, the overlaps and the dead rows of a table, exactly.

use smart_table_rules::{Collect, Random, sort};

use super::cover::{Remainder, Uncovered, Witnessed};
use super::neighbours::{Neighbours, in_order};
use super::points::Points;
use super::policy::HitPolicy;
use super::region::Region;
use super::space::{Block, common};
use super::table::{Table, Way};
use super::witness::{Exhausted, WorkLeft, find_case};

/// A full check lists this many gaps. Each takes a pass over the table, and nobody reads more.
pub(super) const MAX_GAPS: usize = 100;
/// It lists this many overlaps and only counts the rest, since there may be one for each pair of
/// rows.
const MAX_OVERLAPS: usize = 100_000;
/// This many random cases are tried on a row before a search is made for one that only it matches.
/// They cost less than the search does, and nearly always find one in a row that is alive.
const RANDOM_CASES: usize = 24;
/// The work of making the region of an overlap, for each axis. Most of it is allocation.
const WORK_PER_OVERLAP_AXIS: usize = 20;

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
    /// The faults that could be neither found nor ruled out, since tests such as `contains` are not
    /// checked exactly. Each is a sentence.
    pub unproved: Vec<String>,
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
            && self.unproved.is_empty()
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
        has_guards: table.has_guards(),
        is_overlap_in_doubt: false,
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
    has_guards: bool,
    is_overlap_in_doubt: bool,
}

impl Checker<'_> {
    fn region(&self, (block, case): Witnessed) -> Region {
        Region {
            space: self.table.space.clone(),
            block,
            case,
        }
    }

    fn is_guarded(&self, way: &Way) -> bool {
        self.has_guards && !self.table.rules[way.row].guards.is_empty()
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
        let work = &mut WorkLeft(self.scope.max_work);
        let blocks = table.ways.iter().map(|way| &way.block).collect_vec();
        let mut gaps = Remainder::find(&table.space, within, &blocks, *most, work);
        if self.has_guards && gaps.blocks.is_empty() && !table.allows_gaps {
            let sure = table.ways.iter().filter(|way| !self.is_guarded(way));
            let open = Remainder::find(
                &table.space,
                within,
                &sure.map(|way| &way.block).collect_vec(),
                1,
                work,
            );
            gaps.is_unfinished |= open.is_unfinished;
            if let Some(region) = open.blocks.into_iter().next().map(|gap| self.region(gap)) {
                self.report.unproved.push(format!(
                    "it is not proved that a row covers {region}, since only tests such as `contains` do; end the table with a row for all other cases"
                ));
            }
        }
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
        let neighbours = Neighbours::new(table.ways.iter().map(|way| &way.block).collect_vec());
        let mut has_way = vec![false; table.rules.len()];
        for own in table.ways.chunk_by(|a, b| a.row == b.row) {
            let near = own
                .iter()
                .map(|way| neighbours.meeting(&way.block, first, &mut work));
            let Ok(near) = near
                .try_collect_vec()
                .and_then(|near| self.note_overlaps(own, &near, &mut work).map(|()| near))
            else {
                self.report.is_finished = false;
                self.report.are_faults_known &= self.scope.overlaps.is_none();
                return;
            };
            if self.scope.dead_rows {
                self.report.is_finished &= self
                    .note_if_dead(own, &near, (&neighbours, first), &mut work_for_dead)
                    .is_ok();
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
        near: &[Vec<&[u32]>],
        work: &mut WorkLeft,
    ) -> Result<(), Exhausted> {
        let table = self.table;
        let Some((within, most)) = &self.scope.overlaps else {
            return Ok(());
        };
        let is_plain = table.space.links.is_empty() && *within == table.space.whole;
        let is_unique = table.policy == HitPolicy::Unique;
        let listed = if is_unique {
            &self.report.overlaps
        } else {
            &self.allowed
        };
        if is_plain && listed.len() >= *most && table.policy != HitPolicy::Any && !self.has_guards {
            // Without links a row has one way, and its overlaps need only be counted.
            let count: usize = near.iter().flatten().map(|group| group.len()).sum();
            self.report.overlap_count += count;
            self.report.forbidden_count += if is_unique { count } else { 0 };
            return Ok(());
        }
        let mut pairs = Vec::new();
        for (way, near) in own.iter().zip(near) {
            pairs.extend(
                in_order(near, work)?
                    .into_iter()
                    .map(|other| (way, &table.ways[other])),
            );
        }
        for (way, other) in pairs {
            let is_forbidden = table.forbids(way.row, other.row);
            if self.is_guarded(way) || self.is_guarded(other) {
                if is_forbidden && !std::mem::replace(&mut self.is_overlap_in_doubt, true) {
                    self.report.unproved.push(format!(
                        "it is not proved that {} never match together, since tests such as `contains` are not compared; let the first decide with the hit policy `first`",
                        table.name_rows(&[other.row + 1, way.row + 1], false)
                    ));
                }
                continue;
            }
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

    /// `earlier` has the ways, and how many of them come before these.
    #[inline(never)]
    fn note_if_dead(
        &mut self,
        own: &[Way],
        near: &[Vec<&[u32]>],
        earlier: (&Neighbours<'_>, usize),
        work: &mut WorkLeft,
    ) -> Result<(), Exhausted> {
        let (table, mut hidden_by) = (self.table, Vec::new());
        let (space, are_ranked) = (&table.space, table.policy.is_ranked());
        for (way, near) in own.iter().zip(near) {
            let near = if are_ranked { &near[..] } else { &[] };
            if space.links.is_empty()
                && (near.is_empty() || self.finds_own_case(&way.block, earlier, work)?)
            {
                return Ok(());
            }
            let hides_all = |&&other: &&u32| {
                let other = &table.ways[other as usize];
                !self.is_guarded(other)
                    && other
                        .block
                        .iter()
                        .zip(&way.block)
                        .all(|(set, own)| set.includes(own))
            };
            let hiding = match near
                .iter()
                .filter_map(|group| group.iter().find(hides_all))
                .min()
            {
                Some(&whole) => vec![whole as usize],
                None => in_order(near, work)?,
            };
            let hiding = hiding
                .into_iter()
                .map(|other| &table.ways[other])
                .filter(|other| !self.is_guarded(other))
                .collect_vec();
            let blocks = hiding.iter().map(|other| &other.block).collect_vec();
            if Uncovered::new(space, way.block.clone(), &blocks, work)?
                .next(work)?
                .is_some()
            {
                return Ok(());
            }
            for other in hiding {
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
    fn finds_own_case(
        &mut self,
        block: &Block,
        (ways, limit): (&Neighbours<'_>, usize),
        work: &mut WorkLeft,
    ) -> Result<bool, Exhausted> {
        for attempt in 0..RANDOM_CASES {
            let pick = |(set, step): (&Points, &i128)| {
                let (edges, roll) = (set.edges(), self.random.bits() as usize);
                let at = (roll / 64 % edges.len()) & !1;
                // Half of the rolls give an end of the range, and the others a point between the ends.
                let steps = (edges[at + 1] - edges[at]) / step - 1;
                let point = match attempt {
                    // A row of a ladder has one of its corners to itself.
                    0 => set.hull().end - step,
                    1 => set.hull().start,
                    _ => {
                        edges[at]
                            + step
                                * (steps / 16 * (roll as i128 % 32 - 8).clamp(0, 16)
                                    + steps % 16 * (roll as i128 % 32 / 16))
                    }
                };
                Points::between(point, point + 1)
            };
            let case = block
                .iter()
                .zip(&self.table.space.steps)
                .map(pick)
                .collect_vec();
            if !ways.any(&case, limit, work)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
