//! The current bounds, and the history that led to them.
//!
//! Each rise of a lower bound is an *event* with a *cause*. A *level* is a decision and the events
//! that follow from it; level 0 has no decision. What holds at the *root* needs no reason. The root is
//! level 0, except while a part of the problem is searched as if it were the whole.

use crate::literal::{Int, Lit, Var, View};

/// The position of no event.
pub(crate) const NO_EVENT: u32 = u32::MAX;

/// After this many events on a view at one level, a small gain counts as creeping.
const MAX_REPEATS: u32 = 1024;
/// A gain is small if it takes at least this many like it to use up what is left of the domain.
const SMALL_GAINS_PER_DOMAIN: i64 = 4;

/// The bounds cannot all hold. [`Trail::conflict`] says which.
#[derive(Debug)]
pub(crate) struct Conflict;

/// The result of pruning.
pub(crate) type Pruned = Result<(), Conflict>;

/// Why a bound rose. Each kind can be turned into a *reason*: literals that held before the event,
/// and that imply it under the model's constraints.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Decision,
    /// This literal is the reason.
    Lit(Lit),
    /// The reason is a range of [`Trail::reasons`].
    Stored {
        start: u32,
        end: u32,
    },
    /// The other literals of the clause at this address are false.
    Clause(u32),
    /// The edge with this number.
    Edge(u32),
    /// The sum with this number bounds its term with this number, or else refutes its condition.
    Sum {
        sum: u32,
        term: u32,
    },
    /// A propagator, which is given its note back when it is asked for the reason.
    Deferred {
        propagator: u32,
        note: u32,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub view: View,
    /// The event before this one on the same view.
    pub previous: u32,
    pub old: i64,
    pub new: i64,
    pub cause: Cause,
    pub level: u32,
    /// How many earlier events on this view the level has.
    pub repeats: u32,
}

#[derive(Clone, Copy)]
struct LevelStart {
    id: u64,
    events: usize,
    reasons: usize,
}

#[derive(Default)]
pub(crate) struct Trail {
    /// The lower bound of each view.
    lows: Vec<i64>,
    root_lows: Vec<i64>,
    latest: Vec<u32>,
    pub(super) events: Vec<Event>,
    pub(super) reasons: Vec<Lit>,
    levels: Vec<LevelStart>,
    root_level: usize,
    /// After a conflict: literals that hold, and cannot all.
    pub(super) conflict: Vec<Lit>,
    /// After a conflict: a false literal whose reason is still to be added to `conflict`.
    pub(super) refused: Option<(Lit, Cause)>,
    /// The work done, in units of about one visit to a literal or a term. Searches take turns by
    /// this count and never by the clock, which keeps them deterministic.
    pub work: u64,
    /// The number of the propagator that is running.
    pub(super) running: u32,
    /// Set by a propagator that has stopped short of its fixpoint, to be called again.
    pub is_unfinished: bool,
    levels_opened: u64,
    /// How many events of level 0 have been dropped.
    forgotten: usize,
}

impl Trail {
    pub(super) fn add_var(&mut self, low: i64, high: i64) -> Var {
        self.lows.extend([low, -high]);
        self.root_lows.extend([low, -high]);
        self.latest.extend([NO_EVENT; 2]);
        Var(self.var_count() as u32 - 1)
    }

    pub fn var_count(&self) -> usize {
        self.lows.len() / 2
    }

    #[inline]
    pub fn low(&self, int: impl Into<Int>) -> i64 {
        let int = int.into();
        self.lows[int.view.index()] + int.offset
    }

    #[inline]
    pub fn high(&self, int: impl Into<Int>) -> i64 {
        -self.low(-int.into())
    }

    #[inline]
    pub fn is_fixed(&self, int: impl Into<Int>) -> bool {
        let view = int.into().view;
        self.low(view) == self.high(view)
    }

    /// The lower bound at the root.
    #[inline]
    pub fn root_low(&self, int: impl Into<Int>) -> i64 {
        let int = int.into();
        self.root_lows[int.view.index()] + int.offset
    }

