//! A diagram with forms, and the questions that it answers case by case.

use std::ops::ControlFlow::{Break, Continue};

use num_bigint::BigUint;
use smart_table_rules::{Span, ValueSet};

use super::axis::{Bounds, EXACT};
use super::cases::{Visitor, each_case};
use super::classes::classes;
use super::form::Form;
use super::fronts::Fronts;
use super::graph::Graph;
use super::merging::classes_for_counting;
use super::split::split;
use super::ties::{Tie, ties};
use super::work::Work;
use super::{counting, optimum, witnesses};
use crate::configure::budget::{Budget, WithinBudget};
use crate::configure::compile::compile;
use crate::configure::decision::{Allowed, Decision};
use crate::configure::diagram::Diagram;
use crate::model::Model;
use crate::search::Deadline;
use crate::search::Stopwatch;
use crate::stack;
use crate::var::VarId;

/// A count that takes more work than this, which is about a second's, is unavailable.
const MAX_COUNT_WORK: u64 = 250_000_000;
/// Past this much work, valid values are left to the search that needs no diagram.
const MAX_VALUES_WORK: u64 = 4_000_000_000;
/// No budget holds a diagram that tells `MANY_SUMS` sums of `MANY_ASSIGNMENTS` assignments apart.
const MANY_SUMS: u64 = 1 << 17;
const MANY_ASSIGNMENTS: u128 = 1 << 24;
/// The values of a term with more are not listed as arcs, since a search treats them as ranges.
const MAX_LISTED: u64 = 1 << 20;

pub(in crate::configure) struct Weighted {
    /// Of the model without its sums. The model's own variables come first.
    diagram: Diagram,
    forms: Vec<Form>,
    /// Those of each form.
    classes: Vec<Vec<ValueSet>>,
    ties: Vec<Tie>,
    /// The bytes that one question may take.
    memory: usize,
}

impl Weighted {
    /// `None` if the model has no large sum, or if the rest of it does not compile.
    pub fn new(model: &Model, budget: Budget, deadline: Deadline<'_>) -> Option<Self> {
        (!deadline.has_passed()).then_some(())?;
        let (rest, forms) = stack::with_room(model.deepest, || split(model))?;
        let diagram = compile(&rest, budget, deadline)?;
        let classes = forms.iter().map(|form| classes(&diagram, form.var));
        Some(Self {
            classes: classes.collect::<Option<_>>()?,
            ties: ties(&forms, &diagram, &rest.vars),
            forms,
            diagram,
            memory: budget.memory,
        })
    }

    /// The variables of the forms. Some are helpers, which come after the model's own.
    pub fn totals(&self) -> impl Iterator<Item = VarId> {
        self.forms.iter().map(|form| form.var)
    }

    fn form_of(&self, var: VarId) -> Option<&Form> {
        self.forms.iter().find(|form| form.var == var)
    }

    /// Whether a total has a term with so many values that only a search can treat them.
    pub fn has_wide_terms(&self) -> bool {
        self.forms.iter().any(|form| form.widest_term > MAX_LISTED)
    }

