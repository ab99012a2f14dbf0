//! Seeded random formulas against an evaluator of their own, through the macros and through `Expr`.

use fastrand::Rng;
use smart_table_core::Error;
use smart_table_core::prelude::*;

const VARIABLES: usize = 4;
const RELATIONS: [Relation; 6] = [
    Relation::Eq,
    Relation::Ne,
    Relation::Lt,
    Relation::Le,
    Relation::Gt,
    Relation::Ge,
];

#[derive(Clone, Copy, Debug)]
enum Op {
    Neg,
    Abs,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Min,
    Max,
    If,
    Lookup,
    Matrix,
    Sum,
    Least,
    Greatest,
    Count,
    Compare(Relation),
    Within,
    Listed,
    Not,
    And,
    Or,
    Implies,
    Iff,
    All,
    Any,
}

#[derive(Debug)]
enum Term {
    Value(i64),
    Variable(usize),
    Call(Op, Vec<Term>),
}

struct Generator {
    rng: Rng,
    constants: &'static [i64],
}

impl Generator {
    fn many(
        &mut self,
        count: usize,
        depth: usize,
        make: fn(&mut Self, usize) -> Term,
    ) -> Vec<Term> {
        (0..count).map(|_| make(self, depth)).collect()
    }

    fn number(&mut self, depth: usize) -> Term {
        use Op::*;
        if depth == 0 || self.rng.u8(..5) == 0 {
            return match self.rng.u8(..3) {
                0 => Term::Value(self.constants[self.rng.usize(..self.constants.len())]),
                _ => Term::Variable(self.rng.usize(..VARIABLES)),
            };
        }
        let ops = [
            Neg, Abs, Add, Sub, Mul, Div, Rem, Pow, Min, Max, If, Lookup, Lookup, Matrix, Sum,
            Least, Greatest, Count, Not,
        ];
        let (op, some, below) = (
            self.rng.choice(ops).unwrap(),
            self.rng.usize(..5),
            depth - 1,
        );
        let operands = match op {
            Not => return self.condition(below),
            Neg | Abs => self.many(1, below, Self::number),
            Pow => vec![self.number(below), Term::Value(self.rng.i64(-1..=3))],
            If => vec![
                self.condition(below),
                self.number(below),
                self.number(below),
            ],
            Lookup => self.many(1 + some, below, Self::number),
            Matrix => self.many(2 + 5, below / 2, Self::number),
            Sum | Least | Greatest => self.many(some, below, Self::number),
            Count if self.rng.bool() => {
                let (relation, value) = (self.rng.choice(RELATIONS).unwrap(), self.rng.i64(0..3));
                let test = |at| {
                    Term::Call(
                        Compare(relation),
                        vec![Term::Variable(at), Term::Value(value)],
                    )
                };
                (0..VARIABLES).map(test).collect()
            }
            Count => self.many(some, below, Self::condition),
            _ => self.many(2, below, Self::number),
        };
        Term::Call(op, operands)
    }

    fn condition(&mut self, depth: usize) -> Term {
        use Op::*;
        let (op, count) = match self.rng.u8(..if depth == 0 { 8 } else { 14 }) {
            ..6 => (Compare(self.rng.choice(RELATIONS).unwrap()), 2),
            6 => (Within, 3),
            7 => (Listed, 3),
            _ => {
                let some = self.rng.usize(..4);
                let choices = [
                    (Not, 1),
                    (And, 2),
                    (Or, 2),
                    (Implies, 2),
                    (Iff, 2),
                    (All, some),
                    (Any, some),
                ];
                let (op, count) = self.rng.choice(choices).unwrap();
                return Term::Call(op, self.many(count, depth - 1, Self::condition));
            }
        };
        let mut operands = vec![self.number(depth)];
        operands.extend(self.many(count - 1, depth / 2, Self::number));
        Term::Call(op, operands)
    }
}

/// Three-valued: `None` unless all have a value or one has the `decisive` one.
fn junction(parts: &[Option<i128>], decisive: bool) -> Option<i128> {
    match parts.contains(&Some(decisive.into())) {
        true => Some(decisive.into()),
        false => parts
            .iter()
            .all(Option::is_some)
            .then_some((!decisive).into()),
    }
}

