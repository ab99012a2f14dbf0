//! The budget of work, and shapes of model that must fit a small one.

use std::time::Duration;

use fastrand::Rng;
use smart_table_core::prelude::*;
use smart_table_core::{Budget, Count, SmartTable, clause};

type Checked = Result<(), Box<dyn std::error::Error>>;

fn count_within(model: &Model, budget: Budget) -> Option<Count> {
    Configurator::with_budget(model, budget)
        .unwrap()
        .count()
        .ok()
}

fn work(steps: u64) -> Budget {
    Budget::default().compile_work(steps)
}

/// Has clauses, a filter that needs many turns, and a table with details.
fn mixed_model() -> Model {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(1));
    let (options, seats) = (model.bools(30), model.ints(7, 0..7));
    for _ in 0..40 {
        let [a, b, c] = [(); 3].map(|()| options[rng.usize(..options.len())]);
        model.post(clause(&[a, b], &[c])).unwrap();
    }
    let (first, price) = (options[0], model.int(0..1000));
    let seat = seats[0];
    model.post(all_different(&seats)).unwrap();
    model.post(constraint!(first => seat > 2)).unwrap();
    let prices = (0..7_i64).map(|seat| [seat, 100 * seat]);
    model
        .post(SmartTable::allowed([seat, price], prices))
        .unwrap();
    model
}

#[test]
fn a_model_takes_the_same_work_in_every_run() {
    let model = mixed_model();
    let (mut too_little, mut enough) = (0, 1 << 30);
    while too_little + 1 < enough {
        let middle = u64::midpoint(too_little, enough);
        match count_within(&model, work(middle)) {
            Some(_) => enough = middle,
            None => too_little = middle,
        }
    }
    let count = count_within(&model, Budget::default());
    assert!(count.is_some() && enough > 10_000);
    // The threads slow each other down, and half of them read the clock as well.
    std::thread::scope(|scope| {
        for is_timed in [false, true].repeat(4) {
            let count = &count;
            scope.spawn(move || {
                let budget = |steps| match is_timed {
                    true => work(steps).compile_time(Duration::from_secs(3600)),
                    false => work(steps),
                };
                let model = mixed_model();
                assert_eq!(count_within(&model, budget(too_little)), None);
                assert_eq!(count_within(&model, budget(enough)), *count);
            });
        }
    });
}

#[test]
fn a_time_is_a_limit_besides_the_work() {
    let model = mixed_model();
    assert_eq!(
        count_within(&model, work(u64::MAX).compile_time(Duration::ZERO)),
        None
    );
    assert_eq!(
        count_within(
            &model,
            Budget::default()
                .compile_time(Duration::MAX)
                .compile_work(9)
        ),
        None
    );
}

#[test]
fn endless_propagation_runs_out_of_work() -> Checked {
    let mut model = Model::new();
    let [x, y, z] = [(); 3].map(|()| model.int(0..=i64::MAX / 4));
    model.post(constraint!(x + z < y))?;
    model.post(constraint!(y + z < x))?;
    assert_eq!(count_within(&model, work(100_000)), None);
    Ok(())
}

/// Clauses between random variables make a model hopelessly wide, unless they are seen to be
/// subsumed by the short ones along a chain.
#[test]
fn needless_clauses_do_not_add_to_the_width() -> Checked {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(2));
    let x = model.bools(90);
    for pair in x.windows(2) {
        model.post(clause(pair, &[]))?;
    }
    for _ in 0..2000 {
        let [at, b, c, d] = [(); 4].map(|()| rng.usize(1..x.len()));
        model.post(clause(&[x[at - 1], x[at], x[b]], &[x[c], x[d]]))?;
    }
    // No two neighbours are false, which gives the Fibonacci numbers.
    let (count, _) = (0..x.len()).fold((1_u128, 1), |(count, before), _| (count + before, count));
    assert_eq!(count_within(&model, work(2_000_000)), Some(count.into()));
    Ok(())
}

/// The same for copies of a chain's variables, whose clauses lie anywhere along it.
#[test]
fn equal_variables_do_not_add_to_the_width() -> Checked {
    let mut model = Model::new();
    let copies: Vec<_> = (0..60).map(|_| model.bools(30)).collect();
    for same in &copies {
        for pair in same.windows(2) {
            let (a, b) = (pair[0], pair[1]);
            model.post(rule! { vars: a, b; a == b })?;
        }
    }
    for pair in copies.windows(2) {
        for (&a, &b) in pair[0].iter().zip(&pair[1]) {
            model.post(rule! { vars: a, b; a == false => b == true })?;
        }
    }
    let (count, _) = (0..60).fold((1_u128, 1), |(count, before), _| (count + before, count));
    assert_eq!(count_within(&model, work(2_000_000)), Some(count.into()));
    Ok(())
}

/// Posts a table of 800 parts with a name, a price and these attributes, whose values it gives.
fn post_parts(model: &mut Model, rng: &mut Rng, attributes: &[Var]) -> Vec<Vec<i64>> {
    let mut rows: Vec<Vec<i64>> = (0..800)
        .map(|name| vec![name, rng.i64(0..100_000)])
        .collect();
    for &attribute in attributes {
        let values: Vec<_> = model.declared_values(attribute).unwrap().values().collect();
        (rows.iter_mut()).for_each(|row| row.push(values[rng.usize(..values.len())]));
    }
    let prices: Vec<_> = rows.iter().map(|row| row[1]).collect();
    let scope = [&[model.int(0..800), model.int(prices)], attributes].concat();
    model
        .post(SmartTable::allowed(&scope, rows.clone()))
        .unwrap();
    rows.into_iter().map(|row| row[2..].to_vec()).collect()
}

#[test]
fn ten_tables_of_800_parts() -> Checked {
    let (mut model, mut rng) = (Model::new(), Rng::with_seed(3));
    let (socket, length, room) = (model.int(0..8), model.int(200..300), model.int(220..320));
    let cpus = post_parts(&mut model, &mut rng, &[socket]);
    let boards = post_parts(&mut model, &mut rng, &[socket, length]);
    let cases = post_parts(&mut model, &mut rng, &[room]);
    (0..7).for_each(|_| drop(post_parts(&mut model, &mut rng, &[])));
    model.post(constraint!(length <= room))?;

    let with_board = |board: &Vec<i64>| {
        let cpus = cpus.iter().filter(|cpu| cpu[0] == board[0]).count();
        (cpus * cases.iter().filter(|case| board[1] <= case[0]).count()) as u128
    };
    let count = boards.iter().map(with_board).sum::<u128>() * 800_u128.pow(7);
    assert_eq!(count_within(&model, work(5_000_000)), Some(count.into()));
    Ok(())
}
