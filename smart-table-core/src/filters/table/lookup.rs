//! Tables whose domains fit a byte together: the answer for every state is worked out in advance.
//!
//! A *state* is the words of all the columns, side by side in one byte. A tuple is written as the
//! state in which each column has just that tuple's value.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use crate::engine::{AsWord, Call, Compiled, Cost, Event, Filter, Filtered, Store, word};
use crate::var::VarId;

const BITS: usize = 8;
const STATES: usize = 1 << BITS;

/// What filtering makes of one state.
#[derive(Clone, Copy, Default)]
struct Answer {
    /// The state after filtering, or 0 for a conflict.
    state: u8,
    /// The columns that are still worth watching.
    watched: u8,
    /// The columns that lost a value.
    pruned: u8,
}

type Answers = Arc<[Answer; STATES]>;

/// The answers by the columns' widths and the allowed tuples, so that equal tables share them.
#[derive(Clone, Default)]
pub(crate) struct LookupCache(FxHashMap<(Vec<usize>, Vec<u8>), Answers>);

struct Lookup<const N: usize> {
    vars: [VarId; N],
    shifts: [u8; N],
    answers: Answers,
}

impl<const N: usize> Filter for Lookup<N> {
    #[inline(always)]
    fn filter(&self, store: &mut Store, _: Call) -> Filtered {
        let words = self.vars.map(|var| store.domains.word(var));
        let state = (0..N).fold(0, |state, c| state | words[c] << self.shifts[c]);
        let answer = self.answers[state as usize % STATES];
        if answer.state == 0 {
            return Filtered::Failed;
        }
        for c in word::bits(answer.pruned.into()).map(|c| c.min(N - 1)) {
            let kept = words[c] & u64::from(answer.state >> self.shifts[c]);
            store.shrink_word(self.vars[c], words[c], kept);
        }
        Filtered::Stable(answer.watched.into())
    }
}

/// Whether a table with these many columns, whose domains span these many values in all, fits.
pub(crate) const fn fits(columns: usize, total_width: usize) -> bool {
    matches!(columns, 2..=4) && total_width <= BITS
}

/// `None` if the domains are too large.
pub(super) fn compile(plan: &Plan<'_>, cache: &mut LookupCache) -> Option<Compiled> {
    let mut widths = Vec::new();
    for values in &plan.domains {
        widths.push(values.narrow_width()?);
    }
    let sized = match widths.len() {
        columns if !fits(columns, widths.iter().sum()) => return None,
        2 => with_arity::<2>,
        3 => with_arity::<3>,
        _ => with_arity::<4>,
    };
    let (mut shifts, mut fields, mut shift) = (Vec::new(), Vec::new(), 0);
    for &width in &widths {
        shifts.push(shift as u8);
        fields.push((word::first(width) << shift) as u8);
        shift += width;
    }
    let allowed = allowed_tuples(plan, &widths, &shifts);
    let answers = (cache.0.entry((widths, allowed)))
        .or_insert_with_key(|(_, allowed)| Arc::new(answers(&fields, allowed)));
    Some(sized(plan.vars, &shifts, answers.clone()))
}

fn with_arity<const N: usize>(vars: &[VarId], shifts: &[u8], answers: Answers) -> Compiled {
    let filter = Lookup::<N> {
        vars: std::array::from_fn(|c| vars[c]),
        shifts: std::array::from_fn(|c| shifts[c]),
        answers,
    };
    let watches = vars.iter().map(|&var| (var, Event::Any));
    Compiled::new(
        "a lookup of every answer",
        filter,
        watches,
        Vec::new(),
        Cost::Low,
    )
}

/// The tuples for which some row holds, each as a state.
fn allowed_tuples(plan: &Plan<'_>, widths: &[usize], shifts: &[u8]) -> Vec<u8> {
    let tuples = (0..widths.iter().product()).filter_map(|mut number: usize| {
        let (mut state, mut values) = (0, [0; BITS]);
        for (c, &width) in widths.iter().enumerate() {
            state |= 1 << (shifts[c] + (number % width) as u8);
            values[c] = plan.domains[c].base() + (number % width) as i64;
            number /= width;
        }
        plan.rows.holds(&values).then_some(state)
    });
    tuples.collect()
}

fn answers(fields: &[u8], allowed: &[u8]) -> [Answer; STATES] {
    let mut answers = [Answer::default(); STATES];
    for (before, answer) in (0..=u8::MAX).zip(&mut answers) {
        let (mut valid, mut combinations) = (0, 1);
        for tuple in allowed.iter().filter(|&&tuple| tuple & !before == 0) {
            answer.state |= tuple;
            valid += 1;
        }
        for (column, field) in fields.iter().enumerate() {
            let size = (answer.state & field).count_ones();
            combinations *= size;
            answer.watched |= u8::from(size > 1) << column;
            answer.pruned |= u8::from((before ^ answer.state) & field != 0) << column;
        }
        // If every combination of the values left is allowed, the table is entailed.
        if valid == combinations {
            answer.watched = 0;
        }
    }
    answers
}
