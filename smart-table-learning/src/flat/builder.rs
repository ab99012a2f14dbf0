//! The builder's state: variables, their values, and the literals on them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smart_table_rules::ValueSet;

use super::mirror::Filtered;
use super::model::{Constraint, Domain, transformed};
use crate::literal::{Int, Lit, MAX_MAGNITUDE, Var, View};

/// A model with more variables and operands than this is left to the search that does not learn.
const MAX_SIZE: usize = 20_000_000;

/// Factors times views.
type Terms = Vec<(i64, View)>;

/// What a definition was asked for.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Request {
    All(Vec<Lit>),
    AsInt(Lit),
    Member(Var, ValueSet),
    Sum(Terms),
    SumIs(Terms, i64),
    /// The ends and starts of two tasks, of which one comes first.
    Order([Int; 4]),
    Quotient(Int, Int),
}

/// Builds a [`FlatModel`](super::FlatModel).
#[derive(Default)]
pub struct Builder {
    pub(super) vars: Vec<Domain>,
    pub(super) constraints: Vec<Constraint>,
    /// See [`FlatModel::totals`](super::FlatModel::totals).
    pub(super) totals: Vec<(usize, Var)>,
    /// The value literal for a variable and a value, and the other way round.
    pub(super) flags: FxHashMap<(Var, i64), Var>,
    pub(super) meanings: FxHashMap<Var, (Var, i64)>,
    pub(super) known_lits: FxHashMap<Request, Lit>,
    pub(super) known_ints: FxHashMap<Request, Int>,
    /// For a sum's terms, the literals that say it is no more than some limit.
    pub(super) limits: FxHashMap<Terms, Vec<(i64, Lit)>>,
    /// Two integers that are equal when the literal holds.
    pub(super) equalities: Vec<(Lit, Int, Int)>,
    /// How many pairs of tasks have been given literals.
    pub(super) ordered_pairs: usize,
    pub(super) latest_cells: Arc<[i64]>,
    pub(super) filtered: Option<Filtered>,
    /// How many variables there were when a part was last taken, and those of them whose values or
    /// value literals have changed since, some perhaps twice.
    pub(super) earlier_vars: usize,
    pub(super) changed: Vec<Var>,
    size: usize,
    is_too_large: bool,
}

impl Builder {
    /// One with no constraints.
    pub fn new() -> Self {
        let mut builder = Self::default();
        builder.add_var(ValueSet::between(0, 0));
        builder
    }

    /// Whether a number or the size is beyond the limits. What is built then means nothing.
    pub fn is_too_large(&self) -> bool {
        self.is_too_large
    }

    /// Makes [`Self::is_too_large`] true.
    pub fn give_up(&mut self) {
        self.is_too_large = true;
    }

    pub(super) fn grow(&mut self, size: usize) {
        self.size += size;
        self.is_too_large |= self.size > MAX_SIZE;
    }

    /// Adds a constraint as it is.
    pub fn add(&mut self, constraint: Constraint) {
        let mut size = 1;
        constraint.each_var(&mut |_| size += 1);
        self.grow(size);
        if !self.is_too_large {
            self.constraints.push(constraint);
        }
    }

    pub(super) fn add_var(&mut self, values: ValueSet) -> Var {
        self.grow(4);
        self.vars.push(Domain {
            values,
            equals: Vec::new(),
        });
        Var(self.vars.len() as u32 - 1)
    }

    /// A new literal with no meaning yet.
    pub fn boolean(&mut self) -> Lit {
        self.add_var(ValueSet::between(0, 1)).view().at_least(1)
    }

    /// A new integer with these values. Without any, the model has no solution.
    pub fn int(&mut self, values: ValueSet) -> Int {
        let (Some(low), Some(high)) = (values.min(), values.max()) else {
            self.add(Constraint::Clause(Vec::new()));
            return Int::constant(0);
        };
        if low == high || !self.fits(low.into()) || !self.fits(high.into()) {
            return self.constant(low.into());
        }
        self.add_var(values).into()
    }

    /// A new integer with the values from `low` to `high`.
    pub fn int_between(&mut self, low: i128, high: i128) -> Int {
        match self.fits(low) && self.fits(high) {
            true => self.int(ValueSet::between(low, high)),
            false => Int::constant(0),
        }
    }

