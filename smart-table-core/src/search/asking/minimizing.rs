//! Makes some costs least, one after the other, with queries to an incremental solver.
//!
//! One query that keeps each cost of a *window* at its lower bound settles them all, however many they are.
//! But it decides those before anything else, and so is slow to refute a bound that fails only deep down.
//! The window therefore starts as all the costs, narrows where a query takes long, and widens again. A single
//! cost is settled by halving its range, which also has a solution to show at any time.

use smart_table_learning::{Allowance, Answer, Incremental, Int, Lit, Query};

/// A window gets this multiple of the work of the first solution, and at least about a millisecond.
const WINDOW_WORK: (u64, u64) = (8, 400_000);
/// It is divided by this when that does not suffice, and multiplied by it when it does.
const WINDOW_FACTOR: usize = 4;

/// How far the search has come.
pub(super) enum Minimum {
    /// The values of the flat model in the best solution so far, and how many of the first costs are
    /// proved to be least in it.
    Found(Vec<i64>, usize),
    Unsatisfiable,
    Undecided,
}

/// No gain in a later one of the `costs` pays for a loss in an earlier one.
pub(super) fn minimize(
    flat: &mut Incremental,
    mut assumptions: Vec<Lit>,
    wishes: &[Lit],
    costs: &[Int],
    allowance: &mut Allowance<'_>,
) -> Minimum {
    let mut best = match flat.solve(
        Query {
            assumptions: &assumptions,
            wishes,
            lowest_first: &[],
        },
        allowance,
    ) {
        Answer::Solution(values) => values,
        Answer::Core(_) => return Minimum::Unsatisfiable,
        Answer::Undecided => return Minimum::Undecided,
    };
    let window_work = WINDOW_WORK.1.max(WINDOW_WORK.0 * allowance.used.work);
    let (mut settled, mut width) = (0, costs.len());
    while settled < costs.len() {
        let window = &costs[settled..costs.len().min(settled + width)];
        if let [cost] = *window {
            if !halve(flat, &mut assumptions, cost, &mut best, allowance) {
                break;
            }
        } else {
            let spared = allowance.work.saturating_sub(window_work);
            allowance.work -= spared;
            let answer = flat.solve(
                Query {
                    assumptions: &assumptions,
                    wishes: &[],
                    lowest_first: window,
                },
                allowance,
            );
            allowance.work += spared;
            let Answer::Solution(values) = answer else {
                width = window.len().div_ceil(WINDOW_FACTOR);
                continue;
            };
            best = values;
        }
        assumptions.extend(window.iter().map(|cost| cost.at_most(cost.value(&best))));
        (settled, width) = (settled + window.len(), WINDOW_FACTOR * window.len());
    }
    Minimum::Found(best, settled)
}

/// Improves `best` in one cost, and tells whether that is then proved to be least.
fn halve(
    flat: &mut Incremental,
    assumptions: &mut Vec<Lit>,
    cost: Int,
    best: &mut Vec<i64>,
    allowance: &mut Allowance<'_>,
) -> bool {
    let mut bound = flat.low(cost);
    while bound < cost.value(best) {
        let target = bound + (cost.value(best) - 1 - bound) / 2;
        assumptions.push(cost.at_most(target));
        let answer = flat.solve(
            Query {
                assumptions,
                ..Query::default()
            },
            allowance,
        );
        assumptions.pop();
        match answer {
            Answer::Solution(values) => *best = values,
            Answer::Core(_) => bound = target + 1,
            Answer::Undecided => return false,
        }
    }
    true
}
