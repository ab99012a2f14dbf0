//! One branch, as data and with its type.

use smart_table_rules::{Difference, ValueSet};

use super::kind::{Frame, Kind, Subset, with_copy};
use super::link::Link;
use crate::engine::Domains;
use crate::var::VarId;

/// A variable, and the value of its bit 0 if it is narrow.
#[derive(Clone, Copy)]
pub struct Operand {
    pub(crate) var: VarId,
    pub(crate) base: i64,
}

/// A branch as data, before it is given its type. `x` is the end nearer the root.
#[derive(Clone, Copy)]
pub enum Untyped<'a> {
    /// `x`, and the values that pass.
    Unary(Operand, &'a ValueSet),
    /// `x`, `y`, and what `x - y` may be.
    Binary(Operand, Operand, Difference),
}

impl Untyped<'_> {
    pub(crate) fn x(&self) -> VarId {
        let (Self::Unary(x, ..) | Self::Binary(x, ..)) = self;
        x.var
    }
}

/// One branch, or several in order from the root downwards.
pub trait Branches<K: Kind>: Sized + Send + Sync + 'static {
    /// Takes branches of this type from the front of `rest`.
    fn take(rest: &mut &[Untyped<'_>]) -> Option<Self>;

    /// Whether all the values left satisfy the branches. It may miss that they do.
    fn is_entailed(&self, domains: &Domains) -> bool;

    /// Drops from `dx`, a copy of the domain of `x`, what has no support.
    fn filter_x(&self, domains: &Domains, dx: &mut K::Set);

    /// Collects the values of `y` that `dx` supports.
    fn collect_y(&self, frame: &mut Frame<'_, K>, dx: &K::Set);

    /// Copies the domain of `y`.
    fn copy_y(&self, frame: &mut Frame<'_, K>);

    /// Filters the copy of `x` by that of `y`, deepest first. False if one becomes empty.
    fn filter_up(&self, frame: &mut Frame<'_, K>) -> bool;

    /// Filters the copy of `y` by that of `x`, shallowest first, and collects it.
    fn collect_down(&self, frame: &mut Frame<'_, K>);
}

/// `x in values`. Whatever the operator was, a test of the set of values that pass is as quick.
pub struct UnaryBranch<K: Kind> {
    pub(crate) x: VarId,
    pub(crate) values: K::Set,
}

impl<K: Kind> Branches<K> for UnaryBranch<K> {
    #[inline(never)]
    fn take(rest: &mut &[Untyped<'_>]) -> Option<Self> {
        let &Untyped::Unary(x, values) = rest.first()? else {
            return None;
        };
        *rest = &rest[1..];
        let values = K::constant(values, x.base);
        Some(Self { x: x.var, values })
    }

    #[inline(always)]
    fn is_entailed(&self, domains: &Domains) -> bool {
        K::covers(&self.values, K::domain(domains, self.x))
    }

    #[inline(always)]
    fn filter_x(&self, _: &Domains, dx: &mut K::Set) {
        K::subset(&self.values).keep_in(dx);
    }

    #[inline(always)]
    fn collect_y(&self, _: &mut Frame<'_, K>, _: &K::Set) {}

    #[inline(always)]
    fn copy_y(&self, _: &mut Frame<'_, K>) {}

    #[inline(always)]
    fn filter_up(&self, frame: &mut Frame<'_, K>) -> bool {
        let dx = &mut frame.copies[self.x as usize];
        self.filter_x(frame.domains, dx);
        !K::is_empty(dx)
    }

    #[inline(always)]
    fn collect_down(&self, _: &mut Frame<'_, K>) {}
}

/// `x O y + c`
pub struct BinaryBranch<K: Kind, O: Link<K>> {
    pub(crate) x: VarId,
    pub(crate) y: VarId,
    pub(crate) offset: O::Offset,
}

impl<K: Kind, O: Link<K>> Branches<K> for BinaryBranch<K, O> {
    #[inline(never)]
    fn take(rest: &mut &[Untyped<'_>]) -> Option<Self> {
        let &Untyped::Binary(x, y, difference) = rest.first()? else {
            return None;
        };
        let offset = O::offset(difference, i128::from(y.base) - i128::from(x.base))?;
        *rest = &rest[1..];
        let (x, y) = (x.var, y.var);
        Some(Self { x, y, offset })
    }

    #[inline(always)]
    fn is_entailed(&self, domains: &Domains) -> bool {
        K::in_branch(
            #[inline(always)]
            || {
                let (dx, dy) = (K::domain(domains, self.x), K::domain(domains, self.y));
                O::is_entailed(dx, dy, self.offset)
            },
        )
    }

    #[inline(always)]
    fn filter_x(&self, domains: &Domains, dx: &mut K::Set) {
        K::in_branch(
            #[inline(always)]
            || {
                O::x_values(K::domain(domains, self.y), self.offset).keep_in(dx);
            },
        )
    }

    #[inline(always)]
    fn collect_y(&self, frame: &mut Frame<'_, K>, dx: &K::Set) {
        K::in_branch(
            #[inline(always)]
            || {
                frame.support(self.y, O::y_values(K::view(dx), self.offset));
            },
        )
    }

    #[inline(always)]
    fn copy_y(&self, frame: &mut Frame<'_, K>) {
        frame.copy(self.y);
    }

    #[inline(always)]
    fn filter_up(&self, frame: &mut Frame<'_, K>) -> bool {
        K::in_branch(
            #[inline(always)]
            || {
                with_copy(frame, self.x, |frame, dx| {
                    O::x_values(K::view(&frame.copies[self.y as usize]), self.offset).keep_in(dx);
                    !K::is_empty(dx)
                })
            },
        )
    }

    #[inline(always)]
    fn collect_down(&self, frame: &mut Frame<'_, K>) {
        K::in_branch(
            #[inline(always)]
            || {
                with_copy(frame, self.y, |frame, dy| {
                    O::y_values(K::view(&frame.copies[self.x as usize]), self.offset).keep_in(dy);
                    frame.support_set(self.y, dy);
                });
            },
        )
    }
}
