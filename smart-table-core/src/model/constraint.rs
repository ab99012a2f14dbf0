//! What can be posted to a model, and `post`.

use std::sync::Arc;

use smart_table_rules::Integer;

use super::data::{Item, Model};
use super::items::{Marks, soft_twice};
use super::label::Label;
use crate::error::Error;

/// Something that [`Model::post`] accepts.
///
/// Implement it to build a constraint from others:
///
/// ```
/// use smart_table_core::prelude::*;
///
/// struct LatinSquare(Vec<Vec<Var>>);
///
/// impl Constraint for LatinSquare {
///     fn post_to(self, model: &mut Model) -> Result<(), smart_table_core::Error> {
///         for (i, row) in self.0.iter().enumerate() {
///             model.post(all_different(row))?;
///             model.post(all_different(self.0.iter().map(|row| row[i])))?;
///         }
///         Ok(())
///     }
/// }
///
/// let mut model = Model::new();
/// let square = (0..3).map(|_| model.ints(3, 1..=3)).collect();
/// model.post(LatinSquare(square).named("latin"))?;
/// assert_eq!(model.solutions().count(), 12);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no constraint",
    label = "cannot be posted",
    note = "write `smart_table! {{ .. }}`, `rule! {{ .. }}` or `constraint!(..)`",
    note = "to give a number a variable, write `model.define(..)`"
)]
pub trait Constraint: Sized {
    /// Posts the parts, which together count as one rule. [`Model::post`] calls this.
    ///
    /// It may create variables. Each must be determined by the others, or solutions are counted
    /// once for each of its values.
    ///
    /// # Errors
    /// If the constraint is malformed. `post` then takes back all that was added.
    fn post_to(self, model: &mut Model) -> Result<(), Error>;

    /// Gives the constraint a name for errors and explanations.
    fn named(self, name: impl Into<String>) -> Named<Self> {
        Named {
            constraint: self,
            name: name.into().into(),
        }
    }

    /// Gives the constraint a number of the program's own, such as its position in a list of data. A
    /// [`Culprit`](crate::Culprit) and a [`BrokenRule`](crate::BrokenRule) give that back.
    fn keyed(self, key: usize) -> Keyed<Self> {
        Keyed {
            constraint: self,
            key,
        }
    }

    /// Lets the rule be broken, at the cost of `weight`. In a list, each item counts by itself.
    ///
    /// [`Search::best`](crate::Search::best) minimises the costs, and the other goals ignore the
    /// rule. Variables that the constraint makes are its own, and are foreign to all else.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let lunch = model.int(11..=14);
    /// model.post(constraint!(lunch <= 12).named("Ann is hungry").soft(3))?;
    /// model.post(constraint!(lunch >= 13).named("Bob is busy").soft(5))?;
    ///
    /// let plan = model.search().best().into_solution().unwrap();
    /// assert_eq!(model.score(&plan).of("Ann is hungry"), 3);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// Posting fails if the weight is negative, if the rule is part of another soft one, or if the
    /// model's costs may add up past 64 bits.
    fn soft(self, weight: i64) -> Soft<Self> {
        Soft {
            constraint: self,
            weight,
        }
    }

    /// Ranks the costs of a [soft](Self::soft) rule or a [`penalty`](crate::penalty), which are at
    /// priority 0 otherwise. No gain at a lower priority pays for a loss at a higher one.
    ///
    /// Posting fails if the rule has no cost.
    fn priority(self, priority: impl Integer) -> Prioritized<Self> {
        Prioritized {
            constraint: self,
            priority: priority.to_i128(),
        }
    }

    #[doc(hidden)]
    fn label(&self) -> OwnLabel {
        OwnLabel(None)
    }

    /// Posts it as the items of a rule. Only a list has more than one.
    #[doc(hidden)]
    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        let mut constraint = Some(self);
        model.as_item(marks, &mut |model| {
            (constraint.take()).map_or(Ok(()), |constraint| constraint.post_to(model))
        })
    }
}

/// What a constraint calls itself, if anything.
pub struct OwnLabel(pub(crate) Option<Label>);

/// A constraint with a name: see [`Constraint::named`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Named<C> {
    constraint: C,
    name: Arc<str>,
}

impl<C: Constraint> Constraint for Named<C> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        model.post(self)
    }

    fn label(&self) -> OwnLabel {
        OwnLabel(Some(Label::Name(self.name.clone())))
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        let name = Some(self.name.clone());
        let result = self.constraint.post_items(model, Marks { name, ..marks });
        result.map_err(|error| error.within(&self.name))
    }
}

/// A constraint with a key: see [`Constraint::keyed`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Keyed<C> {
    constraint: C,
    key: usize,
}

impl<C: Constraint> Constraint for Keyed<C> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        model.post(self)
    }

    fn label(&self) -> OwnLabel {
        self.constraint.label()
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        let key = Some(self.key);
        self.constraint.post_items(model, Marks { key, ..marks })
    }
}

/// A constraint that may be broken: see [`Constraint::soft`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Soft<C> {
    constraint: C,
    weight: i64,
}

impl<C: Constraint> Constraint for Soft<C> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        model.post(self)
    }

    fn label(&self) -> OwnLabel {
        self.constraint.label()
    }

    fn post_items(self, model: &mut Model, mut marks: Marks) -> Result<(), Error> {
        if self.weight < 0 {
            let reason = "has a negative weight; to reward something, post a negative `penalty`";
            return Err(Error::invalid_argument("a soft rule", reason));
        }
        match marks.weight.replace(self.weight) {
            Some(_) => Err(soft_twice()),
            None => self.constraint.post_items(model, marks),
        }
    }
}

/// A constraint whose costs have a priority: see [`Constraint::priority`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Prioritized<C> {
    constraint: C,
    priority: i128,
}

impl<C: Constraint> Constraint for Prioritized<C> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        model.post(self)
    }

    fn label(&self) -> OwnLabel {
        self.constraint.label()
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        let refusal = |reason| Error::invalid_argument("a priority", reason);
        let priority = i64::try_from(self.priority).map_err(|_| refusal("does not fit an i64"))?;
        let (priority, earlier) = (Some(priority), model.items.len());
        self.constraint
            .post_items(model, Marks { priority, ..marks })?;
        let added = model.items.get(earlier..).unwrap_or_default();
        match !added.is_empty() && added.iter().all(Item::is_hard) {
            true => Err(refusal(
                "is given to a rule that has no cost; add `.soft(weight)`",
            )),
            false => Ok(()),
        }
    }
}

impl<C: Constraint> Constraint for Vec<C> {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        self.into_iter().try_for_each(|part| part.post_to(model))
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        (self.into_iter()).try_for_each(|item| item.post_items(model, marks.clone()))
    }
}

impl<C: Constraint, const N: usize> Constraint for [C; N] {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        Vec::from(self).post_to(model)
    }

    fn post_items(self, model: &mut Model, marks: Marks) -> Result<(), Error> {
        Vec::from(self).post_items(model, marks)
    }
}

impl Model {
    /// Adds a constraint. One that cannot be satisfied is no error: the model has no solution.
    ///
    /// # Errors
    /// If the constraint is malformed, for example by a cycle that only run-time values decide.
    /// The model is then as it was.
    #[track_caller]
    pub fn post(&mut self, constraint: impl Constraint) -> Result<(), Error> {
        self.as_one_rule(constraint.label().0, |model| {
            constraint.post_items(model, Marks::NONE)
        })
    }
}
