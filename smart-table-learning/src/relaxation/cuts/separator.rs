//! Gathers cuts of all kinds in rounds, keeps the best, and stops when they no longer help.

use smart_table_rules::sort;

use super::cliques::Conflicts;
use super::combinations::Combinations;
use super::{convex, subtours};
use crate::relaxation::linearise::Families;
use crate::relaxation::program::Program;
use crate::relaxation::row::Row;
use crate::relaxation::sorting::descending;

/// Every row slows the simplex method, so a round adds no more cuts than this.
const MAX_CUTS_A_ROUND: usize = 100;
/// Comparing the directions of cuts takes quadratic time, so only this many of the deepest compete.
const MAX_CANDIDATES: usize = 3 * MAX_CUTS_A_ROUND;
/// A round ends once its cuts have this many terms, and half as many as the active rows on top.
const MAX_NEW_TERMS: usize = 2_000;
/// A cut that is nearer to the point than this is not worth a row.
const MIN_DISTANCE: f64 = 1e-3;
/// Of two cuts with a greater cosine than this, only the deeper is kept.
const MAX_PARALLEL: f64 = 0.9;
/// Larger factors than this, in the simplex method's units, make it unstable.
const MAX_FACTOR_RATIO: f64 = 1e6;
/// A round helps if it adds this share to what all rounds have gained.
const MIN_GAIN: f64 = 0.01;
/// It must add this amount too, so that errors of rounding do not count as help.
const MIN_ABSOLUTE_GAIN: f64 = 1e-3;
/// The rounds pause after this many in a row that did not help.
const MAX_IDLE_ROUNDS: u32 = 4;

pub struct Separator {
    families: Families,
    conflicts: Conflicts,
    combinations: Combinations,
    /// The objective's value before the first round, and before the latest one that helped.
    objectives: Option<(f64, f64)>,
    idle_rounds: u32,
    /// The relaxation's work at which a pause ends.
    next_round: u64,
}

impl Separator {
    pub fn new(mut families: Families, columns: usize) -> Self {
        Self {
            conflicts: Conflicts::new(std::mem::take(&mut families.exclusions), columns),
            families,
            combinations: Combinations::new(columns),
            objectives: None,
            idle_rounds: 0,
            next_round: 0,
        }
    }

    /// At level 0 and an optimal point, adds a round of cuts and tells whether there were any.
    /// `work` is all that the relaxation has done.
    pub fn add_cuts(&mut self, program: &mut Program, work: u64) -> bool {
        if program.is_full() {
            return false;
        } else if self.add_model_cuts(program) {
            return true;
        } else if !self.is_round_due(program.objective_value(), work) {
            return false;
        }
        let mut cuts = Vec::new();
        self.conflicts.separate(program, &mut cuts);
        self.combinations.separate(program, &mut cuts);
        let has_added = activate_best(cuts, program);
        if !has_added {
            self.pause(work);
        }
        has_added
    }

    /// The same at any level, for the cuts that stand in for a constraint of the model.
    pub fn add_model_cuts(&mut self, program: &mut Program) -> bool {
        let mut cuts = Vec::new();
        for circuit in &self.families.circuits {
            subtours::separate(circuit, program, &mut cuts);
        }
        for items in &self.families.distinct {
            convex::separate_distinct(items, program, &mut cuts);
        }
        for &(base, square) in &self.families.squares {
            cuts.extend(convex::secant(base, square, program));
        }
        !program.is_full() && activate_best(cuts, program)
    }

    fn is_round_due(&mut self, objective: f64, work: u64) -> bool {
        let (first, latest) = self.objectives.get_or_insert((objective, objective));
        if work < self.next_round {
            return false;
        } else if objective - *latest > MIN_GAIN * (objective - *first) + MIN_ABSOLUTE_GAIN {
            (*latest, self.idle_rounds) = (objective, 0);
        } else if self.idle_rounds == MAX_IDLE_ROUNDS {
            self.pause(work);
            return false;
        }
        self.idle_rounds += 1;
        true
    }

    /// Bounds that the search finds meanwhile may open the way for new cuts.
    fn pause(&mut self, work: u64) {
        (self.next_round, self.idle_rounds) = (2 * work, MAX_IDLE_ROUNDS - 1);
    }
}

/// Activates the deepest cuts that point in different directions, and tells whether there were any.
fn activate_best(found: Vec<Row>, program: &mut Program) -> bool {
    let mut cuts = Vec::new();
    for cut in found {
        program.work += 6 * cut.terms.len() as u64;
        if is_stable(&cut, &program.scales)
            && let Some(distance) = program.distance(&cut)
            && distance > MIN_DISTANCE
        {
            cuts.push((distance, cut));
        }
    }
    if cuts.is_empty() {
        return false;
    }
    sort::by_key(&mut cuts, |&(distance, _)| descending(distance));
    cuts.truncate(MAX_CANDIDATES);
    let mut kept: Vec<(f64, Row)> = Vec::new();
    let mut direction = vec![0.0; program.scales.len()];
    let mut room = MAX_NEW_TERMS + program.active_terms / 2;
    for (_, cut) in cuts {
        let length = cut.length(&program.scales);
        for &(column, factor) in &cut.terms {
            let scale = program.scales[column as usize];
            direction[column as usize] = factor as f64 * scale * scale / length;
        }
        let is_new = kept.iter().all(|(length, other)| {
            program.work += other.terms.len() as u64 / 4;
            other.sum_at(&direction).abs() < MAX_PARALLEL * length
        });
        (cut.terms.iter()).for_each(|term| direction[term.0 as usize] = 0.0);
        if is_new {
            room = room.saturating_sub(cut.terms.len());
            kept.push((length, cut));
        }
        if kept.len() == MAX_CUTS_A_ROUND || room == 0 {
            break;
        }
    }
    for (_, cut) in kept {
        program.activate(cut, true);
    }
    true
}

fn is_stable(cut: &Row, scales: &[f64]) -> bool {
    let size = |&(column, factor): &(u32, i64)| factor.abs() as f64 * scales[column as usize];
    let least = cut.terms.iter().map(size).fold(f64::MAX, f64::min);
    cut.terms
        .iter()
        .all(|term| size(term) <= MAX_FACTOR_RATIO * least)
}
