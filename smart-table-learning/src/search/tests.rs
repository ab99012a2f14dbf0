//! Probing, cores and neighbourhoods by themselves, since a small model ends before a search would
//! turn to them.

use std::sync::{Arc, Mutex};

use smart_table_rules::Random;

use super::board::FlatBoard;
use super::context::{Context, Settings};
use super::cores::Cores;
use super::neighbourhoods::{Freeing, Neighbourhoods};
use super::probing::Probing;
use super::solver::{Reached, Solver};
use crate::flat::{Builder, FlatModel, Part};
use crate::literal::{Int, Var};
use crate::samples::{self, NoForeign};

/// A solver at the root of the model, unless that fails.
fn at_root<'m>(model: &'m FlatModel, board: &'m FlatBoard) -> Option<Solver> {
    let context = Context {
        model,
        board,
        foreign: Arc::new(Mutex::new(NoForeign)),
        settings: Settings {
            seed: 0,
            prefers_high: false,
        },
        must_stop: Box::new(|| false),
    };
    let mut solver = Solver::new(model, false);
    solver.begin_turn(u64::MAX / 2, u64::MAX);
    assert!(solver.load(&context));
    (solver.advance() == Reached::Root).then_some(solver)
}

#[test]
fn probing_loses_no_solution() {
    let mut gains = 0;
    for seed in samples::seeds(300) {
        let (model, board) = (samples::model(seed), FlatBoard::default());
        let Some(mut solver) = at_root(&model, &board) else {
            continue;
        };
        let bounds = |solver: &Solver| {
            let (trail, vars) = (&solver.engine.trail, (0..model.vars.len() as u32).map(Var));
            Vec::from_iter(vars.flat_map(|var| [trail.low_lit(var), trail.high_lit(var)]))
        };
        let (solutions, before, mut probing) = (
            samples::solutions(&model),
            bounds(&solver),
            Probing::default(),
        );
        solver.engine.trail.work += 1 << 40;
        while probing.step(&mut solver) {
            if solver.propagate().is_err() {
                assert!(solutions.is_empty(), "seed {seed}");
                break;
            }
        }
        let after = bounds(&solver);
        assert!(
            solutions
                .iter()
                .all(|own| after.iter().all(|lit| lit.holds(own))),
            "seed {seed}"
        );
        gains += usize::from(after != before);
    }
    assert!(gains > 30, "{gains}");
}

#[test]
fn cores_raise_the_bound_to_the_optimum_and_no_further() {
    let mut restated = 0;
    for seed in samples::seeds(300) {
        let (model, board) = (samples::model(seed), FlatBoard::default());
        let objective = model.objective.unwrap();
        let optimum = samples::solutions(&model)
            .iter()
            .map(|own| objective.value(own))
            .min();
        let (Some(mut solver), Some(optimum)) = (at_root(&model, &board), optimum) else {
            continue;
        };
        let Some(mut cores) = Cores::new(&model, &solver.engine.trail) else {
            continue;
        };
        for run in 0.. {
            assert!(run < 2000, "seed {seed} does not reach its optimum");
            if run % 7 == seed % 11 {
                cores.pause(&mut solver);
            }
            cores.assume(&mut solver);
            let bound = cores.bound(&solver.engine.trail);
            assert!(bound <= optimum, "seed {seed}");
            match solver.advance() {
                Reached::Core(core) => cores.note(core),
                Reached::Solution if objective.value(&solver.values()) == bound => break,
                reached => assert_ne!(reached, Reached::Refutation, "seed {seed}"),
            }
            solver.restart();
        }
        restated += usize::from(solver.engine.trail.var_count() > model.vars.len());
    }
    assert!(restated > 40, "{restated}");
}

#[test]
fn a_plan_is_freed_by_windows_of_time_and_by_whole_owners() {
    let mut builder = Builder::new();
    let starts = Vec::from_iter((0..24).map(|_| builder.int_between(0, 99)));
    let mut model = builder.finish(None, &starts).unwrap();
    let part = |(task, &start): (i64, &Int)| Part {
        ints: vec![start],
        time: start,
        owner: Int::constant(task / 4),
    };
    model.parts = (0..).zip(&starts).map(part).collect();
    // The tasks start at the times from 0 to 23, in another order than that of their owners.
    let mut values = vec![0; model.vars.len()];
    (0..)
        .zip(&starts)
        .for_each(|(task, start)| values[start.view.var().index()] = task * 7 % 24);
    let mut neighbourhoods = Neighbourhoods::new(&model);
    for seed in samples::seeds(20) {
        let mut freed = |how| {
            let is_free = neighbourhoods.free(how, 0.25, &values, &mut Random::new(seed));
            Vec::from_iter((0..24).filter(|&task| is_free[starts[task].view.var().index()]))
        };
        let times = Vec::from_iter(freed(Freeing::Window).iter().map(|task| task * 7 % 24));
        let span = times.iter().max().unwrap() - times.iter().min().unwrap();
        assert_eq!((times.len(), span), (8, 7));
        let tasks = freed(Freeing::Owners);
        let owners = tasks.chunk_by(|a, b| a / 4 == b / 4).map(<[usize]>::len);
        assert_eq!(Vec::from_iter(owners), [4, 4]);
    }
}
