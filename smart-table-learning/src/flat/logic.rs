//! Clauses, conjunctions and membership of sets.

use smart_table_rules::ValueSet;

use super::builder::{Builder, Request};
use super::model::Constraint;
use crate::literal::{Int, Lit, Var};

/// A span of up to this many values is named value by value, so that the set's literal follows as
/// soon as they are gone. A longer one is named by its two bounds.
const SHORT_SPAN: u128 = 8;

/// A set's literal is also tied to the values outside it if there are no more of them than this,
/// and the set has more than one value for every `MAX_OUTSIDE_RATIO` of them. It then follows as
/// soon as those values are gone.
const MAX_OUTSIDE_VALUES: u64 = 64;
const MAX_OUTSIDE_RATIO: u64 = 8;

/// Up to this many values in the gaps of a set are forbidden one by one, with a short clause each.
const MAX_GAP_VALUES: u64 = 16;

impl Builder {
    /// The literals that may hold, with those that must as [`Lit::TRUE`].
    fn possible(&self, lits: &[Lit]) -> Vec<Lit> {
        let simplified = lits.iter().map(|&lit| self.simplified(lit));
        simplified.filter(|&lit| lit != Lit::FALSE).collect()
    }

    /// The open literals, with one for each view. `None` if their disjunction always holds.
    fn disjuncts(&self, lits: &[Lit]) -> Option<Vec<Lit>> {
        let mut open = self.possible(lits);
        open.sort_unstable();
        open.dedup_by_key(|lit| lit.view());
        let covers_all = |pair: &[Lit]| {
            pair[0].view() == -pair[1].view() && pair[0].bound() <= (!pair[1]).bound()
        };
        (!open.contains(&Lit::TRUE) && !open.windows(2).any(covers_all)).then_some(open)
    }

    /// At least one of the literals holds.
    pub fn clause(&mut self, lits: &[Lit]) {
        match self.disjuncts(lits) {
            None => {}
            Some(open) if open.len() == 1 => self.require(open[0]),
            Some(open) => self.add(Constraint::Clause(open)),
        }
    }

    /// At most one of the literals holds.
    pub fn at_most_one(&mut self, lits: &[Lit]) {
        let mut open = self.possible(lits);
        if let Some(held) = open.iter().position(|&lit| lit == Lit::TRUE) {
            open.swap_remove(held);
            open.into_iter().for_each(|other| self.require(!other));
        } else if let [first, second] = open[..] {
            self.clause(&[!first, !second]);
        } else if open.len() > 2 {
            self.add(Constraint::AtMostOne(open));
        }
    }

    /// The literal that at least one of these holds.
    pub fn any(&mut self, lits: &[Lit]) -> Lit {
        let Some(mut open) = self.disjuncts(lits) else {
            return Lit::TRUE;
        };
        if open.len() <= 1 {
            return open.first().copied().unwrap_or(Lit::FALSE);
        }
        let request = Request::All(open.iter().map(|&lit| !lit).collect());
        if let Some(&none) = self.known_lits.get(&request) {
            return !none;
        }
        // A conjunction is more often false than true, and a new Boolean is first tried as false.
        let none = self.boolean();
        self.known_lits.insert(request, none);
        open.iter().for_each(|&lit| self.clause(&[!none, !lit]));
        open.push(none);
        self.clause(&open);
        !none
    }

    /// The literal that all of these hold.
    pub fn all(&mut self, lits: &[Lit]) -> Lit {
        let negated: Vec<_> = lits.iter().map(|&lit| !lit).collect();
        !self.any(&negated)
    }

    /// The integer that is 1 where the literal holds, and 0 elsewhere.
    pub fn as_int(&mut self, lit: Lit) -> Int {
        let lit = self.simplified(lit);
        let low = self.low(lit.view());
        if lit.var() == Var::ZERO {
            return Int::constant((lit == Lit::TRUE).into());
        } else if self.high(lit.view()) == low + 1 {
            return Int::from(lit.view()) - low;
        } else if lit.view().sign() < 0 {
            return -self.as_int(!lit) + 1;
        } else if let Some(&known) = self.known_ints.get(&Request::AsInt(lit)) {
            return known;
        }
        let flag = self.boolean();
        self.clause(&[!flag, lit]);
        self.clause(&[flag, !lit]);
        self.known_ints
            .insert(Request::AsInt(lit), flag.view().into());
        flag.view().into()
    }

