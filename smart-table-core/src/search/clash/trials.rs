//! Decides whether some suspects clash, by the cheapest means that can.

use rustc_hash::FxHashMap;
use smart_table_learning::{Allowance, Answer, Counts, Lit, Query};

use super::shortage::Shortage;
use super::suspects::{Part, Suspects};
use super::trace::{WORK_PER_SIZE, refute};
use crate::error::Error;
use crate::presolve::is_slow_to_soften;
use crate::search::asking::{Aim, Keeper, Prover};
use crate::search::options::Search;
use crate::search::outcome::{Outcome, Status};
use crate::solution::Solution;

/// A prover is made anew for a set of suspects that is this many times smaller than its own. Each of its
/// queries has to give a value to all that it has.
const MAX_SPARE_FACTOR: usize = 4;
/// A smaller set counts as this one, since little is left to gain.
const FEW_SUSPECTS: usize = 8;

/// Setting the portfolio up takes about this many times the work of lowering.
const PORTFOLIO_SETUP: u64 = 3;

/// The prover's work is halved for each trial in a row that only the portfolio has decided, so many times.
const MAX_HALVINGS: u32 = 5;

/// Before a shortage is counted, a prover gets one part in so many of a trial's work.
const GLANCE: u64 = 16;

/// The answer of a trial.
pub(super) enum Finding {
    Solvable,
    Core(Vec<usize>),
    Undecided,
}

/// A prover with the background as its model, and the enforcers of some suspects.
struct Bench {
    /// It is absent if the model's own is used, or if the flat model would be too large or too slow to make.
    prover: Option<Prover>,
    enforcers: FxHashMap<usize, Lit>,
}

/// The trials of one question, which share the limits of its search.
pub(super) struct Trials<'t, 'm> {
    pub suspects: &'t Suspects<'t>,
    /// It has the assumptions apart from its model.
    pub search: Search<'m>,
    /// The work so far, and the most that is allowed.
    pub work: u64,
    pub max_work: u64,
    /// The first shortage that has been counted.
    pub shortage: Option<Shortage>,
    /// If the suspects are all assumptions, the model's own prover has the background already.
    keeper: Option<Keeper<'m>>,
    bench: Option<Bench>,
    halvings: u32,
    /// The solution of the latest part that the portfolio has solved. The next part is much like it.
    near_miss: Option<Solution>,
}

impl<'t, 'm> Trials<'t, 'm> {
    pub fn new(suspects: &'t Suspects<'t>, search: Search<'m>, keeper: Option<Keeper<'m>>) -> Self {
        Self {
            suspects,
            search,
            work: 0,
            max_work: u64::MAX,
            shortage: None,
            keeper,
            bench: None,
            halvings: 0,
            near_miss: None,
        }
    }

    pub fn must_stop(&self) -> bool {
        self.work >= self.max_work
            || self.search.node_limit == 0
            || self.search.deadline.has_passed()
    }

    pub fn has_kept_prover(&self) -> bool {
        self.keeper.is_some()
    }

    /// A solution with all the assumptions, once the model's own prover has shown that there is one.
    pub fn kept_solution(&mut self) -> Result<Option<Vec<i64>>, Error> {
        let (Some(keeper), search) = (&mut self.keeper, &self.search) else {
            return Ok(None);
        };
        // The keeper may replace its prover, and the enforcers with it.
        self.bench = None;
        Ok(keeper
            .open(
                search,
                search.assumed.as_deref(),
                Aim::Any,
                search.node_limit,
            )?
            .values)
    }

    /// Each search may take about this much `work`. The next trials will be of other parts of `among`.
    pub fn run(&mut self, kept: &[usize], among: &[usize], work: u64) -> Finding {
        // A prover would not see a shortage, but it often finds a solution faster than that is ruled out.
        if self.shortage.is_some() {
            match self
                .has_bench(among)
                .then(|| self.prove(kept, among, work / GLANCE))
            {
                None | Some(Finding::Undecided) => {}
                Some(finding) => return finding,
            }
            if let Some((core, _)) = self.trace(kept, false) {
                return Finding::Core(core);
            }
        }
        match self.prove(kept, among, work >> self.halvings) {
            Finding::Undecided if !self.must_stop() => {}
            finding => {
                self.halvings = self.halvings.saturating_sub(1);
                return finding;
            }
        }
        let status = self.search_part(kept, work).status;
        self.halvings = MAX_HALVINGS.min(self.halvings + u32::from(status.is_proved()));
        match status {
            Status::Satisfiable => Finding::Solvable,
            Status::Unsatisfiable => Finding::Core(kept.to_vec()),
            _ => Finding::Undecided,
        }
    }

    /// A core that takes no search, and the shortage if it is one.
    pub fn trace(
        &mut self,
        kept: &[usize],
        is_thorough: bool,
    ) -> Option<(Vec<usize>, Option<Shortage>)> {
        let (part, deadline) = (self.part(kept), self.search.deadline);
        let refutation = refute(&part.model, is_thorough, &mut self.work, &|| {
            deadline.has_passed()
        })?;
        let shortage = (refutation.excess)
            .and_then(|excess| Shortage::of(&excess, &part.items, self.suspects.model));
        Some((part.suspects_of(refutation.rules), shortage))
    }

