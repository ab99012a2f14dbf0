//! Totals, budgets and repairs against brute force, on random shops.

use std::collections::BTreeSet;

use fastrand::Rng;
use smart_table_core::Budget;
use smart_table_core::prelude::*;

/// A model, and all its solutions with a value for each of `vars`.
struct Shop {
    model: Model,
    vars: Vec<Var>,
    products: Vec<Vec<i64>>,
    parts: usize,
    /// Positions in `vars`.
    totals: Vec<usize>,
    /// Whether every count is known to be within the limit on its work.
    is_cheap_to_count: bool,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn relation(rng: &mut Rng) -> Relation {
    use Relation::*;
    pick(rng, &[Le, Le, Le, Ge, Lt, Gt, Ne])
}

impl Shop {
    fn random(rng: &mut Rng, sizes: &[i64], is_cheap_to_count: bool) -> Self {
        let mut shop = Self {
            model: Model::new(),
            vars: Vec::new(),
            products: vec![Vec::new()],
            parts: sizes.len(),
            totals: Vec::new(),
            is_cheap_to_count,
        };
        for &size in sizes {
            shop.vars.push(shop.model.int(0..size));
            let extend = |product: &Vec<i64>| {
                Vec::from_iter((0..size).map(|value| [&product[..], &[value]].concat()))
            };
            shop.products = shop.products.iter().flat_map(extend).collect();
        }
        for _ in 0..rng.usize(..=sizes.len()) {
            shop.forbid_some_pairs(rng, sizes);
        }
        for _ in 0..pick(rng, &[1, 1, 2, 2, 3, 4]) {
            shop.add_total(rng, sizes);
            for _ in 0..pick(rng, &[0, 0, 1, 1, 2]) {
                shop.add_rule(rng, sizes);
            }
        }
        for _ in 0..pick(rng, &[0, 1, 1, 2]) {
            shop.add_tied_total(rng, sizes);
        }
        if rng.u8(..3) == 0 {
            shop.add_band(rng);
        }
        shop
    }

    /// A total that follows another but for a discount, a surcharge or its decimal places.
    fn add_tied_total(&mut self, rng: &mut Rng, sizes: &[i64]) {
        let (at, part) = (pick(rng, &self.totals), rng.usize(..self.parts));
        let (other, x, factor) = (
            self.vars[at],
            self.vars[part],
            pick(rng, &[1, 1, 1, 10, 100]),
        );
        let (limit, discount) = (self.typical(rng, at), pick(rng, &[0, 7, 150, -40]));
        let most = pick(rng, &[0, 0, 3, 200]);
        let extras = Vec::from_iter((0..sizes[part]).map(|_| rng.i64(0..=most)));
        let total = expr!(factor * other + extras[x] - if other >= limit { discount } else { 0 });
        let total = self.model.define(total).unwrap();
        let at = self.derive(total, |product| {
            factor * product[at] + extras[product[part] as usize]
                - if product[at] >= limit { discount } else { 0 }
        });
        self.totals.push(at);
    }

    /// An option that depends on a total and rules out no product, as a way of delivery may.
    fn add_band(&mut self, rng: &mut Rng) {
        let at = pick(rng, &self.totals);
        let (total, limit, spare) = (self.vars[at], self.typical(rng, at), rng.i64(0..=1));
        let band = self.model.int(0..=2);
        let with_each = |product: &Vec<i64>| [0, 1, 2].map(|own| [&product[..], &[own]].concat());
        self.products = self.products.iter().flat_map(with_each).collect();
        self.vars.push(band);
        let rule = constraint!(if total <= limit {
            band == 0
        } else {
            band >= 2 - spare
        });
        self.require(rule, |product| match product[at] <= limit {
            true => product[product.len() - 1] == 0,
            false => product[product.len() - 1] >= 2 - spare,
        });
    }

    fn require(&mut self, rule: impl Constraint, holds: impl Fn(&[i64]) -> bool) {
        self.model.post(rule).unwrap();
        self.products.retain(|product| holds(product));
    }

    fn derive(&mut self, var: Var, value: impl Fn(&[i64]) -> i64) -> usize {
        self.vars.push(var);
        self.products
            .iter_mut()
            .for_each(|product| product.push(value(product)));
        self.vars.len() - 1
    }

    /// A value that a variable has in some product, or one next to it.
    fn typical(&self, rng: &mut Rng, at: usize) -> i64 {
        let some = rng.choice(&self.products).map_or(0, |product| product[at]);
        some + pick(rng, &[0, 0, 0, 1, -1])
    }

