//! Unit propagation: once all the literals of a clause but one are false, that one is true.
//!
//! A clause of two is a pair of implications. A longer one *watches* its first two literals, and is
//! looked at only when one of them becomes false, as in Moskewicz and others' Chaff.

use super::list::{ClauseList, Literal};

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Some other literal of the clause. While that is true, the clause need not be read.
    witness: Literal,
}

pub struct Propagator {
    is_true: Vec<bool>,
    /// Whether each variable is in some clause.
    is_used: Vec<bool>,
    trail: Vec<Literal>,
    /// For each literal, those that follow from it by a clause of two.
    implied: Vec<Vec<Literal>>,
    long: ClauseList,
    is_ignored: Vec<bool>,
    watches: Vec<Vec<Watch>>,
    work: usize,
}

impl Propagator {
    /// At its first fixpoint, or `None` if there is none.
    pub fn new(clauses: &ClauseList) -> Option<Self> {
        let literals = 2 * clauses.vars();
        let mut propagator = Self {
            is_true: vec![false; literals],
            is_used: vec![false; clauses.vars()],
            trail: Vec::new(),
            implied: vec![Vec::new(); literals],
            long: ClauseList::default(),
            is_ignored: Vec::new(),
            watches: vec![Vec::new(); literals],
            work: 4 * clauses.literal_count(),
        };
        let mut units = Vec::new();
        for clause in clauses.iter() {
            for literal in clause {
                propagator.is_used[literal.var() as usize] = true;
            }
            match *clause {
                [] => return None,
                [unit] => units.push(unit),
                [first, second] => {
                    propagator.implied[(!first).index()].push(second);
                    propagator.implied[(!second).index()].push(first);
                }
                [first, second, ..] => {
                    let index = propagator.long.len() as u32;
                    propagator.watch(first, index, second);
                    propagator.watch(second, index, first);
                    propagator.long.push(clause);
                    propagator.is_ignored.push(false);
                }
            }
        }
        for implied in &mut propagator.implied {
            implied.sort_unstable();
            implied.dedup();
        }
        let is_consistent = units.into_iter().all(|unit| propagator.assume(unit));
        is_consistent.then_some(propagator)
    }

    /// Whether some clause has the variable with this number.
    pub fn has(&self, var: usize) -> bool {
        self.is_used.get(var).is_some_and(|&is_used| is_used)
    }

    pub fn is_true(&self, literal: Literal) -> bool {
        self.is_true[literal.index()]
    }

    pub fn is_open(&self, literal: Literal) -> bool {
        !self.is_true(literal) && !self.is_true(!literal)
    }

    /// The true literals, oldest first.
    pub fn trail(&self) -> &[Literal] {
        &self.trail
    }

    /// What follows from a literal by a clause of two.
    pub fn implied_by(&self, literal: Literal) -> &[Literal] {
        &self.implied[literal.index()]
    }

    /// The clauses of three and more. Propagation changes the order of their literals.
    pub fn long(&self) -> &ClauseList {
        &self.long
    }

    /// Switches a long clause off, or on again once the trail is back to what it was.
    pub fn ignore(&mut self, clause: usize, is_ignored: bool) {
        self.is_ignored[clause] = is_ignored;
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Cuts the trail back to a length.
    pub fn undo(&mut self, len: usize) {
        for literal in self.trail.drain(len..) {
            self.is_true[literal.index()] = false;
        }
    }

    /// Makes a literal true, with all that follows. False on a conflict, which must be undone.
    pub fn assume(&mut self, literal: Literal) -> bool {
        let mut next = self.trail.len();
        if !self.set(literal) {
            return false;
        }
        while let Some(&cause) = self.trail.get(next) {
            next += 1;
            let count = self.implied[cause.index()].len();
            self.work += 2 + count / 4;
            let mut implied = 0..count;
            if !implied.all(|at| self.set(self.implied[cause.index()][at])) || !self.visit(!cause) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn set(&mut self, literal: Literal) -> bool {
        if self.is_open(literal) {
            self.is_true[literal.index()] = true;
            self.trail.push(literal);
        }
        self.is_true(literal)
    }

    fn watch(&mut self, literal: Literal, clause: u32, witness: Literal) {
        self.watches[literal.index()].push(Watch { clause, witness });
    }

    /// Looks at the clauses that watch a literal which has become false. False on a conflict.
    fn visit(&mut self, lost: Literal) -> bool {
        let mut watches = std::mem::take(&mut self.watches[lost.index()]);
        let mut is_consistent = true;
        self.work += watches.len() / 2;
        watches.retain_mut(|watch| {
            let index = watch.clause as usize;
            if !is_consistent || self.is_true(watch.witness) || self.is_ignored[index] {
                return true;
            }
            let clause = &mut self.long[index];
            self.work += 1 + clause.len() / 8;
            if clause[0] == lost {
                clause.swap(0, 1);
            }
            let other = clause[0];
            watch.witness = other;
            if self.is_true[other.index()] {
                return true;
            }
            match (2..clause.len()).find(|&at| !self.is_true[(!clause[at]).index()]) {
                Some(at) => {
                    clause.swap(1, at);
                    self.watches[clause[1].index()].push(*watch);
                    false
                }
                None => {
                    is_consistent = self.set(other);
                    true
                }
            }
        });
        self.watches[lost.index()] = watches;
        is_consistent
    }
}
