//! Finds what some blocks leave uncovered of another. Gaps, dead rows and changes are all this.
//!
//! It cuts the block in two until a part is inside one of the others, or meets none. Tables are
//! mostly written by dividing cases up, so it looks for a cut that goes through few blocks.

use smart_table_rules::Collect;

use super::points::Points;
use super::space::{Block, Space};
use super::witness::{Exhausted, WorkLeft, find_case};

/// The work of allocating a set of points, beside that of comparing two.
const WORK_PER_ALLOCATION: usize = 10;
/// Narrowing or widening a block compares each of the others with it about this many times.
const WORK_PER_BLOCK: usize = 3;
/// With fewer blocks than this near a part, sorting their edges costs more than a good cut saves.
const MIN_BLOCKS_TO_SORT: usize = 5;
/// A cut costs the sum of the squares of the blocks on its two sides, here in eighths of the square
/// of all of them. One that costs this much goes through too many blocks to be of use.
const MAX_CUT_EIGHTHS: usize = 9;
/// A perfect cut costs 4 eighths. One that is this near to it ends the search on further axes.
const GOOD_CUT_EIGHTHS: usize = 5;
/// The largest block is chosen among this many, so that the choice stays cheap beside the cut.
const MAX_RIVALS: usize = 64;

/// A block that meets a part.
#[derive(Clone, Copy)]
pub(super) struct Near {
    /// Its position among those that were given.
    pub number: u32,
    /// On how many axes it lacks some of the part's points.
    pub open: u32,
}

/// A piece of the block that is being searched.
#[derive(Clone)]
pub(super) struct Part {
    pub block: Block,
    pub near: Vec<Near>,
}

impl Part {
    pub fn new(block: Block, others: &[&Block], work: &mut WorkLeft) -> Result<Self, Exhausted> {
        work.spend(WORK_PER_ALLOCATION + others.len() * block.len())?;
        let measure = |(other, number): (&&Block, u32)| {
            let mut open = 0;
            for (set, own) in other.iter().zip(&block) {
                set.meets(own).then_some(())?;
                open += u32::from(!set.includes(own));
            }
            Some(Near { number, open })
        };
        let near = others.iter().zip(0..).filter_map(measure).collect_vec();
        Ok(Self { block, near })
    }

    pub fn narrow(&mut self, axis: usize, set: Points, others: &[&Block]) {
        let old = std::mem::replace(&mut self.block[axis], set);
        let new = &self.block[axis];
        self.near.retain_mut(|near| {
            let set = &others[near.number as usize][axis];
            near.open -= u32::from(set.includes(new) && !set.includes(&old));
            set.meets(new)
        });
    }

    /// The first axis on which a block lacks some of the part.
    pub fn open_axis(&self, other: &Block) -> usize {
        (other.iter().zip(&self.block))
            .position(|(set, own)| !set.includes(own))
            .unwrap_or(0)
    }

    /// The two halves, by whether they are in `set` on an axis.
    pub fn split(mut self, axis: usize, set: &Points, others: &[&Block]) -> [Self; 2] {
        let mut inside = self.clone();
        inside.narrow(axis, self.block[axis].and(set), others);
        self.narrow(axis, self.block[axis].without(set), others);
        [inside, self]
    }

    /// A block that is open on just one axis covers a whole slice of the part. This takes such
    /// slices away, and returns false if there are none.
    fn take_slices(&mut self, others: &[&Block]) -> bool {
        let mut slices = self
            .near
            .iter()
            .filter(|near| near.open == 1)
            .map(|near| others[near.number as usize]);
        let Some(axis) = slices.clone().next().map(|first| self.open_axis(first)) else {
            return false;
        };
        let own = &self.block[axis];
        let on_axis = slices
            .by_ref()
            .map(|other| &other[axis])
            .filter(|set| !set.includes(own));
        // A set of many ranges is cut down first, or each small part would copy all of them.
        let (long, short): (Vec<_>, Vec<_>) =
            on_axis.partition(|set| set.edges().len() > own.edges().len());
        let clipped = long.into_iter().map(|set| own.and(set)).collect_vec();
        let rest = own.without(&Points::union_of(short.into_iter().chain(&clipped)));
        self.narrow(axis, rest, others);
        true
    }

