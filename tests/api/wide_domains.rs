//! Wide domains with holes, and single links between them, against plain sets and brute force.

use std::collections::BTreeSet;

use crate::oracle::{assert_gac, tables, tuples};
use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};

/// Some runs of values near 0, and perhaps one so far off that the domain is wide.
fn runs(rng: &mut Rng, far: Option<i64>) -> BTreeSet<i64> {
    let starts = Vec::from_iter((0..rng.usize(1..14)).map(|_| rng.i64(-30..28)));
    let near = starts.into_iter().flat_map(|at| at..at + rng.i64(1..5));
    near.chain(far).collect()
}

#[test]
fn one_link_is_gac() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let fars = [Some(100), Some(-100), Some(i64::MIN), Some(i64::MAX), None];
        let mut domains = Vec::from_iter([4, 5].map(|choices| {
            let far = fars[rng.usize(..choices)];
            Vec::from_iter(runs(rng, far))
        }));
        rng.shuffle(&mut domains);
        let low = [rng.i128(-9..9), rng.i128(-130..130), u64::MAX.into()][rng.usize(..9) / 4];
        let (high, relation) = (low + rng.i128(-1..4), tables::relation(rng));
        let is_window = rng.u8(..4) == 0;
        let solutions = tuples(&domains, |t| match i128::from(t[0]) - i128::from(t[1]) {
            difference if is_window => (low..=high).contains(&difference),
            difference => relation.holds(difference, low),
        });
        let post = |model: &mut Model, vars: &[Var]| {
            let mut table = TableBuilder::new(vars);
            table.row([match is_window {
                true => Entry::window(0, 1, low, high),
                false => Entry::link(0, relation, 1, low),
            }]);
            model.post(table.build()).unwrap();
            assert!(model.describe().ends_with("-> one link\n"), "seed {seed}");
        };
        assert_gac(rng, &domains, solutions, post, &format!("seed {seed}"));
    }
}

/// Each value of a step stands for some edits of `x`. A call works out from the steps so far what
/// `x` must have left, and makes its own edits to both.
#[derive(Clone)]
struct Editor {
    /// The steps up to its own.
    steps: Vec<Var>,
    x: Var,
    declared: BTreeSet<i64>,
    seed: u64,
}

impl Editor {
    fn assert_left(&self, context: &Context<'_>, left: &BTreeSet<i64>) {
        let (domain, seed) = (context.domain(self.x), self.seed);
        assert!(domain.values().eq(left.iter().copied()), "seed {seed}");
        assert!(
            domain
                .ranges()
                .eq(ValueSet::from_iter(left.clone()).ranges())
        );
        assert_eq!(domain.size(), left.len() as u64);
        assert_eq!(
            Some((&domain.min(), &domain.max())),
            left.first().zip(left.last())
        );
        assert!((-35..35).all(|value| domain.contains(value) == left.contains(&value)));
    }
}

impl Propagator for Editor {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.idempotent();
        setup.watch(self.steps[self.steps.len() - 1], Event::Fixed)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let (mut left, mut path) = (self.declared.clone(), self.seed);
        for (depth, &step) in (1..).zip(&self.steps) {
            let Some(way) = context.domain(step).value() else {
                return Ok(());
            };
            path = 4 * path + way as u64 + 1;
            let (rng, is_own) = (&mut Rng::with_seed(path), depth == self.steps.len());
            for _ in 0..rng.usize(..6) {
                let (kind, v, x) = (rng.u8(..7), rng.i64(-32..32), self.x);
                let keeps = |value: i64| match kind {
                    0 => value >= v - 25,
                    1 => value <= v + 25,
                    2 => value % 11 != v % 11,
                    _ => value != v,
                };
                if is_own {
                    self.assert_left(context, &left);
                }
                left.retain(|&value| keeps(value));
                let result = match kind {
                    _ if !is_own => continue,
                    0 => context.at_least(x, v - 25),
                    1 => context.at_most(x, v + 25),
                    2 => context.retain(x, keeps),
                    _ => context.remove(x, v),
                };
                assert_eq!(result.is_err(), left.is_empty());
                result?;
            }
        }
        self.assert_left(context, &left);
        // The last step fails, so that the search never branches on `x`.
        (self.steps.len() < STEPS).then_some(()).ok_or(Conflict)
    }
}

const STEPS: usize = 5;

#[test]
fn edits_of_bounds_and_holes_are_exact_and_undone() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::new();
        let declared = runs(rng, Some([100, i64::MIN][seed as usize % 2]));
        let (steps, x) = (model.ints(STEPS, 0..3), model.int(&declared));
        for depth in 1..=STEPS {
            let (steps, declared) = (steps[..depth].to_vec(), declared.clone());
            model
                .post(Editor {
                    steps,
                    x,
                    declared,
                    seed,
                })
                .unwrap();
        }
        let outcome = model.search().variable_order(VariableOrder::Input).count();
        assert_eq!(outcome.status(), Status::Unsatisfiable);
    }
}
