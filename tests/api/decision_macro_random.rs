//! Seeded tables over every kind of type, which `build.rs` writes. The function, its `constraint`
//! and the same table read at run time all agree with a plain evaluation, row by row.

use std::collections::BTreeSet;

use smart_table_core::decide::{Date, Decimal};
use smart_table_core::prelude::*;
use smart_table_core::{DecisionTable, Error};

/// Its discriminants are in neither the order of declaration nor the reverse.
#[derive(Choice, Clone, Copy, Debug, PartialEq)]
enum Tier {
    Gold = 2,
    Silver = 3,
    Bronze = 1,
}

type Case = [&'static str; 3];
type Post = fn(&mut Model, Case, Var) -> Result<(), Error>;

struct Sample {
    policy: &'static str,
    sheet: &'static str,
    values: [&'static [&'static str]; 3],
    /// Whether each row matches the values at these positions, and what it gives.
    plain: fn([usize; 3]) -> Vec<(bool, i64)>,
    function: fn(Case) -> Vec<i64>,
    constraint: Option<Post>,
}

trait Argument: Sized {
    type Var;

    fn read(text: &'static str) -> Self;
    /// A variable with this one value.
    fn var(model: &mut Model, text: &'static str) -> Self::Var;
}

fn read<T: Argument>(text: &'static str) -> T {
    T::read(text)
}

macro_rules! arguments {
    ($($($type:ty),* => $var:ty, |$model:ident, $text:ident| $read:expr, $fixed:expr;)*) => {$($(
        impl Argument for $type {
            type Var = $var;

            fn read($text: &'static str) -> Self {
                $read
            }

            fn var($model: &mut Model, $text: &'static str) -> $var {
                $fixed
            }
        }
    )*)*};
}

arguments! {
    u8, i8, i64, u64, i128, u128, Decimal => Var, |model, text| text.parse().unwrap(), model.int([read::<i64>(text)]);
    Date => Var, |model, text| text.parse().unwrap(), model.int([read::<Date>(text).days()]);
    &'static str => Var, |model, text| text, model.int(Vec::from_iter(["small", "medium", "large"].iter().position(|&own| own == text)));
    bool => Var<bool>, |model, text| text == "true", fixed(model.bool(), model, text);
    Tier => Var<Tier>, |model, text| Tier::from_index(Tier::NAMES.iter().position(|&own| own == text).unwrap()).unwrap(), fixed(model.choice(), model, text);
}

fn fixed<T: smart_table_core::Value + Argument>(
    var: Var<T>,
    model: &mut Model,
    text: &'static str,
) -> Var<T> {
    let value: T = read(text);
    model.post(constraint!(var == value)).unwrap();
    var
}

#[allow(clippy::all, unused_variables, reason = "the code is generated")]
mod generated {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/decision_tables.rs"));
}

impl Sample {
    fn expected(&self, at: [usize; 3]) -> Vec<i64> {
        let rows = (self.plain)(at).into_iter();
        let given = rows.filter_map(|(matches, given)| matches.then_some(given));
        match self.policy {
            "first" => given.take(1).collect(),
            "sum" => Vec::from_iter(given.reduce(|sum, next| sum + next)),
            "min" => Vec::from_iter(given.min()),
            "max" => Vec::from_iter(given.max()),
            "count" => vec![given.count() as i64],
            _ => given.collect(),
        }
    }
}

fn has_at_most(digits: usize, text: &str) -> bool {
    text.trim_start_matches('-').len() <= digits
}

#[test]
fn the_function_its_constraint_and_the_sheet_agree() {
    let (mut by_sheet, mut by_constraint) = (0, 0);
    for sample in generated::SAMPLES {
        let table = DecisionTable::from_bytes("sample.csv", sample.sheet);
        let table = table.unwrap_or_else(|error| panic!("{error} in\n{}", sample.sheet));
        let [a, b, c] = sample.values.map(|values| 0..values.len());
        for at in a
            .flat_map(|a| b.clone().map(move |b| (a, b)))
            .flat_map(|(a, b)| c.clone().map(move |c| [a, b, c]))
        {
            let case: Case = std::array::from_fn(|column| sample.values[column][at[column]]);
            let (expected, context) = (
                sample.expected(at),
                format!("{case:?} in\n{}", sample.sheet),
            );
            assert_eq!(
                (sample.function)(case),
                expected,
                "the function on {context}"
            );

            if case.iter().all(|text| has_at_most(20, text)) {
                let inputs = table.inputs().iter().zip(case);
                let data =
                    Vec::from_iter(inputs.map(|(column, text)| column.parse_value(text).unwrap()));
                let answer = table.decide(&data).unwrap();
                let given = answer.results().map(|outputs| {
                    outputs[0]
                        .as_ref()
                        .unwrap()
                        .to_string()
                        .parse::<i64>()
                        .unwrap()
                });
                assert_eq!(Vec::from_iter(given), expected, "the sheet on {context}");
                by_sheet += 1;
            }

            let fits = |text: &&str| has_at_most(18, text) || text.parse::<i64>().is_ok();
            if let Some(post) = sample.constraint.filter(|_| case.iter().all(fits)) {
                let mut model = Model::new();
                let given = model.int(-50..=50);
                post(&mut model, case, given).unwrap();
                let given =
                    BTreeSet::from_iter(model.solutions().map(|solution| solution.value(given)));
                assert_eq!(
                    given,
                    BTreeSet::from_iter(expected),
                    "the constraint on {context}"
                );
                by_constraint += 1;
            }
        }
    }
    assert!(
        by_sheet > 1000 && by_constraint > 1000,
        "{by_sheet} and {by_constraint} cases"
    );
}
