//! Ties the learning crate's incremental solver to the variables, statements and items of a model.

use smart_table_learning::{Incremental, Int, Lit, MAX_MAGNITUDE, Sum};
use smart_table_rules::sort;

use crate::flatten::{UserPropagators, flatten_part};
use crate::lower::MustStop;
use crate::model::{Demand, Item, Model};
use crate::presolve::Softened;
use crate::search::limits::Deadline;
use crate::var::{Declared, VarId};

/// Under a time limit, statements are loaded in parts of at least this many. So a series of questions gets
/// through the model, however short the limit of each.
const STATEMENTS_PER_PART: usize = 1000;

/// The greatest magnitude of a number in a flat model.
const MAX_CONSTANT: u64 = MAX_MAGNITUDE as u64 / 4;

/// The integer of each of a model's variables that has been loaded.
pub(in crate::search) type Ints = Vec<Option<Int>>;

/// A priority, a weight, and what is multiplied by that.
pub(super) type Charge = (i64, i64, Int);

/// Each method that loads gives `None` if the flat model would be too large, or once it must stop. The
/// prover is then of no more use.
#[derive(Default)]
pub(in crate::search) struct Prover {
    pub flat: Incremental,
    pub ints: Ints,
    /// The work of all loading so far.
    pub loading_work: u64,
    /// How many of the model's variables, statements and items it has seen.
    vars: usize,
    statements: usize,
    items: usize,
    charges: Vec<Charge>,
}

impl Prover {
    /// Loads what the model has gained, and tells whether the time has sufficed for all of that.
    pub(super) fn catch_up(&mut self, model: &Model, deadline: Deadline<'_>) -> Option<bool> {
        let all = model.statements().len();
        let step = (deadline.time).map_or(all, |_| STATEMENTS_PER_PART.max(model.vars.len()));
        while self.statements < all || self.vars < model.vars.len() || self.flat.is_empty() {
            if deadline.has_passed() {
                return Some(false);
            }
            let end = all.min(self.statements + step);
            // A variable with one value may keep the place of a soft item's helper, which has more.
            let is_wanted = model
                .vars
                .iter()
                .map(|var| end == all && var.values.size() > 1);
            let (mut part, mut ints) = (model.without_rules(), std::mem::take(&mut self.ints));
            part.copy_as_rule(model, self.statements..end);
            self.load(
                &part,
                &mut ints,
                is_wanted.collect(),
                &deadline.after_a_moment(),
            )?;
            (self.ints, self.statements) = (ints, end);
            self.vars = if end == all { model.vars.len() } else { 0 };
        }
        Some(true)
    }

    /// Adds the statements of `part` for good, with the variables that they name and any that are `wanted`.
    pub fn load(
        &mut self,
        part: &Model,
        ints: &mut Ints,
        wanted: Vec<bool>,
        must_stop: &MustStop<'_>,
    ) -> Option<()> {
        let free = flatten_part(part, ints, wanted, self.flat.builder(), must_stop)?;
        self.loading_work += (self.flat).load(&free, UserPropagators::of(part), must_stop)?;
        Some(())
    }

    /// For each item, the integer that is 1 where it is broken, and 0 where it holds.
    fn breaches(
        &mut self,
        model: &Model,
        items: &[&Item],
        ints: &mut Ints,
        wanted: Vec<bool>,
        must_stop: &MustStop<'_>,
    ) -> Option<Vec<Int>> {
        let mut softened = Softened::new(model, model.without_rules());
        let add = |item: &&Item| (!must_stop()).then(|| softened.add(item).id);
        let flags: Vec<VarId> = items.iter().map(add).collect::<Option<_>>()?;
        self.load(&softened.model, ints, wanted, must_stop)?;
        let breaches = flags.iter().map(|&flag| ints[flag as usize]).collect();
        ints.truncate(model.vars.len());
        breaches
    }

    /// The enforcer of each item. The variables of `model` start with those that `ints` has, and it
    /// gains the others as for [`load`](Self::load).
    pub fn enforcers(
        &mut self,
        model: &Model,
        items: &[&Item],
        ints: &mut Ints,
        wanted: Vec<bool>,
        must_stop: &MustStop<'_>,
    ) -> Option<Vec<Lit>> {
        let breaches = self.breaches(model, items, ints, wanted, must_stop)?;
        Some(breaches.iter().map(|breach| breach.at_most(0)).collect())
    }

    /// The cost at each priority, from the highest down: of the model's items, and of those of `assumed`,
    /// whose variables have these `ints`.
    pub(super) fn costs(
        &mut self,
        model: &Model,
        assumed: Option<(&Model, &mut Ints)>,
        must_stop: &MustStop<'_>,
    ) -> Option<Vec<Int>> {
        let mut ints = self.ints.clone();
        let own = self.charges(model, &model.items[self.items..], &mut ints, must_stop)?;
        self.charges.extend(own);
        self.items = model.items.len();
        let mut charges = self.charges.clone();
        if let Some((assumed, ints)) = assumed {
            charges.extend(self.charges(assumed, &assumed.items, ints, must_stop)?);
        }
        sort::by_key(&mut charges, |&(priority, ..)| !sort::signed(priority));
        let builder = self.flat.builder();
        let total = |alike: &[Charge]| {
            let terms = alike.iter().map(|&(_, weight, int)| (weight.into(), int));
            builder.total(&Sum {
                terms: terms.collect(),
                constant: 0,
            })
        };
        let costs = charges.chunk_by(|a, b| a.0 == b.0).map(total).collect();
        self.load(&Model::new(), &mut Ints::new(), Vec::new(), must_stop)?;
        Some(costs)
    }

    fn charges(
        &mut self,
        model: &Model,
        items: &[Item],
        ints: &mut Ints,
        must_stop: &MustStop<'_>,
    ) -> Option<Vec<Charge>> {
        let (mut soft, mut charges, mut rates) = (Vec::new(), Vec::new(), Vec::new());
        for item in items {
            match &item.demand {
                Demand::Hard(_) => {}
                Demand::Soft(own) => {
                    soft.push(item);
                    rates.push((own.priority, own.weight));
                }
                &Demand::Penalty { var, priority } => {
                    charges.push((priority, 1, self.int(model, ints, var)?))
                }
            }
        }
        if !soft.is_empty() {
            let breaches = self.breaches(model, &soft, ints, Vec::new(), must_stop)?;
            charges.extend(
                rates
                    .into_iter()
                    .zip(breaches)
                    .map(|((priority, weight), int)| (priority, weight, int)),
            );
        }
        Some(charges)
    }

    /// The integer of a variable. One that has none has a single value.
    pub(super) fn int(&self, model: &Model, ints: &Ints, var: VarId) -> Option<Int> {
        let value = || {
            model
                .values_of(var)
                .min()
                .filter(|value| value.unsigned_abs() < MAX_CONSTANT)
        };
        ints[var as usize].or_else(|| value().map(Int::constant))
    }
}

/// The value of each of a model's variables, given those of the flat model's. One that has not been loaded
/// takes its least.
pub(super) fn values(model: &Model, ints: &Ints, flat: &[i64]) -> Vec<i64> {
    let value = |(var, int): (&Declared, &Option<Int>)| match int {
        Some(int) if var.values.size() > 1 => int.value(flat),
        _ => var.values.min().unwrap_or(0),
    };
    model.vars.iter().zip(ints).map(value).collect()
}
