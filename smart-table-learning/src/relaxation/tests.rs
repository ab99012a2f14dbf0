//! Rows, cuts and explanations are checked against every solution of small random models.

use smart_table_rules::Random;

use super::Relaxation;
use super::row::Row;
use crate::engine::{Engine, Propagator, Trail};
use crate::flat::{Builder, FlatModel, Sum};
use crate::literal::{Lit, Var};
use crate::samples;

fn settle(relaxation: &mut Relaxation, trail: &mut Trail) -> bool {
    (0..20).all(|_| relaxation.propagate(trail).is_ok())
}

fn satisfies(solution: &[i64], row: &Row, relaxation: &Relaxation) -> bool {
    let term = |&(column, factor): &(u32, i64)| {
        let column = relaxation.columns[column as usize];
        let value = column.shifted.value(solution);
        factor * column.clamp(value, value).0
    };
    let sum: i64 = row.terms.iter().map(term).sum();
    row.low.is_none_or(|low| low <= sum) && row.high.is_none_or(|high| sum <= high)
}

#[test]
fn rows_cuts_and_root_bounds_keep_every_solution() {
    let mut cuts = [0; 3];
    for seed in 0..600 {
        let model = samples::model(seed);
        let Some(mut relaxation) = Relaxation::new(&model, &|| false) else {
            continue;
        };
        let (solutions, mut trail) = (samples::solutions(&model), Engine::new(&model).trail);
        assert!(
            settle(&mut relaxation, &mut trail) || solutions.is_empty(),
            "seed {seed}"
        );
        for (row, is_cut) in relaxation.program.rows() {
            cuts[seed as usize % 3] += usize::from(is_cut);
            let holds = solutions
                .iter()
                .all(|solution| satisfies(solution, row, &relaxation));
            assert!(holds, "seed {seed}: {row:?}");
        }
        for view in (0..model.vars.len() as u32).map(|var| Var(var).view()) {
            let bounds = trail.low(view)..=trail.high(view);
            assert!(
                solutions
                    .iter()
                    .all(|solution| bounds.contains(&view.value(solution))),
                "seed {seed}"
            );
        }
    }
    assert!(cuts.iter().all(|&count| count > 20), "{cuts:?}");
}

/// A literal on any variable, or the relaxation's own choice.
fn decision(engine: &mut Engine, model: &FlatModel, random: &mut Random) -> Option<Lit> {
    let (relaxation, trail) = engine.propagator(0);
    let view = match random.below(4) {
        0 => return relaxation.suggest(trail),
        1 => -model.objective?.view,
        _ => Var(random.below(model.vars.len()) as u32).view(),
    };
    let width = (trail.high(view) - trail.low(view)) as usize;
    let lit = view.at_least(trail.low(view) + 1 + random.below(width) as i64);
    (width > 0).then_some(if random.below(3) > 0 { lit } else { !lit })
}

#[test]
fn explanations_exclude_no_solution() {
    let (mut deductions, mut conflicts) = (0, 0);
    for seed in 0..300 {
        let (model, random) = (samples::model(seed), &mut Random::new(seed));
        let Some(relaxation) = Relaxation::new(&model, &|| false) else {
            continue;
        };
        let (solutions, mut engine) = (samples::solutions(&model), Engine::new(&model));
        engine.add_propagator(Box::new(relaxation));
        let mut scope = Vec::new();
        for _ in 0..60 {
            let has_failed = engine.propagate(u64::MAX).is_err();
            let mut nogoods = engine.nogoods_of_deductions();
            deductions += nogoods.len();
            conflicts += usize::from(has_failed);
            nogoods.extend(has_failed.then(|| engine.nogood_of_conflict()));
            for nogood in nogoods {
                let excludes = |solution: &Vec<i64>| {
                    nogood.iter().chain(&scope).all(|lit| lit.holds(solution))
                };
                assert!(!solutions.iter().any(excludes), "seed {seed}: {nogood:?}");
            }
            let level = engine.trail.level();
            if has_failed && level == 0 {
                break;
            } else if has_failed || level > 5 {
                engine.backtrack(random.below(level), |_, _| {});
                scope.truncate(engine.trail.root_level());
            } else if let Some(lit) = decision(&mut engine, &model, random) {
                assert!(!engine.trail.is_true(lit) && !engine.trail.is_false(lit));
                engine.decide(lit);
                if level == 0 && random.below(3) == 0 {
                    engine.make_root();
                    scope.push(lit);
                }
            }
        }
    }
    assert!(
        deductions > 2000 && conflicts > 300,
        "{deductions} and {conflicts}"
    );
}

#[test]
fn a_cut_closes_the_gap_of_an_odd_cycle() {
    let mut builder = Builder::new();
    let picks: Vec<_> = (0..5).map(|_| builder.int_between(0, 1)).collect();
    for at in 0..5 {
        builder.clause(&[picks[at].at_least(1), picks[(at + 1) % 5].at_least(1)]);
    }
    let terms: Vec<_> = picks
        .iter()
        .zip(100..)
        .map(|(&pick, cost)| (cost, pick))
        .collect();
    let cost = builder.total(&Sum::of(&terms));
    let model = builder.finish(Some(cost), &picks).unwrap();
    let mut trail = Engine::new(&model).trail;
    assert!(settle(
        &mut Relaxation::new(&model, &|| false).unwrap(),
        &mut trail
    ));
    assert_eq!(trail.low(cost), 100 + 101 + 103);
}
