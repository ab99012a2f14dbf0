//! Compact-Table (Demeulenaere et al., CP 2016), with stars, sets and links after Verhaeghe et al.
//!
//! Bit sets decide the unary entries of 64 rows at a time. The trees that have links are checked
//! and collected by the same code as in smartSTR2.

mod live;
mod supports;

use std::marker::PhantomData;
use std::sync::Arc;

use smart_table_rules::Splitter;

use super::any_forest::{AnyForest, OutOfLine};
use super::branch::{Kind, Narrow, Wide};
use super::forest::{Check, Forest, TreePool};
use super::plan::Plan;
use crate::engine::{
    Call, Compiled, Cost, Event, Filter, Filtered, Runnable, Store, watch_bit, word,
};
use crate::var::VarId;
use live::{List, Live, OneWord};
use supports::SupportCache;
use supports::{Column, Supports};

/// Cell 0 is the live rows, or 0 before the first call. Then come the classes that each lane had
/// after the last call, and the cells of `links`.
struct CompactTable<K, F, L> {
    supports: Arc<Supports>,
    vars: Box<[VarId]>,
    /// For each word of rows, its trees with links. Empty if no row has one.
    links: Box<[F]>,
    types: PhantomData<(K, L)>,
}

const LANE_CELLS: usize = 1;

impl<K: Kind, F: Forest<K>, L: Live> Filter for CompactTable<K, F, L> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, call: Call) -> Filtered {
        let (state, changed, watched) = (call.state, call.changed, call.watched);
        let first_call = store.domains.cells.get(state) == 0;
        let mut live = L::open(store, state, self.supports.rows);
        if !K::IS_WORD {
            let room = store.spare_words.len().max(2 * self.supports.lanes);
            store.spare_words.resize(room, 0);
        }
        for c in self.columns(changed) {
            self.remove_rows(store, &mut live, state, c);
        }
        if !self.links.is_empty() && self.check_links(store, &mut live, state, changed) {
            return Filtered::ENTAILED;
        }
        if live.is_empty() {
            return Filtered::Failed;
        }
        live.close(store, state);

        // A variable that alone has changed keeps its supports.
        let alone = !first_call && word::at_most_one(changed) && self.vars.len() <= 64;
        let (mut open, mut at_risk) = (0, 0);
        for c in self.columns(watched) {
            let unfixed = !store.domains.is_fixed(self.vars[c]);
            open |= watch_bit(c) & word::all_if(unfixed);
        }
        let suspects = open & !(changed & word::all_if(alone));
        for c in self.columns(suspects) {
            at_risk |= watch_bit(c) & word::all_if(self.find_supportless(store, &live, state, c));
        }
        if at_risk != 0 {
            if !self.links.is_empty() {
                self.collect_links(store, &live, state, at_risk);
            }
            for c in self.columns(at_risk) {
                self.prune(store, state, c);
            }
        }
        let entailed = word::at_most_one(open) && self.vars.len() <= 64;
        Filtered::Stable(if entailed { 0 } else { open })
    }
}

impl<K: Kind, F: Forest<K>, L: Live> CompactTable<K, F, L> {
    #[inline(always)]
    fn columns(&self, bits: u64) -> impl Iterator<Item = usize> + use<K, F, L> {
        let (count, mut left, mut start) = (self.vars.len(), bits, 0);
        std::iter::from_fn(move || {
            if left == 0 {
                start += 64;
                if start >= count {
                    return None;
                }
                left = bits & word::first(count - start);
            }
            let column = (left != 0).then(|| start + word::lowest(left));
            left &= left.wrapping_sub(1);
            column
        })
    }

    /// Drops the rows that allow none of the values left in a column.
    #[inline(always)]
    fn remove_rows(&self, store: &mut Store, live: &mut L, state: usize, c: usize) {
        let (supports, column) = (&*self.supports, &self.supports.columns[c]);
        let cell = state + LANE_CELLS + column.first_lane;
        if K::IS_WORD {
            let (now, before) = (
                store.domains.word(self.vars[c]),
                store.domains.cells.get(cell),
            );
            store.domains.cells.set(cell, now);
            let gone = before & !now;
            // Counting bits would cost more than the odd wrong choice.
            if column.exclusive && word::at_most_one(gone) && !word::at_most_one(now) {
                live.retain(store, |_, w| {
                    supports.view(w, column, 1).rows_without(&[gone])
                });
            } else {
                live.retain(store, |_, w| supports.view(w, column, 1).rows_with(&[now]));
            }
            return;
        }
        let mut spare = std::mem::take(&mut store.spare_words);
        let (now, gone) = spare[..2 * column.lanes].split_at_mut(column.lanes);
        column.classes_in(store.domains.get(self.vars[c]), now);
        for (lane, (&now, gone)) in now.iter().zip(&mut *gone).enumerate() {
            *gone = store.domains.cells.get(cell + lane) & !now;
            store.domains.cells.set(cell + lane, now);
        }
        let count = |lanes: &[u64]| lanes.iter().map(|lane| lane.count_ones()).sum::<u32>();
        let view = |w| supports.view(w, column, column.lanes);
        if column.exclusive && count(gone) < count(now) {
            live.retain(store, |_, w| view(w).rows_without(gone));
        } else {
            live.retain(store, |_, w| view(w).rows_with(now));
        }
        store.spare_words = spare;
    }

    /// Drops the rows with an invalid tree, and says whether a row is sure to hold.
    #[inline(always)]
    fn check_links(&self, store: &mut Store, live: &mut L, state: usize, changed: u64) -> bool {
        let mut check = Check::new(state, changed);
        live.update(store, |store, w, rows| {
            check.live = rows;
            self.links[w].check(&mut K::frame(store), &mut check);
            check.live
        });
        check.entailed
    }

