//! The clauses of the model and those that have been learnt, with two watched literals each.
//!
//! A clause watches its first two literals. While it is the cause of an event, the literal that it
//! made true is its first. A clause of two literals lives in its watches alone.

use super::trail::{Cause, Event, Pruned, Trail};
use crate::literal::{Lit, View};

/// The address in a watch of a clause of two literals.
const BINARY: u32 = u32::MAX;

/// The *glue* of a learnt clause is the number of levels that its literals span, and the less it
/// is, the more often the clause prunes. One with no more glue than this is never dropped.
const MAX_LASTING_GLUE: u8 = 2;

/// One with no more glue than this is kept as long as it takes part in a conflict now and then.
const MAX_GOOD_GLUE: u8 = 6;

/// A reduction keeps this percentage of the clauses that it may drop.
const KEPT_PERCENT: usize = 40;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Watch {
    /// The watched literal is false once the view reaches this.
    threshold: i64,
    /// Another literal of the clause. While that is true, the clause need not be read.
    blocker: Lit,
    address: u32,
}

/// What is known of a clause. It is stored in the place of a literal, before the literals, so that
/// a visit touches one stretch of memory.
#[derive(Clone, Copy)]
struct Header {
    len: u32,
    /// Where the last search for a literal to watch ended.
    resume: u32,
    /// The fewest levels that it has been seen to span, or 0 for a clause of the model.
    glue: u8,
    /// How many reductions have passed since it last took part in a conflict.
    idle: u8,
}

impl Header {
    #[inline]
    fn read(slot: Lit) -> Self {
        let bits = slot.bound();
        Self {
            len: slot.view.0,
            resume: bits as u32,
            glue: (bits >> 32) as u8,
            idle: (bits >> 40) as u8,
        }
    }

    #[inline]
    fn slot(self) -> Lit {
        let bits = i64::from(self.resume) | i64::from(self.glue) << 32 | i64::from(self.idle) << 40;
        View(self.len).at_least(bits)
    }
}

#[derive(Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    watches: Vec<Vec<Watch>>,
    /// How many learnt clauses a reduction may drop, and how many literals they have.
    pub droppable: (usize, usize),
    /// While clauses are temporary: the address of the first of them.
    temporary_from: Option<usize>,
}

impl Clauses {
    pub fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// Adds a clause of two or more literals, and gives the cause for making its first one true.
    pub fn add(&mut self, lits: &[Lit], glue: u8) -> Cause {
        let is_binary = lits.len() == 2 && self.temporary_from.is_none();
        let address = if is_binary {
            BINARY
        } else {
            self.arena.len() as u32
        };
        self.watch(lits[0], lits[1], address);
        self.watch(lits[1], lits[0], address);
        if is_binary {
            return Cause::Lit(!lits[1]);
        }
        let (len, resume, idle) = (lits.len() as u32, 2, 0);
        self.arena.push(
            Header {
                len,
                resume,
                glue,
                idle,
            }
            .slot(),
        );
        self.arena.extend_from_slice(lits);
        if glue > MAX_LASTING_GLUE {
            self.droppable = (self.droppable.0 + 1, self.droppable.1 + lits.len());
        }
        Cause::Clause(address)
    }

    #[inline]
    fn watch(&mut self, lit: Lit, blocker: Lit, address: u32) {
        let threshold = (!lit).bound();
        self.watches[(-lit.view).index()].push(Watch {
            threshold,
            blocker,
            address,
        });
    }

    #[inline]
    pub fn lits(&self, address: u32) -> &[Lit] {
        let address = address as usize;
        &self.arena[address + 1..][..Header::read(self.arena[address]).len as usize]
    }

    /// Notes that a clause has taken part in a conflict. `span` counts the levels of its literals.
    #[inline]
    pub fn used(&mut self, address: u32, span: impl FnOnce(&[Lit]) -> u8) {
        let mut header = Header::read(self.arena[address as usize]);
        if header.glue > MAX_LASTING_GLUE && header.idle > 0 {
            header.glue = header.glue.min(span(self.lits(address)).max(1));
            header.idle = 0;
            self.arena[address as usize] = header.slot();
        }
    }

    /// Visits the clauses of which the event has made a watched literal false.
    #[inline]
    pub fn propagate(&mut self, event: &Event, trail: &mut Trail) -> Pruned {
        if self.watches[event.view.index()].is_empty() {
            return Ok(());
        }
        let mut list = std::mem::take(&mut self.watches[event.view.index()]);
        let (mut kept, mut next, mut result) = (0, 0, Ok(()));
        while next < list.len() {
            let mut watch = list[next];
            next += 1;
            let threshold = watch.threshold;
            if event.old < threshold && threshold <= event.new && !trail.is_true(watch.blocker) {
                let falsifier = event.view.at_least(threshold);
                result = match watch.address {
                    BINARY => trail.set(watch.blocker, Cause::Lit(falsifier)),
                    _ => match self.visit(&mut watch, !falsifier, trail) {
                        Some(result) => result,
                        None => continue,
                    },
                };
            }
            list[kept] = watch;
            kept += 1;
            if result.is_err() {
                break;
            }
        }
        trail.work += next as u64 / 2;
        list.drain(kept..next);
        // A clause has at most one literal on a view, so nothing was added to this list meanwhile.
        self.watches[event.view.index()] = list;
        result
    }