    fn forbid_some_pairs(&mut self, rng: &mut Rng, sizes: &[i64]) {
        let a = rng.usize(..sizes.len());
        let b = (a + rng.usize(1..sizes.len())) % sizes.len();
        let pairs = Vec::from_iter(
            (0..sizes[a] * sizes[b] / 4).map(|_| [rng.i64(0..sizes[a]), rng.i64(0..sizes[b])]),
        );
        let table = SmartTable::forbidden([self.vars[a], self.vars[b]], pairs.clone());
        self.require(table, |product| !pairs.contains(&[product[a], product[b]]));
    }

    fn add_total(&mut self, rng: &mut Rng, sizes: &[i64]) {
        let (most, unit) = pick(
            rng,
            &[(3_000, 1), (3_000, 1), (100, 1), (40, 100), (1 << 40, 1)],
        );
        let least = pick(rng, &[0, 0, -most / 2]);
        let price = |rng: &mut Rng| {
            if rng.u8(..5) == 0 {
                0
            } else {
                rng.i64(least..most) * unit - 1
            }
        };
        let lists = Vec::from_iter(sizes.iter().map(|&size| match rng.u8(..6) {
            0 => vec![0; size as usize],
            _ => Vec::from_iter((0..size).map(|_| price(rng))),
        }));
        let (x, extra, each) = (self.vars[..self.parts].to_vec(), price(rng), price(rng));
        let of_parts = |product: &[i64]| -> i64 {
            lists
                .iter()
                .zip(product)
                .map(|(list, &at)| list[at as usize])
                .sum()
        };
        let listed = expr!(sum(for (list, &part) in lists.iter().zip(&x) {
            list[part]
        }));
        let at = match (rng.u8(..5), self.totals.last().copied()) {
            (0, _) => {
                let total = self
                    .model
                    .define(expr!(listed + extra * (x[0] != x[1]) + each * x[0]))
                    .unwrap();
                self.derive(total, |product| {
                    of_parts(product)
                        + extra * i64::from(product[0] != product[1])
                        + each * product[0]
                })
            }
            (1, Some(at)) => {
                let (other, limit) = (self.vars[at], self.typical(rng, at));
                let total = self
                    .model
                    .define(expr!(
                        other - listed + if other < limit { extra } else { 0 }
                    ))
                    .unwrap();
                self.derive(total, |product| {
                    product[at] - of_parts(product) + if product[at] < limit { extra } else { 0 }
                })
            }
            (2, _) => {
                let total = self.model.define(listed).unwrap();
                self.derive(total, of_parts)
            }
            _ => {
                let mut shares = Vec::new();
                for (part, list) in lists.iter().enumerate() {
                    shares.push(self.model.int(list.clone()));
                    let rows = (0..).zip(list).map(|(at, &price)| [at, price]);
                    self.model
                        .post(SmartTable::allowed([x[part], shares[part]], rows))
                        .unwrap();
                    self.derive(shares[part], |product| list[product[part] as usize]);
                }
                let reach = most * unit * sizes.len() as i64;
                let hole = rng.i64(0..reach / 2);
                let hole = hole..hole + pick(rng, &[0, 0, reach / 9]);
                let values = ValueSet::from_iter([
                    pick(rng, &[0, -reach])..=hole.start - 1,
                    hole.end..=pick(rng, &[reach, reach / 2]).max(hole.end),
                ]);
                let total = self.model.int(values.clone());
                let at = self.derive(total, of_parts);
                self.require(constraint!(sum(&shares) == total), |product| {
                    values.contains(product[at])
                });
                at
            }
        };
        self.totals.push(at);
    }

