//! The fewest choices to take back, so that one more can be made.

use smart_table_rules::sort;

use super::decision::{Allowed, Decision};
use super::diagram::Diagram;
use super::minimal::minimal;
use super::product::Product;
use crate::ValueSet;
use crate::search::{Stopwatch, TimedOut};
use crate::var::VarId;

/// Some of `made`, in their order. `None` if `wanted` is not possible even without any of them.
pub(super) fn repair(
    product: &Product,
    made: &[Decision],
    wanted: Decision,
    stopwatch: &mut Stopwatch,
) -> Result<Option<Vec<Decision>>, TimedOut> {
    match product.diagram() {
        Some(diagram) => Ok(by_least_cost(diagram, made, wanted)),
        None => by_conflicts(product, made, wanted, stopwatch),
    }
}

fn holds(decision: Decision, value: i64) -> bool {
    decision.relation().holds(value, decision.value)
}

/// A value costs as much as the number of choices that it breaks.
fn by_least_cost(diagram: &Diagram, made: &[Decision], wanted: Decision) -> Option<Vec<Decision>> {
    let mut by_var = made.to_vec();
    sort::by_key(&mut by_var, |decision| decision.var.id.into());
    let required = Allowed::new(diagram.vars, &[wanted]);
    let cheapest_of = |var: VarId, values: &ValueSet| {
        let rest = &by_var[by_var.partition_point(|made| made.var.id < var)..];
        let own = &rest[..rest.partition_point(|made| made.var.id == var)];
        let cost = |value| {
            (
                own.iter().filter(|&&made| !holds(made, value)).count() as i64,
                value,
            )
        };
        let values = &required.among(var, values.clone());
        if own.is_empty() {
            return values.min().map(cost);
        }
        // The cost changes only at a value that a choice names, or just after it.
        let mut candidates: Vec<_> = values.spans().map(|span| span.low).collect();
        for made in own {
            candidates.extend_from_slice(&[made.value, made.value.saturating_add(1)]);
        }
        let possible = candidates.iter().filter(|&&value| values.contains(value));
        possible.map(|&value| cost(value)).min()
    };
    let (_, solution) = diagram.least(&cheapest_of)?;
    let is_broken = |made: &Decision| !holds(*made, solution[made.var.id as usize]);
    Some(made.iter().copied().filter(is_broken).collect())
}

/// A repair has a choice from every conflict. So this takes back the fewest choices that meet the
/// conflicts found so far, and looks for another conflict among the rest.
fn by_conflicts(
    product: &Product,
    made: &[Decision],
    wanted: Decision,
    stopwatch: &mut Stopwatch,
) -> Result<Option<Vec<Decision>>, TimedOut> {
    let (mut conflicts, mut dropped) = (Vec::<Vec<usize>>::new(), Vec::new());
    loop {
        let mut kept: Vec<_> = (0..made.len()).filter(|at| !dropped.contains(at)).collect();
        let known = conflicts.len();
        let mut fails = |some: &[usize]| {
            let decisions: Vec<_> = some.iter().map(|&at| made[at]).chain([wanted]).collect();
            Ok(!product.answers.allows(&decisions, stopwatch)?)
        };
        // Conflicts that share no choice each need one of their own, so a round collects several.
        while fails(&kept)? {
            let mut conflict = minimal(&kept, &mut fails)?;
            if conflict.is_empty() {
                return Ok(None);
            }
            kept.retain(|at| !conflict.contains(at));
            // Among repairs of one size, a customer would rather change a part than the budget.
            sort::by_key(&mut conflict, |&at| made[at].is_bound().into());
            conflicts.push(conflict);
        }
        if conflicts.len() == known {
            sort::by_key(&mut dropped, |&at| at as u64);
            return Ok(Some(dropped.iter().map(|&at| made[at]).collect()));
        }
        sort::by_key(&mut conflicts, |conflict| conflict.len() as u64);
        let mut size = dropped.len();
        dropped = loop {
            match meeting_all(&conflicts, size, stopwatch)? {
                Some(chosen) => break chosen,
                None => size += 1,
            }
        };
    }
}

/// Up to `size` choices that meet every conflict, if there are such.
fn meeting_all(
    conflicts: &[Vec<usize>],
    size: usize,
    stopwatch: &mut Stopwatch,
) -> Result<Option<Vec<usize>>, TimedOut> {
    let mut chosen = Vec::new();
    // The number of choices before each branching, and the choices that it has still to try.
    let mut forks: Vec<(usize, &[usize])> = Vec::new();
    loop {
        stopwatch.check()?;
        let (mut covered, mut needed, mut first) = (chosen.clone(), 0, None);
        for conflict in conflicts {
            if !conflict.iter().any(|at| covered.contains(at)) {
                covered.extend(conflict);
                needed += 1;
                first = first.or(Some(conflict.as_slice()));
            }
        }
        match first {
            None => return Ok(Some(chosen)),
            Some(first) if chosen.len() + needed <= size => forks.push((chosen.len(), first)),
            Some(_) => {}
        }
        loop {
            match forks.pop() {
                None => return Ok(None),
                Some((_, [])) => {}
                Some((before, [next, rest @ ..])) => {
                    chosen.truncate(before);
                    chosen.push(*next);
                    forks.push((before, rest));
                    break;
                }
            }
        }
    }
}
