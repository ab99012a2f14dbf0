//! Many blocks that must not overlap, in room that grows only with their number.
//!
//! It prunes as a table for each pair would, by revising one block against another. Few pairs need
//! that. A block can be in the way of another only once it is *tight*: sure to count, and on each
//! axis with so little slack that the longest block may fail to pass it on either side. And only a
//! change in a block's *freedom*, which ignores slack beyond that scale, can lead to more pruning.

use smart_table_rules::Span;

use super::window::{Window, is_present, keep_between, least, make_absent};
use crate::engine::{
    Call, Compiled, Conflict, Cost, Domains, Event, Filter, Filtered, Store, word,
};
use crate::tasks::{Amount, Block, NoOverlap};
use crate::var::Declared;

/// The pairs that one call may revise before it lets the engine look at its limits.
const MAX_REVISED: usize = 1 << 16;

/// The cells: whether a call was cut short, each block's freedom when it was last looked at, and
/// then a bit for each block that is tight.
const CUT_SHORT: usize = 0;
const FREEDOMS: usize = 1;

struct DisjointBlocks {
    blocks: Box<[Block]>,
    ignores_empty: bool,
    /// The greatest declared length on each axis.
    longest: Box<[i64]>,
    /// The block of each watched variable.
    owners: Box<[u32]>,
}

/// One way for a block to keep clear of a tight one.
#[derive(Clone, Copy)]
enum Way {
    Absent,
    Empty(Amount),
    /// Before it or after it, on this axis.
    Beside(usize),
}

impl DisjointBlocks {
    /// A number that falls with each change of the block that matters. `None` if it is too large.
    fn freedom(&self, domains: &Domains, block: &Block) -> Option<u64> {
        let mut freedom = u64::from(is_present(domains, block.presence).is_none());
        for (&axis, &longest) in block.axes.iter().zip(&self.longest) {
            let window = Window::of(domains, axis);
            let slack = window.latest.abs_diff(window.earliest);
            freedom = freedom
                .checked_add(slack.min(2 * longest as u64 + 1))?
                .checked_add(longest.abs_diff(window.shortest))?;
        }
        Some(freedom).filter(|&freedom| freedom != u64::MAX)
    }

    fn is_tight(&self, domains: &Domains, block: &Block) -> bool {
        is_present(domains, block.presence) == Some(true)
            && (block.axes.iter().zip(&self.longest)).all(|(&axis, &longest)| {
                let window = Window::of(domains, axis);
                let may_vanish = self.ignores_empty && window.shortest == 0;
                !may_vanish && blocked_starts(window, longest).is_some()
            })
    }

    /// Prunes `block` if it has just one way left to keep clear of `tight`.
    fn revise(&self, store: &mut Store, block: &Block, tight: &Block) -> Result<(), Conflict> {
        let domains = &store.domains;
        let mut only = match is_present(domains, block.presence) {
            Some(false) => return Ok(()),
            Some(true) => None,
            None => Some(Way::Absent),
        };
        for (at, (&axis, &other)) in block.axes.iter().zip(&tight.axes).enumerate() {
            let (own, other) = (Window::of(domains, axis), Window::of(domains, other));
            let fits = own.earliest_end() <= other.latest || other.earliest_end() <= own.latest;
            let may_vanish = self.ignores_empty && own.shortest == 0;
            if (fits && only.replace(Way::Beside(at)).is_some())
                || (may_vanish && only.replace(Way::Empty(axis.length)).is_some())
            {
                return Ok(());
            }
        }
        let at = match only.ok_or(Conflict)? {
            Way::Absent => return make_absent(store, block.presence),
            Way::Empty(length) => return keep_between(store, length, 0, 0),
            Way::Beside(at) => at,
        };
        let (axis, other) = (block.axes[at], Window::of(domains, tight.axes[at]));
        if let Some(blocked) = blocked_starts(other, least(domains, axis.length)) {
            store.remove_span(axis.start, blocked)?;
        }
        if let Amount::Var(length) = axis.length {
            let own = Window::of(&store.domains, axis);
            if own.latest < other.earliest_end() {
                store.keep_between(length, 0, other.latest.saturating_sub(own.earliest))?;
            }
        }
        Ok(())
    }