    /// The literal that `int` is in the set.
    pub fn member(&mut self, int: Int, set: &ValueSet) -> Lit {
        let (var, inside) = (int.view.var(), self.values_within(int, set));
        let (plain, outside) = (
            Int::from(var),
            self.vars[var.index()].values.difference(&inside),
        );
        let (Some(low), Some(other)) = (inside.min(), outside.min()) else {
            return if inside.is_empty() {
                Lit::FALSE
            } else {
                Lit::TRUE
            };
        };
        // A set and its complement share a literal, which is made for the smaller.
        if (outside.size(), other) < (inside.size(), low) {
            return !self.member(plain, &outside);
        } else if inside.size() == 1 {
            return self.equals(plain, low);
        } else if inside.max() < Some(other) {
            return self.simplified(plain.at_most(other - 1));
        } else if outside.max() < Some(low) {
            return self.simplified(plain.at_least(low));
        }
        let request = Request::Member(var, inside.clone());
        if let Some(&known) = self.known_lits.get(&request) {
            return known;
        }
        let parts = self.parts(plain, &inside);
        let lit = self.any(&parts);
        self.known_lits.insert(request, lit);
        self.imply_bounds(lit, plain, &inside);
        if outside.size() <= MAX_OUTSIDE_VALUES
            && inside.size() > outside.size() / MAX_OUTSIDE_RATIO
        {
            let others = self.value_literals(plain, &outside);
            for &other in &others {
                self.clause(&[!lit, !other]);
            }
            self.clause(&[&others[..], &[lit]].concat());
        }
        lit
    }

    /// For each of some values, ascending, the literal that `int` has it.
    pub(super) fn value_literals(&mut self, int: Int, values: &ValueSet) -> Vec<Lit> {
        let mut lits = Vec::new();
        for value in values.values() {
            lits.push(self.equals(int, value));
        }
        lits
    }

    /// Literals of which one holds exactly when `int` is in the set.
    fn parts(&mut self, int: Int, set: &ValueSet) -> Vec<Lit> {
        let mut parts = Vec::new();
        for span in set.spans() {
            match span.size() <= SHORT_SPAN {
                true => parts.extend((span.low..=span.high).map(|value| self.equals(int, value))),
                false => parts.push(self.all(&[int.at_least(span.low), int.at_most(span.high)])),
            }
        }
        parts
    }

    fn imply_bounds(&mut self, when: Lit, int: Int, set: &ValueSet) {
        self.clause(&[!when, set.min().map_or(Lit::FALSE, |low| int.at_least(low))]);
        self.clause(&[
            !when,
            set.max().map_or(Lit::FALSE, |high| int.at_most(high)),
        ]);
    }

    /// If `when` holds, `int` is in the set.
    pub fn imply_member(&mut self, when: Lit, int: Int, set: &ValueSet) {
        if self.simplified(when) == Lit::TRUE {
            return self.restrict(int, set);
        }
        let (plain, inside) = (Int::from(int.view.var()), self.values_within(int, set));
        let outside = self.values(plain).difference(&inside);
        if inside.size().min(outside.size()) <= 1 {
            let lit = self.member(plain, &inside);
            return self.clause(&[!when, lit]);
        }
        self.imply_bounds(when, plain, &inside);
        let hull = ValueSet::between(
            inside.min().unwrap_or(0).into(),
            inside.max().unwrap_or(0).into(),
        );
        let gaps = outside.intersection(&hull);
        if gaps.size() <= inside.size().min(MAX_GAP_VALUES) {
            for value in gaps.values() {
                let is = self.equals(plain, value);
                self.clause(&[!when, !is]);
            }
        } else {
            let parts = self.parts(plain, &inside);
            self.clause(&[&parts[..], &[!when]].concat());
        }
    }
}
