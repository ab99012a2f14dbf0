//! Sums that are bounded from above under a condition.
//!
//! A sum's *slack* is its limit less the least that its terms add up to. It follows each event, so
//! a change costs a step, and the terms are read only once the slack is less than some term's span.
//! Reasons are worked out when they are wanted, and leave out what the slack can spare.

use std::collections::VecDeque;

use smart_table_rules::sort;

use super::by_view::ByView;
use super::trail::{Cause, Event, Pruned, Trail};
use crate::literal::{Lit, View};

/// In a cause, this stands for the sum's condition instead of a term.
pub(super) const CONDITION: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Term {
    /// It is above 0.
    pub factor: i64,
    pub view: View,
    /// The term's greatest value less its least, when the sum was added.
    span: i64,
}

pub(super) struct Sum {
    pub when: Lit,
    /// By descending span.
    pub terms: Box<[Term]>,
    pub limit: i64,
}

struct State {
    slack: i64,
    /// With this much slack there is nothing to prune. It is `i64::MIN` while the sum is waiting.
    harmless_slack: i64,
}

#[derive(Default)]
pub(super) struct Sums {
    all: Vec<Sum>,
    states: Vec<State>,
    /// The sums in which a view stands, with its factor.
    occurrences: ByView<(u32, i64)>,
    enabled_by: ByView<u32>,
    waiting: VecDeque<u32>,
}

impl Sums {
    /// The first `propagated` events of the trail must have been given to [`Self::notice`].
    pub fn add(
        &mut self,
        when: Lit,
        terms: &[(i64, View)],
        limit: i64,
        trail: &Trail,
        propagated: usize,
    ) {
        let number = self.all.len() as u32;
        let mut slack = limit;
        let mut measure = |&(factor, view): &(i64, View)| {
            slack -= factor * trail.low_before(view, propagated);
            self.occurrences.push(view, (number, factor));
            let span = factor * (trail.high(view) - trail.low(view));
            Term { factor, view, span }
        };
        let mut terms: Box<[_]> = terms.iter().map(&mut measure).collect();
        sort::by_key(&mut terms, |term| sort::signed(-term.span));
        if when != Lit::TRUE {
            self.enabled_by.push(when.view, number);
        }
        self.all.push(Sum { when, terms, limit });
        self.states.push(State {
            slack,
            harmless_slack: i64::MIN,
        });
        self.waiting.push_back(number);
    }

    #[inline]
    pub fn get(&self, number: u32) -> &Sum {
        &self.all[number as usize]
    }

    #[inline]
    pub fn notice(&mut self, event: &Event, trail: &mut Trail) {
        let (occurrences, rise) = (self.occurrences.of(event.view), event.new - event.old);
        trail.work += occurrences.len() as u64;
        let enabled = self
            .enabled_by
            .of(event.view)
            .iter()
            .map(|&number| (number, 0));
        occurrences
            .iter()
            .copied()
            .chain(enabled)
            .for_each(|(number, factor)| {
                let state = &mut self.states[number as usize];
                state.slack -= factor * rise;
                if state.slack < state.harmless_slack {
                    state.harmless_slack = i64::MIN;
                    self.waiting.push_back(number);
                }
            });
    }

    #[inline]
    pub fn undo(&mut self, event: &Event) {
        for &(number, factor) in self.occurrences.of(event.view) {
            self.states[number as usize].slack += factor * (event.new - event.old);
        }
    }

    #[inline]
    fn take_waiting(&mut self) -> Option<u32> {
        let number = self.waiting.pop_front()?;
        let widest = self.all[number as usize].terms.first();
        self.states[number as usize].harmless_slack = widest.map_or(0, |term| term.span);
        Some(number)
    }

    pub fn clear_waiting(&mut self) {
        while self.take_waiting().is_some() {}
    }

    /// Prunes by one waiting sum, if there is any. Every event must have been noticed.
    #[inline]
    pub fn propagate_next(&mut self, trail: &mut Trail) -> Option<Pruned> {
        let number = self.take_waiting()?;
        Some(
            self.get(number)
                .propagate(number, self.states[number as usize].slack, trail),
        )
    }
}

impl Sum {
    #[inline]
    fn propagate(&self, sum: u32, slack: i64, trail: &mut Trail) -> Pruned {
        trail.work += 3;
        if slack < 0 {
            return trail.set(
                !self.when,
                Cause::Sum {
                    sum,
                    term: CONDITION,
                },
            );
        }
        if trail.is_true(self.when) {
            for (term, &Term { factor, view, span }) in (0..).zip(&self.terms) {
                if span <= slack {
                    break;
                }
                trail.work += 1;
                let low = trail.low(view);
                if factor * (trail.high(view) - low) > slack {
                    let lit = view.at_most(low + slack / factor);
                    trail.set_unless_creeping(lit, Cause::Sum { sum, term })?;
                }
            }
        }
        Ok(())
    }

    /// Adds why `lit` followed for the term with this number, before the event at `time`.
    pub fn explain(
        &self,
        pruned: u32,
        lit: Lit,
        time: usize,
        trail: &Trail,
        reason: &mut Vec<Lit>,
    ) {
        let first = reason.len();
        // By how much the sum would be further over its limit than it has to be.
        let mut spare = -self.limit - 1;
        for (number, term) in (0..).zip(&self.terms) {
            let low = match number == pruned {
                true => (!lit).bound(),
                false => trail.low_before(term.view, time),
            };
            spare += term.factor * low;
            if number != pruned && low > trail.root_low(term.view) {
                reason.push(term.view.at_least(low));
            }
        }
        debug_assert!(spare >= 0);
        if spare > 0 {
            self.weaken(spare, trail, &mut reason[first..]);
        }
        if pruned != CONDITION {
            reason.push(self.when);
        }
    }

    /// Spends `spare` on dropping literals, from the small terms up, and the rest on lowering them.
    /// `reason` is in the order of the terms.
    fn weaken(&self, mut spare: i64, trail: &Trail, reason: &mut [Lit]) {
        for may_lower in [false, true] {
            let mut terms = self.terms.iter().rev();
            for lit in reason.iter_mut().rev() {
                let Some(term) = terms.find(|term| term.view == lit.view) else {
                    break;
                };
                let height = lit.bound() - trail.root_low(lit.view);
                let lowered = match height * term.factor <= spare {
                    true => height,
                    false if may_lower => spare / term.factor,
                    false => continue,
                };
                *lit = lit.view.at_least(lit.bound() - lowered);
                spare -= lowered * term.factor;
                if spare == 0 {
                    return;
                }
            }
        }
    }
}
