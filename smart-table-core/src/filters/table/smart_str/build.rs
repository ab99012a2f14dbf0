//! Builds the blocks of smartSTR2 from a table's plan.

use std::marker::PhantomData;

use smart_table_rules::Splitter;

use super::filter::{Block, Blocks, SmartStr2};
use super::stars::Stars;
use crate::engine::{Compiled, Cost, Event, Runnable, Unchecked, word};
use crate::filters::table::any_forest::{AnyForest, OutOfLine};
use crate::filters::table::branch::{Kind, Narrow, Wide};
use crate::filters::table::forest::{Forest, TreePool};
use crate::filters::table::plan::{Plan, SharedTree};
use crate::var::VarId;

/// A table with this many trees runs among the cheapest filters, and one with this many among those
/// that pass over their variables. A tree takes about as long as a term of a sum.
const MAX_LOW_COST_TREES: usize = 8;
const MAX_MEDIUM_COST_TREES: usize = 256;

/// smartSTR2 on the forest that has a place for any tree.
pub(in crate::filters::table) fn on_any_forest(plan: &Plan<'_>) -> Compiled {
    const NAME: &str = "smartSTR2 on AnyForest";
    let compiled = match plan.is_narrow() {
        true => on_shared_forest(plan, NAME, &AnyForest::<Narrow>::take),
        false => on_shared_forest(plan, NAME, &AnyForest::<Wide>::take),
    };
    compiled.expect("`AnyForest` has a place for any tree")
}

/// Takes the forest of a block.
type Take<'t, F> = &'t dyn Fn(&mut TreePool<'_, '_>) -> F;

/// For the forests that the core compiles itself.
pub(super) fn on_shared_forest<K: Kind, F: Forest<K>>(
    plan: &Plan<'_>,
    name: &'static str,
    take: Take<'_, F>,
) -> Option<Compiled> {
    match plan.is_small() {
        true => small(plan, name, take),
        false => large(plan, name, |pool| OutOfLine(take(pool))),
    }
}

/// For at most 64 rows and 64 columns.
pub(in crate::filters::table) fn small<K: Kind, F: Forest<K>>(
    plan: &Plan<'_>,
    name: &'static str,
    take: impl Fn(&mut TreePool<'_, '_>) -> F,
) -> Option<Compiled> {
    assert!(plan.is_small());
    let mut only = None;
    let parts = TableParts::build(plan, &mut |pool, stars, restricted| {
        only = Some(Block {
            forest: take(pool),
            stars,
            restricted,
        });
    })?;
    Some(parts.finish(name, runnable::<K, _>(plan, only?)))
}

pub(super) fn large<K: Kind, F: Forest<K>>(
    plan: &Plan<'_>,
    name: &'static str,
    take: impl Fn(&mut TreePool<'_, '_>) -> F,
) -> Option<Compiled> {
    let mut blocks = Vec::new();
    let parts = TableParts::build(plan, &mut |pool, stars, restricted| {
        blocks.push(Block {
            forest: take(pool),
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
