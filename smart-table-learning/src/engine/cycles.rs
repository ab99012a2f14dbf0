//! Cuts short the creeping of bounds around a cycle of sums and edges.
//!
//! `x < y` and `y < x` raise each other's bounds by one for as long as there are values. Adding up
//! the inequalities that led to the latest rise cancels the variables on the way, and the total
//! says at once where the creeping would end. Each step is an exact sum of valid inequalities.

use rustc_hash::FxHashMap;
use smart_table_rules::gcd;

use super::edges::Edges;
use super::sums::{CONDITION, Sums};
use super::trail::{Cause, NO_EVENT, Pruned, Trail};
use crate::literal::{Lit, MAX_MAGNITUDE, View};

/// A total is given up beyond this many terms.
const MAX_TERMS: usize = 256;

/// It is also given up at a factor or a limit this large, so that its arithmetic fits 128 bits.
const MAX_FACTOR: i128 = 1 << 50;
const MAX_LIMIT: i128 = 1 << 120;

/// If all conditions hold, the terms add up to no more than the limit.
#[derive(Default)]
struct Inequality {
    conditions: Vec<Lit>,
    /// The factors are above 0.
    terms: FxHashMap<View, i128>,
    limit: i128,
}

/// Prunes by the total of the inequalities that led to the event at `time`.
pub(super) fn shortcut(mut time: usize, edges: &Edges, sums: &Sums, trail: &mut Trail) -> Pruned {
    let (start, first_of_level) = (trail.events[time].view, first_of_level(trail));
    let Some(mut total) = Inequality::behind(trail.events[time].cause, edges, sums) else {
        return Ok(());
    };
    loop {
        trail.work += 20 + 4 * total.terms.len() as u64;
        let rises = total
            .terms
            .keys()
            .filter_map(|&view| last_rise(view, time, trail));
        let Some(latest) = rises.max().filter(|&latest| latest >= first_of_level) else {
            return Ok(());
        };
        time = latest;
        let event = trail.events[time];
        if event.view == start {
            return Ok(());
        }
        let Some(next) = Inequality::behind(event.cause, edges, sums) else {
            return Ok(());
        };
        let has_come_round = next.terms.contains_key(&start);
        if total.cancel(event.view, next).is_none() {
            return Ok(());
        }
        if has_come_round {
            return total.propagate(trail);
        }
    }
}

fn first_of_level(trail: &Trail) -> usize {
    (trail.level().checked_sub(1)).map_or(0, |below| trail.events_through(below))
}

/// The position of the latest event on a view before `time`.
fn last_rise(view: View, time: usize, trail: &Trail) -> Option<usize> {
    let mut at = trail.latest(view);
    while at != NO_EVENT && at as usize >= time {
        at = trail.events[at as usize].previous;
    }
    (at != NO_EVENT).then_some(at as usize)
}

impl Inequality {
    fn behind(cause: Cause, edges: &Edges, sums: &Sums) -> Option<Self> {
        let (when, terms, limit) = match cause {
            Cause::Edge(number) => {
                let edge = edges.get(number);
                (edge.when, vec![(edge.from, 1), (-edge.to, 1)], -edge.weight)
            }
            Cause::Sum { sum, term }
                if term != CONDITION && sums.get(sum).terms.len() <= MAX_TERMS =>
            {
                let sum = sums.get(sum);
                let terms = sum.terms.iter().map(|term| (term.view, term.factor));
                (sum.when, terms.collect(), sum.limit)
            }
            _ => return None,
        };
        let mut inequality = Self {
            conditions: vec![when],
            limit: limit.into(),
            ..Self::default()
        };
        for (view, factor) in terms {
            inequality.add_term(view, factor.into())?;
        }
        Some(inequality)
    }

    fn add_term(&mut self, view: View, factor: i128) -> Option<()> {
        let mut take = |view| self.terms.remove(&view).unwrap_or(0);
        let net = factor.checked_add(take(view) - take(-view))?;
        if net != 0 {
            self.terms
                .insert(if net > 0 { view } else { -view }, net.abs());
        }
        (net.abs() < MAX_FACTOR && self.terms.len() <= MAX_TERMS).then_some(())
    }

    /// Adds a multiple of `other`, which has the negation of `view`, such that the view cancels.
    fn cancel(&mut self, view: View, other: Self) -> Option<()> {
        let (mine, theirs) = (*self.terms.get(&view)?, *other.terms.get(&-view)?);
        let common = gcd(mine, theirs);
        let (my_scale, their_scale) = (theirs / common, mine / common);
        self.terms
            .values_mut()
            .for_each(|factor| *factor *= my_scale);
        let limits = [
            self.limit.checked_mul(my_scale)?,
            other.limit.checked_mul(their_scale)?,
        ];
        self.limit = limits[0]
            .checked_add(limits[1])
            .filter(|limit| limit.abs() < MAX_LIMIT)?;
        self.conditions.extend(other.conditions);
        for (view, factor) in other.terms {
            self.add_term(view, factor * their_scale)?;
        }
        let divisor = self
            .terms
            .values()
            .fold(0, |divisor, &factor| gcd(divisor, factor))
            .max(1);
        self.terms
            .values_mut()
            .for_each(|factor| *factor /= divisor);
        self.limit = self.limit.div_euclid(divisor);
        self.terms
            .values()
            .all(|&factor| factor < MAX_FACTOR)
            .then_some(())
    }

    fn propagate(self, trail: &mut Trail) -> Pruned {
        let least = |(&view, factor): (&View, &i128)| factor * i128::from(trail.low(view));
        let slack = self.limit - self.terms.iter().map(least).sum::<i128>();
        let mut reason: Vec<_> = self.terms.keys().map(|&view| trail.low_lit(view)).collect();
        reason.extend(self.conditions);
        if slack < 0 {
            return trail.fail(&reason);
        }
        for (position, (view, factor)) in self.terms.into_iter().enumerate() {
            let room = (slack / factor).min((2 * MAX_MAGNITUDE).into()) as i64;
            let own = std::mem::replace(&mut reason[position], Lit::TRUE);
            trail.deduce(view.at_most(own.bound() + room), &reason)?;
            reason[position] = own;
        }
        Ok(())
    }
}
