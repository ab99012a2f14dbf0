//! Which end of each domain the objective draws its variable to.

use std::collections::VecDeque;

use crate::flat::{Constraint, FlatModel};
use crate::literal::View;

/// For each variable, the view that should be small, if the objective cares.
///
/// It starts at the objective and goes down through definitions: a total wants its terms small, and
/// a maximum its items. The first way that reaches a variable decides.
pub(super) fn wanted_small(model: &FlatModel) -> Vec<Option<View>> {
    if model.objective.is_none() {
        return Vec::new();
    }
    let mut definitions = vec![Vec::new(); model.vars.len()];
    for constraint in &model.constraints {
        let defined = match constraint {
            Constraint::Max { target, .. }
            | Constraint::Product { target, .. }
            | Constraint::Select { target, .. } => Some(target.view),
            Constraint::Linear(linear) => {
                let span = |&&(factor, view): &&(i64, View)| {
                    let (low, high) = model.bounds(view.into());
                    factor * (high - low)
                };
                linear.terms.iter().max_by_key(span).map(|&(_, view)| view)
            }
            _ => None,
        };
        if let Some(view) = defined {
            definitions[view.var().index()].push((view, constraint));
        }
    }
    let mut wanted = vec![None; model.vars.len()];
    let mut queue: VecDeque<_> = model
        .objective
        .iter()
        .map(|objective| objective.view)
        .collect();
    while let Some(small) = queue.pop_front() {
        if wanted[small.var().index()].is_some() {
            continue;
        }
        wanted[small.var().index()] = Some(small);
        for &(defined, constraint) in &definitions[small.var().index()] {
            let alike = |view: View| if defined == small { view } else { -view };
            match constraint {
                Constraint::Max { items, .. } => {
                    queue.extend(items.iter().map(|item| alike(item.view)))
                }
                Constraint::Product { factors, .. } => {
                    queue.extend(factors.map(|int| alike(int.view)))
                }
                Constraint::Select { options, .. } => {
                    queue.extend(options.iter().map(|(_, item)| alike(item.view)));
                }
                Constraint::Linear(sum)
                    if if defined == small { sum.low } else { sum.high }.is_some() =>
                {
                    queue.extend(sum.terms.iter().map(|&(_, view)| -alike(view)));
                }
                _ => {}
            }
        }
    }
    wanted
}