    /// An integer that has one value.
    pub fn constant(&mut self, value: i128) -> Int {
        Int::constant(if self.fits(value) { value as i64 } else { 0 })
    }

    /// Whether a number is within the limit. If not, the model is too large.
    pub(super) fn fits(&mut self, number: i128) -> bool {
        self.is_too_large |= number.unsigned_abs() >= MAX_MAGNITUDE as u128 / 4;
        !self.is_too_large
    }

    /// The least value.
    pub fn low(&self, int: impl Into<Int>) -> i64 {
        let Int { view, offset } = int.into();
        let domain = &self.vars[view.var().index()];
        offset
            + if view.sign() > 0 {
                domain.low()
            } else {
                -domain.high()
            }
    }

    /// The greatest value.
    pub fn high(&self, int: impl Into<Int>) -> i64 {
        -self.low(-int.into())
    }

    /// The number of values.
    pub fn size(&self, int: Int) -> u64 {
        self.vars[int.view.var().index()].values.size()
    }

    /// The values.
    pub fn values(&self, int: Int) -> ValueSet {
        self.vars[int.view.var().index()].values_of(int)
    }

    /// Whether it has this value.
    pub fn allows(&self, int: Int, value: i64) -> bool {
        (self.low(int)..=self.high(int)).contains(&value)
            && self.vars[int.view.var().index()]
                .values
                .contains(int.view.sign() * (value - int.offset))
    }

    /// The values that the variable of `int` has left, among those that put `int` in the set.
    pub(super) fn values_within(&self, int: Int, set: &ValueSet) -> ValueSet {
        let sign = int.view.sign();
        transformed(set, sign, -sign * int.offset)
            .intersection(&self.vars[int.view.var().index()].values)
    }

    /// Keeps only the values in the set.
    pub fn restrict(&mut self, int: Int, set: &ValueSet) {
        let (var, left) = (int.view.var(), self.values_within(int, set));
        if var.index() < self.earlier_vars && left != self.vars[var.index()].values {
            self.changed.push(var);
        }
        match (left.min(), self.meanings.get(&var).copied()) {
            (None, _) => self.add(Constraint::Clause(Vec::new())),
            (Some(flag), Some((owner, value))) if left.size() == 1 => {
                let only = ValueSet::between(value.into(), value.into());
                self.restrict(
                    owner.into(),
                    &if flag == 1 { only } else { only.complement() },
                );
                self.vars[var.index()].values = left;
            }
            _ => self.vars[var.index()].values = left,
        }
    }

    /// Makes a literal true.
    pub fn require(&mut self, lit: Lit) {
        self.restrict(
            lit.view().into(),
            &ValueSet::between(lit.bound().into(), i128::MAX),
        );
    }

    /// The literal, or a constant one if the domains decide it.
    pub fn simplified(&self, lit: Lit) -> Lit {
        if self.low(lit.view()) >= lit.bound() {
            return Lit::TRUE;
        } else if self.high(lit.view()) < lit.bound() {
            return Lit::FALSE;
        }
        // A bound in a gap is moved to the next value, so that equal facts are equal literals.
        let spans = self.vars[lit.var().index()].values.as_spans();
        let threshold = if lit.view().sign() > 0 {
            lit.bound()
        } else {
            (!lit).bound()
        };
        let next = spans[spans.partition_point(|span| span.high < threshold)];
        let at_least = lit.var().view().at_least(threshold.max(next.low));
        if lit.view().sign() > 0 {
            at_least
        } else {
            !at_least
        }
    }

    /// The literal that `int` has this value.
    pub fn equals(&mut self, int: Int, value: i64) -> Lit {
        if !self.allows(int, value) {
            return Lit::FALSE;
        } else if value == self.low(int) {
            return self.simplified(int.at_most(value));
        } else if value == self.high(int) {
            return self.simplified(int.at_least(value));
        }
        let meaning = (int.view.var(), int.view.sign() * (value - int.offset));
        let flag = self.flags.get(&meaning).copied().unwrap_or_else(|| {
            let flag = self.boolean().var();
            self.vars[meaning.0.index()].equals.push((meaning.1, flag));
            self.flags.insert(meaning, flag);
            if meaning.0.index() < self.earlier_vars {
                self.changed.push(meaning.0);
            }
            self.meanings.insert(flag, meaning);
            flag
        });
        flag.view().at_least(1)
    }
}
