//! The stages from a model to its diagram.

use super::builder::{Builder, VAR_BYTES};
use super::clause_graph::ClauseGraph;
use super::clauses::{self, ClauseList, Propagator};
use super::decomposition::Decomposition;
use super::details::AllDetails;
use super::meter::Meter;
use super::network::Network;
use super::order::Order;
use super::search;
use super::state::State;
use crate::configure::budget::{Budget, OverBudget, WithinBudget};
use crate::configure::diagram::{Diagram, NOTHING};
use crate::engine::{Engine, Problem};
use crate::model::Model;
use crate::search::Deadline;

/// Within this many bytes, the positions in a diagram fit 32 bits.
const MAX_MEMORY: u64 = 1 << 35;
/// The memory of one literal of a clause, in the lists of the propagator and of the network.
const LITERAL_BYTES: usize = 24;
/// The tuples of details may take one part in this many of the memory, which leaves most to the
/// diagram.
const MEMORY_PER_DETAILS: usize = 4;

/// `None` if the budget is too small, or the deadline passes.
pub(in crate::configure) fn compile(
    model: &Model,
    budget: Budget,
    deadline: Deadline<'_>,
) -> Option<Diagram> {
    if model.vars.len().saturating_mul(VAR_BYTES) >= budget.memory {
        return None;
    }
    let must_stop = || deadline.has_passed();
    match clauses::extract(model, &must_stop).ok()? {
        Some((clauses, rest)) => compile_parts(clauses, &rest, budget, deadline).ok(),
        None => compile_parts(
            ClauseList::default(),
            model.problem_within(&must_stop)?,
            budget,
            deadline,
        )
        .ok(),
    }
}

/// The diagram of some clauses together with a problem on the same variables.
fn compile_parts(
    clauses: ClauseList,
    problem: &Problem,
    budget: Budget,
    deadline: Deadline<'_>,
) -> WithinBudget<Diagram> {
    let memory = (budget.memory as u64).min(MAX_MEMORY) as usize;
    let vars = problem.vars.len();
    let (mut builder, meter) = (Builder::new(vars), &mut Meter::start(budget, deadline));
    let clause_bytes = clauses.literal_count() * LITERAL_BYTES;
    if builder.bytes + clause_bytes + vars.saturating_mul(VAR_BYTES) > memory {
        return Err(OverBudget);
    }
    let clauses = clauses::simplify(clauses, meter)?;
    let Some(propagator) = Propagator::new(&clauses) else {
        return builder.finish(NOTHING, memory);
    };
    let is_in_clause = |var| propagator.has(var as usize);
    let details = AllDetails::find(
        problem,
        &is_in_clause,
        (memory - clause_bytes) / MEMORY_PER_DETAILS,
        meter,
    )?;
    let Some(engine) = Engine::with_filters(problem, details.filters(problem)) else {
        return builder.finish(NOTHING, memory);
    };
    let mut state = State::new(engine, propagator);
    if !state.propagate(meter)? {
        return builder.finish(NOTHING, memory);
    }
    let network = Network::with_clauses(&state.engine, ClauseGraph::new(&clauses, state.domains()));
    let tree = Decomposition::new(&network, &details, state.domains(), memory, meter)?;
    let order = Order::new(tree, state.domains());
    let spare = memory - clause_bytes - details.bytes;
    let root = search::run(state, network, &order, &details, &mut builder, spare, meter)?;
    builder.finish(root, memory)
}
