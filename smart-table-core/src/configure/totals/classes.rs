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
    let leaves: Vec<_> = diagram
        .leaves
        .iter()
        .filter(|leaf| leaf.0 == var)
        .map(|leaf| &leaf.1)
        .collect();
    if let [only] = leaves[..] {
        return Some(vec![only.clone()]);
    }
    let spans = leaves.iter().flat_map(|values| values.spans());
    let mut starts: Vec<_> = spans
        .flat_map(|span| [span.low, span.high.saturating_add(1)])
        .collect();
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
    let ends = starts.iter().skip(1).map(|next| next - 1).chain([i64::MAX]);
    let runs = starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| Span::new(start, end));
    let mut runs: Vec<(u64, Span)> = class_of_run
        .into_iter()
        .zip(runs)
        .filter(|run| run.0 != 0)
        .collect();
    sort::by_key(&mut runs, |run| run.0);
    let set = |class: &[(u64, Span)]| ValueSet::from_spans(class.iter().map(|run| run.1));
    Some(runs.chunk_by(|a, b| a.0 == b.0).map(set).collect())
}

/// What is allowed of each of a variable's classes, without those of which nothing is.
pub(super) fn classes_left(classes: &[ValueSet], var: VarId, allowed: &Allowed) -> Vec<ValueSet> {
    let left = classes.iter().map(|own| allowed.among(var, own.clone()));
    left.filter(|values| !values.is_empty()).collect()
}
