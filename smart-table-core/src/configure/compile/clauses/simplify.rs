//! Restates clauses as fewer and shorter ones with exactly the same solutions.
//!
//! Once the subsumed clauses are gone, two methods ask what unit propagation makes of some
//! assumptions. *Vivification* (Piette, Hamadi and Saïs, 2008) assumes that a clause is false, to
//! see which of its literals the other clauses make needless. *Probing* tries both values of a
//! variable, to find the variables that are fixed or equal.

use smart_table_rules::sort;

use super::list::{ClauseList, Literal, normalize};
use super::propagator::Propagator;
use super::subsume::without_subsumed;
use crate::configure::budget::WithinBudget;
use crate::configure::compile::meter::Meter;
use crate::var::VarId;

/// What one round finds lets the next find more, but soon little.
const MAX_ROUNDS: usize = 4;
/// The rounds end early after one that removes no more than one literal in this many.
const LITERALS_PER_REMOVED: usize = 100;
/// Each method can take quadratic time. In a round each stops after this much work for each
/// literal, and `MIN_WORK` more.
const WORK_PER_LITERAL: u64 = 50;
const MIN_WORK: u64 = 10_000_000;

/// If it finds that there is no solution, the result has an empty clause.
pub fn simplify(mut clauses: ClauseList, meter: &mut Meter<'_>) -> WithinBudget<ClauseList> {
    let mut equalities = ClauseList::default();
    for _ in 0..MAX_ROUNDS {
        let before = clauses.literal_count();
        let Some(simpler) = simplify_once(&clauses, &mut equalities, meter)? else {
            clauses = ClauseList::default();
            clauses.push(&[]);
            return Ok(clauses);
        };
        clauses = simpler;
        if before - clauses.literal_count().min(before) <= before / LITERALS_PER_REMOVED {
            break;
        }
    }
    for clause in equalities.iter() {
        clauses.push(clause);
    }
    Ok(clauses)
}

/// `None` if there is no solution. A variable that equals another leaves the clauses. It keeps only
/// the two that say so, in `equalities`, and so no longer adds to the width.
fn simplify_once(
    clauses: &ClauseList,
    equalities: &mut ClauseList,
    meter: &mut Meter<'_>,
) -> WithinBudget<Option<ClauseList>> {
    let max_work = MIN_WORK + WORK_PER_LITERAL * clauses.literal_count() as u64;
    let clauses = without_subsumed(clauses, max_work, meter)?;
    let Some(propagator) = Propagator::new(&clauses) else {
        return Ok(None);
    };
    let vars = 0..clauses.vars() as VarId;
    let mut round = Round {
        propagator,
        stand_ins: vars.map(|var| Literal::new(var, true)).collect(),
        max_work,
        meter,
    };
    let long = round.vivify()?;
    let is_consistent = round.probe()?;
    Ok(is_consistent.then(|| round.rewrite(&long, equalities)))
}

struct Round<'a, 'd> {
    propagator: Propagator,
    /// For each variable, a literal that equals its high one: its own, or one of a lower variable.
    stand_ins: Vec<Literal>,
    max_work: u64,
    meter: &'a mut Meter<'d>,
}

impl Round<'_, '_> {
    /// What is needed of the long clauses.
    fn vivify(&mut self) -> WithinBudget<ClauseList> {
        let long = self.propagator.long().clone();
        let mut uses = vec![0_u64; 2 * self.stand_ins.len()];
        for literal in long.literals() {
            uses[literal.index()] += 1;
        }
        // Of two clauses that each follow from the other and the rest, the shorter should stay.
        let mut longest_first: Vec<_> = (0..long.len()).collect();
        sort::by_key(&mut longest_first, |&index| !(long[index].len() as u64));

        let (mut kept, end) = (ClauseList::default(), self.meter.spent() + self.max_work);
        let mut clause = Vec::new();
        for index in longest_first {
            long[index].clone_into(&mut clause);
            sort::by_key(&mut clause, |literal| !uses[literal.index()]);
            if self.meter.spent() > end || self.shorten(index, &mut clause) {
                kept.push(&clause);
            }
            (self.meter).spend(clause.len() + self.propagator.take_work())?;
        }
        Ok(kept)
    }

