//! Random catalogues, written as CSV and opened as a shop would, against brute force.

mod shop;
use std::collections::BTreeSet;

use fastrand::Rng;
use shop::{
    NAMES, PARTS, PRICE, Product, RELATIONS, Shop, WATTS, is_text, some_value, spell, universe,
};
use smart_table_core::catalogue::{Finding, FindingKind, Variable};
use smart_table_core::prelude::*;

/// A column, how it compares, and with what.
type Choice = (usize, Relation, i64);

fn each_shop(seeds: u64, mut test: impl FnMut(&mut Rng, &Shop, &Catalogue)) {
    let (mut opened, seeds) = (
        0,
        seeds * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap()),
    );
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let shop = Shop::random(rng);
        let files = Vec::from_iter(shop.0.iter().map(|sheet| (&sheet.name, sheet.csv())));
        println!("seed {seed}: {files:#?}");
        match crate::shops::open(&files) {
            Ok(catalogue) => {
                assert!(!shop.is_ambiguous());
                test(rng, &shop, &catalogue);
                opened += 1;
            }
            Err(error) => assert!(
                shop.is_ambiguous() && error.cause().contains("both rows hold"),
                "{error}"
            ),
        }
    }
    assert!(2 * opened > seeds);
}

/// A value of the catalogue as the shop keeps it, read back from its text.
fn hundredths(variable: &Variable, value: i64) -> i64 {
    let text = variable.spell(value);
    let number = text.rsplit(' ').next().unwrap().trim_end_matches('x');
    (number.parse::<f64>().unwrap() * 100.0).round() as i64
}

fn keeping(products: &[Product], choices: &[Choice]) -> Vec<Product> {
    let keeps = |product: &Product| {
        (choices.iter()).all(|&(at, relation, value)| relation.holds(product[at], value))
    };
    products.iter().copied().filter(keeps).collect()
}

fn compare(catalogue: &Catalogue, configurator: &Configurator, left: &[Product]) {
    assert_eq!(configurator.count().unwrap(), left.len() as u128);
    let (variables, valid) = (
        NAMES.map(|name| catalogue.variable(name).unwrap()),
        configurator.valid_values().unwrap(),
    );
    for (column, variable) in variables.into_iter().enumerate() {
        let expected = BTreeSet::from_iter(left.iter().map(|product| product[column]));
        assert_eq!(variable.is_total(), column >= PRICE);
        if !variable.is_total() {
            let values = valid
                .values(variable.var())
                .map(|value| hundredths(variable, value));
            assert_eq!(BTreeSet::from_iter(values), expected, "{}", variable.name());
            continue;
        }
        let range = configurator.range(variable.var()).unwrap();
        let ends =
            range.map(|range| [*range.start(), *range.end()].map(|end| hundredths(variable, end)));
        assert_eq!(
            ends,
            expected
                .first()
                .map(|&least| [least, *expected.last().unwrap()])
        );
        let best = configurator.cheapest(variable.var()).unwrap();
        let best = best.map(|best| variables.map(|own| hundredths(own, best.value(own.var()))));
        assert_eq!(best.map(|best| best[column]), expected.first().copied());
        assert!(best.is_none_or(|best| left.contains(&best)));
    }
}

fn compare_repairs(
    catalogue: &Catalogue,
    configurator: &Configurator,
    products: &[Product],
    made: &[(Decision, Choice)],
) {
    let choices = |decisions: &[Decision]| {
        Vec::from_iter(
            made.iter()
                .filter(|own| decisions.contains(&own.0))
                .map(|own| own.1),
        )
    };
    for (part, name) in NAMES.iter().enumerate().take(PARTS) {
        for &value in universe(part) {
            let wanted = catalogue
                .decision(&format!("{name}={}", spell(part, value)))
                .unwrap();
            let with_it = keeping(products, &[(part, Relation::Eq, value)]);
            let broken = |product: &Product| {
                made.iter()
                    .filter(|own| keeping(&[*product], &[own.1]).is_empty())
                    .count()
            };
            let repair = configurator.repair(wanted.var(), wanted.value()).unwrap();
            assert_eq!(
                repair.as_ref().map(Vec::len),
                with_it.iter().map(broken).min()
            );
            if let Some(repair) = repair {
                let kept = made
                    .iter()
                    .filter(|own| !repair.contains(&own.0))
                    .map(|own| own.1);
                assert!(!keeping(&with_it, &Vec::from_iter(kept)).is_empty());
            }
            if let Some(why) = configurator.why_not(wanted.var(), wanted.value()).unwrap() {
                assert!(keeping(&with_it, &choices(why.decisions())).is_empty());
                assert_eq!(
                    catalogue.reason(&why, Some(wanted)).obstacles().len(),
                    why.rules().len()
                );
            }
        }
    }
}

