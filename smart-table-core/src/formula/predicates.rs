//! Building the nodes that are true or false.

use smart_table_rules::{Relation, ValueSet, gcd, sort};

use super::graph::Formula;
use super::interval::Interval;
use super::node::{Id, Node};

impl Formula {
    /// A term that is not 0 counts as true.
    pub fn truth(&mut self, x: Id) -> Id {
        if self[x].is_predicate() {
            x
        } else {
            self.sign(x, Relation::Ne)
        }
    }

    pub fn compare(&mut self, x: Id, relation: Relation, y: Id) -> Id {
        let difference = self.difference(x, y);
        self.sign(difference, relation)
    }

    /// `x relation 0`.
    pub fn sign(&mut self, x: Id, relation: Relation) -> Id {
        let (x, relation) = match relation {
            Relation::Lt => (self.sum([(1, x)], 1), Relation::Le),
            Relation::Gt => (self.sum([(-1, x)], 1), Relation::Le),
            Relation::Ge => (self.sum([(-1, x)], 0), Relation::Le),
            _ => (x, relation),
        };
        let (terms, constant) = self.linear(x);
        if let [(factor, term)] = terms[..]
            && self.bounds(term).fits_i64()
        {
            let set = solutions(factor, constant, relation);
            return self.member(term, &set);
        }
        // Bounds alone would take as many steps as there are values to refute `2x + 2y = 1`.
        let divisor = terms
            .iter()
            .fold(0, |divisor, &(factor, _)| gcd(divisor, factor.abs()));
        if relation != Relation::Le && divisor > 1 && constant % divisor != 0 {
            return self.constant(relation == Relation::Ne);
        }
        self.add(Node::Compare(relation, x))
    }

    /// The values that a term whose bounds fit `i64` may take.
    fn with_values<T>(&self, x: Id, read: impl FnOnce(&ValueSet) -> T) -> T {
        match self[x] {
            Node::Column(column) => read(&self.columns[column].values),
            _ => read(&self.bounds(x).to_set()),
        }
    }

    pub fn member(&mut self, x: Id, set: &ValueSet) -> Id {
        if !self.bounds(x).fits_i64() {
            let ranges = Interval::each_of(set)
                .map(|range| self.between(x, range))
                .collect();
            return self.any(ranges);
        }
        let set = self.with_values(x, |values| set.intersection(values));
        if set.is_empty() || self.with_values(x, |values| set == *values) {
            self.constant(!set.is_empty())
        } else if !self[x].is_predicate() {
            self.add(Node::Member(x, set))
        } else if set.contains(1) {
            x
        } else {
            self.not(x)
        }
    }

    /// As comparisons.
    pub fn between(&mut self, x: Id, range: Interval) -> Id {
        let (above, below) = (
            self.sum([(1, x)], -range.low),
            self.sum([(1, x)], -range.high),
        );
        if above == below {
            return self.sign(above, Relation::Eq);
        }
        let both = vec![
            self.sign(above, Relation::Ge),
            self.sign(below, Relation::Le),
        ];
        self.all(both)
    }

    pub fn not(&mut self, predicate: Id) -> Id {
        if let Some(&known) = self.negations.get(&predicate) {
            return known;
        }
        let negation = match self[predicate].clone() {
            Node::Member(x, set) => self.member(x, &set.complement()),
            Node::Compare(relation, x) => self.sign(x, relation.negated()),
            Node::And(all) => {
                let negated = self.negate_each(&all);
                self.any(negated)
            }
            Node::Or(all) => {
                let negated = self.negate_each(&all);
                self.all(negated)
            }
            _ => self.sign(predicate, Relation::Eq),
        };
        self.negations.insert(predicate, negation);
        negation
    }

    pub fn negate_each(&mut self, predicates: &[Id]) -> Vec<Id> {
        predicates
            .iter()
            .map(|&predicate| self.not(predicate))
            .collect()
    }

    pub fn all(&mut self, predicates: Vec<Id>) -> Id {
        self.connect(predicates, true)
    }

    pub fn any(&mut self, predicates: Vec<Id>) -> Id {
        self.connect(predicates, false)
    }

    /// A conjunction or a disjunction, told apart by its value when it is empty.
    fn connect(&mut self, predicates: Vec<Id>, empty: bool) -> Id {
        let mut flat = Vec::with_capacity(predicates.len());
        for predicate in predicates {
            match (&self[predicate], empty) {
                (Node::And(inner), true) | (Node::Or(inner), false) => flat.extend(inner),
                (&Node::Constant(value), _) if (value != 0) == empty => {}
                (Node::Constant(_), _) => return predicate,
                _ => flat.push(predicate),
            }
        }
        sort::by_key(&mut flat, |&id| id as u64);
        flat.dedup();
        match flat[..] {
            [] => self.constant(empty),
            [only] => only,
            _ => self.add(if empty {
                Node::And(flat)
            } else {
                Node::Or(flat)
            }),
        }
    }
}

/// The `x` for which `factor * x + constant` is `==`, `!=` or `<=` 0.
pub fn solutions(factor: i128, constant: i128, relation: Relation) -> ValueSet {
    let target = if relation == Relation::Le {
        Interval::at_most(-constant)
    } else {
        Interval::point(-constant)
    };
    let set = target.unscaled(factor).to_set();
    if relation == Relation::Ne {
        set.complement()
    } else {
        set
    }
}
