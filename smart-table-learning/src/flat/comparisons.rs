//! Literals that compare sums, and values that differ.

use smart_table_rules::{ValueSet, sort};

use super::builder::{Builder, Request};
use super::model::Constraint;
use super::sum::{Sum, negated};
use crate::literal::{Int, Lit, View};

/// Two integers with up to this many values in common are compared value by value.
const MAX_SHARED_VALUES: u64 = 48;

/// An all-different has value literals if its items have up to `MAX_MEAN_VALUES` values on average,
/// and up to `MAX_TOTAL_VALUES` in all. Beyond that the literals cost more than they prune.
const MAX_MEAN_VALUES: u64 = 300;
const MAX_TOTAL_VALUES: u64 = 400_000;

/// Without them, up to this many items get a literal for the order of each pair.
const MAX_ORDERED_ITEMS: usize = 60;

/// Only this many of a sum's limits are searched for an equal one, which keeps that from taking
/// quadratic time. A second literal for the same limit does no harm.
const MAX_LIMITS_SEARCHED: usize = 1000;

impl Builder {
    /// The literal that the sum is no more than `high`.
    pub fn is_at_most(&mut self, sum: &Sum, high: i128) -> Lit {
        let normal = self.normalise(sum);
        match normal.ceiling(high) {
            limit if limit < normal.least => Lit::FALSE,
            limit if limit >= normal.most => Lit::TRUE,
            limit => self.terms_are_at_most(normal.terms, limit),
        }
    }

    fn terms_are_at_most(&mut self, terms: Vec<(i64, View)>, limit: i64) -> Lit {
        if let [(_, view)] = terms[..] {
            return self.simplified(view.at_most(limit));
        } else if terms[0].1.sign() < 0 {
            return !self.terms_are_at_most(negated(&terms), -limit - 1);
        }
        let known = self.limits.get(&terms).into_iter().flatten();
        if let Some(&(_, lit)) = known
            .take(MAX_LIMITS_SEARCHED)
            .find(|&&(other, _)| other == limit)
        {
            return lit;
        }
        let lit = self.boolean();
        self.limit_terms(!lit, negated(&terms), -limit - 1);
        self.limit_terms(lit, terms.clone(), limit);
        self.limits.entry(terms).or_default().push((limit, lit));
        lit
    }

    /// The literal that the sum is `value`.
    pub fn is_equal(&mut self, sum: &Sum, value: i128) -> Lit {
        let normal = self.normalise(sum);
        let (low, high) = (normal.floor(value), normal.ceiling(value));
        let (terms, value) = match normal.terms[..] {
            _ if low != high => return Lit::FALSE,
            [] => return Lit::TRUE,
            [(_, view)] => return self.equals(view.into(), low),
            _ if low == normal.least => return self.terms_are_at_most(normal.terms, low),
            _ if low == normal.most => return !self.terms_are_at_most(normal.terms, low - 1),
            [(_, first), ..] if first.sign() < 0 => (negated(&normal.terms), -low),
            _ => (normal.terms, low),
        };
        let request = Request::SumIs(terms.clone(), value);
        if let Some(&known) = self.known_lits.get(&request) {
            return known;
        }
        let lit = if let Some((x, y, shared)) = self.few_shared_values(&terms, value) {
            let lit = if shared.is_empty() {
                Lit::FALSE
            } else {
                self.boolean()
            };
            self.differ_by_value(!lit, x, y, &shared);
            self.bound_terms(lit, terms, value, value);
            lit
        } else {
            let below = self.terms_are_at_most(terms.clone(), value - 1);
            let within = self.terms_are_at_most(terms.clone(), value);
            let lit = self.all(&[!below, within]);
            if let [(1, x), (1, y)] = terms[..] {
                self.equalities.push((lit, x.into(), -Int::from(y) + value));
            }
            lit
        };
        self.known_lits.insert(request, lit);
        lit
    }

    /// If the terms are `value` exactly when two integers are equal, and those share few values.
    fn few_shared_values(&self, terms: &[(i64, View)], value: i64) -> Option<(Int, Int, ValueSet)> {
        let [(1, x), (1, y)] = *terms else {
            return None;
        };
        let (x, y) = (Int::from(x), -Int::from(y) + value);
        let shared = self.values(x).intersection(&self.values(y));
        (shared.size() <= MAX_SHARED_VALUES).then_some((x, y, shared))
    }

    fn differ_by_value(&mut self, when: Lit, x: Int, y: Int, shared: &ValueSet) {
        for value in shared.values() {
            let lits = [!when, !self.equals(x, value), !self.equals(y, value)];
            self.clause(&lits);
        }
    }

    /// If `when` holds, the sum is not `value`.
    pub fn forbid(&mut self, when: Lit, sum: &Sum, value: i128) {
        let normal = self.normalise(sum);
        let (low, high) = (normal.floor(value), normal.ceiling(value));
        if low != high {
            return;
        } else if let Some((x, y, shared)) = self.few_shared_values(&normal.terms, low) {
            return self.differ_by_value(when, x, y, &shared);
        }
        let is_equal = self.is_equal(sum, value);
        self.clause(&[!when, !is_equal]);
    }

    /// No two of the items are equal, unless they are in `except`.
    pub fn all_different(&mut self, items: &[Int], except: &ValueSet) {
        let sets: Vec<_> = items
            .iter()
            .map(|&item| self.values(item).difference(except))
            .collect();
        let total = sets
            .iter()
            .fold(0_u64, |total, set| total.saturating_add(set.size()));
        let is_strict = items
            .iter()
            .zip(&sets)
            .all(|(&item, set)| self.size(item) == set.size());
        if total <= MAX_TOTAL_VALUES.min(MAX_MEAN_VALUES * items.len() as u64) {
            self.share_out_values(items, &sets, is_strict);
        } else if !is_strict || items.len() <= MAX_ORDERED_ITEMS {
            for (position, &item) in items.iter().enumerate() {
                let counts = !self.member(item, except);
                for &other in &items[..position] {
                    if self.is_too_large() {
                        return;
                    }
                    self.forbid(counts, &Sum::difference(item, other), 0);
                }
            }
        }
        if is_strict && items.len() > 1 {
            self.add(Constraint::Distinct(items.to_vec()));
        }
    }

    /// Each value goes to at most one item, and to exactly one if there are none to spare.
    pub(super) fn share_out_values(&mut self, items: &[Int], sets: &[ValueSet], is_strict: bool) {
        let mut takers = Vec::new();
        for (&item, set) in items.iter().zip(sets) {
            for value in set.values() {
                takers.push((value, self.equals(item, value)));
            }
        }
        sort::by_key(&mut takers, |&(value, _)| sort::signed(value));
        let by_value = takers.chunk_by(|one, other| one.0 == other.0);
        let is_permutation = is_strict && by_value.clone().count() <= items.len();
        for same in by_value {
            let lits: Vec<_> = same.iter().map(|&(_, lit)| lit).collect();
            self.at_most_one(&lits);
            if is_permutation {
                self.clause(&lits);
            }
        }
    }
}
