//! Decides the items that the evaluator cannot, by searching for values of their helpers.

use crate::engine::{Compiled, Engine};
use crate::model::{Item, Model};
use crate::presolve::Softened;
use crate::var::VarId;

/// A model with one rule for each doubtful item, and no other. The rules share only variables that
/// have values, so each is searched by itself.
pub(super) struct Judge {
    model: Model,
    /// For each rule, the variable that says it is broken.
    is_broken: Vec<VarId>,
    /// For each variable of the stated model, whether it has a value.
    is_known: Vec<bool>,
}

impl Judge {
    pub fn new(stated: &Model, items: &[&Item], is_known: Vec<bool>) -> Self {
        let mut softened = Softened::new(stated, stated.without_rules());
        let is_broken = items.iter().map(|item| softened.add(item).id).collect();
        Self {
            model: softened.model,
            is_broken,
            is_known,
        }
    }

    /// For each item, whether some values of its helpers keep it.
    pub fn keeps(&self, values: &[i64]) -> Vec<bool> {
        let problem = self.model.problem();
        let start = || {
            let mut engine = Engine::new(problem)?;
            for (var, &value) in (0..)
                .zip(values)
                .filter(|&(var, _)| self.is_known[var as usize])
            {
                // A placeholder is in no rule, and is all that can lack the value.
                if engine.store.domains.get(var).contains(value) {
                    engine.store.assign(var, value).ok()?;
                }
            }
            engine.propagate().ok().map(|()| engine)
        };
        let Some(mut engine) = start() else {
            return vec![false; self.is_broken.len()];
        };
        let keeps = |(rule, &is_broken): (usize, &VarId)| {
            let scope = Vec::from_iter(problem.filters_of(rule).iter().flat_map(Compiled::scope));
            can_be_false(&mut engine, is_broken, &scope)
        };
        self.is_broken.iter().enumerate().map(keeps).collect()
    }
}

/// Whether the variables of `scope` can all be fixed while `flag` is 0. It halves their domains,
/// and leaves the engine as it was.
fn can_be_false(engine: &mut Engine<'_>, flag: VarId, scope: &[VarId]) -> bool {
    let root = engine.store.mark();
    // Each has the state to return to, and the half of a domain to try there.
    let (mut forks, mut half) = (Vec::new(), (flag, 0, 0));
    let is_found = loop {
        let (var, low, high) = half;
        if engine.store.keep_between(var, low, high).is_ok() && engine.propagate().is_ok() {
            let domains = &engine.store.domains;
            let Some(&open) = scope.iter().find(|&&var| !domains.is_fixed(var)) else {
                break true;
            };
            let (low, high) = (domains.get(open).min(), domains.get(open).max());
            let middle = low.saturating_add_unsigned(high.abs_diff(low) / 2);
            forks.push((engine.store.mark(), (open, middle + 1, high)));
            half = (open, low, middle);
        } else if let Some((mark, other)) = forks.pop() {
            engine.store.undo(mark);
            half = other;
        } else {
            break false;
        }
    };
    engine.store.undo(root);
    is_found
}
