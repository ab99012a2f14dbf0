//! Lowers a model rule by rule, and takes over what an earlier lowering has made of its first rules.

use std::ops::Range;
use std::sync::OnceLock;

use super::conditions::{ConditionLowering, TableCache};
use super::globals;
use super::kernels::{Kernel, Kernels};
use crate::engine::{Compiled, Problem};
use crate::filters::table::LookupCache;
use crate::filters::{
    all_different, circuit, condition, count, linear, orders, propagator, scheduling, table, unary,
};
use crate::model::{Model, Posted, Statement, decomposition};
use crate::var::{Declared, VarId};

/// The problem of a model's first rules: all of them, unless lowering was stopped.
#[derive(Clone)]
pub(super) struct Lowering {
    pub problem: Problem,
    by_age: Vec<VarId>,
    /// One for each of the rules.
    footprints: Vec<Footprint>,
}

/// What a rule has added besides its filters.
#[derive(Clone)]
struct Footprint {
    /// Positions among the problem's variables, in `by_age`, and in its list of propagators.
    helpers: Range<usize>,
    ages: Range<usize>,
    propagators: Range<usize>,
    tabulation_work: usize,
}

impl Lowering {
    /// `earlier` is that of the same model, before it grew or before lowering was stopped.
    pub fn of(
        model: &Model,
        mut earlier: Option<Self>,
        is_wanted: &dyn Fn(usize) -> bool,
        must_stop: &dyn Fn() -> bool,
    ) -> Self {
        let mut kernels = Kernels::new(model.vars.clone(), model.table_algorithm);
        let (mut tables, mut lowered) = (TableCache::new(), Lowered::default());
        let (mut rules, mut footprints, mut unlisted) =
            (Vec::new(), Vec::new(), 0..model.vars.len());
        let old_filters = earlier
            .as_mut()
            .map(|own| std::mem::take(&mut own.problem.filters));
        let mut old_filters = old_filters.unwrap_or_default().into_iter();
        for rule in 0..model.rules.len() {
            let (first_filter, first_helper) = (lowered.filters.len(), kernels.vars.len());
            let (first_age, first_propagator) = (lowered.by_age.len(), lowered.propagators.len());
            let (statements, work_left) = (model.statements_of(rule), tables.tabulation_work_left);
            let old = (earlier.as_ref()).and_then(|own| Some((own, own.footprints.get(rule)?)));
            let old_places = old.map_or(0..0, |(own, _)| own.problem.rules[rule].clone());
            let filters = old_filters.by_ref().take(old_places.len());
            if let Some((earlier, old)) = old
                && (old.helpers.is_empty() || old.helpers.start == first_helper)
            {
                let places = earlier.problem.propagators[old.propagators.clone()].iter();
                (lowered.propagators).extend(places.map(|at| at - old_places.start + first_filter));
                lowered.filters.extend(filters);
                (lowered.by_age).extend_from_slice(&earlier.by_age[old.ages.clone()]);
                if !old.helpers.is_empty() {
                    (kernels.vars).extend_from_slice(&earlier.problem.vars[old.helpers.clone()]);
                }
                unlisted.start = statements
                    .last()
                    .map_or(unlisted.start, |last| last.vars_before.max(unlisted.start));
                tables.tabulation_work_left = work_left.saturating_sub(old.tabulation_work);
            } else {
                filters.for_each(drop);
                let mut conditions = ConditionLowering::new(&mut kernels, &mut tables);
                let numbered = (model.rules[rule].first_statement..).zip(statements);
                let added = (numbered.filter(|&(number, _)| is_wanted(number))).try_for_each(
                    |(_, posted)| lowered.add(posted, &mut unlisted, &mut conditions, must_stop),
                );
                if added.is_none() {
                    break;
                }
            }
            rules.push(first_filter..lowered.filters.len());
            footprints.push(Footprint {
                helpers: first_helper..kernels.vars.len(),
                ages: first_age..lowered.by_age.len(),
                propagators: first_propagator..lowered.propagators.len(),
                tabulation_work: work_left - tables.tabulation_work_left,
            });
        }
        lowered.list_by_age(unlisted);
        let mut seniority = vec![0; kernels.vars.len()];
        for (place, &var) in (0..).zip(&lowered.by_age) {
            seniority[var as usize] = place;
        }
        let problem = Problem {
            seniority,
            vars: kernels.vars,
            filters: lowered.filters,
            propagators: lowered.propagators,
            rules,
            implied: OnceLock::new(),
        };
        Self {
            problem,
            by_age: lowered.by_age,
            footprints,
        }
    }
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

impl Lowered {
    fn list_by_age(&mut self, vars: Range<usize>) {
        self.by_age.extend(vars.start as VarId..vars.end as VarId);
    }

    /// Adds the filters of a statement. `unlisted` has the variables of its model, or of its
    /// decomposition, that are not yet listed by age. It gives `None` once `must_stop`.
    fn add(
        &mut self,
        posted: &Posted,
        unlisted: &mut Range<usize>,
        conditions: &mut ConditionLowering<'_>,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<()> {
        (!must_stop()).then_some(())?;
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
                    self.add(part, &mut helpers, conditions, must_stop)?;
                }
                self.list_by_age(helpers);
                return Some(());
            }
        }
        let Kernels { vars, list, .. } = &mut *conditions.kernels;
        self.list_by_age(first_helper..vars.len());
        for (nth, kernel) in list.drain(..).enumerate() {
            (nth == 0 || !must_stop()).then_some(())?;
            add_filters(kernel, vars, &mut self.lookups, &mut self.filters);
        }
        Some(())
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