    /// An axis and the points on one side of a cut.
    fn choose_cut(&self, others: &[&Block]) -> (usize, Points) {
        let count = self.near.len();
        if count < MIN_BLOCKS_TO_SORT {
            return self.cut_along_largest(others);
        }
        let mut best = (count * count * MAX_CUT_EIGHTHS / 8, None);
        let (mut starts, mut ends) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (axis, own) in self.block.iter().enumerate() {
            let hull = own.hull();
            starts.clear();
            ends.clear();
            for near in &self.near {
                let other = others[near.number as usize][axis].hull();
                starts.push(other.start);
                ends.push(other.end);
            }
            starts.sort_unstable();
            ends.sort_unstable();
            let mut below = 0;
            for (passed, &cut) in (1..).zip(&ends).take_while(|&(_, &cut)| cut < hull.end) {
                while below < count && starts[below] < cut {
                    below += 1;
                }
                let cost = below * below + (count - passed) * (count - passed);
                if cost < best.0 && cut > hull.start {
                    best = (cost, Some((axis, Points::between(hull.start, cut))));
                }
            }
            if best.0 <= count * count * GOOD_CUT_EIGHTHS / 8 {
                break;
            }
        }
        best.1.unwrap_or_else(|| self.cut_along_largest(others))
    }

    /// Where blocks overlap everywhere, the one that covers most is the one to get rid of.
    fn cut_along_largest(&self, others: &[&Block]) -> (usize, Points) {
        let hulls = self.block.iter().map(Points::hull).collect_vec();
        let share = |set: &Points, axis: usize| {
            let (own, other) = (&hulls[axis], set.hull());
            (own.end.min(other.end) - own.start.max(other.start)) as f32
                / (own.end - own.start) as f32
        };
        let fewest = self.near.iter().map(|near| near.open).min().unwrap_or(0);
        let rivals = self
            .near
            .iter()
            .filter(|near| near.open <= fewest + 1)
            .take(MAX_RIVALS);
        let sized = rivals.map(|near| {
            let other = others[near.number as usize];
            let shares = other.iter().enumerate().map(|(axis, set)| share(set, axis));
            (shares.product::<f32>() / near.open as f32, other)
        });
        let largest = sized
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(others[0], |(_, other)| other);
        let open = (0..hulls.len()).filter(|&axis| !largest[axis].includes(&self.block[axis]));
        let axis = open
            .min_by(|&a, &b| share(&largest[a], a).total_cmp(&share(&largest[b], b)))
            .unwrap_or(0);
        (axis, self.block[axis].and(&largest[axis]))
    }
}

/// The parts of a block that meet none of the others, and that hold a case. They do not overlap.
pub(super) struct Uncovered<'a> {
    space: &'a Space,
    others: &'a [&'a Block],
    parts: Vec<Part>,
}

/// A block, and a point for each column of a case in it.
pub(super) type Witnessed = (Block, Vec<i128>);