    /// Makes supportless the values that no unary entry or star supports. False if there are none.
    #[inline(always)]
    fn find_supportless(&self, store: &mut Store, live: &L, state: usize, c: usize) -> bool {
        let (column, var) = (&self.supports.columns[c], self.vars[c]);
        if K::IS_WORD {
            let mut missing = [store.domains.word(var)];
            self.find_supports(store, live, column, &mut missing);
            store.narrow_scratch.supportless[var as usize] = missing[0];
            return missing[0] != 0;
        }
        let mut spare = std::mem::take(&mut store.spare_words);
        let missing = &mut spare[..column.lanes];
        let cell = state + LANE_CELLS + column.first_lane;
        missing.copy_from_slice(&store.domains.cells.words[cell..cell + column.lanes]);
        self.find_supports(store, live, column, missing);
        let supportless = &mut store.wide_scratch.supportless[var as usize];
        supportless.clear();
        if missing.iter().any(|&lane| lane != 0) {
            store.domains.get(var).copy_into(supportless);
            supportless.intersect(column.spans_of(missing));
        }
        store.spare_words = spare;
        !supportless.is_empty()
    }

    #[inline(always)]
    fn find_supports(&self, store: &Store, live: &L, column: &Column, missing: &mut [u64]) {
        for word in live.words(store) {
            let view = self.supports.view(word.index, column, missing.len());
            if view.support(word.rows, missing) {
                break;
            }
        }
    }

    #[inline(always)]
    fn collect_links(&self, store: &mut Store, live: &L, state: usize, at_risk: u64) {
        for at in 0..live.words(store).len() {
            let word = live.words(store)[at];
            self.links[word.index].collect(&mut K::frame(store), state, word.rows, at_risk);
        }
    }

    #[inline(always)]
    fn prune(&self, store: &mut Store, state: usize, c: usize) {
        let (column, var) = (&self.supports.columns[c], self.vars[c]);
        let cell = state + LANE_CELLS + column.first_lane;
        K::prune(store, var);
        if K::IS_WORD {
            return store.domains.cells.set(cell, store.domains.word(var));
        }
        let now = &mut store.spare_words[..column.lanes];
        column.classes_in(store.domains.get(var), now);
        for (lane, &classes) in now.iter().enumerate() {
            store.domains.cells.set(cell + lane, classes);
        }
    }
}

/// `None` if the bit sets would be too large.
pub(super) fn compile(plan: &Plan<'_>, cache: &SupportCache) -> Option<Compiled> {
    let supports = cache.get_or_build(plan)?;
    let links = plan.rows.has_links();
    Some(match (plan.is_narrow(), supports.rows <= 64, links) {
        (true, true, false) => tuned::<OneWord>(plan, supports),
        (true, true, true) => typed::<Narrow, AnyForest<Narrow>, OneWord>(plan, supports),
        (true, false, false) => tuned::<List>(plan, supports),
        (true, false, true) => typed::<Narrow, OutOfLine<AnyForest<Narrow>>, List>(plan, supports),
        (false, ..) => typed::<Wide, OutOfLine<AnyForest<Wide>>, List>(plan, supports),
    })
}

fn tuned<L: Live>(plan: &Plan<'_>, supports: Arc<Supports>) -> Compiled {
    let mut compiled = typed::<Narrow, (), L>(plan, supports);
    compiled.runnable.tune::<CompactTable<Narrow, (), L>>();
    compiled
}

fn typed<K: Kind, F: Forest<K>, L: Live>(plan: &Plan<'_>, supports: Arc<Supports>) -> Compiled {
    let mut links = Vec::new();
    let state = offer_links(plan, &supports, &mut |pool| links.push(F::take(pool)));
    let is_one_word = supports.rows <= 64;
    let filter = CompactTable {
        links: links.into(),
        supports,
        vars: plan.vars.into(),
        types: PhantomData::<(K, L)>,
    };
    finish(plan, Runnable::new(filter), state, is_one_word)
}

/// The part of [`typed`] that need not be compiled for each type of filter.
#[inline(never)]
fn finish(plan: &Plan<'_>, runnable: Runnable, state: Vec<u64>, is_one_word: bool) -> Compiled {
    let cost = if is_one_word {
        Cost::Medium
    } else {
        Cost::High
    };
    let mut watches = plan.vars.iter().map(|&var| (var, Event::Any));
    Compiled::of_runnable("Compact-Table", runnable, &mut watches, state, cost)
}

/// Offers `take` the trees with links of each word of rows, and gives the filter's first state.
fn offer_links(
    plan: &Plan<'_>,
    supports: &Supports,
    take: &mut dyn FnMut(&mut TreePool<'_, '_>),
) -> Vec<u64> {
    let mut state = vec![0; LANE_CELLS];
    for column in &supports.columns {
        state.extend(column.all_classes());
    }
    let mut splitter = Splitter::default();
    let rows: Vec<_> = match supports.order.len() {
        0 => Vec::new(),
        _ => plan.rows.iter().collect(),
    };
    for order in supports.order.chunks(64) {
        let block: Vec<_> = order.iter().map(|&row| rows[row as usize]).collect();
        let mut trees = plan.trees(&block, &mut splitter);
        trees.retain(|tree| tree.columns.len() > 1);
        take(&mut TreePool {
            trees,
            columns: plan.vars.len(),
            state: &mut state,
        });
    }
    state
}
