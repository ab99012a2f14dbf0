//! Runs every constraint to a common fixpoint, and gives the reason for what any of them did.

use smart_table_rules::sort;

use super::agenda::Agenda;
use super::by_view::ByView;
use super::clauses::Clauses;
use super::cycles;
use super::edges::Edges;
use super::exclusions::Exclusions;
use super::propagator::Propagator;
use super::sums::Sums;
use super::trail::{Cause, Conflict, Event, Pruned, Trail};
use super::values::Values;
use crate::flat::FlatModel;
use crate::literal::{Lit, Var, View};

/// Why propagation ended short of a fixpoint.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Conflict,
    /// The work allowed is done. Propagating again goes on from there.
    Paused,
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

/// A cycle is looked for when a view has risen this often at one level, and at each doubling.
const MIN_REPEATS_FOR_CYCLE: u32 = 8;

/// What a deferred reason counts as, in literals, since its length is unknown until it is worked
/// out. That is more than the minimisation of a clause is willing to read.
const DEFERRED_REASON_COST: usize = 200;

#[derive(Default)]
pub(crate) struct Engine {
    pub trail: Trail,
    /// How many events have been passed to the constraints.
    propagated: usize,
    pub(super) clauses: Clauses,
    values: Values,
    exclusions: Exclusions,
    edges: Edges,
    sums: Sums,
    propagators: Vec<Box<dyn Propagator>>,
    watchers: ByView<u32>,
    agenda: Agenda,
    /// A constraint that was added cannot hold.
    is_refuted: bool,
}

/// Constraints are added at the root.
impl Engine {
    /// An engine with the model's variables, and none of its constraints.
    pub fn new(model: &FlatModel) -> Self {
        let mut engine = Self::default();
        engine.follow(model, &[]);
        engine
    }

    /// Takes the variables that the model has gained, and the domains of those that have `changed`.
    /// Each domain must be within the engine's bounds.
    pub fn follow(&mut self, model: &FlatModel, changed: &[Var]) {
        for domain in &model.vars[self.trail.var_count()..] {
            let var = self.add_var(domain.low(), domain.high());
            self.values.set(var, domain);
        }
        for &var in changed {
            let domain = &model.vars[var.index()];
            self.values.set(var, domain);
            self.add_clause(&[var.view().at_least(domain.low())], 0);
            self.add_clause(&[var.view().at_most(domain.high())], 0);
        }
    }

    /// A variable that the model lacks.
    pub fn add_var(&mut self, low: i64, high: i64) -> Var {
        self.clauses.add_var();
        self.trail.add_var(low, high)
    }

    /// `glue` is 0 for a clause that must be kept.
    pub fn add_clause(&mut self, lits: &[Lit], glue: u8) {
        debug_assert_eq!(self.trail.level(), self.trail.root_level());
        if lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        let mut open: Vec<_> = lits
            .iter()
            .copied()
            .filter(|&lit| !self.trail.is_false(lit))
            .collect();
        // Of the literals on one view, the weakest says all that they say.
        open.sort_unstable();
        open.dedup_by_key(|lit| lit.view);
        match open[..] {
            [] => self.is_refuted = true,
            [only] => self.is_refuted |= self.trail.set(only, Cause::Decision).is_err(),
            _ => drop(self.clauses.add(&open, glue)),
        }
    }

    pub fn add_at_most_one(&mut self, lits: &[Lit]) {
        let Some(held) = lits.iter().position(|&lit| self.trail.is_true(lit)) else {
            return self.exclusions.add(lits);
        };
        for &other in lits[..held].iter().chain(&lits[held + 1..]) {
            self.add_clause(&[!other], 0);
        }
    }

    /// If `when` holds, the terms add up to no more than `limit`. They are as in a
    /// [`Linear`](crate::flat::Linear).
    pub fn add_sum(&mut self, when: Lit, terms: &[(i64, View)], limit: i64) {
        match *terms {
            [] if limit >= 0 => {}
            [] => self.add_clause(&[!when], 0),
            [(factor, view)] => {
                self.add_clause(&[!when, view.at_most(limit.div_euclid(factor))], 0)
            }
            [(1, from), (1, to)] if from == -to => self.add_sum(when, &[], limit),
            [(1, from), (1, to)] if from == to => self.add_sum(when, &[(2, from)], limit),
            [(1, from), (1, to)] => self.edges.add(when, from, -to, -limit),
            _ => self
                .sums
                .add(when, terms, limit, &self.trail, self.propagated),
        }
    }

    /// Gives its number.
    pub fn add_propagator(&mut self, propagator: Box<dyn Propagator>) -> u32 {
        let number = self.propagators.len() as u32;
        let mut views = propagator.watches();
        sort::by_key(&mut views, |view| view.0.into());
        views.dedup();
        for view in views.into_iter().filter(|&view| !self.trail.is_fixed(view)) {
            self.watchers.push(view, number);
        }
        self.agenda.add(propagator.cost());
        self.propagators.push(propagator);
        number
    }
}

impl Engine {
    /// Makes a propagator run, though none of its bounds has moved.
    pub fn wake(&mut self, number: u32) {
        self.agenda.wake(number);
    }

    /// Once every variable is fixed: whether some propagators must still run before that counts.
    pub fn recall_postponed(&mut self) -> bool {
        self.agenda.recall_postponed()
    }

    /// The propagator with this number, beside the trail.
    pub fn propagator(&mut self, number: u32) -> (&mut dyn Propagator, &Trail) {
        (&mut *self.propagators[number as usize], &self.trail)
    }

    /// Opens a level with a literal that is neither true nor false.
    #[inline]
    pub fn decide(&mut self, lit: Lit) {
        self.trail.open_level();
        let decided = self.trail.set(lit, Cause::Decision);
        debug_assert!(decided.is_ok());
    }

