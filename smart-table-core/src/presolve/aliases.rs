//! Finds the variables that are another one, or its negation, plus a constant.

use smart_table_rules::{Relation, Span, ValueSet};

use crate::formula::{Formula, Id, Node, ProgramOn};
use crate::model::{Allowed, Model, Statement};
use crate::var::VarId;

/// Greater constants are left as equations, so that no chain of them overflows.
const MAX_OFFSET: i128 = 1 << 64;

/// `sign * var + offset`
#[derive(Clone, Copy)]
pub(crate) struct Alias {
    pub sign: i128,
    pub var: VarId,
    pub offset: i128,
}

/// Of each group of such variables, the oldest is the *leader*, and stands for all.
pub(super) struct Aliases(Vec<Alias>);

impl Alias {
    pub fn of(var: VarId) -> Self {
        Self {
            sign: 1,
            var,
            offset: 0,
        }
    }

    /// Its value, where its variable has this one.
    pub fn image(self, value: i64) -> i128 {
        self.sign * i128::from(value) + self.offset
    }

    /// The value of its variable that gives it this one.
    pub fn preimage(self, value: i64) -> i128 {
        self.sign * (i128::from(value) - self.offset)
    }

    /// The values of its variable that give it one of these.
    pub fn preimages(self, values: &ValueSet) -> ValueSet {
        ValueSet::from_spans(values.spans().filter_map(|span| {
            let (from, to) = (self.preimage(span.low), self.preimage(span.high));
            Span::clipped(from.min(to), from.max(to))
        }))
    }

    /// The same value, where its variable is replaced by `inner`.
    pub fn through(self, inner: Self) -> Self {
        let (sign, offset) = (
            self.sign * inner.sign,
            self.sign * inner.offset + self.offset,
        );
        Self {
            sign,
            var: inner.var,
            offset,
        }
    }
}

impl Aliases {
    /// Every variable leads itself.
    pub const NONE: &Self = &Self(Vec::new());

    pub fn find(model: &Model) -> Self {
        let vars = 0..model.vars.len() as VarId;
        let mut found = Self(vars.clone().map(Alias::of).collect());
        for (var, alias) in model.statements().filter_map(stated_alias) {
            found.merge(var, alias);
        }
        for var in vars {
            found.resolve(var);
        }
        found
    }

    /// A variable in terms of its leader. One that was made later leads itself.
    pub fn get(&self, var: VarId) -> Alias {
        self.0.get(var as usize).copied().unwrap_or(Alias::of(var))
    }

    pub fn is_leader(&self, var: VarId) -> bool {
        self.get(var).var == var
    }

    /// Each variable that is no leader, in terms of its leader.
    pub fn followers(&self) -> impl Iterator<Item = (VarId, Alias)> {
        ((0..).zip(self.0.iter().copied())).filter(|(var, alias)| alias.var != *var)
    }

    /// The node for a variable, in a formula whose columns are leaders. `values` are its leader's.
    pub fn column(&self, var: VarId, values: &ValueSet, formula: &mut Formula) -> Id {
        let alias = self.get(var);
        let column = formula.column(alias.var, values);
        match alias.var == var {
            true => column,
            false => formula.sum([(alias.sign, column)], alias.offset),
        }
    }

    fn resolve(&mut self, var: VarId) -> Alias {
        let mut resolved = Alias::of(var);
        while self.get(resolved.var).var != resolved.var {
            // Halving the path keeps later walks short.
            let parent = self.get(resolved.var);
            self.0[resolved.var as usize] = parent.through(self.get(parent.var));
            resolved = resolved.through(self.get(resolved.var));
        }
        self.0[var as usize] = resolved;
        resolved
    }

    /// An equation within one group is left to say what it says.
    fn merge(&mut self, var: VarId, alias: Alias) {
        let (first, second) = (self.resolve(var), alias.through(self.resolve(alias.var)));
        let (young, old) = if first.var > second.var {
            (first, second)
        } else {
            (second, first)
        };
        let offset = young.sign * (old.offset - young.offset);
        if young.var != old.var && offset.abs() < MAX_OFFSET {
            self.0[young.var as usize] = Alias {
                sign: young.sign * old.sign,
                var: old.var,
                offset,
            };
        }
    }
}

fn stated_alias(statement: &Statement) -> Option<(VarId, Alias)> {
    // The terms and the constant add up to 0.
    let (terms, constant) = match statement {
        Statement::Sum(sum) if sum.terms.len() == 2 => match sum.allowed {
            Allowed::Between(low, high) if low == high => (sum.terms.clone(), -low),
            _ => return None,
        },
        Statement::Condition(on) => match *on.program.nodes.last()? {
            Node::Compare(Relation::Eq, sum) => columns_added(on, sum)?,
            _ => return None,
        },
        Statement::Definition { var, term } => {
            let (mut terms, constant) = columns_added(term, term.program.nodes.len() - 1)?;
            terms.push((-1, *var));
            (terms, constant)
        }
        _ => return None,
    };
    match terms[..] {
        [(a @ (1 | -1), x), (b @ (1 | -1), var)]
            if constant.unsigned_abs() < MAX_OFFSET as u128 =>
        {
            Some((
                x,
                Alias {
                    sign: -a * b,
                    var,
                    offset: -a * constant,
                },
            ))
        }
        _ => None,
    }
}

/// The terms and the constant of a node that is a sum of no more than two variables.
fn columns_added(on: &ProgramOn, node: usize) -> Option<(Vec<(i128, VarId)>, i128)> {
    let term = |&(factor, node): &(i128, usize)| match on.program.nodes[node] {
        Node::Column(column) => Some((factor, on.scope[column])),
        _ => None,
    };
    match &on.program.nodes[node] {
        Node::Sum(terms, constant) if terms.len() <= 2 => {
            Some((terms.iter().map(term).collect::<Option<_>>()?, *constant))
        }
        _ => Some((vec![term(&(1, node))?], 0)),
    }
}
