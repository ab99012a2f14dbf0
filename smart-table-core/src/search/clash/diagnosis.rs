//! Asking why there is no solution.

use std::fmt;
use std::time::Instant;

use super::culprit::Culprit;
use super::report::Clash;
use super::rows::blamed_rows;
use super::shrinking::shrink;
use super::suspects::Suspects;
use super::trials::{Finding, Trials};
use crate::error::Error;
use crate::model::Model;
use crate::search::asking::{Aim, Keeper};
use crate::search::options::Search;
use crate::search::outcome::Status;
use crate::shortage::Counting;
use crate::solution::{Solution, Tags};
use crate::var::VarId;

/// Without a time limit, shrinking gets this much work, which takes about a second, and some times that of
/// the first proof.
const USUAL_WORK: u64 = 400_000_000;
const TIMES_THE_PROOF: u64 = 3;

/// The work allowed to a trial at first. It also gets twice that of the first proof, so that it can repeat that.
const TRIAL_WORK: u64 = 3_000_000;

/// Whether a model has a solution, and if not, why: see [`Search::diagnose`]. It prints as that answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Diagnosis {
    /// Nothing clashes, and this is a solution.
    Solvable(Solution),
    /// There is no solution.
    Clash(Clash),
    /// A limit or the stop flag has ended the search before it could tell.
    Stopped,
    /// The model, an assumption or an option is malformed.
    Invalid(Error),
}

impl Diagnosis {
    /// The clash, if there is one.
    pub fn into_clash(self) -> Option<Clash> {
        match self {
            Self::Clash(clash) => Some(clash),
            _ => None,
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Solvable(_) => f.write_str("there is a solution"),
            Self::Clash(clash) => write!(f, "{clash:#}"),
            Self::Stopped => f.write_str(
                "the search was stopped before it could tell whether there is a solution",
            ),
            Self::Invalid(error) => write!(f, "{error}"),
        }
    }
}

impl Model {
    /// A small set of rules that clash. `None` if the model has a solution, or is invalid.
    /// [`Search::diagnose`] tells those apart, and takes limits.
    ///
    /// ```
    /// use smart_table_core::prelude::*;
    ///
    /// let mut model = Model::new();
    /// let (meeting, lunch) = (model.int(9..=16), model.int(9..=16));
    /// model.post(constraint!(lunch >= 12).named("lunch is after noon"))?;
    /// model.post(constraint!(lunch <= 14).named("the kitchen closes"))?;
    /// model.post(constraint!(meeting > lunch).named("we meet after lunch"))?;
    /// model.post(constraint!(meeting <= 11).named("the guest leaves"))?;
    ///
    /// assert_eq!(model.why_unsatisfiable().unwrap().to_string(), "\
    /// these 3 rules cannot all hold:
    ///   lunch is after noon
    ///   we meet after lunch
    ///   the guest leaves");
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn why_unsatisfiable(&self) -> Option<Clash> {
        self.search().why_unsatisfiable()
    }
}

