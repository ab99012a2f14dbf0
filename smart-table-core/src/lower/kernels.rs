//! The kinds of constraint that have filters, and the simplifications that lead to them.

use smart_table_rules::{Entry, ValueSet};

use crate::filters::table::TableKernel;
use crate::formula::ProgramOn;
use crate::model::{Algorithm, Allowed, Extremum, Lex, NormalSum, SharedRows};
use crate::tasks::{Cumulative, NoOverlap};
use crate::var::{Declared, Var, VarId, declare};

pub(super) enum Kernel {
    Contradiction,
    Restriction(VarId, ValueSet),
    Table(TableKernel),
    /// Of two or more terms.
    Sum(NormalSum),
    /// On two or more distinct variables.
    AllDifferent {
        items: Vec<VarId>,
        except: ValueSet,
    },
    /// `total` is how many of the `items` take one of the `values`.
    Count {
        items: Vec<VarId>,
        values: ValueSet,
        total: VarId,
    },
    /// Of one block or more.
    NoOverlap(NoOverlap),
    Cumulative(Cumulative),
    /// The part of a circuit that is not said by the successors being different nodes.
    NoSubtour(Vec<VarId>),
    Lex(Lex),
    Extremum(Extremum),
    /// A condition that could not be taken apart.
    Condition(ProgramOn),
}

/// Collects kernels, and the helper variables that they need.
pub(super) struct Kernels {
    /// The model's variables, then the helpers.
    pub vars: Vec<Declared>,
    pub list: Vec<Kernel>,
    /// For the tables that do not choose their own.
    pub algorithm: Algorithm,
}

impl Kernels {
    pub fn new(vars: Vec<Declared>, algorithm: Algorithm) -> Self {
        Self {
            vars,
            list: Vec::new(),
            algorithm,
        }
    }

    /// A new variable, for the caller to define.
    pub fn helper(&mut self, values: ValueSet) -> VarId {
        let var: Var = declare(&mut self.vars, values);
        var.id
    }

    pub fn values_of(&self, var: VarId) -> &ValueSet {
        &self.vars[var as usize].values
    }

    pub fn sum(&mut self, sum: NormalSum) {
        let kernel = match (sum.terms.as_slice(), sum.allowed) {
            (_, Allowed::Between(low, high)) if low > high => Kernel::Contradiction,
            ([], Allowed::Between(low, high)) if low <= 0 && 0 <= high => return,
            ([], Allowed::Not(value)) if value != 0 => return,
            ([], _) => Kernel::Contradiction,
            (&[(_, x)], Allowed::Between(low, high)) => {
                Kernel::Restriction(x, ValueSet::between(low, high))
            }
            (&[(_, x)], Allowed::Not(c)) => {
                Kernel::Restriction(x, ValueSet::between(c, c).complement())
            }
            // A difference of two variables is a link, which prunes holes too.
            (&[(1, x), (-1, y)], _) => {
                let (relation, offset) = sum.comparison();
                return self.link([x, y], Entry::link(0, relation, 1, offset));
            }
            _ => Kernel::Sum(sum),
        };
        self.list.push(kernel);
    }

    /// A table that is one link between two different variables.
    pub fn link(&mut self, vars: [VarId; 2], link: Entry) {
        self.acyclic_table(TableKernel {
            rows: SharedRows::of_row([link]),
            vars: vars.into(),
            algorithm: Algorithm::Auto,
            typed: None,
        });
    }

    /// A table on distinct variables, with no cycle in any row.
    pub fn acyclic_table(&mut self, table: TableKernel) {
        if table.rows.is_empty() || table.vars.iter().any(|&var| self.values_of(var).is_empty()) {
            self.list.push(Kernel::Contradiction);
        } else if table.rows.iter().all(|row| row.numbers().next().is_some()) {
            self.list.push(Kernel::Table(table));
        }
    }
}
