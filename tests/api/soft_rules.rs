//! Soft rules, penalties, priorities and scores, case by case.

use std::cell::Cell;

use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup, Strategy};

/// A constraint that is whatever its function posts.
struct Composite<F>(F);

impl<F: FnOnce(&mut Model) -> Result<(), Error>> Constraint for Composite<F> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        self.0(model)
    }
}

fn best(model: &Model) -> Solution {
    let outcome = model.search().best();
    assert_eq!(outcome.status(), Status::Optimal);
    outcome.into_solution().unwrap()
}

#[test]
fn each_item_of_a_list_counts_by_itself_and_keeps_its_name() {
    let mut model = Model::new();
    let x = model.ints(3, 0..=5);
    model.post(constraint!(sum(&x) >= 14 && x[1] == 4)).unwrap();
    let wishes = [0, 1, 2].map(|at| constraint!(x[at] <= 4).named(["Ann", "Bob", "Cy"][at]));
    model
        .post(wishes.soft(3).priority(1).named("wishes"))
        .unwrap();
    model.post(penalty(expr!(x[0] - 9)).named("bonus")).unwrap();
    let score = model.score(&best(&model));
    assert_eq!(
        ["wishes", "Ann", "Bob", "bonus"].map(|name| score.of(name)),
        [6, 3, 0, -4]
    );
    assert!(
        score
            .broken()
            .iter()
            .map(|rule| (rule.name(), rule.item()))
            .eq([("Ann", 0), ("Cy", 2)])
    );
    let text = "priority 1 costs 6\n  Ann: 3 (1 broken)\n  Cy: 3 (1 broken)\npriority 0 costs -4\n  bonus: -4";
    assert_eq!(score.to_string(), text);
    assert_eq!(model.search().best().bound(), Some(6));
    assert!(
        model
            .describe()
            .contains("costs 3 at priority 1 unless v0 <= 4")
    );
}

#[test]
fn a_list_within_a_constraint_is_one_item() {
    let mut model = Model::new();
    let x = model.ints(3, [1]);
    let all_zero =
        |model: &mut Model| model.post(Vec::from_iter(x.iter().map(|&x| constraint!(x == 0))));
    model
        .post(Composite(all_zero).named("zeros").soft(5))
        .unwrap();
    assert_eq!(model.score(&best(&model)).of("zeros"), 5);
}

#[test]
fn a_constraint_may_post_soft_rules_of_its_own() {
    let mut model = Model::new();
    let hours = model.int(0..=12);
    let contract = |model: &mut Model| {
        model.post(constraint!(hours >= 9))?;
        model.post(constraint!(hours <= 8).soft(2))?;
        model.post(penalty(hours).named("wages").priority(0))
    };
    model
        .post(Composite(contract).named("contract").priority(3))
        .unwrap();
    let score = model.score(&best(&model));
    assert_eq!(
        [
            score.at(3),
            score.at(0),
            score.of("contract"),
            score.of("wages")
        ],
        [2, 9, 11, 9]
    );
}

#[test]
fn a_distance_says_how_far_a_rule_is_from_holding() {
    let mut model = Model::new();
    let x = [1, 1, 1, 7].map(|value| model.int(0..=9 + value));
    let hints = x.iter().zip([1, 1, 1, 7]);
    let plan = hints
        .fold(model.search(), |search, (&x, value)| search.hint(x, value))
        .first();
    let never_twice = [
        ('a', 0, 'a'),
        ('a', 7, 'a'),
        ('a', 1, 'b'),
        ('b', 0, 'a'),
        ('b', 7, 'a'),
    ];
    model
        .post(regular(&x, never_twice, 'a', ['a', 'b']).soft(1))
        .unwrap();
    model.post(all_different(x).soft(1)).unwrap();
    model.post(constraint!(sum(x) <= 6).soft(1)).unwrap();
    model
        .post(constraint!(x[3] <= 2 || x[0] * x[1] >= 4).soft(1))
        .unwrap();
    model
        .post(SmartTable::allowed(x, [[0, 0, 0, 0], [1, 0, 0, 7]]).soft(1))
        .unwrap();
    model
        .post(cumulative(&x.map(|x| Task::new(x, 2)), &[3, 3, 3, 3], 4))
        .unwrap();
    let score = model.score(plan.solution().unwrap());
    assert!(
        score
            .broken()
            .iter()
            .map(|rule| rule.distance())
            .eq([1, 2, 4, 3, 2, 5]),
        "{score:?}"
    );
    assert!(score.to_string().starts_with("rules that must hold\n"));
}

