//! Cases that try a table out: one for each row, and one on each side of each of its boundaries.

use smart_table_rules::Collect;
use smart_table_rules::datum::{Datum, ONE};

use super::column::{Column, DENSE};
use super::cover::Uncovered;
use super::neighbours::Neighbours;
use super::points::{Points, is_empty_point, round_up};
use super::table::Table;
use super::witness::{WorkLeft, find_case};
use crate::notation::{Kind, MINUTE};

/// The work allowed for finding a case that only one row has. Without one, any of its cases is taken.
const WORK_PER_ROW: u64 = 100_000;
/// A row with a list of ranges is tried at this many of their ends.
const MAX_EDGES: usize = 8;

/// The cases for one way of a row.
pub(crate) struct Probe {
    pub way: usize,
    /// A point for each column, at which the row fires if it ever does.
    pub case: Vec<i128>,
    /// Changes to it, each a column and another point.
    pub sides: Vec<(usize, i128)>,
}

/// What a person would take for the next value.
fn stride(column: &Column) -> i128 {
    match column.kind {
        Kind::Time | Kind::DateTime | Kind::Duration => {
            if column.step == DENSE {
                ONE
            } else {
                MINUTE
            }
        }
        _ if column.step == DENSE => ONE / 10_i128.pow(column.places.max(2) as u32),
        _ => column.step,
    }
}

/// The values of a column that are nearest to an edge, below it and from it on.
fn sides(column: &Column, edge: i128) -> [Option<i128>; 2] {
    let (stride, domain) = (stride(column), column.domain.values());
    let above = round_up(edge, stride);
    let below = domain.and(&Points::between(
        domain.hull().start,
        above - stride + column.step,
    ));
    [
        (!below.is_empty()).then(|| below.hull().end - column.step),
        domain.first_from(above),
    ]
}

impl Column {
    /// Some value of it, for a case that is about other inputs. A number is not 0, which formulas
    /// may divide by.
    pub(crate) fn usual_value(&self) -> Datum<'static> {
        let start = if self.kind.is_number() { ONE } else { 0 };
        self.datum(
            self.expected
                .first_from(start)
                .filter(|&point| !is_empty_point(point))
                .unwrap_or(self.expected.hull().start),
        )
    }
}

impl Table {
    /// One for each way, in the order of the rows.
    pub(crate) fn probes(&self) -> Vec<Probe> {
        let blocks = self.ways.iter().map(|way| &way.block).collect_vec();
        let neighbours = Neighbours::new(blocks.clone());
        let mut probes = (0..blocks.len())
            .filter_map(|way| self.probe(way, &neighbours))
            .collect_vec();
        smart_table_rules::sort::by_key(&mut probes, |probe| self.ways[probe.way].row as u64);
        probes
    }

    fn probe(&self, way: usize, neighbours: &Neighbours<'_>) -> Option<Probe> {
        let (space, block, work) = (
            &*self.space,
            &self.ways[way].block,
            &mut WorkLeft(WORK_PER_ROW),
        );
        let mut own_case = || {
            let limit = if self.policy.picks_one() { way } else { 0 };
            // The last few of a long ladder hide all that the others do.
            let groups = neighbours.meeting(block, limit, work).ok()?;
            let earlier = groups
                .iter()
                .flat_map(|group| group.iter().rev().take(WORK_PER_ROW as usize / 1000));
            let earlier = earlier
                .map(|&other| &self.ways[other as usize])
                .filter(|other| self.rules[other.row].guards.is_empty());
            let earlier = earlier.map(|other| &other.block).collect_vec();
            let expected = super::space::common(block, &space.expected());
            [expected, block.clone()].into_iter().find_map(|block| {
                Uncovered::new(space, block, &earlier, work)
                    .ok()?
                    .next(work)
                    .ok()?
            })
        };
        let case = match own_case() {
            Some((_, case)) => case,
            None => find_case(space, block, &mut WorkLeft(WORK_PER_ROW)).ok()??,
        };
        let mut changes = Vec::new();
        for (axis, set) in block
            .iter()
            .enumerate()
            .filter(|&(axis, set)| *set != space.whole[axis])
        {
            let (at, shift) = match axis.checked_sub(case.len()).map(|link| space.links[link]) {
                None => (axis, 0),
                Some([own, other]) => (own, case[other]),
            };
            let (column, hull) = (&space.columns[at], space.whole[axis].values().hull());
            if matches!(column.kind, Kind::Text | Kind::Bool) {
                continue;
            }
            let inner = set
                .edges()
                .iter()
                .filter(|&&edge| hull.start < edge && edge < hull.end && !is_empty_point(edge));
            for &edge in inner.take(MAX_EDGES) {
                changes.extend(
                    sides(column, edge + shift)
                        .into_iter()
                        .flatten()
                        .map(|point| (at, point)),
                );
            }
        }
        Some(Probe {
            way,
            case,
            sides: changes,
        })
    }

    /// A value of an input at a point. For the word of a pattern it is a text that has that pattern.
    pub(crate) fn example(&self, input: usize, point: i128) -> Datum<'static> {
        let column = &self.space.columns[input];
        let datum = column.datum(point);
        let filled = |filler: &str| {
            Some(datum.as_text()?.replacen('*', filler, 1))
                .filter(|text| column.point(&text.as_str().into()) == Some(point))
        };
        let example = ["1", "0", "Z"]
            .into_iter()
            .filter(|_| !column.patterns.is_empty())
            .find_map(filled);
        example.map_or(datum, Datum::from)
    }
}
