//! Literals, and lists of clauses.

use std::ops::{Index, IndexMut, Not, Range};

use crate::engine::Domains;
use crate::var::VarId;

/// Says that a narrow variable with two declared values has the lower one, or the higher one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    pub fn new(var: VarId, is_high: bool) -> Self {
        Self(var << 1 | u32::from(is_high))
    }

    /// The true literal of a variable, once it is fixed.
    #[inline]
    pub fn fixed_in(domains: &Domains, var: VarId) -> Option<Self> {
        (domains.is_fixed(var)).then(|| Self::new(var, domains.word(var) != 1))
    }

    pub fn var(self) -> VarId {
        self.0 >> 1
    }

    pub fn is_high(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its place in an array with two entries for each variable.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The bits that it keeps of its variable's word, in which the lower value is the first.
    pub fn bits(self) -> u64 {
        if self.is_high() { !1 } else { 1 }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Sorts a clause and drops its repeats. False if it has a literal and its opposite, and so always
/// holds.
pub fn normalize(clause: &mut Vec<Literal>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}

/// Clauses that must all hold, in one block of memory. None names a variable twice.
#[derive(Clone, Default)]
pub struct ClauseList {
    literals: Vec<Literal>,
    ends: Vec<usize>,
    vars: usize,
}

impl ClauseList {
    pub fn push(&mut self, clause: &[Literal]) {
        for literal in clause {
            self.vars = self.vars.max(literal.var() as usize + 1);
        }
        self.literals.extend_from_slice(clause);
        self.ends.push(self.literals.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The literals of all the clauses, one clause after another.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    pub fn literal_count(&self) -> usize {
        self.literals.len()
    }

    /// One more than its highest variable.
    pub fn vars(&self) -> usize {
        self.vars
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Literal]> {
        (0..self.len()).map(|index| &self[index])
    }

    #[inline]
    fn range(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[index]
    }
}

impl Index<usize> for ClauseList {
    type Output = [Literal];

    #[inline]
    fn index(&self, index: usize) -> &[Literal] {
        &self.literals[self.range(index)]
    }
}

impl IndexMut<usize> for ClauseList {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut [Literal] {
        let range = self.range(index);
        &mut self.literals[range]
    }
}