#[test]
fn a_soft_rule_keeps_its_variables_to_itself() {
    let (mut model, kept) = (Model::new(), Cell::new(None));
    let x = model.int(0..=3);
    let halved = |model: &mut Model| {
        let half = model.int(0..=1000);
        kept.set(Some(half));
        model.post(constraint!(x == 2 * half))
    };
    model.post(Composite(halved).soft(1)).unwrap();
    model
        .post(
            Composite(|model: &mut Model| {
                model.int(0..0);
                Ok(())
            })
            .soft(4),
        )
        .unwrap();
    let costs = model
        .solutions()
        .map(|solution| model.score(&solution).at(0));
    assert!(costs.eq([4, 5, 4, 5]));
    assert_eq!(model.score(&best(&model)).at(0), 4);
    let half = kept.get().unwrap();
    assert!(matches!(
        model.post(constraint!(half == 1)),
        Err(Error::ForeignVariable { .. })
    ));
}

/// The first variable divides the second.
#[derive(Clone)]
struct Divides(Var, Var);

impl Propagator for Divides {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.watch(self.0, Event::Fixed)?;
        setup.watch(self.1, Event::Fixed)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        match context
            .domain(self.0)
            .value()
            .filter(|_| context.may_have_changed(0))
        {
            Some(x) => context.retain(self.1, |y| y % x == 0),
            None => Ok(()),
        }
    }
}

#[test]
fn a_users_propagator_may_be_soft() {
    for (weight, expected) in [(1, (7, 8)), (9, (10, 10))] {
        let mut model = Model::new();
        let (x, y) = (model.int(4..=5), model.int([7, 10, 11]));
        model.post(Divides(x, y).soft(weight)).unwrap();
        model.post(penalty(y)).unwrap();
        for strategy in [Strategy::Portfolio, Strategy::Tree, Strategy::Learning] {
            let plan = model
                .search()
                .strategy(strategy)
                .best()
                .into_solution()
                .unwrap();
            assert_eq!((plan.value(y), model.score(&plan).at(0)), expected);
        }
        assert_eq!(
            model
                .solutions()
                .filter(|plan| model.score(plan).broken().is_empty())
                .count(),
            1
        );
    }
}

#[test]
fn mistakes_are_refused_and_leave_the_model_as_it_was() {
    let mut model = Model::new();
    let x = model.int(0..=3);
    let rule = || constraint!(x == 1);
    let nested = Composite(|model: &mut Model| model.post(rule().soft(1)));
    model.post(rule().soft(i64::MAX - 1)).unwrap();
    for (result, reason) in [
        (model.post(rule().soft(-1)), "negative weight"),
        (
            model.post([rule().soft(1)].soft(1)),
            "part of another soft rule",
        ),
        (model.post(nested.soft(1)), "part of another soft rule"),
        (model.post(penalty(0).soft(1)), "cannot be soft"),
        (model.post(rule().priority(1)), "has no cost"),
        (
            model.post(rule().soft(0).priority(u64::MAX)),
            "does not fit",
        ),
        (model.post([rule(), rule()].soft(1)), "64 bits"),
        (model.post(penalty(x)), "64 bits"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
    model.post(constraint!(x == 2).soft(1)).unwrap();
    assert_eq!(model.score(&best(&model)).at(0), 1);
}

#[test]
fn a_solution_that_lacks_a_variable_has_no_score() {
    let mut model = Model::new();
    let plan = model.solve().unwrap();
    let x = model.int(0..=3);
    model.name(x, "shift");
    model
        .post(constraint!(x == 1).named("wish").soft(1))
        .unwrap();
    let message = model.try_score(&plan).unwrap_err().to_string();
    assert!(
        message.contains("no value for shift, which the rule wish needs"),
        "{message}"
    );
}

#[test]
fn the_best_search_keeps_its_limits_and_its_start() {
    let mut model = Model::new();
    let x = model.ints(30, 0..30);
    assert_eq!(model.search().best().bound(), Some(0));
    model.post(all_different(&x).soft(7)).unwrap();
    let stopped = model.search().node_limit(3).best();
    assert_eq!(
        (stopped.status(), stopped.stats().nodes),
        (Status::Stopped, 3)
    );
    let timed_out = model.search().time_limit(std::time::Duration::ZERO).best();
    assert_eq!(timed_out.status(), Status::Stopped);
    let hints = x.iter().zip((0..30).rev());
    let plan = hints
        .fold(model.search(), |search, (&x, value)| search.hint(x, value))
        .first();
    let again = model.search().start_from(plan.solution().unwrap()).best();
    assert_eq!(again.solution(), plan.solution());
}
