//! smartSTR2 on the types that a macro wrote. What is generic here is compiled in the user's crate.

use std::marker::PhantomData;

use super::build::{large, on_shared_forest, small};
use crate::engine::Compiled;
use crate::filters::table::any_forest::{AnyForest, CalledTrees, TakeEach, TreeTypes};
use crate::filters::table::branch::{Kind, Narrow, Wide};
use crate::filters::table::forest::Forest;
use crate::filters::table::plan::Plan;

const NAME: &str = "smartSTR2 on a typed forest";

/// The variants of smartSTR2 that a macro's table can come to use. No other is compiled.
pub(crate) trait Uses {
    /// All its columns may be narrow.
    const NARROW: bool;
    /// One of them may be wide.
    const WIDE: bool;
    /// It may have at most 64 rows and 64 columns.
    const SMALL: bool;
    /// It may have more.
    const LARGE: bool;
}

/// A forest for which smartSTR2 itself is compiled, with the trees inline.
pub struct Inlined<F>(PhantomData<F>);

/// The types of the trees that an `AnyForest` is to call. A table with many types is seldom like
/// another, and compiling smartSTR2 for each such table would cost more than all their trees.
pub struct Listed<K, T>(PhantomData<(K, T)>);

/// [`Inlined`] or [`Listed`].
pub(crate) trait Typed<K> {
    fn compile<U: Uses>(plan: &Plan<'_>) -> Option<Compiled>;
}

/// `None` if the types have no place for one of the trees.
pub(crate) fn typed<N: Typed<Narrow>, W: Typed<Wide>, U: Uses>(
    plan: &Plan<'_>,
) -> Option<Compiled> {
    // The compiler generates no code for a branch whose condition is a false constant.
    match plan.is_narrow() {
        true if const { U::NARROW } => N::compile::<U>(plan),
        false if const { U::WIDE } => W::compile::<U>(plan),
        _ => None,
    }
}

impl<K: Kind, F: Forest<K>> Typed<K> for Inlined<F> {
    fn compile<U: Uses>(plan: &Plan<'_>) -> Option<Compiled> {
        let name = match F::IS_ROW_WISE {
            true => "smartSTR2 on a typed forest, row-wise",
            false => NAME,
        };
        // Where sets are lists, leaving out the loop over blocks gains too little to compile both.
        match plan.is_small() {
            true if const { U::SMALL && (K::IS_WORD || F::IS_ROW_WISE || !U::LARGE) } => {
                small(plan, name, F::take)
            }
            _ if const { U::LARGE } => large(plan, name, F::take),
            _ => None,
        }
    }
}

impl<T: TreeTypes<Narrow>> Typed<Narrow> for Listed<Narrow, T> {
    fn compile<U: Uses>(plan: &Plan<'_>) -> Option<Compiled> {
        listed_narrow(plan, T::take_each)
    }
}

impl<T: TreeTypes<Wide>> Typed<Wide> for Listed<Wide, T> {
    fn compile<U: Uses>(plan: &Plan<'_>) -> Option<Compiled> {
        listed_wide(plan, T::take_each)
    }
}

#[inline(never)]
fn listed_narrow(plan: &Plan<'_>, take_each: TakeEach<Narrow>) -> Option<Compiled> {
    on_shared_forest::<Narrow, AnyForest<Narrow>>(plan, NAME, &|pool| {
        CalledTrees::after_lone(pool, take_each)
    })
}

#[inline(never)]
fn listed_wide(plan: &Plan<'_>, take_each: TakeEach<Wide>) -> Option<Compiled> {
    on_shared_forest::<Wide, AnyForest<Wide>>(plan, NAME, &|pool| {
        CalledTrees::after_lone(pool, take_each)
    })
}
