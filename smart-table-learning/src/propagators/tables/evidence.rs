//! The literals that a reason has so far, and what they leave to each variable.

use std::collections::BTreeMap;

use smart_table_rules::ValueSet;

use super::losses::{Fact, Losses};
use crate::literal::{Int, Lit};

/// One variable at the time that is being explained.
#[derive(Clone, Default)]
pub(super) struct Known {
    /// The values that it had.
    pub had: ValueSet,
    /// Those that the reason has yet to rule out. They include all that it had.
    pub possible: ValueSet,
    /// Its latest loss by then.
    pub latest: u32,
    /// The question for which the others were worked out.
    question: u64,
}

/// What is kept between reasons, so that it need not be allocated again.
#[derive(Default)]
pub(super) struct Notes {
    known: Vec<Known>,
    questions: u64,
    /// The hidden losses that the reason relies on, each with the values that it needs of them.
    hidden: BTreeMap<u32, ValueSet>,
    /// What the reasons have cost since this was last taken.
    pub work: u64,
}

pub(super) struct Evidence<'a> {
    pub losses: &'a Losses,
    ints: &'a [Int],
    notes: &'a mut Notes,
    reason: &'a mut Vec<Lit>,
    time: u32,
}

impl<'a> Evidence<'a> {
    /// It speaks of the present, and adds its literals to `reason`.
    pub fn new(
        losses: &'a Losses,
        ints: &'a [Int],
        notes: &'a mut Notes,
        reason: &'a mut Vec<Lit>,
    ) -> Self {
        notes.known.resize_with(ints.len(), Known::default);
        let mut evidence = Self {
            losses,
            ints,
            notes,
            reason,
            time: 0,
        };
        evidence.turn_to(losses.time());
        evidence
    }

    /// Starts on another question, which is about the domains at this time.
    pub fn turn_to(&mut self, time: u32) {
        self.notes.questions += 1;
        self.time = time;
    }

    pub fn add_work(&mut self, work: usize) {
        self.notes.work += work as u64;
    }

    #[inline]
    pub fn of(&mut self, var: u32) -> &mut Known {
        if self.notes.known[var as usize].question != self.notes.questions {
            self.look_up(var);
        }
        &mut self.notes.known[var as usize]
    }

    #[inline(never)]
    fn look_up(&mut self, var: u32) {
        let known = &mut self.notes.known[var as usize];
        let (had, latest) = self.losses.at(var, self.time);
        known.had.copy_from(had);
        known.possible.copy_from(&self.losses.first[var as usize]);
        (known.latest, known.question) = (latest, self.notes.questions);
        self.notes.work += 10;
    }

    /// Takes it as given that a variable has one of these values, until the next question.
    pub fn suppose(&mut self, var: u32, values: &ValueSet) {
        let known = self.of(var);
        known.had.intersect(values.spans());
        known.possible.intersect(values.spans());
    }

    /// Adds why a variable has none of these values. It must have had none of them.
    pub fn exclude(&mut self, var: u32, values: &ValueSet) {
        let (losses, int) = (self.losses, self.ints[var as usize]);
        let known = self.of(var);
        let (mut wanted, mut latest) = (known.possible.intersection(values), known.latest);
        debug_assert!(!wanted.meets(&known.had));
        // The latest loss goes first, since its literal may account for earlier ones too.
        while !wanted.is_empty() {
            let position = (losses.last_of(&wanted, latest)).expect("a lost value has its loss");
            let loss = &losses.all[position as usize];
            let possible = &mut self.notes.known[var as usize].possible;
            (latest, self.notes.work) = (loss.previous, self.notes.work + 12);
            let Some((lit, fact)) = loss.witness else {
                let lost = wanted.intersection(&loss.before);
                wanted.subtract(lost.spans());
                possible.subtract(lost.spans());
                let needed = self.notes.hidden.entry(position).or_default();
                *needed = ValueSet::union_of([&*needed, &lost]);
                continue;
            };
            // A bound is weakened as far as the values that it is needed for allow.
            let lost = || wanted.intersection(&loss.before);
            let (lit, fact) = match fact {
                Fact::AtLeast(bound) => {
                    let low = lost().max().map_or(bound, |lost| lost + 1);
                    (int.at_least(low), Fact::AtLeast(low))
                }
                Fact::AtMost(bound) => {
                    let high = lost().min().map_or(bound, |lost| lost - 1);
                    (int.at_most(high), Fact::AtMost(high))
                }
                Fact::Is(_) | Fact::IsNot(_) => (lit, fact),
            };
            self.reason.push(lit);
            fact.narrow(&mut wanted);
            fact.narrow(possible);
        }
    }

    /// A hidden loss that is still to be explained, and the values that are needed of it. The latest
    /// goes first, since its reason can need only earlier ones.
    pub fn take_hidden(&mut self) -> Option<(u32, ValueSet)> {
        self.notes.hidden.pop_last()
    }
}
