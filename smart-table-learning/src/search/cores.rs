//! Raises the bound of a sum of penalties by finding the penalties that cannot all be avoided.
//!
//! Take the cost `3a + 2b + 2c`. The search assumes that each term is as small as it can be. If it
//! finds that `a = 0` and `b = 0` cannot both hold, they are a *core*, and the cost is restated as
//! `a + 2c + 2z`, with a new term `z = a + b` that is at least 1. The bound has risen by 2, and the
//! next assumption allows one of the two but not both. Clauses can speak of `z`, which is what makes
//! such proofs short. The method is OLL, as Gange, Berg, Demirović and Stuckey give it for integers
//! in "Core-guided and core-boosted search for CP", CPAIOR 2020.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::solver::Solver;
use crate::engine::Trail;
use crate::flat::{Constraint, FlatModel};
use crate::literal::{Int, Lit, MAX_MAGNITUDE, Var, View};

/// With fewer terms than this, asking for a cost near the bound does the same.
const MIN_TERMS: usize = 3;

/// A core of up to so many literals is tried without each of them, since a small one says more.
const MAX_SHRUNK_LEN: usize = 64;
/// The conflicts for each such try.
const SHRINKING_CONFLICTS: u64 = 10;
/// The conflicts after which more terms are assumed, or the run is just begun again.
const ASSUMING_CONFLICTS: u64 = 1000;

struct Term {
    weight: i64,
    view: View,
    /// It stands for a core that is so new that it is left unassumed, to find other cores first.
    is_fresh: bool,
}

pub(super) struct Cores {
    objective: Int,
    /// The objective is this constant plus the terms. They are on distinct variables.
    constant: i64,
    terms: Vec<Term>,
    /// Terms that weigh less than this are not assumed yet, so the first cores gain much.
    least_weight: i64,
    /// The core that is being shrunk, and how many of its first literals it has been tried without.
    shrinking: Option<(Vec<Lit>, usize)>,
    /// Whether the run that is going on was begun here, and has given no core.
    is_running: bool,
    /// Whether the engine has yet to be given the objective as it is stated now.
    is_restated: bool,
}

impl Cores {
    /// `None` unless the objective is a sum of several terms. The trail is at the root.
    pub fn new(model: &FlatModel, trail: &Trail) -> Option<Self> {
        let objective = model.objective?;
        let (terms, constant) = unfold(objective, model, trail);
        let term = |(var, factor): (Var, i64)| Term {
            weight: factor.abs(),
            view: if factor > 0 { var.view() } else { -var.view() },
            is_fresh: false,
        };
        let terms = Vec::from_iter(terms.into_iter().map(term));
        let open = terms.iter().filter(|term| !trail.is_fixed(term.view));
        (open.count() >= MIN_TERMS).then_some(Self {
            objective,
            constant,
            terms,
            least_weight: i64::MAX,
            shrinking: None,
            is_running: false,
            is_restated: false,
        })
    }

    /// The least cost that the terms allow at the root.
    pub fn bound(&self, trail: &Trail) -> i64 {
        let least = |term: &Term| term.weight * trail.root_low(term.view);
        self.constant + self.terms.iter().map(least).sum::<i64>()
    }

    /// Begins a run at the root.
    pub fn assume(&mut self, solver: &mut Solver) {
        let has_failed = std::mem::replace(&mut self.is_running, true);
        if let Some((core, tried)) = &mut self.shrinking {
            *tried += usize::from(has_failed);
            if *tried < core.len() && (2..=MAX_SHRUNK_LEN).contains(&core.len()) {
                let mut others = core.clone();
                others.remove(*tried);
                return solver.assume(others, SHRINKING_CONFLICTS);
            }
            self.relax(solver);
        } else if has_failed || self.least_weight == i64::MAX {
            self.assume_more(&solver.engine.trail);
        }
        self.harden(solver);
        let trail = &mut solver.engine.trail;
        trail.work += 4 * self.terms.len() as u64;
        let is_assumed = |term: &&Term| {
            !term.is_fresh && term.weight >= self.least_weight && !trail.is_fixed(term.view)
        };
        let assumed = self.terms.iter().filter(is_assumed);
        let lits = assumed.map(|term| term.view.at_most(trail.low(term.view)));
        let lits = lits.collect();
        solver.assume(lits, ASSUMING_CONFLICTS);
    }

    /// The run has shown that these of its assumptions cannot all hold.
    pub fn note(&mut self, found: Vec<Lit>) {
        self.is_running = false;
        let Some((core, tried)) = &mut self.shrinking else {
            return self.shrinking = Some((found, 0));
        };
        let kept = |lit: &Lit| found.iter().copied().find(|own| own.view() == lit.view());
        *tried = core[..*tried].iter().filter_map(kept).count();
        *core = core.iter().filter_map(kept).collect();
    }