impl Search<'_> {
    /// The clash that [`diagnose`](Self::diagnose) finds, if it finds one.
    pub fn why_unsatisfiable(self) -> Option<Clash> {
        self.diagnose().into_clash()
    }

    /// Finds a solution, or else a few of the rules and assumptions that clash.
    ///
    /// It starts from those that the proof has used, and leaves some out until each is needed. Without a
    /// time limit, that gets about a second's work and three times that of the proof. The work is counted
    /// and not timed, so equal runs on one thread give equal answers.
    ///
    /// ```
    /// use smart_table_core::{Diagnosis, prelude::*};
    ///
    /// let mut model = Model::new();
    /// let (app, library) = (model.int(1..=3), model.int(1..=5));
    /// model.post(constraint!(app == 3 => library == 5).named("app 3 needs library 5"))?;
    ///
    /// let wishes = [constraint!(library <= 4).named("an old library"), constraint!(app >= 3).named("a new app")];
    /// let Diagnosis::Clash(clash) = model.search().assume(wishes).diagnose() else { panic!() };
    /// assert_eq!(clash.rules(), ["app 3 needs library 5", "an old library", "a new app"]);
    /// # Ok::<(), smart_table_core::Error>(())
    /// ```
    pub fn diagnose(self) -> Diagnosis {
        self.diagnose_among(|_| true)
    }

    /// The same, but only what `may_blame` accepts can be part of the clash. All else always holds.
    ///
    /// With `|culprit| culprit.assumption().is_some()` it blames only assumptions. That is also the
    /// quickest, since it uses what the model's earlier searches have compiled and learnt.
    pub fn diagnose_among(mut self, mut may_blame: impl FnMut(&Culprit) -> bool) -> Diagnosis {
        if let Some(error) = self.flaw() {
            return Diagnosis::Invalid(error);
        }
        self = self.into_default();
        self.deadline.start = Instant::now();
        let stated = self.model;
        let whole = self
            .assumed
            .as_ref()
            .map(|assumed| stated.assuming(assumed));
        let whole = whole.as_ref().unwrap_or(stated);
        if let Some(var) = whole.vars.iter().position(|var| var.values.is_empty()) {
            return Diagnosis::Clash(Clash::of_empty_variable(
                whole.names.get(&(var as VarId)).cloned(),
            ));
        }
        let suspects = Suspects::of(whole, stated.rules.len(), &mut may_blame);
        let blames_assumptions = self.assumed.is_some()
            && (0..whole.items.len())
                .filter(|&item| suspects.demands(item).next().is_some())
                .filter(|&item| suspects.rule(item) >= stated.rules.len())
                .eq(suspects.all.iter().copied());
        let keeper = blames_assumptions
            .then(|| Keeper::of(&self, Aim::Any))
            .flatten();
        let mut trials = Trials::new(&suspects, self, keeper);
        diagnose(&mut trials).unwrap_or_else(Diagnosis::Invalid)
    }
}

/// Tries the cheapest proofs first, and shrinks the core of the first that succeeds.
fn diagnose(trials: &mut Trials<'_, '_>) -> Result<Diagnosis, Error> {
    let suspects = trials.suspects;
    if trials.search.deadline.has_passed() {
        return Ok(Diagnosis::Stopped);
    }
    if trials.has_kept_prover() {
        match trials.prove(&suspects.all, &suspects.all, TRIAL_WORK) {
            Finding::Core(core) => return Ok(Diagnosis::Clash(clash_of(core, trials))),
            Finding::Solvable => {
                if let Some(values) = trials.kept_solution()? {
                    let tags = Tags::of(suspects.model);
                    return Ok(Diagnosis::Solvable(Solution { tags, values }));
                }
            }
            Finding::Undecided => {}
        }
    }
    if let Some((core, shortage)) = trials.trace(&suspects.all, true) {
        trials.shortage = shortage;
        return Ok(Diagnosis::Clash(clash_of(core, trials)));
    }
    let outcome = trials.search.of_derived(suspects.model).first();
    trials.note(&outcome);
    match (outcome.status, outcome.solution) {
        (Status::Unsatisfiable, _) => Ok(Diagnosis::Clash(clash_of(suspects.all.clone(), trials))),
        (_, Some(solution)) => Ok(Diagnosis::Solvable(solution)),
        _ => outcome.error.map_or(Ok(Diagnosis::Stopped), Err),
    }
}

fn clash_of(mut core: Vec<usize>, trials: &mut Trials<'_, '_>) -> Clash {
    let (suspects, proof) = (trials.suspects, trials.work);
    if trials.search.deadline.time.is_none() {
        trials.max_work = USUAL_WORK + (1 + TIMES_THE_PROOF) * proof;
    }
    let work = TRIAL_WORK + 2 * proof;
    let is_minimal = shrink(&mut core, trials, work);
    // The first shortage has all its contenders, but the core may by now clash for another reason.
    let shortage = match Counting::is_possible(suspects.model)
        .then(|| trials.trace(&core, true))
        .flatten()
    {
        Some((_, Some(last))) => {
            (trials.shortage.take().filter(|first| first.includes(&last))).or(Some(last))
        }
        Some((_, None)) => None,
        None => trials.shortage.take(),
    };
    let rows = blamed_rows(&core, trials, work);
    let culprits = core
        .into_iter()
        .zip(rows)
        .map(|(item, rows)| suspects.culprit(item).with_rows(rows));
    let mut clash = Clash::new(culprits.collect(), is_minimal, shortage);
    clash.has_background = suspects.has_background;
    clash
}
