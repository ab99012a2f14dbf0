//! Lends a model's prover to a search, and has it open that with a limited amount of work.

use smart_table_learning::{Allowance, Counts, Int, Lit};

use super::minimizing::{Minimum, minimize};
use super::policy::{
    Aim, History, MANY_PRIORITIES, gains_from_a_new_prover, is_default, suits_a_prover,
};
use super::prover::{Ints, Prover, values};
use crate::error::Error;
use crate::model::Model;
use crate::search::goal::Objective;
use crate::search::options::Search;
use crate::search::orders::ValueOrder;
use crate::search::outcome::{Contribution, Outcome, Stats, false_solution};
use crate::search::strategy::Strategy;

/// An opening gets its work again for each [`MANY_PRIORITIES`], up to this many times, since those would take
/// the portfolio a further stage.
const MAX_PRIORITY_FACTOR: usize = 8;

/// The work of an opening is at first a few hundredths of a second, and this multiple of the work of
/// loading the model. It never falls below one part in `MIN_SHARE` of that, nor rises past about a second.
const FIRST_WORK: (u64, u64) = (10_000_000, 10);
const MIN_SHARE: u64 = 8;
const MAX_WORK: u64 = 300_000_000;

/// What past assumptions have added slows each query. The prover is made anew once loading them has taken
/// this much more work than loading the model.
const MAX_EXTRA_CLUTTER: u64 = 200_000;

/// What a model remembers of its searches.
#[derive(Default)]
struct Memory {
    history: History,
    prover: Option<Prover>,
    is_too_large: bool,
    /// The work of the next opening, once an opening has failed.
    work: Option<u64>,
    /// The part of the prover's loading that was for assumptions.
    clutter: u64,
    /// The latest solution, and how many statements it has been checked against.
    checked: (Vec<i64>, usize),
}

/// What the prover has found.
#[derive(Default)]
pub(in crate::search) struct Opening {
    /// Those of the variables, the assumptions' too, in the best solution.
    pub values: Option<Vec<i64>>,
    /// How many more of the priorities are proved to cost least in that solution.
    pub settled: usize,
    /// Whether the search has nothing left to do.
    pub is_complete: bool,
    pub used: Counts,
}

/// Holds a model's memory during one search, and gives it back afterwards.
pub(in crate::search) struct Keeper<'m> {
    model: &'m Model,
    memory: Box<Memory>,
    /// The model's own memory, if this search uses another that no earlier one has left a trace in.
    set_aside: Option<Box<Memory>>,
}

impl<'m> Keeper<'m> {
    /// `None` if the search is better off without a prover.
    ///
    /// A search without assumptions of a model that has not grown never uses what others have learnt, so
    /// that it gives the same answer each time.
    pub fn of(search: &Search<'m>, aim: Aim<'_>) -> Option<Self> {
        let model = search.model;
        is_default(search).then_some(())?;
        let memory = model.kept.provers.take().unwrap_or_default();
        let mut keeper = Self {
            model,
            memory,
            set_aside: None,
        };
        let memory = &mut keeper.memory;
        memory.history.note(search);
        if !memory
            .history
            .calls_for_a_kept_prover(search, aim, memory.prover.is_some())
        {
            gains_from_a_new_prover(search, aim).then_some(())?;
            keeper.set_aside = memory.prover.is_some().then(|| std::mem::take(memory));
            keeper.memory.work = None;
        }
        suits_a_prover(search).then_some(keeper)
    }

    /// Lets `work` use the prover once that has the whole model, with the enforcers of the items of
    /// `assumed` that must hold, and the integers of its variables. `None` if that cannot be had.
    pub fn with_prover<R>(
        &mut self,
        search: &Search<'_>,
        assumed: Option<&Model>,
        work: impl FnOnce(&mut Prover, Vec<Lit>, &mut Ints) -> Option<R>,
    ) -> Option<R> {
        let (memory, deadline) = (&mut *self.memory, search.deadline);
        let is_cluttered =
            |prover: &mut Prover| 2 * memory.clutter > prover.loading_work + MAX_EXTRA_CLUTTER;
        if memory.is_too_large {
            return None;
        } else if memory.prover.take_if(is_cluttered).is_some() || memory.prover.is_none() {
            memory.clutter = 0;
        }
        // A prover that fails to load is not put back.
        let mut prover = memory.prover.take().unwrap_or_default();
        let has_caught_up = prover.catch_up(self.model, deadline);
        memory.is_too_large = has_caught_up.is_none() && !deadline.has_passed();
        if !has_caught_up? || deadline.has_passed() {
            memory.prover = Some(prover);
            return None;
        }
        let (mut ints, mut enforcers, before) =
            (prover.ints.clone(), Vec::new(), prover.loading_work);
        if let Some(assumed) = assumed {
            let hard = Vec::from_iter(assumed.items.iter().filter(|item| item.is_hard()));
            let wanted = assumed
                .vars
                .iter()
                .map(|var| var.values.size() > 1)
                .collect();
            enforcers = prover.enforcers(
                assumed,
                &hard,
                &mut ints,
                wanted,
                &deadline.after_a_moment(),
            )?;
        }
        memory.clutter += prover.loading_work - before;
        let result = work(&mut prover, enforcers, &mut ints)?;
        memory.prover = Some(prover);
        Some(result)
    }

