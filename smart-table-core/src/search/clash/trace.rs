//! Looks for a clash without searching: by propagation, and by counting.
//!
//! It notes which filter has narrowed which variable. A failure or a shortage then depends only on the
//! filters that have narrowed its variables, and on those that had narrowed theirs, and so on.

use rustc_hash::FxHashMap;
use smart_table_rules::ValueSet;

use crate::engine::{Compiled, Engine, Problem};
use crate::lower::MustStop;
use crate::model::Model;
use crate::shortage::{Counting, Excess};
use crate::var::VarId;

/// About how much work it takes to lower a small rule, and to call a filter for each unit of its own.
pub(super) const WORK_PER_SIZE: u64 = 1000;
const WORK_PER_CALL: u64 = 8;

/// Propagation that takes more work than this, and than lowering has, is left to the searches.
const MAX_PROPAGATION: u64 = 20_000_000;

/// A statement of this [size](Model::size) takes about a millisecond to lower.
const LARGE_SIZE: u64 = 250;

/// So many calls of filters pass between two looks at the deadline.
const CALLS_BETWEEN_LOOKS: u64 = 64;

/// Rules that clash, and the shortage that they cause if that is how.
pub(super) struct Refutation {
    pub rules: Vec<usize>,
    pub excess: Option<Excess>,
}

/// It adds what it does to `work`. Unless it is `thorough` it only counts, with what the simple rules leave.
///
/// It goes in rounds. The rules that limit something join in the second, since once they have failed there is
/// nothing left to count. Large ones join in the third, since they are slow to lower.
pub(super) fn refute(
    model: &Model,
    is_thorough: bool,
    work: &mut u64,
    must_stop: &MustStop<'_>,
) -> Option<Refutation> {
    let counting = Counting::of(model);
    let counting = counting.as_ref();
    let declared = || Vec::from_iter(model.vars.iter().map(|var| var.values.clone()));
    if let Some(excess) =
        counting.and_then(|counting| counting.excess(&declared(), work, must_stop))
    {
        return Some(Refutation {
            rules: excess.rules.clone(),
            excess: Some(excess),
        });
    }
    let round_of = |rule: usize| {
        let mut statements = model.statements_of(rule).iter();
        match counting.is_some_and(|own| own.is_limit[rule]) {
            _ if statements.any(|own| own.statement.size() >= LARGE_SIZE) => 2,
            is_limit => u8::from(is_limit),
        }
    };
    let rounds = Vec::from_iter((0..model.rules.len()).map(round_of));
    let mut own = (0..=2).filter(|round| *round == 0 || is_thorough && rounds.contains(round));
    own.find_map(|round| {
        trace(
            model,
            &|rule| rounds[rule] <= round,
            counting,
            work,
            must_stop,
        )
    })
}

fn trace(
    model: &Model,
    is_run: &dyn Fn(usize) -> bool,
    counting: Option<&Counting<'_>>,
    work: &mut u64,
    must_stop: &MustStop<'_>,
) -> Option<Refutation> {
    (!must_stop()).then_some(())?;
    let is_run = Vec::from_iter((0..model.rules.len()).map(is_run));
    let (chosen, start) = (model.with_rules(&is_run), *work);
    let numbers = Vec::from_iter((0..is_run.len()).filter(|&rule| is_run[rule]));
    *work += WORK_PER_SIZE * chosen.size() + WORK_PER_CALL * model.vars.len() as u64;
    let end = *work + MAX_PROPAGATION + (*work - start);
    let problem = chosen.problem_within(must_stop)?;
    let mut engine = Engine::stepwise(problem)?;
    // Each entry is a filter, and a variable that it has narrowed.
    let (mut log, mut narrowed, mut calls, mut failed) = (Vec::new(), Vec::new(), 0, None);
    while let Some((filter, has_failed)) = engine.step(&mut narrowed) {
        let filter = engine.filters[filter];
        (calls, *work) = (
            calls + 1,
            *work + WORK_PER_CALL * u64::from(1 + filter.work),
        );
        if *work >= end || calls % CALLS_BETWEEN_LOOKS == 0 && must_stop() {
            return None;
        }
        log.extend(narrowed.drain(..).map(|var| (filter, var)));
        if has_failed {
            failed = Some(filter);
            break;
        }
    }
    let excess = match failed {
        Some(_) => None,
        None => {
            let values = |var| engine.store.domains.get(var).to_set();
            let domains: Vec<ValueSet> = (0..model.vars.len() as VarId).map(values).collect();
            Some(
                counting
                    .filter(|_| !log.is_empty())?
                    .excess(&domains, work, must_stop)?,
            )
        }
    };
    let vars = excess.as_ref().map_or(&[][..], |excess| &excess.vars);
    let behind = rules_behind(problem, &log, failed, vars).into_iter();
    let mut rules = Vec::from_iter(behind.map(|rule| numbers[rule]));
    rules.extend(excess.iter().flat_map(|excess| &excess.rules));
    Some(Refutation { rules, excess })
}

/// The rules that a failure and the domains of some variables follow from, some perhaps twice.
fn rules_behind(
    problem: &Problem,
    log: &[(&Compiled, VarId)],
    failed: Option<&Compiled>,
    vars: &[VarId],
) -> Vec<usize> {
    let mut rule_of = FxHashMap::default();
    for rule in 0..problem.rules.len() {
        rule_of.extend(
            problem
                .filters_of(rule)
                .iter()
                .map(|filter| (std::ptr::from_ref(filter), rule)),
        );
    }
    let (mut matters, mut rules) = (vec![false; problem.vars.len()], Vec::new());
    vars.iter().for_each(|&var| matters[var as usize] = true);
    let steps = log.iter().rev().map(|&(filter, var)| (filter, Some(var)));
    for (filter, narrowed) in failed.map(|filter| (filter, None)).into_iter().chain(steps) {
        if narrowed.is_none_or(|var| matters[var as usize])
            && let Some(rule) = rule_of.remove(&std::ptr::from_ref(filter))
        {
            rules.push(rule);
            (filter.watches.iter()).for_each(|&(var, _)| matters[var as usize] = true);
        }
    }
    rules
}
