//! Finds a window of time whose tasks need more of a machine or a resource than it has.

use std::any::Any;
use std::borrow::Cow;

use smart_table_rules::{ValueSet, sort};

use super::excess::{Excess, Party};
use crate::model::{Machine, Statement};
use crate::tasks::{Amount, Block, Cumulative, Load, NoOverlap};
use crate::var::VarId;

/// At most this many tasks are tried as the start of a window, since each try reads them all.
const MAX_STARTS: usize = 2000;

/// A task that is sure to run, with the least that it takes and the times that it lies between.
pub(super) struct Certain {
    pub start: VarId,
    pub length: i128,
    pub height: i128,
    earliest: i64,
    latest_end: i128,
}

/// The statement as a resource, of which a machine is one with the capacity 1.
pub(super) fn resource(statement: &Statement) -> Option<Cow<'_, Cumulative>> {
    let Statement::Global(global) = statement else {
        return None;
    };
    let global: &dyn Any = &**global;
    if let Some(cumulative) = global.downcast_ref() {
        return Some(Cow::Borrowed(cumulative));
    }
    let apart: &NoOverlap =
        (global.downcast_ref()).or_else(|| Some(&global.downcast_ref::<Machine>()?.apart))?;
    let load = |block: &Block| match block.axes[..] {
        [extent] => Some(Load {
            extent,
            height: Amount::Fixed(1),
            presence: block.presence,
        }),
        _ => None,
    };
    let loads = apart.blocks.iter().map(load).collect::<Option<_>>()?;
    Some(Cow::Owned(Cumulative {
        loads,
        capacity: Amount::Fixed(1),
    }))
}

/// The tasks that are sure to take some of the resource, and the most that it has.
pub(super) fn certain(resource: &Cumulative, domains: &[ValueSet]) -> (Vec<Certain>, i128) {
    let bounds = |amount: Amount| match amount {
        Amount::Fixed(value) => (value, value),
        Amount::Var(var) => {
            let values = &domains[var as usize];
            (values.min().unwrap_or(0), values.max().unwrap_or(0))
        }
    };
    let task = |load: &Load| {
        let (starts, length) = (
            bounds(Amount::Var(load.extent.start)),
            bounds(load.extent.length).0,
        );
        let is_present = load
            .presence
            .is_none_or(|var| bounds(Amount::Var(var)).0 == 1);
        let height = bounds(load.height).0;
        (is_present && length > 0 && height > 0).then_some(Certain {
            start: load.extent.start,
            length: length.into(),
            height: height.into(),
            earliest: starts.0,
            latest_end: i128::from(starts.1) + i128::from(length),
        })
    };
    (
        resource.loads.iter().filter_map(task).collect(),
        bounds(resource.capacity).1.max(0).into(),
    )
}

/// The window that is overloaded the most.
pub(super) fn excess(
    rule: usize,
    statement: &Statement,
    domains: &[ValueSet],
    work: &mut u64,
) -> Option<Excess> {
    let (mut tasks, capacity) = certain(&*resource(statement)?, domains);
    tasks.retain(|task| {
        i64::try_from(task.latest_end).is_ok() && i64::try_from(task.length * task.height).is_ok()
    });
    sort::by_key(&mut tasks, |task| sort::signed(task.latest_end as i64));
    let room = |from: i64, to: i128| capacity.saturating_mul(to - i128::from(from));
    let (mut worst, mut most) = (None, 0);
    for from in tasks
        .iter()
        .map(|task| task.earliest)
        .step_by(1 + tasks.len() / MAX_STARTS)
    {
        *work += tasks.len() as u64;
        let mut energy = 0;
        for task in tasks.iter().filter(|task| task.earliest >= from) {
            energy += task.length * task.height;
            if energy - room(from, task.latest_end) > most {
                (worst, most) = (
                    Some((from, task.latest_end)),
                    energy - room(from, task.latest_end),
                );
            }
        }
    }
    let (from, to) = worst?;
    tasks.retain(|task| task.earliest >= from && task.latest_end <= to);
    sort::by_key(&mut tasks, |task| task.start.into());
    // What cannot move, such as a break, lessens the room and does not compete for it.
    let (fixed, open): (Vec<_>, Vec<_>) = tasks
        .iter()
        .partition(|task| domains[task.start as usize].size() == 1);
    let energy = |tasks: &[&Certain]| {
        tasks
            .iter()
            .map(|task| task.length * task.height)
            .sum::<i128>()
    };
    let available = room(from, to) - energy(&fixed);
    (available >= 0).then(|| Excess {
        needed: energy(&open),
        available,
        contenders: open.iter().map(|task| Party::Var(task.start)).collect(),
        places: vec![Party::Window(from, to as i64)],
        rules: vec![rule],
        vars: statement.vars(),
    })
}