    fn add_rule(&mut self, rng: &mut Rng, sizes: &[i64]) {
        let (at, other, part) = (
            pick(rng, &self.totals),
            pick(rng, &self.totals),
            rng.usize(..self.parts),
        );
        let (total, x, relation) = (self.vars[at], self.vars[part], relation(rng));
        let limits = Vec::from_iter((0..sizes[part]).map(|_| self.typical(rng, at)));
        let limit = |product: &[i64]| limits[product[part] as usize];
        match rng.u8(..6) {
            0 => self.require(constraint!(total <= limits[x]), |product| {
                product[at] <= limit(product)
            }),
            1 => {
                let mut bands = TableBuilder::new([x, total]);
                for (value, &limit) in limits.iter().enumerate() {
                    bands.row([
                        Entry::compare(0, Relation::Eq, value),
                        Entry::compare(1, relation, limit),
                    ]);
                }
                self.require(bands.build(), |product| {
                    relation.holds(product[at], limit(product))
                });
            }
            2 => {
                let supply = self.model.define(expr!(limits[x])).unwrap();
                self.derive(supply, limit);
                let (mut fit, is_excused, is_forbidden) = (
                    TableBuilder::new([total, supply, x]),
                    rng.bool(),
                    rng.u8(..4) == 0,
                );
                fit.row([match rng.bool() {
                    true => Entry::link(0, relation, 1, 3),
                    false => Entry::link(1, relation.flipped(), 0, -3),
                }]);
                if is_excused {
                    fit.row([Entry::compare(2, Relation::Eq, 0)]);
                }
                let table = if is_forbidden {
                    fit.build_forbidden()
                } else {
                    fit.build()
                };
                self.require(table, |product| {
                    is_forbidden
                        != (relation.holds(product[at], limit(product) + 3)
                            || is_excused && product[part] == 0)
                });
            }
            3 => {
                let (second, gap) = (
                    self.vars[other],
                    self.typical(rng, at) - self.typical(rng, other),
                );
                let rule =
                    smart_table! { vars: total, second, x; (total <= second + gap), (x == 1) };
                self.require(rule, |product| {
                    product[at] <= product[other] + gap || product[part] == 1
                });
            }
            4 => {
                let (low, high) = (limits[0].min(limits[1]), limits[0].max(limits[1]));
                self.require(constraint!(x == 0 => total in low..=high), |product| {
                    product[part] != 0 || (low..=high).contains(&product[at])
                });
            }
            _ => {
                let (parts, factors) = (
                    self.vars[..self.parts].to_vec(),
                    Vec::from_iter(sizes.iter().map(|_| rng.i64(-300..900))),
                );
                let dot = |product: &[i64]| {
                    factors
                        .iter()
                        .zip(product)
                        .map(|(factor, value)| factor * value)
                        .sum::<i64>()
                };
                let limit = rng.choice(&self.products).map_or(0, |product| dot(product));
                self.require(
                    Linear::new(factors.iter().copied().zip(parts), relation, limit),
                    |product| relation.holds(dot(product), limit),
                );
            }
        }
    }

    fn meets(&self, product: &[i64], decision: &Decision) -> bool {
        let at = self
            .vars
            .iter()
            .position(|&var| var == decision.var())
            .unwrap();
        decision.relation().holds(product[at], decision.value())
    }

    fn left<'a>(&'a self, made: &'a [Decision]) -> impl Iterator<Item = &'a Vec<i64>> {
        self.products
            .iter()
            .filter(|product| made.iter().all(|decision| self.meets(product, decision)))
    }

    /// A count that is given is exact. One that is too much work is refused each time, and comes
    /// back with more choices: at the latest once every part is chosen.
    fn check_count(&self, configurator: &Configurator, next_part: usize) {
        let products = self.left(configurator.decisions()).count();
        match configurator.count() {
            Ok(count) => return assert_eq!(count, products as u128),
            Err(error) => assert_eq!(error, ConfigureError::CountUnavailable),
        }
        assert!(!self.is_cheap_to_count, "a count has become too much work");
        assert!(next_part < self.parts, "a whole product has no count");
        assert_eq!(configurator.count(), Err(ConfigureError::CountUnavailable));
        let part = self.vars[next_part];
        for value in configurator.valid_values().unwrap().values(part) {
            let mut narrower = configurator.clone();
            narrower.choose(part, value).unwrap();
            self.check_count(&narrower, next_part + 1);
        }
    }

    fn check_answers(&self, configurator: &Configurator) {
        let left: Vec<_> = self.left(configurator.decisions()).collect();
        if configurator.is_compiled() {
            self.check_count(configurator, 0);
        }
        let (valid, whole) = (
            configurator.valid_values().unwrap(),
            configurator.complete().unwrap(),
        );
        assert!(whole.map_or(left.is_empty(), |whole| {
            left.contains(&&whole.values(&self.vars))
        }));
        for (at, &var) in self.vars.iter().enumerate() {
            let values = BTreeSet::from_iter(left.iter().map(|product| product[at]));
            assert_eq!(
                BTreeSet::from_iter(valid.values(var)),
                values,
                "variable {at}"
            );
            if at == 0 || self.totals.contains(&at) {
                let range = values
                    .first()
                    .zip(values.last())
                    .map(|(&least, &greatest)| least..=greatest);
                assert_eq!(configurator.range(var).unwrap(), range, "variable {at}");
                let cheapest = configurator
                    .cheapest(var)
                    .unwrap()
                    .map(|cheapest| cheapest.values(&self.vars));
                assert_eq!(
                    cheapest.as_ref().map(|cheapest| &cheapest[at]),
                    values.first()
                );
                assert!(cheapest.is_none_or(|cheapest| left.contains(&&cheapest)));
            }
        }
    }

