//! The trees of a block of rows, grouped by type so that no call depends on a tree's operator.

use super::branch::{Frame, Kind};
use super::plan::SharedTree;
use super::tree::Tree;
use crate::engine::word::{self, all_if};
use crate::engine::{Filtered, Store, Unchecked};

/// One pass over the trees whose variables changed.
pub struct Check {
    /// The filter's first cell.
    pub(super) state: usize,
    pub(super) changed: u64,
    /// The rows of the block that are still valid.
    pub(super) live: u64,
    /// Whether some live row may have a changed variable.
    pub(super) touched: bool,
    /// Whether some row is sure to hold.
    pub(super) entailed: bool,
}

impl Check {
    #[inline(always)]
    pub(super) fn new(state: usize, changed: u64) -> Self {
        Self {
            state,
            changed,
            live: 0,
            touched: false,
            entailed: false,
        }
    }
}

/// The trees of a block, while forests take them.
pub struct TreePool<'a, 'p> {
    /// Those that no forest has taken yet.
    pub(super) trees: Vec<SharedTree<'p>>,
    /// The number of the table's columns.
    pub(super) columns: usize,
    /// The first values of the filter's cells, to which a forest appends its own.
    pub(super) state: &'a mut Vec<u64>,
}

/// [`Trees`] of one type, a pair of forests, a [`RowWise`](super::RowWise) forest, or `()`.
pub trait Forest<K: Kind>: Send + Sync + 'static {
    /// Whether it has an element for each row, and not an array for each type of tree.
    const IS_ROW_WISE: bool = false;

    /// Takes the trees of its types.
    fn take(pool: &mut TreePool<'_, '_>) -> Self;

    /// Kills the rows that have an invalid tree.
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check);

    /// Collects the trees of `live` rows, at least those on a column that is `at_risk`.
    fn collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64);

    /// In a row-wise forest, prunes by the one row that is left.
    fn enforce(&self, _: &mut Store, _row: usize) -> Filtered {
        unreachable!("only a row-wise forest can find all the trees of one row")
    }
}

impl<K: Kind> Forest<K> for () {
    fn take(_: &mut TreePool<'_, '_>) {}

    #[inline(always)]
    fn check(&self, _: &mut Frame<'_, K>, _: &mut Check) {}

    #[inline(always)]
    fn collect(&self, _: &mut Frame<'_, K>, _: usize, _: u64, _: u64) {}
}

impl<K: Kind, A: Forest<K>, B: Forest<K>> Forest<K> for (A, B) {
    fn take(pool: &mut TreePool<'_, '_>) -> Self {
        (A::take(pool), B::take(pool))
    }

    #[inline(always)]
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        self.0.check(frame, check);
        self.1.check(frame, check);
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64) {
        self.0.collect(frame, state, live, at_risk);
        self.1.collect(frame, state, live, at_risk);
    }
}

/// Up to this many trivial trees, it is quicker to check all than to select some.
const MAX_UNINDEXED: usize = 4;

/// All the trees of one type in a block.
pub struct Trees<T> {
    members: Unchecked<Member<T>>,
    index: Index,
}

struct Member<T> {
    tree: T,
    rows: u64,
    alone: bool,
}

/// Finds the trees on given variables, 64 trees at a time.
#[derive(Default)]
struct Index {
    /// For each 64 trees and each watch bit, those that have it.
    on_bit: Unchecked<u64>,
    /// The watch bits of all the trees. Higher ones have no place in `on_bit`.
    bits: u64,
    width: usize,
    /// The first of the cells that have the trees not yet seen to be dead.
    alive: usize,
}

impl Index {
    fn new(watch_bits: &[u64], state: &mut Vec<u64>) -> Self {
        let bits = watch_bits.iter().fold(0, |all, bits| all | bits);
        let (width, alive) = (word::highest(bits) + 1, state.len());
        let mut on_bit = vec![0; watch_bits.len().div_ceil(64) * width];
        for (tree, &bits) in watch_bits.iter().enumerate() {
            word::bits(bits).for_each(|bit| on_bit[tree / 64 * width + bit] |= 1 << (tree % 64));
        }
        state.extend(watch_bits.chunks(64).map(|chunk| word::first(chunk.len())));
        Self {
            on_bit: on_bit.into(),
            bits,
            width,
            alive,
        }
    }

