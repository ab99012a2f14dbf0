//! Safe code cannot reach the solver's unchecked arrays, however it treats a model.

#![forbid(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use smart_table_core::prelude::*;
use smart_table_core::{Conflict, Context, Error, Event, Propagator, Setup};

/// A constraint that does whatever the closure does.
struct Doing<F>(F);

impl<F: FnOnce(&mut Model) -> Result<(), Error>> Constraint for Doing<F> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        self.0(model)
    }
}

fn refusal() -> Result<(), Error> {
    Err(Error::invalid_argument("a test", "it always fails"))
}

#[test]
fn a_constraint_that_replaces_the_model_and_fails_leaves_that_model_whole() {
    let mut model = Model::new();
    let x = model.int(0..=1);
    model.post(constraint!(x >= 1)).unwrap();
    let mut other = Model::new();
    other.int(0..=1);
    let w = other.ints(3, 0..=1000);
    other
        .post(smart_table! { vars: w[..]; (w[0] == w[2] + 995, w[1] == 7) })
        .unwrap();
    let replace = Doing(|model: &mut Model| {
        *model = other;
        model.post(all_different([x]))
    });
    assert!(matches!(
        model.post(replace),
        Err(Error::ForeignVariable { .. })
    ));
    model.ints(3, 0..=1);
    assert_eq!(model.solutions().count(), 2 * 6 * 8);
}

#[test]
fn a_constraint_may_go_back_to_a_clone_that_it_took() {
    for (ending, count, rules) in [(Ok(()), 3, "1 rule,"), (refusal(), 10, "0 rules,")] {
        let mut model = Model::new();
        let x = model.int(0..10);
        let retry = Doing(|model: &mut Model| {
            model.post(constraint!(x < 5))?;
            let saved = model.clone();
            model.post(constraint!(x > 7))?;
            *model = saved;
            model.post(constraint!(x > 1))?;
            ending.clone()
        });
        assert_eq!(model.post(retry), ending);
        assert_eq!(model.solutions().count(), count);
        assert!(model.describe().contains(rules));
    }
}

#[test]
fn rules_are_still_recorded_after_a_post_has_panicked_or_been_cloned() {
    let (mut model, mut escaped) = (Model::new(), Model::new());
    let x = model.int(0..10);
    let escape = Doing(|model: &mut Model| {
        escaped = model.clone();
        panic!("on purpose")
    });
    assert!(catch_unwind(AssertUnwindSafe(|| model.post(escape))).is_err());
    for mut model in [model, escaped] {
        model.post(constraint!(x < 5).named("small")).unwrap();
        let reason = Configurator::new(&model).unwrap().why_not(x, 7).unwrap();
        assert_eq!(reason.unwrap().rules(), ["small"]);
    }
}

#[test]
fn a_search_inside_a_failed_post_leaves_no_filters_behind() {
    let mut model = Model::new();
    let peek = Doing(|model: &mut Model| {
        let wide = model.ints(2, 0..=1000);
        model.post(constraint!(wide[0] == wide[1] + 999))?;
        assert_eq!(model.solutions().count(), 2);
        refusal()
    });
    assert!(model.post(peek).is_err());
    assert_eq!(model.solutions().count(), 1);
    model.ints(2, 0..=2);
    assert_eq!(model.solutions().count(), 9);
}

#[test]
fn a_constraint_can_be_posted_without_post() {
    let mut model = Model::new();
    let x = model.ints(2, 0..3);
    all_different(&x).post_to(&mut model).unwrap();
    assert_eq!(model.solutions().count(), 6);
}

type Use = fn(&mut Context<'_>, Var) -> Result<(), Conflict>;

#[derive(Clone)]
struct Stray {
    own: Var,
    foreign: Var,
    misuse: Use,
}

impl Propagator for Stray {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.watch(self.own, Event::Any)
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        (self.misuse)(context, self.foreign)
    }
}

#[test]
fn a_propagator_cannot_name_a_variable_of_another_model() {
    let misuses: [Use; 7] = [
        |context, var| context.domain(var).value().map(drop).ok_or(Conflict),
        |context, var| context.remove(var, 1),
        |context, var| context.assign(var, 1),
        |context, var| context.at_least(var, 1),
        |context, var| context.at_most(var, 1),
        |context, var| context.intersect(var, &[1].into_iter().collect()),
        |context, var| context.retain(var, |value| value == 1),
    ];
    let foreign = Model::new().ints(1000, 0..3);
    for (misuse, foreign) in misuses
        .into_iter()
        .flat_map(|misuse| [(misuse, foreign[0]), (misuse, foreign[999])])
    {
        let mut model = Model::new();
        let own = model.int(0..3);
        model
            .post(Stray {
                own,
                foreign,
                misuse,
            })
            .unwrap();
        let panic = catch_unwind(AssertUnwindSafe(|| model.solve())).unwrap_err();
        assert_eq!(
            panic.downcast_ref(),
            Some(&"a propagator names a variable of another model")
        );
    }
}

#[derive(Clone)]
struct PanicsOnOtherThreads(Var, std::thread::ThreadId);

impl Propagator for PanicsOnOtherThreads {
    fn attach(&mut self, setup: &mut Setup<'_>) -> Result<(), Error> {
        setup.watch(self.0, Event::Any)
    }

    fn propagate(&mut self, _: &mut Context<'_>) -> Result<(), Conflict> {
        match std::thread::current().id() == self.1 {
            true => Ok(()),
            false => std::panic::panic_any(7_u8),
        }
    }
}

#[test]
fn a_panic_on_another_thread_keeps_its_payload() {
    // No search settles this before a second thread has started.
    let mut model = Model::new();
    let x = model.ints(12, 1..1000);
    model
        .post(constraint!(
            sum(for &v in &x {
                v * v * v % 1009 * v
            }) % 1_000_003
                == 77
        ))
        .unwrap();
    model
        .post(constraint!(
            sum(for &v in &x {
                v * v % 997 * v
            }) % 1_000_033
                == 78
        ))
        .unwrap();
    for &var in &x {
        model
            .post(PanicsOnOtherThreads(var, std::thread::current().id()))
            .unwrap();
    }
    let search = || model.search().threads(3);
    let questions: [&dyn Fn() -> Outcome; 2] = [&|| search().count(), &|| search().first()];
    for question in questions {
        let panic = catch_unwind(AssertUnwindSafe(question)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&7_u8));
    }
}

#[test]
fn no_call_breaks_the_order_of_a_set() {
    let template = ValueSet::from_iter([0]).as_spans()[0];
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut set = ValueSet::from_iter((0..random.usize(..9)).map(|_| random.i64(0..20)));
        let (before, mut spans) = (set.clone(), vec![template; random.usize(..12)]);
        for span in &mut spans {
            (span.low, span.high) = (random.i64(0..20), random.i64(0..20));
        }
        match random.u8(..5) {
            0 => {
                spans.iter().for_each(|&span| set.push(span));
                let added = spans.iter().flat_map(|span| span.low..=span.high);
                assert_eq!(set, before.values().chain(added).collect());
            }
            1 => set.load(&spans, random.i64(0..20), random.i64(0..20)),
            2 => set.intersect(spans.into_iter()),
            3 => set.subtract(spans.into_iter()),
            _ => set = ValueSet::from_spans(spans),
        }
        assert_eq!(set, set.values().collect());
    }
}
