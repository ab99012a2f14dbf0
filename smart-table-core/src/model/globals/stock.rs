//! A stock that tasks fill and draw on.

use smart_table_rules::{Relation, sort};

use super::support::Timing;
use super::task::{Task, TaskWriter};
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::tasks::{Extent, is_present};
use crate::var::VarId;

const NAME: &str = "a stock";

/// Material that tasks draw when they start, and fill when they end. Its level is never below 0 or
/// above its capacity. All that happens at one time counts together.
///
/// ```
/// use smart_table_core::{Stock, prelude::*};
///
/// // The bread needs 5 kilos of dough. There are 2, and mixing 4 more takes 3 hours.
/// let mut model = Model::new();
/// let (mix, bake) = (model.int(0..=9), model.int(0..=9));
/// let mut dough = Stock::new(2).capacity(10);
/// dough.fill(Task::new(mix, 3), 4);
/// dough.draw(Task::new(bake, 1), 5);
/// model.post(dough)?;
/// assert_eq!(model.search().minimize(bake).bound(), Some(3));
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails if an amount is negative, if the first level is below 0 or above the capacity, or
/// if the amounts add up past 64 bits.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Stock {
    initial: i64,
    capacity: i64,
    /// Each with its amount, and whether it fills.
    tasks: Vec<(Task, i64, bool)>,
}

impl Stock {
    /// One that has this level before any task, and room for any amount.
    pub fn new(initial: i64) -> Self {
        Self {
            initial,
            capacity: i64::MAX,
            tasks: Vec::new(),
        }
    }

    /// Limits the level.
    pub fn capacity(self, capacity: i64) -> Self {
        Self { capacity, ..self }
    }

    /// Adds `amount` when the task ends, if it is present. A delivery at a known time is
    /// `Task::new(time, 0)`.
    pub fn fill(&mut self, task: Task, amount: i64) {
        self.tasks.push((task, amount, true));
    }

    /// Takes `amount` when the task starts, if it is present.
    pub fn draw(&mut self, task: Task, amount: i64) {
        self.tasks.push((task, amount, false));
    }
}

impl Constraint for Stock {
    fn post_to(self, model: &mut Model) -> Result<(), Error> {
        let refusal = |reason: String| Error::invalid_argument(NAME, reason);
        let (initial, capacity) = (self.initial, self.capacity);
        if !(0..=capacity).contains(&initial) {
            return Err(refusal(format!(
                "starts at {initial}, below 0 or above its capacity"
            )));
        }
        let (mut changes, mut reach) = (Vec::with_capacity(self.tasks.len()), initial);
        for (position, (task, amount, fills)) in self.tasks.into_iter().enumerate() {
            if amount < 0 {
                let reason =
                    format!("task {position}, counted from 0, has the negative amount {amount}");
                return Err(refusal(reason));
            }
            reach = (reach.checked_add(amount)).ok_or_else(|| {
                refusal("has amounts that add up past the limit of 64 bits".into())
            })?;
            let mut writer = TaskWriter::new(model, (NAME, position), task.presence())?;
            let delay = if fills { task.length() } else { 0.into() };
            changes.push(Change {
                extent: writer.extent(&Task::new(task.start(), delay))?,
                presence: writer.presence(),
                amount: if fills { amount } else { -amount },
            });
        }
        model.add_global(Levels {
            initial,
            capacity: capacity.min(reach),
            changes,
        });
        Ok(())
    }
}

/// The level of a stock changes by `amount` at the end of `extent`.
pub(crate) struct Change {
    pub extent: Extent,
    pub presence: Option<VarId>,
    pub amount: i64,
}

/// A checked stock.
pub(crate) struct Levels {
    pub initial: i64,
    pub capacity: i64,
    pub changes: Vec<Change>,
}

impl Global for Levels {
    fn vars(&self) -> Vec<VarId> {
        let vars = |change: &Change| {
            [
                Some(change.extent.start),
                change.extent.length.var(),
                change.presence,
            ]
        };
        self.changes.iter().flat_map(vars).flatten().collect()
    }

    /// The shortage or the excess at the worst point.
    fn violation(&self, values: &[i64]) -> u64 {
        let present = (self.changes.iter()).filter(|change| is_present(change.presence, values));
        let mut changes =
            Vec::from_iter(present.map(|change| (change.extent.ends(values).1, change.amount)));
        sort::by_key(&mut changes, |&(time, _)| sort::signed(time));
        let (mut level, mut worst) = (self.initial, 0);
        for together in changes.chunk_by(|a, b| a.0 == b.0) {
            level += together.iter().map(|&(_, amount)| amount).sum::<i64>();
            worst = level.abs_diff(level.clamp(0, self.capacity)).max(worst);
        }
        worst
    }

    fn title(&self, _: &dyn Spelling) -> String {
        format!("a stock for {}", counted(self.changes.len(), "task"))
    }

    fn size(&self) -> u64 {
        (self.changes.len() as u64).pow(2)
    }

    /// The level is lowest just after a draw, and highest just after a fill.
    fn decompose(&self, model: &mut Model) -> Result<(), Error> {
        let timed = |change: &Change| {
            (
                Timing::of(model, change.extent, change.presence),
                change.amount,
            )
        };
        let changes = Vec::from_iter(self.changes.iter().map(timed));
        let fills = self.changes.iter().map(|change| change.amount.max(0));
        let may_overflow = self.initial + fills.sum::<i64>() > self.capacity;
        for (own, amount) in changes
            .iter()
            .filter(|(_, amount)| *amount < 0 || may_overflow)
        {
            let so_far = changes.iter().map(|(other, amount)| {
                let is_past = other.end.clone().compare(Relation::Le, own.end.clone());
                other.is_present.clone().and(is_past).as_int() * *amount
            });
            let level = so_far.sum::<Expr>() + self.initial;
            model.post(own.is_present.clone().implies(match amount {
                ..0 => level.compare(Relation::Ge, 0),
                _ => level.compare(Relation::Le, self.capacity),
            }))?;
        }
        Ok(())
    }
}
