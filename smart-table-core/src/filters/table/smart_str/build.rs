//! Builds the blocks of smartSTR2 from a table's plan.

use std::marker::PhantomData;

use smart_table_rules::Splitter;

use super::filter::{Block, Blocks, SmartStr2};
use super::stars::Stars;
use crate::engine::{Compiled, Cost, Event, Runnable, Unchecked, word};
use crate::filters::table::branch::{Kind, Narrow, Wide};
use crate::filters::table::forest::{AnyForest, Forest, OutOfLine, TreePool};
use crate::filters::table::plan::{Plan, SharedTree};
use crate::var::VarId;

/// A table with this many trees runs among the cheapest filters, and one with this many among those
/// that pass over their variables. A tree takes about as long as a term of a sum.
const MAX_LOW_COST_TREES: usize = 8;
const MAX_MEDIUM_COST_TREES: usize = 256;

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

/// smartSTR2 on a macro's forest types. `None` if they have no place for one of the trees.
pub(crate) fn typed<N: Forest<Narrow>, W: Forest<Wide>, U: Uses>(
    plan: &Plan<'_>,
) -> Option<Compiled> {
    // The compiler generates no code for a branch whose condition is a false constant.
    match plan.is_narrow() {
        true if const { U::NARROW } => typed_of_kind::<Narrow, N, U>(plan),
        false if const { U::WIDE } => typed_of_kind::<Wide, W, U>(plan),
        _ => None,
    }
}

fn typed_of_kind<K: Kind, F: Forest<K>, U: Uses>(plan: &Plan<'_>) -> Option<Compiled> {
    let name = match F::IS_ROW_WISE {
        true => "smartSTR2 on a typed forest, row-wise",
        false => "smartSTR2 on a typed forest",
    };
    // Where sets are lists, leaving out the loop over blocks gains too little to compile both.
    match plan.is_small() {
        true if const { U::SMALL && (K::IS_WORD || F::IS_ROW_WISE || !U::LARGE) } => {
            small::<K, F>(plan, name)
        }
        _ if const { U::LARGE } => large::<K, F>(plan, name),
        _ => None,
    }
}

/// smartSTR2 on the forest that has a place for any tree.
pub(in crate::filters::table) fn on_any_forest(plan: &Plan<'_>) -> Compiled {
    const NAME: &str = "smartSTR2 on AnyForest";
    let compiled = match plan.is_narrow() {
        true if plan.is_small() => small::<Narrow, AnyForest<Narrow>>(plan, NAME),
        true => large::<Narrow, OutOfLine<AnyForest<Narrow>>>(plan, NAME),
        false => large::<Wide, OutOfLine<AnyForest<Wide>>>(plan, NAME),
    };
    compiled.expect("`AnyForest` has a place for any tree")
}

/// For at most 64 rows and 64 columns.
pub(in crate::filters::table) fn small<K: Kind, F: Forest<K>>(
    plan: &Plan<'_>,
    name: &'static str,
) -> Option<Compiled> {
    assert!(plan.is_small());
    let mut only = None;
    let parts = TableParts::build(plan, &mut |pool, stars, restricted| {
        only = Some(Block {
            forest: F::take(pool),
            stars,
            restricted,
        });
    })?;
    Some(parts.finish(name, runnable::<K, _>(plan, only?)))
}

fn large<K: Kind, F: Forest<K>>(plan: &Plan<'_>, name: &'static str) -> Option<Compiled> {
    let mut blocks = Vec::new();
    let parts = TableParts::build(plan, &mut |pool, stars, restricted| {
        blocks.push(Block {
            forest: F::take(pool),
            stars,
            restricted,
        });
    })?;
    Some(parts.finish(name, runnable::<K, _>(plan, blocks)))
}

fn runnable<K: Kind, B: Blocks<K>>(plan: &Plan<'_>, blocks: B) -> Runnable {
    Runnable::new(SmartStr2 {
        blocks,
        vars: own_vars(plan),
        kind: PhantomData::<K>,
    })
}

/// Kept out of line, since [`runnable`] is compiled for each type of forest.
#[inline(never)]
fn own_vars(plan: &Plan<'_>) -> Unchecked<VarId> {
    plan.vars.to_vec().into()
}

/// Makes a block of the trees that its forest takes, and of what the other two arguments say.
type AddBlock<'f> = &'f mut dyn FnMut(&mut TreePool<'_, '_>, Stars, Unchecked<u64>);

/// What building the blocks adds up. None of this is generic, so a macro's table compiles none of it.
struct TableParts<'a> {
    plan: &'a Plan<'a>,
    state: Vec<u64>,
    events: Vec<Event>,
    trees: usize,
}

impl<'a> TableParts<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let rows = plan.rows.len();
        Self {
            plan,
            state: (0..rows)
                .step_by(64)
                .map(|row| word::first(rows - row))
                .collect(),
            events: vec![Event::Fixed; plan.vars.len()],
            trees: 0,
        }
    }

    /// `None` if a forest leaves a tree.
    fn build(plan: &'a Plan<'a>, add_block: AddBlock<'_>) -> Option<Self> {
        let (mut parts, mut splitter) = (Self::new(plan), Splitter::default());
        for rows in Vec::from_iter(plan.rows.iter()).chunks(64) {
            let trees = plan.trees(rows, &mut splitter);
            let (stars, restricted) = parts.survey(&trees, rows.len());
            let mut pool = TreePool {
                trees,
                columns: plan.vars.len(),
                state: &mut parts.state,
            };
            add_block(&mut pool, stars, restricted);
            if !pool.trees.is_empty() {
                return None;
            }
        }
        Some(parts)
    }

    fn survey(&mut self, trees: &[SharedTree<'_>], rows: usize) -> (Stars, Unchecked<u64>) {
        let mut restricted = vec![0; rows];
        for tree in trees {
            let (event, bits) = (tree.event(), tree.watch_bits());
            for &column in &tree.columns {
                self.events[column] = self.events[column].max(event);
            }
            word::bits(tree.rows).for_each(|row| restricted[row] |= bits);
        }
        self.trees += trees.len();
        (Stars::new(trees, self.events.len()), restricted.into())
    }

    fn finish(self, name: &'static str, runnable: Runnable) -> Compiled {
        let cost = match self.trees {
            trees if trees <= MAX_LOW_COST_TREES => Cost::Low,
            trees if trees <= MAX_MEDIUM_COST_TREES => Cost::Medium,
            _ => Cost::High,
        };
        let mut watches = self.plan.vars.iter().copied().zip(self.events);
        let mut compiled = Compiled::of_runnable(name, runnable, &mut watches, self.state, cost);
        compiled.work += self.trees as u32 * if self.plan.is_narrow() { 1 } else { 4 };
        compiled
    }
}