/// `None` where it has no value. It saturates only in what the solver refuses, or cuts off.
fn evaluate(term: &Term, x: &[i64]) -> Option<i128> {
    use Op::*;
    let (op, operands) = match term {
        Term::Value(value) => return Some((*value).into()),
        Term::Variable(at) => return Some(x[*at].into()),
        Term::Call(op, operands) => (*op, operands),
    };
    let m: Vec<_> = operands
        .iter()
        .map(|operand| evaluate(operand, x))
        .collect();
    let pick =
        |list: &[Option<i128>], index: Option<i128>| *list.get(usize::try_from(index?).ok()?)?;
    let test = |relation: Relation, at: usize| Some(relation.holds(m[0]?, m[at]?).into());
    match op {
        If => return m[if m[0]? == 1 { 1 } else { 2 }],
        Lookup => return pick(&m[1..], m[0]),
        Matrix => return pick(&[pick(&m[2..5], m[1]), pick(&m[5..], m[1])], m[0]),
        And | All => return junction(&m, false),
        Or | Any => return junction(&m, true),
        Implies => return junction(&[m[0].map(|truth| 1 - truth), m[1]], true),
        Within => return junction(&[test(Relation::Ge, 1), test(Relation::Le, 2)], false),
        Listed => return junction(&[test(Relation::Eq, 1), test(Relation::Eq, 2)], true),
        _ => {}
    }
    let v: Vec<i128> = m.iter().copied().collect::<Option<_>>()?;
    Some(match op {
        Neg => v[0].saturating_neg(),
        Abs => v[0].saturating_abs(),
        Add | Sum | Count => v.iter().fold(0, |sum: i128, &v| sum.saturating_add(v)),
        Sub => v[0].saturating_sub(v[1]),
        Mul => v[0].saturating_mul(v[1]),
        Div => v[0].checked_div(v[1])?,
        Rem => v[0].checked_rem(v[1])?,
        Pow if v[1] < 0 => 1i128.checked_div(v[0])?,
        Pow => v[0].saturating_pow(v[1] as u32),
        Min | Least => *v.iter().min()?,
        Max | Greatest => *v.iter().max()?,
        Compare(relation) => relation.holds(v[0], v[1]).into(),
        Not => 1 - v[0],
        _ => (v[0] == v[1]).into(),
    })
}

type Build = fn(Op, &[Expr], &[Expr<bool>]) -> Expr;

/// `n` are the operands as numbers, and `c` the same as conditions.
fn by_macro(op: Op, n: &[Expr], c: &[Expr<bool>]) -> Expr {
    use Op::*;
    let condition = match op {
        Neg => return expr!(-n[0]),
        Abs => return expr!(n[0].abs()),
        Add => return expr!(n[0] + n[1]),
        Sub => return expr!(n[0] - n[1]),
        Mul => return expr!(n[0] * n[1]),
        Div => return expr!(n[0] / n[1]),
        Rem => return expr!(n[0] % n[1]),
        Pow => return expr!(n[0].pow(n[1])),
        Min => return expr!(n[0].min(n[1])),
        Max => return expr!(n[0].max(n[1])),
        If => return expr!(if c[0] { n[1] } else { n[2] }),
        Lookup => return expr!(n[1..][n[0]]),
        Matrix => return expr!([&n[2..5], &n[5..]][n[0]][n[1]]),
        Sum => {
            return expr!(sum(for item in n {
                item
            }));
        }
        Least => {
            return expr!(min(for item in n {
                item
            }));
        }
        Greatest => {
            return expr!(max(for item in n {
                item
            }));
        }
        Count => {
            return expr!(count(for item in c {
                item
            }));
        }
        Compare(Relation::Eq) => constraint!(n[0] == n[1]),
        Compare(Relation::Ne) => expr!(n[0] != n[1]),
        Compare(Relation::Lt) => constraint!(n[0] < n[1]),
        Compare(Relation::Le) => expr!(n[0] <= n[1]),
        Compare(Relation::Gt) => expr!(n[0] > n[1]),
        Compare(_) => constraint!(n[0] >= n[1]),
        Within => constraint!(n[0] in n[1]..=n[2]),
        Listed => constraint!(n[0] in [n[1], n[2]]),
        Not => constraint!(!c[0]),
        And => constraint!(c[0] && c[1]),
        Or => constraint!(c[0] || c[1]),
        Implies => constraint!(c[0] => c[1]),
        Iff => constraint!(c[0] <=> c[1]),
        All => constraint!(all(for item in c {
            item
        })),
        Any => constraint!(any(for item in c {
            item
        })),
    };
    condition.as_int()
}

fn by_functions(op: Op, n: &[Expr], c: &[Expr<bool>]) -> Expr {
    use Op::*;
    let (x, p) = (|at: usize| n[at].clone(), |at: usize| c[at].clone());
    let condition = match op {
        Neg => return -x(0),
        Abs => return x(0).abs(),
        Add => return x(0) + x(1),
        Sub => return x(0) - x(1),
        Mul => return x(0) * x(1),
        Div => return x(0) / x(1),
        Rem => return x(0) % x(1),
        Pow => return x(0).pow(x(1)),
        Min => return x(0).min(x(1)),
        Max => return x(0).max(x(1)),
        If => return Expr::if_else(p(0), x(1), x(2)),
        Lookup => return Expr::lookup(x(0), n[1..].to_vec()),
        Matrix => {
            return Expr::lookup(
                x(0),
                [&n[2..5], &n[5..]].map(|row| Expr::<i64>::lookup(x(1), row.to_vec())),
            );
        }
        Sum => return n.iter().cloned().sum(),
        Least => return Expr::minimum(n.to_vec()),
        Greatest => return Expr::maximum(n.to_vec()),
        Count if n.len() == 3 => return Expr::among(n.to_vec(), [1].into_iter().collect()),
        Count => return Expr::count(c.to_vec()),
        Compare(relation) => x(0).compare(relation, x(1)),
        Within => (x(0).compare(Relation::Ge, x(1))).and(x(0).compare(Relation::Le, x(2))),
        Listed => (x(0).compare(Relation::Eq, x(1))).or(x(0).compare(Relation::Eq, x(2))),
        Not => !p(0),
        And => p(0).and(p(1)),
        Or => p(0).or(p(1)),
        Implies => p(0).implies(p(1)),
        Iff => p(0).iff(p(1)),
        All => Expr::all(c.to_vec()),
        Any => Expr::any(c.to_vec()),
    };
    condition.as_int()
}

