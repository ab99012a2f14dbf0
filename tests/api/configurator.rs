//! The configurator on models whose answers are known.

use std::time::Duration;

use smart_table_core::prelude::*;
use smart_table_core::{Budget, ConfigureError, Decision};

type Checked = Result<(), Box<dyn std::error::Error>>;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Color {
    Black,
    Red,
    Gold,
}

const BILLION: i64 = 1_000_000_000;

fn searching(model: &Model) -> Configurator {
    Configurator::with_budget(model, Budget::default().memory(0)).unwrap()
}

fn both_ways(model: &Model) -> [Configurator; 2] {
    [Configurator::new(model).unwrap(), searching(model)]
}

fn ranges(configurator: &Configurator, var: Var) -> Vec<(i64, i64)> {
    let valid = configurator.valid_values().unwrap();
    let ranges = valid.value_set(var).unwrap().ranges();
    ranges.map(|range| range.into_inner()).collect()
}

fn car() -> (Model, Var, Var<Color>, Var<Color>) {
    use Color::*;
    let mut model = Model::new();
    let (series, body, roof) = (model.int([3, 5]), model.choice(), model.choice());
    model.name(series, "series");
    model.name(body, "body");
    model.name(roof, "roof");
    let matching = rule! { vars: series, body, roof; series == 5 => roof == body };
    model.post(matching.named("matching roof")).unwrap();
    let plain = rule! { vars: roof; roof != Gold };
    model.post(plain.named("no gold roof")).unwrap();
    (model, series, body, roof)
}

#[test]
fn reasons_read_as_sentences() -> Checked {
    let (model, series, body, roof) = car();
    for mut car in both_ways(&model) {
        assert_eq!(
            car.why_not(roof, Color::Gold)?.unwrap().to_string(),
            r#"roof = Gold is never possible, because of the rule "no gold roof""#
        );
        car.exclude(roof, Color::Black)?;
        car.choose(series, 5)?;
        assert_eq!(
            car.choose(body, Color::Black).unwrap_err().to_string(),
            r#"body = Black cannot go with roof != Black and series = 5, because of the rule "matching roof""#
        );
        assert_eq!(
            car.choose(series, 3).unwrap_err().to_string(),
            "series = 3 cannot go with series = 5"
        );
        assert_eq!(car.complete()?.unwrap().value(body), Color::Red);
        assert!(car.clear(roof) && !car.clear(roof));
        assert_eq!(
            car.why_not(body, Color::Gold)?.unwrap().rules(),
            ["matching roof", "no gold roof"]
        );
    }
    Ok(())
}

#[test]
fn an_unnamed_rule_is_known_by_its_line() -> Checked {
    let mut model = Model::new();
    let x = model.int(0..=1);
    let (table, line) = (smart_table! { vars: x; (x == 1) }, line!());
    model.post(table)?;
    let reason = Configurator::new(&model)?.why_not(x, 0)?.unwrap();
    assert_eq!(reason.rules(), [format!("{}:{line}", file!())]);
    Ok(())
}

#[test]
fn bad_choices_change_nothing() -> Checked {
    let (mut model, series, body, _) = car();
    let mut car = Configurator::new(&model)?;
    for foreign in [Model::new().int(3..=5), model.int(3..=5)] {
        assert_eq!(car.choose(foreign, 3), Err(ConfigureError::ForeignVariable));
        assert_eq!(
            car.why_not(foreign, 3),
            Err(ConfigureError::ForeignVariable)
        );
        assert!(car.valid_values()?.value_set(foreign).is_err());
    }
    let refusal = car.decide([Decision::is(body, Color::Red), Decision::is(series, 4)]);
    assert_eq!(
        refusal.unwrap_err().to_string(),
        "4 is not a value of series"
    );
    assert!(car.exclude(body.as_int(), -1).is_err());
    assert!(!car.take_back(Decision::is(series, 3)));
    assert_eq!((car.decisions(), car.count()?), (&[][..], 8.into()));

    model.int([u64::MAX]);
    assert!(Configurator::new(&model).is_err());
    Ok(())
}

