//! Which literals have taken part in the latest conflicts, as in Chaff's VSIDS.
//!
//! A *split* is a literal `x >= bound` together with its negation. It is made when a conflict first
//! names it, so a wide domain is cut where that has mattered, and never value by value.

use super::heap::Heap;
use crate::engine::Trail;
use crate::literal::{Lit, Var};

/// A variable with this many splits gives up its least active for a new one, which keeps its list
/// quick to read.
const MAX_SPLITS: usize = 24;

/// Each conflict counts this much less than the next.
const DECAY: f64 = 0.95;

/// All scores are scaled down at this point, long before they could overflow.
const MAX_INCREMENT: f64 = 1e100;

const NONE: u32 = u32::MAX;

struct Split {
    lit: Lit,
    /// The next split of the same variable.
    next: u32,
}

pub(super) struct Activities {
    splits: Vec<Split>,
    first_split: Vec<u32>,
    heap: Heap,
    /// For each level, the splits that have left the heap because it decides them.
    decided: Vec<Vec<u32>>,
    increment: f64,
}

impl Activities {
    pub fn new(vars: usize) -> Self {
        Self {
            splits: Vec::new(),
            first_split: vec![NONE; vars],
            heap: Heap::default(),
            decided: Vec::new(),
            increment: 1.0,
        }
    }

    pub fn add_var(&mut self) {
        self.first_split.push(NONE);
    }

    /// Whether a conflict has named the variable.
    pub fn has_met(&self, var: Var) -> bool {
        self.first_split[var.index()] != NONE
    }

    /// Counts one conflict.
    pub fn bump(&mut self, lits: impl Iterator<Item = Lit>) {
        for lit in lits {
            let split = self.split_for(if lit.view().sign() > 0 { lit } else { !lit });
            self.heap.raise(split, self.increment);
        }
        self.increment /= DECAY;
        if self.increment > MAX_INCREMENT {
            self.heap.scale_all(MAX_INCREMENT.recip());
            self.increment *= MAX_INCREMENT.recip();
        }
    }

    fn split_for(&mut self, lit: Lit) -> u32 {
        let first = self.first_split[lit.var().index()];
        let (mut at, mut count, mut least_active) = (first, 0, first);
        while at != NONE {
            if self.splits[at as usize].lit == lit {
                return at;
            } else if self.heap.score(at) < self.heap.score(least_active) {
                least_active = at;
            }
            (at, count) = (self.splits[at as usize].next, count + 1);
        }
        let split = if count < MAX_SPLITS {
            self.splits.push(Split { lit, next: first });
            self.first_split[lit.var().index()] = self.heap.new_item();
            self.first_split[lit.var().index()]
        } else {
            self.splits[least_active as usize].lit = lit;
            least_active
        };
        self.heap.insert(split);
        split
    }

    /// The most active split that is open. The caller must decide it at the next level.
    pub fn take_open(&mut self, trail: &mut Trail) -> Option<Lit> {
        self.decided
            .resize_with(self.decided.len().max(trail.level() + 2), Vec::new);
        loop {
            let split = self.heap.pop()?;
            let lit = self.splits[split as usize].lit;
            trail.work += 16;
            let level = match (trail.is_true(lit), trail.is_false(lit)) {
                (false, false) => trail.level() + 1,
                (is_true, _) => trail.level_of(if is_true { lit } else { !lit }),
            };
            if level > 0 {
                self.decided[level].push(split);
            }
            if level > trail.level() {
                return Some(lit);
            }
        }
    }

    /// The levels above `level` and up to `top` are being undone.
    pub fn undo(&mut self, level: usize, top: usize) {
        for splits in self.decided.iter_mut().take(top + 1).skip(level + 1) {
            splits.drain(..).for_each(|split| self.heap.insert(split));
        }
    }
}
