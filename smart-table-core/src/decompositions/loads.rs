//! How much goes to each value: counts of occurrences, and loads of bins.
//!
//! A count is a load whose items all have the size 1. Each load is a sum over the conditions
//! `item == value`. One more sum says that the loads add up to the size of all items, which no
//! single load can see.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use smart_table_rules::{Integer, Relation, ValueSet};

use super::support::{MAX_PAIRS, check_symbols, domains, pairs_within, restrict};
use super::total::Total;
use crate::error::Error;
use crate::filters::reach::Reach;
use crate::model::{Constraint, Expr, Model, Packing, Task, Term, ValueOf, code, cumulative};
use crate::tasks::Amount;
use crate::var::{Value, Var, erase};

/// Each value of `occurs` is taken by as many of the variables as its [`Total`] says.
///
/// Other values may be taken any number of times, unless the constraint is
/// [`closed`](Loads::closed).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Shift { Off, Day, Night }
///
/// let mut model = Model::new();
/// let nurses = model.choices::<Shift>(3);
/// model.post(cardinality(&nurses, [(Shift::Day, 1..=2), (Shift::Night, 1..=1)]))?;
/// assert_eq!(model.solutions().count(), 9);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
pub fn cardinality<T: Value>(
    vars: &[Var<T>],
    occurs: impl IntoIterator<Item = (impl ValueOf<T>, impl Into<Total>)>,
) -> Loads {
    Loads::new("cardinality", vars, vec![1; vars.len()], occurs)
}

/// Item `i` goes in the bin `bins[i]`. The `sizes` of the items in each bin of `loads` add up to
/// its [`Total`].
///
/// Other bins take any load, unless the constraint is [`closed`](Loads::closed).
///
/// ```
/// use smart_table_core::prelude::*;
///
/// #[derive(Choice, Clone, Copy, Debug, PartialEq)]
/// enum Truck { Small, Large }
///
/// let mut model = Model::new();
/// let crates = model.choices::<Truck>(3);
/// model.post(bin_packing(&crates, &[4, 3, 5], [(Truck::Small, ..=3), (Truck::Large, ..=9)]))?;
/// assert_eq!(model.solve().unwrap().value(crates[1]), Truck::Small);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails unless there is a size for each item, or if a load may not fit an `i64`.
pub fn bin_packing<T: Value>(
    bins: &[Var<T>],
    sizes: &[impl Integer],
    loads: impl IntoIterator<Item = (impl ValueOf<T>, impl Into<Total>)>,
) -> Loads {
    let sizes = sizes.iter().map(|size| size.to_i128()).collect();
    Loads::new("bin_packing", bins, sizes, loads)
}

/// The constraint that [`cardinality`] or [`bin_packing`] gives.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Loads {
    name: &'static str,
    items: Vec<Var>,
    sizes: Vec<i128>,
    totals: Vec<(i64, Total)>,
    is_closed: bool,
}

impl Loads {
    fn new<T: Value>(
        name: &'static str,
        items: &[Var<T>],
        sizes: Vec<i128>,
        totals: impl IntoIterator<Item = (impl ValueOf<T>, impl Into<Total>)>,
    ) -> Self {
        let totals = totals.into_iter();
        Self {
            name,
            items: erase(items),
            sizes,
            totals: (totals.map(|(value, total)| (code::<T>(value), total.into()))).collect(),
            is_closed: false,
        }
    }

    /// Allows only the values, or the bins, that are listed.
    pub fn closed(self) -> Self {
        Self {
            is_closed: true,
            ..self
        }
    }
}

impl Constraint for Loads {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        let name = self.name;
        Error::unless_equally_long(name, self.items.len(), self.sizes.len())?;
        let domains = domains(model, name, &self.items)?;
        let items = Items::new(self.items, &self.sizes).ok_or_else(|| {
            Error::invalid_argument(name, "has sizes that add up past the limit of 64 bits")
        })?;
        let mut loads = BTreeMap::new();
        for (value, total) in self.totals {
            match loads.entry(value) {
                Entry::Vacant(load) => {
                    load.insert(total.into_term(model, items.lightest, items.heaviest)?);
                }
                Entry::Occupied(load) => model.post(total.met_by(load.get().clone()))?,
            }
        }
        let listed: ValueSet = loads.keys().copied().collect();
        check_symbols(model, &items.vars, &listed)?;
        if pairs_within(&domains, &listed) > MAX_PAIRS && items.lightest == 0 {
            items.stack(model, &loads)?;
        } else {
            items.add_up(model, &domains, &loads)?;
            items
                .packing(&loads)
                .into_iter()
                .for_each(|packing| model.add_global(packing));
        }
        let mut all: Expr = loads.into_values().sum();
        let others = listed.complement();
        if self.is_closed {
            restrict(model, &items.vars, &listed)?;
        } else {
            let may_stray = |&at: &usize| !domains[at].intersection(&others).is_empty();
            let strays: Vec<_> = (0..domains.len()).filter(may_stray).collect();
            all = all + items.load(&strays, &others);
        }
        model.post(all.compare(Relation::Eq, items.lightest + items.heaviest))
    }
}

