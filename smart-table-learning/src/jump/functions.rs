//! Evaluates the constraints that are not sums.

use crate::flat::{Constraint, Foreign, Task};
use crate::literal::{Lit, MAX_MAGNITUDE};

/// The value that a selection, a grid, a maximum or a product asks of its target.
pub fn result(constraint: &Constraint, values: &[i64], work: &mut u64) -> i64 {
    let result = match constraint {
        Constraint::Select { options, .. } => {
            let picked = options.iter().position(|(lit, _)| lit.holds(values));
            *work += picked.unwrap_or(options.len()) as u64 / 2;
            options[picked.unwrap_or(0)].1.value(values)
        }
        Constraint::Grid(grid) => {
            *work += (grid.axes[0].len() + grid.axes[1].len()) as u64 / 4;
            grid.value(values)
        }
        Constraint::Max { items, .. } => {
            *work += items.len() as u64 / 2;
            items
                .iter()
                .map(|item| item.value(values))
                .max()
                .unwrap_or(0)
        }
        Constraint::Product {
            factors: [x, y], ..
        } => x.value(values).saturating_mul(y.value(values)),
        _ => unreachable!("only a constraint with a target has a result"),
    };
    result.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
}

/// How far a constraint is from holding, which is 0 if it does.
pub fn penalty(
    constraint: &Constraint,
    values: &[i64],
    foreign: &mut dyn Foreign,
    work: &mut u64,
) -> i64 {
    constraint.each_var(&mut |_| *work += 3);
    let penalty = match constraint {
        Constraint::Distinct(items) => {
            let mut taken: Vec<_> = items.iter().map(|item| item.value(values)).collect();
            taken.sort_unstable();
            taken.dedup();
            (items.len() - taken.len()) as i64
        }
        Constraint::Disjunctive(tasks) => overload(tasks, values, |_| 1, 1),
        Constraint::Cumulative { tasks, capacity } => overload(
            tasks,
            values,
            |task| task.height.value(values),
            capacity.value(values),
        ),
        Constraint::Circuit(arcs) => (separate_parts(arcs, values) - 1).max(0),
        Constraint::Table(table) => {
            *work += 6 * table.rows.rows.len() as u64;
            i64::from(!table.holds(values))
        }
        _ => {
            *work += 200;
            i64::from(!constraint.holds(values, foreign))
        }
    };
    penalty.min(MAX_MAGNITUDE)
}

/// The area of the load that is above the capacity.
fn overload(tasks: &[Task], values: &[i64], height: impl Fn(&Task) -> i64, capacity: i64) -> i64 {
    let mut steps = Vec::with_capacity(2 * tasks.len());
    for task in tasks.iter().filter(|task| task.present.holds(values)) {
        let (start, end) = (task.start.value(values), task.end.value(values));
        if start < end {
            steps.extend([(start, height(task)), (end, -height(task))]);
        }
    }
    steps.sort_unstable_by_key(|step| step.0);
    let (mut load, mut area) = (0, 0_i64);
    for pair in steps.windows(2) {
        load += pair[0].1;
        area = area.saturating_add(
            (load - capacity)
                .max(0)
                .saturating_mul(pair[1].0 - pair[0].0),
        );
    }
    area
}

/// The number of cycles of two or more nodes.
fn separate_parts(arcs: &[Vec<(u32, Lit)>], values: &[i64]) -> i64 {
    let successor = |node: usize| {
        let arc = arcs[node].iter().find(|(_, lit)| lit.holds(values));
        arc.map_or(node, |&(to, _)| to as usize)
    };
    let mut reached_from = vec![usize::MAX; arcs.len()];
    let mut cycles = 0;
    for start in 0..arcs.len() {
        let (mut previous, mut node) = (start, start);
        while reached_from[node] == usize::MAX {
            reached_from[node] = start;
            (previous, node) = (node, successor(node));
        }
        cycles += i64::from(reached_from[node] == start && previous != node);
    }
    cycles
}
