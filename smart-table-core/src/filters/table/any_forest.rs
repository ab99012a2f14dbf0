//! The forest that is compiled once, for all the tables that have no forest type of their own.
//!
//! It has the commonest trees inline, and calls out for the others. A macro lists the types of
//! those, so each is compiled once for a crate and not once for a table. Tables built at run time
//! get types that take any tree.

use super::branch::{BinaryBranch, Frame, Kind, Link, Operators, UnaryBranch, op};
use super::forest::{Check, Forest, TreePool, Trees};
use super::tree::{GeneralTree, SimpleTree, Tree};

pub(super) type AnyForest<K> = (LoneTrees<K>, CalledTrees<K>);

type Lone<K, O> = Trees<BinaryBranch<K, O>>;

type LoneTrees<K> = (
    (Trees<UnaryBranch<K>>, Lone<K, op::Eq>),
    (Lone<K, op::Ne>, Lone<K, op::Le>),
);

/// The types that take any other tree.
type LargerTrees<K> = (
    Lone<K, op::Within>,
    (
        Trees<SimpleTree<K, <K as Operators>::Fan>>,
        Trees<GeneralTree<K, Box<[<K as Operators>::Fan]>>>,
    ),
);

/// A [`Forest`] behind a pointer.
trait Called<K: Kind>: Send + Sync {
    fn call_check(&self, frame: &mut Frame<'_, K>, check: &mut Check);
    fn call_collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64);
}

impl<K: Kind, F: Forest<K>> Called<K> for F {
    fn call_check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        self.check(frame, check);
    }

    fn call_collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64) {
        self.collect(frame, state, live, at_risk);
    }
}

/// Forests of any types, none of them empty. Each has the watch bits of its trees beside it, so that
/// most calls are saved.
pub struct CalledTrees<K: Kind>(Vec<(u64, Box<dyn Called<K>>)>);

/// The [`TreeTypes::take_each`] of a macro's list.
pub(super) type TakeEach<K> = fn(&mut TreePool<'_, '_>, &mut CalledTrees<K>);

impl<K: Kind> CalledTrees<K> {
    /// Kept out of line, since its callers are compiled for each type of tree.
    #[inline(never)]
    fn add(&mut self, watch_bits: u64, forest: Box<dyn Called<K>>) {
        if watch_bits != 0 {
            self.0.push((watch_bits, forest));
        }
    }

    /// An [`AnyForest`] whose other trees have the types that a macro listed.
    pub(super) fn after_lone<L: Forest<K>>(
        pool: &mut TreePool<'_, '_>,
        take_each: TakeEach<K>,
    ) -> (L, Self) {
        let (lone, mut others) = (L::take(pool), Self(Vec::new()));
        take_each(pool, &mut others);
        (lone, others)
    }
}

impl<K: Operators> Forest<K> for CalledTrees<K>
where
    op::Within: Link<K>,
{
    fn take(pool: &mut TreePool<'_, '_>) -> Self {
        let mut others = Self(Vec::new());
        if !pool.trees.is_empty() {
            others.add(!0, Box::new(LargerTrees::<K>::take(pool)));
        }
        others
    }

    #[inline(always)]
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        for (watch_bits, forest) in &self.0 {
            if watch_bits & check.changed != 0 {
                forest.call_check(frame, check);
            }
        }
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64) {
        for (watch_bits, forest) in &self.0 {
            if watch_bits & at_risk != 0 {
                forest.call_collect(frame, state, live, at_risk);
            }
        }
    }
}

/// [`Trees`] of one type, a pair of these, or `()`.
pub trait TreeTypes<K: Kind> {
    /// Adds a forest for each type that has a tree.
    fn take_each(pool: &mut TreePool<'_, '_>, others: &mut CalledTrees<K>);
}

impl<K: Kind> TreeTypes<K> for () {
    fn take_each(_: &mut TreePool<'_, '_>, _: &mut CalledTrees<K>) {}
}

impl<K: Kind, T: Tree<K>> TreeTypes<K> for Trees<T> {
    #[inline(never)]
    fn take_each(pool: &mut TreePool<'_, '_>, others: &mut CalledTrees<K>) {
        let forest = Box::new(Self::take(pool));
        others.add(forest.watch_bits(), forest);
    }
}

impl<K: Kind, A: TreeTypes<K>, B: TreeTypes<K>> TreeTypes<K> for (A, B) {
    #[inline(always)]
    fn take_each(pool: &mut TreePool<'_, '_>, others: &mut CalledTrees<K>) {
        A::take_each(pool, others);
        B::take_each(pool, others);
    }
}

/// A forest whose code is compiled once, however many filters use it. A call costs little beside
/// the trees of a block of 64 rows.
pub(super) struct OutOfLine<F>(pub F);

impl<K: Kind, F: Forest<K>> Forest<K> for OutOfLine<F> {
    #[inline(never)]
    fn take(pool: &mut TreePool<'_, '_>) -> Self {
        Self(F::take(pool))
    }

    #[inline(never)]
    fn check(&self, frame: &mut Frame<'_, K>, check: &mut Check) {
        self.0.check(frame, check);
    }

    #[inline(never)]
    fn collect(&self, frame: &mut Frame<'_, K>, state: usize, live: u64, at_risk: u64) {
        self.0.collect(frame, state, live, at_risk);
    }
}