    /// Propagates until the trail's count of work reaches `until`. After a conflict, backtrack.
    pub fn propagate(&mut self, until: u64) -> Result<(), Halt> {
        if self.is_refuted {
            self.trail.fail(&[])?;
        }
        self.edges.start_new(&mut self.trail)?;
        let is_below_root = self.trail.level() > self.trail.root_level();
        loop {
            if self.trail.work >= until {
                return Err(Halt::Paused);
            } else if let Some(&event) = self.trail.events.get(self.propagated) {
                self.pass_on(&event)?;
            } else if let Some(pruned) = self.sums.propagate_next(&mut self.trail) {
                pruned?;
            } else if let Some(number) = self.agenda.next(is_below_root) {
                self.trail.running = number;
                self.trail.work += 8;
                let pruned = self.propagators[number as usize].propagate(&mut self.trail);
                let has_pruned = self.trail.events.len() > self.propagated;
                self.agenda.called(number, has_pruned, pruned.is_err());
                if std::mem::take(&mut self.trail.is_unfinished) {
                    self.agenda.wake(number);
                }
                pruned?;
            } else {
                break;
            }
        }
        if self.trail.level() == 0 {
            self.trail.forget_events();
            self.propagated = 0;
        }
        Ok(())
    }

    #[inline]
    fn pass_on(&mut self, event: &Event) -> Pruned {
        let trail = &mut self.trail;
        trail.work += 12;
        // The slacks must have followed every event that counts as propagated, so they come first.
        self.sums.notice(event, trail);
        self.propagated += 1;
        for &number in self.watchers.of(event.view) {
            self.agenda.wake(number);
        }
        self.values.propagate(event, trail)?;
        self.exclusions.propagate(event, trail)?;
        self.clauses.propagate(event, trail)?;
        if event.repeats >= MIN_REPEATS_FOR_CYCLE && event.repeats.is_power_of_two() {
            cycles::shortcut(self.propagated - 1, &self.edges, &self.sums, trail)?;
        }
        self.edges.propagate(event, trail)
    }

    /// Goes back to the end of a level, which was at a fixpoint. `undone` is first called with the
    /// variable of each event that is taken back.
    #[inline]
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Var, &Trail)) {
        if level >= self.trail.level() {
            return;
        }
        let kept = self.trail.events_through(level);
        for (position, event) in self.trail.events.iter().enumerate().skip(kept) {
            if position < self.propagated {
                self.sums.undo(event);
            }
            undone(event.view.var(), &self.trail);
        }
        if level < self.trail.root_level() {
            self.clauses.drop_temporary();
            self.is_refuted = false;
        }
        self.propagated = kept;
        self.trail.undo_above(level);
        self.sums.clear_waiting();
        self.agenda.clear();
    }

    /// Treats the decisions in force as facts, until a backtrack takes one back. That also drops
    /// what is learnt meanwhile. There must be a decision.
    pub fn make_root(&mut self) {
        debug_assert!(self.trail.level() > 0);
        self.trail.make_root();
        self.clauses.begin_temporary();
    }

    /// Adds a clause whose first literal is open, and whose second became false last of the others,
    /// at the current level. It makes the first true.
    pub fn learn(&mut self, lits: &[Lit], glue: u8) {
        let cause = match lits.len() {
            1 => Cause::Decision,
            _ => self.clauses.add(lits, glue),
        };
        let asserted = self.trail.set(lits[0], cause);
        debug_assert!(asserted.is_ok());
    }

    /// How many learnt clauses could be dropped, and how many literals they have.
    pub fn droppable_clauses(&self) -> (usize, usize) {
        self.clauses.droppable
    }

    /// At the fixpoint of level 0, drops the less useful learnt clauses.
    pub fn reduce_clauses(&mut self) {
        self.clauses.reduce(&mut self.trail);
    }

    /// The number of literals that are read to explain an event with this cause.
    #[inline]
    pub(super) fn cost_of_reason(&self, cause: Cause) -> usize {
        match cause {
            Cause::Decision | Cause::Lit(_) | Cause::Edge(_) => 2,
            Cause::Stored { start, end } => (end - start) as usize,
            Cause::Clause(address) => self.clauses.lits(address).len(),
            Cause::Sum { sum, .. } => self.sums.get(sum).terms.len(),
            Cause::Deferred { .. } => DEFERRED_REASON_COST,
        }
    }

    /// Adds why `lit` holds. The event at `time`, with this cause, made it true or tried to.
    #[inline]
    pub(super) fn explain(&self, lit: Lit, cause: Cause, time: usize, reason: &mut Vec<Lit>) {
        let trail = &self.trail;
        match cause {
            Cause::Decision => {}
            Cause::Lit(earlier) => reason.push(earlier),
            Cause::Stored { start, end } => {
                reason.extend_from_slice(&trail.reasons[start as usize..end as usize])
            }
            Cause::Clause(address) => {
                reason.extend(self.clauses.lits(address)[1..].iter().map(|&other| !other))
            }
            Cause::Edge(number) => self.edges.get(number).explain(lit, reason),
            Cause::Sum { sum, term } => self.sums.get(sum).explain(term, lit, time, trail, reason),
            Cause::Deferred { propagator, note } => {
                let propagator = &self.propagators[propagator as usize];
                propagator.explain(trail, lit, note, time, reason);
            }
        }
    }

    /// After a conflict, adds literals that hold and cannot all.
    pub(super) fn explain_conflict(&self, reason: &mut Vec<Lit>) {
        reason.extend_from_slice(&self.trail.conflict);
        if let Some((lit, cause)) = self.trail.refused {
            reason.push(!lit);
            self.explain(lit, cause, self.trail.events.len(), reason);
        }
    }
}
