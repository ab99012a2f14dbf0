//! Gives each constraint of a flat model to the parts of an engine that prune for it.

use super::circuit::Circuit;
use super::cumulative::Cumulative;
use super::disjunctive::Disjunctive;
use super::foreign::{ForeignPropagator, SharedForeign};
use super::grid::GridPropagator;
use super::overload::Overload;
use super::product::Product;
use super::some_option::SomeOption;
use super::tables::Tables;
use crate::engine::Engine;
use crate::flat::{Constraint, FlatModel, Linear, Task};
use crate::literal::{Int, Lit};

/// Adds one of the model's constraints to an engine that was made for that model.
pub(crate) fn load(
    constraint: &Constraint,
    model: &FlatModel,
    foreign: &SharedForeign,
    engine: &mut Engine,
) {
    constraint.each_var(&mut |_| engine.trail.work += 20);
    match constraint {
        Constraint::Clause(lits) => engine.add_clause(lits, 0),
        Constraint::AtMostOne(lits) => engine.add_at_most_one(lits),
        Constraint::Linear(linear) => load_linear(linear, engine),
        Constraint::Select { target, options } => load_select(*target, options, model, engine),
        Constraint::Grid(grid) => {
            engine.add_propagator(Box::new(GridPropagator::new(grid)));
        }
        Constraint::Max { target, items } => {
            items
                .iter()
                .for_each(|&item| add_order(Lit::TRUE, item, *target, engine));
            let negated = items.iter().map(|&item| (Lit::TRUE, -item)).collect();
            engine.add_propagator(Box::new(SomeOption::new(-*target, negated)));
        }
        &Constraint::Product { target, factors } => {
            engine.add_propagator(Box::new(Product { target, factors }));
        }
        Constraint::Distinct(items) => {
            let (length, height, present) = (Int::constant(1), Int::constant(1), Lit::TRUE);
            let task = |&start: &Int| Task {
                start,
                length,
                end: start + 1,
                height,
                present,
            };
            load_disjunctive(items.iter().map(task).collect(), engine);
        }
        Constraint::Disjunctive(tasks) => load_disjunctive(tasks.clone(), engine),
        Constraint::Cumulative { tasks, capacity } => {
            engine.add_propagator(Box::new(Cumulative::new(tasks, *capacity)));
            if let Some(overload) = Overload::new(tasks, *capacity, model) {
                engine.add_propagator(Box::new(overload));
            }
        }
        Constraint::Circuit(arcs) => {
            engine.add_propagator(Box::new(Circuit::new(arcs)));
        }
        Constraint::Table(table) if table.is_first => {
            if let Some(filtered) = &model.filtered {
                engine.add_propagator(Box::new(Tables::new(model, filtered)));
            }
        }
        Constraint::Table(_) => {}
        &Constraint::Foreign { id, ref scope } => {
            let (foreign, scope) = (foreign.clone(), scope.clone());
            engine.add_propagator(Box::new(ForeignPropagator { foreign, id, scope }));
        }
    }
}

fn load_linear(linear: &Linear, engine: &mut Engine) {
    if let Some(high) = linear.high {
        engine.add_sum(linear.when, &linear.terms, high);
    }
    if let Some(low) = linear.low {
        let negated: Vec<_> = linear
            .terms
            .iter()
            .map(|&(factor, view)| (factor, -view))
            .collect();
        engine.add_sum(linear.when, &negated, -low);
    }
}

/// If `when` holds, `lesser <= greater`.
fn add_order(when: Lit, lesser: Int, greater: Int, engine: &mut Engine) {
    match (lesser.as_constant(), greater.as_constant()) {
        (Some(value), _) => engine.add_clause(&[!when, greater.at_least(value)], 0),
        (_, Some(value)) => engine.add_clause(&[!when, lesser.at_most(value)], 0),
        _ => engine.add_sum(
            when,
            &[(1, lesser.view), (1, -greater.view)],
            greater.offset - lesser.offset,
        ),
    }
}

fn load_select(target: Int, options: &[(Lit, Int)], model: &FlatModel, engine: &mut Engine) {
    let domain = &model.vars[target.view.var().index()];
    for &(when, item) in options {
        let flag = item.as_constant().and_then(|value| {
            let value = target.view.sign() * (value - target.offset);
            let found = domain
                .equals
                .binary_search_by_key(&value, |&(value, _)| value);
            Some(domain.equals[found.ok()?].1)
        });
        if let Some(flag) = flag {
            engine.add_clause(&[!when, flag.view().at_least(1)], 0);
        } else {
            add_order(when, item, target, engine);
            add_order(when, target, item, engine);
        }
    }
    // Where every value has a literal, clauses tie each to its options, and that moves the bounds.
    let has_all_literals = domain.equals.len() as u64 + 2 >= domain.values.size();
    if !has_all_literals || options.iter().any(|(_, item)| item.as_constant().is_none()) {
        let negated = options.iter().map(|&(when, item)| (when, -item)).collect();
        engine.add_propagator(Box::new(SomeOption::new(target, options.to_vec())));
        engine.add_propagator(Box::new(SomeOption::new(-target, negated)));
    }
}

fn load_disjunctive(tasks: Vec<Task>, engine: &mut Engine) {
    let mirrored = tasks.iter().map(|task| task.mirrored()).collect();
    engine.add_propagator(Box::new(Disjunctive::new(tasks)));
    engine.add_propagator(Box::new(Disjunctive::new(mirrored)));
}
