//! What the scheduling constraints are about, and how its parts become variables.

use smart_table_rules::{Relation, ValueSet};

use crate::error::Error;
use crate::model::arguments::Quantity;
use crate::model::data::Model;
use crate::model::expr::Expr;
use crate::tasks::{Amount, Extent};
use crate::var::{Var, VarId};

/// Something that runs from its start up to, and without, its start plus its length.
///
/// It serves [`no_overlap`](crate::no_overlap) and [`cumulative`](crate::cumulative), and
/// constrains nothing by itself. In those, the length of a task that is present is at least 0.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // The oven is free for four hours. The cake is baked only if there is time for it.
/// let mut model = Model::new();
/// let with_cake = model.bool();
/// let bread = Task::new(model.int(0..=1), model.int(3..=4));
/// let cake = Task::new(model.int(0..=2), 2).present_if(with_cake);
/// model.post(bread.end().compare(Relation::Le, 4))?;
/// model.post(no_overlap([bread, cake]))?;
/// assert!(model.solutions().all(|solution| !solution.value(with_cake)));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a task does nothing until a constraint on it is posted"]
pub struct Task {
    start: Expr,
    length: Expr,
    presence: Expr<bool>,
}

impl Task {
    /// A task that is always present. Each argument is a number, a variable or an [`Expr`].
    pub fn new(start: impl Quantity, length: impl Quantity) -> Self {
        Self {
            start: start.into_expr(),
            length: length.into_expr(),
            presence: true.into(),
        }
    }

    /// The same task, which counts only where `condition` holds. Elsewhere its start and its length
    /// are free, so each of their values makes a solution of its own.
    pub fn present_if(self, condition: impl Into<Expr<bool>>) -> Self {
        let presence = match self.presence.term.value() {
            Some(1) => condition.into(),
            _ => self.presence.and(condition),
        };
        Self { presence, ..self }
    }

    /// When it starts.
    pub fn start(&self) -> Expr {
        self.start.clone()
    }

    /// How long it runs.
    pub fn length(&self) -> Expr {
        self.length.clone()
    }

    /// Its start plus its length.
    pub fn end(&self) -> Expr {
        self.start() + self.length()
    }

    /// Whether it is present.
    pub fn presence(&self) -> Expr<bool> {
        self.presence.clone()
    }
}

/// A task is a box with one axis, which lets [`no_overlap`](crate::no_overlap) take either.
impl AsRef<[Task]> for Task {
    fn as_ref(&self) -> &[Task] {
        std::slice::from_ref(self)
    }
}

/// Turns the parts of one task into variables of a model.
pub(super) struct TaskWriter<'a> {
    model: &'a mut Model,
    /// The name of the constraint, and the task's position in it.
    place: (&'static str, usize),
    presence: Option<Var<bool>>,
}

impl<'a> TaskWriter<'a> {
    pub fn new(
        model: &'a mut Model,
        place: (&'static str, usize),
        presence: Expr<bool>,
    ) -> Result<Self, Error> {
        let presence = match presence.term.value() {
            Some(1) => None,
            _ => Some(model.define::<bool>(presence)?),
        };
        Ok(Self {
            model,
            place,
            presence,
        })
    }

    pub fn presence(&self) -> Option<VarId> {
        self.presence.map(|var| var.id)
    }

    pub fn extent(&mut self, task: &Task) -> Result<Extent, Error> {
        let start = self.model.define::<i64>(task.start())?.id;
        let length = self.amount("length", task.length())?;
        let latest = self.model.values_of(start).max().unwrap_or(0);
        let longest = match length {
            Amount::Fixed(length) => length,
            Amount::Var(var) => self.model.values_of(var).max().unwrap_or(0),
        };
        match latest.checked_add(longest) {
            Some(_) => Ok(Extent { start, length }),
            None => Err(self.error("may end past the limit of 64 bits")),
        }
    }

    /// A length or a height, as `what` calls it.
    pub fn amount(&mut self, what: &str, amount: Expr) -> Result<Amount, Error> {
        if let Some(value @ ..0) = amount.term.value() {
            return Err(self.error(&format!("has the negative {what} {value}")));
        }
        self.model.amount(amount, self.presence)
    }

    fn error(&self, complaint: &str) -> Error {
        let (constraint, position) = self.place;
        let reason = format!("task {position}, counted from 0, {complaint}");
        Error::invalid_argument(constraint, reason)
    }
}

impl Model {
    /// An amount with no negative value. Where `presence` holds, `amount` has to equal it.
    pub(super) fn amount(
        &mut self,
        amount: Expr,
        presence: Option<Var<bool>>,
    ) -> Result<Amount, Error> {
        if let Some(Ok(value @ 0..)) = amount.term.value().map(i64::try_from) {
            return Ok(Amount::Fixed(value));
        }
        let var = self.define::<i64>(amount)?;
        let values = self.values_of(var.id);
        let (least, most) = (values.min().unwrap_or(0), values.max());
        if least >= 0 {
            return Ok(match most == Some(least) {
                true => Amount::Fixed(least),
                false => Amount::Var(var.id),
            });
        }
        let natural = ValueSet::between(0, i64::MAX.into());
        let clipped = if let Some(presence) = presence {
            self.post(Expr::<bool>::from(presence).implies(Expr::from(var).is_in(natural)))?;
            self.define::<i64>(Expr::from(var).max(0))?
        } else if most < Some(0) {
            self.post(Expr::from(false))?;
            return Ok(Amount::Fixed(0));
        } else {
            let clipped: Var = self.declare(values.intersection(&natural));
            self.post(Expr::from(clipped).compare(Relation::Eq, var))?;
            clipped
        };
        Ok(Amount::Var(clipped.id))
    }
}