    /// Drops each literal that is false whenever those before it are. False if the whole clause
    /// follows from the others. It then stays ignored, or two could each vouch for the other.
    fn shorten(&mut self, index: usize, clause: &mut Vec<Literal>) -> bool {
        let propagator = &mut self.propagator;
        let (root, mut is_needed) = (propagator.trail().len(), true);
        propagator.ignore(index, true);
        clause.retain(|&literal| {
            let is_false = propagator.is_true(!literal);
            is_needed = is_needed && propagator.assume(!literal);
            !is_false
        });
        propagator.undo(root);
        propagator.ignore(index, !is_needed);
        is_needed
    }

    /// Fixes variables and finds stand-ins. False if there is no solution.
    fn probe(&mut self) -> WithinBudget<bool> {
        let end = self.meter.spent() + self.max_work;
        // For each literal, the last variable from whose high value it followed.
        let mut follows_from = vec![None; 2 * self.stand_ins.len()];
        for var in 0..self.stand_ins.len() as VarId {
            let high = Literal::new(var, true);
            if self.meter.spent() > end {
                break;
            } else if !self.propagator.is_open(high) || self.stand_in(high) != high {
                continue;
            }
            let mut certain = Vec::new();
            match (self.consequences(high), self.consequences(!high)) {
                (None, _) => certain.push(!high),
                (_, None) => certain.push(high),
                (Some(if_high), Some(if_low)) => {
                    (if_high.iter()).for_each(|other| follows_from[other.index()] = Some(var));
                    for other in if_low {
                        if follows_from[other.index()] == Some(var) {
                            certain.push(other);
                        } else if follows_from[(!other).index()] == Some(var) && other.var() > var {
                            self.stand_ins[other.var() as usize] =
                                Literal::new(var, !other.is_high());
                        }
                    }
                }
            }
            if !certain.into_iter().all(|unit| self.propagator.assume(unit)) {
                return Ok(false);
            }
            self.meter.spend(8 + self.propagator.take_work())?;
        }
        Ok(true)
    }

    /// All that propagation derives from a literal, or `None` if that is a conflict.
    fn consequences(&mut self, literal: Literal) -> Option<Vec<Literal>> {
        let root = self.propagator.trail().len();
        let is_consistent = self.propagator.assume(literal);
        let found = is_consistent.then(|| self.propagator.trail()[root..].to_vec());
        self.propagator.undo(root);
        found
    }

    fn stand_in(&self, literal: Literal) -> Literal {
        let of_high = self.stand_ins[literal.var() as usize];
        if literal.is_high() { of_high } else { !of_high }
    }

    /// All the clauses on the stand-ins, with each fixed variable only in a clause of its own.
    fn rewrite(&self, long: &ClauseList, equalities: &mut ClauseList) -> ClauseList {
        let (propagator, mut clauses) = (&self.propagator, ClauseList::default());
        let mut restated = Vec::new();
        let mut add = |clause: &[Literal]| {
            if clause.iter().any(|&literal| propagator.is_true(literal)) {
                return;
            }
            restated.clear();
            for &literal in clause
                .iter()
                .filter(|&&literal| propagator.is_open(literal))
            {
                restated.push(self.stand_in(literal));
            }
            if normalize(&mut restated) {
                clauses.push(&restated);
            }
        };
        long.iter().for_each(&mut add);
        for var in 0..self.stand_ins.len() as VarId {
            let high = Literal::new(var, true);
            for literal in [!high, high] {
                let others = propagator.implied_by(!literal).iter();
                (others.filter(|other| other.var() > var))
                    .for_each(|&other| add(&[literal, other]));
                if self.stand_in(literal) != literal {
                    equalities.push(&[!literal, self.stand_in(literal)]);
                }
            }
        }
        (propagator.trail().iter()).for_each(|&unit| clauses.push(&[unit]));
        clauses
    }
}
