//! Makes a solution of a model out of the named values of another.

use rustc_hash::FxHashMap;
use smart_table_rules::datum::quoted;

use super::clash::Diagnosis;
use crate::error::Error;
use crate::formula::Spelling;
use crate::model::{Constraint, Model};
use crate::replanning::same_as;
use crate::solution::Solution;
use crate::var::VarId;

impl Model {
    /// The solution of this model that has the values of `saved`, which has been read with `serde` or is
    /// from a model that was built earlier. Variables are matched by their [names](Self::name), and a
    /// search gives the others their values.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let state = |pins: [&str; 2]| {
    ///     let mut model = Model::new();
    ///     let tx = model.symbols(pins);
    ///     (model.name(tx, "tx"), model)
    /// };
    /// let saved = state(["PA9", "PB6"]).1.solve().unwrap();
    ///
    /// let (tx, model) = state(["PB6", "PA9"]);
    /// assert_eq!(model.symbol_name(tx, model.restore(&saved)?.value(tx))?, "PA9");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a saved variable or value is not this model's, if the values break a rule, or if they leave a
    /// variable open. To repair such a solution instead, use [`same_as`].
    pub fn restore(&self, saved: &Solution) -> Result<Solution, Error> {
        let refusal = |reason: String| Error::invalid_argument("the saved solution", reason);
        let carried = saved.carried_to(self);
        let mut counts = FxHashMap::<&str, usize>::default();
        for (var, value) in &carried {
            if let (Some(name), true) = (self.names.get(var), self.values_of(*var).contains(*value))
            {
                *counts.entry(name).or_default() += 1;
            }
        }
        for named in saved.tags.names.iter() {
            let count = counts.entry(&named.name).or_default();
            *count = count.checked_sub(1).ok_or_else(|| {
                let value = saved.values[named.var as usize];
                let value = named
                    .text(value)
                    .map_or(value.to_string(), |text| quoted(&text));
                let (name, is_same) = (quoted(&named.name), |own: &&String| **own == named.name);
                let in_saved = saved
                    .tags
                    .names
                    .iter()
                    .map(|own| &own.name)
                    .filter(is_same)
                    .count();
                refusal(match self.names.values().filter(is_same).count() {
                    0 => format!("has the variable {name}, which the model lacks"),
                    known if known < in_saved => {
                        format!("has {in_saved} values for {name}, and the model takes {known}")
                    }
                    _ => format!("has {value} for {name}, which that cannot take"),
                })
            })?;
        }
        let vars = Vec::from_iter(carried.iter().map(|&(var, _)| self.var::<i64>(var)));
        let search = || {
            self.search()
                .assume(same_as(saved, &vars).named("the saved values"))
        };
        let mut solutions = search().solutions();
        match (solutions.next(), solutions.next()) {
            (Some(only), None) => Ok(only),
            (Some(one), Some(other)) => {
                let open = one
                    .values
                    .iter()
                    .zip(&other.values)
                    .position(|(a, b)| a != b);
                let open = open.unwrap_or(0) as VarId;
                Err(refusal(match self.names.get(&open) {
                    Some(name) => format!("has no value for {}", quoted(name)),
                    None => format!(
                        "leaves {} open; name that before saving, or use `same_as`",
                        self.name_of(open)
                    ),
                }))
            }
            (None, _) => Err(match search().diagnose() {
                Diagnosis::Invalid(error) => error,
                clash => refusal(format!("breaks a rule, since {clash}")),
            }),
        }
    }
}
