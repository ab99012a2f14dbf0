//! Bounded sums. Coefficients are tightened, and a sum that is really a clause, an exclusion or a
//! conditional difference becomes one.

use smart_table_rules::{ValueSet, gcd};

use super::builder::{Builder, Request};
use super::model::{Constraint, Linear};
use super::sum::{Sum, negated};
use crate::literal::{Int, Lit, View};

/// A multiple of a sum with up to this many values keeps the gaps between its values.
const MAX_LISTED_VALUES: u64 = 256;

impl Builder {
    /// If `when` holds, the sum is from `low` to `high`. The ends of `i128` mean no bound.
    pub fn linear(&mut self, when: Lit, sum: &Sum, low: i128, high: i128) {
        let normal = self.normalise(sum);
        let (low, high) = (normal.floor(low), normal.ceiling(high));
        self.bound_terms(when, normal.terms, low, high);
    }

    pub(super) fn bound_terms(&mut self, when: Lit, terms: Vec<(i64, View)>, low: i64, high: i64) {
        let when = self.simplified(when);
        let (least, most) = (self.least(&terms), -self.least(&negated(&terms)));
        if when == Lit::FALSE {
            return;
        } else if low.max(least) > high.min(most) {
            return self.require(!when);
        } else if let ([(1, view)], true) = (&terms[..], low == high) {
            let is = self.equals((*view).into(), low);
            return self.clause(&[!when, is]);
        } else if let ([(1, x), (1, y)], true) = (&terms[..], low == high) {
            self.equalities
                .push((when, (*x).into(), -Int::from(*y) + low));
        }
        let is_count = terms
            .iter()
            .all(|&(factor, view)| factor == 1 && self.high(view) - self.low(view) == 1);
        let is_one_sided = low <= least || high >= most;
        if is_one_sided || terms.len() == 1 || is_count && (low == least + 1 || high == most - 1) {
            self.limit_terms(when, negated(&terms), -low);
            self.limit_terms(when, terms, high);
        } else {
            let (low, high) = (Some(low), Some(high));
            self.add(Constraint::Linear(Linear {
                when,
                terms,
                low,
                high,
            }));
        }
    }

    fn least(&self, terms: &[(i64, View)]) -> i64 {
        terms
            .iter()
            .map(|&(factor, view)| factor * self.low(view))
            .sum()
    }

    /// If `when` holds, the terms add up to no more than `limit`.
    pub(super) fn limit_terms(&mut self, when: Lit, mut terms: Vec<(i64, View)>, mut limit: i64) {
        let excess = -self.least(&negated(&terms)) - limit;
        if excess <= 0 {
            return;
        } else if self.least(&terms) > limit {
            return self.require(!when);
        } else if let [(factor, view)] = terms[..] {
            return self.clause(&[!when, view.at_most(limit.div_euclid(factor))]);
        }
        // One step down of such a term satisfies the sum, and a larger factor could do no more.
        for (factor, view) in terms.iter_mut().filter(|(factor, _)| *factor > excess) {
            limit -= (*factor - excess) * self.high(*view);
            *factor = excess;
        }
        let is_top = |&(_, view): &(i64, View)| view.at_least(self.high(view));
        let (switches, rest): (Vec<_>, Vec<_>) =
            terms.iter().partition(|&&(factor, _)| factor == excess);
        let mut escapes: Vec<_> = switches.iter().map(|term| !is_top(term)).collect();
        let rest_limit = limit + self.least(&negated(&switches));
        if rest.len() <= 1 {
            escapes.extend(
                rest.first()
                    .map(|&(factor, view)| view.at_most(rest_limit.div_euclid(factor))),
            );
            escapes.push(!when);
            return self.clause(&escapes);
        }
        let when = self.simplified(when);
        if let ([escape], [(first, x), (second, y)], Lit::TRUE) = (&escapes[..], &rest[..], when)
            && first == second
        {
            let (terms, high) = (vec![(1, *x), (1, *y)], Some(rest_limit.div_euclid(*first)));
            return self.add(Constraint::Linear(Linear {
                when: !*escape,
                terms,
                low: None,
                high,
            }));
        }
        let divisor = terms
            .iter()
            .fold(0, |divisor, &(factor, _)| gcd(divisor, factor));
        terms.iter_mut().for_each(|(factor, _)| *factor /= divisor);
        let limit = limit.div_euclid(divisor);
        let slack = limit - self.least(&terms);
        let excludes_others = |&(factor, view): &(i64, View)| {
            self.high(view) - self.low(view) == 1 && factor <= slack && 2 * factor > slack
        };
        if when == Lit::TRUE && terms.iter().all(excludes_others) {
            let tops: Vec<_> = terms.iter().map(is_top).collect();
            return self.at_most_one(&tops);
        }
        self.add(Constraint::Linear(Linear {
            when,
            terms,
            low: None,
            high: Some(limit),
        }));
    }

    /// An integer that equals the sum.
    pub fn total(&mut self, sum: &Sum) -> Int {
        let normal = self.normalise(sum);
        let reach = i128::from(normal.least.abs().max(normal.most.abs())) * normal.scale;
        if !self.fits(reach + normal.constant.abs()) {
            return Int::constant(0);
        }
        let (scale, constant) = (normal.scale as i64, normal.constant as i64);
        let mut terms: Vec<_> = normal
            .terms
            .iter()
            .map(|&(factor, view)| (factor * scale, view))
            .collect();
        match terms[..] {
            [] => return Int::constant(constant),
            [(1, view)] => return Int::from(view) + constant,
            _ => {}
        }
        let request = Request::Sum(terms.clone());
        if let Some(&known) = self.known_ints.get(&request) {
            return known + constant;
        }
        let total = match terms[..] {
            [(_, view)] if self.size(view.into()) <= MAX_LISTED_VALUES => {
                let values = self.values(view.into());
                self.int(
                    values
                        .values()
                        .map(|value| value * scale..=value * scale)
                        .collect::<ValueSet>(),
                )
            }
            _ if scale > 1 && normal.most.abs_diff(normal.least) < MAX_LISTED_VALUES => {
                let multiples = (normal.least..=normal.most).map(|value| value * scale);
                self.int(multiples.map(|value| value..=value).collect())
            }
            _ => self.int_between((normal.least * scale).into(), (normal.most * scale).into()),
        };
        self.known_ints.insert(request, total);
        terms.push((1, -total.view));
        let position = self.constraints.len();
        self.bound_terms(Lit::TRUE, terms, total.offset, total.offset);
        if let [Constraint::Linear(_)] = self.constraints[position..] {
            self.totals.push((position, total.view.var()));
        }
        total + constant
    }
}
