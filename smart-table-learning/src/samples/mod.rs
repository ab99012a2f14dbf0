//! Small random flat models for tests, and their solutions by brute force.

mod tables;

use smart_table_rules::{Random, ValueSet};

use crate::flat::{Builder, Constraint, FlatModel, Foreign, Sum};
use crate::literal::{Int, Lit, Var};

/// For a model that has no foreign constraint.
pub struct NoForeign;

impl Foreign for NoForeign {
    fn narrow(&mut self, _: usize, _: &mut [(i64, i64)]) -> bool {
        unreachable!("the model has no foreign constraint")
    }
}

struct Sampler {
    random: Random,
    builder: Builder,
    primary: Vec<Int>,
}

/// `SEEDS=100` makes the random tests a hundred times as long.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// A model with an objective. A third each are knapsacks, mixtures of all constraints, and tours.
pub fn model(seed: u64) -> FlatModel {
    let kinds = [Sampler::knapsacks, Sampler::mixture, Sampler::tour];
    Sampler::sample(seed, kinds[seed as usize % kinds.len()])
}

/// Tasks on one machine or resource, with no literals for pairs, so that its propagator does all.
pub fn schedule(seed: u64) -> FlatModel {
    Sampler::sample(seed, Sampler::tasks)
}

/// Tables that keep their filters, with sets, links and trees of links, beside other constraints.
pub fn filtered_tables(seed: u64) -> FlatModel {
    Sampler::sample(seed, Sampler::tables)
}

impl Sampler {
    fn sample(seed: u64, kind: fn(&mut Self)) -> FlatModel {
        let mut sampler = Self {
            random: Random::new(seed),
            builder: Builder::new(),
            primary: Vec::new(),
        };
        kind(&mut sampler);
        let sum = sampler.sum(9);
        let objective = sampler.builder.total(&sum);
        let model = sampler.builder.finish(Some(objective), &sampler.primary);
        model.expect("a sample is small")
    }

    /// Mostly a constant.
    fn amount(&mut self, low: i64, high: i64) -> Int {
        let value = self.between(low, high);
        match self.random.below(6) {
            0 => self.add_primary(value - 1, value + 1),
            _ => Int::constant(value),
        }
    }

    fn tasks(&mut self) {
        let (is_machine, mut tasks) = (self.random.below(2) == 0, Vec::new());
        for _ in 0..self.between(3, 4) {
            let (earliest, room) = (self.between(-1, 3), self.between(1, 6));
            let start = self.add_primary(earliest, earliest + room);
            let length = self.amount(1, 3);
            let height = match is_machine {
                true => Int::constant(1),
                false => self.amount(1, 3),
            };
            let present = match self.random.below(5) {
                0 => self.add_primary(0, 1).at_least(1),
                _ => Lit::TRUE,
            };
            tasks.push(self.builder.task(start, length, height, present));
        }
        let constraint = match is_machine {
            true => Constraint::Disjunctive(tasks),
            false => Constraint::Cumulative {
                tasks,
                capacity: self.amount(3, 4),
            },
        };
        self.builder.add(constraint);
    }

    fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.random.below((high - low + 1) as usize) as i64
    }

    fn add_primary(&mut self, low: i64, high: i64) -> Int {
        let int = self.builder.int_between(low.into(), high.into());
        self.primary.push(int);
        int
    }

    fn int(&mut self) -> Int {
        self.primary[self.random.below(self.primary.len())]
    }

    fn ints(&mut self, count: usize) -> Vec<Int> {
        let mut ints = self.primary.clone();
        self.random.shuffle(&mut ints);
        ints.truncate(count);
        ints
    }

    fn sum(&mut self, largest: i64) -> Sum {
        let count = 2 + self.random.below(self.primary.len());
        let ints = self.ints(count).into_iter();
        Sum::of(
            &ints
                .map(|int| (self.between(-largest / 2, largest).into(), int))
                .collect::<Vec<_>>(),
        )
    }

    /// About the middle of what a sum can be.
    fn middle(&mut self, sum: &Sum) -> i128 {
        let ends = |int: Int| i128::from(self.builder.low(int) + self.builder.high(int));
        let twice: i128 = sum
            .terms
            .iter()
            .map(|&(factor, int)| factor * ends(int))
            .sum();
        twice / 2 + i128::from(self.between(-1, 3))
    }

    fn lit(&mut self) -> Lit {
        let (int, sum) = (self.int(), self.sum(3));
        let (value, middle) = (self.between(0, 3), self.middle(&sum));
        let lit = match self.random.below(5) {
            0 => int.at_least(value),
            1 => self.builder.is_at_most(&sum, middle),
            2 => self.builder.is_equal(&sum, middle),
            _ => self.builder.equals(int, value),
        };
        if self.random.below(2) == 0 { lit } else { !lit }
    }

    fn knapsacks(&mut self) {
        for at in 0..8 {
            let high = if at < 2 { self.between(1, 5) } else { 1 };
            self.add_primary(0, high);
        }
        for _ in 0..self.between(1, 4) {
            let sum = self.sum(20);
            let high = self.middle(&sum);
            let low = if self.random.below(4) == 0 {
                high - 2
            } else {
                i128::MIN
            };
            self.builder.linear(Lit::TRUE, &sum, low, high);
        }
        for _ in 0..self.between(0, 8) {
            let lits: Vec<_> = self.ints(2).iter().map(|int| int.at_least(1)).collect();
            self.builder.at_most_one(&lits);
        }
    }

    fn tour(&mut self) {
        let successors: Vec<_> = (0..5).map(|_| self.add_primary(0, 4)).collect();
        self.builder.circuit(&successors);
        for (node, &successor) in (0..).zip(&successors) {
            if self.random.below(4) > 0 {
                let stays = self.builder.equals(successor, node);
                self.builder.require(!stays);
            }
        }
    }

    fn mixture(&mut self) {
        for _ in 0..5 {
            let (low, gap) = (self.between(-2, 1), self.between(-2, 6).into());
            let int = self.add_primary(low, low + 3);
            self.builder
                .restrict(int, &ValueSet::between(gap, gap).complement());
        }
        (0..self.between(1, 4)).for_each(|_| self.add_any_constraint());
    }

    fn add_any_constraint(&mut self) {
        let ints = self.ints(3);
        match self.random.below(7) {
            0 => {
                let lits = [self.lit(), self.lit(), self.lit()];
                self.builder.clause(&lits);
            }
            1 => self.builder.all_different(&ints, &ValueSet::between(1, 0)),
            2 => {
                let mut tuples: Vec<Vec<_>> = (0..6)
                    .map(|_| (0..3).map(|_| self.between(0, 2)).collect())
                    .collect();
                tuples.sort();
                tuples.dedup();
                self.builder.tuples(&ints, &tuples);
            }
            3 => {
                let mut tasks = Vec::new();
                for start in ints {
                    let (length, height) = (self.int(), Int::constant(self.between(1, 2)));
                    let length = self.builder.abs(length);
                    let present = if self.random.below(3) == 0 {
                        self.lit()
                    } else {
                        Lit::TRUE
                    };
                    tasks.push(self.builder.task(start, length, height, present));
                }
                let capacity = Int::constant(self.between(2, 3));
                self.builder.cumulative(&tasks, capacity);
            }
            _ => {
                let (test, other) = (self.lit(), self.int());
                let defined = match self.random.below(8) {
                    6 | 7 => {
                        let count = self.builder.size(ints[0]) * self.builder.size(other);
                        let cells = (0..count).map(|_| self.between(-3, 6)).collect();
                        self.builder.grid(ints[0], other, cells)
                    }
                    0 => self.builder.max(&ints),
                    1 => self.builder.product(ints[0], other),
                    2 => self.builder.product(other, other),
                    3 => self.builder.quotient(ints[0], other),
                    4 => self.builder.as_int(test),
                    _ => self.builder.choose(test, ints[0], other),
                };
                let low = if self.random.below(2) == 0 {
                    0
                } else {
                    i128::MIN
                };
                self.builder
                    .linear(Lit::TRUE, &Sum::difference(defined, ints[2]), low, 0);
            }
        }
    }
}

/// Every solution. Variables are tried in order, and a constraint is checked at its last.
pub fn solutions(model: &FlatModel) -> Vec<Vec<i64>> {
    let mut due = vec![Vec::new(); model.vars.len()];
    for (number, constraint) in model.constraints.iter().enumerate() {
        let mut last = Var::ZERO;
        constraint.each_var(&mut |var| last = last.max(var));
        due[last.index()].push(number);
    }
    let mut meanings = vec![None; model.vars.len()];
    for (owner, domain) in model.vars.iter().enumerate() {
        domain
            .equals
            .iter()
            .for_each(|&(value, flag)| meanings[flag.index()] = Some((owner, value)));
    }
    let mut partial = vec![Vec::new()];
    for ((domain, due), meaning) in model.vars.iter().zip(due).zip(meanings) {
        let mut longer = Vec::new();
        for mut values in partial {
            for value in domain.values.values() {
                values.push(value);
                if meaning.is_none_or(|(owner, meant): (usize, i64)| {
                    (values[owner] == meant) == (value == 1)
                }) && due
                    .iter()
                    .all(|&number| model.constraints[number].holds(&values, &mut NoForeign))
                {
                    longer.push(values.clone());
                }
                values.pop();
            }
        }
        partial = longer;
    }
    partial
}