    /// Revises the pairs that a block is in, if it has changed, and says how many those were.
    fn visit(&self, store: &mut Store, state: usize, at: usize) -> Result<usize, Conflict> {
        let (block, cell) = (&self.blocks[at], state + FREEDOMS + at);
        let freedom = self.freedom(&store.domains, block);
        if freedom == Some(store.domains.cells.get(cell)) {
            return Ok(0);
        }
        if let Some(freedom) = freedom {
            store.domains.cells.set(cell, freedom);
        }
        let (tight_cells, mut revised) = (state + FREEDOMS + self.blocks.len(), 0);
        for (chunk, others) in self.blocks.chunks(64).enumerate() {
            let tight = word::bits(store.domains.cells.get(tight_cells + chunk));
            for other in tight.filter(|other| 64 * chunk + other != at) {
                self.revise(store, block, &others[other])?;
                revised += 1;
            }
        }
        if self.is_tight(&store.domains, block) {
            let (cells, cell) = (&mut store.domains.cells, tight_cells + at / 64);
            let (tight, own) = (cells.get(cell), 1 << (at % 64));
            if tight & own == 0 {
                cells.set(cell, tight | own);
            }
            for other in self.blocks[..at].iter().chain(&self.blocks[at + 1..]) {
                self.revise(store, other, block)?;
            }
            revised += self.blocks.len();
        }
        // A block whose freedom cannot be kept would be visited anew by each call, and never let
        // one that was cut short get further.
        Ok(freedom.map_or(0, |_| revised))
    }

    fn run(&self, store: &mut Store, call: Call) -> Result<Filtered, Conflict> {
        let mut changed = call.changed;
        if store.domains.cells.get(call.state + CUT_SHORT) != 0 {
            store.domains.cells.set(call.state + CUT_SHORT, 0);
            changed = !0;
        }
        let (before, mut revised) = (store.domains.version(), 0);
        for bit in word::bits(changed) {
            for &owner in self.owners.iter().skip(bit).step_by(64) {
                revised += self.visit(store, call.state, owner as usize)?;
                if revised > MAX_REVISED {
                    store.domains.cells.set(call.state + CUT_SHORT, 1);
                    return Ok(Filtered::Unstable);
                }
            }
        }
        Ok(match store.domains.version() == before {
            true => Filtered::Stable(!0),
            false => Filtered::Unstable,
        })
    }
}

/// The starts at which something of this length fits neither before nor after `other`.
fn blocked_starts(other: Window, length: i64) -> Option<Span> {
    let first = i128::from(other.latest) - i128::from(length) + 1;
    Span::clipped(first, i128::from(other.earliest_end()) - 1)
}

impl Filter for DisjointBlocks {
    fn filter(&self, store: &mut Store, call: Call) -> Filtered {
        self.run(store, call).into()
    }

    fn settles_last_variable(&self) -> bool {
        false
    }
}

/// There is at least one block.
pub(crate) fn compile(declared: &[Declared], no_overlap: NoOverlap) -> Compiled {
    let blocks = no_overlap.blocks;
    let mut longest = vec![0; blocks[0].axes.len()];
    let (mut watches, mut owners) = (Vec::new(), Vec::new());
    for (at, block) in (0..).zip(&blocks) {
        for (axis, longest) in block.axes.iter().zip(&mut longest) {
            *longest = (*longest).max(match axis.length {
                Amount::Fixed(length) => length,
                Amount::Var(var) => declared[var as usize].values.max().unwrap_or(0),
            });
        }
        watches.extend(block.vars().map(|var| (var, Event::Bounds)));
        owners.resize(watches.len(), at);
    }
    let mut state = vec![0; FREEDOMS + blocks.len() + blocks.len().div_ceil(64)];
    state[FREEDOMS..][..blocks.len()].fill(u64::MAX);
    let filter = DisjointBlocks {
        blocks: blocks.into(),
        ignores_empty: no_overlap.ignores_empty,
        longest: longest.into(),
        owners: owners.into(),
    };
    let name = "no overlap, for all pairs at once";
    let mut compiled = Compiled::new(name, filter, watches, state, Cost::High);
    compiled.work += 4 * compiled.watches.len() as u32;
    compiled
}
