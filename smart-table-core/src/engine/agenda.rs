//! Which filters have to run.
//!
//! A filter owns up to 64 adjacent bits of a word, one for each variable that it watches. A
//! change of a domain sets the variable's bits in all the words at once, so waking many
//! filters is a few ORs, and each learns which of its variables changed. Clearing a bit in
//! the word's trailed *watch* cell makes it be ignored: that is how filters sleep.
//!
//! Above the words are *summaries*, each with a bit for 64 of them, and above those one `top` word.
//! The next filter to run is thus found by three scans for a set bit.

use smart_table_rules::sort;

use super::unchecked::Unchecked;
use super::word;
use crate::var::VarId;

/// The changes of a domain that wake a propagator. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Event {
    /// One value is left.
    Fixed,
    /// The least or the greatest value is gone.
    Bounds,
    /// Any value is gone.
    Any,
}

/// How long a propagator takes. Cheaper ones run first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// A few steps.
    Low,
    /// A pass over its variables.
    Medium,
    /// More than that.
    High,
}

const EVENTS: usize = 3;

/// A propagator's interest in a variable.
pub(crate) struct Watch {
    pub var: VarId,
    pub event: Event,
    pub word: u32,
    pub bit: u64,
}

/// Bits to set in one of the agenda's words.
#[derive(Clone, Copy)]
struct Alarm {
    bits: u64,
    word: usize,
}

/// The alarms of one event on one variable.
#[derive(Clone, Copy)]
struct Alarms {
    start: u32,
    end: u32,
    top: u64,
}

/// The words of one summary in which some filter has to run.
#[derive(Clone, Copy)]
pub(crate) struct Waiting {
    pub summary: usize,
    pub words: u64,
}

pub(crate) struct Agenda {
    lists: Unchecked<Alarms>,
    alarms: Unchecked<Alarm>,
    /// The propagators' words, then the *summaries*, which have a bit for each of those.
    pub pending: Unchecked<u64>,
    first_summary: usize,
    /// A bit for each `1 << group` summaries.
    top: u64,
    group: u32,
    /// The rest of a sweep that was interrupted. It goes on from there, so that the order of the
    /// calls does not depend on the clock.
    pub interrupted: Option<Waiting>,
}

impl Agenda {
    /// `words` are the bits in use, and all are pending. `watches` ascend by word.
    pub fn new(vars: usize, words: &[u64], mut watches: Vec<Watch>) -> Self {
        let summaries = words.len().div_ceil(64);
        let group = summaries.div_ceil(64).next_power_of_two().ilog2();
        sort::by_key(&mut watches, |watch| watch.var.into());
        let (mut lists, mut alarms) = (Vec::new(), Vec::<Alarm>::new());
        let mut rest = watches.as_slice();
        for var in 0..vars as VarId {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|watch| watch.var == var).count());
            for event in [Event::Fixed, Event::Bounds, Event::Any] {
                let woken = own.iter().filter(|watch| watch.event >= event);
                let (start, mut top) = (alarms.len(), 0);
                let mut add = |word: usize, bits: u64| match alarms[start..].last_mut() {
                    Some(alarm) if alarm.word == word => alarm.bits |= bits,
                    _ => alarms.push(Alarm { bits, word }),
                };
                for watch in woken.clone() {
                    add(watch.word as usize, watch.bit);
                }
                for word in woken.map(|watch| watch.word as usize) {
                    add(words.len() + word / 64, 1 << (word % 64));
                    top |= 1 << ((word / 64) >> group);
                }
                lists.push(Alarms {
                    start: u32::try_from(start).expect("fewer than 2^32 watches"),
                    end: u32::try_from(alarms.len()).expect("fewer than 2^32 watches"),
                    top,
                });
            }
        }
        assert!(rest.is_empty(), "every watched variable exists");
        let mut agenda = Self {
            lists: lists.into(),
            alarms: alarms.into(),
            pending: vec![0; words.len() + summaries.next_multiple_of(1 << group)].into(),
            first_summary: words.len(),
            top: 0,
            group,
            interrupted: None,
        };
        for (word, &bits) in words.iter().enumerate().filter(|&(_, &bits)| bits != 0) {
            agenda.pending[word] = bits;
            agenda.pending[words.len() + word / 64] |= 1 << (word % 64);
            agenda.top |= 1 << ((word / 64) >> group);
        }
        agenda
    }

    /// `event` is an [`Event`] as a number, so that callers can compute it without a branch.
    #[inline(always)]
    pub fn wake(&mut self, var: usize, event: usize) {
        let list = self.lists[EVENTS * var + event];
        self.top |= list.top;
        for alarm in &self.alarms[list.start as usize..list.end as usize] {
            self.pending[alarm.word] |= alarm.bits;
        }
    }

    /// Takes out the first summary in which some filter has to run.
    #[inline(always)]
    pub fn take(&mut self) -> Option<Waiting> {
        while self.top != 0 {
            let mut summary = word::lowest(self.top);
            if self.group == 0 {
                self.top &= self.top - 1;
            } else if let Some(first) = self.first_in_group(summary) {
                summary = first;
            } else {
                self.top &= self.top - 1;
                continue;
            }
            match std::mem::take(&mut self.pending[self.first_summary + summary]) {
                0 => {}
                words => return Some(Waiting { summary, words }),
            }
        }
        None
    }

    #[cold]
    fn first_in_group(&self, group: usize) -> Option<usize> {
        let mut summaries = group << self.group..(group + 1) << self.group;
        summaries.find(|summary| self.pending[self.first_summary + summary] != 0)
    }

    /// After a pass over a word, keeps it on the agenda only if a `watched` bit is pending.
    #[inline(always)]
    pub fn settle(&mut self, summary: usize, at: usize, watched: u64) {
        let word = &mut self.pending[64 * summary + at];
        *word &= watched;
        let again = u64::from(*word != 0);
        let words = &mut self.pending[self.first_summary + summary];
        *words = *words & !(1 << at) | again << at;
        self.top |= again << (summary >> self.group);
    }

    #[inline]
    pub fn clear(&mut self) {
        while let Some(Waiting { summary, words }) = self.interrupted.take().or_else(|| self.take())
        {
            word::bits(words).for_each(|word| self.pending[64 * summary + word] = 0);
        }
    }
}
