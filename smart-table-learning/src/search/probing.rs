//! Tries each Boolean both ways at the root, and keeps what follows either way.
//!
//! A side that fails is refuted. If neither does, a bound that both sides raise holds at the weaker
//! of the two: a task that starts at 7 if it comes first, and at 9 if not, never starts before 7.

use rustc_hash::FxHashMap;

use super::solver::Solver;
use crate::engine::Halt;
use crate::literal::{Lit, Var, View};

/// Probing gets one part in so many of a search's work.
const SHARE: u64 = 10;
/// It waits for this much of that work, within which an easy model ends.
const FIRST_PROBE: u64 = 2_000_000;
/// A side whose propagation takes more work than this is given up.
const MAX_WORK_PER_SIDE: u64 = 200_000;

#[derive(Default)]
pub(super) struct Probing {
    next_var: u32,
    /// Whether this pass over the variables has found a fact. Only then does another follow.
    has_gained: bool,
    work: u64,
    /// The bounds that the first side of the present Boolean has raised.
    raised: FxHashMap<View, i64>,
}

impl Probing {
    /// Probes one more Boolean if that is due, and tells whether it was. The solver stands at the
    /// fixpoint of level 0, and has to find it again afterwards.
    pub fn step(&mut self, solver: &mut Solver) -> bool {
        let start = solver.work();
        if start < FIRST_PROBE || self.work * SHARE > start {
            return false;
        }
        if self.next_var == solver.model_vars && std::mem::take(&mut self.has_gained) {
            self.next_var = 0;
        }
        let trail = &solver.engine.trail;
        let is_boolean = |&var: &Var| trail.high(var) - trail.low(var) == 1;
        let next = (self.next_var..solver.model_vars).map(Var).find(is_boolean);
        self.next_var = next.map_or(solver.model_vars, |var| var.0 + 1);
        let Some(var) = next else {
            return false;
        };
        let facts = self.facts_from(var.view().at_least(trail.high(var)), solver);
        self.has_gained |= !facts.is_empty();
        (facts.iter()).for_each(|&fact| solver.engine.add_clause(&[fact], 0));
        self.work += solver.work() - start;
        true
    }

    fn facts_from(&mut self, lit: Lit, solver: &mut Solver) -> Vec<Lit> {
        let (engine, mut facts) = (&mut solver.engine, Vec::new());
        self.raised.clear();
        for side in [lit, !lit] {
            engine.decide(side);
            let ended = engine.propagate(engine.trail.work + MAX_WORK_PER_SIDE);
            let deductions = engine.trail.deductions().into_iter();
            let at_weaker = |own: Lit| {
                let other = self.raised.get(&own.view())?;
                Some(own.view().at_least(own.bound().min(*other)))
            };
            match ended {
                Err(Halt::Conflict) => facts.push(!side),
                _ if side == lit => {
                    (self.raised).extend(deductions.map(|own| (own.view(), own.bound())))
                }
                _ => facts.extend(deductions.filter_map(at_weaker)),
            }
            engine.backtrack(0, |_, _| {});
            if !facts.is_empty() {
                break;
            }
        }
        facts
    }
}
