//! A solution of one case: any, or the one that weighs least on an axis.

use super::axis::{Bounds, EXACT, Grain};
use super::case::Case;
use super::descent::Descent;
use super::fronts::Fronts;
use super::graph::Graph;
use super::work::Work;
use crate::configure::budget::WithinBudget;

/// The work of each method's first turn, which takes about a millisecond. It doubles with each
/// turn.
const FIRST_TURN_WORK: u64 = 1 << 18;
/// The doubling ends here, long after any time limit, so that it cannot overflow.
const MAX_DOUBLINGS: u64 = 40;

pub(super) fn any_solution(case: Case<'_>, work: &mut Work<'_>) -> WithinBudget<Option<Vec<i64>>> {
    if case.axes.is_empty() {
        return Ok(case.diagram.complete(&case.allowed));
    }
    for axis in &case.axes {
        if let Some((_, assignment)) = axis.lightest(case.diagram, &case.allowed)
            && case.is_solution(&assignment)
        {
            return Ok(Some(assignment));
        }
    }
    random_solution(case, 0, work)
}

/// Any solution. Other seeds tend to give other ones.
pub(super) fn random_solution(
    mut case: Case<'_>,
    seed: u64,
    work: &mut Work<'_>,
) -> WithinBudget<Option<Vec<i64>>> {
    if case.axes.is_empty() {
        return Ok(case.diagram.complete(&case.allowed));
    }
    // Only the first axis can be aimed at.
    let exact = case.axes.iter().position(|axis| axis.grain == EXACT);
    case.axes.swap(0, exact.unwrap_or(0));
    take_turns(&mut case, true, seed, work)
}

/// The solution that weighs least on the first axis.
pub(super) fn lightest_solution(
    mut case: Case<'_>,
    work: &mut Work<'_>,
) -> WithinBudget<Option<Vec<i64>>> {
    match case.axes[0].lightest(case.diagram, &case.allowed) {
        _ if case.axes[0].wanted.is_empty() => Ok(None),
        Some((_, assignment)) if case.is_solution(&assignment) => Ok(Some(assignment)),
        _ => take_turns(&mut case, false, 0, work),
    }
}

#[derive(Clone, Copy)]
enum Method {
    Fronts,
    Improve,
    Aim,
}

/// Fronts are quick where few points matter, improving is where there are few products, and aiming
/// is where there are many. Nothing shows in advance which holds, so they take turns.
fn take_turns(
    case: &mut Case<'_>,
    any_will_do: bool,
    seed: u64,
    work: &mut Work<'_>,
) -> WithinBudget<Option<Vec<i64>>> {
    let mut best = None;
    for turn in 0.. {
        let sharp = case.sharpened(work)?;
        if sharp.as_ref().is_some_and(Case::is_ruled_out) {
            break;
        } else if !any_will_do {
            let axis = &mut case.axes[0];
            axis.narrow(sharp.as_ref().map_or(axis.reach, |own| own.axes[0].hull()));
            if axis.grain != Grain::Least {
                axis.grain = EXACT;
            }
        }
        let (turn_work, mut next) = (
            FIRST_TURN_WORK << turn.min(MAX_DOUBLINGS),
            case.axes[0].hull().low,
        );
        // The method that is least likely to finish gets only a part of a turn.
        let methods: &[_] = match case
            .axes
            .iter()
            .map(|axis| axis.grain)
            .position(|grain| grain == EXACT)
        {
            Some(0) => &[
                (Method::Improve, turn_work / 16),
                (Method::Aim, turn_work),
                (Method::Fronts, turn_work),
            ],
            Some(_) => &[(Method::Improve, turn_work), (Method::Fronts, turn_work)],
            None if any_will_do => &[
                (Method::Improve, turn_work / 4),
                (Method::Fronts, turn_work),
            ],
            None => &[(Method::Fronts, turn_work), (Method::Improve, turn_work)],
        };
        let is_done = work.attempt(u64::MAX, |work| {
            let graph = Graph::new(case, work)?;
            let sharp = sharp
                .as_ref()
                .map(|own| Graph::new(own, work))
                .transpose()?;
            let descent = || Descent::new(sharp.as_ref().unwrap_or(&graph), seed << 8 | turn);
            Ok(methods.iter().any(|&(method, turn_work)| {
                let run = |work: &mut Work<'_>| match method {
                    Method::Fronts => by_fronts(&graph, &mut best, work),
                    Method::Improve => descent().improve(any_will_do, &mut best, work),
                    Method::Aim => descent().aim(&mut next, &mut best, work),
                };
                work.attempt(turn_work, run).is_ok()
            }))
        })?;
        let axis = &mut case.axes[0];
        let high = best
            .as_ref()
            .map_or(axis.reach.high, |best| axis.weight_of_all(best) - 1);
        axis.narrow(Bounds { low: next, high });
        if is_done || axis.wanted.is_empty() {
            break;
        }
        // A method may have stopped for want of memory, and the turns must still use the work up.
        work.spend(turn_work as usize)?;
    }
    Ok(best)
}

fn by_fronts(
    graph: &Graph<'_>,
    best: &mut Option<Vec<i64>>,
    work: &mut Work<'_>,
) -> WithinBudget<()> {
    let fronts = Fronts::below_root(graph, work)?;
    if let Some(point) = fronts.solutions(work)?.chunks_exact(graph.width()).min() {
        *best = Some(fronts.assignment(point, work)?);
    }
    Ok(())
}
