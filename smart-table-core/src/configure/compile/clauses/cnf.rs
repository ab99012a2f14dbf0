//! Builds the clauses of one constraint, and gives up if they become many.
//!
//! It makes no helper variables, so "or" has to be multiplied out over "and". The literals here are
//! on the constraint's columns, not yet on the model's variables.

use smart_table_rules::ValueSet;

use super::list::{Literal, normalize};
use crate::engine::AsWord;

/// A test of more inputs than this is not tried on all their combinations.
pub const MAX_INPUTS: usize = 5;
/// A constraint may take this much work for each unit of its size, and `MIN_WORK` more.
/// One that needs more has so many clauses that its filter is the better form.
const WORK_PER_SIZE: usize = 32;
const MIN_WORK: usize = 8192;

/// Sorted clauses that all hold. Without any it is true, and with an empty one false.
pub type Cnf = Vec<Vec<Literal>>;

pub fn constant(holds: bool) -> Cnf {
    if holds { Vec::new() } else { vec![Vec::new()] }
}

/// The lower and the higher value of a variable that a clause can have. They may be the same.
pub fn ends(values: &ValueSet) -> Option<[i64; 2]> {
    let is_binary = values.size() <= 2 && values.narrow_width().is_some();
    is_binary.then_some([values.min()?, values.max()?])
}

/// The clauses that say that a column has the higher of its [`ends`], or else the lower.
pub fn column_is(column: usize, [low, high]: [i64; 2], is_high: bool) -> Cnf {
    match low == high {
        true => constant(is_high),
        false => vec![vec![Literal::new(column as u32, is_high)]],
    }
}

/// What is left of the work that one constraint may take. Its methods give `None` past that.
pub struct Work(usize);

impl Work {
    pub fn for_size(size: usize) -> Self {
        Self(MIN_WORK + WORK_PER_SIZE * size)
    }

    pub fn spend(&mut self, amount: usize) -> Option<()> {
        self.0 = self.0.checked_sub(amount)?;
        Some(())
    }

    /// The clauses that say that all the parts hold if `needs_all`, and otherwise that one does.
    pub fn join(&mut self, parts: Vec<Cnf>, needs_all: bool) -> Option<Cnf> {
        let sizes = parts.iter().flatten().map(|clause| 1 + clause.len());
        self.spend(sizes.sum())?;
        if needs_all {
            let mut all = Cnf::new();
            for mut part in parts {
                all.append(&mut part);
            }
            return Some(all);
        }
        // The parts of one clause multiply nothing, and taking them together saves quadratic time.
        let mut common = Vec::new();
        for part in parts.iter().filter(|part| part.len() == 1) {
            common.extend_from_slice(&part[0]);
        }
        if !normalize(&mut common) || parts.iter().any(Vec::is_empty) {
            return Some(constant(true));
        }
        let mut product = vec![common];
        for part in parts.iter().filter(|part| part.len() > 1) {
            product = self.either(&product, part)?;
        }
        Some(product)
    }

    fn either(&mut self, left: &Cnf, right: &Cnf) -> Option<Cnf> {
        let mut product = Cnf::new();
        for first in left {
            for second in right {
                let mut clause = [first.as_slice(), second].concat();
                self.spend(clause.len())?;
                if !normalize(&mut clause) {
                    continue;
                }
                // Only a product of several with several grows enough to be worth pruning.
                if left.len() > 1 {
                    self.spend(product.len())?;
                    if product.iter().any(|known| is_subset(known, &clause)) {
                        continue;
                    }
                    product.retain(|known| !is_subset(&clause, known));
                }
                product.push(clause);
            }
        }
        Some(product)
    }

    /// The clauses that say that a test holds. The test is given its inputs as bits, and `inputs`
    /// has for each the clauses that say that it is 0 and those that say that it is 1.
    pub fn test(
        &mut self,
        inputs: &[[Cnf; 2]],
        holds: &mut dyn FnMut(usize) -> bool,
    ) -> Option<Cnf> {
        let holds: Vec<_> = (0..1 << inputs.len()).map(holds).collect();
        let fails_on = |bits: usize, mask: usize| {
            (0..holds.len()).all(|other| (other ^ bits) & mask != 0 || !holds[other])
        };
        let (mut cnf, mut covered) = (Cnf::new(), Vec::<(usize, usize)>::new());
        for bits in (0..holds.len()).filter(|&bits| !holds[bits]) {
            if (covered.iter()).any(|&(other, mask)| (other ^ bits) & mask == 0) {
                continue;
            }
            // An input that the failure does not depend on stays out of its clause.
            let mask = (0..inputs.len()).fold(holds.len() - 1, |mask, at| {
                let without = mask & !(1 << at);
                if fails_on(bits, without) {
                    without
                } else {
                    mask
                }
            });
            covered.push((bits, mask));
            let mut escapes = Vec::new();
            for at in (0..inputs.len()).filter(|at| mask >> at & 1 == 1) {
                escapes.push(inputs[at][!bits >> at & 1].clone());
            }
            cnf.append(&mut self.join(escapes, false)?);
        }
        Some(cnf)
    }

    /// The same for a test of a few columns, which is given their values.
    pub fn test_columns(
        &mut self,
        columns: &[(usize, [i64; 2])],
        holds: &mut dyn FnMut(&[i64]) -> bool,
    ) -> Option<Cnf> {
        if columns.len() > MAX_INPUTS {
            return None;
        }
        let mut inputs = Vec::new();
        for &(column, ends) in columns {
            inputs.push([
                column_is(column, ends, false),
                column_is(column, ends, true),
            ]);
        }
        let mut values = [0; MAX_INPUTS];
        self.test(&inputs, &mut |bits| {
            for (at, (_, ends)) in columns.iter().enumerate() {
                values[at] = ends[bits >> at & 1];
            }
            holds(&values[..columns.len()])
        })
    }
}

fn is_subset(small: &[Literal], large: &[Literal]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && (small.iter()).all(|literal| rest.any(|other| other == literal))
}
