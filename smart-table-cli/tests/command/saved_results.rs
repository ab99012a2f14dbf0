//! Solutions, scores and clashes through `serde`, which the command's crate turns on in the core.

use smart_table_core::prelude::*;
use smart_table_core::{Clash, Score};

/// Users have files like these, so they must never be changed, and every release must read them.
const SOLUTION_1: &str = include_str!("../stored/solution-format-1.json");
const SCORE: &str = include_str!("../stored/score.json");
const CLASH: &str = include_str!("../stored/clash.json");

const FAR: i64 = -9_007_199_254_740_993;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Size {
    Small,
    Large,
}

struct Car {
    model: Model,
    seats: Vec<Var>,
    pin: Var,
    size: Var<Size>,
    double: Var,
}

fn car(pins: &[&str]) -> Car {
    let mut model = Model::new();
    let seats = model.ints(2, [FAR, 5]);
    let double = model.define(expr!(2 * seats[0])).unwrap();
    let (pin, size, towing) = (model.symbols(pins), model.choice(), model.bool());
    for &own in &seats {
        model.name(own, "seats");
    }
    model.name(pin, "pin");
    model.name(size, "size");
    model.name(towing, "towing");
    model
        .post(constraint!(
            seats[0] > seats[1] && towing && size == Size::Large
        ))
        .unwrap();
    Car {
        model,
        seats,
        pin,
        size,
        double,
    }
}

#[test]
fn a_solution_is_written_in_format_1_and_read_by_names() {
    let first = car(&["PB6", "PA9"]).model.solve().unwrap();
    assert_eq!(serde_json::to_string(&first).unwrap(), SOLUTION_1.trim());
    let saved: Solution = serde_json::from_str(SOLUTION_1).unwrap();
    assert_eq!(serde_json::to_string(&saved).unwrap(), SOLUTION_1.trim());

    let later = car(&["PA2", "PA9", "PB6"]);
    let restored = later.model.restore(&saved).unwrap();
    assert_eq!(
        restored.values(&[later.seats[0], later.seats[1], later.pin, later.double]),
        [5, FAR, 2, 10]
    );
    assert_eq!(restored.value(later.size), Size::Large);
    assert!(saved.try_value(later.pin).is_err());
    let hinted = later
        .model
        .search()
        .start_from(&saved)
        .first()
        .into_solution();
    assert_eq!(hinted, Some(restored));
}

#[test]
fn what_does_not_fit_a_model_is_refused_with_its_cause() {
    let saved: Solution = serde_json::from_str(SOLUTION_1).unwrap();
    let refusal = |model: &Model| model.restore(&saved).unwrap_err().to_string();
    assert!(refusal(&car(&["PA9"]).model).contains("has `PB6` for `pin`"));
    assert!(refusal(&Model::new()).contains("`seats`, which the model lacks"));
    let Car { mut model, pin, .. } = car(&["PB6", "PA9"]);
    model.bool();
    assert!(refusal(&model).contains("leaves v6 open"));
    model
        .post(constraint!(pin == 1).named("PB6 is taken"))
        .unwrap();
    assert!(refusal(&model).contains("PB6 is taken"));
}

#[test]
fn what_cannot_be_saved_or_read_is_refused() {
    let mut nameless = Model::new();
    nameless.bool();
    let error = serde_json::to_string(&nameless.solve().unwrap()).unwrap_err();
    assert!(error.to_string().contains("model.name"));
    for (text, cause) in [
        (r#"{"format":2,"values":7}"#, "saved in format 2"),
        (r#"{"format":1}"#, "`values` must be a list"),
        (
            r#"{"format":1,"values":[{"variable":"x","value":1.5}]}"#,
            "value 1 must have",
        ),
    ] {
        let error = serde_json::from_str::<Solution>(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_score_and_a_clash_are_read_as_they_were_written() {
    let mut model = Model::new();
    let x = model.ints(3, 0..3);
    for (&var, name) in x.iter().zip(["a", "b", "c"]) {
        model.name(var, name);
    }
    model.post(all_different(&x).named("apart")).unwrap();
    model
        .post(
            [constraint!(x[0] < 1).named("first").keyed(7)]
                .named("wishes")
                .soft(3)
                .priority(1),
        )
        .unwrap();
    model.post(penalty(expr!(x[1] + 2)).named("wages")).unwrap();
    let score = model.score(
        model
            .search()
            .assume(constraint!(x[0] == 2))
            .best()
            .solution()
            .unwrap(),
    );
    let low = Vec::from_iter(x.iter().map(|&own| constraint!(own < 2)));
    let clash = model
        .search()
        .assume(low.named("low").keyed(4))
        .why_unsatisfiable()
        .unwrap();
    assert_eq!(serde_json::to_string(&score).unwrap(), SCORE.trim());
    assert_eq!(serde_json::to_string(&clash).unwrap(), CLASH.trim());
    assert_eq!(serde_json::from_str::<Score>(SCORE).unwrap(), score);
    assert_eq!(serde_json::from_str::<Clash>(CLASH).unwrap(), clash);
    assert_eq!(score.broken()[0].key(), Some(7));
}

#[test]
fn a_catalogue_value_keeps_its_meaning_when_its_column_changes() {
    let open = |sheet: &str| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.csv"), sheet).unwrap();
        Catalogue::open(folder.path()).unwrap()
    };
    for (before, added, value) in [
        ("board,width\nA,5\n", "A,0.5\n", "5"),
        ("board,width\nA,1\n", "A,wide\nA,narrow\n", "1"),
        ("board,sum price\nA,10.5\n", "B,2.25\n", "10.5"),
    ] {
        let json = serde_json::to_string(&open(before).model().solve().unwrap()).unwrap();
        let later = open(&format!("{before}{added}"));
        let restored = later.model().restore(&serde_json::from_str(&json).unwrap());
        let again = serde_json::to_value(restored.unwrap()).unwrap();
        let number = |own: &str| own.parse::<f64>().ok();
        assert_eq!(
            again["values"][1]["value"].as_str().and_then(number),
            number(value)
        );
    }
}