    /// The prover, as [`with_prover`](Self::with_prover) has left it.
    pub fn prover(&mut self) -> Option<&mut Prover> {
        self.memory.prover.as_mut()
    }

    /// Searches for a limited amount of work, and no more than these nodes.
    pub fn open(
        &mut self,
        search: &Search<'_>,
        assumed: Option<&Model>,
        aim: Aim<'_>,
        nodes: u64,
    ) -> Result<Opening, Error> {
        let (model, deadline, work) = (self.model, search.deadline, self.memory.work);
        let whole = assumed.unwrap_or(model);
        let opening = self.with_prover(search, assumed, |prover, mut assumptions, ints| {
            let costs = match aim {
                Aim::Any => Vec::new(),
                Aim::Objective(Objective { var, best }) => {
                    let int = prover.int(whole, ints, var)?;
                    vec![if best == ValueOrder::Min { int } else { -int }]
                }
                Aim::Costs(given) => {
                    let assumed = assumed.map(|assumed| (assumed, &mut *ints));
                    let mut costs = prover.costs(model, assumed, &deadline.after_a_moment())?;
                    let limits = costs.drain(..given.len()).zip(given);
                    assumptions.extend(limits.map(|(cost, &limit)| cost.at_most(limit)));
                    costs
                }
            };
            let mut allowance = Allowance {
                work: work.unwrap_or_else(|| first_work(prover))
                    * (1 + costs.len() / MANY_PRIORITIES).min(MAX_PRIORITY_FACTOR) as u64,
                decisions: nodes,
                must_stop: &|| deadline.has_passed(),
                used: Counts::default(),
            };
            let wishes = wishes(search, ints);
            let minimum = minimize(
                &mut prover.flat,
                assumptions,
                &wishes,
                &costs,
                &mut allowance,
            );
            let mut opening = Opening {
                used: allowance.used,
                ..Opening::default()
            };
            opening.is_complete = matches!(minimum, Minimum::Unsatisfiable);
            if let Minimum::Found(flat, settled) = minimum {
                opening.values = Some(values(whole, ints, &flat));
                (opening.settled, opening.is_complete) = (settled, settled == costs.len());
            }
            Some(opening)
        });
        let opening = opening.unwrap_or_default();
        if let Some(values) = &opening.values {
            let (earlier, known) = &self.memory.checked;
            if !model.accepts_beside(values, earlier, *known)
                || assumed.is_some_and(|own| !own.accepts(values, &[]))
            {
                return Err(false_solution());
            }
            self.memory.checked = (values.clone(), model.statements().len());
        }
        Ok(opening)
    }

    /// Takes the outcome of the portfolio after an opening that has failed. If the search that learns has
    /// settled the question there, the prover might have too, and gets more work from now on.
    pub fn note_portfolio(&mut self, outcome: &Outcome) {
        let (Some(prover), true) = (&self.memory.prover, outcome.status.is_proved()) else {
            return;
        };
        let (first, contributions) = (first_work(prover), outcome.contributions.iter());
        let work = self.memory.work.unwrap_or(first);
        let learnt = contributions.filter(|own| own.has_proved && own.search == Strategy::Learning);
        self.memory.work = Some(match learnt.map(|own| own.work).max() {
            Some(needed) => (2 * needed.max(work)).min(MAX_WORK.max(first)),
            None => (work / 2).max(first / MIN_SHARE),
        });
    }
}

impl Drop for Keeper<'_> {
    fn drop(&mut self) {
        // A panic in a user's propagator may have left the prover in the middle of a step.
        if std::thread::panicking() {
            return;
        }
        let own = self
            .set_aside
            .take()
            .unwrap_or_else(|| std::mem::take(&mut self.memory));
        self.model.kept.provers.put(own);
    }
}

impl Opening {
    /// Counts its work as a part of a search's.
    pub fn add_to(&self, outcome: &mut Outcome) {
        outcome.stats.add(Stats::of(self.used));
        outcome
            .contributions
            .extend((self.used.work > 0).then_some(Contribution {
                search: Strategy::Learning,
                work: self.used.work,
                nodes: self.used.decisions,
                solutions: self.values.is_some().into(),
                has_proved: self.is_complete,
            }));
    }
}

fn first_work(prover: &Prover) -> u64 {
    FIRST_WORK.0 + FIRST_WORK.1 * prover.loading_work
}

/// The literals that give the variables their hinted values.
fn wishes(search: &Search<'_>, ints: &[Option<Int>]) -> Vec<Lit> {
    let hint = search.steering.hint.iter();
    let possible = hint.filter(|&&(var, value)| {
        // After a stage of costs, the hint has the helpers of that too.
        (search.model.vars.get(var as usize)).is_some_and(|own| own.values.contains(value))
    });
    let hinted = possible.filter_map(|&(var, value)| Some((ints[var as usize]?, value)));
    hinted
        .flat_map(|(int, value)| [int.at_least(value), int.at_most(value)])
        .collect()
}
