//! The functions of `decision_table!`, and their tables as constraints.

use std::collections::BTreeSet;

use smart_table_core::decide::{Date, Decimal};
use smart_table_core::prelude::*;

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Home,
    Europe,
    World,
}

#[derive(Choice, Clone, Copy, Debug, PartialEq)]
pub enum Carrier {
    Post,
    Courier,
}

/// It derives nothing, which only `constraint` would need.
enum Door {
    Open,
    Shut,
}

const ZONES: [Zone; 3] = [Zone::Home, Zone::Europe, Zone::World];

decision_table! {
    /// What a parcel costs to send.
    pub fn shipping(zone: Zone, grams: u32, express: bool) -> (u32, Carrier) {
        | zone    | grams    | express | out cents | out carrier |
        |---------|----------|---------|-----------|-------------|
        | Home    | <= 2_000 | false   | 450       | Post        |
        | Home    | > 2_000  | false   | 900       | Post        |
        | != Home | *        | false   | 2_400     | Post        |
        | *       | *        | true    | 3_900     | Courier     |
    }

    fn discount(zone: Zone, age: u8, member: bool) -> (u32, Carrier) = "rules/discount.csv";

    fn band(order_total: Decimal) -> &str = "rules/bands.dmn";

    fn beeps(door: Door, hour: u8) -> bool {
        | door | hour: 0..24 | out beeps |
        | Open | in 6..22    | false     |
        | Open | not in 6..22 | true     |
        | Shut | *           | false     |
    }

    fn order(a: u128, b: i128) -> i8 {
        | a        | b | out sign |
        | < b      | * | -1       |
        | in b..=b + 1 | * | 0    |
        | > b + 1  | * | 1        |
    }

    #[partial]
    fn route(from: Zone, to: Zone, code: &str, other: &str) -> &str {
        | from | to      | code    | other | out kind |
        | *    | == from | *       | *     | "local"  |
        | Home | != from | "X"     | *     | "export" |
        | != Home | != from | == other | * | "paired" |
    }

    #[hit(priority)]
    fn verdict(score: i8, limit: i8) -> Carrier {
        | score       | limit | out carrier: Courier, Post default Post |
        | > 0         | *     | Post                                    |
        | >= limit + 2 | *    | Courier                                 |
    }

    #[hit(sum)]
    fn fees(items: i8, gift: bool) -> i32 {
        | items | gift | out fee |
        | *     | *    | 100     |
        | > 2   | *    | -30     |
        | *     | true | 5       |
    }

    #[hit(max)]
    #[partial]
    fn bonus(items: i8, gift: bool) -> i32 {
        | items | gift | out bonus |
        | > 0   | *    | -1        |
        | > 2   | true | 7         |
    }

    #[hit(count)]
    #[partial]
    fn alarms(heat: i16) -> usize {
        | heat | out alarm |
        | > 50 | 1         |
        | > 90 | 1         |
    }

    #[hit(output_order)]
    #[partial]
    fn labels(day: Date) -> &str {
        | day             | out label: "late", "new" |
        | >= "2026-01-01" | "new"                    |
        | >= "2026-12-01" | "late"                   |
    }

    fn postage(grams: u64) -> u64 {
        | grams           | out cents   |
        | <= 100          | 80          |
        | in 101..=u64::MAX | grams / 2 |
    }
}

#[test]
fn a_table_is_a_function() {
    assert_eq!(shipping(Zone::Home, 2_500, false), (900, Carrier::Post));
    assert_eq!(
        shipping(Zone::World, u32::MAX, true),
        (3_900, Carrier::Courier)
    );
    assert_eq!(shipping::row(Zone::Europe, 0, false), 3);
    assert_eq!(
        [
            beeps(Door::Open, 22),
            beeps(Door::Shut, 22),
            beeps(Door::Open, 24)
        ],
        [Some(true), Some(false), None]
    );
    assert_eq!([postage(100), postage(u64::MAX)], [80, u64::MAX / 2]);
    let totals = ["99.99", "99.991"].map(|total| total.parse().unwrap());
    assert_eq!(
        (totals.map(band), totals.map(band::row)),
        (["plain", "large"], [None, Some(1)])
    );
}

#[test]
fn links_are_exact_for_every_value() {
    let top = i128::MAX as u128;
    assert_eq!(
        [top - 1, top, top + 1, top + 2, u128::MAX].map(|a| order(a, i128::MAX)),
        [-1, 0, 0, 1, 1]
    );
    assert_eq!(order(u128::MAX, i128::MIN), 1);
    assert_eq!(route(Zone::World, Zone::World, "", "?"), Some("local"));
    assert_eq!(route(Zone::Europe, Zone::World, "a", "a"), Some("paired"));
    assert_eq!(route(Zone::Europe, Zone::World, "a", "b"), None);
    assert_eq!(
        [
            route(Zone::Home, Zone::World, "X", ""),
            route(Zone::Home, Zone::World, "x", "")
        ],
        [Some("export"), None]
    );
}

#[test]
fn policies_collect_and_add_up() {
    assert_eq!([fees(0, false), fees(3, true)], [100, 75]);
    assert_eq!(Vec::from_iter(fees::row(3, false)), [1, 2]);
    assert_eq!(
        [bonus(0, true), bonus(1, true), bonus(3, true)],
        [None, Some(-1), Some(7)]
    );
    assert_eq!([alarms(0), alarms(99)], [Some(0), Some(2)]);
    assert_eq!(
        Vec::from_iter(labels(Date::new(2026, 12, 24).unwrap())),
        ["late", "new"]
    );
    assert_eq!(labels(Date::new(2025, 12, 24).unwrap()).count(), 0);
}