impl<'a> Uncovered<'a> {
    pub fn new(
        space: &'a Space,
        block: Block,
        others: &'a [&'a Block],
        work: &mut WorkLeft,
    ) -> Result<Self, Exhausted> {
        let parts = vec![Part::new(block, others, work)?];
        Ok(Self {
            space,
            others,
            parts,
        })
    }

    /// All of them.
    pub fn all(mut self, work: &mut WorkLeft) -> Result<Vec<Block>, Exhausted> {
        std::iter::from_fn(|| self.next(work).transpose())
            .map(|part| Ok(part?.0))
            .try_collect_vec()
    }

    pub fn next(&mut self, work: &mut WorkLeft) -> Result<Option<Witnessed>, Exhausted> {
        while let Some(mut part) = self.parts.pop() {
            let count = part.near.len();
            work.spend(WORK_PER_ALLOCATION * part.block.len() + WORK_PER_BLOCK * count)?;
            if part.near.iter().any(|near| near.open == 0)
                || part.block.iter().any(Points::is_empty)
            {
                continue;
            } else if count == 0 {
                match find_case(self.space, &part.block, work)? {
                    Some(case) => return Ok(Some((part.block, case))),
                    None => continue,
                }
            } else if part.take_slices(self.others) {
                self.parts.push(part);
                continue;
            }
            work.spend(count * part.block.len() * (1 + count.ilog2() as usize) / 2)?;
            let (axis, set) = part.choose_cut(self.others);
            let mut halves = part.split(axis, &set, self.others);
            // The half with fewer blocks is the more likely to have a gap, so it is looked at first.
            if halves[0].near.len() < halves[1].near.len() {
                halves.swap(0, 1);
            }
            self.parts.extend(halves);
        }
        Ok(None)
    }
}

/// The cases of a block that no other block holds, as a few large blocks, which may overlap.
#[derive(Default)]
pub(super) struct Remainder {
    pub blocks: Vec<Witnessed>,
    /// There are more than were asked for.
    pub has_more: bool,
    /// The work allowed ran out, so there may be more.
    pub is_unfinished: bool,
}

impl Remainder {
    pub fn find(
        space: &Space,
        block: &Block,
        others: &[&Block],
        most: usize,
        work: &mut WorkLeft,
    ) -> Self {
        Self::find_possible(space, block, [others, &[]], most, work)
    }

    /// The same without the cases that are `impossible`. Its blocks may reach into those.
    pub fn find_possible(
        space: &Space,
        block: &Block,
        [others, impossible]: [&[&Block]; 2],
        most: usize,
        work: &mut WorkLeft,
    ) -> Self {
        let mut remainder = Self::default();
        remainder.is_unfinished = remainder
            .fill(space, block, [others, impossible], most, work)
            .is_err();
        remainder
    }

    fn fill(
        &mut self,
        space: &Space,
        block: &Block,
        [others, impossible]: [&[&Block]; 2],
        most: usize,
        work: &mut WorkLeft,
    ) -> Result<(), Exhausted> {
        let excluded = [others, impossible].concat();
        let mut parts = Uncovered::new(space, block.clone(), &excluded, work)?;
        while let Some((part, _)) = parts.next(work)? {
            loop {
                let found = self.blocks.iter().map(|(block, _)| block).collect_vec();
                let Some((new, case)) =
                    Uncovered::new(space, part.clone(), &found, work)?.next(work)?
                else {
                    break;
                };
                if self.blocks.len() == most {
                    self.has_more = true;
                    return Ok(());
                }
                self.blocks.push((grown(new, block, others), case));
                work.spend(WORK_PER_BLOCK * others.len() * block.len())?;
            }
        }
        Ok(())
    }
}

/// Widens each axis as far as it goes without meeting another block. Links come first, since a
/// region reads best without them.
fn grown(mut block: Block, limits: &Block, others: &[&Block]) -> Block {
    let apart = |other: &&Block| {
        (other.iter().zip(&block))
            .filter(|(set, own)| !set.meets(own))
            .count()
    };
    let mut apart = others.iter().map(apart).collect_vec();
    for axis in (0..block.len()).rev() {
        for (other, apart) in others.iter().zip(&mut apart) {
            *apart -= usize::from(!other[axis].meets(&block[axis]));
        }
        let in_line = others.iter().zip(&apart).filter(|&(_, &apart)| apart == 0);
        block[axis] =
            limits[axis].without(&Points::union_of(in_line.map(|(other, _)| &other[axis])));
        for (other, apart) in others.iter().zip(&mut apart) {
            *apart += usize::from(!other[axis].meets(&block[axis]));
        }
    }
    block
}
