//! Every reason and every learnt clause is checked against all solutions of small random models.
//!
//! The solutions are listed by [`Constraint::holds`](crate::flat::Constraint::holds) alone, which
//! shares nothing with the propagators.

use std::sync::{Arc, Mutex};

use smart_table_rules::Random;

use super::{SharedForeign, load};
use crate::engine::{Analysis, Engine};
use crate::flat::FlatModel;
use crate::literal::{Lit, Var};
use crate::samples::{self, NoForeign};

/// A literal that is neither true nor false, if a variable is open.
fn decision(engine: &Engine, random: &mut Random) -> Option<Lit> {
    let trail = &engine.trail;
    let vars = (0..trail.var_count() as u32).map(Var);
    let open: Vec<_> = vars.filter(|&var| !trail.is_fixed(var)).collect();
    let view = open.get(random.below(open.len().max(1)))?.view();
    let width = (trail.high(view) - trail.low(view)) as usize;
    let lit = view.at_least(trail.low(view) + 1 + random.below(width) as i64);
    Some(if random.below(2) == 0 { lit } else { !lit })
}

/// Searches at random with learning, and gives the number of reasons that it checked.
fn audit(model: &FlatModel, seed: u64) -> usize {
    let solutions = samples::solutions(model);
    let assert_nogood = |nogood: &[Lit]| {
        let keeps = |solution: &&Vec<i64>| nogood.iter().all(|lit| lit.holds(solution));
        let lost = solutions.iter().find(keeps);
        assert_eq!(lost, None, "seed {seed}: {nogood:?} is no conflict");
    };
    let foreign: SharedForeign = Arc::new(Mutex::new(NoForeign));
    let (mut engine, mut analysis) = (Engine::new(model), Analysis::default());
    for constraint in &model.constraints {
        load(constraint, model, &foreign, &mut engine);
    }
    let (mut random, mut checked) = (Random::new(seed), 0);
    for _ in 0..120 {
        let is_conflict = engine.propagate(u64::MAX).is_err();
        let nogoods = engine.nogoods_of_deductions();
        nogoods.iter().for_each(|nogood| assert_nogood(nogood));
        checked += nogoods.len();
        if is_conflict {
            assert_nogood(&engine.nogood_of_conflict());
            if !analysis.analyse(&mut engine) {
                assert_nogood(&[]);
                break;
            }
            let lesson = &analysis.lesson;
            assert_nogood(&Vec::from_iter(lesson.clause.iter().map(|&lit| !lit)));
            engine.backtrack(lesson.level, |_, _| {});
            engine.learn(&lesson.clause, lesson.glue);
            continue;
        }
        let trail = &engine.trail;
        let vars = || (0..model.vars.len() as u32).map(Var);
        for var in vars().filter(|_| trail.level() == 0) {
            assert_nogood(&[!trail.low_lit(var)]);
            assert_nogood(&[!trail.high_lit(var)]);
        }
        if let Some(lit) = decision(&engine, &mut random) {
            engine.decide(lit);
        } else if !engine.recall_postponed() {
            let trail = &engine.trail;
            let values: Vec<_> = vars().map(|var| trail.low(var)).collect();
            assert!(solutions.contains(&values), "seed {seed}: {values:?}");
            engine.backtrack(random.below(trail.level().max(1)) / 2, |_, _| {});
        }
    }
    checked
}

#[test]
fn reasons_hold_in_mixed_models() {
    let checked = samples::seeds(200).map(|seed| audit(&samples::model(seed), seed));
    assert!(checked.sum::<usize>() > 30_000);
}

#[test]
fn reasons_hold_in_schedules() {
    let checked = samples::seeds(200).map(|seed| audit(&samples::schedule(seed), seed));
    assert!(checked.sum::<usize>() > 30_000);
}

#[test]
fn reasons_hold_in_tables_that_keep_their_filters() {
    let checked = samples::seeds(300).map(|seed| audit(&samples::filtered_tables(seed), seed));
    assert!(checked.sum::<usize>() > 30_000);
}
