//! The last three digits that sums of weights can have.
//!
//! People set prices such as 149.00, 129.90 and 59.99, so most totals cannot be met, and others only
//! by rare mixes of endings. Bounds do not see that, but the last digits do.

use super::bit_sums::{add_shifted, ones};
use super::graph::Graph;
use super::work::Work;
use crate::configure::budget::WithinBudget;

/// The last three digits cover the cents and the last digit of the whole units.
const MODULUS: usize = 1000;
const WORDS: usize = MODULUS.div_ceil(64);

/// A set of remainders, as bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Residues([u64; WORDS]);

fn residue(weight: i64) -> usize {
    weight.rem_euclid(MODULUS as i64) as usize
}

impl Residues {
    pub fn of(weight: i64) -> Self {
        let mut only = Self::default();
        only.insert(residue(weight));
        only
    }

    fn insert(&mut self, residue: usize) {
        self.0[residue / 64] |= 1 << (residue % 64);
    }

    #[inline]
    pub fn contains(&self, weight: i64) -> bool {
        self.0[residue(weight) / 64] >> (residue(weight) % 64) & 1 == 1
    }

    fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Those of the sums of a member of each.
    pub fn plus(&self, other: &Self, work: &mut Work<'_>) -> WithinBudget<Self> {
        let (few, many) = if self.len() < other.len() {
            (self, other)
        } else {
            (other, self)
        };
        // Two sets that have more than all remainders between them meet, however one is shifted.
        let is_full = few.len() + many.len() > MODULUS;
        work.spend(WORDS + if is_full { 0 } else { few.len() * WORDS / 2 })?;
        let mut sums = [if is_full { u64::MAX } else { 0 }; 2 * WORDS + 1];
        for shift in ones(few.0).take(if is_full { 0 } else { MODULUS }) {
            add_shifted(&mut sums, many.0.into_iter().enumerate(), shift);
        }
        // The sums from the modulus on wrap around.
        let wrapped = |at: usize| {
            let [low, high] = [0, 1].map(|next| u128::from(sums[at + MODULUS / 64 + next]));
            ((high << 64 | low) >> (MODULUS % 64)) as u64
        };
        let mut words: [u64; WORDS] = std::array::from_fn(|at| sums[at] | wrapped(at));
        words[WORDS - 1] &= (1 << (MODULUS % 64)) - 1;
        Ok(Self(words))
    }

    /// Those of each node on the first axis, by the diagram's numbering.
    pub fn of_nodes(graph: &Graph<'_>, work: &mut Work<'_>) -> WithinBudget<Vec<Self>> {
        let size = graph.case.diagram.nodes.len();
        work.keep(size * size_of::<Self>())?;
        let mut of_nodes = vec![Self::default(); size];
        for &node in graph.nodes.iter().rev() {
            let mut own = Self::default();
            for arc in graph.arcs(node) {
                let mut sums = Self::of(graph.offset(arc)[0]);
                for &factor in graph.factors(arc) {
                    sums = sums.plus(&of_nodes[factor as usize], work)?;
                }
                own.0
                    .iter_mut()
                    .zip(sums.0)
                    .for_each(|(own, sums)| *own |= sums);
                if !graph.factors(arc).is_empty() && own.len() == MODULUS {
                    break;
                }
            }
            of_nodes[node as usize] = own;
        }
        Ok(of_nodes)
    }
}