#[test]
fn models_without_solutions_or_variables() -> Checked {
    assert_eq!(Configurator::new(&Model::new())?.count()?, 1);
    let mut model = Model::new();
    let x = model.ints(3, 0..=1);
    for (a, b) in [(0, 1), (1, 2), (2, 0)] {
        model.post(all_different(&[x[a], x[b]]).named(format!("{a}{b}")))?;
    }
    assert!(Configurator::new(&model)?.count()?.is_zero());
    for mut configurator in both_ways(&model) {
        assert_eq!(configurator.complete()?, None);
        assert_eq!(ranges(&configurator, x[0]), []);
        assert_eq!(
            configurator.decide([]).unwrap_err().to_string(),
            r#"nothing is possible, because of the rules "01", "12" and "20""#
        );
    }
    model.int(0..0);
    for mut configurator in both_ways(&model) {
        let refusal = configurator.choose(x[0], 0).unwrap_err().to_string();
        assert_eq!(
            refusal,
            "nothing is possible, because variable 3 has no values"
        );
    }
    Ok(())
}

#[test]
fn users_share_one_compilation_across_threads() -> Checked {
    let (model, series, ..) = car();
    let shared = Configurator::new(&model)?;
    drop(model);
    let users = [3, 5].map(|value| {
        let mut own = shared.clone();
        std::thread::spawn(move || own.choose(series, value).and_then(|()| own.count()))
    });
    assert_eq!(users.map(|user| user.join().unwrap().unwrap()), [6, 2]);
    assert_eq!(shared.count()?, 8);
    Ok(())
}

#[test]
fn wide_domains_that_are_free_or_cut_by_constants() -> Checked {
    let mut model = Model::new();
    let [x, y, free] = [(); 3].map(|()| model.int(0..=BILLION));
    let b = model.int(0..=1);
    model.post(smart_table! { vars: x, y, b; (x < 500, y >= 10, b == 0), (x >= 700, y < 10) })?;
    let all = BILLION as u128 + 1;
    let mut compiled = Configurator::new(&model)?;
    assert_eq!(
        compiled.count()?,
        (500 * (all - 10) + (all - 700) * 20) * all
    );
    compiled.exclude(x, 12_345)?;
    compiled.choose(b, 1)?;
    assert_eq!(compiled.count()?, (all - 701) * 10 * all);
    for mut configurator in both_ways(&model) {
        assert_eq!(ranges(&configurator, x), [(0, 499), (700, BILLION)]);
        configurator.choose(x, 123_456)?;
        assert_eq!(ranges(&configurator, y), [(0, 9)]);
        assert_eq!(ranges(&configurator, free), [(0, BILLION)]);
        assert_eq!(configurator.complete()?.unwrap().value(x), 123_456);
        assert_eq!(configurator.why_not(y, 10)?.unwrap().rules().len(), 1);
    }
    Ok(())
}

#[test]
fn counts_pass_128_bits() -> Checked {
    let mut model = Model::new();
    let x = model.ints(3, i64::MIN..=i64::MAX);
    let mut configurator = Configurator::new(&model)?;
    assert_eq!(
        configurator.count()?.to_string(),
        "6277101735386680763835789423207666416102355444464034512896"
    );
    configurator.choose(x[0], i64::MIN)?;
    assert_eq!(configurator.count()?.to_u128(), None);
    configurator.exclude(x[1], i64::MAX)?;
    assert_eq!(configurator.count()?, u128::MAX - u128::from(u64::MAX));
    Ok(())
}

