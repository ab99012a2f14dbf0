//! Which searches a prover opens.

use rustc_hash::FxHashSet;

use crate::model::{Demand, Model, Statement};
use crate::presolve::is_slow_to_soften;
use crate::search::goal::Objective;
use crate::search::options::{MAX_SMALL_SIZE, Search};
use crate::search::orders::{ValueOrder, VariableOrder};
use crate::search::strategy::Strategy;

/// A model that has grown between searches gets a prover for the third of them, unless it has one, and any
/// model for its first assumption. Setting one up costs about as much as two quick searches.
const VERSIONS_BEFORE_A_PROVER: u32 = 2;
/// To optimise a model of more than this size, it takes so many more questions. A planner may well suit
/// such a model, and should not lose a large part of the time limit.
const MAX_EAGER_SIZE: u64 = 40_000;
const FURTHER_QUESTIONS: u32 = 3;
/// Globals that come to more pairs than this are left to the planners. A job shop of 50 jobs on 15 machines has
/// about so many.
const MAX_PAIRS: u64 = 20_000;
/// A table of more cells than this is left to the tree. A prover would take long to index its rows, and could
/// not be stopped meanwhile.
const MAX_CELLS: usize = 1_000_000;
/// With this many priorities a prover opens even the first search.
pub(super) const MANY_PRIORITIES: usize = 8;

/// What a search is for.
#[derive(Clone, Copy)]
pub(in crate::search) enum Aim<'a> {
    Any,
    Objective(Objective),
    /// The least costs, given those at the highest priorities.
    Costs(&'a [i64]),
}

/// In how many states a model has been searched, and how often with assumptions.
#[derive(Default)]
pub(super) struct History {
    versions: u32,
    assuming: u32,
}

impl History {
    pub fn note(&mut self, search: &Search<'_>) {
        let is_searched = &search.model.derived.is_searched;
        self.versions = self.versions.saturating_add((!is_searched.is_set()).into());
        is_searched.get_or_make(|| ());
        self.assuming = self
            .assuming
            .saturating_add(search.assumed.is_some().into());
    }

    /// Whether the search is one of a series, and so is to use what the others have left.
    pub fn calls_for_a_kept_prover(
        &self,
        search: &Search<'_>,
        aim: Aim<'_>,
        has_prover: bool,
    ) -> bool {
        let is_eager = has_prover || search.size <= MAX_EAGER_SIZE || matches!(aim, Aim::Any);
        let waits = if is_eager { 0 } else { FURTHER_QUESTIONS };
        let versions = if has_prover {
            1
        } else {
            VERSIONS_BEFORE_A_PROVER + waits
        };
        self.versions > versions || search.assumed.is_some() && self.assuming > waits
    }
}

/// Whether the user has left the way of searching open, on a model that no post is changing.
pub(super) fn is_default(search: &Search<'_>) -> bool {
    search.chosen_strategy() == Strategy::Portfolio
        && (search.variable_order, search.value_order) == (VariableOrder::DomWdeg, ValueOrder::Min)
        && search.shard.1 == 1
        && !search.steering.has_script()
        && search.is_of_stated_model
        && !search.model.is_being_posted_to()
}

/// An assumption's variable without values would leave the prover without a solution for good.
pub(super) fn suits_a_prover(search: &Search<'_>) -> bool {
    let (model, assumed) = (search.model, search.assumed.as_deref());
    let is_huge =
        |own: &Statement| matches!(own, Statement::Table(table) if table.cells() > MAX_CELLS);
    (assumed.unwrap_or(model).vars.iter()).all(|var| !var.values.is_empty())
        && model.pairs_of_globals() + assumed.map_or(0, Model::pairs_of_globals) <= MAX_PAIRS
        && !model.statements().any(is_huge)
        && !assumed.is_some_and(|own| is_slow_to_soften(own.statements()))
}

/// Whether a prover pays even if no other search will use it.
///
/// The tree takes several times as long to set up on long conditions, such as the loads of bins. If
/// any solution will do, or there is one to repair, the prover is often done within that time.
pub(super) fn gains_from_a_new_prover(search: &Search<'_>, aim: Aim<'_>) -> bool {
    let has_long_conditions = || {
        let conditions =
            (search.model.statements()).filter(|own| matches!(own, Statement::Condition(_)));
        conditions.map(|own| own.size() - 1).sum::<u64>() > MAX_SMALL_SIZE.max(search.size / 2)
    };
    let is_near = matches!(aim, Aim::Any) || !search.steering.hint.is_empty();
    is_near && search.size <= MAX_EAGER_SIZE && has_long_conditions()
        || matches!(aim, Aim::Costs(_)) && has_many_priorities(search)
}

fn has_many_priorities(search: &Search<'_>) -> bool {
    let models = [search.model].into_iter().chain(search.assumed.as_deref());
    let priorities = models
        .flat_map(|model| &model.items)
        .filter_map(|item| match &item.demand {
            Demand::Hard(_) => None,
            Demand::Soft(soft) => Some(soft.priority),
            Demand::Penalty { priority, .. } => Some(*priority),
        });
    FxHashSet::from_iter(priorities).len() >= MANY_PRIORITIES
}
