//! Keeps the mirror and the trail in step.

use std::cell::RefCell;

use smart_table_rules::ValueSet;

use super::evidence::{Evidence, Notes};
use super::losses::{Call, Fact, Losses};
use super::reasons::Explainer;
use crate::engine::{ByView, Cost, Propagator, Pruned, Trail};
use crate::flat::{Constraint, Filtered, FlatModel, Mirror, Table};
use crate::literal::{Int, Lit, View};

/// After this many calls of filters the engine gets a turn, so that it can pause.
const MAX_CALLS: usize = 64;

/// What the rise of a view says of a variable of the mirror.
#[derive(Clone, Copy)]
enum Signal {
    Low,
    High,
    Value(Fact),
}

/// The literals that say a variable of the mirror lacks a value.
struct Names {
    /// They ascend by value.
    holes: Vec<(i64, Lit)>,
    /// Whether every value has one, so that its bounds follow from them.
    is_complete: bool,
}

/// A level of the trail at which the mirror has changed, and the state before that.
struct Level {
    number: usize,
    id: Option<u64>,
    seen: usize,
    time: u32,
}

/// All the tables that have filters, as one propagator.
pub(in crate::propagators) struct Tables {
    mirror: Box<dyn Mirror>,
    tables: Vec<Table>,
    ints: Vec<Int>,
    names: Vec<Names>,
    signals: ByView<(u32, Signal)>,
    watches: Vec<View>,
    losses: Losses,
    levels: Vec<Level>,
    /// How many events of the trail the losses account for.
    seen: usize,
    narrowed: Vec<u32>,
    explainer: RefCell<(Explainer, Notes)>,
}

impl Tables {
    pub fn new(model: &FlatModel, filtered: &Filtered) -> Self {
        let (mut mirror, mut values) = (filtered.filters.mirror(), Vec::new());
        let (mut signals, mut watches, mut names) = (ByView::default(), Vec::new(), Vec::new());
        for (var, &int) in (0..).zip(&filtered.ints) {
            let (domain, (low, high)) = (&model.vars[int.view.var().index()], model.bounds(int));
            let mut watch = |view: View, signal: Signal| {
                signals.push(view, (var, signal));
                watches.push(view);
            };
            watch(int.view, Signal::Low);
            watch(-int.view, Signal::High);
            let mut holes = Vec::new();
            for &(value, flag) in &domain.equals {
                let value = int.view.sign() * value + int.offset;
                watch(flag.view(), Signal::Value(Fact::Is(value)));
                watch(-flag.view(), Signal::Value(Fact::IsNot(value)));
                holes.push((value, flag.view().at_most(0)));
            }
            let is_complete = holes.len() as u64 + 2 >= domain.values.size();
            if is_complete {
                holes.extend([(low, int.at_least(low + 1)), (high, int.at_most(high - 1))]);
            }
            holes.sort_unstable();
            names.push(Names { holes, is_complete });
            values.push(domain.values_of(int));
            mirror.narrow(var, &values[var as usize]);
        }
        let tables = model.constraints.iter().filter_map(|own| match own {
            Constraint::Table(table) => Some(table.clone()),
            _ => None,
        });
        Self {
            mirror,
            tables: tables.collect(),
            ints: filtered.ints.clone(),
            names,
            signals,
            watches,
            losses: Losses::new(values),
            levels: Vec::new(),
            seen: 0,
            narrowed: Vec::new(),
            explainer: RefCell::default(),
        }
    }

    /// Takes back what the trail has taken back, and opens the trail's level.
    fn follow_levels(&mut self, trail: &Trail) {
        let is_undone = |level: &mut Level| trail.id_of_level(level.number) != level.id;
        while let Some(level) = self.levels.pop_if(is_undone) {
            self.mirror.close_level();
            self.losses.undo_to(level.time);
            self.seen = level.seen;
        }
        let number = trail.level();
        if number > self.levels.last().map_or(0, |level| level.number) {
            if self.levels.is_empty() {
                self.losses.forget();
            }
            self.mirror.open_level();
            self.levels.push(Level {
                number,
                id: trail.id_of_level(number),
                seen: self.seen,
                time: self.losses.time(),
            });
        }
    }

