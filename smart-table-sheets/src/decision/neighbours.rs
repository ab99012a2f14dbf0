//! Finds the blocks that meet another, without comparing it with each of them.
//!
//! The blocks are halved again and again, and each part knows the bounds of its members. A part is
//! passed over if none of them can meet the block, and taken whole if all must. So a price list, in
//! which no rows meet, and a ladder of thresholds, in which all do, are both quick.

use std::ops::Range;

use smart_table_rules::{Collect, sort};

use super::points::Points;
use super::space::{Block, meet};
use super::witness::{Exhausted, WorkLeft};

/// A part with no more members than this is not halved. Scanning them is as quick as descending.
const MAX_LEAF: usize = 16;
/// Ranks are small integers, so this many hulls are compared in one unit of work.
const HULLS_PER_WORK: usize = 4;

/// The first point of a set and the end of its last range, by their ranks among those of all.
type Hull = [u32; 2];

/// What the members of a part have on one axis.
#[derive(Clone, Copy)]
struct Bounds {
    /// The least start and the greatest end.
    outer: Hull,
    /// The greatest start and the least end.
    inner: Hull,
    /// Whether each set is one range.
    are_ranges: bool,
    are_equal: bool,
}

struct Part {
    /// Ascending.
    members: Vec<u32>,
    bounds: Vec<Bounds>,
    halves: Option<[usize; 2]>,
}

pub(super) struct Neighbours<'b> {
    blocks: Vec<&'b Block>,
    /// For each axis, the starts and the ends of the hulls, ascending.
    edges: Vec<Vec<i128>>,
    /// For each block, one for each axis.
    hulls: Vec<Hull>,
    /// The last has all the blocks.
    parts: Vec<Part>,
}

/// Whether a hull may meet what [`Neighbours::window`] was asked for.
fn is_in_window([start, end]: Hull, [from, until]: Hull) -> bool {
    start < until && from <= end
}

impl<'b> Neighbours<'b> {
    pub fn new(blocks: Vec<&'b Block>) -> Self {
        let axes = blocks.first().map_or(0, |block| block.len());
        let (mut edges, mut hulls) = (Vec::new(), vec![[0; 2]; axes * blocks.len()]);
        for axis in 0..axes {
            let ends = blocks
                .iter()
                .map(|block| block[axis].hull())
                .map(|hull| [hull.start, hull.end])
                .collect_vec();
            let mut sorted = ends.as_flattened().to_vec();
            sorted.sort_unstable();
            sorted.dedup();
            for (at, pair) in ends.iter().enumerate() {
                hulls[at * axes + axis] =
                    pair.map(|edge| sorted.partition_point(|&other| other < edge) as u32);
            }
            edges.push(sorted);
        }
        let mut all = Self {
            edges,
            hulls,
            parts: Vec::new(),
            blocks,
        };
        if !all.blocks.is_empty() {
            all.add_part((0..all.blocks.len() as u32).collect_vec());
        }
        all
    }

    fn hulls_of(&self, member: u32) -> &[Hull] {
        &self.hulls[member as usize * self.edges.len()..][..self.edges.len()]
    }

    fn bounds(&self, members: &[u32], axis: usize) -> Bounds {
        let (first, model) = (
            self.hulls_of(members[0])[axis],
            &self.blocks[members[0] as usize][axis],
        );
        let mut bounds = Bounds {
            outer: first,
            inner: first,
            are_ranges: true,
            are_equal: true,
        };
        for &member in members {
            let ([start, end], set) = (
                self.hulls_of(member)[axis],
                &self.blocks[member as usize][axis],
            );
            bounds.outer = [bounds.outer[0].min(start), bounds.outer[1].max(end)];
            bounds.inner = [bounds.inner[0].max(start), bounds.inner[1].min(end)];
            bounds.are_ranges &= set.edges().len() == 2;
            bounds.are_equal = bounds.are_equal && set == model;
        }
        bounds
    }