    #[inline]
    pub fn root_high(&self, int: impl Into<Int>) -> i64 {
        -self.root_low(-int.into())
    }

    /// The literal that states the current lower bound.
    #[inline]
    pub fn low_lit(&self, int: impl Into<Int>) -> Lit {
        let view = int.into().view;
        view.at_least(self.low(view))
    }

    #[inline]
    pub fn high_lit(&self, int: impl Into<Int>) -> Lit {
        self.low_lit(-int.into())
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.lows[lit.view.index()] >= lit.bound()
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.lows[(-lit.view).index()] > -lit.bound()
    }

    #[inline]
    pub fn is_true_at_root(&self, lit: Lit) -> bool {
        self.root_lows[lit.view.index()] >= lit.bound()
    }

    /// The number of decisions in force.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn root_level(&self) -> usize {
        self.root_level
    }

    /// A number that tells a level above 0 from all that have stood in its place, if it is in force.
    pub fn id_of_level(&self, level: usize) -> Option<u64> {
        self.levels.get(level - 1).map(|start| start.id)
    }

    /// The literal of the first event that a reader has not `seen`, which then counts it too.
    #[inline]
    pub fn next_unseen(&self, seen: &mut usize) -> Option<Lit> {
        *seen = self.forgotten.max(*seen);
        let lit = self.deduced_at(*seen - self.forgotten)?;
        *seen += 1;
        Some(lit)
    }

    /// The lower bound just before the event at position `time`.
    #[inline]
    pub fn low_before(&self, int: impl Into<Int>, time: usize) -> i64 {
        let int = int.into();
        let (mut at, mut low) = (self.latest[int.view.index()], self.low(int.view));
        while at != NO_EVENT && at as usize >= time {
            let event = &self.events[at as usize];
            (at, low) = (event.previous, event.old);
        }
        low + int.offset
    }

    /// The literal that the event at `time` made true. `None` if it was refused as a conflict.
    pub fn deduced_at(&self, time: usize) -> Option<Lit> {
        (self.events.get(time)).map(|event| event.view.at_least(event.new))
    }

    /// The literals that the events above level 0 have made true.
    pub fn deductions(&self) -> Vec<Lit> {
        let events = self.events[self.events_through(0)..].iter();
        events.map(|event| event.view.at_least(event.new)).collect()
    }

    /// Whether a literal was true just before the event at `time`.
    #[inline]
    pub fn was_true(&self, lit: Lit, time: usize) -> bool {
        self.is_true(lit) && self.low_before(lit.view, time) >= lit.bound()
    }

    /// The position of the latest event on a view.
    #[inline]
    pub(super) fn latest(&self, view: View) -> u32 {
        self.latest[view.index()]
    }

    /// The position of the event that made a literal true, which it must not be at the root.
    #[inline]
    pub(super) fn event_of(&self, lit: Lit) -> usize {
        debug_assert!(self.is_true(lit) && !self.is_true_at_root(lit));
        let mut at = self.latest[lit.view.index()] as usize;
        while self.events[at].old >= lit.bound() {
            at = self.events[at].previous as usize;
        }
        at
    }

    /// The level at which a true literal became so.
    pub fn level_of(&self, lit: Lit) -> usize {
        match self.is_true_at_root(lit) {
            true => self.root_level,
            false => self.events[self.event_of(lit)].level as usize,
        }
    }

    /// Makes a literal true.
    #[inline]
    pub(super) fn set(&mut self, lit: Lit, cause: Cause) -> Pruned {
        let (view, new) = (lit.view, lit.bound());
        let old = self.lows[view.index()];
        if old >= new {
            return Ok(());
        }
        if self.is_false(lit) {
            self.conflict.clear();
            self.refused = Some((lit, cause));
            return Err(Conflict);
        }
        let level = self.levels.len() as u32;
        let previous = std::mem::replace(&mut self.latest[view.index()], self.events.len() as u32);
        let repeats = match self.events.get(previous as usize) {
            Some(event) if event.level == level => event.repeats + 1,
            _ => 0,
        };
        self.lows[view.index()] = new;
        if self.levels.len() == self.root_level {
            self.root_lows[view.index()] = new;
        }
        self.events.push(Event {
            view,
            previous,
            old,
            new,
            cause,
            level,
            repeats,
        });
        Ok(())
    }

    /// The same, unless the bound *creeps*: it has risen very often at this level, and now gains
    /// little again. Around a cycle of sums that could go on for as many steps as there are values.
    /// Leaving a bound weak loses no solution, and a conflict is never passed over.
    #[inline]
    pub(super) fn set_unless_creeping(&mut self, lit: Lit, cause: Cause) -> Pruned {
        if let Some(event) = self.events.get(self.latest(lit.view) as usize)
            && event.repeats >= MAX_REPEATS
            && event.level as usize == self.level()
            && lit.bound() - event.new <= (self.high(lit.view) - event.new) / SMALL_GAINS_PER_DOMAIN
        {
            return Ok(());
        }
        self.set(lit, cause)
    }

    /// Makes a literal true because all of `reason` is.
    #[inline]
    pub fn deduce(&mut self, lit: Lit, reason: &[Lit]) -> Pruned {
        if self.is_true(lit) {
            return Ok(());
        }
        self.set_with_reason(lit, reason)
    }

    /// Makes a literal true, and leaves the reason until it is wanted: see
    /// [`Propagator::explain`](super::Propagator::explain).
    pub fn deduce_deferred(&mut self, lit: Lit, note: u32) -> Pruned {
        let propagator = self.running;
        self.set(lit, Cause::Deferred { propagator, note })
    }

    /// Reports that these literals, which are true, cannot all be.
    pub fn fail(&mut self, reason: &[Lit]) -> Pruned {
        debug_assert!(reason.iter().all(|&lit| self.is_true(lit)));
        self.conflict.clear();
        self.conflict.extend_from_slice(reason);
        self.refused = None;
        Err(Conflict)
    }

    /// Kept out of line, since most calls of [`Self::deduce`] find their literal true already.
    #[inline(never)]
    fn set_with_reason(&mut self, lit: Lit, reason: &[Lit]) -> Pruned {
        let start = self.reasons.len() as u32;
        self.work += reason.len() as u64;
        for &lit in reason {
            debug_assert!(self.is_true(lit), "a reason has the open literal {lit:?}");
            if !self.is_true_at_root(lit) {
                self.reasons.push(lit);
            }
        }
        let end = self.reasons.len() as u32;
        self.set(lit, Cause::Stored { start, end })
    }

    pub(super) fn open_level(&mut self) {
        self.levels_opened += 1;
        self.levels.push(LevelStart {
            id: self.levels_opened,
            events: self.events.len(),
            reasons: self.reasons.len(),
        });
    }

    /// How many events the levels up to and with `level` have.
    pub(super) fn events_through(&self, level: usize) -> usize {
        (self.levels.get(level)).map_or(self.events.len(), |start| start.events)
    }

    /// Takes back the levels above `level`, of which there is at least one.
    pub(super) fn undo_above(&mut self, level: usize) {
        let start = self.levels[level];
        for event in self.events.drain(start.events..).rev() {
            self.lows[event.view.index()] = event.old;
            self.latest[event.view.index()] = event.previous;
            if level < self.root_level {
                self.root_lows[event.view.index()] = event.old;
            }
        }
        self.root_level = self.root_level.min(level);
        self.reasons.truncate(start.reasons);
        self.levels.truncate(level);
    }

    /// Makes the current level the root, until it is undone.
    pub(super) fn make_root(&mut self) {
        self.root_level = self.levels.len();
        for event in &self.events {
            self.root_lows[event.view.index()] = event.new;
        }
    }

    /// At level 0, drops the history, which no reason needs.
    pub(super) fn forget_events(&mut self) {
        debug_assert!(self.levels.is_empty());
        self.forgotten += self.events.len();
        for event in self.events.drain(..) {
            self.latest[event.view.index()] = NO_EVENT;
        }
        self.reasons.clear();
    }
}
