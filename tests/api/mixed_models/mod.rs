//! Seeded random models that mix every kind of constraint, with their solutions by brute force.
//!
//! Each rule comes with a plain function that says whether a tuple keeps it, which shares nothing
//! with the solver. [`Case::random`] makes a model, and [`Case::assert_solved`] checks a search.

mod basic;
mod counting;
mod dice;
mod scheduling;
mod sequences;

use fastrand::Rng;
use smart_table_core::Search;
use smart_table_core::prelude::*;

pub use dice::{Check, Cost};
use dice::{Dice, Rule};

/// A name, and what posts a random rule of that kind.
pub type Kind = (&'static str, fn(&mut Dice<'_>) -> Rule);

pub const KINDS: [Kind; 21] = [
    ("table", basic::table),
    ("sum", basic::sum),
    ("condition", basic::condition),
    ("all_different", basic::different),
    ("element", basic::pick),
    ("extremum", basic::extremum),
    ("lex", basic::lex),
    ("clause", basic::literals),
    ("loads", counting::loads),
    ("n_values", counting::distinct),
    ("knapsack", counting::weights),
    ("flow", counting::network),
    ("regular", sequences::automaton),
    ("mdd", sequences::diagram),
    ("precedence", sequences::first_occurrences),
    ("channel", sequences::inverse),
    ("one_hot", sequences::flags),
    ("circuit", sequences::round_trip),
    ("no_overlap", scheduling::apart),
    ("cumulative", scheduling::resource),
    ALIAS,
];

pub const ALIAS: Kind = ("alias", basic::alias);

/// Rules padded with hundreds of fixed items, so that they are posted in their forms for long lists.
pub const LONG_KINDS: [Kind; 5] = [
    ("long loads", counting::long_loads),
    ("long n_values", counting::long_distinct),
    ("long channel", sequences::long_inverse),
    ("nondeterministic regular", sequences::large_automaton),
    ("long no_overlap", scheduling::long_apart),
];

/// `SEEDS=100` makes the random tests a hundred times as long.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// A random rule that can be posted, assumed or put into a list, any number of times.
#[derive(Clone)]
pub struct Drawn {
    kind: Kind,
    seed: u64,
    vars: Vec<Var>,
}

impl Drawn {
    /// The rule, its text, and the function that says whether a tuple keeps it.
    pub fn new(case: &Case, rng: &mut Rng) -> (Self, String, Check) {
        let kinds: &[Kind] = if rng.u8(..150) == 0 {
            &LONG_KINDS
        } else {
            &KINDS
        };
        let (kind, seed, vars) = (*rng.choice(kinds).unwrap(), rng.u64(..), case.vars.clone());
        let drawn = Self { kind, seed, vars };
        let rule = drawn.post(&mut case.model.clone());
        (drawn, format!("{}: {}", kind.0, rule.text), rule.holds)
    }

    fn post(&self, model: &mut Model) -> Rule {
        let (rng, vars) = (&mut Rng::with_seed(self.seed), &self.vars);
        self.kind.1(&mut Dice {
            rng,
            model,
            vars,
            cost: None,
        })
    }
}

impl Constraint for Drawn {
    fn post_to(self, model: &mut Model) -> Result<(), smart_table_core::Error> {
        self.post(model);
        Ok(())
    }
}

pub struct Case {
    pub model: Model,
    /// Any other variable of the model is a function of these.
    pub vars: Vec<Var>,
    /// The values of `vars` in every solution, in ascending order.
    pub solutions: Vec<Vec<i64>>,
    /// The sum of `vars`, each times its weight.
    pub cost: Var,
    weights: Vec<i64>,
    /// The seed, the domains and the rules, for a message.
    pub text: String,
}

