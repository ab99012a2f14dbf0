//! Choices by name, which outlive the catalogue that they were made in.

use std::fmt;

use smart_table_rules::{Collect, Relation};

use super::error::ChoiceError;
use super::named::{Catalogue, sign};
use super::reason::Reason;
use crate::configure::{Configurator, ConfigureError, Decision};

/// A customer's choices, by the names of their variables and values: see [`Catalogue::save`].
///
/// With the feature `serde` it is `Serialize` and `Deserialize`, so `serde_json::to_string` writes
/// it. It carries the number of its format, and every later release will read what this one writes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SavedChoices {
    pub(super) choices: Vec<SavedChoice>,
}

impl SavedChoices {
    /// How many choices there are.
    pub fn len(&self) -> usize {
        self.choices.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SavedChoice {
    pub variable: String,
    pub relation: Relation,
    pub value: String,
}

/// A saved choice that could not be restored. It prints the choice and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// As it was saved, such as `cpu=Hawk 7`.
    pub choice: String,
    /// Why it was dropped.
    pub cause: Cause,
}

/// Why a saved choice was dropped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The catalogue no longer has its variable.
    UnknownVariable,
    /// The variable no longer has its value.
    UnknownValue,
    /// It leaves no product, by itself or with the choices before it.
    Conflict(Reason),
}

impl Catalogue {
    /// Some choices, such as a configurator's [`decisions`](Configurator::decisions), by name.
    ///
    /// # Errors
    /// If one is about a variable that is not the catalogue's.
    pub fn save(&self, decisions: &[Decision]) -> Result<SavedChoices, ChoiceError> {
        let save = |&decision: &Decision| {
            let (variable, relation, value) = self.words(decision).ok_or_else(|| {
                let choice = self.describe(decision);
                let message = format!(
                    "{choice} cannot be saved, since its variable has no name in this catalogue"
                );
                ChoiceError::UnknownVariable(message)
            })?;
            Ok(SavedChoice {
                variable: variable.into(),
                relation,
                value,
            })
        };
        let choices = decisions.iter().map(save).try_collect_vec()?;
        Ok(SavedChoices { choices })
    }

    /// Adds to a configurator's choices those of the saved ones that still hold, oldest first, and
    /// returns the others. A bound keeps its amount whatever decimal places the catalogue now has.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let shop = |colors: &[&str]| {
    ///     let mut model = Model::new();
    ///     let (color, seats) = (model.symbols(colors), model.int([2, 5]));
    ///     model.name(color, "color");
    ///     model.name(seats, "seats");
    ///     Catalogue::new(model)
    /// };
    /// let (old, new) = (shop(&["red", "gold"])?, shop(&["blue", "red"])?);
    /// let saved = old.save(&[old.decision("color=gold")?, old.decision("seats=5")?])?;
    ///
    /// let mut car = Configurator::new(new.model())?;
    /// let dropped = new.restore(&saved, &mut car)?;
    /// assert_eq!(dropped[0].to_string(), "color=gold: there is no such value any more");
    /// assert_eq!(car.decisions(), [new.decision("seats=5")?]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the configurator is another model's, or a search runs out of time. Its choices are then as
    /// they were.
    pub fn restore(
        &self,
        saved: &SavedChoices,
        configurator: &mut Configurator,
    ) -> Result<Vec<Dropped>, ConfigureError> {
        let (mut restored, mut dropped) = (configurator.clone(), Vec::new());
        for SavedChoice {
            variable,
            relation,
            value,
        } in &saved.choices
        {
            let of_variable = || Ok(self.variable(variable)?.saved_decision(*relation, value));
            let decision: Result<_, ChoiceError> = self
                .choice_of_extra(variable, *relation, value)
                .map_or_else(of_variable, Ok);
            let cause = match decision {
                Err(_) => Cause::UnknownVariable,
                Ok(Err(_)) => Cause::UnknownValue,
                Ok(Ok(decision)) => match restored.decide([decision]) {
                    Ok(()) => continue,
                    Err(ConfigureError::Conflict(why)) => Cause::Conflict(self.reason(&why, None)),
                    Err(error) => return Err(error),
                },
            };
            let choice = format!("{variable}{}{value}", sign(*relation));
            dropped.push(Dropped { choice, cause });
        }
        *configurator = restored;
        Ok(dropped)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownVariable => f.write_str("there is no such variable any more"),
            Self::UnknownValue => f.write_str("there is no such value any more"),
            Self::Conflict(reason) => reason.fmt(f),
        }
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.choice, self.cause)
    }
}
