//! Turns the nodes of one formula for the whole model into integers and literals.

use rustc_hash::FxHashMap;
use smart_table_learning::{Builder, Int, Lit, Sum};
use smart_table_rules::{Relation, ValueSet};

use super::listing::{MAX_LISTED_PAIRS, listed};
use crate::formula::{Binary, Formula, Id, Interval, Node};
use crate::var::VarId;

/// Arithmetic on operands with up to this many combinations of values is listed, which prunes
/// holes too.
const MAX_LISTED: u64 = 256;

/// Bounds say most of what there is to say of a power or a quotient, and are quicker.
const MAX_LISTED_MONOTONE: u64 = 24;

pub(super) struct Flattener<'b> {
    pub builder: &'b mut Builder,
    /// Its columns are leaders.
    pub formula: Formula,
    /// For each leader that has been added, its integer.
    leaders: Vec<Int>,
    ints: FxHashMap<Id, Int>,
    pub(super) lits: FxHashMap<Id, Lit>,
    /// The same as `ints`, for sums whose every value is tied to those of their parts.
    pub(super) indexes: FxHashMap<Id, Int>,
}

impl<'b> Flattener<'b> {
    pub fn new(builder: &'b mut Builder, formula: Formula, vars: usize) -> Self {
        Self {
            builder,
            formula,
            leaders: vec![Int::constant(0); vars],
            ints: FxHashMap::default(),
            lits: FxHashMap::default(),
            indexes: FxHashMap::default(),
        }
    }

    /// Gives a leader its integer: that of the terms and the constant that define it, or a free one.
    pub fn add_leader(
        &mut self,
        leader: VarId,
        values: &ValueSet,
        definition: Option<(&[(i128, Id)], i128)>,
    ) {
        self.leaders[leader as usize] = match definition {
            None => self.builder.int(values.clone()),
            Some((terms, constant)) => {
                let sum = self.sum_of(terms, constant);
                let int = self.builder.total(&sum);
                self.builder.restrict(int, values);
                int
            }
        };
    }

    /// The same for a leader that an earlier part of the model has given its integer.
    pub fn add_known_leader(
        &mut self,
        leader: VarId,
        int: Int,
        definition: Option<(&[(i128, Id)], i128)>,
    ) {
        self.leaders[leader as usize] = int;
        if let Some((terms, constant)) = definition {
            let mut sum = self.sum_of(terms, constant);
            sum.terms.push((-1, int));
            self.builder.linear(Lit::TRUE, &sum, 0, 0);
        }
    }

    pub fn leader(&self, leader: VarId) -> Int {
        self.leaders[leader as usize]
    }

    pub fn sum(&mut self, node: Id) -> Sum {
        let (terms, constant) = self.formula.linear(node);
        self.sum_of(&terms, constant)
    }

    fn sum_of(&mut self, terms: &[(i128, Id)], constant: i128) -> Sum {
        let mut sum = Sum {
            terms: Vec::with_capacity(terms.len()),
            constant,
        };
        for &(factor, term) in terms {
            let Node::Among(items, set) = &self.formula[term] else {
                sum.terms.push((factor, self.int(term)));
                continue;
            };
            let (items, set) = (items.clone(), set.clone());
            for item in self.ints_of(&items) {
                let is_in = self.builder.member(item, &set);
                sum.terms.push((factor, self.builder.as_int(is_in)));
            }
        }
        sum
    }

    fn ints_of(&mut self, nodes: &[Id]) -> Vec<Int> {
        nodes.iter().map(|&node| self.int(node)).collect()
    }

    pub fn int(&mut self, node: Id) -> Int {
        if let Some(leader) = self.formula.var(node) {
            return self.leader(leader);
        } else if let Node::Constant(value) = self.formula[node] {
            return self.builder.constant(value);
        } else if let Some(&known) = self.ints.get(&node) {
            return known;
        } else if self.builder.is_too_large() {
            return Int::constant(0);
        }
        let int = match self.formula[node].clone() {
            Node::Sum(..) | Node::Among(..) => {
                let sum = self.sum(node);
                self.builder.total(&sum)
            }
            Node::Binary(operation, x, y) => {
                let (x, y) = (self.int(x), self.int(y));
                self.binary(operation, x, y)
            }
            Node::Abs(x) => {
                let x = self.int(x);
                self.builder.abs(x)
            }
            Node::Max(items) => {
                let items = self.ints_of(&items);
                self.builder.max(&items)
            }
            Node::Min(items) => {
                let negated: Vec<_> = self.ints_of(&items).into_iter().map(|item| -item).collect();
                -self.builder.max(&negated)
            }
            Node::If(test, then, otherwise) => {
                let (test, then, otherwise) = (self.lit(test), self.int(then), self.int(otherwise));
                self.builder.choose(test, then, otherwise)
            }
            Node::Lookup(index, items) => self.lookup(index, &items),
            _ => {
                let holds = self.lit(node);
                self.builder.as_int(holds)
            }
        };
        self.ints.insert(node, int);
        int
    }

    fn binary(&mut self, operation: Binary, x: Int, y: Int) -> Int {
        let builder = &mut *self.builder;
        let result = |x: i64, y: i64| {
            operation
                .bounds(Interval::point(x.into()), Interval::point(y.into()))
                .low
        };
        let most_listed = match operation {
            Binary::Mul => 0,
            Binary::Mod => MAX_LISTED,
            _ => MAX_LISTED_MONOTONE,
        };
        if builder.size(y) == 1 && builder.size(x) <= most_listed {
            let mut options = Vec::new();
            for value in builder.values(x).values() {
                let item = builder.constant(result(value, builder.low(y)));
                options.push((builder.equals(x, value), item));
            }
            return builder.select(&options);
        }
        match operation {
            Binary::Mul => builder.product(x, y),
            Binary::Div => builder.quotient(x, y),
            Binary::Mod => builder.remainder(x, y),
            Binary::Pow { cap: i128::MAX }
                if builder.size(y) == 1 && (1..64).contains(&builder.low(y)) =>
            {
                (1..builder.low(y)).fold(x, |power, _| builder.product(power, x))
            }
            Binary::Pow { .. }
                if builder.size(x).saturating_mul(builder.size(y)) <= MAX_LISTED_PAIRS =>
            {
                listed(builder, x, y, result)
            }
            Binary::Pow { .. } => {
                builder.give_up();
                x
            }
        }
    }

    /// The literal that a node is not 0.
    pub fn lit(&mut self, node: Id) -> Lit {
        if let Some(&known) = self.lits.get(&node) {
            return known;
        }
        let lit = match self.formula[node].clone() {
            Node::Member(term, set) => self.member(term, &set),
            Node::Compare(relation, sum) => {
                let sum = self.sum(sum);
                match relation {
                    Relation::Eq => self.builder.is_equal(&sum, 0),
                    Relation::Ne => !self.builder.is_equal(&sum, 0),
                    _ => self.builder.is_at_most(&sum, 0),
                }
            }
            Node::And(all) => {
                let lits: Vec<_> = all.iter().map(|&part| self.lit(part)).collect();
                self.builder.all(&lits)
            }
            Node::Or(all) => {
                let lits: Vec<_> = all.iter().map(|&part| self.lit(part)).collect();
                self.builder.any(&lits)
            }
            _ => {
                let int = self.int(node);
                !self.builder.equals(int, 0)
            }
        };
        self.lits.insert(node, lit);
        lit
    }

    fn member(&mut self, term: Id, set: &ValueSet) -> Lit {
        let int = self.int(term);
        self.builder.member(int, set)
    }
}
