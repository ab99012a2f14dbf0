//! The configurator against brute force on random models, compiled and not.

use std::collections::BTreeMap;

use crate::oracle::{Sets, tables};
use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{
    Budget, ConfigureError, Conflict, Context, Decision, Error, Event, Explanation, Propagator,
    Setup,
};

#[derive(Clone, Debug)]
enum Kind {
    Table { rows: tables::Rows, forbidden: bool },
    Sum(Vec<i64>, Relation, i128),
    AllDifferent,
    EvenSum,
}

#[derive(Clone, Debug)]
struct Rule {
    scope: Vec<usize>,
    kind: Kind,
}

/// Prunes nothing, and only judges whole assignments.
#[derive(Clone)]
struct EvenSum(Vec<Var>);

impl Propagator for EvenSum {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        self.0
            .iter()
            .try_for_each(|&x| setup.watch(x, Event::Fixed))
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let odd = self.0.iter().map(|&x| Some(context.domain(x).value()? & 1));
        match odd.sum::<Option<i64>>() {
            Some(odd) if odd % 2 == 1 => Err(Conflict),
            _ => Ok(()),
        }
    }
}

fn dot(coefficients: &[i64], values: &[i64]) -> i128 {
    let terms = coefficients.iter().zip(values);
    terms.map(|(&a, &x)| i128::from(a) * i128::from(x)).sum()
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

impl Rule {
    fn random(rng: &mut Rng, all: &Sets) -> Self {
        let mut scope: Vec<_> = (0..all.len()).collect();
        rng.shuffle(&mut scope);
        scope.truncate(pick(rng, &[1, 2, 2, 2, 3, 3, 4, 8]));
        if rng.u8(..20) == 0 {
            scope.push(scope[0]);
        }
        let domains: Sets = scope.iter().map(|&x| all[x].clone()).collect();
        let count = pick(rng, &[2, 3, 4, 7, 30]);
        let table = |rows, forbidden| Kind::Table { rows, forbidden };
        let kind = match rng.u8(..12) {
            0..=4 => table(tables::acyclic_rows(rng, &domains, count), false),
            5 => table(tables::acyclic_rows(rng, &domains, count.min(3)), true),
            6 | 7 => table(tables::any_rows(rng, &domains, count.min(7)), false),
            8 | 9 => {
                let spread = pick(rng, &[&[1][..], &[1, -1], &[-3, -1, 1, 2]]);
                let coefficients: Vec<_> = scope.iter().map(|_| pick(rng, spread)).collect();
                let tuple: Vec<_> = domains.iter().map(|values| pick(rng, values)).collect();
                let total = dot(&coefficients, &tuple);
                Kind::Sum(coefficients, tables::relation(rng), total)
            }
            10 if scope.len() < 5 => Kind::AllDifferent,
            _ => Kind::EvenSum,
        };
        Self { scope, kind }
    }

    fn holds(&self, tuple: &[i64]) -> bool {
        let own: Vec<_> = self.scope.iter().map(|&x| tuple[x]).collect();
        match &self.kind {
            Kind::Table { rows, forbidden } => tables::holds(rows, &own) != *forbidden,
            Kind::Sum(coefficients, relation, total) => {
                relation.holds(dot(coefficients, &own), *total)
            }
            Kind::AllDifferent => (0..own.len()).all(|at| !own[..at].contains(&own[at])),
            Kind::EvenSum => own.iter().map(|x| x & 1).sum::<i64>() % 2 == 0,
        }
    }

    fn post(&self, model: &mut Model, vars: &[Var], name: String) -> Result<(), Error> {
        let scope: Vec<_> = self.scope.iter().map(|&x| vars[x]).collect();
        match &self.kind {
            Kind::Table { rows, forbidden } => {
                let builder = tables::builder(&scope, rows);
                let table = match forbidden {
                    true => builder.build_forbidden(),
                    false => builder.build().allow_cycles(),
                };
                model.post(table.named(name))
            }
            Kind::Sum(coefficients, relation, total) => {
                let terms = coefficients.iter().copied().zip(scope);
                model.post(Linear::new(terms, *relation, *total).named(name))
            }
            Kind::AllDifferent => model.post(all_different(&scope).named(name)),
            Kind::EvenSum => model.post(EvenSum(scope).named(name)),
        }
    }
}

/// A model, and every assignment with the rules that it breaks as bits.
struct Case {
    model: Model,
    vars: Vec<Var>,
    domains: Sets,
    judged: Vec<(Vec<i64>, u32)>,
}

impl Case {
    fn random(rng: &mut Rng, domains: Sets) -> Self {
        let (mut model, vars) = crate::oracle::declare(&domains);
        let mut judged: Vec<_> = (crate::oracle::tuples(&domains, |_| true).into_iter())
            .map(|tuple| (tuple, 0))
            .collect();
        for index in 0..rng.usize(1..=domains.len() + 2) {
            let rule = Rule::random(rng, &domains);
            let survives = judged
                .iter()
                .any(|(tuple, broken)| *broken == 0 && rule.holds(tuple));
            if survives || rng.u8(..12) == 0 {
                rule.post(&mut model, &vars, index.to_string()).unwrap();
                for (tuple, broken) in &mut judged {
                    *broken |= u32::from(!rule.holds(tuple)) << index;
                }
            }
        }
        Self {
            model,
            vars,
            domains,
            judged,
        }
    }

    fn solutions(&self, rules: u32, decisions: &[Decision]) -> impl Iterator<Item = &Vec<i64>> {
        let obeys = |tuple: &[i64], decision: &Decision| {
            let at = self.vars.iter().position(|&x| x == decision.var()).unwrap();
            (tuple[at] == decision.value()) != decision.is_exclusion()
        };
        let kept = self.judged.iter().filter(move |(tuple, broken)| {
            broken & rules == 0 && decisions.iter().all(|decision| obeys(tuple, decision))
        });
        kept.map(|(tuple, _)| tuple)
    }

    fn allows(&self, rules: u32, decisions: &[Decision]) -> bool {
        self.solutions(rules, decisions).next().is_some()
    }

    fn check_answers(&self, configurator: &Configurator, made: &[Decision]) {
        assert_eq!(configurator.decisions(), made);
        let solutions: Sets = self.solutions(!0, made).cloned().collect();
        let expected = crate::oracle::closure(&solutions, &self.domains);
        let valid = configurator.valid_values().unwrap();
        let valid: Sets = self
            .vars
            .iter()
            .map(|&x| valid.values(x).collect())
            .collect();
        assert_eq!(valid, expected.unwrap_or(vec![Vec::new(); self.vars.len()]));
        match configurator.is_compiled() {
            true => assert_eq!(configurator.count().unwrap(), solutions.len() as u128),
            false => assert_eq!(configurator.count(), Err(ConfigureError::CountUnavailable)),
        }
        match configurator.complete().unwrap() {
            Some(solution) => assert!(solutions.contains(&solution.values(&self.vars))),
            None => assert!(solutions.is_empty()),
        }
    }

    fn check_minimal(&self, explanation: &Explanation, asked: &[Decision], among: &[Decision]) {
        let culprits = explanation.decisions();
        assert!(culprits.iter().all(|decision| among.contains(decision)));
        let bits = (explanation.rules().iter()).map(|name| 1 << name.parse::<u32>().unwrap());
        let (rules, assumed) = (bits.clone().sum(), [culprits, asked].concat());
        assert!(!self.allows(rules, &assumed), "{explanation}");
        for bit in bits {
            assert!(self.allows(rules ^ bit, &assumed), "{explanation}");
        }
        for at in 0..culprits.len() {
            let mut fewer = assumed.clone();
            fewer.remove(at);
            assert!(self.allows(!0, &fewer), "{explanation}");
        }
    }

    /// Makes, questions and takes back random choices.
    fn play(&self, rng: &mut Rng, mut configurator: Configurator, steps: usize) {
        let mut made = Vec::new();
        self.check_answers(&configurator, &made);
        for _ in 0..steps {
            let at = rng.usize(..self.vars.len());
            let (var, value) = (self.vars[at], pick(rng, &self.domains[at]));
            let asked = Decision::is(var, value);
            match configurator.why_not(var, value).unwrap() {
                Some(explanation) => self.check_minimal(&explanation, &[asked], &made),
                None => assert!(self.allows(!0, &[&made[..], &[asked]].concat())),
            }
            if !made.is_empty() && rng.u8(..4) == 0 {
                assert!(configurator.take_back(made.remove(rng.usize(..made.len()))));
            }
            let decision = pick(rng, &[asked, Decision::is_not(var, value)]);
            match configurator.decide([decision]) {
                Ok(()) if made.contains(&decision) => {}
                Ok(()) => {
                    made.push(decision);
                    assert!(self.allows(!0, &made));
                }
                Err(ConfigureError::Conflict(explanation)) => {
                    self.check_minimal(&explanation, &[], &[&made[..], &[decision]].concat());
                }
                Err(error) => panic!("{error}"),
            }
            self.check_answers(&configurator, &made);
        }
    }
}

fn compare(seeds: std::ops::Range<u64>, steps: usize, domains: impl Fn(&mut Rng) -> Sets) {
    for seed in seeds {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let domains = domains(rng);
        let case = Case::random(rng, domains);
        let compiled = Configurator::new(&case.model).unwrap();
        assert!(compiled.is_compiled());
        case.play(rng, compiled, steps);
        let budget = Budget::default().memory(pick(rng, &[0, 0, 2_000]));
        case.play(
            rng,
            Configurator::with_budget(&case.model, budget).unwrap(),
            steps,
        );
    }
}

#[test]
fn few_variables_with_domains_of_every_kind() {
    compare(0..600, 6, |rng| {
        let columns = rng.usize(2..=6);
        tables::domains(rng, columns)
    });
}

#[test]
fn many_small_variables_fall_into_components() {
    compare(0..400, 8, |rng| {
        let size = |at| if at < 2 { 3 } else { 2 };
        (0..rng.usize(7..=10))
            .map(|at| (0..size(at)).collect())
            .collect()
    });
}

#[test]
fn runs_of_values_in_wide_domains() {
    compare(0..150, 4, |rng| {
        let run = |low: i64| (low..low + 7).chain(low + 90..low + 96).collect();
        vec![run(rng.i64(-3..3)), vec![0, 1], run(0), run(rng.i64(-3..3))]
    });
}

#[test]
fn a_variable_of_over_a_thousand_values() {
    compare(0..40, 2, |rng| {
        vec![(0..rng.i64(1025..1040)).collect(), vec![0, 7], vec![1, 2]]
    });
}

const PRIME: u64 = 1_000_000_007;

/// The number of solutions modulo a prime, if each rule's last variable is its `at`th and its
/// first at most `reach` before.
fn count_band(domains: &Sets, rules: &[(usize, Rule)], reach: usize) -> u64 {
    let mut counts = BTreeMap::from([(Vec::new(), 1)]);
    let mut tuple = vec![0; domains.len()];
    for (at, values) in domains.iter().enumerate() {
        let own: Vec<_> = rules.iter().filter(|(last, _)| *last == at).collect();
        for (recent, count) in std::mem::take(&mut counts) {
            tuple[at - recent.len()..at].copy_from_slice(&recent);
            for &value in values {
                tuple[at] = value;
                if own.iter().all(|(_, rule)| rule.holds(&tuple)) {
                    let recent = tuple[(at + 1).saturating_sub(reach)..=at].to_vec();
                    let sum = counts.entry(recent).or_default();
                    *sum = (*sum + count) % PRIME;
                }
            }
        }
    }
    counts.values().sum::<u64>() % PRIME
}

#[test]
fn long_bands_agree_with_a_sweep_and_with_search() {
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let values = [vec![0, 1], vec![0, 1, 2], vec![0, 1, 100, 101]][seed as usize % 3].clone();
        let (reach, mut domains) = (1 + seed as usize / 8, vec![values; 240]);
        let planted: Vec<_> = domains.iter().map(|values| pick(rng, values)).collect();
        let (mut model, vars) = crate::oracle::declare(&domains);
        let mut rules = Vec::new();
        for at in reach..domains.len() {
            // Rules that prune nothing at first keep the band in one piece.
            let window = &domains[..=reach];
            let rule = loop {
                let mut rule = Rule::random(rng, &window.to_vec());
                let allowed = crate::oracle::tuples(window, |tuple| rule.holds(tuple));
                let binds = allowed.len() < window[0].len().pow(window.len() as u32);
                let spans = rule.scope.contains(&0) && rule.scope.contains(&reach);
                let is_loose =
                    crate::oracle::closure(&allowed, window).is_some_and(|left| left == window);
                rule.scope.iter_mut().for_each(|x| *x += at - reach);
                if binds && spans && is_loose && rule.holds(&planted) {
                    break rule;
                }
            };
            rule.post(&mut model, &vars, at.to_string()).unwrap();
            rules.push((at, rule));
        }

        let mut compiled = Configurator::new(&model).unwrap();
        let mut searching = Configurator::with_budget(&model, Budget::default().memory(0)).unwrap();
        for _ in 0..3 {
            let digits = compiled.count().unwrap().to_string().into_bytes();
            let count = digits.iter().fold(0, |rest, digit| {
                (10 * rest + u64::from(digit - b'0')) % PRIME
            });
            assert_eq!(count, count_band(&domains, &rules, reach), "seed {seed}");
            assert_eq!(
                compiled.valid_values(),
                searching.valid_values(),
                "seed {seed}"
            );
            let whole = compiled.complete().unwrap().unwrap().values(&vars);
            assert!(
                rules.iter().all(|(_, rule)| rule.holds(&whole)),
                "seed {seed}"
            );
            for at in [(); 5].map(|()| rng.usize(..vars.len())) {
                domains[at] = vec![planted[at]];
                compiled.choose(vars[at], planted[at]).unwrap();
                searching.choose(vars[at], planted[at]).unwrap();
            }
        }
    }
}