    #[inline(always)]
    fn select(&self, chunk: usize, bits: u64) -> u64 {
        word::bits(bits & self.bits).fold(0, |trees, bit| {
            trees | self.on_bit[chunk * self.width + bit]
        })
    }
}

impl TreePool<'_, '_> {
    /// Takes the trees that `accept` does, and gives their index. A few trivial ones need none.
    fn take(
        &mut self,
        are_trivial: bool,
        accept: &mut dyn FnMut(&SharedTree<'_>) -> bool,
    ) -> Index {
        let mut watch_bits = Vec::new();
        self.trees.retain(|tree| {
            let is_taken = accept(tree);
            watch_bits.extend(is_taken.then(|| tree.watch_bits()));
            !is_taken
        });
        match are_trivial && watch_bits.len() <= MAX_UNINDEXED {
            true => Index {
                bits: watch_bits.iter().fold(0, |all, bits| all | bits),
                ..Index::default()
            },
            false => Index::new(&watch_bits, self.state),
        }
    }
}

impl<T> Member<T> {
    #[inline(always)]
    fn check<K: Kind>(&self, frame: &mut Frame<'_, K>, check: &mut Check)
    where
        T: Tree<K>,
    {
        check.live &= !(self.rows & all_if(!self.tree.is_valid(frame)));
        check.entailed |= if T::TRIVIAL {
            self.alone & self.tree.holds(frame.domains)
        } else {
            self.alone && self.tree.holds(frame.domains)
        };
    }
}

impl<K: Kind, T: Tree<K>> Forest<K> for Trees<T> {
    #[cold]
    fn take(pool: &mut TreePool<'_, '_>) -> Self {
        let mut members = Vec::new();
        let index =
            pool.take(T::TRIVIAL, &mut |&SharedTree {
                                            ref branches,
                                            rows,
                                            alone,
                                            ..
                                        }| {
                let tree = T::from_branches(branches);
                tree.map(|tree| members.push(Member { tree, rows, alone }))
                    .is_some()
            });
        Self {
            members: members.into(),
            index,
        }
    }

    #[inline(always)]
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        if T::TRIVIAL && self.members.len() <= MAX_UNINDEXED {
            for member in self.members.iter() {
                member.check(frame, check);
                check.touched = true;
            }
        } else if T::TRIVIAL {
            self.check_selected(frame, check);
        } else {
            out_of_line(|| self.check_selected(frame, check));
        }
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64) {
        if T::TRIVIAL && self.members.len() <= MAX_UNINDEXED {
            for member in self.members.iter().filter(|member| member.rows & live != 0) {
                member.tree.collect(frame);
            }
        } else if T::TRIVIAL {
            self.collect_selected(frame, state, live, at_risk);
        } else {
            out_of_line(|| self.collect_selected(frame, state, live, at_risk));
        }
    }
}

/// Keeps code out of line. Inlining all of it would cost users seconds of compile time a table.
#[inline(never)]
fn out_of_line(work: impl FnOnce()) {
    work();
}

impl<T> Trees<T> {
    /// The watch bits of all the trees.
    pub(super) fn watch_bits(&self) -> u64 {
        self.index.bits
    }

    #[inline(always)]
    fn check_selected<K: Kind>(&self, frame: &mut Frame<'_, K>, check: &mut Check)
    where
        T: Tree<K>,
    {
        for chunk in 0..self.members.len().div_ceil(64) {
            let cell = check.state + self.index.alive + chunk;
            let mut alive = frame.cells().get(cell);
            for at in word::bits(alive & self.index.select(chunk, check.changed)) {
                let member = &self.members[64 * chunk + at];
                let was_live = member.rows & check.live != 0;
                if T::TRIVIAL || was_live {
                    member.check(frame, check);
                }
                check.touched |= was_live;
                alive ^= u64::from(member.rows & check.live == 0) << at;
            }
            frame.cells().set(cell, alive);
        }
    }

    #[inline(always)]
    fn collect_selected<K: Kind>(
        &self,
        frame: &mut Frame<'_, K>,
        state: usize,
        live: u64,
        at_risk: u64,
    ) where
        T: Tree<K>,
    {
        for chunk in 0..self.members.len().div_ceil(64) {
            let cell = state + self.index.alive + chunk;
            let mut alive = frame.cells().get(cell);
            for at in word::bits(alive & self.index.select(chunk, at_risk)) {
                let member = &self.members[64 * chunk + at];
                if member.rows & live != 0 {
                    member.tree.collect(frame);
                } else {
                    alive ^= 1 << at;
                }
            }
            frame.cells().set(cell, alive);
        }
    }
}