    fn part(&mut self, kept: &[usize]) -> Part {
        let whole = self.suspects.model;
        self.work += 4 * (whole.vars.len() + whole.statements().len()) as u64;
        self.suspects.part(kept)
    }

    /// Asks a prover alone, which assumes the suspects in the order that they are given in.
    pub fn prove(&mut self, kept: &[usize], among: &[usize], work: u64) -> Finding {
        let deadline = self.search.deadline;
        let mut allowance = Allowance {
            work: work.min(self.max_work.saturating_sub(self.work)),
            decisions: self.search.node_limit,
            must_stop: &|| deadline.has_passed(),
            used: Counts::default(),
        };
        self.set_bench(among);
        let Some(Bench { prover, enforcers }) = &mut self.bench else {
            return Finding::Undecided;
        };
        let Some(assumptions) = kept
            .iter()
            .map(|item| enforcers.get(item).copied())
            .collect::<Option<Vec<_>>>()
        else {
            return Finding::Undecided;
        };
        let Some(prover) = prover.as_mut().or_else(|| self.keeper.as_mut()?.prover()) else {
            return Finding::Undecided;
        };
        let answer = prover.flat.solve(
            Query {
                assumptions: &assumptions,
                ..Query::default()
            },
            &mut allowance,
        );
        self.work += allowance.used.work + kept.len() as u64;
        self.search.spend_nodes(allowance.used.decisions);
        match answer {
            Answer::Solution(_) => Finding::Solvable,
            Answer::Undecided => Finding::Undecided,
            Answer::Core(core) => {
                // A literal of the core may be weaker than its enforcer, which may stand for several equal items.
                let mut needed =
                    FxHashMap::from_iter(core.iter().map(|lit| (lit.view(), lit.bound())));
                let blamed = kept.iter().zip(&assumptions).filter(|&(_, lit)| {
                    let is_needed = needed
                        .get(&lit.view())
                        .is_some_and(|&bound| lit.bound() >= bound);
                    is_needed && needed.remove(&lit.view()).is_some()
                });
                let mut core = Vec::from_iter(blamed.map(|(&item, _)| item));
                core.sort_unstable();
                Finding::Core(core)
            }
        }
    }

    /// Whether the prover has these suspects, and not many more.
    fn has_bench(&self, among: &[usize]) -> bool {
        let most = MAX_SPARE_FACTOR * among.len().max(FEW_SUSPECTS);
        self.bench.as_ref().is_some_and(|Bench { enforcers, .. }| {
            (self.keeper.is_some() || enforcers.len() <= most)
                && among.iter().all(|item| enforcers.contains_key(item))
        })
    }

    fn set_bench(&mut self, among: &[usize]) {
        if self.has_bench(among) {
            return;
        }
        let (suspects, search) = (self.suspects, &self.search);
        if let Some(keeper) = &mut self.keeper {
            let all = keeper.with_prover(search, search.assumed.as_deref(), |_, enforcers, _| {
                Some(enforcers)
            });
            let assumed = (search.model.items.len()..suspects.model.items.len())
                .filter(|&item| suspects.model.items[item].is_hard());
            self.bench = all.map(|all| Bench {
                prover: None,
                enforcers: assumed.zip(all).collect(),
            });
            self.keeper.take_if(|_| self.bench.is_none());
            return;
        }
        let (part, deadline) = (self.part(among), self.search.deadline);
        let (must_stop, mut prover, mut ints) =
            (|| deadline.has_passed(), Prover::default(), Vec::new());
        let mut load = || {
            let demands = among.iter().flat_map(|&item| self.suspects.demands(item));
            (!is_slow_to_soften(demands.map(|at| self.suspects.model.statement(at))))
                .then_some(())?;
            self.work += 2 * WORK_PER_SIZE * part.model.size();
            let is_background =
                Vec::from_iter((0..part.items.len()).map(|rule| rule < part.background));
            prover.load(
                &part.model.with_rules(&is_background),
                &mut ints,
                Vec::new(),
                &must_stop,
            )?;
            let items = Vec::from_iter(&part.model.items[part.background..]);
            prover.enforcers(&part.model, &items, &mut ints, Vec::new(), &must_stop)
        };
        self.bench = Some(match load() {
            Some(enforcers) => Bench {
                prover: Some(prover),
                enforcers: among.iter().copied().zip(enforcers).collect(),
            },
            None => Bench {
                prover: None,
                enforcers: among.iter().map(|&item| (item, Lit::TRUE)).collect(),
            },
        });
    }

    /// Gives the portfolio the background and these suspects.
    fn search_part(&mut self, kept: &[usize], work: u64) -> Outcome {
        let part = self.part(kept);
        let mut search = self.search.of_derived(&part.model);
        search.work_limit = work.min(self.max_work.saturating_sub(self.work));
        if let Some(solution) = &self.near_miss {
            search.steering.hint = solution.values_in(&part.model).collect();
        }
        let outcome = search.first();
        self.work += PORTFOLIO_SETUP * WORK_PER_SIZE * part.model.size();
        self.note(&outcome);
        self.near_miss = outcome.solution.clone().or(self.near_miss.take());
        outcome
    }

    /// Counts the work and the nodes of a search.
    pub fn note(&mut self, outcome: &Outcome) {
        self.work += outcome
            .contributions
            .iter()
            .map(|own| own.work)
            .sum::<u64>();
        self.search.spend_nodes(outcome.stats.nodes);
    }
}