#[test]
fn values_counts_ranges_cheapest_products_and_repairs_agree_with_brute_force() {
    each_shop(120, |rng, shop, catalogue| {
        let (products, mut made) = (shop.products(), Vec::<(Decision, Choice)>::new());
        let mut configurator = Configurator::new(catalogue.model()).unwrap();
        compare(catalogue, &configurator, &products);
        for _ in 0..5 {
            let column = rng.choice([0, 1, 2, 4, 7, PRICE, PRICE, WATTS]).unwrap();
            let relation = RELATIONS[if is_text(column) {
                rng.usize(0..2)
            } else {
                rng.usize(2..6)
            }];
            let choice = (column, relation, some_value(rng, column));
            let sign = relation.to_string().replace("==", "=");
            let decision = catalogue
                .decision(&format!(
                    "{}{sign}{}",
                    NAMES[column],
                    spell(column, choice.2)
                ))
                .unwrap();
            let left = keeping(
                &products,
                &Vec::from_iter(made.iter().map(|own| own.1).chain([choice])),
            );
            assert_eq!(
                configurator.decide([decision]).is_ok(),
                !left.is_empty(),
                "{choice:?}"
            );
            if !left.is_empty() && made.iter().all(|own| own.0 != decision) {
                made.push((decision, choice));
                compare(catalogue, &configurator, &left);
            }
        }
        compare_repairs(catalogue, &configurator, &products, &made);

        let mut restored = Configurator::new(catalogue.model()).unwrap();
        let saved = catalogue.save(configurator.decisions()).unwrap();
        assert!(catalogue.restore(&saved, &mut restored).unwrap().is_empty());
        assert_eq!(restored.decisions(), configurator.decisions());
    });
}

/// The shop with the sheets and the rows of some findings deleted.
fn without(shop: &Shop, findings: &[&Finding]) -> Shop {
    let mut less = shop.clone();
    for finding in findings.iter().rev() {
        let at = (less.0.iter())
            .position(|own| Some(&own.name) == finding.sheet.as_ref())
            .unwrap();
        match finding.row.map(|row| row - less.0[at].first_row()) {
            Some(row) => drop(less.0[at].rows.remove(row)),
            None => drop(less.0.remove(at)),
        }
    }
    less
}

#[test]
fn a_sheet_that_only_rules_out_an_idle_row_is_reported_once_that_is_deleted() {
    let idle = |cpu_rule: &str| {
        let files = [
            ("cpu.csv", "cpu,sum price\nA,1\nB,2\n"),
            ("fan.csv", "fan,sum price\nX,1\nY,2\n"),
            ("rule1.csv", cpu_rule),
            ("rule2.csv", "cpu,fan\nA,X\nB,*\n"),
        ];
        let findings = crate::shops::open(&files).unwrap().check().all;
        let idle = findings
            .into_iter()
            .filter(|own| own.kind == FindingKind::NoEffect);
        Vec::from_iter(idle.map(|own| (own.sheet.unwrap(), own.row)))
    };
    let first = idle("cpu,fan\nA,X\nB,Y\nA,Y\n");
    assert_eq!(first, [("rule1.csv".into(), Some(4))]);
    assert_eq!(idle("cpu,fan\nA,X\nB,Y\n"), [("rule2.csv".into(), None)]);
}

#[test]
fn a_first_hit_that_holds_for_no_product_is_needed_if_a_later_row_would_take_its_place() {
    let idle_rows = |rule: &str| {
        let files = [
            ("cpu.csv", "cpu,sum price\nA,1\nB,2\n"),
            ("fan.csv", "fan,sum price\nX,1\nY,2\n"),
            (
                "extra.csv",
                "hit: first\ncpu,fan,sum price\nA,X,100\n*,*,1\n",
            ),
            ("rule.csv", rule),
        ];
        let findings = crate::shops::open(&files).unwrap().check().all;
        let idle = findings
            .iter()
            .filter(|own| own.kind == FindingKind::NoEffect);
        Vec::from_iter(idle.filter_map(|own| own.row))
    };
    assert_eq!(idle_rows("price\n<= 50\n"), [0; 0]);
    assert_eq!(idle_rows("cpu,fan\nA,Y\nB,*\n"), [3]);
}

#[test]
fn the_check_finds_what_is_never_sold_and_what_can_be_deleted() {
    each_shop(120, |_, shop, catalogue| {
        let (products, findings) = (shop.products(), catalogue.check());
        let of_kind = |kind| findings.all.iter().filter(move |own| own.kind == kind);
        assert!(findings.is_finished);
        assert_eq!(
            of_kind(FindingKind::NoProduct).count(),
            usize::from(products.is_empty())
        );
        if products.is_empty() {
            return;
        }
        for (part, name) in NAMES.iter().enumerate().take(PARTS) {
            let unsold = universe(part)
                .iter()
                .filter(|&&value| products.iter().all(|own| own[part] != value));
            let found =
                of_kind(FindingKind::NeverSold).filter(|own| own.variable.as_deref() == Some(name));
            let mut found = Vec::from_iter(found.map(|own| own.value.clone().unwrap()));
            found.sort();
            assert_eq!(
                found,
                Vec::from_iter(unsold.map(|&value| spell(part, value)))
            );
        }
        let idle = Vec::from_iter(of_kind(FindingKind::NoEffect));
        assert_eq!(without(shop, &idle).products(), products, "{findings:#?}");

        // Every sheet of rules that is not reported is needed beside the others as they are written.
        // It may not be once their rows are deleted too, since a row that holds for no product may
        // be all that the sheet rules out.
        let idle_sheets = Vec::from_iter(idle.iter().copied().filter(|own| own.row.is_none()));
        let needed = without(shop, &idle_sheets);
        for at in (0..needed.0.len()).filter(|&at| needed.0[at].name.starts_with("rule")) {
            let mut fewer = needed.clone();
            fewer.0.remove(at);
            assert_ne!(fewer.products(), products, "{findings:#?}");
        }
    });
}
