//! Asks the configurator what the command line wants to know.

use super::orders::{self, Fault, Order};
use crate::price::price_of;
use smart_table_core::catalogue::{Dropped, QuoteLine, Reason, SavedChoices, Variable};
use smart_table_core::{
    Catalogue, Configurator, ConfigureError, Count, Decision, Relation, Solution, ValueSet,
};
use std::ops::RangeInclusive;

/// A conflict comes with the repairs for at most this many of its choices.
const MAX_REPAIRS: usize = 10;

pub struct Question<'a> {
    pub catalogue: &'a Catalogue,
    pub choices: Vec<Decision>,
    pub saved: Option<SavedChoices>,
    pub orders: Option<Vec<Order>>,
    pub cheapest: Option<&'a Variable>,
}

pub enum Answer<'a> {
    Remaining(Remaining<'a>),
    Conflict(Reason, Vec<Repair>),
    Checked {
        orders: usize,
        invalid: Vec<(usize, Fault)>,
    },
}

pub struct Remaining<'a> {
    /// Each variable but the totals. `None` if its values are too costly to list, and then it is
    /// among the ranges.
    pub values: Vec<(&'a Variable, Option<ValueSet>)>,
    pub ranges: Vec<(&'a Variable, RangeInclusive<i64>)>,
    pub count: Option<Count>,
    /// A product, after the variable that is least in it.
    pub cheapest: Option<(&'a Variable, Solution)>,
    /// Once one product is left, the price and its lines.
    pub quote: Option<(&'a Variable, Vec<QuoteLine>)>,
}

/// What to take back so that a choice that was refused can be made.
pub struct Repair {
    pub wanted: Decision,
    /// `None` if it is never possible.
    pub take_back: Option<Vec<Decision>>,
}

impl<'a> Question<'a> {
    /// The answer, and the saved choices that were dropped if any were to be restored.
    pub fn ask(
        mut self,
        configurator: &mut Configurator,
    ) -> Result<(Answer<'a>, Option<Vec<Dropped>>), ConfigureError> {
        match configurator.decide(self.choices.iter().copied()) {
            Err(ConfigureError::Conflict(why)) => {
                let reason = self.catalogue.reason(&why, None);
                let repairs = match self.catalogue.has_sheets() && !why.decisions().is_empty() {
                    true => self.repairs(configurator.clone())?,
                    false => Vec::new(),
                };
                return Ok((Answer::Conflict(reason, repairs), None));
            }
            other => other?,
        }
        // The command line comes first, so that it can change a choice that was saved.
        let restore = |saved| self.catalogue.restore(saved, configurator);
        let dropped = self.saved.as_ref().map(restore).transpose()?;
        let answer = match self.orders.take() {
            Some(orders) => Answer::Checked {
                orders: orders.len(),
                invalid: orders::judge(orders, self.catalogue, configurator)?,
            },
            None => Answer::Remaining(self.remaining(configurator)?),
        };
        Ok((answer, dropped))
    }

    fn remaining(&self, configurator: &Configurator) -> Result<Remaining<'a>, ConfigureError> {
        let valid = configurator.valid_values()?;
        let (mut values, mut ranges) = (Vec::new(), Vec::new());
        for variable in self.catalogue.variables() {
            if !variable.is_total() {
                values.push((variable, valid.value_set(variable.var()).ok().cloned()));
            }
            if variable.is_total() || matches!(values.last(), Some((_, None))) {
                ranges.extend(
                    configurator
                        .range(variable.var())?
                        .map(|range| (variable, range)),
                );
            }
        }
        let cheapest = match self.cheapest {
            Some(total) => configurator
                .cheapest(total.var())?
                .map(|best| (total, best)),
            None => None,
        };
        let is_settled = values
            .iter()
            .all(|(_, left)| left.as_ref().is_some_and(|left| left.size() == 1));
        let price = price_of(self.catalogue, None).ok().flatten();
        let quote =
            match price.filter(|own| is_settled && own.is_total() && self.catalogue.has_sheets()) {
                Some(price) => (configurator.complete()?)
                    .map(|product| (price, self.catalogue.quote(&product, price))),
                None => None,
            };
        Ok(Remaining {
            quote,
            values,
            ranges,
            count: configurator.count().ok(),
            cheapest,
        })
    }

    /// Makes the choices that can be made, budgets and exclusions first, and finds a repair for
    /// each value that is then refused.
    fn repairs(&self, mut configurator: Configurator) -> Result<Vec<Repair>, ConfigureError> {
        let is_value = |choice: &Decision| choice.relation() == Relation::Eq;
        let (values, limits): (Vec<_>, Vec<_>) = self.choices.iter().copied().partition(is_value);
        let mut refused = Vec::new();
        for choice in limits.into_iter().chain(values) {
            match configurator.decide([choice]) {
                Err(ConfigureError::Conflict(_)) if refused.contains(&choice) => {}
                Err(ConfigureError::Conflict(_)) => refused.push(choice),
                other => other?,
            }
        }
        let repair = |wanted: Decision| {
            let take_back = configurator.repair(wanted.var(), wanted.value())?;
            Ok(Repair { wanted, take_back })
        };
        refused
            .into_iter()
            .filter(is_value)
            .take(MAX_REPAIRS)
            .map(repair)
            .collect()
    }
}
