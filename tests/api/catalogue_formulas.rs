//! Catalogues with formulas, extras, defaults and units. Seeded random desks are compared with a
//! plain function that prices each product in whole cents.

use std::collections::BTreeSet;

use fastrand::Rng;
use smart_table_core::catalogue::SavedChoices;
use smart_table_core::prelude::*;

fn open(sheets: &[&str]) -> Result<Catalogue, String> {
    let names = ('a'..).map(|letter| format!("{letter}.csv"));
    Catalogue::from_bytes(names.zip(sheets)).map_err(|error| error.to_string())
}

/// A quotient, with halves away from zero.
fn rounded(number: i64, divisor: i64) -> i64 {
    (2 * number + number.signum() * divisor) / (2 * divisor)
}

const NAMES: [&str; 9] = [
    "top",
    "width",
    "extras: Lamp",
    "extras: Drawer",
    "extras: Tray",
    "parts",
    "price",
    "gross",
    "height",
];

/// A product: its values in the order of `NAMES`, and the amounts of the quote of its price.
type Desk = ([i64; 9], Vec<i64>);

/// A cell under `extras`, and whether it holds for what is ticked.
type Rule = (&'static str, fn([bool; 3]) -> bool);

const RULES: [Rule; 6] = [
    ("*", |_| true),
    ("not(Drawer)", |[_, drawer, _]| !drawer),
    ("\"Lamp, Tray\"", |[lamp, _, tray]| lamp || tray),
    ("\"not(Lamp, Tray)\"", |[lamp, _, tray]| !lamp && !tray),
    ("Lamp and Drawer", |[lamp, drawer, _]| lamp && drawer),
    ("none", |ticks| ticks == [false; 3]),
];

/// A formula, and what it gives in cents for a width and a height.
type BySize = (&'static str, fn(i64, i64) -> i64);

const BY_SIZE: [BySize; 5] = [
    ("0.0037 * width * height", |width, height| {
        rounded(37 * width * height, 100)
    }),
    (
        "4.90 + 3 * ceiling(width * height / 1000)",
        |width, height| 490 + 300 * ((width * height + 999) / 1000),
    ),
    ("(width + height) / 5", |width, height| {
        20 * (width + height)
    }),
    ("abs(width - height) * 0.75", |width, height| {
        75 * (width - height).abs()
    }),
    (
        "if width > height then 9000 / height else 12.50",
        |width, height| {
            if width > height {
                rounded(900_000, height)
            } else {
                1250
            }
        },
    ),
];

/// The sheets of a shop, and all its products. If it `is_sized`, far more heights are declared than
/// are made, so that the prices are not worked out ahead.
fn shop(rng: &mut Rng, is_sized: bool) -> (Vec<String>, Vec<Desk>) {
    let money = |cents: i64| format!("{}.{:02}", cents / 100, cents % 100);
    let [oak, glass, lamp, drawer, tray] = [(); 5].map(|()| rng.i64(100..9000));
    let (rate, percent, from, tax) = (
        rng.i64(1..999),
        rng.i64(1..45),
        rng.i64(5000..25000),
        rng.i64(101..130),
    );
    let (style, (cell, allows), limit) = (
        rng.usize(..6),
        RULES[rng.usize(..6)],
        rng.bool().then(|| rng.i64(20000..40000)),
    );
    let (parts, threshold) = ("sum parts", money(from));
    // In one style the parts are summed into the price too, and the discount is a share beside them.
    let twice = |share: String| {
        if style == 2 {
            format!("{share},{share}")
        } else {
            share
        }
    };
    let sums = if style == 2 {
        "sum parts,sum price"
    } else {
        parts
    };
    let (formula, by_size) = BY_SIZE[rng.usize(..BY_SIZE.len())];
    let (least, tall, most) = (
        rng.i64(90..150),
        rng.i64(160..240),
        if is_sized { 3_000 } else { 240 },
    );
    let heights = Vec::from_iter((least..least + if is_sized { 6 } else { 1 }).chain([tall]));
    let (cap, has_cap) = (rng.i64(10_000..30_000), rng.usize(..4) == 0);
    let mut sheets = vec![
        format!(
            "height: 90..={most},width\n{least}..={},*\n{tall},>= 120",
            heights[heights.len() - 2]
        ),
        format!(
            "top,width (mm): 100..=160 step 20,{sums}\nOak,*,{}\nGlass,<= 140,{}",
            twice(format!(
                "{} + 0.{rate:03}0 * width + ({formula})",
                money(oak)
            )),
            twice(money(glass))
        ),
        format!(
            "any of extras,{sums}\nLamp,{}\nDrawer,{}\nTray,{}",
            twice(money(lamp)),
            twice(format!("{} * width / 70", money(drawer))),
            twice(money(tray))
        ),
        format!("top,extras\nGlass,{cell}\nOak,*"),
        format!("sum gross: step 0.05\nprice * {}", money(tax)),
    ];
    sheets.push(match style {
        0 => format!(
            "hit: first\nparts,sum price\n>= {threshold},parts - {percent}% * parts\n*,= parts"
        ),
        1 => format!(
            "top,sum price\nOak,parts - {percent}% * parts\nGlass,\"max(parts, {threshold})\""
        ),
        2 => format!("sum price\n-{percent}% * parts"),
        3 => {
            format!("sum price\nif parts >= {threshold} and width > 110 then parts - 20 else parts")
        }
        4 => format!("sum price\nabs(parts - {threshold}) + floor(parts / 7)"),
        _ => format!(
            "parts,sum price\n< {threshold},(parts)\n>= {},parts * 0.9",
            money(from + 3000)
        ),
    });
    sheets.extend(limit.map(|limit| format!("gross\n<= {}", money(limit))));
    // This allows every size, by a second total that has no other shares.
    if rng.bool() {
        sheets.extend(
            [
                "sum area\nwidth * height / 1000",
                "area,top\n< 15,*\n>= 15,*",
            ]
            .map(String::from),
        );
    }
    sheets.extend(has_cap.then(|| format!("parts,top\n<= {},*\n*,Glass", money(cap))));
    let mut desks = Vec::new();
    for number in 0..64 * heights.len() as i64 {
        let (top, width, height) = (
            number / 8 % 2,
            100 + number / 16 % 4 * 20,
            heights[number as usize / 64],
        );
        let ticks = [1, 2, 4].map(|bit| number & bit != 0);
        let mut lines = vec![if top == 0 {
            oak + rate * width / 10 + by_size(width, height)
        } else {
            glass
        }];
        let extras = [lamp, rounded(drawer * width, 70), tray];
        lines.extend((0..3).filter(|&at| ticks[at]).map(|at| extras[at]));
        let parts: i64 = lines.iter().sum();
        if height == tall && width < 120 || has_cap && top == 0 && parts > cap {
            continue;
        }
        let reduced = rounded(parts * (100 - percent), 100);
        let price = match style {
            0 if parts >= from => reduced,
            1 if top == 0 => reduced,
            1 => parts.max(from),
            2 => parts + rounded(-parts * percent, 100),
            3 if parts >= from && width > 110 => parts - 2000,
            4 => (parts - from).abs() + parts / 700 * 100,
            5 if parts >= from + 3000 => rounded(parts * 9, 10),
            5 if parts >= from => continue,
            _ => parts,
        };
        let gross = 5 * rounded(price * tax, 500);
        if top == 1 && (width > 140 || !allows(ticks)) || limit.is_some_and(|limit| gross > limit) {
            continue;
        }
        lines.extend((price != parts).then_some(price - parts));
        // Where the price hardly follows the parts, the quote is free not to list them.
        lines.retain(|_| matches!(style, 0 | 2 | 5));
        let [lamp, drawer, tray] = ticks.map(i64::from);
        desks.push((
            [top, width, lamp, drawer, tray, parts, price, gross, height],
            lines,
        ));
    }
    (sheets, desks)
}

fn compare_with_brute_force(rng: &mut Rng, is_sized: bool) {
    let (sheets, desks) = shop(rng, is_sized);
    let catalogue = open(&Vec::from_iter(sheets.iter().map(|own| &**own)))
        .unwrap_or_else(|error| panic!("{sheets:#?} {error}"));
    let vars = NAMES.map(|name| catalogue.var(name).unwrap());
    let values = |product: &Solution| vars.map(|var| product.value(var));
    let all = BTreeSet::from_iter(desks.iter().map(|desk| desk.0));
    assert_eq!(
        BTreeSet::from_iter(catalogue.model().solutions().map(|own| values(&own))),
        all,
        "{sheets:#?}"
    );
    let keeping = |made: &[Decision]| {
        let keeps = |desk: &Desk, own: &Decision| {
            own.relation().holds(
                desk.0[vars.iter().position(|&var| var == own.var()).unwrap()],
                own.value(),
            )
        };
        Vec::from_iter(
            desks
                .iter()
                .filter(|desk| made.iter().all(|own| keeps(desk, own))),
        )
    };
    let mut customer = Configurator::new(catalogue.model()).unwrap();
    assert_eq!(
        customer.count().unwrap(),
        desks.len() as u128,
        "{sheets:#?}"
    );
    for _ in 0..if desks.is_empty() { 0 } else { 6 } {
        let at = rng.usize(..vars.len());
        let (var, value) = (vars[at], desks[rng.usize(..desks.len())].0[at]);
        let kinds = [
            Decision::is,
            Decision::is_not,
            Decision::at_most,
            Decision::at_least,
        ];
        let (wanted, made) = (
            kinds[rng.usize(..4)](var, value),
            customer.decisions().to_vec(),
        );
        let story = format!("{sheets:#?} {customer:?} {}", catalogue.describe(wanted));
        let fewest = (0..1_u32 << made.len()).filter(|dropped| {
            let kept = (0..made.len())
                .filter(|at| dropped >> at & 1 == 0)
                .map(|at| made[at]);
            !keeping(&Vec::from_iter(kept.chain([wanted]))).is_empty()
        });
        let repair = customer
            .repair_for(wanted)
            .unwrap()
            .map(|own| own.len() as u32);
        assert_eq!(repair, fewest.map(u32::count_ones).min(), "{story}");
        match customer.decide([wanted]) {
            Err(ConfigureError::Conflict(why)) => {
                assert!(keeping(why.decisions()).is_empty(), "{story}")
            }
            other => other.unwrap(),
        }
        let (left, valid) = (
            keeping(customer.decisions()),
            customer.valid_values().unwrap(),
        );
        assert_eq!(customer.count().unwrap(), left.len() as u128, "{story}");
        for (at, &var) in vars.iter().enumerate() {
            let own = BTreeSet::from_iter(left.iter().map(|desk| desk.0[at]));
            let range = *own.first().unwrap()..=*own.last().unwrap();
            let cheapest = customer.cheapest(var).unwrap().unwrap();
            let desk = left
                .iter()
                .find(|desk| desk.0 == values(&cheapest))
                .expect(&story);
            assert_eq!(
                (desk.0[at], customer.range(var).unwrap()),
                (*range.start(), Some(range)),
                "{story}"
            );
            assert!(
                (5..8).contains(&at) && own.len() > if at == 5 && !is_sized { 999 } else { 4 }
                    || valid.values(var).eq(own),
                "{story}"
            );
            let [price, gross] = ["price", "gross"].map(|name| {
                Vec::from_iter(
                    catalogue
                        .quote(&cheapest, catalogue.variable(name).unwrap())
                        .iter()
                        .map(|line| line.amount),
                )
            });
            assert_eq!(
                [price.iter().sum::<i64>(), gross.iter().sum()],
                desk.0[6..8],
                "{story}"
            );
            assert!(
                desk.1.is_empty() || price == desk.1,
                "{story} {price:?} {desk:?}"
            );
        }
        let saved: SavedChoices = catalogue.save(customer.decisions()).unwrap();
        let mut restored = Configurator::new(catalogue.model()).unwrap();
        assert!(
            catalogue.restore(&saved, &mut restored).unwrap().is_empty(),
            "{story}"
        );
        assert_eq!(restored.count(), customer.count(), "{story}");
    }
}

#[test]
fn random_desks_agree_with_brute_force() {
    for seed in 0..60 * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap()) {
        compare_with_brute_force(&mut Rng::with_seed(seed), seed % 2 == 1);
    }
}

const PARTS: &str = "top,sum parts\nOak,100.00\nAsh,200.00";

#[test]
fn a_rule_from_rust_may_test_a_computed_total() {
    let catalogue = open(&[PARTS, "sum price\nparts * 1.19"]).unwrap();
    let (mut model, price) = (catalogue.model().clone(), catalogue.var("price").unwrap());
    model.post(constraint!(price <= 20_000)).unwrap();
    assert_eq!(
        Configurator::new(&model).unwrap().range(price).unwrap(),
        Some(11_900..=11_900)
    );
}

#[test]
fn a_budget_between_whole_prices_is_answered_for_millions_of_sizes() {
    let sizes = "width: 1..=2000,height: 1..=2000,sum price\n*,*,9.90 + 2 * ceiling(width * height / 10000)";
    let catalogue = open(&[sizes, "any of extras,sum price\nLamp,30\nTray,500"]).unwrap();
    let [width, price, tray] =
        ["width", "price", "extras: Tray"].map(|name| catalogue.var(name).unwrap());
    let mut customer = Configurator::new(catalogue.model()).unwrap();
    assert_eq!(customer.count().unwrap(), 16_000_000);
    let choices = ["price<=301.50", "height>=1000"].map(|own| catalogue.decision(own).unwrap());
    customer.decide(choices).unwrap();
    assert_eq!(customer.range(price).unwrap(), Some(1190..=29_990));
    let valid = customer.valid_values().unwrap();
    assert!(valid.values(width).eq(1..=1450) && valid.values(tray).eq([0]));
}

#[test]
fn a_total_that_is_multiplied_is_no_line_of_a_quote() {
    let catalogue = open(&[
        "width: 2..=2,sum area\n*,width * 0.75",
        "glass,sum price\nTriple,80 * area",
    ])
    .unwrap();
    let lines = catalogue.quote(
        &catalogue.model().solve().unwrap(),
        catalogue.variable("price").unwrap(),
    );
    assert_eq!(
        Vec::from_iter(lines.iter().map(|line| line.amount)),
        [12_000]
    );
}

#[test]
fn a_reason_has_the_facts_of_its_sheets() {
    let catalogue = open(&[
        "cpu,socket,sum watts\nHawk,AM5,105\nLynx,LGA,60",
        "board,socket,length (mm)\nBirch,AM5,244\nOak,AM5,305\nFir,LGA,170",
        "case,room (mm),supply\nPebble,180,500\nTower,400,200",
        "length,room,watts,supply\n<= room - 10,*,<= supply,*",
        "any of extras,case\nFan,Tower\nLamp,*",
    ])
    .unwrap();
    let facts = |choices: [&str; 2]| {
        let mut customer = Configurator::new(catalogue.model()).unwrap();
        let Err(ConfigureError::Conflict(why)) =
            customer.decide(choices.map(|own| catalogue.decision(own).unwrap()))
        else {
            panic!("{choices:?}");
        };
        let mut facts = catalogue.reason(&why, None).facts().to_vec();
        facts.sort();
        facts
    };
    assert_eq!(
        facts(["case=Pebble", "board=Oak"]),
        [
            "length must be at most room less 10 mm",
            "with board Oak, length is 305 mm",
            "with case Pebble, room is 180 mm"
        ]
    );
    assert_eq!(
        facts(["case=Pebble", "extras=Fan"]),
        ["with Fan, case is Tower"]
    );
}

#[test]
fn a_unit_and_a_default_leave_a_column_its_name() {
    let catalogue = open(&[
        "width (mm): 100..=300 step 100 default 200",
        "lamp default None,width\nNone,*\nArc,>= 300",
        "shelf: 100..=400 step 100\n<= width",
        "any of extras default Tray\nHook\nTray",
        "fan default speed\nlow",
    ])
    .unwrap();
    let default = |name| {
        catalogue
            .variable(name)
            .map(|own| own.default_value().map(|value| own.spell(value)))
            .unwrap()
    };
    let defaults = [
        "width",
        "width (mm)",
        "lamp",
        "extras: Tray",
        "extras: Hook",
        "fan default speed",
    ]
    .map(default);
    assert_eq!(
        defaults.each_ref().map(Option::as_deref),
        [
            Some("200"),
            Some("200"),
            Some("None"),
            Some("true"),
            None,
            None
        ]
    );
    assert_eq!(catalogue.model().solutions().count(), 4 * (1 + 2 + 3 + 3));
}

#[test]
fn a_mistake_in_a_formula_or_an_extra_names_its_cell() {
    for (sheet, expected) in [
        (
            "sum price\n2 * prats",
            "cell A2: `2 * prats` names `prats`, which is no column; did you mean `parts`?",
        ),
        (
            "sum price\nparts",
            "cell A2: `parts` is the name of a column",
        ),
        (
            "sum price\nparts - 10%",
            "cell A2: `parts - 10%` does not say what its percentage is of",
        ),
        ("sum price\n2 * top", "cell A2: `2 * top`"),
        ("sum price\n= top", "cell A2: `= top` gives no number"),
        (
            "sum parts\n-10% * parts",
            "b.csv: its share depends on the total `parts`",
        ),
        (
            "legs: 0..=4,sum price\n*,12 / legs",
            "cell B2: `12 / legs` divides by zero, for `legs = 0`",
        ),
        (
            "legs: 0..=4,sum price\n*,parts / legs",
            "cell B2: `parts / legs` cannot be bounded",
        ),
        (
            "a: 1..=2000,b: 1..=2000,parts,sum price\n*,*,> 5,a * b",
            "cell D2: `a * b` takes its sheet beyond",
        ),
        (
            "a: 1..=2000,b: 0..=2000,sum price\n*,*,a / b",
            "or could divide by zero",
        ),
        (
            "top,sum price\nOak,= parts\n*,2 * parts",
            "cell B3: `price` is `2 * parts` here",
        ),
        (
            "any of extras,extras\nLamp,Lmap",
            "cell B2: `Lmap` is not among the rows",
        ),
        (
            "any of extras\n\"Lamp, big\"",
            "cell A2: each row names one extra",
        ),
        (
            "legs: 2..=4 default 5",
            "cell A1: the default `5` is not a value of `legs`",
        ),
    ] {
        let error = open(&[PARTS, sheet]).expect_err(sheet);
        assert!(error.contains(expected), "{error}");
    }
}
