//! Valid values by finding a solution for each, in turns with the fronts of `supports`.
//!
//! Fronts are quick where few points matter. With a narrow window or three axes they are huge, but
//! then most values are in many solutions, and bounds rule out most of the others.

use smart_table_rules::ValueSet;

use super::axis::Grain;
use super::case::{Case, pass_work};
use super::graph::Graph;
use super::work::Work;
use super::{optimum, supports};
use crate::configure::budget::{OverBudget, WithinBudget};
use crate::var::VarId;

/// One witness takes about this many passes over the diagram for each axis.
const PASSES_PER_WITNESS: usize = 4;

/// Adds to `valid`, for each variable, the values that it has in the solutions of a case.
pub(super) fn add_valid_values(
    case: &Case<'_>,
    valid: &mut [ValueSet],
    work: &mut Work<'_>,
) -> WithinBudget<()> {
    if case.axes.is_empty() {
        unite(valid, case.diagram.valid_values(&case.allowed));
        return Ok(());
    }
    let graph = Graph::new(case, work)?;
    if matches!(&case.axes[..], [only] if only.grain == Grain::Least) {
        unite(valid, supports::valid_values(&graph, work)?);
        return Ok(());
    }
    let mut in_doubt = match case.sharpened(work)? {
        Some(sharp) => supports::values_within_bounds(&Graph::new(&sharp, work)?),
        None => supports::values_within_bounds(&graph),
    };
    forget(&mut in_doubt, valid);
    // Fronts first get as much work as the witnesses are likely to take.
    let witnesses = in_doubt.iter().map(|set| set.spans().count() as u64);
    let witnesses = (witnesses.max().unwrap_or(0)).min(case.diagram.leaves.len() as u64);
    let mut turn_work =
        witnesses * (PASSES_PER_WITNESS * case.axes.len() * pass_work(case.diagram)) as u64;
    while turn_work > 0 {
        if let Ok(sets) = work.attempt(turn_work, |work| supports::valid_values(&graph, work)) {
            unite(valid, sets);
            break;
        }
        let settle = |work: &mut Work<'_>| settle_doubts(case, &mut in_doubt, valid, work);
        if work.attempt(2 * turn_work, settle).is_ok() {
            break;
        }
        if turn_work > work.left() {
            return Err(OverBudget);
        }
        turn_work *= 2;
    }
    Ok(())
}

/// Shows each value in doubt to be valid or not. What it has settled stays so if it is cut short.
fn settle_doubts(
    case: &Case<'_>,
    in_doubt: &mut [ValueSet],
    valid: &mut [ValueSet],
    work: &mut Work<'_>,
) -> WithinBudget<()> {
    for seed in 0.. {
        let open = (0..in_doubt.len()).filter(|&var| !in_doubt[var].is_empty());
        let Some(var) = open.max_by_key(|&var| in_doubt[var].size()) else {
            break;
        };
        let witness = match case.restricted(var as VarId, in_doubt[var].clone(), work)? {
            Some(part) => optimum::random_solution(part, seed, work)?,
            None => None,
        };
        let Some(witness) = witness else {
            in_doubt[var].clear();
            continue;
        };
        // Whatever has the same terms as the witness weighs the same, and so is a solution too.
        let mut alike = case.allowed.clone();
        for (_, term) in case.axes.iter().flat_map(|axis| axis.form.terms()) {
            let value = witness[term as usize].into();
            *alike.open(term) = ValueSet::between(value, value);
        }
        unite(valid, case.diagram.valid_values(&alike));
        forget(in_doubt, valid);
        work.spend(2 * pass_work(case.diagram))?;
    }
    Ok(())
}

fn unite(valid: &mut [ValueSet], sets: Vec<ValueSet>) {
    for (valid, set) in valid.iter_mut().zip(sets) {
        *valid = match valid.is_empty() {
            true => set,
            false => ValueSet::union_of([&*valid, &set]),
        };
    }
}

fn forget(in_doubt: &mut [ValueSet], valid: &[ValueSet]) {
    (in_doubt.iter_mut().zip(valid)).for_each(|(own, valid)| own.subtract(valid.spans()));
}
