//! Cuts from cliques: sets of literals of which every two exclude each other.

use smart_table_rules::sort;

use crate::relaxation::program::{POINT_TOLERANCE, Program};
use crate::relaxation::row::{Affine, Row, Sum};
use crate::relaxation::sorting::ascending;

/// A round ends after this much work.
const MAX_WORK: u64 = 400_000;
/// A clique whose values exceed 1 by less than this is not worth a row.
const MIN_VIOLATION: f64 = 0.05;
/// A clique is grown only from a literal with such a value. One that is nearly false adds little to
/// a violation, and one that is nearly true has rivals that the rows already hold near 0.
const SEED_VALUES: std::ops::Range<f64> = 0.1..0.99;

/// Which literals exclude which. A literal's number is twice its column, plus 1 if it is negated.
pub struct Conflicts {
    /// Sets of literals of which at most one holds.
    sets: Vec<Vec<u32>>,
    /// For each literal, the sets that have it.
    sets_of: Vec<Vec<u32>>,
    /// Scratch space, all false between calls.
    is_marked: Vec<bool>,
    /// The literal at which the next round starts.
    cursor: u32,
}

fn literal(number: u32) -> Affine {
    let plain = Affine {
        column: number / 2,
        sign: 1,
        constant: 0,
    };
    if number % 2 == 1 {
        plain.complement()
    } else {
        plain
    }
}

impl Conflicts {
    pub fn new(exclusions: Vec<Vec<Affine>>, columns: usize) -> Self {
        let (mut sets, mut sets_of) = (Vec::new(), vec![Vec::new(); 2 * columns]);
        for exclusion in &exclusions {
            let mut set = Vec::with_capacity(exclusion.len());
            for lit in exclusion.iter().filter(|lit| lit.sign != 0) {
                let number = 2 * lit.column + u32::from(lit.sign < 0);
                sets_of[number as usize].push(sets.len() as u32);
                set.push(number);
            }
            sets.push(set);
        }
        Self {
            sets,
            sets_of,
            is_marked: vec![false; 2 * columns],
            cursor: 0,
        }
    }

    /// Grows a clique from each fractional literal, by the greatest value first.
    pub fn separate(&mut self, program: &mut Program, cuts: &mut Vec<Row>) {
        let (count, until) = (self.sets_of.len() as u32, program.work + MAX_WORK);
        program.work += u64::from(count) / 2;
        let value = |lit: u32| literal(lit).value(&program.point);
        for seed in (self.cursor..count).chain(0..self.cursor) {
            if self.sets_of[seed as usize].len() < 2 || !SEED_VALUES.contains(&value(seed)) {
                continue;
            } else if program.work > until {
                self.cursor = seed;
                return;
            }
            let mut candidates = self.rivals(seed, &mut program.work);
            sort::by_key(&mut candidates, |&lit| ascending(value(lit)));
            program.work += 10 * candidates.len() as u64;
            let (mut clique, mut total) = (vec![seed], value(seed));
            // Literals at 0 add nothing to the violation, but make the cut stronger.
            while let Some(next) = candidates.pop()
                && (value(next) > POINT_TOLERANCE || total > 1.0 + MIN_VIOLATION)
                && program.work <= until
            {
                clique.push(next);
                total += value(next);
                self.keep_rivals(next, &mut candidates, &mut program.work);
            }
            if total > 1.0 + MIN_VIOLATION {
                cuts.extend(Sum::of(clique.into_iter().map(literal)).at_most(1, &program.root));
            }
        }
    }

    /// The other literals that share a set with this one, each once.
    fn rivals(&mut self, lit: u32, work: &mut u64) -> Vec<u32> {
        let mut rivals = Vec::new();
        for &set in &self.sets_of[lit as usize] {
            *work += 4 + self.sets[set as usize].len() as u64;
            for &other in &self.sets[set as usize] {
                if other != lit && !std::mem::replace(&mut self.is_marked[other as usize], true) {
                    rivals.push(other);
                }
            }
        }
        self.mark(&rivals, false);
        rivals
    }

    fn mark(&mut self, lits: &[u32], is_marked: bool) {
        for &lit in lits {
            self.is_marked[lit as usize] = is_marked;
        }
    }

    fn keep_rivals(&mut self, lit: u32, candidates: &mut Vec<u32>, work: &mut u64) {
        let rivals = self.rivals(lit, work);
        self.mark(&rivals, true);
        candidates.retain(|&candidate| self.is_marked[candidate as usize]);
        self.mark(&rivals, false);
    }
}
