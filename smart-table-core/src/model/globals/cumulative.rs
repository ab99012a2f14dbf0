//! Tasks that share a resource.

use smart_table_rules::sort;

use super::support::Checked;
use super::task::{Task, TaskWriter};
use crate::error::Error;
use crate::formula::{Spelling, counted};
use crate::model::arguments::Quantity;
use crate::model::constraint::Constraint;
use crate::model::data::{Global, Model};
use crate::model::expr::Expr;
use crate::tasks::{Amount, Cumulative, Load, is_present};
use crate::var::{Var, VarId};

const NAME: &str = "cumulative";

/// At every point, the `heights` of the `tasks` that run add up to no more than `capacity`.
///
/// The heights and the capacity are numbers, variables or [`Expr`]s. The capacity is at least 0,
/// and so is the height of a task that is present.
///
/// ```
/// use smart_table_core::prelude::*;
///
/// // Three jobs of two days need 2, 1 and 1 of the two fitters.
/// let mut model = Model::new();
/// let jobs = [(); 3].map(|()| Task::new(model.int(0..=10), 2));
/// model.post(cumulative(&jobs, &[2, 1, 1], 2))?;
/// let last = model.define(Expr::maximum(jobs.iter().map(Task::end)))?;
/// assert_eq!(model.search().minimize(last).solution().unwrap().value(last), 4);
/// # Ok::<(), smart_table_core::Error>(())
/// ```
///
/// Posting fails unless there is a height for each task, if a length or a height is a negative
/// constant, or if an end may not fit an `i64`.
pub fn cumulative<H, C>(tasks: &[Task], heights: &[H], capacity: C) -> impl Constraint + use<H, C>
where
    H: Quantity + Clone,
    C: Quantity,
{
    let (tasks, capacity) = (tasks.to_vec(), capacity.into_expr());
    let heights = heights.iter().map(Quantity::into_expr).collect();
    Checked(move |model: &mut Model| check(model, &tasks, heights, capacity))
}

fn check(
    model: &mut Model,
    tasks: &[Task],
    heights: Vec<Expr>,
    capacity: Expr,
) -> Result<Cumulative, Error> {
    Error::unless_equally_long(NAME, tasks.len(), heights.len())?;
    let mut loads = Vec::with_capacity(tasks.len());
    for (position, (task, height)) in tasks.iter().zip(heights).enumerate() {
        let mut writer = TaskWriter::new(model, (NAME, position), task.presence())?;
        loads.push(Load {
            extent: writer.extent(task)?,
            height: writer.amount("height", height)?,
            presence: writer.presence(),
        });
    }
    let capacity = model.amount(capacity, None)?;
    Ok(Cumulative { loads, capacity })
}

impl Global for Cumulative {
    fn vars(&self) -> Vec<VarId> {
        Self::vars(self)
    }

    /// By how much the capacity is exceeded at the worst point.
    fn violation(&self, values: &[i64]) -> u64 {
        let mut changes = Vec::new();
        for load in self
            .loads
            .iter()
            .filter(|load| is_present(load.presence, values))
        {
            let ((start, end), height) = (load.extent.ends(values), load.height.value(values));
            changes.extend([(start, height), (end, -height)]);
        }
        sort::by_key(&mut changes, |&(time, _)| sort::signed(time));
        let (mut excess, mut worst) = (-i128::from(self.capacity.value(values)), 0);
        for together in changes.chunk_by(|a, b| a.0 == b.0) {
            excess += together
                .iter()
                .map(|&(_, change)| i128::from(change))
                .sum::<i128>();
            worst = worst.max(excess);
        }
        u64::try_from(worst).unwrap_or(u64::MAX)
    }

    fn compared(&self) -> Vec<Vec<VarId>> {
        vec![self.loads.iter().map(|load| load.extent.start).collect()]
    }

    fn title(&self, spelling: &dyn Spelling) -> String {
        let capacity = match self.capacity {
            Amount::Fixed(value) => value.to_string(),
            Amount::Var(var) => spelling.name_of(var),
        };
        format!(
            "a capacity of {capacity} for {}",
            counted(self.loads.len(), "task")
        )
    }

    fn soften(&self, model: &mut Model) -> Result<Option<Var<bool>>, Error> {
        let (is_broken, mut soft) = (model.bool(), self.clone());
        for load in &mut soft.loads {
            load.presence = model.presence_unless(is_broken, load.presence)?;
        }
        model.add_global(soft);
        Ok(Some(is_broken))
    }
}
