//! Makes some costs least, one after the other, with queries to an incremental solver.

use smart_table_learning::{Allowance, Answer, Incremental, Int, Lit, Query};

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
    let query = Query {
        assumptions: &assumptions,
        ..Query::default()
    };
    let mut best = match flat.solve(Query { wishes, ..query }, allowance) {
        Answer::Solution(values) => values,
        Answer::Core(_) => return Minimum::Unsatisfiable,
        Answer::Undecided => return Minimum::Undecided,
    };
    // One search that keeps each cost at its lower bound settles them all, however many they are. It has
    // nothing to show if it does not end, so it gets only half of the work.
    if costs.len() > 1 {
        let spared = allowance.work / 2;
        allowance.work -= spared;
        if let Answer::Solution(values) = flat.solve(
            Query {
                lowest_first: costs,
                ..query
            },
            allowance,
        ) {
            return Minimum::Found(values, costs.len());
        }
        allowance.work += spared;
    }
    for (settled, &cost) in costs.iter().enumerate() {
        let mut bound = flat.low(cost);
        while bound < cost.value(&best) {
            let target = bound + (cost.value(&best) - 1 - bound) / 2;
            assumptions.push(cost.at_most(target));
            match flat.solve(
                Query {
                    assumptions: &assumptions,
                    ..Query::default()
                },
                allowance,
            ) {
                Answer::Solution(values) => best = values,
                Answer::Core(_) => bound = target + 1,
                Answer::Undecided => return Minimum::Found(best, settled),
            }
            assumptions.pop();
        }
        assumptions.push(cost.at_most(bound));
    }
    Minimum::Found(best, costs.len())
}