    #[inline(never)]
    fn ask<'w>(
        &'w self,
        decisions: &[Decision],
        max_work: u64,
        stopwatch: Option<&mut Stopwatch>,
        visit: Visitor<'_, 'w>,
    ) -> WithinBudget<()> {
        let (allowed, work) = (
            Allowed::new(self.diagram.vars, decisions),
            &mut Work::new(max_work, self.memory, stopwatch),
        );
        each_case(
            &self.diagram,
            &self.forms,
            &self.classes,
            &self.ties,
            allowed,
            work,
            visit,
        )
    }

    /// Gives the forms' variables their values, in place of those that stand for their classes.
    fn with_totals(&self, mut solution: Vec<i64>) -> Vec<i64> {
        for form in &self.forms {
            solution[form.var as usize] = form.value(form.weight_of_all(&solution));
        }
        solution
    }

    pub fn complete(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> WithinBudget<Option<Vec<i64>>> {
        let mut found = None;
        self.ask(decisions, u64::MAX, Some(stopwatch), &mut |case, work| {
            found = optimum::any_solution(case, work)?;
            Ok(if found.is_some() {
                Break(())
            } else {
                Continue(())
            })
        })?;
        Ok(found.map(|solution| self.with_totals(solution)))
    }

    /// A solution in which one of the [`totals`](Self::totals), times `sign`, is least.
    pub fn extreme(
        &self,
        decisions: &[Decision],
        total: VarId,
        sign: i64,
        stopwatch: &mut Stopwatch,
    ) -> WithinBudget<Option<Vec<i64>>> {
        let (form, mut best) = (
            self.form_of(total).expect("it is a total"),
            None::<Vec<i64>>,
        );
        self.ask(
            decisions,
            u64::MAX,
            Some(stopwatch),
            &mut |mut case, work| {
                let axis = case.lead_with(form, sign);
                if let Some(best) = &best {
                    axis.narrow(Bounds {
                        high: axis.weight_of_all(best) - 1,
                        ..axis.reach
                    });
                }
                best = optimum::lightest_solution(case, work)?.or(best.take());
                Ok(Continue(()))
            },
        )?;
        Ok(best.map(|solution| self.with_totals(solution)))
    }

    /// For each variable but the totals, the values that it has in some solution.
    pub fn valid_values(
        &self,
        decisions: &[Decision],
        stopwatch: &mut Stopwatch,
    ) -> WithinBudget<Vec<ValueSet>> {
        let mut valid = vec![ValueSet::default(); self.diagram.vars];
        self.ask(
            decisions,
            MAX_VALUES_WORK,
            Some(stopwatch),
            &mut |case, work| {
                witnesses::add_valid_values(&case, &mut valid, work)?;
                Ok(Continue(()))
            },
        )?;
        Ok(valid)
    }

    /// The values that one of the [`totals`](Self::totals) has in some solution.
    pub fn values_of_total(
        &self,
        decisions: &[Decision],
        total: VarId,
        stopwatch: &mut Stopwatch,
    ) -> WithinBudget<ValueSet> {
        let (form, mut values) = (
            self.form_of(total).expect("it is a total"),
            Vec::<i64>::new(),
        );
        self.ask(
            decisions,
            u64::MAX,
            Some(stopwatch),
            &mut |mut case, work| {
                case.lead_with(form, 1).grain = EXACT;
                if case.axes.len() == 1 && case.axes[0].reach.is_point() {
                    values.push(form.value(case.axes[0].reach.low));
                } else {
                    let graph = Graph::new(&case, work)?;
                    let points = Fronts::below_root(&graph, work)?.solutions(work)?;
                    values.extend(
                        points
                            .iter()
                            .step_by(graph.width())
                            .map(|&weight| form.value(weight)),
                    );
                }
                values.sort_unstable();
                values.dedup();
                work.keep(2 * size_of_val(&values[..]))?;
                Ok(Continue(()))
            },
        )?;
        let runs = values.chunk_by(|value, next| value + 1 == *next);
        Ok(ValueSet::from_spans(
            runs.map(|run| Span::new(run[0], run[run.len() - 1])),
        ))
    }

    /// Whether the whole model, with its sums, might compile.
    pub fn may_compile_whole(&self) -> bool {
        let mut allowed = Allowed::new(self.diagram.vars, &[]);
        for (form, classes) in self.forms.iter().zip(&self.classes) {
            *allowed.open(form.var) = classes.iter().filter_map(ValueSet::min).collect();
        }
        let has_few_sums = self.forms.iter().all(|form| form.spread < MANY_SUMS);
        has_few_sums || self.diagram.count(&allowed) < MANY_ASSIGNMENTS.into()
    }

    /// It reads no clock, so whether there is a count does not depend on the machine.
    pub fn count(&self, decisions: &[Decision]) -> WithinBudget<BigUint> {
        let mut total = BigUint::ZERO;
        let allowed = Allowed::new(self.diagram.vars, decisions);
        let work = &mut Work::new(MAX_COUNT_WORK, self.memory, None);
        let (diagram, forms) = (&self.diagram, &self.forms);
        let classes = classes_for_counting(diagram, forms, &self.classes, &allowed, work)?;
        each_case(
            diagram,
            forms,
            &classes,
            &self.ties,
            allowed,
            work,
            &mut |case, work| {
                total += &match case.axes.is_empty() {
                    true => self.diagram.count(&case.allowed),
                    false => counting::count(&Graph::new(&case, work)?, work)?,
                };
                Ok(Continue(()))
            },
        )?;
        Ok(total)
    }
}
