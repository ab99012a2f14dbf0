//! Declaring a model's variables, and finding them again.

use smart_table_rules::ValueSet;

use super::data::{Derived, Model};
use super::into_values::IntoValues;
use super::table::Algorithm;
use crate::error::Error;
use crate::var::{Choice, Value, Var, VarId, declare};

impl Model {
    /// A model without variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// An integer variable with these values: a range, an array, a slice or a `Vec`.
    ///
    /// Without values, the model has no solution. A value that is no `i64` makes the model
    /// invalid: [`post`](Self::post) and [`Outcome::error`](crate::Outcome::error) then give
    /// [`Error::ValueOutOfRange`].
    pub fn int(&mut self, values: impl IntoValues) -> Var {
        let values = self.checked(&values);
        self.declare(values)
    }

    /// `count` integer variables with the same values.
    pub fn ints(&mut self, count: usize, values: impl IntoValues) -> Vec<Var> {
        let values = self.checked(&values);
        (0..count).map(|_| self.declare(values.clone())).collect()
    }

    /// A variable that is `false` or `true`.
    pub fn bool(&mut self) -> Var<bool> {
        self.declare(ValueSet::between(0, 1))
    }

    /// `count` variables that are `false` or `true`.
    pub fn bools(&mut self, count: usize) -> Vec<Var<bool>> {
        (0..count).map(|_| self.bool()).collect()
    }

    /// A variable over the variants of an enum.
    pub fn choice<T: Choice>(&mut self) -> Var<T> {
        self.declare(ValueSet::between(0, T::NAMES.len() as i128 - 1))
    }

    /// `count` variables over the variants of an enum.
    pub fn choices<T: Choice>(&mut self, count: usize) -> Vec<Var<T>> {
        (0..count).map(|_| self.choice()).collect()
    }

    /// Names a variable for messages and explanations, and returns it.
    ///
    /// A variable of another model makes this one invalid, as for [`int`](Self::int).
    pub fn name<T>(&mut self, var: Var<T>, name: impl Into<String>) -> Var<T> {
        let name = name.into();
        self.derived.names = Default::default();
        match self.id_of(var) {
            Some(id) => drop(self.names.insert(id, name)),
            None => drop(
                self.flaw
                    .get_or_insert(Error::foreign(format!("the name `{name}`"))),
            ),
        }
        var
    }

    /// The values that a variable was declared with, as integers.
    ///
    /// # Errors
    /// If the variable belongs to another model.
    pub fn declared_values<T>(&self, var: Var<T>) -> Result<&ValueSet, Error> {
        let id = self
            .id_of(var)
            .ok_or_else(|| Error::foreign("declared_values"))?;
        Ok(&self.vars[id as usize].values)
    }

    /// Chooses how the tables that have no [`algorithm`](crate::SmartTable::algorithm) of their own
    /// are filtered, those that conditions become included. All algorithms prune alike.
    pub fn set_table_algorithm(&mut self, algorithm: Algorithm) {
        self.table_algorithm = algorithm;
        (self.derived, self.kept) = Default::default();
    }

    /// The handle on one of the model's variables.
    pub(crate) fn var<T>(&self, id: VarId) -> Var<T> {
        Var::new(id, self.vars[id as usize].tag)
    }

    pub(crate) fn id_of<T>(&self, var: Var<T>) -> Option<VarId> {
        var.id_among(&self.vars)
    }

    /// `place` names the constraint if a variable is not this model's.
    pub(crate) fn ids_of(
        &self,
        vars: impl IntoIterator<Item = Var>,
        place: impl FnOnce() -> String,
    ) -> Result<Vec<VarId>, Error> {
        let ids: Option<_> = vars.into_iter().map(|var| self.id_of(var)).collect();
        ids.ok_or_else(|| Error::foreign(place()))
    }

    pub(crate) fn values_of(&self, var: VarId) -> &ValueSet {
        &self.vars[var as usize].values
    }

    fn checked(&mut self, values: &impl IntoValues) -> ValueSet {
        values.to_values().unwrap_or_else(|| {
            let variable = self.vars.len();
            self.flaw.get_or_insert(Error::ValueOutOfRange { variable });
            ValueSet::default()
        })
    }

    pub(crate) fn declare<T: Value>(&mut self, values: ValueSet) -> Var<T> {
        self.derived = Derived::default();
        declare(&mut self.vars, values)
    }
}
