//! A task that one of several machines does.

use smart_table_rules::Relation;

use super::task::Task;
use crate::error::Error;
use crate::model::data::Model;
use crate::model::expr::Expr;
use crate::model::into_values::IntoValues;
use crate::var::Var;

const NAME: &str = "an operation";

/// The length is looked up in a list with a place for each number of a machine.
const MAX_MACHINE: usize = 65_535;

/// A task with alternative machines, on which it may have different lengths: see
/// [`Model::operation`].
#[derive(Clone, Debug)]
pub struct Operation {
    start: Var,
    machine: Var,
    length: Expr,
    alternatives: Vec<(usize, i64)>,
}

impl Model {
    /// A task that starts at one of `starts`, on one of the `alternatives`. Each of those is the
    /// number of a machine, and the length there.
    ///
    /// It makes two variables and posts nothing: give each machine a [`no_overlap`](crate::no_overlap)
    /// of the tasks that may be [on](Operation::on) it.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// // Machine 1 is slower, but saves one of three jobs the wait.
    /// let mut model = Model::new();
    /// let jobs = (0..3).map(|_| model.operation(0..20, [(0, 3), (1, 5)]));
    /// let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
    /// for machine in 0..2 {
    ///     model.post(no_overlap(jobs.iter().filter_map(|job| job.on(machine))))?;
    /// }
    /// let finish = model.define(Expr::maximum(jobs.iter().map(|job| job.end())))?;
    /// assert_eq!(model.search().minimize(finish).bound(), Some(6));
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no alternative, if a machine is given twice or its number is past 65,535, or if a
    /// length is negative.
    pub fn operation(
        &mut self,
        starts: impl IntoValues,
        alternatives: impl IntoIterator<Item = (usize, i64)>,
    ) -> Result<Operation, Error> {
        let alternatives = Vec::from_iter(alternatives);
        let lengths = lengths_by_machine(&alternatives)?;
        let start = self.int(starts);
        let machine = self.int(Vec::from_iter(
            alternatives.iter().map(|&(machine, _)| machine),
        ));
        let length = match alternatives[..] {
            [(_, length)] => length.into(),
            _ => Expr::lookup(machine, lengths),
        };
        Ok(Operation {
            start,
            machine,
            length,
            alternatives,
        })
    }
}

/// A machine that is no alternative gets the length of one that is, which keeps the bounds tight.
fn lengths_by_machine(alternatives: &[(usize, i64)]) -> Result<Vec<i64>, Error> {
    let refusal = |reason: String| Err(Error::invalid_argument(NAME, reason));
    let Some(&(_, filler)) = alternatives.first() else {
        return refusal("has no machine".into());
    };
    let mut lengths = Vec::new();
    for &(machine, length) in alternatives {
        if machine > MAX_MACHINE {
            return refusal(format!(
                "has machine {machine}; number them from 0 to {MAX_MACHINE}"
            ));
        } else if length < 0 {
            return refusal(format!(
                "has the negative length {length} on machine {machine}"
            ));
        }
        lengths.resize(lengths.len().max(machine + 1), None);
        if lengths[machine].replace(length).is_some() {
            return refusal(format!("has machine {machine} twice"));
        }
    }
    Ok(lengths
        .into_iter()
        .map(|length| length.unwrap_or(filler))
        .collect())
}

impl Operation {
    /// When it starts.
    pub fn start(&self) -> Var {
        self.start
    }

    /// The number of the machine that does it.
    pub fn machine(&self) -> Var {
        self.machine
    }

    /// Its start plus its length on that machine.
    pub fn end(&self) -> Expr {
        self.task().end()
    }

    /// The task on whichever machine, for what it needs besides, such as a worker or a stock.
    pub fn task(&self) -> Task {
        Task::new(self.start, &self.length)
    }

    /// The task that is present if this machine does it, or `None` if that is no alternative.
    pub fn on(&self, machine: usize) -> Option<Task> {
        let &(_, length) = self.alternatives.iter().find(|own| own.0 == machine)?;
        let task = Task::new(self.start, length);
        Some(match self.alternatives.len() {
            1 => task,
            _ => task.present_if(Expr::from(self.machine).compare(Relation::Eq, machine as i64)),
        })
    }
}
