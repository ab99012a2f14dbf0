//! The presolved model, in which leaders stand for their aliases, and the map back from it.
//!
//! With `end == start + 3`, every sum and condition on `end` is restated on `start`, and `end` is
//! *eliminated*: it keeps its place with a single value, which the map back overwrites. A table, a
//! global or a propagator takes only variables. Any follower that one of those names stays, tied to
//! its leader by an equation.

use smart_table_rules::{Relation, ValueSet};

use super::aliases::{Alias, Aliases};
use crate::formula::{Formula, Node};
use crate::lower::MustStop;
use crate::model::{Label, Model, Statement, add_program};
use crate::stack;
use crate::var::VarId;

/// A model as the default search sees it.
#[derive(Clone, Copy)]
pub(crate) struct Presolved<'m> {
    /// It is the stated model itself if nothing could be merged, and so shares its filters.
    pub model: &'m Model,
    pub stated: &'m Model,
    pub(super) aliases: &'m Aliases,
}

/// What a model keeps of its presolve.
struct Merged {
    aliases: Aliases,
    model: Option<Model>,
}

impl Model {
    /// The model as it is, for a search that needs every variable of its structure.
    pub(crate) fn unmerged(&self) -> Presolved<'_> {
        Presolved {
            model: self,
            stated: self,
            aliases: Aliases::NONE,
        }
    }

    /// `None` if it has yet to be presolved, and `must_stop` says so before that is done.
    pub(crate) fn presolved(&self, must_stop: &MustStop<'_>) -> Option<Presolved<'_>> {
        let merged = self.derived.presolved.get_or_try(|| {
            let aliases = Aliases::find(self);
            let model = match aliases.followers().next() {
                Some(_) => Some(stack::with_room(self.deepest, || {
                    merge(self, &aliases, must_stop)
                })?),
                None => None,
            };
            Some(Merged { aliases, model })
        })?;
        Some(Presolved {
            model: merged.model.as_ref().unwrap_or(self),
            stated: self,
            aliases: &merged.aliases,
        })
    }
}

impl Presolved<'_> {
    /// A variable of the stated model, in terms of one that is in the presolved model.
    pub fn alias(&self, var: VarId) -> Alias {
        self.aliases.get(var)
    }

    /// The solution of the stated model that one of the presolved model stands for.
    pub fn map_back(&self, values: &[i64]) -> Vec<i64> {
        let vars = 0..self.stated.vars.len() as VarId;
        let value = |alias: Alias| alias.image(values[alias.var as usize]) as i64;
        vars.map(|var| value(self.alias(var))).collect()
    }
}

fn merge(stated: &Model, aliases: &Aliases, must_stop: &MustStop<'_>) -> Option<Model> {
    let mut merger = Merger {
        stated,
        aliases,
        model: stated.without_rules(),
        is_named: vec![false; stated.vars.len()],
    };
    for (at, rule) in stated.rules.iter().enumerate() {
        merger.model.start_rule(rule.label.clone());
        for posted in stated.statements_of(at) {
            (!must_stop()).then_some(())?;
            merger.add(&posted.statement);
        }
    }
    merger.model.start_rule(Label::Name("aliases".into()));
    for (var, alias) in aliases.followers() {
        (!must_stop()).then_some(())?;
        merger.tie(var, alias);
    }
    Some(merger.model)
}

struct Merger<'m> {
    stated: &'m Model,
    aliases: &'m Aliases,
    model: Model,
    /// For each variable, whether a statement of the new model has it.
    is_named: Vec<bool>,
}

impl Merger<'_> {
    fn add(&mut self, statement: &Statement) {
        let has_follower = (statement.vars().iter()).any(|&var| !self.aliases.is_leader(var));
        let restated = has_follower.then(|| self.on_leaders(statement)).flatten();
        if let Some(statement) = restated.unwrap_or_else(|| Some(statement.clone())) {
            for var in statement.vars() {
                self.is_named[var as usize] = true;
            }
            self.model.add_to_last_rule(statement);
        }
    }

    /// The statement on leaders, if it can be restated so. It is gone if it then always holds, as
    /// the equations that made the aliases do.
    fn on_leaders(&mut self, statement: &Statement) -> Option<Option<Statement>> {
        let mut formula = Formula::default();
        let column = &mut |formula: &mut Formula, var| {
            let values = self.stated.values_of(self.aliases.get(var).var);
            self.aliases.column(var, values, formula)
        };
        let predicate = statement.predicate(&mut formula, column)?;
        let term = match statement {
            Statement::Definition { var, term } => {
                Some((*var, add_program(term, &mut formula, column)))
            }
            _ => None,
        };
        (!formula.overflowed).then(|| match term {
            _ if formula[predicate] == Node::Constant(1) => None,
            Some((var, term)) => {
                let term = self.model.share_program(&formula, term);
                Some(Statement::Definition { var, term })
            }
            None => Some(Statement::Condition(
                self.model.share_program(&formula, predicate),
            )),
        })
    }

    /// Ties a follower to its leader, or else eliminates it and leaves the leader only the values
    /// that it allowed.
    fn tie(&mut self, var: VarId, alias: Alias) {
        let (mut formula, values) = (Formula::default(), self.stated.values_of(var));
        let leader = formula.column(alias.var, self.stated.values_of(alias.var));
        let tie = if self.is_named[var as usize] {
            let own = formula.column(var, values);
            let difference = formula.sum([(alias.sign, leader), (-1, own)], alias.offset);
            formula.sign(difference, Relation::Eq)
        } else {
            self.model.vars[var as usize].values = ValueSet::between(0, 0);
            formula.member(leader, &alias.preimages(values))
        };
        if formula[tie] != Node::Constant(1) {
            let tie = self.model.share_program(&formula, tie);
            self.model.add_to_last_rule(Statement::Condition(tie));
        }
    }
}