fn truth(number: &Expr) -> Expr<bool> {
    number.clone().compare(Relation::Ne, 0)
}

fn build(term: &Term, vars: &[Var], apply: Build) -> Expr {
    match term {
        Term::Value(value) => Expr::from(*value),
        Term::Variable(at) => vars[*at].into(),
        Term::Call(op, operands) => {
            let numbers =
                Vec::from_iter(operands.iter().map(|operand| build(operand, vars, apply)));
            apply(*op, &numbers, &Vec::from_iter(numbers.iter().map(truth)))
        }
    }
}

fn tuples(domains: &[Vec<i64>]) -> Vec<Vec<i64>> {
    domains.iter().fold(vec![vec![]], |tuples, domain| {
        let longer =
            |tuple: &Vec<i64>| Vec::from_iter(domain.iter().map(|&v| [&tuple[..], &[v]].concat()));
        tuples.iter().flat_map(longer).collect()
    })
}

/// With a `reach`, the domains are declared that wide and then cut down, so that the formula is
/// lowered as it would be on wide domains while brute force stays quick.
fn compare_at_random(seeds: u64, pool: &'static [i64], reach: Option<i64>) {
    let seeds = seeds * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let mut compared = 0;
    for seed in 0..seeds {
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            constants: pool,
        };
        let mut domain = || {
            Vec::from_iter(
                ValueSet::from_iter((0..4).map(|_| pool[generator.rng.usize(..pool.len())]))
                    .values(),
            )
        };
        let domains: Vec<_> = (0..VARIABLES).map(|_| domain()).collect();
        let (depth, is_defined) = (generator.rng.usize(1..=3), seed % 3 == 0);
        let term = if is_defined {
            generator.number(depth)
        } else {
            generator.condition(depth)
        };
        let mut expected = Vec::new();
        for tuple in tuples(&domains) {
            match evaluate(&term, &tuple) {
                Some(value) if is_defined => expected.push((tuple, value)),
                Some(1) => expected.push((tuple, 1)),
                _ => {}
            }
        }
        for apply in [by_macro, by_functions] {
            let mut model = Model::new();
            let vars = Vec::from_iter(domains.iter().map(|values| {
                let var = reach.map_or_else(
                    || ValueSet::from_iter(values.clone()),
                    |reach| ValueSet::from_iter([-reach..=reach]),
                );
                let var = model.int(var);
                model.post(constraint!(var in values)).unwrap();
                var
            }));
            let number = build(&term, &vars, apply);
            let result = match is_defined {
                true => model.define(number).map(Some),
                false => model.post(truth(&number)).map(|()| None),
            };
            let defined = match result {
                Ok(defined) => defined,
                Err(Error::Overflow { .. } | Error::InvalidArgument { .. }) => continue,
                Err(error) => panic!("seed {seed}: {error}"),
            };
            let read = |s: Solution| {
                (
                    s.values(&vars),
                    defined.map_or(1, |var| s.value::<i64>(var).into()),
                )
            };
            let mut found: Vec<_> = model.solutions().map(read).collect();
            found.sort_unstable();
            assert_eq!(
                found,
                expected,
                "seed {seed} on {domains:?}: {term:?}\n{}",
                model.describe()
            );
            if seed % 8 == 0 && reach.is_none() {
                assert_eq!(
                    Configurator::new(&model).unwrap().count().unwrap(),
                    expected.len() as u128,
                    "seed {seed}"
                );
            }
            compared += 1;
        }
    }
    assert!(
        compared > seeds,
        "too many were refused: {compared} of {}",
        2 * seeds
    );
}

const SMALL: &[i64] = &[-7, -3, -2, -1, 0, 0, 1, 1, 2, 3, 4, 9];

#[test]
fn small_domains_with_holes() {
    compare_at_random(1500, SMALL, None);
}

#[test]
fn domains_too_wide_to_tabulate() {
    compare_at_random(700, SMALL, Some(300));
}

#[test]
fn domains_whose_products_pass_64_bits() {
    compare_at_random(700, SMALL, Some(4_000_000_000));
}

#[test]
fn domains_that_fill_64_bits() {
    compare_at_random(700, SMALL, Some(i64::MAX));
}

#[test]
fn values_at_the_ends_of_i64() {
    compare_at_random(
        1500,
        &[i64::MIN, i64::MIN + 1, -1, 0, 1, 2, i64::MAX - 1, i64::MAX],
        None,
    );
}
