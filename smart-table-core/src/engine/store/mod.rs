//! The state of one search: every domain, and the ways to shrink one.
//!
//! No domain is ever empty. An edit that would empty one returns [`Conflict`] and changes nothing.

mod records;
mod wide_edits;

use std::any::Any;

pub(crate) use records::{RECORD, new_number, new_record};
use smart_table_rules::{Span, ValueSet};

use super::agenda::Agenda;
use super::trail::Cells;
use super::unchecked::Unchecked;
use super::view::{Domain, bit_of};
use super::wide::{LogLengths, WideDomains};
use super::word::{self, AsWord};
use crate::var::{Declared, VarId};

/// A domain would become empty, or a constraint cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

/// The words of wide variables, chosen so that one test tells whether any variable is fixed.
const WIDE_FIXED: u64 = 0b1;
const WIDE_OPEN: u64 = 0b11;

#[derive(Clone, Copy)]
enum Layout {
    Narrow { base: i64 },
    Wide { list: usize },
}

/// The current domains.
pub struct Domains {
    pub(crate) cells: Cells,
    layouts: Vec<Layout>,
    wide: WideDomains,
}

impl Domains {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.layouts.len()
    }

    /// The word of a narrow variable.
    #[inline(always)]
    pub(crate) fn word(&self, var: VarId) -> u64 {
        let word = self.cells.get(var as usize);
        // SAFETY: `Store::new` asserts that no domain is empty, and `shrink_word` that none becomes
        // so. Knowing this, the optimiser finds a bound without testing for 0.
        unsafe { std::hint::assert_unchecked(word != 0) };
        word
    }

    #[inline(always)]
    pub(crate) fn is_fixed(&self, var: VarId) -> bool {
        word::at_most_one(self.word(var))
    }

    #[inline(always)]
    pub(crate) fn get(&self, var: VarId) -> Domain<'_> {
        match self.layouts[var as usize] {
            Layout::Narrow { base } => Domain::narrow(base, self.word(var)),
            Layout::Wide { list } => self.wide.domain(list),
        }
    }

    /// A number that grows with each change of a domain, until backtracking. Cells may add to it.
    #[inline]
    pub(crate) fn version(&self) -> u64 {
        self.cells.trail_len() as u64 + self.wide.changes
    }

    /// The wide variables that changed since the last call. The trail shows the narrow ones.
    pub(crate) fn take_changed_wide(&mut self) -> impl Iterator<Item = VarId> {
        self.wide.take_changed()
    }
}

/// A set for each variable, for use within one call of a filter.
#[derive(Default)]
pub struct Scratch<S> {
    pub(crate) copies: Unchecked<S>,
    pub(crate) supportless: Unchecked<S>,
}

impl<S: Clone + Default> Scratch<S> {
    fn new(vars: usize) -> Self {
        Self {
            copies: vec![S::default(); vars].into(),
            supportless: vec![S::default(); vars].into(),
        }
    }
}

/// 64 rows of a Compact-Table, of which some are live.
#[derive(Clone, Copy, Default)]
pub(crate) struct LiveWord {
    pub rows: u64,
    pub index: usize,
}

/// A point that the store can return to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub trail: usize,
    wide: LogLengths,
    level: u64,
    live_floor: usize,
    live_top: usize,
}

/// Everything that filters read and write.
pub struct Store {
    pub(crate) domains: Domains,
    pub(crate) agenda: Agenda,
    pub(crate) narrow_scratch: Scratch<u64>,
    pub(crate) wide_scratch: Scratch<ValueSet>,
    /// Words for any use within one call of a filter.
    pub(crate) spare_words: Vec<u64>,
    /// A stack of lists, in use up to `live_top`. Those from `live_floor` on belong to this level.
    pub(crate) live_words: Vec<LiveWord>,
    pub(crate) live_floor: usize,
    pub(crate) live_top: usize,
    /// The tag of each variable, by which a user's propagator is kept from another model's.
    pub(crate) tags: Box<[u32]>,
    /// What filters keep for this search outside the cells. Backtracking does not restore it.
    scratch_slots: Vec<Option<Box<dyn Any + Send>>>,
    spare_set: ValueSet,
    /// Unique to each level that was ever opened; 0 at the root, which is never undone.
    level: u64,
    levels_opened: u64,
}

impl Store {
    /// `state` are the cells that follow the variables' own.
    pub(crate) fn new(declared: &[Declared], state: &[u64], agenda: Agenda) -> Self {
        let mut wide = WideDomains::default();
        let mut layouts = Vec::with_capacity(declared.len());
        let mut words = Vec::with_capacity(declared.len() + state.len());
        for (var, Declared { values, .. }) in (0..).zip(declared) {
            if values.narrow_width().is_some() {
                let base = values.base();
                layouts.push(Layout::Narrow { base });
                words.push(values.word(base));
            } else {
                let list = wide.add(var, values);
                layouts.push(Layout::Wide { list });
                words.push(WIDE_OPEN);
            }
        }
        assert!(!words.contains(&0), "every domain has a value");
        words.extend_from_slice(state);
        let any_wide = layouts.iter().any(|l| matches!(l, Layout::Wide { .. }));
        Self {
            narrow_scratch: Scratch::new(layouts.len()),
            wide_scratch: Scratch::new(if any_wide { layouts.len() } else { 0 }),
            domains: Domains {
                cells: Cells::new(words),
                layouts,
                wide,
            },
            agenda,
            spare_words: Vec::new(),
            live_words: Vec::new(),
            live_floor: 0,
            live_top: 0,
            tags: declared.iter().map(|var| var.tag).collect(),
            scratch_slots: Vec::new(),
            spare_set: ValueSet::default(),
            level: 0,
            levels_opened: 0,
        }
    }

