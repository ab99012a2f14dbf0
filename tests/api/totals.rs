//! Totals at sizes that brute force cannot list, against a table of counts for each total.

use fastrand::Rng;
use smart_table_core::prelude::*;

type Checked = Result<(), Box<dyn std::error::Error>>;

/// Independent parts, each a variable whose values are its prices, and their total.
fn shop(lists: &[Vec<i64>], most: i64) -> (Model, Vec<Var>, Var) {
    let mut model = Model::new();
    let parts: Vec<_> = lists.iter().map(|list| model.int(list.clone())).collect();
    let total = model.int(0..=most);
    model.post(constraint!(sum(&parts) == total)).unwrap();
    (model, parts, total)
}

fn price_lists(parts: usize, options: usize, mut price: impl FnMut() -> i64) -> Vec<Vec<i64>> {
    let list = |_| {
        std::collections::BTreeSet::from_iter((0..options).map(|_| price()))
            .into_iter()
            .collect()
    };
    (0..parts).map(list).collect()
}

/// For each total, the number of products that have it.
fn counts_by_total(lists: &[Vec<i64>]) -> Vec<u128> {
    lists.iter().fold(vec![1], |counts, list| {
        let mut next = vec![0; counts.len() + list[list.len() - 1] as usize];
        for (total, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            list.iter()
                .for_each(|&price| next[total + price as usize] += count);
        }
        next
    })
}

fn totals_in(counts: &[u128]) -> impl DoubleEndedIterator<Item = i64> {
    (0..counts.len())
        .filter(|&total| counts[total] > 0)
        .map(|total| total as i64)
}

#[test]
fn twelve_parts_in_cents() -> Checked {
    let mut rng = Rng::with_seed(1);
    let lists = price_lists(12, 50, || rng.i64(500..6_500));
    let ((model, parts, total), counts) = (shop(&lists, 1_000_000), counts_by_total(&lists));
    let mut own = Configurator::new(&model)?;
    assert_eq!(own.count()?, counts.iter().sum::<u128>());
    assert!(own.valid_values()?.values(total).eq(totals_in(&counts)));

    own.decide([
        Decision::at_most(total, 40_000),
        Decision::at_least(total, 39_990),
    ])?;
    assert_eq!(own.count()?, counts[39_990..=40_000].iter().sum::<u128>());
    own.choose(total, 39_995)?;
    assert_eq!(own.count()?, counts[39_995]);
    assert_eq!(
        own.complete()?.unwrap().values(&parts).iter().sum::<i64>(),
        39_995
    );
    Ok(())
}

#[test]
fn round_prices_leave_totals_that_cannot_be_met() -> Checked {
    for (seed, endings) in (0..).zip([&[0, 50, 90, 99][..], &[999], &[490, 900, 990, 999], &[0, 7]])
    {
        let mut rng = Rng::with_seed(seed);
        let lists = price_lists(6, 30, || match rng.u8(..20) {
            0 => 0,
            _ => 1_000 * rng.i64(1..40) + endings[rng.usize(..endings.len())],
        });
        let ((model, _, total), counts) = (shop(&lists, 1_000_000), counts_by_total(&lists));
        let shared = Configurator::new(&model)?;
        for _ in 0..25 {
            let (mut own, low) = (shared.clone(), rng.usize(..counts.len()));
            let high = rng.usize(low..counts.len().min(low + 20_000));
            let bounds = [
                Decision::at_least(total, low as i64),
                Decision::at_most(total, high as i64),
            ];
            let mut within = totals_in(&counts[..=high]).filter(|&total| total >= low as i64);
            let Some(least) = within.next() else {
                assert!(matches!(
                    own.decide(bounds),
                    Err(ConfigureError::Conflict(_))
                ));
                continue;
            };
            own.decide(bounds)?;
            assert_eq!(
                own.range(total)?,
                Some(least..=within.next_back().unwrap_or(least))
            );
            assert_eq!(own.count()?, counts[low..=high].iter().sum::<u128>());
        }
    }
    Ok(())
}