    fn check_reason(&self, reason: &Explanation, asked: &[Decision]) {
        let assumed = [reason.decisions(), asked].concat();
        assert_eq!(self.left(&assumed).next(), None, "{reason}");
        for spare in 0..reason.decisions().len() {
            let fewer = [&assumed[..spare], &assumed[spare + 1..]].concat();
            assert!(self.left(&fewer).next().is_some(), "{reason}");
        }
    }

    fn check_repair(&self, configurator: &Configurator, var: Var, value: i64) {
        let (made, asked) = (configurator.decisions(), [Decision::is(var, value)]);
        let broken = |product: &Vec<i64>| {
            made.iter()
                .filter(|decision| !self.meets(product, decision))
                .count()
        };
        let (fewest, repair) = (
            self.left(&asked).map(broken).min(),
            configurator.repair(var, value).unwrap(),
        );
        assert_eq!(repair.as_ref().map(Vec::len), fewest);
        if let Some(repair) = repair {
            let mut repaired = configurator.clone();
            assert!(
                repair
                    .into_iter()
                    .all(|decision| repaired.take_back(decision))
            );
            repaired.choose(var, value).unwrap();
        }
        match configurator.why_not(var, value).unwrap() {
            Some(reason) => self.check_reason(&reason, &asked),
            None => assert_eq!(fewest, Some(0)),
        }
    }

    fn play(&self, rng: &mut Rng, budget: Budget, steps: usize) {
        let mut configurator = Configurator::with_budget(&self.model, budget).unwrap();
        self.check_answers(&configurator);
        for _ in 0..steps {
            let at = if rng.u8(..3) == 0 {
                rng.usize(..self.parts)
            } else {
                pick(rng, &self.totals)
            };
            let (var, value) = (self.vars[at], self.typical(rng, at));
            let is_declared = self.model.declared_values(var).unwrap().contains(value);
            let decision = match rng.u8(..if is_declared { 8 } else { 5 }) {
                0..3 => Decision::at_most(var, value),
                3..5 => Decision::at_least(var, value),
                5 => Decision::is_not(var, value),
                _ => Decision::is(var, value),
            };
            match configurator.decide([decision]) {
                Ok(()) => assert!(self.left(configurator.decisions()).next().is_some()),
                Err(ConfigureError::Conflict(reason)) => self.check_reason(&reason, &[]),
                Err(error) => panic!("{error}"),
            }
            self.check_answers(&configurator);
            self.check_repair(
                &configurator,
                self.vars[rng.usize(..self.parts)],
                rng.i64(0..2),
            );
            if let Some(&made) = rng
                .choice(configurator.decisions())
                .filter(|_| rng.u8(..4) == 0)
            {
                assert!(configurator.take_back(made));
            }
        }
    }
}

fn compare(seeds: u64, budget: Budget, steps: usize, sizes: impl Fn(&mut Rng) -> Vec<i64>) {
    for seed in 0..seeds * std::env::var("SEEDS").map_or(1, |factor| factor.parse().unwrap()) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let sizes = sizes(rng);
        // Work is counted and not timed, so the shops of the usual seeds always keep their counts.
        Shop::random(rng, &sizes, seed < seeds).play(rng, budget, steps);
    }
}

#[test]
fn small_shops() {
    compare(200, Budget::default(), 6, |rng| {
        (0..rng.usize(3..=5)).map(|_| rng.i64(2..=5)).collect()
    });
}

#[test]
fn many_parts_of_few_options() {
    compare(30, Budget::default(), 5, |rng| {
        (0..rng.usize(8..=11)).map(|_| rng.i64(2..=3)).collect()
    });
}

#[test]
fn few_parts_of_many_options() {
    compare(12, Budget::default(), 4, |rng| {
        (0..4).map(|_| rng.i64(8..=16)).collect()
    });
}

#[test]
fn shops_that_are_only_searched() {
    compare(40, Budget::default().memory(0), 4, |rng| {
        (0..3).map(|_| rng.i64(2..=3)).collect()
    });
}