struct Items {
    vars: Vec<Var>,
    sizes: Vec<i64>,
    /// The sum of the negative sizes, and that of the positive ones.
    lightest: i64,
    heaviest: i64,
}

impl Items {
    /// `None` if a load may not fit an `i64`.
    fn new(vars: Vec<Var>, sizes: &[i128]) -> Option<Self> {
        let sizes = sizes.iter().map(|&size| i64::try_from(size).ok());
        let sizes: Vec<i64> = sizes.collect::<Option<_>>()?;
        let sum = |part: fn(i64, i64) -> i64| {
            (sizes.iter()).try_fold(0_i64, |sum, &size| sum.checked_add(part(size, 0)))
        };
        Some(Self {
            lightest: sum(i64::min)?,
            heaviest: sum(i64::max)?,
            vars,
            sizes,
        })
    }

    /// The size of the items at these positions that take one of the `values`.
    fn load(&self, positions: &[usize], values: &ValueSet) -> Expr {
        let size = positions.first().map_or(1, |&at| self.sizes[at]);
        if positions.iter().all(|&at| self.sizes[at] == size) {
            let vars = positions.iter().map(|&at| self.vars[at]);
            return Expr::among(vars, values.clone()) * size;
        }
        let is_inside = |at: usize| Expr::from(self.vars[at]).is_in(values.clone());
        (positions
            .iter()
            .map(|&at| is_inside(at).as_int() * self.sizes[at]))
        .sum()
    }

    /// Equates each load with a sum over the items that can take its value.
    fn add_up(
        &self,
        model: &mut Model,
        domains: &[ValueSet],
        loads: &BTreeMap<i64, Expr>,
    ) -> Result<(), Error> {
        let mut takers: BTreeMap<_, _> = loads.keys().map(|&value| (value, Vec::new())).collect();
        for (at, domain) in domains.iter().enumerate() {
            for range in domain.ranges().filter(|_| self.sizes[at] != 0) {
                takers.range_mut(range).for_each(|(_, all)| all.push(at));
            }
        }
        for ((&value, load), takers) in loads.iter().zip(takers.values()) {
            let sum = self.load(takers, &[value].into_iter().collect());
            model.post(sum.compare(Relation::Eq, load.clone()))?;
        }
        Ok(())
    }

    /// `None` if the sums see as much by themselves, or if a load is neither a variable nor a number.
    fn packing(&self, loads: &BTreeMap<i64, Expr>) -> Option<Packing> {
        (self.lightest == 0 && self.sizes.iter().any(|&size| size > 1)).then_some(())?;
        let amount = |(&bin, load): (&i64, &Expr)| match load.term {
            Term::Variable(var) => Some((bin, Amount::Var(var.id))),
            _ => Some((bin, Amount::Fixed(load.term.value()?.try_into().ok()?))),
        };
        Some(Packing {
            items: Vec::from_iter(
                self.vars
                    .iter()
                    .map(|var| var.id)
                    .zip(self.sizes.iter().copied()),
            ),
            loads: loads.iter().map(amount).collect::<Option<_>>()?,
        })
    }

    /// Keeps each load between the items that are in its bin and those that can be, in room that
    /// grows only with the items and the loads.
    ///
    /// Each item is a task that lasts for one value, and on each value stands one more task, as
    /// high as all that does not go there. That gives the lower bound.
    fn stack(&self, model: &mut Model, loads: &BTreeMap<i64, Expr>) -> Result<(), Error> {
        let starts = self.vars.iter().map(Expr::from);
        let starts = starts.chain(loads.keys().map(|&value| value.into()));
        let tasks: Vec<_> = starts.map(|start: Expr| Task::new(start, 1)).collect();
        let spare = (loads.values()).map(|load| Expr::from(self.heaviest) - load.clone());
        let heights: Vec<_> = (self.sizes.iter().map(|&size| size.into()).chain(spare)).collect();
        model.post(cumulative(&tasks, &heights, self.heaviest))?;
        let loads = (loads.iter()).map(|(&bin, load)| Ok((bin, model.define(load.clone())?)));
        let loads = loads.collect::<Result<_, Error>>()?;
        let items = Vec::from_iter(self.vars.iter().copied().zip(self.sizes.iter().copied()));
        model.post(Reach { items, loads })
    }
}