    /// Lends `work` the contents of a scratch slot, which `first` fills at its first use.
    #[inline]
    pub(crate) fn with_scratch<T: Any + Send, R>(
        &mut self,
        slot: usize,
        first: impl FnOnce() -> T,
        work: impl FnOnce(&mut Self, &mut T) -> R,
    ) -> R {
        if self.scratch_slots.len() <= slot {
            self.scratch_slots.resize_with(slot + 1, || None);
        }
        let known = self.scratch_slots[slot].take();
        let mut contents: Box<T> = (known.and_then(|any| (any as Box<dyn Any>).downcast().ok()))
            .unwrap_or_else(|| Box::new(first()));
        let result = work(self, &mut contents);
        self.scratch_slots[slot] = Some(contents);
        result
    }

    /// Opens a level. The agenda must be empty.
    #[inline]
    pub(crate) fn mark(&mut self) -> Mark {
        self.levels_opened += 1;
        Mark {
            trail: self.domains.cells.trail_len(),
            wide: self.domains.wide.log_lengths(),
            level: std::mem::replace(&mut self.level, self.levels_opened),
            live_floor: std::mem::replace(&mut self.live_floor, self.live_top),
            live_top: self.live_top,
        }
    }

    /// Closes the level that `mark` opened and all later ones, and forgets pending work.
    #[inline(always)]
    pub(crate) fn undo(&mut self, mark: Mark) {
        self.agenda.clear();
        self.domains.cells.undo_to(mark.trail);
        self.domains.wide.undo_to(mark.wide);
        (self.level, self.live_floor, self.live_top) = (mark.level, mark.live_floor, mark.live_top);
    }

    /// Keeps the given bits of a narrow variable.
    #[inline(always)]
    pub(crate) fn keep_bits(&mut self, var: VarId, keep: u64) -> Result<(), Conflict> {
        let old = self.domains.word(var);
        if old & keep == 0 {
            return Err(Conflict);
        }
        if old & !keep != 0 {
            self.shrink_word(var, old, old & keep);
        }
        Ok(())
    }

    /// `new` has some of the bits of `old`, but not all.
    #[inline(always)]
    pub(crate) fn shrink_word(&mut self, var: VarId, old: u64, new: u64) {
        assert!(new != 0, "a filter must fail rather than empty a domain");
        self.domains.cells.set(var as usize, new);
        let gone = old ^ new;
        let same_bounds = (gone < new) & (gone & old.wrapping_neg() == 0);
        let event = usize::from(!word::at_most_one(new)) + usize::from(same_bounds);
        self.agenda.wake(var as usize, event);
    }

    #[inline(always)]
    pub(crate) fn assign(&mut self, var: VarId, value: i64) -> Result<(), Conflict> {
        match self.domains.layouts[var as usize] {
            Layout::Narrow { base } => self.keep_bits(var, bit_of(base, value)),
            Layout::Wide { list } => self.clip(var, list, value, value),
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, var: VarId, value: i64) -> Result<(), Conflict> {
        match self.domains.layouts[var as usize] {
            Layout::Narrow { base } => self.keep_bits(var, !bit_of(base, value)),
            Layout::Wide { list } => self.punch(var, list, Span::new(value, value)),
        }
    }

    #[inline]
    pub(crate) fn remove_span(&mut self, var: VarId, span: Span) -> Result<(), Conflict> {
        match self.domains.layouts[var as usize] {
            Layout::Narrow { base } => {
                self.keep_bits(var, !word::between(base, span.low, span.high))
            }
            Layout::Wide { list } => self.punch(var, list, span),
        }
    }

    #[inline]
    pub(crate) fn keep_between(&mut self, var: VarId, low: i64, high: i64) -> Result<(), Conflict> {
        match self.domains.layouts[var as usize] {
            Layout::Narrow { base } => self.keep_bits(var, word::between(base, low, high)),
            Layout::Wide { list } => self.clip(var, list, low, high),
        }
    }

    pub(crate) fn intersect(&mut self, var: VarId, values: &ValueSet) -> Result<(), Conflict> {
        match self.domains.layouts[var as usize] {
            Layout::Narrow { base } => self.keep_bits(var, values.word(base)),
            Layout::Wide { .. } => self.rewrite(var, |left| left.intersect(values.spans())),
        }
    }

    #[inline]
    pub(crate) fn retain(
        &mut self,
        var: VarId,
        mut keep: impl FnMut(i64) -> bool,
    ) -> Result<(), Conflict> {
        if let Layout::Narrow { base } = self.domains.layouts[var as usize] {
            let bits = word::bits(self.domains.word(var));
            let kept = bits.fold(0, |kept, bit| {
                kept | u64::from(keep(base + bit as i64)) << bit
            });
            return self.keep_bits(var, kept);
        }
        self.rewrite(var, |left| left.retain(keep))
    }

    /// Lets `shrink` drop values from a copy of a domain, which then replaces it.
    pub(crate) fn rewrite(
        &mut self,
        var: VarId,
        shrink: impl FnOnce(&mut ValueSet),
    ) -> Result<(), Conflict> {
        let mut left = std::mem::take(&mut self.spare_set);
        self.domains.get(var).copy_into(&mut left);
        shrink(&mut left);
        let result = self.replace(var, &left);
        self.spare_set = left;
        result
    }
}
