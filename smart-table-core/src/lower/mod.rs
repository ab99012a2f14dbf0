//! The one step from a model to the filters that search runs.
//!
//! It first restates every statement as *kernels*, the few kinds of constraint that have filters,
//! and then chooses a filter for each kernel. The result is kept until the model changes.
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
mod tables;
mod tabulate;

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(crate) use cliques::implied_filters;
use conditions::{ConditionLowering, TableCache};
use kernels::{Kernel, Kernels};

use crate::engine::{Compiled, Problem};
use crate::filters::table::{LookupCache, TableKernel};
use crate::filters::{
    all_different, circuit, condition, count, linear, orders, propagator, scheduling, table, unary,
};
use crate::model::{Algorithm, Model, Posted, Statement, TableOn, decomposition};
use crate::stack;
use crate::var::{Declared, VarId};

/// Tells long work that it is to give up.
pub(crate) type MustStop<'a> = dyn Fn() -> bool + Sync + 'a;

impl Model {
    pub(crate) fn problem(&self) -> &Problem {
        (self.derived.lowered).get_or_make(|| self.problem_where(&|_| true))
    }

    /// The same, unless the model has yet to be lowered and `must_stop` says so before that is done.
    pub(crate) fn problem_within(&self, must_stop: &MustStop<'_>) -> Option<&Problem> {
        self.derived.lowered.get_or_try(|| {
            let has_stopped = AtomicBool::new(false);
            let problem = self.problem_where(&|_| !has_stopped.fetch_or(must_stop(), Relaxed));
            (!has_stopped.into_inner()).then_some(problem)
        })
    }

    /// The problem of some statements alone. `is_wanted` has an item for each, in their order.
    pub(crate) fn problem_of(&self, is_wanted: &[bool]) -> Problem {
        self.problem_where(&|statement| is_wanted[statement])
    }

    fn problem_where(&self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) -> Problem {
        stack::with_room(self.deepest, || lower(self, is_wanted))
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

/// What has been made of the statements so far.
#[derive(Default)]
struct Lowered {
    filters: Vec<Compiled>,
    propagators: Vec<usize>,
    lookups: LookupCache,
    /// The variables by age, where a helper counts as made when its statement was posted.
    by_age: Vec<VarId>,
}

fn lower(model: &Model, is_wanted: &dyn Fn(usize) -> bool) -> Problem {
    let mut kernels = Kernels::new(model.vars.clone(), model.table_algorithm);
    let (mut tables, mut lowered) = (TableCache::new(), Lowered::default());
    let (mut rules, mut unlisted) = (Vec::new(), 0..model.vars.len());
    for rule in 0..model.rules.len() {
        let first_filter = lowered.filters.len();
        let mut conditions = ConditionLowering::new(&mut kernels, &mut tables);
        let numbered = (model.rules[rule].first_statement..).zip(model.statements_of(rule));
        for (_, posted) in numbered.filter(|&(number, _)| is_wanted(number)) {
            lowered.add(posted, &mut unlisted, &mut conditions);
        }
        rules.push(first_filter..lowered.filters.len());
    }
    lowered.list_by_age(unlisted);
    let mut seniority = vec![0; kernels.vars.len()];
    for (place, &var) in (0..).zip(&lowered.by_age) {
        seniority[var as usize] = place;
    }
    Problem {
        seniority,
        vars: kernels.vars,
        filters: lowered.filters,
        propagators: lowered.propagators,
        rules,
        implied: OnceLock::new(),
    }
}

impl Lowered {
    fn list_by_age(&mut self, vars: Range<usize>) {
        self.by_age.extend(vars.start as VarId..vars.end as VarId);
    }

    /// Adds the filters of a statement. `unlisted` has the variables of its model, or of its
    /// decomposition, that are not yet listed by age.
    fn add(
        &mut self,
        posted: &Posted,
        unlisted: &mut Range<usize>,
        conditions: &mut ConditionLowering<'_>,
    ) {
        let older = unlisted.start..posted.vars_before.max(unlisted.start);
        unlisted.start = older.end;
        self.list_by_age(older);
        let kernels = &mut *conditions.kernels;
        let first_helper = kernels.vars.len();
        match &posted.statement {
            Statement::Table(table) => kernels.table(table),
            Statement::TableFlag { table, flag } => kernels.table_flag(table, *flag),
            Statement::Sum(sum) => kernels.sum(sum.clone()),
            Statement::Condition(condition) => conditions.condition(condition),
            Statement::Definition { var, term } => conditions.definition(*var, term),
            Statement::Propagator(user) => {
                self.propagators.push(self.filters.len());
                self.filters.push(propagator::compile(user));
            }
            Statement::Global(global) if globals::restate(&**global, conditions) => {}
            Statement::Global(global) => {
                let parts = decomposition(&**global, &mut conditions.kernels.vars);
                let mut helpers = first_helper..conditions.kernels.vars.len();
                for part in &parts {
                    self.add(part, &mut helpers, conditions);
                }
                return self.list_by_age(helpers);
            }
        }
        let Kernels { vars, list, .. } = &mut *conditions.kernels;
        self.list_by_age(first_helper..vars.len());
        for kernel in list.drain(..) {
            add_filters(kernel, vars, &mut self.lookups, &mut self.filters);
        }
    }
}

fn add_filters(
    kernel: Kernel,
    vars: &[Declared],
    lookups: &mut LookupCache,
    filters: &mut Vec<Compiled>,
) {
    let filter = match kernel {
        Kernel::Contradiction => unary::contradiction(),
        Kernel::Restriction(var, values) => unary::restriction(var, values),
        Kernel::Table(kernel) => table::compile(vars, &kernel, lookups),
        Kernel::Sum(sum) => linear::compile(vars, &sum),
        Kernel::Count {
            items,
            values,
            total,
        } => count::compile(&items, &values, total),
        Kernel::NoOverlap(blocks) => scheduling::no_overlap::compile(vars, blocks),
        Kernel::Cumulative(cumulative) => scheduling::cumulative::compile(cumulative),
        Kernel::NoSubtour(next) => circuit::compile(&next),
        Kernel::Lex(lex) => orders::compile_lex(lex),
        Kernel::Extremum(extremum) => orders::compile_extremum(extremum),
        Kernel::Condition(on) => condition::compile(on.program, on.scope),
        Kernel::AllDifferent { items, except } => {
            return filters.extend(all_different::compile(vars, &items, &except));
        }
    };
    filters.push(filter);
}