#[test]
fn a_count_under_a_budget_passes_128_bits() -> Checked {
    let mut rng = Rng::with_seed(2);
    let lists = price_lists(4, 6, || rng.i64(0..2_000));
    let ((mut model, _, total), counts) = (shop(&lists, 10_000), counts_by_total(&lists));
    model.ints(50, 0..10);
    let mut own = Configurator::new(&model)?;
    own.decide([Decision::at_most(total, 4_000)])?;
    let expected = format!(
        "{}{}",
        counts[..=4_000].iter().sum::<u128>(),
        "0".repeat(50)
    );
    assert_eq!(own.count()?.to_string(), expected);
    Ok(())
}

#[test]
fn what_is_unaffordable_is_absent_and_the_rest_stays_exact() -> Checked {
    let mut rng = Rng::with_seed(3);
    let lists = price_lists(12, 50, || rng.i64(0..1 << 40));
    let (model, parts, total) = shop(&lists, 1 << 50);
    let mut own =
        Configurator::with_budget(&model, smart_table_core::Budget::default().memory(8 << 20))?;
    assert_eq!(own.count()?, 50_u128.pow(12));
    let (least, slack) = (
        lists.iter().map(|list| list[0]).sum::<i64>(),
        (1 << 40) - (1 << 36),
    );
    own.decide([Decision::at_most(total, least + 5 * slack)])?;
    assert_eq!(own.count(), Err(ConfigureError::CountUnavailable));
    assert!(own.valid_values()?.value_set(total).is_err());
    own.decide([Decision::at_most(total, least + slack / 2)])?;
    let fitting = lists[3]
        .iter()
        .copied()
        .filter(|price| price - lists[3][0] <= slack / 2);
    assert!(own.valid_values()?.values(parts[3]).eq(fitting));
    assert_eq!(own.cheapest(total)?.unwrap().value(total), least);
    Ok(())
}

#[test]
fn a_term_with_a_billion_values_is_answered_in_ranges() -> Checked {
    let mut model = Model::new();
    let (grams, boxes) = (model.int(0..=1_000_000_000), model.int(1..=3));
    let total = model.define(expr!(grams + 500 * boxes))?;
    let mut own = Configurator::new(&model)?;
    assert_eq!(own.count()?, 3_000_000_003);
    own.decide([Decision::at_most(total, 900_000_000)])?;
    assert!(
        own.valid_values()?
            .value_set(grams)?
            .ranges()
            .eq([0..=899_999_500])
    );
    assert_eq!(own.range(total)?, Some(500..=900_000_000));
    Ok(())
}

#[test]
fn a_budget_is_explained_repaired_and_taken_back() -> Checked {
    let mut model = Model::new();
    let [cpu, board, psu] = ["cpu", "board", "psu"].map(|name| {
        let part = model.int(0..3);
        model.name(part, name)
    });
    let prices = [9_999, 24_950, 61_000];
    let price = model.int(0..=1_000_000);
    model.name(price, "price");
    model.post(constraint!(prices[cpu] + prices[board] + prices[psu] == price).named("prices"))?;
    model.post(constraint!(psu >= cpu).named("power"))?;
    model.post(constraint!(board != 1 || cpu == 1).named("socket"))?;

    let (mut own, budget) = (
        Configurator::new(&model)?,
        Decision::at_most(price, 100_000),
    );
    own.decide([budget, Decision::is(board, 0)])?;
    assert_eq!(own.range(price)?, Some(29_997..=95_949));
    assert_eq!(
        own.why_not(cpu, 2)?.unwrap().to_string(),
        r#"cpu = 2 cannot go with price <= 100000, because of the rules "prices" and "power""#
    );
    assert_eq!(own.repair(cpu, 2)?, Some(vec![budget]));
    assert_eq!(own.repair(cpu, 1)?, Some(Vec::new()));
    let refusal = own.decide([Decision::at_most(price, -5)]).unwrap_err();
    assert_eq!(refusal.to_string(), "price <= -5 is never possible");
    assert!(own.take_back(budget));
    own.choose(cpu, 2)?;
    assert_eq!(own.range(price)?, Some(131_999..=131_999));
    assert_eq!(
        own.range(Model::new().int(0..2)),
        Err(ConfigureError::ForeignVariable)
    );
    Ok(())
}
