//! The filters that share a summary of the agenda.
//!
//! They are all of one type, so one indirect call runs them all, in a loop that has the filter
//! inlined.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::agenda::Waiting;
use super::filter::{Call, Filter, Filtered};
use super::store::Store;
use super::unchecked::Unchecked;
use super::word;

/// Why propagation did not reach a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Conflict,
    /// Allow more work and call again.
    OutOfWork,
}

/// Runs the waiting filters in some words of a batch. It counts their work down, and on a conflict
/// sets the number of the filter that failed.
type Sweep = fn(&Batch<'_>, u64, &mut Store, &mut i64, &mut usize) -> Result<(), Halt>;

/// A filter of some type, with the sweep that is compiled for that same type.
#[derive(Clone)]
pub(crate) struct Runnable {
    filter: Arc<dyn Filter>,
    sweep: Sweep,
}

impl Runnable {
    pub fn new<F: Filter>(filter: F) -> Self {
        Self {
            filter: Arc::new(filter),
            sweep: portable_sweep::<F>,
        }
    }

    pub fn filter(&self) -> &dyn Filter {
        &*self.filter
    }

    pub fn filter_type(&self) -> TypeId {
        (self.filter() as &dyn Any).type_id()
    }

    /// Lets a filter of type `F` use newer instructions where the processor has them. That compiles
    /// it twice, and gains only where a filter counts or scans many bits.
    pub fn tune<F: Filter>(&mut self) {
        assert!(self.filter_type() == TypeId::of::<F>());
        self.sweep = best_sweep::<F>();
    }
}

/// A filter that is to be added to a batch.
#[derive(Clone, Copy)]
pub(super) struct Member<'m> {
    pub runnable: &'m Runnable,
    pub watches: usize,
    pub work: u32,
    /// Its number in the engine.
    pub index: usize,
    /// Its first cell.
    pub state: usize,
    /// Whether it shares its word with no filter before it.
    pub starts_word: bool,
}

struct Slot<'m> {
    filter: &'m dyn Filter,
    bits: u64,
    state: u32,
    work: u32,
    shift: u32,
    /// The filter's number in the engine.
    index: u32,
}

/// Where a filter is in the agenda.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub word: usize,
    pub shift: u32,
    pub bits: u64,
}

pub(crate) struct Batch<'m> {
    /// `sweep::<F>`, where every slot's filter is an `F`.
    sweep: Sweep,
    summary: usize,
    /// The first of the cells that have, for each word, the bits still watched.
    pub watch_cells: usize,
    slots: Unchecked<Slot<'m>>,
    /// The slot of each bit of each word.
    owners: Unchecked<u16>,
}

impl<'m> Batch<'m> {
    pub fn new(summary: usize) -> Self {
        Self {
            sweep: |_, _, _, _, _| Ok(()),
            summary,
            watch_cells: 0,
            slots: Unchecked::default(),
            owners: Unchecked::default(),
        }
    }

    /// `None` if the batch is full or of another type.
    pub(super) fn add(&mut self, member: Member<'m>) -> Option<Place> {
        let (width, used) = (member.watches.clamp(1, 64), self.owners.len());
        let start = match used % 64 + width {
            ..=64 if !member.starts_word => used,
            _ => used.next_multiple_of(64),
        };
        let alike =
            |slot: &Slot<'_>| (slot.filter as &dyn Any).type_id() == member.runnable.filter_type();
        if start >= 64 * 64 || !self.slots.first().is_none_or(alike) {
            return None;
        }
        (used..start + width).for_each(|_| self.owners.push(self.slots.len() as u16));
        let (word, shift) = (64 * self.summary + start / 64, start as u32 % 64);
        let bits = word::first(width) << shift;
        self.sweep = member.runnable.sweep;
        self.slots.push(Slot {
            filter: member.runnable.filter(),
            bits,
            state: u32::try_from(member.state).expect("fewer than 2^32 cells"),
            work: member.work,
            shift,
            index: member.index as u32,
        });
        Some(Place { word, shift, bits })
    }

    /// The engine's number for the first filter in one of its words.
    pub fn first_in(&self, word: usize) -> usize {
        self.slots[usize::from(self.owners[64 * word])].index as usize
    }