    /// Leaves the solver to other runs for a while, with all that the cores have shown.
    pub fn pause(&mut self, solver: &mut Solver) {
        self.is_running = false;
        self.relax(solver);
        if std::mem::take(&mut self.is_restated) {
            let terms = self.terms.iter().map(|term| (term.weight, term.view));
            let terms = Vec::from_iter(terms.chain([(1, -self.objective.view)]));
            (solver.engine).add_sum(Lit::TRUE, &terms, self.objective.offset - self.constant);
        }
    }

    /// The assumptions have given no core, so the fresh terms join them, or else lighter ones.
    fn assume_more(&mut self, trail: &Trail) {
        let mut has_more = false;
        for term in self.terms.iter_mut().filter(|term| term.is_fresh) {
            term.is_fresh = false;
            has_more |= term.weight >= self.least_weight;
        }
        let lighter = (self.terms.iter())
            .filter(|term| term.weight < self.least_weight && !trail.is_fixed(term.view));
        if !has_more && let Some(next) = lighter.map(|term| term.weight).max() {
            self.least_weight = next / 2 + 1;
        }
        self.terms.sort_by_key(|term| -term.weight);
    }

    /// Restates the objective by the core that was being shrunk, if there is one.
    fn relax(&mut self, solver: &mut Solver) {
        let Some((core, _)) = self.shrinking.take() else {
            return;
        };
        let escapes = Vec::from_iter(core.iter().map(|&lit| !lit));
        solver.engine.add_clause(&escapes, 0);
        let trail = &solver.engine.trail;
        let step = escapes
            .iter()
            .map(|lit| lit.bound() - trail.low(lit.view()))
            .min();
        let Some(step) = step.filter(|&step| step > 0 && core.len() > 1) else {
            return;
        };
        let views = FxHashSet::from_iter(escapes.iter().map(|lit| lit.view()));
        let members = self
            .terms
            .iter_mut()
            .filter(|term| views.contains(&term.view));
        let mut members = Vec::from_iter(members);
        let weight = members.iter().map(|term| term.weight).min().unwrap_or(0);
        members.iter_mut().for_each(|term| term.weight -= weight);
        let mut sum = Vec::from_iter(members.iter().map(|term| (1, term.view)));
        let low: i64 = sum.iter().map(|&(_, view)| trail.low(view)).sum();
        let high: i64 = sum.iter().map(|&(_, view)| trail.high(view)).sum();
        let view = solver.add_var(low, high).view();
        sum.push((1, -view));
        solver.engine.add_sum(Lit::TRUE, &sum, 0);
        solver.engine.add_clause(&[view.at_least(low + step)], 0);
        self.terms.retain(|term| term.weight > 0);
        self.terms.push(Term {
            weight,
            view,
            is_fresh: true,
        });
        self.is_restated = true;
    }

    /// Tells the engine the bound, and how little room a better solution leaves to each term.
    fn harden(&self, solver: &mut Solver) {
        let engine = &mut solver.engine;
        let bound = self.bound(&engine.trail);
        engine.add_clause(&[self.objective.at_least(bound)], 0);
        let room = (engine.trail.high(self.objective) - bound).max(0);
        for &Term { weight, view, .. } in &self.terms {
            let most = view.at_most(engine.trail.low(view) + room / weight);
            if !engine.trail.is_true(most) {
                engine.add_clause(&[most], 0);
            }
        }
    }
}

/// The objective as a factor for each of some variables, and a constant. A total among them is
/// replaced by its own terms, unless its bound says more than theirs do.
fn unfold(objective: Int, model: &FlatModel, trail: &Trail) -> (BTreeMap<Var, i64>, i64) {
    let top = objective.view.var();
    let mut factors = BTreeMap::from([(top, objective.view.sign())]);
    let mut constant = objective.offset;
    let size = |view: View| i128::from(trail.low(view).abs().max(trail.high(view).abs()).max(1));
    let mut magnitude = size(objective.view) + i128::from(constant.abs());
    // A total comes after the totals that it adds up.
    for &(position, total) in model.totals.iter().rev() {
        let (Some(&factor), Constraint::Linear(sum)) =
            (factors.get(&total), &model.constraints[position])
        else {
            continue;
        };
        let parts = sum.terms.iter().filter(|(_, view)| view.var() != total);
        let signed = |view: View| if factor > 0 { view } else { -view };
        let offset = -sum.low.unwrap_or(0);
        let least: i64 = parts
            .clone()
            .map(|&(own, view)| own * trail.low(signed(view)))
            .sum();
        let says_more = trail.low(signed(total.view())) > least + factor.signum() * offset;
        let reach: i128 = parts
            .clone()
            .map(|&(own, view)| i128::from(own) * size(view))
            .sum();
        let grown = magnitude + i128::from(factor.abs()) * (reach + i128::from(offset.abs()));
        if says_more && total != top || grown >= i128::from(MAX_MAGNITUDE / 2) {
            continue;
        }
        (magnitude, constant) = (grown, constant + factor * offset);
        factors.remove(&total);
        for &(own, view) in parts {
            *factors.entry(view.var()).or_default() += factor * own * view.sign();
        }
    }
    factors.retain(|_, factor| *factor != 0);
    (factors, constant)
}
