//! One user's choices, and the questions that can be asked about them.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;
use smart_table_rules::ValueSet;

use super::budget::Budget;
use super::count::Count;
use super::decision::{Decision, name_of};
use super::error::ConfigureError;
use super::explanation::Explanation;
use super::product::Product;
use super::repair;
use crate::error::Error;
use crate::model::Model;
use crate::solution::{Domains, Solution};
use crate::var::{Value, Var, VarId};

/// One user's choices in a model, and what they leave possible.
///
/// [`new`](Self::new) compiles the model. A clone shares the result and has choices of its own,
/// so give one to each user, on any thread. A choice that would leave no solution is refused.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// let mut model = Model::new();
/// let (engine, towbar) = (model.int([90, 130, 180]), model.bool());
/// model.name(engine, "engine");
/// model.name(towbar, "towbar");
/// model.post(rule! { vars: engine, towbar; towbar == true => engine >= 130 }.named("towing"))?;
///
/// let mut car = Configurator::new(&model)?;
/// assert_eq!(car.count()?, 5);
/// car.choose(towbar, true)?;
/// assert!(car.valid_values()?.values(engine).eq([130, 180]));
///
/// let reason = car.why_not(engine, 90)?.unwrap();
/// assert_eq!(reason.rules(), ["towing"]);
/// assert_eq!(
///     reason.to_string(),
///     r#"engine = 90 cannot go with towbar = true, because of the rule "towing""#
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Configurator {
    product: Arc<Product>,
    decisions: Vec<Decision>,
}

impl Configurator {
    /// Compiles a model within the default [`Budget`]. Later changes to the model do not reach
    /// the configurator. A model without solutions is no error: its count is 0.
    ///
    /// # Errors
    /// If the model is invalid, as described at [`Model::int`].
    pub fn new(model: &Model) -> Result<Self, Error> {
        Self::with_budget(model, Budget::default())
    }

