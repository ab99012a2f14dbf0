//! The items that may be blamed, and models that have only some of them.

use std::ops::Range;

use super::culprit::Culprit;
use crate::model::{Demand, Model, Statement};

/// The model with its assumptions. A suspect is known by its position among that model's items.
pub(super) struct Suspects<'m> {
    pub model: &'m Model,
    /// How many of its rules are no assumptions.
    pub stated_rules: usize,
    /// They ascend, as does any set of them.
    pub all: Vec<usize>,
    /// Whether more than definitions is not to be blamed.
    pub has_background: bool,
    is_suspect: Vec<bool>,
}

/// The background and some suspects, with a rule and an item for each of their items.
pub(super) struct Part {
    pub model: Model,
    /// How many of its first rules are background. Each of the others is a suspect.
    pub background: usize,
    /// For each rule, the item of the whole model that it comes from.
    pub items: Vec<usize>,
}

impl Part {
    /// The suspects among some of its rules.
    pub fn suspects_of(&self, rules: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut is_named = vec![false; self.items.len()];
        rules.into_iter().for_each(|rule| is_named[rule] = true);
        let named = self.items.iter().zip(&is_named).skip(self.background);
        named.filter(|own| *own.1).map(|own| *own.0).collect()
    }
}

impl<'m> Suspects<'m> {
    pub fn of(
        model: &'m Model,
        stated_rules: usize,
        may_blame: &mut dyn FnMut(&Culprit) -> bool,
    ) -> Self {
        let mut suspects = Self {
            model,
            stated_rules,
            all: Vec::new(),
            has_background: false,
            is_suspect: Vec::new(),
        };
        for item in 0..model.items.len() {
            let is_rule = suspects.demands(item).next().is_some();
            let is_suspect = is_rule && may_blame(&suspects.culprit(item));
            suspects.has_background |= is_rule && !is_suspect;
            suspects.is_suspect.push(is_suspect);
            suspects.all.extend(is_suspect.then_some(item));
        }
        suspects
    }

    pub fn culprit(&self, item: usize) -> Culprit {
        Culprit::of(self.model, &self.model.items[item], self.stated_rules)
    }

    pub fn rule(&self, item: usize) -> usize {
        self.model.items[item].rule
    }

    fn statements(&self, item: usize) -> Range<usize> {
        match &self.model.items[item].demand {
            Demand::Hard(range) => range.clone(),
            _ => 0..0,
        }
    }

    /// The positions of an item's statements, other than definitions. Those can always hold.
    pub fn demands(&self, item: usize) -> impl Iterator<Item = usize> {
        (self.statements(item)).filter(|&at| self.model.statement(at).defined_var().is_none())
    }

    /// The kind of each of an item's first statements, and its number of variables. Items of one shape
    /// mostly come from one loop, and matter or not together.
    pub fn shape(
        &self,
        item: usize,
        statements: usize,
    ) -> Vec<(std::mem::Discriminant<Statement>, usize)> {
        let first = self
            .demands(item)
            .take(statements)
            .map(|at| self.model.statement(at));
        first
            .map(|statement| (std::mem::discriminant(statement), statement.vars().len()))
            .collect()
    }

    /// It leaves out the definitions that nothing in it uses.
    pub fn part(&self, kept: &[usize]) -> Part {
        let (model, items) = (self.model, 0..self.model.items.len());
        let mut is_used = vec![false; model.vars.len()];
        let mut is_taken = vec![false; model.statements().len()];
        let background = items.clone().filter(|&item| !self.is_suspect[item]);
        for item in background.chain(kept.iter().copied()) {
            self.demands(item).for_each(|at| is_taken[at] = true);
        }
        for (at, statement) in model.statements().enumerate().rev() {
            is_taken[at] |= (statement.defined_var()).is_some_and(|var| is_used[var as usize]);
            if is_taken[at] {
                (statement.vars().into_iter()).for_each(|var| is_used[var as usize] = true);
            }
        }
        let mut part = Part {
            model: model.without_rules(),
            background: 0,
            items: Vec::new(),
        };
        for item in items {
            let is_background =
                |&at: &usize| !self.is_suspect[item] || model.statement(at).defined_var().is_some();
            let mut own = self
                .statements(item)
                .filter(|&at| is_taken[at])
                .filter(is_background)
                .peekable();
            if own.peek().is_some() {
                part.model.copy_as_rule(model, own);
                part.items.push(item);
            }
        }
        part.background = part.items.len();
        for &item in kept {
            part.model.copy_as_rule(model, self.demands(item));
            part.items.push(item);
        }
        part
    }
}
