//! The values of a variable that a diagram does not tell apart.

use rustc_hash::FxHashMap;
use smart_table_rules::{Span, ValueSet, sort};

use crate::configure::decision::Allowed;
use crate::configure::diagram::Diagram;
use crate::var::VarId;

/// Each class is a case of every question, so with more runs of values than this, weights lose.
const MAX_RUNS: usize = 1 << 12;

/// Sets of values of which each leaf has all or none. A value that is in no leaf is in no set.
/// `None` if the diagram makes too many distinctions.
pub(super) fn classes(diagram: &Diagram, var: VarId) -> Option<Vec<ValueSet>> {
    let mut leaves = Vec::new();
    for (_, values) in diagram.leaves.iter().filter(|leaf| leaf.0 == var) {
        leaves.push(values);
    }
    if let [only] = leaves[..] {
        return Some(vec![only.clone()]);
    }
    let mut starts = Vec::new();
    for span in leaves.iter().flat_map(|values| values.as_spans()) {
        starts.extend_from_slice(&[span.low, span.high.saturating_add(1)]);
    }
    sort::by_key(&mut starts, |&start| sort::signed(start));
    starts.dedup();
    if starts.len().max(leaves.len()) > MAX_RUNS {
        return None;
    }
    // Each leaf moves the runs that it has to new classes, one for each class that they were in.
    let (mut class_of_run, mut last_class) = (vec![0; starts.len()], 0);
    for values in leaves {
        let mut moved = FxHashMap::default();
        for (class, _) in class_of_run
            .iter_mut()
            .zip(&starts)
            .filter(|(_, start)| values.contains(**start))
        {
            *class = *moved.entry(*class).or_insert_with(|| {
                last_class += 1;
                last_class
            });
        }
    }
    let mut runs: Vec<(u64, Span)> = Vec::new();
    for (at, &class) in class_of_run.iter().enumerate() {
        if class != 0 {
            let end = starts.get(at + 1).map_or(i64::MAX, |next| next - 1);
            runs.push((class, Span::new(starts[at], end)));
        }
    }
    sort::by_key(&mut runs, |run| run.0);
    let set = |class: &[(u64, Span)]| ValueSet::from_spans(class.iter().map(|run| run.1));
    Some(runs.chunk_by(|a, b| a.0 == b.0).map(set).collect())
}

/// What is allowed of each of a variable's classes, without those of which nothing is.
pub(super) fn classes_left(classes: &[ValueSet], var: VarId, allowed: &Allowed) -> Vec<ValueSet> {
    let mut left = Vec::new();
    for class in classes {
        let values = allowed.among(var, class.clone());
        if !values.is_empty() {
            left.push(values);
        }
    }
    left
}