#[test]
fn a_sheet_gives_the_same_answers_at_run_time() {
    let table =
        DecisionTable::open(concat!(env!("CARGO_MANIFEST_DIR"), "/rules/discount.csv")).unwrap();
    for (zone, age, member) in ZONES
        .into_iter()
        .flat_map(|zone| (0..512).map(move |code| (zone, code as u8, code > 255)))
    {
        let answer = table
            .decide(&[age.into(), member.into(), format!("{zone:?}").into()])
            .unwrap();
        assert_eq!(answer.row(), Some(discount::row(zone, age, member)));
        assert_eq!(
            answer.get("percent"),
            Some(&discount(zone, age, member).0.into())
        );
    }
    assert_eq!(discount(Zone::World, 70, true), (20, Carrier::Courier));
}

/// The model's solutions are exactly the cases of the first variables, each with its outputs.
fn assert_same(
    model: &Model,
    vars: &[Var],
    inputs: usize,
    function: impl Fn(&[i64]) -> Option<Vec<i64>>,
) {
    let cases = vars[..inputs].iter().fold(vec![Vec::new()], |cases, &var| {
        let values = model.declared_values(var).unwrap();
        cases
            .iter()
            .flat_map(|case| {
                values
                    .values()
                    .map(move |value| [case, &[value][..]].concat())
            })
            .collect()
    });
    let expected = BTreeSet::from_iter(
        cases
            .iter()
            .filter_map(|case| Some([case.clone(), function(case)?].concat())),
    );
    let mut found = Vec::from_iter(model.solutions().map(|solution| solution.values(vars)));
    found.sort();
    assert_eq!(found, Vec::from_iter(expected));
}

#[test]
fn a_constraint_is_its_function() {
    let mut base = Model::new();
    let (zone, other, carrier, flag) = (
        base.choice::<Zone>(),
        base.choice::<Zone>(),
        base.choice::<Carrier>(),
        base.bool(),
    );
    let number = base.int([-1, 0, 1, 3, 17, 18, 65, 127, 2_000, 2_001]);
    let (limit, cents) = (base.int(-2..=2), base.int(-1..=4_000));
    let with = |post: &dyn Fn(&mut Model), used: &[Var]| {
        let mut model = base.clone();
        post(&mut model);
        for var in [
            zone.as_int(),
            other.as_int(),
            carrier.as_int(),
            flag.as_int(),
            number,
            limit,
            cents,
        ]
        .into_iter()
        .filter(|var| !used.contains(var))
        {
            model.post(constraint!(var == 0)).unwrap();
        }
        model
    };
    let vars = [
        zone.as_int(),
        number,
        flag.as_int(),
        cents,
        carrier.as_int(),
    ];
    let pair = |(cents, carrier): (u32, Carrier)| vec![cents.into(), carrier as i64];
    let model = with(
        &|model| {
            model
                .post(shipping::constraint(zone, number, flag, cents, carrier))
                .unwrap()
        },
        &vars,
    );
    assert_same(&model, &vars, 3, |v| {
        Some(pair(shipping(
            ZONES[v[0] as usize],
            v[1].try_into().ok()?,
            v[2] == 1,
        )))
    });
    let model = with(
        &|model| {
            model
                .post(discount::constraint(zone, number, flag, cents, carrier))
                .unwrap()
        },
        &vars,
    );
    assert_same(&model, &vars, 3, |v| {
        Some(pair(discount(
            ZONES[v[0] as usize],
            v[1].try_into().ok()?,
            v[2] == 1,
        )))
    });

    let vars = [number, limit, carrier.as_int()];
    let model = with(
        &|model| {
            model
                .post(verdict::constraint(number, limit, carrier))
                .unwrap()
        },
        &vars,
    );
    assert_same(&model, &vars, 2, |v| {
        Some(vec![verdict(v[0].try_into().ok()?, v[1] as i8) as i64])
    });

    let vars = [number, flag.as_int(), cents];
    let model = with(
        &|model| model.post(fees::constraint(number, flag, cents)).unwrap(),
        &vars,
    );
    assert_same(&model, &vars, 2, |v| {
        Some(vec![fees(v[0].try_into().ok()?, v[1] == 1).into()])
    });
    let model = with(
        &|model| model.post(bonus::constraint(number, flag, cents)).unwrap(),
        &vars,
    );
    assert_same(&model, &vars, 2, |v| {
        Some(vec![bonus(v[0].try_into().ok()?, v[1] == 1)?.into()])
    });

    let vars = [zone.as_int(), other.as_int(), limit, number, cents];
    let model = with(
        &|model| {
            model
                .post(route::constraint(zone, other, limit, number, cents))
                .unwrap()
        },
        &vars,
    );
    let text = |position: i64| ["X", "a", "b"].get(position as usize).copied();
    assert_same(&model, &vars, 4, |v| {
        let kind = route(
            ZONES[v[0] as usize],
            ZONES[v[1] as usize],
            text(v[2])?,
            text(v[3])?,
        )?;
        Some(vec![
            ["local", "export", "paired"]
                .iter()
                .position(|own| *own == kind)? as i64,
        ])
    });
}