    /// Adds to `reason` what `explain` finds, with the reasons for the hidden losses among that.
    fn add_reason(
        &self,
        reason: &mut Vec<Lit>,
        explain: impl FnOnce(&mut Explainer, &mut Evidence<'_>),
    ) {
        let (explainer, notes) = &mut *self.explainer.borrow_mut();
        let evidence = &mut Evidence::new(&self.losses, &self.ints, notes, reason);
        explain(explainer, evidence);
        explainer.explain_hidden(&self.tables, evidence);
    }

    /// Logs what the trail's new events rule out, and lists their variables as narrowed.
    fn read_events(&mut self, trail: &mut Trail) -> Pruned {
        while let Some(lit) = trail.next_unseen(&mut self.seen) {
            for &(var, signal) in self.signals.of(lit.view()) {
                let offset = self.ints[var as usize].offset;
                let fact = match signal {
                    Signal::Low => Fact::AtLeast(offset + lit.bound()),
                    Signal::High => Fact::AtMost(offset - lit.bound()),
                    Signal::Value(fact) => fact,
                };
                trail.work += 3;
                if fact.holds_of(&self.losses.left[var as usize]) {
                    continue;
                }
                let mut left = self.losses.left[var as usize].clone();
                fact.narrow(&mut left);
                if left.is_empty() {
                    let (mut asked, mut reason) =
                        (self.losses.first[var as usize].clone(), vec![lit]);
                    fact.narrow(&mut asked);
                    self.add_reason(&mut reason, |_, evidence| evidence.exclude(var, &asked));
                    return trail.fail(&reason);
                }
                trail.work += 15 + left.as_spans().len() as u64;
                self.losses
                    .add(var, left, Some((lit, fact)), Call::default());
                self.narrowed.push(var);
            }
        }
        Ok(())
    }

    /// Moves a bound that has come to rest in a hidden hole on to the next value.
    fn pass_hidden_holes(&mut self, var: u32, trail: &mut Trail) -> Pruned {
        let (int, left) = (self.ints[var as usize], &self.losses.left[var as usize]);
        let (low, high) = (left.min().unwrap_or(0), left.max().unwrap_or(0));
        for (lit, passed) in [
            (int.at_least(low), (i128::MIN, i128::from(low) - 1)),
            (int.at_most(high), (i128::from(high) + 1, i128::MAX)),
        ] {
            if !trail.is_true(lit) {
                let (passed, mut reason) = (ValueSet::between(passed.0, passed.1), Vec::new());
                self.add_reason(&mut reason, |_, evidence| evidence.exclude(var, &passed));
                trail.deduce(lit, &reason)?;
            }
        }
        Ok(())
    }

    /// Logs what a call has taken from a variable, and tells the trail all of it that has a literal.
    fn publish(&mut self, var: u32, call: Call, trail: &mut Trail) -> Pruned {
        let (int, names) = (self.ints[var as usize], &self.names[var as usize]);
        let (losses, values) = (&mut self.losses, self.mirror.values(var));
        let (low, high) = (values.min().unwrap_or(0), values.max().unwrap_or(0));
        let mut deduce = |lit: Lit, fact: Fact, losses: &mut Losses| {
            if fact.holds_of(&losses.left[var as usize]) {
                return Ok(());
            }
            let mut left = losses.left[var as usize].clone();
            fact.narrow(&mut left);
            trail.work += 15 + left.as_spans().len() as u64;
            trail.deduce_deferred(lit, losses.add(var, left, Some((lit, fact)), call))
        };
        if !names.is_complete {
            deduce(int.at_least(low), Fact::AtLeast(low), losses)?;
            deduce(int.at_most(high), Fact::AtMost(high), losses)?;
        }
        let mut lost = losses.left[var as usize].clone();
        lost.subtract(values.spans());
        for span in lost.spans() {
            let holes = &names.holes[names.holes.partition_point(|hole| hole.0 < span.low)..];
            for &(value, lit) in holes.iter().take_while(|hole| hole.0 <= span.high) {
                deduce(lit, Fact::IsNot(value), losses)?;
            }
        }
        trail.work += 20 + values.as_spans().len() as u64;
        if losses.left[var as usize] != values {
            losses.add(var, values, None, call);
        }
        Ok(())
    }

    /// Takes one of the narrowed variables. Each comes once if they have been sorted.
    fn next_narrowed(&mut self) -> Option<u32> {
        let var = self.narrowed.pop()?;
        while self.narrowed.pop_if(|other| *other == var).is_some() {}
        Some(var)
    }
}

impl Propagator for Tables {
    fn watches(&self) -> Vec<View> {
        self.watches.clone()
    }

    fn cost(&self) -> Cost {
        Cost::Cheap
    }

    fn propagate(&mut self, trail: &mut Trail) -> Pruned {
        trail.work += std::mem::take(&mut self.explainer.get_mut().1.work);
        self.follow_levels(trail);
        self.narrowed.clear();
        self.read_events(trail)?;
        self.narrowed.sort_unstable();
        while let Some(var) = self.next_narrowed() {
            self.mirror.narrow(var, &self.losses.left[var as usize]);
            self.pass_hidden_holes(var, trail)?;
        }
        for _ in 0..MAX_CALLS {
            let Some(ended) = self.mirror.filter_next(&mut self.narrowed) else {
                return Ok(());
            };
            let (table, time) = (ended.table, self.losses.time());
            let call = Call { table, time };
            trail.work += ended.work / 2;
            if ended.has_failed {
                let mut reason = Vec::new();
                self.add_reason(&mut reason, |explainer, evidence| {
                    explainer.explain_call(&self.tables, call, None, evidence);
                });
                return trail.fail(&reason);
            } else if !self.narrowed.is_empty() {
                while let Some(var) = self.next_narrowed() {
                    self.publish(var, call, trail)?;
                }
                // Clauses are cheaper than filters and have shorter reasons, so they go first.
                break;
            }
        }
        trail.is_unfinished = true;
        Ok(())
    }

    fn explain(&self, _: &Trail, lit: Lit, note: u32, _: usize, reason: &mut Vec<Lit>) {
        let loss = &self.losses.all[note as usize];
        let offset = i128::from(self.ints[loss.var as usize].offset);
        let bound = i128::from(lit.bound());
        let removed = match loss.witness {
            Some((_, Fact::AtLeast(_))) => ValueSet::between(i128::MIN, offset + bound - 1),
            Some((_, Fact::AtMost(_))) => ValueSet::between(offset - bound + 1, i128::MAX),
            Some((_, Fact::IsNot(value))) => ValueSet::between(value.into(), value.into()),
            _ => unreachable!("a filter is asked only about the bounds and holes that it has made"),
        };
        self.add_reason(reason, |explainer, evidence| {
            let removed = Some((loss.var, &removed));
            explainer.explain_call(&self.tables, loss.call, removed, evidence);
        });
    }
}
