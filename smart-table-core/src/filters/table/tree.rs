//! The paper's trees: the connected parts of a row.

use std::marker::PhantomData;

use super::branch::{
    BinaryBranch, Branches, Frame, Kind, Link, Subset, UnaryBranch, Untyped, with_copy,
};
use crate::engine::Domains;
use crate::var::VarId;

/// The paper's `TreeCSP`.
///
/// `collect` makes its own copies of the domains. Those that `is_valid` made may be stale, since
/// smartSTR2 skips that check when no variable of the tree has changed.
pub trait Tree<K: Kind>: Sized + Send + Sync + 'static {
    /// Whether checking it takes less time than deciding whether to.
    const TRIVIAL: bool = false;

    /// `None` if the branches, in order from the root downwards, are no tree of this type.
    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self>;

    /// Whether the tree has a solution in the current domains.
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool;

    /// Whether all the values left satisfy the tree. It may miss that they do.
    fn holds(&self, domains: &Domains) -> bool;

    /// Takes the values in solutions of this valid tree out of the supportless ones.
    fn collect(&self, frame: &mut Frame<'_, K>);
}

fn take_all<K: Kind, B: Branches<K>>(mut branches: &[Untyped<'_>]) -> Option<B> {
    B::take(&mut branches).filter(|_| branches.is_empty())
}

impl<K: Kind> Tree<K> for UnaryBranch<K> {
    const TRIVIAL: bool = K::IS_WORD;

    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self> {
        take_all(branches)
    }

    #[inline(always)]
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool {
        K::subset(&self.values).meets(K::domain(frame.domains, self.x))
    }

    #[inline(always)]
    fn holds(&self, domains: &Domains) -> bool {
        self.is_entailed(domains)
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>) {
        frame.support(self.x, K::subset(&self.values));
    }
}

impl<K: Kind, O: Link<K>> Tree<K> for BinaryBranch<K, O> {
    const TRIVIAL: bool = K::IS_WORD;

    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self> {
        take_all(branches)
    }

    #[inline(always)]
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool {
        let (dx, dy) = (
            K::domain(frame.domains, self.x),
            K::domain(frame.domains, self.y),
        );
        O::is_valid(dx, dy, self.offset)
    }

    #[inline(always)]
    fn holds(&self, domains: &Domains) -> bool {
        self.is_entailed(domains)
    }

    #[inline(always)]
    fn collect(&self, frame: &mut Frame<'_, K>) {
        let (dx, dy) = (
            K::domain(frame.domains, self.x),
            K::domain(frame.domains, self.y),
        );
        O::x_values(dy, self.offset).remove_from(&mut frame.supportless[self.x as usize]);
        O::y_values(dx, self.offset).remove_from(&mut frame.supportless[self.y as usize]);
    }
}

/// Branches that all start at the root.
pub struct SimpleTree<K, B> {
    root: VarId,
    branches: B,
    kind: PhantomData<K>,
}

impl<K: Kind, B: Branches<K>> SimpleTree<K, B> {
    #[inline(always)]
    fn filter_root(&self, domains: &Domains, dx: &mut K::Set) {
        K::load(dx, K::domain(domains, self.root));
        self.branches.filter_x(domains, dx);
    }
}

impl<K: Kind, B: Branches<K>> Tree<K> for SimpleTree<K, B> {
    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self> {
        let root = branches.first()?.x();
        if branches.iter().any(|branch| branch.x() != root) {
            return None;
        }
        Some(Self {
            root,
            branches: take_all(branches)?,
            kind: PhantomData,
        })
    }

    #[inline]
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool {
        with_copy(frame, self.root, |frame, dx| {
            self.filter_root(frame.domains, dx);
            !K::is_empty(dx)
        })
    }

    #[inline]
    fn holds(&self, domains: &Domains) -> bool {
        self.branches.is_entailed(domains)
    }

    #[inline]
    fn collect(&self, frame: &mut Frame<'_, K>) {
        with_copy(frame, self.root, |frame, dx| {
            self.filter_root(frame.domains, dx);
            frame.support_set(self.root, dx);
            self.branches.collect_y(frame, dx);
        });
    }
}

/// A tree of any depth.
pub struct GeneralTree<K, B> {
    root: VarId,
    branches: B,
    kind: PhantomData<K>,
}

impl<K: Kind, B: Branches<K>> Tree<K> for GeneralTree<K, B> {
    fn from_branches(branches: &[Untyped<'_>]) -> Option<Self> {
        Some(Self {
            root: branches.first()?.x(),
            branches: take_all(branches)?,
            kind: PhantomData,
        })
    }

    // `collect` calls it too, and a second copy would gain nothing.
    #[inline(never)]
    fn is_valid(&self, frame: &mut Frame<'_, K>) -> bool {
        frame.copy(self.root);
        self.branches.copy_y(frame);
        self.branches.filter_up(frame)
    }

    fn holds(&self, domains: &Domains) -> bool {
        self.branches.is_entailed(domains)
    }

    fn collect(&self, frame: &mut Frame<'_, K>) {
        self.is_valid(frame);
        let root = self.root as usize;
        K::subset(&frame.copies[root]).remove_from(&mut frame.supportless[root]);
        self.branches.collect_down(frame);
    }
}
