//! The domains while compiling, which the filters and the clauses prune in turns.

use super::clauses::{Literal, Propagator};
use super::meter::Meter;
use crate::configure::budget::WithinBudget;
use crate::engine::{self, Domains, Engine, Halt, LiveWord};
use crate::var::VarId;

/// The engine pauses after this much work. It is a constant, so that no count depends on the clock.
const WORK_PER_PAUSE: i64 = 256;
/// The engine's unit takes about this many of the compiler's.
const FILTER_WORK_FACTOR: usize = 2;

/// A fixpoint to come back to.
pub(super) struct Mark {
    store: engine::Mark,
    literals: usize,
}

pub(super) struct State<'m> {
    pub engine: Engine<'m>,
    clauses: Propagator,
    /// How much of the engine's trail the clauses have been told.
    cells_told: usize,
    /// How much of the clauses' trail the engine has been told.
    literals_told: usize,
}

impl<'m> State<'m> {
    /// The variables of the clauses must still have both their values.
    pub fn new(engine: Engine<'m>, clauses: Propagator) -> Self {
        Self {
            engine,
            clauses,
            cells_told: 0,
            literals_told: 0,
        }
    }

    pub fn domains(&self) -> &Domains {
        &self.engine.store.domains
    }

    pub fn mark(&mut self) -> Mark {
        Mark {
            store: self.engine.store.mark(),
            literals: self.clauses.trail().len(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.engine.store.undo(mark.store);
        self.clauses.undo(mark.literals);
        self.cells_told = self.domains().cells.trail_len();
        self.literals_told = mark.literals;
    }

    /// Whether there is a fixpoint with this value. If not, undo before anything else.
    pub fn assign(&mut self, var: VarId, value: i64, meter: &mut Meter<'_>) -> WithinBudget<bool> {
        // The work of a filter does not count the ranges of a wide domain that it passes over.
        meter.spend(self.domains().get(var).spans().count())?;
        Ok(self.engine.store.assign(var, value).is_ok() && self.propagate(meter)?)
    }

    /// Whether the filters and the clauses have a common fixpoint.
    pub fn propagate(&mut self, meter: &mut Meter<'_>) -> WithinBudget<bool> {
        loop {
            let is_consistent = self.run_clauses();
            meter.spend(1 + self.clauses.take_work())?;
            if !is_consistent || !self.run_filters(meter)? {
                return Ok(false);
            }
            if self.cells_told == self.domains().cells.trail_len() {
                return Ok(true);
            }
        }
    }

    /// Tells the clauses what the engine has fixed, and the engine what follows from that.
    fn run_clauses(&mut self) -> bool {
        let store = &mut self.engine.store;
        let (domains, clauses) = (&store.domains, &mut self.clauses);
        let mut written = (domains.cells).written(self.cells_told..domains.cells.trail_len());
        let is_consistent = written.all(|cell| {
            let literal = clauses
                .has(cell)
                .then(|| Literal::fixed_in(domains, cell as VarId));
            literal
                .flatten()
                .is_none_or(|literal| clauses.assume(literal))
        });
        drop(written);
        let news = &clauses.trail()[self.literals_told..];
        let is_consistent = is_consistent
            && (news.iter()).all(|literal| store.keep_bits(literal.var(), literal.bits()).is_ok());
        self.cells_told = store.domains.cells.trail_len();
        self.literals_told = clauses.trail().len();
        is_consistent
    }

    fn run_filters(&mut self, meter: &mut Meter<'_>) -> WithinBudget<bool> {
        loop {
            self.engine.work_left = WORK_PER_PAUSE;
            let outcome = self.engine.propagate();
            meter.spend(FILTER_WORK_FACTOR * (WORK_PER_PAUSE - self.engine.work_left) as usize)?;
            match outcome {
                Ok(()) => return Ok(true),
                Err(Halt::Conflict) => return Ok(false),
                Err(Halt::OutOfWork) => meter.check_time()?,
            }
        }
    }

    /// The bytes that undoing needs.
    pub fn trail_bytes(&self) -> usize {
        self.domains().cells.trail_len() * size_of::<[u64; 2]>()
            + self.engine.store.live_top * size_of::<LiveWord>()
    }
}
