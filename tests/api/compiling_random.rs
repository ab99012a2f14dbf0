//! The compiler's clauses and details against brute force on random models.

use crate::oracle::{Sets, tables};
use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Decision, SmartTable};

/// A term, and its value for each assignment of a case.
type Judged<T> = (Expr<T>, Vec<i64>);

/// A model, and the assignments that its rules allow so far.
struct Case {
    rng: Rng,
    model: Model,
    vars: Vec<Var>,
    domains: Sets,
    solutions: Sets,
}

impl Case {
    fn new(rng: Rng, domains: Sets) -> Self {
        let (model, vars) = crate::oracle::declare(&domains);
        let solutions = crate::oracle::tuples(&domains, |_| true);
        Self {
            rng,
            model,
            vars,
            domains,
            solutions,
        }
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// The positions of some variables, which may repeat.
    fn scope(&mut self, len: usize) -> Vec<usize> {
        (0..len)
            .map(|_| self.rng.usize(..self.vars.len()))
            .collect()
    }

    fn each(&self, value: impl Fn(usize) -> i64) -> Vec<i64> {
        (0..self.solutions.len()).map(value).collect()
    }

    /// Posts a rule, unless it leaves no solution. Even then it is posted now and then.
    fn post(&mut self, rule: impl Constraint, holds: &[i64]) {
        if holds.contains(&1) || self.rng.u8(..40) == 0 {
            self.model.post(rule).unwrap();
            let mut holds = holds.iter();
            self.solutions.retain(|_| holds.next() == Some(&1));
        }
    }

    fn literal(&mut self, at: usize, is_last: bool) -> Judged<bool> {
        let value = self.domains[at][usize::from(is_last) * (self.domains[at].len() - 1)];
        let term = Expr::from(self.vars[at]).compare(Relation::Eq, value);
        (
            term,
            self.each(|row| (self.solutions[row][at] == value).into()),
        )
    }

    fn post_clause(&mut self, literals: &[(usize, bool)]) {
        let (terms, values): (Vec<_>, Vec<_>) = (literals.iter())
            .map(|&(at, is_last)| self.literal(at, is_last))
            .unzip();
        let holds = self.each(|row| values.iter().any(|value| value[row] == 1).into());
        self.post(Expr::any(terms), &holds);
    }

    fn table(&mut self, scope: &[usize], rows: &tables::Rows) -> (SmartTable, Vec<i64>) {
        let vars: Vec<_> = scope.iter().map(|&at| self.vars[at]).collect();
        let holds = self.each(|row| {
            let own: Vec<_> = scope.iter().map(|&at| self.solutions[row][at]).collect();
            tables::holds(rows, &own).into()
        });
        (tables::builder(&vars, rows).build().allow_cycles(), holds)
    }

    fn random_table(&mut self) -> (SmartTable, Vec<i64>) {
        let (columns, count) = (self.pick(&[2, 3, 4, 7]), self.pick(&[1, 2, 4, 12]));
        let scope = self.scope(columns);
        let domains: Sets = scope.iter().map(|&at| self.domains[at].clone()).collect();
        let rows = tables::any_rows(&mut self.rng, &domains, count);
        let (table, holds) = self.table(&scope, &rows);
        match self.rng.bool() {
            true => (table, holds),
            false => (!table, self.each(|row| 1 - holds[row])),
        }
    }

    fn number(&mut self, depth: usize) -> Judged<i64> {
        let at = self.rng.usize(..self.vars.len());
        if depth == 0 {
            return (
                self.vars[at].into(),
                self.each(|row| self.solutions[row][at]),
            );
        }
        let ((x, xs), (y, ys)) = (self.number(depth - 1), self.number(0));
        let (test, tests) = self.condition(depth - 1);
        match self.rng.u8(..5) {
            0 => (x - y, self.each(|row| xs[row] - ys[row])),
            1 => (x * y, self.each(|row| xs[row] * ys[row])),
            2 => (x.max(y), self.each(|row| xs[row].max(ys[row]))),
            3 => (test.as_int() + y, self.each(|row| tests[row] + ys[row])),
            _ => {
                let chosen = self.each(|row| if tests[row] == 1 { xs[row] } else { ys[row] });
                (Expr::if_else(test, x, y), chosen)
            }
        }
    }

    fn condition(&mut self, depth: usize) -> Judged<bool> {
        if depth == 0 || self.rng.u8(..4) == 0 {
            let (at, is_last) = (self.rng.usize(..self.vars.len()), self.rng.bool());
            return self.literal(at, is_last);
        }
        let (relation, count) = (tables::relation(&mut self.rng), self.pick(&[2, 2, 3, 6]));
        let (parts, values): (Vec<_>, Vec<_>) =
            (0..count).map(|_| self.condition(depth - 1)).unzip();
        let held = self.each(|row| values.iter().map(|value| value[row]).sum());
        let compared = |x: i64, y: i64| i64::from(relation.holds(x, y));
        match self.rng.u8(..7) {
            0 => (
                Expr::all(parts),
                self.each(|row| (held[row] == count).into()),
            ),
            1 => (
                !Expr::all(parts),
                self.each(|row| (held[row] < count).into()),
            ),
            2 | 3 => (Expr::any(parts), self.each(|row| (held[row] > 0).into())),
            4 => {
                let same = self.each(|row| (values[0][row] == values[1][row]).into());
                (parts[0].clone().iff(parts[1].clone()), same)
            }
            5 => (
                Expr::count(parts).compare(relation, 1),
                self.each(|row| compared(held[row], 1)),
            ),
            _ => {
                let ((x, xs), (y, ys)) = (self.number(depth - 1), self.number(0));
                (
                    x.compare(relation, y),
                    self.each(|row| compared(xs[row], ys[row])),
                )
            }
        }
    }

    fn post_sum(&mut self) {
        let (len, relation) = (self.pick(&[2, 3, 5, 8]), tables::relation(&mut self.rng));
        let terms: Vec<_> = (self.scope(len).into_iter())
            .map(|at| (self.pick(&[1, 1, -1, 2]), at))
            .collect();
        let sums = self.each(|row| {
            terms
                .iter()
                .map(|&(a, at)| a * self.solutions[row][at])
                .sum()
        });
        let total = i128::from(self.pick(&sums));
        let holds = self.each(|row| relation.holds(sums[row].into(), total).into());
        let terms: Vec<_> = terms.iter().map(|&(a, at)| (a, self.vars[at])).collect();
        self.post(Linear::new(terms, relation, total), &holds);
    }

    /// Adds a variable that says whether a condition holds.
    fn define(&mut self, (condition, holds): Judged<bool>) {
        let flag = self.model.define::<bool>(condition).unwrap().as_int();
        let declared = self.model.declared_values(flag).unwrap();
        self.domains.push(declared.values().collect());
        self.vars.push(flag);
        (self.solutions.iter_mut().zip(holds)).for_each(|(tuple, value)| tuple.push(value));
    }

    fn post_any_rule(&mut self) {
        let kind = self.rng.u8(..10);
        let (condition, holds) = match kind {
            _ if self.solutions.is_empty() => return,
            0 | 1 => return self.post_sum(),
            2 | 3 => {
                let (table, holds) = self.random_table();
                return self.post(table, &holds);
            }
            4 => {
                let (table, holds) = self.random_table();
                (table.into(), holds)
            }
            _ => self.condition(usize::from(kind) % 3 + 1),
        };
        match self.rng.u8(..3) {
            0 => self.define((condition, holds)),
            _ => self.post(condition, &holds),
        }
    }

    /// Compares the count and the valid values, at first and after each of some choices.
    fn check(mut self) {
        let mut configurator = Configurator::new(&self.model).unwrap();
        loop {
            assert_eq!(configurator.count().unwrap(), self.solutions.len() as u128);
            let Some(expected) = crate::oracle::closure(&self.solutions, &self.domains) else {
                return;
            };
            let valid = configurator.valid_values().unwrap();
            let valid: Sets = self
                .vars
                .iter()
                .map(|&x| valid.values(x).collect())
                .collect();
            assert_eq!(valid, expected);
            let whole = configurator.complete().unwrap().unwrap().values(&self.vars);
            assert!(self.solutions.contains(&whole));
            let open: Vec<_> = (0..valid.len()).filter(|&at| valid[at].len() > 1).collect();
            if open.is_empty() {
                return;
            }
            let at = self.pick(&open);
            let value = self.pick(&valid[at]);
            configurator
                .decide([Decision::is(self.vars[at], value)])
                .unwrap();
            self.solutions.retain(|tuple| tuple[at] == value);
        }
    }
}

/// `SEEDS=100` makes the tests a hundred times as long.
fn compare(seeds: u64, domains: fn(&mut Rng) -> Sets, post: fn(&mut Case)) {
    let factor = std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..seeds * factor {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let domains = domains(&mut rng);
        let mut case = Case::new(rng, domains);
        post(&mut case);
        case.check();
    }
}

#[test]
fn clauses_that_repeat_subsume_and_equate() {
    let domains = |rng: &mut Rng| vec![vec![0, 1]; rng.usize(3..=11)];
    compare(1500, domains, |case| {
        let mut last = Vec::new();
        for _ in 0..case.rng.usize(1..4 * case.vars.len()) {
            let len = case.pick(&[2, 2, 2, 3, 3, 3, 4, 6]);
            let scope = case.scope(len).into_iter();
            let mut clause: Vec<_> = scope.map(|at| (at, case.rng.bool())).collect();
            let opposite = |&(at, is_last): &(usize, bool)| (at, !is_last);
            match case.rng.u8(..12) {
                0 => clause.extend(&last),
                1 | 2 if !last.is_empty() => clause = last.iter().map(opposite).collect(),
                3 | 4 if !last.is_empty() => {
                    clause = [&last[1..], &[opposite(&last[0]), clause[0]]].concat()
                }
                5 if case.rng.u8(..4) == 0 => clause.truncate(1),
                _ => {}
            }
            case.post_clause(&clause);
            last = clause;
        }
    });
}

#[test]
fn rules_of_every_form_on_two_values() {
    let domains = |rng: &mut Rng| {
        let kinds = [&[0, 1][..], &[0, 1], &[0, 1], &[-1, 1], &[1, 64], &[2]];
        (0..rng.usize(3..=9))
            .map(|_| kinds[rng.usize(..kinds.len())].to_vec())
            .collect()
    };
    compare(1500, domains, |case| {
        (0..case.rng.usize(1..8)).for_each(|_| case.post_any_rule());
    });
}

#[test]
fn clauses_among_other_constraints() {
    let domains = |rng: &mut Rng| {
        let mut domains = vec![vec![0, 1, 2], vec![0, 100], vec![-1, 1, 70]];
        domains.resize(rng.usize(6..=10), vec![0, 1]);
        rng.shuffle(&mut domains);
        domains
    };
    compare(1000, domains, |case| {
        for _ in 0..case.rng.usize(2..14) {
            let len = case.pick(&[2, 2, 3, 4]);
            let scope = case.scope(len).into_iter();
            let clause: Vec<_> = scope.map(|at| (at, case.rng.bool())).collect();
            match case.rng.u8(..3) {
                0 => case.post_any_rule(),
                _ => case.post_clause(&clause),
            }
        }
    });
}

/// The first three variables are attributes, and each of two tables has two more of its own. Other
/// rules may read any of them, which makes them no details.
#[test]
fn tables_with_details() {
    let domains = |rng: &mut Rng| {
        let mut domains = vec![vec![0, 1], vec![0, 1, 2], vec![1, 2, 90]];
        for _ in 0..2 {
            domains.push((0..rng.i64(1..=3)).collect());
            domains.push(vec![5, 6, 700]);
        }
        domains
    };
    compare(1000, domains, |case| {
        for own in [[3, 4], [5, 6]] {
            let mut scope: Vec<_> = (0..3).filter(|_| case.rng.bool()).chain(own).collect();
            case.rng.shuffle(&mut scope);
            let domains: Sets = scope.iter().map(|&at| case.domains[at].clone()).collect();
            let mut rows = vec![Vec::new(); case.rng.usize(1..12)];
            for row in &mut rows {
                for (column, values) in domains.iter().enumerate() {
                    let value = case.pick(values).into();
                    match case.rng.u8(..12) {
                        0 => {}
                        1 => row.extend(
                            [(); 2].map(|()| tables::unary(&mut case.rng, &domains, column)),
                        ),
                        2 => row.push(tables::unary(&mut case.rng, &domains, column)),
                        _ => row.push(tables::Cell::Compare(column, Relation::Eq, value)),
                    }
                }
            }
            let (table, holds) = case.table(&scope, &rows);
            case.post(table, &holds);
        }
        let link = vec![vec![tables::Cell::Link(0, Relation::Le, 1, 0)]];
        let (table, holds) = case.table(&[1, 2], &link);
        match case.rng.u8(..4) {
            0 => case.post_any_rule(),
            1 => case.post_clause(&[(0, true), (3, false)]),
            2 => case.post(table, &holds),
            _ => {}
        }
    });
}