    fn add_part(&mut self, members: Vec<u32>) -> usize {
        let bounds = (0..self.edges.len())
            .map(|axis| self.bounds(&members, axis))
            .collect_vec();
        // The members are halved on the axis along which they differ most, for that axis.
        let spread = |&axis: &usize| {
            let Bounds { outer, inner, .. } = bounds[axis];
            (u64::from(inner[0] - outer[0] + (outer[1] - inner[1])) << 20)
                / self.edges[axis].len() as u64
        };
        let axis = (0..bounds.len())
            .max_by_key(spread)
            .filter(|_| members.len() > MAX_LEAF);
        let halves = axis.map(|axis| {
            let mut order = members.clone();
            sort::by_key(&mut order, |&member| {
                self.hulls_of(member)[axis].map(u64::from).iter().sum()
            });
            let upper = order.split_off(order.len() / 2);
            [order, upper].map(|mut half| {
                sort::by_key(&mut half, |&member| member.into());
                self.add_part(half)
            })
        });
        self.parts.push(Part {
            members,
            bounds,
            halves,
        });
        self.parts.len() - 1
    }

    /// The ranks of the first end that is above the range's start, and of the first start that is
    /// not below its end.
    fn window(&self, axis: usize, range: Range<i128>) -> Hull {
        let edges = &self.edges[axis];
        [
            edges.partition_point(|&edge| edge <= range.start),
            edges.partition_point(|&edge| edge < range.end),
        ]
        .map(|rank| rank as u32)
    }

    /// The blocks before `limit` that meet a block, in groups that each ascend.
    pub fn meeting(
        &self,
        block: &[Points],
        limit: usize,
        work: &mut WorkLeft,
    ) -> Result<Vec<&[u32]>, Exhausted> {
        let mut groups = Vec::new();
        self.search(block, limit, work, &mut |group| {
            groups.push(group);
            true
        })?;
        Ok(groups)
    }

    /// The same as one ascending list.
    pub fn listed(
        &self,
        block: &[Points],
        limit: usize,
        work: &mut WorkLeft,
    ) -> Result<Vec<usize>, Exhausted> {
        in_order(&self.meeting(block, limit, work)?, work)
    }

    /// Whether there is any.
    pub fn any(
        &self,
        block: &[Points],
        limit: usize,
        work: &mut WorkLeft,
    ) -> Result<bool, Exhausted> {
        self.search(block, limit, work, &mut |_| false)
    }

    /// Gives each group to `goes_on`, and returns whether that has ended the search.
    fn search<'s>(
        &'s self,
        block: &[Points],
        limit: usize,
        work: &mut WorkLeft,
        goes_on: &mut dyn FnMut(&'s [u32]) -> bool,
    ) -> Result<bool, Exhausted> {
        let windows = (0..self.edges.len())
            .map(|axis| self.window(axis, block[axis].hull()))
            .collect_vec();
        let mut pending = Vec::from_iter(self.parts.last());
        while let Some(Part {
            members,
            bounds,
            halves,
        }) = pending.pop()
        {
            work.spend(1)?;
            if members[0] as usize >= limit
                || !bounds
                    .iter()
                    .zip(&windows)
                    .all(|(own, &window)| is_in_window(own.outer, window))
            {
                continue;
            }
            let all_meet = |(axis, own): (usize, &Bounds)| match own.are_equal {
                true => block[axis].meets(&self.blocks[members[0] as usize][axis]),
                false => {
                    own.are_ranges
                        && block[axis].edges().len() == 2
                        && is_in_window(own.inner, windows[axis])
                }
            };
            let earlier =
                || &members[..members.partition_point(|&member| (member as usize) < limit)];
            if bounds.iter().enumerate().all(all_meet) {
                if !goes_on(earlier()) {
                    return Ok(true);
                }
            } else if let Some(halves) = halves {
                pending.extend(halves.map(|half| &self.parts[half]));
            } else {
                work.spend(members.len() / HULLS_PER_WORK)?;
                for member in earlier() {
                    if self
                        .hulls_of(*member)
                        .iter()
                        .zip(&windows)
                        .all(|(&hull, &window)| is_in_window(hull, window))
                    {
                        work.spend(block.len())?;
                        if meet(block, self.blocks[*member as usize])
                            && !goes_on(std::slice::from_ref(member))
                        {
                            return Ok(true);
                        }
                    }
                }
            }
        }
        Ok(false)
    }
}

/// The members of some groups, ascending.
pub(super) fn in_order(groups: &[&[u32]], work: &mut WorkLeft) -> Result<Vec<usize>, Exhausted> {
    let mut all = Vec::new();
    groups
        .iter()
        .for_each(|group| all.extend(group.iter().map(|&member| member as usize)));
    work.spend(all.len())?;
    sort::ascending(&mut all);
    Ok(all)
}