    /// The same within another budget.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_budget(model: &Model, budget: Budget) -> Result<Self, Error> {
        Self::with_stop_flag(model, budget, &AtomicBool::new(false))
    }

    /// The same, but compiling ends soon after `flag` becomes true. The configurator then answers by
    /// search, as it does past its budget.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_stop_flag(model: &Model, budget: Budget, flag: &AtomicBool) -> Result<Self, Error> {
        if let Some(flaw) = &model.flaw {
            return Err(flaw.clone());
        }
        let product = Arc::new(Product::new(model, budget, budget.deadline(Some(flag))));
        let decisions = Vec::new();
        Ok(Self { product, decisions })
    }

    /// Whether the model fitted its budget. If not, answers take a search, and there is no count.
    pub fn is_compiled(&self) -> bool {
        self.product.is_compiled()
    }

    /// Chooses a value. To change an earlier choice, [`clear`](Self::clear) its variable first.
    ///
    /// # Errors
    /// As for [`decide`](Self::decide).
    pub fn choose<T: Value>(&mut self, var: Var<T>, value: T) -> Result<(), ConfigureError> {
        self.decide([Decision::is(var, value)])
    }

    /// Excludes a value.
    ///
    /// # Errors
    /// As for [`decide`](Self::decide).
    pub fn exclude<T: Value>(&mut self, var: Var<T>, value: T) -> Result<(), ConfigureError> {
        self.decide([Decision::is_not(var, value)])
    }

    /// Makes several choices, all or none. One that was made before is not recorded again.
    ///
    /// # Errors
    /// A [`Conflict`](ConfigureError::Conflict) if no solution would be left; with no choices at
    /// all, it tells why a model has none. Also if a variable or a value is not the model's, or a
    /// search runs out of time.
    pub fn decide(
        &mut self,
        decisions: impl IntoIterator<Item = Decision>,
    ) -> Result<(), ConfigureError> {
        self.decide_all(&Vec::from_iter(decisions))
    }

    /// The part of [`decide`](Self::decide) that need not be compiled for each type of iterator.
    fn decide_all(&mut self, decisions: &[Decision]) -> Result<(), ConfigureError> {
        let (mut all, mut seen) = (Vec::new(), FxHashSet::default());
        for &decision in decisions {
            self.check(decision)?;
        }
        for &decision in self.decisions.iter().chain(decisions) {
            if seen.insert(decision) {
                all.push(decision);
            }
        }
        let stopwatch = &mut self.product.stopwatch();
        if !self.product.answers.allows(&all, stopwatch)? {
            let explanation = Explanation::find(&self.product, None, &all, stopwatch)?;
            return Err(ConfigureError::Conflict(explanation));
        }
        self.decisions = all;
        Ok(())
    }

    /// Takes back one choice, however long ago it was made. False if it was not made.
    pub fn take_back(&mut self, decision: Decision) -> bool {
        self.forget(|made| *made == decision)
    }

    /// Takes back all that was chosen or excluded for a variable. False if there was nothing.
    pub fn clear<T>(&mut self, var: Var<T>) -> bool {
        self.forget(|made| made.var == var.as_int())
    }

    /// The choices that stand, oldest first.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// For each variable, exactly the values that it has in some solution with these choices.
    ///
    /// Those of a total may be millions, so they are worked out only when they are read.
    ///
    /// # Errors
    /// If a search is needed, and runs out of time.
    pub fn valid_values(&self) -> Result<Domains, ConfigureError> {
        let (product, decisions) = (self.product.clone(), self.decisions.clone());
        let mut sets = (product.answers).valid_values(&decisions, &mut product.stopwatch())?;
        sets.resize(
            sets.len().max(product.model.vars.len()),
            ValueSet::default(),
        );
        let (domains, totals) = (
            Domains::new(product.tags.clone(), sets),
            product.answers.totals(),
        );
        Ok(domains.deferring(totals, move |total| {
            let total = Var::new(total, product.model.vars[total as usize].tag);
            (product.answers).values_of_total(&decisions, total, &mut product.stopwatch())
        }))
    }

    /// The number of solutions with these choices. A variable in no constraint counts too.
    ///
    /// # Errors
    /// [`CountUnavailable`](ConfigureError::CountUnavailable) if the model is not compiled, or if
    /// bounds on its totals make counting too much work. More choices may then bring it back.
    pub fn count(&self) -> Result<Count, ConfigureError> {
        self.product
            .answers
            .count(&self.decisions, &mut self.product.stopwatch())
            .map(Count)
            .ok_or(ConfigureError::CountUnavailable)
    }

    /// One solution with these choices. `None` only if the model has none at all.
    ///
    /// # Errors
    /// If a search is needed, and runs out of time.
    pub fn complete(&self) -> Result<Option<Solution>, ConfigureError> {
        let product = &*self.product;
        let values = product
            .answers
            .complete(&self.decisions, &mut product.stopwatch())?;
        let tags = product.tags.clone();
        Ok(values.map(|values| Solution { tags, values }))
    }

    /// The least and the greatest value that a variable has in a solution with these choices, such
    /// as a range of prices. `None` only if the model has no solution at all.
    ///
    /// # Errors
    /// If the variable is not the model's, or a search runs out of time.
    pub fn range(&self, var: Var) -> Result<Option<RangeInclusive<i64>>, ConfigureError> {
        let (product, id) = (&*self.product, self.id_of(var)?);
        let stopwatch = &mut product.stopwatch();
        let least = product
            .answers
            .extreme(&self.decisions, var, 1, stopwatch)?;
        let greatest = product
            .answers
            .extreme(&self.decisions, var, -1, stopwatch)?;
        Ok(least
            .zip(greatest)
            .map(|(least, greatest)| least[id as usize]..=greatest[id as usize]))
    }

    /// A solution with these choices in which a variable, such as a price, is least. `None` only if
    /// the model has no solution at all.
    ///
    /// # Errors
    /// As for [`range`](Self::range).
    pub fn cheapest(&self, var: Var) -> Result<Option<Solution>, ConfigureError> {
        let product = &*self.product;
        self.id_of(var)?;
        let values = product
            .answers
            .extreme(&self.decisions, var, 1, &mut product.stopwatch())?;
        let tags = product.tags.clone();
        Ok(values.map(|values| Solution { tags, values }))
    }

    /// The fewest choices to take back so that a value becomes valid, oldest first. There are none
    /// if it is valid already, and the answer is `None` if it is never possible.
    ///
    /// # Errors
    /// As for [`why_not`](Self::why_not).
    pub fn repair<T: Value>(
        &self,
        var: Var<T>,
        value: T,
    ) -> Result<Option<Vec<Decision>>, ConfigureError> {
        self.repair_for(Decision::is(var, value))
    }

    /// The same for any choice, such as a budget.
    ///
    /// # Errors
    /// As for [`why_not`](Self::why_not).
    pub fn repair_for(&self, wanted: Decision) -> Result<Option<Vec<Decision>>, ConfigureError> {
        let product = &*self.product;
        self.check(wanted)?;
        Ok(repair::repair(
            product,
            &self.decisions,
            wanted,
            &mut product.stopwatch(),
        )?)
    }

    /// The choices and the rules that rule a value out, or `None` if it is valid.
    ///
    /// # Errors
    /// If the variable or the value is not the model's, or a search runs out of time.
    pub fn why_not<T: Value>(
        &self,
        var: Var<T>,
        value: T,
    ) -> Result<Option<Explanation>, ConfigureError> {
        let (product, asked) = (&*self.product, Decision::is(var, value));
        self.check(asked)?;
        let stopwatch = &mut product.stopwatch();
        if product
            .answers
            .allows(&[self.decisions.as_slice(), &[asked]].concat(), stopwatch)?
        {
            return Ok(None);
        }
        Ok(Some(Explanation::find(
            product,
            Some(asked),
            &self.decisions,
            stopwatch,
        )?))
    }

    fn id_of(&self, var: Var) -> Result<VarId, ConfigureError> {
        self.product
            .model
            .id_of(var)
            .ok_or(ConfigureError::ForeignVariable)
    }

    fn check(&self, decision: Decision) -> Result<(), ConfigureError> {
        let (model, var) = (&self.product.model, self.id_of(decision.var)?);
        if decision.is_bound() || model.values_of(var).contains(decision.value) {
            return Ok(());
        }
        Err(ConfigureError::UnknownValue {
            variable: name_of(model, var),
            value: decision.value,
        })
    }

    fn forget(&mut self, unwanted: impl Fn(&Decision) -> bool) -> bool {
        let before = self.decisions.len();
        self.decisions.retain(|made| !unwanted(made));
        self.decisions.len() < before
    }
}

impl fmt::Debug for Configurator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.product.model;
        let decisions: Vec<_> = self.decisions.iter().map(|d| d.describe(model)).collect();
        f.debug_struct("Configurator")
            .field("decisions", &decisions)
            .field("compiled", &self.is_compiled())
            .finish_non_exhaustive()
    }
}