    /// `None` if the clause now watches another literal than the false one.
    #[inline]
    fn visit(&mut self, watch: &mut Watch, falsified: Lit, trail: &mut Trail) -> Option<Pruned> {
        let address = watch.address;
        let mut header = Header::read(self.arena[address as usize]);
        let (slot, lits) =
            self.arena[address as usize..][..=header.len as usize].split_first_mut()?;
        if lits[0].view == falsified.view {
            lits.swap(0, 1);
        }
        let first = lits[0];
        watch.blocker = first;
        trail.work += 4;
        if trail.is_true(first) {
            return Some(Ok(()));
        }
        let resume = header.resume as usize;
        let is_open = |&at: &usize| !trail.is_false(lits[at]);
        let found = (resume..lits.len())
            .find(is_open)
            .or_else(|| (2..resume).find(is_open));
        let Some(at) = found else {
            trail.work += lits.len() as u64 / 2;
            return Some(trail.set(first, Cause::Clause(address)));
        };
        trail.work += at.abs_diff(resume) as u64 / 2;
        header.resume = at as u32;
        *slot = header.slot();
        lits.swap(1, at);
        let second = lits[1];
        self.watch(second, first, address);
        None
    }

    fn addresses(&self, from: usize) -> impl Iterator<Item = (usize, Header)> {
        let at = |address: usize| Some((address, Header::read(*self.arena.get(address)?)));
        std::iter::successors(at(from), move |(address, header)| {
            at(address + 1 + header.len as usize)
        })
    }

    /// Drops the less useful of the learnt clauses, and what level 0 has settled. The trail
    /// must be at the fixpoint of level 0.
    pub fn reduce(&mut self, trail: &mut Trail) {
        let is_droppable = |header: &Header| match header.glue {
            glue if glue <= MAX_LASTING_GLUE => false,
            glue => glue > MAX_GOOD_GLUE || header.idle > 1,
        };
        let rank = |header: &Header| {
            u64::from(header.idle.min(2)) << 40
                | u64::from(header.glue) << 32
                | u64::from(header.len)
        };
        let mut ranks = Vec::new();
        for (_, header) in self.addresses(0).filter(|(_, header)| is_droppable(header)) {
            ranks.push(rank(&header));
        }
        ranks.sort_unstable();
        let worst_kept = ranks
            .get(ranks.len() * KEPT_PERCENT / 100)
            .copied()
            .unwrap_or(0);
        for list in &mut self.watches {
            trail.work += 1 + list.len() as u64;
            list.retain(|watch| watch.address == BINARY && !trail.is_true(watch.blocker));
        }
        let (old, mut lits, mut address) = (std::mem::take(&mut self.arena), Vec::new(), 0);
        trail.work += old.len() as u64;
        self.droppable = (0, 0);
        while let Some(&slot) = old.get(address) {
            let header = Header::read(slot);
            let all = &old[address + 1..][..header.len as usize];
            address += 1 + all.len();
            let is_dropped = is_droppable(&header) && rank(&header) >= worst_kept;
            if is_dropped || all.iter().any(|&lit| trail.is_true(lit)) {
                continue;
            }
            lits.clear();
            lits.extend(all.iter().filter(|&&lit| !trail.is_false(lit)));
            if let Cause::Clause(moved) = self.add(&lits, header.glue) {
                let slot = &mut self.arena[moved as usize];
                let idle = header.idle.saturating_add(1);
                *slot = Header {
                    idle,
                    ..Header::read(*slot)
                }
                .slot();
            }
        }
    }

    /// The clauses that are added from now on last until [`Self::drop_temporary`].
    pub fn begin_temporary(&mut self) {
        self.temporary_from = Some(self.arena.len());
    }

    pub fn drop_temporary(&mut self) {
        let Some(from) = self.temporary_from.take() else {
            return;
        };
        let mut views = Vec::new();
        for (address, _) in self.addresses(from) {
            for lit in &self.arena[address + 1..][..2] {
                views.push(u64::from((-lit.view).0));
            }
        }
        views.sort_unstable();
        views.dedup();
        for view in views {
            self.watches[view as usize]
                .retain(|watch| watch.address == BINARY || (watch.address as usize) < from);
        }
        self.arena.truncate(from);
    }
}
