//! Merges the classes that a count need not tell apart.
//!
//! A rule such as "over 22 kg goes by freight" gives the weight two classes, and rules out no product.
//! Counting each class would take histograms of weights, where their union takes one pass.

use smart_table_rules::ValueSet;

use super::axis::Axis;
use super::case::pass_work;
use super::classes::classes_left;
use super::form::Form;
use super::work::Work;
use crate::configure::budget::WithinBudget;
use crate::configure::decision::Allowed;
use crate::configure::diagram::{Diagram, DiagramNode};
use crate::var::VarId;

/// For each form, classes that give the same count as its own.
///
/// The diagram's root is a product of independent factors. Suppose that the factor with a form's
/// variable has no other form's variable, and no term of a form that restricts. Then each class
/// only multiplies the count by a number of its own, and classes with the same number can be
/// merged.
pub(super) fn classes_for_counting(
    diagram: &Diagram,
    forms: &[Form],
    classes: &[Vec<ValueSet>],
    allowed: &Allowed,
    work: &mut Work<'_>,
) -> WithinBudget<Vec<Vec<ValueSet>>> {
    let mut left = Vec::new();
    for (form, own) in forms.iter().zip(classes) {
        left.push(classes_left(own, form.var, allowed));
    }
    if left.iter().all(|classes| classes.len() < 2) {
        return Ok(left);
    }
    let live = diagram.live_nodes(allowed);
    if !live[diagram.root as usize] {
        return Ok(left);
    }
    work.spend(pass_work(diagram) * (2 + forms.len()))?;
    let restricts = |(form, classes): (&Form, &Vec<ValueSet>)| match &classes[..] {
        [only] => Axis::new(form, only, diagram, allowed, &live).is_binding(),
        _ => true,
    };
    let restricts = Vec::from_iter(forms.iter().zip(&left).map(restricts));
    let factor_of = factors(diagram);
    for (form, classes) in forms.iter().zip(&mut left) {
        let is_beside = |var: VarId| factor_of[var as usize] == factor_of[form.var as usize];
        let depends = |(other, &restricts): (&Form, &bool)| {
            let is_neighbour = other.var != form.var && is_beside(other.var);
            is_neighbour || restricts && other.terms().any(|(_, term)| is_beside(term))
        };
        if classes.len() < 2 || forms.iter().zip(&restricts).any(depends) {
            continue;
        }
        work.spend(pass_work(diagram) * classes.len())?;
        let (mut one, mut groups) = (allowed.clone(), Vec::<(_, ValueSet)>::new());
        for class in classes.drain(..) {
            *one.open(form.var) = class.min().into_iter().collect();
            let count = diagram.count(&one);
            match groups.iter_mut().find(|(other, _)| *other == count) {
                Some((_, all)) => *all = ValueSet::union_of([&*all, &class]),
                None => groups.push((count, class)),
            }
        }
        classes.extend(groups.into_iter().map(|(_, values)| values));
    }
    Ok(left)
}

/// For each variable, the node that has it among those whose product is the root.
fn factors(diagram: &Diagram) -> Vec<u32> {
    let (mut of_nodes, mut of_vars) = (vec![None; diagram.nodes.len()], vec![0; diagram.vars]);
    of_nodes[diagram.root as usize] = Some(diagram.root);
    for id in (0..=diagram.root).rev() {
        let (node, Some(factor)) = (diagram.nodes[id as usize], of_nodes[id as usize]) else {
            continue;
        };
        if let DiagramNode::Leaf(leaf) = node {
            of_vars[diagram.leaves[leaf as usize].0 as usize] = factor;
        }
        let splits = factor == id && matches!(node, DiagramNode::All(..));
        for &child in diagram.children_of(node) {
            of_nodes[child as usize] = Some(if splits { child } else { factor });
        }
    }
    of_vars
}