    /// Runs the pending filters of some words. On a conflict, sets `culprit`.
    #[inline(always)]
    pub fn run(
        &self,
        words: u64,
        store: &mut Store,
        work_left: &mut i64,
        culprit: &mut usize,
    ) -> Result<(), Halt> {
        (self.sweep)(self, words, store, work_left, culprit)
    }
}

/// The quickest sweep for filters of type `F` on this processor.
fn best_sweep<F: Filter>() -> Sweep {
    #[cfg(target_arch = "x86_64")]
    if x86::is_usable() {
        return |batch, words, store, work_left, culprit| {
            // SAFETY: `is_usable` has found every feature that `x86::sweep` is compiled for.
            unsafe { x86::sweep::<F>(batch, words, store, work_left, culprit) }
        };
    }
    portable_sweep::<F>
}

/// A function that is always inlined would be compiled again in each unit that takes its address.
fn portable_sweep<F: Filter>(
    batch: &Batch<'_>,
    words: u64,
    store: &mut Store,
    work_left: &mut i64,
    culprit: &mut usize,
) -> Result<(), Halt> {
    sweep::<F>(batch, words, store, work_left, culprit)
}

/// The same code, compiled for the bit instructions of processors since about 2013.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::is_x86_feature_detected as has;
    use std::sync::LazyLock;

    use super::{Batch, Filter, Halt, Store};

    pub fn is_usable() -> bool {
        static USABLE: LazyLock<bool> = LazyLock::new(|| {
            let features = has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
            features && std::env::var_os("SMART_TABLE_PORTABLE").is_none()
        });
        *USABLE
    }

    #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
    pub fn sweep<F: Filter>(
        batch: &Batch<'_>,
        words: u64,
        store: &mut Store,
        work_left: &mut i64,
        culprit: &mut usize,
    ) -> Result<(), Halt> {
        super::sweep::<F>(batch, words, store, work_left, culprit)
    }
}

#[inline(always)]
fn sweep<F: Filter>(
    batch: &Batch<'_>,
    mut words: u64,
    store: &mut Store,
    work_left: &mut i64,
    culprit: &mut usize,
) -> Result<(), Halt> {
    while words != 0 {
        let at = word::lowest(words);
        let (word, watch_cell) = (64 * batch.summary + at, batch.watch_cells + at);
        let mut watched = store.domains.cells.get(watch_cell);
        // One pass over the word, so that no filter runs twice while another waits.
        let mut ahead = store.agenda.pending[word] & watched;
        while ahead != 0 {
            let slot = &batch.slots[usize::from(batch.owners[64 * at + word::lowest(ahead)])];
            debug_assert!((slot.filter as &dyn Any).is::<F>());
            // SAFETY: `Runnable::new` pairs a filter with the sweep of its type, and `Batch::add`
            // takes filters of only one type.
            let filter = unsafe { &*std::ptr::from_ref(slot.filter).cast::<F>() };
            let own = |bits: u64| (bits & slot.bits) >> slot.shift;
            let call = Call {
                state: slot.state as usize,
                changed: own(ahead),
                watched: own(watched),
            };
            match filter.filter(store, call) {
                Filtered::Stable(still_watched) => {
                    watched &= !slot.bits | still_watched << slot.shift;
                    // Clearing its bits only now keeps a filter from waking itself.
                    store.agenda.pending[word] &= !slot.bits;
                }
                Filtered::Unstable => {}
                Filtered::Failed => {
                    *culprit = slot.index as usize;
                    store.agenda.interrupted = Some(Waiting {
                        summary: batch.summary,
                        words,
                    });
                    return Err(Halt::Conflict);
                }
            }
            *work_left -= i64::from(slot.work);
            ahead = store.agenda.pending[word] & watched & !(slot.bits | (slot.bits - 1));
        }
        store.domains.cells.set(watch_cell, watched);
        store.agenda.settle(batch.summary, at, watched);
        words &= words - 1;
        if *work_left <= 0 {
            store.agenda.interrupted = Some(Waiting {
                summary: batch.summary,
                words,
            });
            return Err(Halt::OutOfWork);
        }
    }
    Ok(())
}
