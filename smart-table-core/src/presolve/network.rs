//! The presolved model as one graph, in which equal parts of all rules are shared.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smart_table_rules::ValueSet;

use super::aliases::Alias;
use super::definitions::{Condition, Definition, find_definitions};
use super::merging::Presolved;
use crate::formula::{Formula, Id, Node};
use crate::lower::MustStop;
use crate::model::{Global, Statement, decomposition};
use crate::var::{Declared, VarId};

/// A model's variables are either *free* or defined by others, and its conditions are nodes of one
/// formula. It belongs to no search: each restates it in its own terms.
pub(crate) struct Network<'m> {
    presolved: Presolved<'m>,
    /// The model's variables, and then the helpers of decompositions. A leader has every value that
    /// it has in a solution.
    pub vars: Vec<Declared>,
    /// Its columns are leaders.
    pub formula: Formula,
    /// The leaders, each after those that define it.
    pub order: Vec<VarId>,
    pub definitions: FxHashMap<VarId, Definition>,
    /// The predicates that must hold, besides the definitions.
    pub conditions: Vec<Id>,
    /// The statements that are not arithmetic or logic.
    pub others: Vec<Cow<'m, Statement>>,
}

impl<'m> Network<'m> {
    /// `domains` has what propagation has left to the presolved model's variables, or is empty. Only
    /// the globals that the search `knows` are kept whole, and no equation is solved for a variable
    /// that `is_decided` by the search. It recurses as deep as the model's
    /// expressions are, and gives `None` on overflow or once `must_stop`.
    pub fn new(
        presolved: Presolved<'m>,
        domains: &[ValueSet],
        knows: fn(&dyn Global) -> bool,
        is_decided: &dyn Fn(VarId) -> bool,
        must_stop: &MustStop<'_>,
    ) -> Option<Self> {
        let mut network = Self {
            presolved,
            vars: narrowed(presolved, domains),
            formula: Formula::default(),
            order: Vec::new(),
            definitions: FxHashMap::default(),
            conditions: Vec::new(),
            others: Vec::new(),
        };
        let mut conditions = Vec::new();
        for statement in presolved.model.statements() {
            (!must_stop()).then_some(())?;
            network.read(Cow::Borrowed(statement), knows, &mut conditions);
        }
        (!network.formula.overflowed).then_some(())?;
        let leaders = (0..network.vars.len() as VarId).map(|var| network.alias(var).var);
        let leaders: Vec<_> = leaders.collect();
        (network.order, network.definitions) =
            find_definitions(&network.formula, &leaders, &mut conditions, is_decided);
        network.conditions = conditions.iter().map(|condition| condition.node).collect();
        Some(network)
    }

    /// A variable in terms of its leader.
    pub fn alias(&self, var: VarId) -> Alias {
        self.presolved.aliases.get(var)
    }

    fn read(
        &mut self,
        statement: Cow<'m, Statement>,
        knows: fn(&dyn Global) -> bool,
        conditions: &mut Vec<Condition>,
    ) {
        if let Statement::Global(global) = &*statement
            && !knows(&**global)
        {
            for part in decomposition(&**global, &mut self.vars) {
                self.read(Cow::Owned(part.statement), knows, conditions);
            }
            return;
        }
        let (aliases, vars) = (self.presolved.aliases, &self.vars);
        let predicate = statement.predicate(&mut self.formula, &mut |formula, var| {
            aliases.column(var, &vars[aliases.get(var).var as usize].values, formula)
        });
        let Some(node) = predicate else {
            return self.others.push(statement);
        };
        let defines = statement.defined_var().map(|var| self.alias(var).var);
        match &self.formula[node] {
            Node::And(all) => conditions.extend(all.iter().map(|&node| Condition {
                node,
                defines: None,
            })),
            _ => conditions.push(Condition { node, defines }),
        }
    }
}

/// The stated variables, of which each leader keeps only what propagation and its followers allow.
fn narrowed(presolved: Presolved<'_>, domains: &[ValueSet]) -> Vec<Declared> {
    let mut vars = presolved.stated.vars.clone();
    for ((id, var), values) in (0..).zip(&mut vars).zip(domains) {
        if presolved.aliases.is_leader(id) {
            var.values.clone_from(values);
        }
    }
    for (var, alias) in presolved.aliases.followers() {
        let allowed = alias.preimages(&vars[var as usize].values);
        vars[alias.var as usize].values.intersect(allowed.spans());
    }
    vars
}
