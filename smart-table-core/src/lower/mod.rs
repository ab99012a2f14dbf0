//! The one step from a model to the filters that search runs.
//!
//! It first restates every statement as *kernels*, the few kinds of constraint that have filters,
//! and then chooses a filter for each kernel. The result is kept, and once the model has grown, the
//! rules that it had keep their filters. The exception is a rule with helpers after a variable has been
//! declared, since helpers are numbered after the model's variables.
//!
//! A condition may need *helper* variables for its parts. A helper always equals a total function
//! of the model's variables, so it changes no count of solutions. No two rules share one, so any
//! set of rules can be searched without the others, which explanations do.

mod cliques;
mod conditions;
mod entries;
mod expansion;
mod globals;
mod kernels;
mod matrix;
mod no_overlap;
mod rules;
mod tables;
mod tabulate;

use std::sync::{Arc, OnceLock};

pub(crate) use cliques::{cliques, implied_filters};
use kernels::{Kernel, Kernels};
use rules::Lowering;

use crate::engine::Problem;
use crate::filters::table::{self, LookupCache, TableKernel};
use crate::model::{Algorithm, Model, TableOn};
use crate::stack;
use crate::var::{Declared, VarId};

/// Tells long work that it is to give up.
pub(crate) type MustStop<'a> = dyn Fn() -> bool + Sync + 'a;

impl Model {
    pub(crate) fn problem(&self) -> &Problem {
        self.problem_within(&|| false)
            .expect("nothing has stopped the lowering")
    }

    /// The same, unless the model has yet to be lowered and `must_stop` says so before that is done.
    /// The next call then goes on from there.
    pub(crate) fn problem_within(&self, must_stop: &MustStop<'_>) -> Option<&Problem> {
        let lowering = self.derived.lowered.get_or_try(|| {
            let earlier = self.kept.lowered.take().map(Arc::unwrap_or_clone);
            let lower = || Lowering::of(self, earlier, &|_| true, must_stop);
            let lowering = Arc::new(stack::with_room(self.deepest, lower));
            if !self.is_being_posted_to() {
                self.kept.lowered.set(lowering.clone());
            }
            (lowering.problem.rules.len() == self.rules.len()).then_some(lowering)
        })?;
        Some(&lowering.problem)
    }

    /// The problem of some statements alone. `is_wanted` has an item for each, in their order. It is
    /// `None` once `must_stop`.
    pub(crate) fn problem_of(
        &self,
        is_wanted: &[bool],
        must_stop: &MustStop<'_>,
    ) -> Option<Problem> {
        let lower = || Lowering::of(self, None, &|statement| is_wanted[statement], must_stop);
        Some(stack::with_room(self.deepest, lower).problem)
            .filter(|own| own.rules.len() == self.rules.len())
    }
}

/// Some tables by themselves, as a problem whose every filter is that of one acyclic table. It also
/// gives those, in the same order, or `None` if one of them can never hold. Each of the `tables` comes
/// with the variable that says whether it holds, unless it must.
pub(crate) fn lower_tables(
    vars: Vec<Declared>,
    tables: &[(TableOn, Option<VarId>)],
    algorithm: Algorithm,
) -> Option<(Problem, Vec<TableKernel>)> {
    let (mut kernels, mut lookups) = (Kernels::new(vars, algorithm), LookupCache::default());
    for (table, flag) in tables {
        match *flag {
            Some(flag) => kernels.table_flag(table, flag),
            None => kernels.table(table),
        }
    }
    let (mut filters, mut acyclic) = (Vec::new(), Vec::new());
    for kernel in kernels.list {
        let Kernel::Table(kernel) = kernel else {
            return None;
        };
        filters.push(table::compile(&kernels.vars, &kernel, &mut lookups));
        acyclic.push(kernel);
    }
    let problem = Problem {
        seniority: Vec::from_iter(0..kernels.vars.len() as u32),
        vars: kernels.vars,
        filters,
        propagators: Vec::new(),
        rules: Vec::new(),
        implied: OnceLock::new(),
    };
    Some((problem, acyclic))
}