#[test]
fn linked_wide_domains_are_answered_in_ranges() -> Checked {
    let mut model = Model::new();
    let [x, y, z, total] = [(); 4].map(|()| model.int(0..=BILLION));
    let gap = model.int(0..=1);
    model.post(rule! { vars: x, y, gap; gap == 0 && y == x + 5 || gap == 1 && y == x + 9 })?;
    model.post(constraint!(y + z == total))?;
    model.post(rule! { vars: gap, z; gap == 0 => z >= 100 })?;
    let configurator = Configurator::new(&model)?;
    assert_eq!(configurator.count(), Err(ConfigureError::CountUnavailable));
    assert_eq!(ranges(&configurator, x), [(0, BILLION - 9)]);
    assert_eq!(ranges(&configurator, total), [(9, BILLION)]);
    Ok(())
}

#[test]
fn long_sums_and_broad_tables_compile() -> Checked {
    let mut model = Model::new();
    let (options, price) = (model.ints(100, 0..=1), model.int(0..=BILLION));
    let terms = options.iter().map(|&option| (250, option));
    model.post(Linear::new(terms.chain([(-1, price)]), Relation::Eq, 0))?;
    let mut configurator = Configurator::new(&model)?;
    assert_eq!(configurator.count()?, 1 << 100);
    configurator.choose(price, 750)?;
    assert_eq!(configurator.count()?, 100 * 99 * 98 / 6);

    let mut model = Model::new();
    let (x, y) = (model.ints(30, 0..=3), model.ints(30, 0..=3));
    model.post(smart_table_core::lex_greater(&x, &y))?;
    let words = 1_u128 << 60;
    assert_eq!(Configurator::new(&model)?.count()?, words * (words - 1) / 2);
    Ok(())
}

#[test]
fn a_chain_of_100_000_variables() -> Checked {
    let mut model = Model::new();
    let x = model.ints(100_000, 0..=1);
    let rising = SmartTable::forbidden(&x[..2], [[1, 0]]);
    for pair in x.windows(2) {
        model.post(rising.with_scope(pair))?;
    }
    let budget = Budget::default().compile_time(Duration::MAX);
    let mut configurator = Configurator::with_budget(&model, budget)?;
    assert_eq!(configurator.count()?, 100_001);
    configurator.choose(x[70_000], 1)?;
    assert_eq!(configurator.count()?, 70_001);
    assert_eq!(
        configurator.why_not(x[70_003], 0)?.unwrap().rules().len(),
        3
    );
    assert_eq!(ranges(&searching(&model), x[5]), [(0, 1)]);
    Ok(())
}

#[test]
fn a_deep_diagram_of_100_000_variables() -> Checked {
    let mut model = Model::new();
    let x = model.ints(100_000, 0..3);
    for pair in x.windows(2) {
        model.post(all_different(pair))?;
    }
    let budget = Budget::default()
        .memory(1 << 30)
        .compile_time(Duration::MAX);
    let mut configurator = Configurator::with_budget(&model, budget)?;
    configurator.decide((0..99_990).map(|at| Decision::is(x[at], at as i64 % 2)))?;
    assert_eq!(configurator.count()?, 1 << 10);
    assert_eq!(configurator.complete()?.unwrap().value(x[99_989]), 1);
    Ok(())
}

#[test]
fn a_tangled_model_falls_back_on_search() -> Checked {
    let mut model = Model::new();
    let x = model.ints(40, 0..40);
    model.post(all_different(&x).named("apart"))?;
    let budget = Budget::default();
    for budget in [budget.memory(1 << 20), budget.compile_time(Duration::ZERO)] {
        let mut configurator = Configurator::with_budget(&model, budget)?;
        assert_eq!(configurator.count(), Err(ConfigureError::CountUnavailable));
        configurator.choose(x[0], 7)?;
        assert_eq!(ranges(&configurator, x[1]), [(0, 6), (8, 39)]);
        assert_eq!(configurator.why_not(x[1], 7)?.unwrap().rules(), ["apart"]);
    }
    let mut hurried =
        Configurator::with_budget(&model, budget.memory(0).search_time(Duration::ZERO))?;
    assert_eq!(hurried.choose(x[0], 7), Err(ConfigureError::OutOfTime));
    assert_eq!(hurried.decisions(), []);
    Ok(())
}
