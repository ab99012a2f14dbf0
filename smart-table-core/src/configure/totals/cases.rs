//! Divides a question into cases, in each of which every form has one class.

use std::ops::ControlFlow;

use smart_table_rules::ValueSet;

use super::axis::Axis;
use super::case::{Case, pass_work};
use super::classes::classes_left;
use super::form::Form;
use super::ties::Tie;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::decision::Allowed;
use crate::configure::diagram::Diagram;

pub(super) type Visitor<'a, 'w> =
    &'a mut dyn FnMut(Case<'w>, &mut Work<'_>) -> WithinBudget<ControlFlow<()>>;

/// Visits each case that its bounds do not rule out, until the visitor breaks.
pub(super) fn each_case<'w>(
    diagram: &'w Diagram,
    forms: &'w [Form],
    classes: &[Vec<ValueSet>],
    ties: &'w [Tie],
    allowed: Allowed,
    work: &mut Work<'_>,
    visit: Visitor<'_, 'w>,
) -> WithinBudget<()> {
    let pass = pass_work(diagram);
    // What is allowed so far, and the values of each form that has its class.
    let mut open = vec![(allowed, Vec::<ValueSet>::new())];
    while let Some((mut allowed, mut settled)) = open.pop() {
        let mut undecided = None;
        for (form, classes) in forms.iter().zip(classes).skip(settled.len()) {
            let mut left = classes_left(classes, form.var, &allowed);
            if left.len() != 1 {
                undecided = Some((form, left));
                break;
            }
            settle(form, left.remove(0), &mut allowed, &mut settled);
        }
        work.spend(pass)?;
        let live = diagram.live_nodes(&allowed);
        if !live[diagram.root as usize] {
            continue;
        }
        if let Some((form, left)) = undecided {
            work.spend(2 * pass + left.len() * diagram.vars)?;
            let valid = &diagram.valid_values(&allowed)[form.var as usize];
            let reachable = Axis::new(form, valid, diagram, &allowed, &live);
            for values in left.into_iter().rev() {
                if !form
                    .weights_of(&values, reachable.sign)
                    .intersection(&reachable.wanted)
                    .is_empty()
                {
                    let (mut allowed, mut settled) = (allowed.clone(), settled.clone());
                    settle(form, values, &mut allowed, &mut settled);
                    open.push((allowed, settled));
                }
            }
            continue;
        }
        work.spend(pass * forms.len())?;
        let (mut axes, mut idle) = (Vec::new(), Vec::new());
        for (form, values) in forms.iter().zip(&settled) {
            let axis = Axis::new(form, values, diagram, &allowed, &live);
            let list = if axis.is_binding() {
                &mut axes
            } else {
                &mut idle
            };
            list.push(axis);
        }
        let mut case = Case {
            diagram,
            allowed,
            live,
            axes,
            idle,
            ties,
            equations: Vec::new(),
        };
        case.drop_implied_axes(work)?;
        if !case.is_ruled_out() && work.attempt(u64::MAX, |work| visit(case, work))?.is_break() {
            break;
        }
    }
    Ok(())
}

fn settle(form: &Form, values: ValueSet, allowed: &mut Allowed, settled: &mut Vec<ValueSet>) {
    let representative = values.min().unwrap_or(0).into();
    *allowed.open(form.var) = ValueSet::between(representative, representative);
    settled.push(values);
}