impl Case {
    /// Up to seven rules of any kinds on four to seven variables. Some have no solution.
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut case = Self::unconstrained(seed, rng.usize(4..=7), &mut rng);
        for _ in 0..rng.usize(2..=7) {
            // Most random rules leave no solution together, so those that would are mostly redrawn.
            let may_fail = rng.u8(..16) == 0;
            for _ in 0..8 {
                let kinds: &[Kind] = if rng.u8(..100) == 0 {
                    &LONG_KINDS
                } else {
                    &KINDS
                };
                let narrowed = case.with_rule(*rng.choice(kinds).unwrap(), &mut rng);
                if may_fail || !narrowed.solutions.is_empty() {
                    case = narrowed;
                    break;
                }
            }
        }
        case
    }

    /// One rule of this kind.
    pub fn of_kind(kind: Kind, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self::unconstrained(seed, rng.usize(3..=6), &mut rng).with_rule(kind, &mut rng)
    }

    pub fn unconstrained(seed: u64, count: usize, rng: &mut Rng) -> Self {
        let domains: Vec<_> = (0..count).map(|_| domain(rng)).collect();
        let mut solutions = vec![Vec::new()];
        for domain in &domains {
            let extended = |tuple: &Vec<i64>| {
                Vec::from_iter(domain.iter().map(|&value| [tuple, &[value][..]].concat()))
            };
            solutions = solutions.iter().flat_map(extended).collect();
        }
        let mut model = Model::new();
        let vars: Vec<_> = domains.iter().map(|values| model.int(values)).collect();
        let weights: Vec<_> = vars.iter().map(|_| rng.i64(-4..=6)).collect();
        Self {
            cost: model.define(expr!(dot(&weights, &vars))).unwrap(),
            text: format!("seed {seed}, domains {domains:?}, weights {weights:?}"),
            model,
            vars,
            solutions,
            weights,
        }
    }

    pub fn with_rule(&self, (name, post): Kind, rng: &mut Rng) -> Self {
        let (mut model, vars) = (self.model.clone(), self.vars.clone());
        let rule = post(&mut Dice {
            rng,
            model: &mut model,
            vars: &vars,
            cost: None,
        });
        let solutions = self.solutions.iter().filter(|tuple| (rule.holds)(tuple));
        Self {
            solutions: solutions.cloned().collect(),
            text: format!("{}\n{name}: {}", self.text, rule.text),
            cost: self.cost,
            weights: self.weights.clone(),
            model,
            vars,
        }
    }

    /// Posts a soft rule, and gives the function that says whether a tuple keeps it.
    pub fn add_soft_rule(&mut self, (name, post): Kind, cost: &Cost, rng: &mut Rng) -> Check {
        let rule = post(&mut Dice {
            rng,
            model: &mut self.model,
            vars: &self.vars,
            cost: Some(cost),
        });
        self.text += &format!("\n{cost:?} {name}: {}", rule.text);
        rule.holds
    }

    pub fn cost_of(&self, tuple: &[i64]) -> i64 {
        tuple.iter().zip(&self.weights).map(|(x, w)| x * w).sum()
    }

    /// Checks a first solution, the least cost and the greatest, each found by a new `search`.
    pub fn assert_solved(&self, search: impl Fn(&Model) -> Search<'_>) {
        let (model, text) = (&self.model, &self.text);
        let costs = || self.solutions.iter().map(|tuple| self.cost_of(tuple));
        for (outcome, status, best) in [
            (search(model).first(), Status::Satisfiable, None),
            (
                search(model).minimize(self.cost),
                Status::Optimal,
                costs().min(),
            ),
            (
                search(model).maximize(self.cost),
                Status::Optimal,
                costs().max(),
            ),
        ] {
            if self.solutions.is_empty() {
                assert_eq!(outcome.status(), Status::Unsatisfiable, "{text}");
                continue;
            }
            assert_eq!(outcome.status(), status, "{text}");
            let solution = outcome.solution().unwrap();
            let (tuple, cost) = (solution.values(&self.vars), solution.value(self.cost));
            assert!(
                self.solutions.binary_search(&tuple).is_ok(),
                "{tuple:?} is no solution: {text}"
            );
            assert_eq!(cost, self.cost_of(&tuple), "{text}");
            assert_eq!(cost, best.unwrap_or(cost), "{text}");
        }
    }

    /// Checks what a search for the least cost has said, though it may have been stopped. It tells
    /// whether the search found an optimum.
    pub fn assert_bracketed(&self, outcome: &Outcome) -> bool {
        let least = self.solutions.iter().map(|tuple| self.cost_of(tuple)).min();
        let (text, best) = (&self.text, outcome.stats().best);
        match outcome.status() {
            Status::Stopped => assert!(least.is_none() || outcome.bound() <= least, "{text}"),
            Status::Optimal | Status::Unsatisfiable => assert_eq!(best, least, "{text}"),
            status => panic!("{status:?}: {text}"),
        }
        let tuple = outcome.solution().map(|found| found.values(&self.vars));
        assert_eq!(tuple.as_ref().map(|t| self.cost_of(t)), best, "{text}");
        assert!(tuple.is_none_or(|t| self.solutions.contains(&t)), "{text}");
        best.is_some() && best == least
    }

    /// Checks that `search` lists each solution once, and nothing else.
    pub fn assert_listed(&self, search: Search<'_>) {
        let mut found: Vec<_> = search.solutions().map(|s| s.values(&self.vars)).collect();
        found.sort();
        let stray = found
            .iter()
            .find(|tuple| self.solutions.binary_search(tuple).is_err());
        let lost = self
            .solutions
            .iter()
            .find(|tuple| found.binary_search(tuple).is_err());
        let expected = (None, None, self.solutions.len());
        assert_eq!((stray, lost, found.len()), expected, "{}", self.text);
    }
}

/// Small values, which can be positions, lengths or truths. Some domains have holes, and a far
/// value makes a few of them wide.
fn domain(rng: &mut Rng) -> Vec<i64> {
    let mut values: Vec<i64> = match rng.u8(..8) {
        0 => vec![0, 1],
        1..=4 => (0..=rng.i64(2..=4)).collect(),
        _ => (0..4).map(|_| rng.i64(-1..=5)).collect(),
    };
    if rng.u8(..8) == 0 {
        values[0] = rng.choice([-90, 70, 1000]).unwrap();
    }
    values.sort_unstable();
    values.dedup();
    values
}
