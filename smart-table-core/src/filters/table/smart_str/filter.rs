//! One call of smartSTR2: drop the invalid rows, collect what the others support, prune the rest.

use std::marker::PhantomData;

use super::stars::Stars;
use crate::engine::word::{self, all_if};
use crate::engine::{Call, Filter, Filtered, Store, Unchecked};
use crate::filters::table::branch::{Frame, Kind};
use crate::filters::table::forest::{Check, Forest};
use crate::var::VarId;

/// Block `b` keeps its live rows in cell `b`.
pub(super) struct SmartStr2<K, B> {
    pub blocks: B,
    pub vars: Unchecked<VarId>,
    pub kind: PhantomData<K>,
}

/// Up to 64 rows.
pub(super) struct Block<F> {
    pub forest: F,
    pub stars: Stars,
    /// For each row, the watch bits of the columns that it restricts.
    pub restricted: Unchecked<u64>,
}

/// Lets the loops over blocks and columns vanish for a table of at most 64 of each.
pub(super) trait Blocks<K: Kind>: Send + Sync + 'static {
    type Forest: Forest<K>;
    const SMALL: bool;
    fn all(&self) -> &[Block<Self::Forest>];
}

impl<K: Kind, B: Blocks<K>> Filter for SmartStr2<K, B> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, call: Call) -> Filtered {
        let (state, changed, watched) = (call.state, call.changed, call.watched);
        let frame = &mut K::frame(store);
        let has_one_row = |frame: &mut Frame<'_, K>| {
            B::SMALL && B::Forest::IS_ROW_WISE && word::at_most_one(frame.cells().get(state))
        };
        if !has_one_row(frame) {
            let Some(rows) = self.remove_invalid_rows(frame, state, changed) else {
                return Filtered::ENTAILED;
            };
            if !rows.any_live {
                return Filtered::Failed;
            } else if !rows.touched {
                return Filtered::Stable(!changed);
            } else if !has_one_row(frame) {
                return self.prune(store, state, rows.restricted, watched & rows.needed);
            }
        }
        // Most prunings come from the last row, which needs no loop over rows or columns.
        let (block, row) = (
            &self.blocks.all()[0],
            word::lowest(frame.cells().get(state)),
        );
        match block.forest.enforce(store, row) {
            Filtered::Stable(open) => Filtered::Stable(open & block.restricted[row]),
            ended => ended,
        }
    }
}

impl<K: Kind, B: Blocks<K>> SmartStr2<K, B> {
    /// Removes the values that no live row supports.
    #[inline(always)]
    fn prune(&self, store: &mut Store, state: usize, restricted: u64, watched: u64) -> Filtered {
        let frame = &mut K::frame(store);
        let Columns { at_risk, watched } =
            self.find_columns_at_risk(frame, state, restricted, watched);
        if at_risk == 0 {
            return Filtered::Stable(watched);
        }
        for (b, block) in self.blocks.all().iter().enumerate() {
            let live = frame.cells().get(state + b);
            if B::SMALL || live != 0 {
                block.forest.collect(frame, state, live, at_risk);
            }
        }
        for column in word::bits(at_risk).flat_map(|bit| self.columns_of(bit)) {
            K::prune(store, self.vars[column]);
        }
        Filtered::Stable(watched)
    }
}

/// Two sets of columns, as watch bits.
struct Columns {
    /// Those that may have a value without support.
    at_risk: u64,
    /// Those that are still worth watching, because they are not known to be fixed.
    watched: u64,
}

/// What is known of the live rows after the check.
struct LiveRows {
    any_live: bool,
    touched: bool,
    /// No variable outside these watch bits is restricted by all of them.
    restricted: u64,
    /// No variable outside these watch bits is restricted by any of them.
    needed: u64,
}

impl<K: Kind, B: Blocks<K>> SmartStr2<K, B> {
    /// `None` if some row is sure to hold.
    #[inline(always)]
    fn remove_invalid_rows(
        &self,
        frame: &mut Frame<'_, K>,
        state: usize,
        changed: u64,
    ) -> Option<LiveRows> {
        let mut check = Check::new(state, changed);
        let (mut any_live, mut restricted, mut needed) = (false, !0, 0);
        for (b, block) in self.blocks.all().iter().enumerate() {
            check.live = frame.cells().get(state + b);
            if !B::SMALL && check.live == 0 {
                continue;
            }
            block.forest.check(frame, &mut check);
            if check.entailed {
                return None;
            }
            frame.cells().set(state + b, check.live);
            if check.live != 0 {
                let first = block.restricted[word::lowest(check.live)];
                restricted &= first & block.restricted[word::highest(check.live)];
                needed |= first | all_if(!word::at_most_one(check.live));
                any_live = true;
            }
        }
        Some(LiveRows {
            any_live,
            touched: check.touched,
            restricted,
            needed,
        })
    }

    /// Finds the open variables that every live row restricts, and makes all their values
    /// supportless. A star in one live row would support every value of its column.
    #[inline(always)]
    fn find_columns_at_risk(
        &self,
        frame: &mut Frame<'_, K>,
        state: usize,
        restricted: u64,
        mut watched: u64,
    ) -> Columns {
        let mut at_risk = 0;
        for bit in word::bits(restricted & watched) {
            let mut all_fixed = true;
            for column in self.columns_of(bit) {
                let var = self.vars[column];
                let fixed = frame.domains.is_fixed(var);
                let mut blocks = self.blocks.all().iter().enumerate();
                let starred = blocks.any(|(b, block)| {
                    frame.cells().get(state + b) & block.stars.of(column, B::SMALL) != 0
                });
                let is_at_risk = !fixed & !starred;
                if is_at_risk || (B::SMALL && K::IS_WORD) {
                    frame.make_all_supportless(var);
                } else if K::IS_WORD {
                    frame.supportless[var as usize] = K::Set::default();
                }
                at_risk |= u64::from(is_at_risk) << bit;
                all_fixed &= fixed;
            }
            watched ^= u64::from(all_fixed) << bit;
        }
        Columns { at_risk, watched }
    }

    #[inline(always)]
    fn columns_of(&self, bit: usize) -> impl Iterator<Item = usize> + use<K, B> {
        let count = if B::SMALL {
            1
        } else {
            (self.vars.len() - bit).div_ceil(64)
        };
        (0..count).map(move |n| bit + 64 * n)
    }
}

impl<K: Kind, F: Forest<K>> Blocks<K> for Block<F> {
    type Forest = F;
    const SMALL: bool = true;

    #[inline(always)]
    fn all(&self) -> &[Block<F>] {
        std::slice::from_ref(self)
    }
}

impl<K: Kind, F: Forest<K>> Blocks<K> for Vec<Block<F>> {
    type Forest = F;
    const SMALL: bool = false;

    #[inline(always)]
    fn all(&self) -> &[Block<F>] {
        self
    }
}
